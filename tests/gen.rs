//! `mce gen`, against closed forms and the published sizes of the DIMACS families.

use std::collections::BTreeSet;
use std::fs;
use std::io::Read;
use std::path::Path;
use std::process::{Command, Output, Stdio};

use serde_json::{Value, json};
use tempfile::tempdir;

fn command(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_mce"));
    command.current_dir(folder).args(arguments.split(' '));
    command
}

fn attempt(folder: &Path, arguments: &str) -> Output {
    command(folder, arguments).output().unwrap()
}

fn mce(folder: &Path, arguments: &str) -> String {
    let output = attempt(folder, arguments);
    assert!(output.status.success(), "mce {arguments}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn lines(folder: &Path, kind: &str) -> Vec<[u32; 2]> {
    let ends = |line: &str| line.split(' ').map(|end| end.parse().unwrap()).collect::<Vec<u32>>();
    mce(folder, &format!("gen {kind}")).lines().map(|line| ends(line).try_into().unwrap()).collect()
}

fn generated(kind: &str) -> Vec<[u32; 2]> {
    lines(Path::new("."), kind)
}

fn vertices(lines: &[[u32; 2]]) -> BTreeSet<u32> {
    lines.iter().flatten().copied().collect()
}

/// The vertices, the edges and the maximal cliques, after checking that no edge is listed twice.
fn figures(folder: &Path, kind: &str) -> [u64; 3] {
    let written: Value = serde_json::from_str(&mce(folder, &format!("gen {kind} -o g.txt --json"))).unwrap();
    let read: Value = serde_json::from_str(&mce(folder, "prep g.txt -o g.mce --json")).unwrap();
    assert_eq!(written, json!({"vertices": read["vertices"], "edges": read["edges"]}), "{kind}");
    let cliques = mce(folder, "run g.mce --count").trim().parse().unwrap();
    [read["vertices"].as_u64().unwrap(), read["edges"].as_u64().unwrap(), cliques]
}

#[test]
fn moon_moser_graphs_have_the_most_cliques_possible() {
    let folder = tempdir().unwrap();
    for (n, cliques) in [(1, 1), (2, 2), (3, 3), (4, 4), (5, 6), (12, 81), (13, 108), (14, 162)] {
        let [vertices, _, found] = figures(folder.path(), &format!("moon-moser {n}"));
        assert_eq!([vertices, found], [n, cliques]);
    }
}

#[test]
fn the_extremal_graph_meets_its_bound() {
    let folder = tempdir().unwrap();
    assert_eq!(figures(folder.path(), "extremal 100 9"), [100, 91 * 9 + 27, 91 * 27]);
    assert_eq!(figures(folder.path(), "extremal 5 0"), [5, 0, 5]);
}

#[test]
fn codes_match_the_dimacs_graphs() {
    let folder = tempdir().unwrap();
    assert_eq!(figures(folder.path(), "hamming 6 4"), [64, 704, 464]);
    assert_eq!(figures(folder.path(), "johnson 8 4 4"), [70, 1855, 114_690]);
    assert_eq!(figures(folder.path(), "johnson 8 2 4"), [28, 210, 105]);
    assert_eq!(generated("johnson 64 64 1"), [[0, 0]]);
    assert_eq!(generated("johnson 5 0 1"), [[0, 0]]);
}

#[test]
fn random_graphs_have_the_density_asked_for() {
    for (n, p) in [(300u32, 0.5), (1000, 0.09), (200_000, 0.000_002), (40, 1.0), (40, 0.0)] {
        let lines = generated(&format!("gnp {n} {p}"));
        let edges: Vec<_> = lines.iter().filter(|[a, b]| a != b).collect();
        let mean = f64::from(n) * f64::from(n - 1) / 2.0 * p;
        assert!((edges.len() as f64 - mean).abs() <= 4.0 * (mean * (1.0 - p)).sqrt(), "G({n}, {p})");
        assert!(edges.is_sorted_by(|a, b| a < b) && edges.iter().all(|[a, b]| a < b));
        assert!(vertices(&lines).into_iter().eq(0..n));
    }
}

#[test]
fn only_vertices_without_edges_get_a_loop() {
    let (loops, edges): (Vec<_>, Vec<_>) = generated("rmat 10").into_iter().partition(|[a, b]| a == b);
    assert_eq!(edges, generated("rmat 10 --drop-isolated"));
    assert!(!loops.is_empty());
    assert_eq!(vertices(&loops), &(0..1024).collect() - &vertices(&edges));
}

#[test]
fn rmat_follows_its_quadrants() {
    let lines = generated("rmat 12 --quadrants 0.4,0.3,0.2 --drop-isolated");
    for (quadrant, share) in [([0, 0], 0.4), ([0, 1], 0.3), ([1, 0], 0.2), ([1, 1], 0.1)] {
        let inside = lines.iter().filter(|ends| ends.map(|end| end >> 11) == quadrant).count();
        assert!((inside as f64 / lines.len() as f64 - share).abs() < 0.015, "{quadrant:?}");
    }
}

#[test]
fn the_seed_alone_decides_the_bytes() {
    let folder = tempdir().unwrap();
    mce(folder.path(), "gen moon-moser 30 -o base.txt");
    for kind in ["gnp 100 0.5", "gnp 1000 0.01", "rmat 8", "copies base.txt 700"] {
        let [first, again, other] = ["--seed 5 --threads 1", "--seed 5 --threads 3", "--seed 6"]
            .map(|flags| mce(folder.path(), &format!("gen {kind} {flags}")));
        assert!(first == again && first != other, "{kind}");
    }
}

#[test]
fn copies_multiply_the_cliques_and_are_shuffled() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    fs::write(folder.join("base.txt"), "ann bo\nbo cy\ncy ann\ncy di\nbo ann\ned ed\n").unwrap();
    assert_eq!(figures(folder, "copies base.txt 70000"), [350_000, 280_000, 210_000]);
    let lines = lines(folder, "copies base.txt 1000");
    assert!(vertices(&lines).into_iter().eq(0..5000));
    let near = lines.iter().filter(|[a, b]| a != b && a.abs_diff(*b) < 5).count();
    let chained = lines.windows(2).filter(|pair| pair[0].iter().any(|end| pair[1].contains(end))).count();
    assert!(near < 50 && chained < 50, "{near} edges join near labels, and {chained} lines meet the next");
}

#[test]
fn unshuffled_copies_number_the_vertices_by_label() {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("base.txt"), "100 9\n20 100\n50 50\n").unwrap();
    let expected = [[0, 3], [1, 3], [2, 2], [4, 7], [5, 7], [6, 6]];
    assert_eq!(lines(folder.path(), "copies base.txt 2 --no-shuffle"), expected);
}

#[test]
fn copies_never_replace_their_input() {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("base.txt"), "1 2\n").unwrap();
    assert_eq!(attempt(folder.path(), "gen copies base.txt 2 -o ./base.txt").status.code(), Some(1));
    assert_eq!(fs::read_to_string(folder.path().join("base.txt")).unwrap(), "1 2\n");
}

#[test]
fn impossible_parameters_are_wrong_usage_and_write_nothing() {
    let folder = tempdir().unwrap();
    let kinds = [
        "moon-moser 0",
        "extremal 20 7",
        "extremal 10 9",
        "gnp 10 1.5",
        "gnp 10 NaN",
        "rmat 32",
        "rmat 5 --quadrants 0.5,0.5,0.5",
        "hamming 40 2",
        "johnson 64 32 2",
        "johnson 4 5 2",
    ];
    for kind in kinds {
        assert_eq!(attempt(folder.path(), &format!("gen {kind} -o g.txt")).status.code(), Some(2), "{kind}");
    }
    assert_eq!(attempt(folder.path(), "gen moon-moser 6 --json").status.code(), Some(2));
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
}

#[test]
fn a_closed_pipe_ends_a_huge_graph_quietly() {
    let mut generator = command(Path::new("."), "gen moon-moser 3000000");
    let mut child = generator.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut start = [0; 4];
    child.stdout.take().unwrap().read_exact(&mut start).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((&start, output.status.code(), output.stderr.len()), (b"0 3\n", Some(0), 0));
}
