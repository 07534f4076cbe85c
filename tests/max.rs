//! `mce max`, end to end.

#[path = "common/peak.rs"]
mod peak;

use std::collections::BTreeSet;
use std::fmt::Write as _;
use std::fs;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use serde_json::{Value, json};
use tempfile::TempDir;

/// Two triangles that share `c`, and a tail.
const BOW_TIE: &str = "a b\nb c\na c\nc 007\nc x\\y\n007 x\\y\na tail\n";

struct Input {
    path: PathBuf,
    _folder: TempDir,
}

impl Input {
    fn text(edges: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("edges.txt");
        fs::write(&path, edges).unwrap();
        Self { path, _folder: folder }
    }

    fn prepared(edges: impl Iterator<Item = (u64, u64)>) -> Self {
        let mut text = String::new();
        edges.for_each(|(a, b)| writeln!(text, "{a} {b}").unwrap());
        let mut input = Self::text(&text);
        let graph = input.path.with_extension("mce");
        let mut prep = Command::new(env!("CARGO_BIN_EXE_mce"));
        assert!(
            prep.args(["prep", "--quiet", "-o"])
                .args([&graph, &input.path])
                .output()
                .unwrap()
                .status
                .success()
        );
        input.path = graph;
        input
    }

    /// Random, with nine pairs in ten adjacent: no exact search of it ends.
    fn intractable() -> Self {
        Self::prepared(pairs(600).filter(|&(a, b)| !scramble(a << 32 | b).is_multiple_of(10)))
    }

    fn run(&self, flags: &[&str]) -> Output {
        max(&self.path, flags).output().unwrap()
    }

    fn json(&self, flags: &[&str]) -> Value {
        serde_json::from_slice(&self.run(&[flags, &["--json"]].concat()).stdout).unwrap()
    }
}

fn max(graph: &Path, flags: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_mce"));
    command.arg("max").arg(graph).args(flags).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

fn pairs(vertices: u64) -> impl Iterator<Item = (u64, u64)> {
    (0..vertices).flat_map(|b| (0..b).map(move |a| (a, b)))
}

fn scramble(word: u64) -> u64 {
    (0..3).fold(word, |word, _| (word ^ word >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15)) >> 20
}

fn text(bytes: &[u8]) -> &str {
    std::str::from_utf8(bytes).unwrap()
}

fn cliques(output: &Output) -> BTreeSet<BTreeSet<&str>> {
    text(&output.stdout).lines().map(|line| line.split('\t').collect()).collect()
}

#[test]
fn one_clique_or_all_are_printed_as_escaped_lines() {
    let input = Input::text(BOW_TIE);
    let both = BTreeSet::from([["a", "b", "c"].into(), ["c", "007", "x\\\\y"].into()]);
    for algorithm in ["auto", "pruning"] {
        let one = input.run(&["--algorithm", algorithm]);
        assert!(one.status.success() && text(&one.stderr).contains("proved: a maximum clique has size 3"));
        assert!(cliques(&one).len() == 1 && cliques(&one).is_subset(&both));
        let all = input.run(&["--algorithm", algorithm, "--all", "--quiet"]);
        assert_eq!((cliques(&all), text(&all.stderr)), (both.clone(), ""));
    }
}

#[test]
fn json_is_one_object_with_labels_as_strings() {
    let input = Input::text("1 2\n2 3\n1 3\n3 4\n");
    for flags in [&[][..], &["--all"], &["--per-vertex"], &["--algorithm", "pruning"]] {
        let found = input.json(flags);
        assert_eq!(
            [&found["size"], &found["optimal"], &found["upper_bound"]],
            [&json!(3), &json!(true), &json!(3)]
        );
        assert!(found["clique"].as_array().unwrap().contains(&json!("2")));
    }
    assert_eq!(input.json(&["--all"])["cliques"].as_array().unwrap().len(), 1);
    assert_eq!(input.json(&["--algorithm", "pruning"])["prunings"].as_object().unwrap().len(), 5);
    let per_vertex = &input.json(&["--per-vertex"])["per_vertex"];
    assert!(
        per_vertex.as_array().unwrap().contains(&json!({"vertex": "4", "size": 2, "clique": ["4", "3"]}))
    );
}

#[test]
fn per_vertex_prints_label_size_and_clique() {
    let output = Input::text(BOW_TIE).run(&["--per-vertex"]);
    let lines: Vec<&str> = text(&output.stdout).lines().collect();
    assert!(lines.len() == 6 && lines.contains(&"tail\t2\ttail\ta"), "{lines:?}");
}

#[test]
fn heuristic_is_marked_as_not_proved() {
    let input = Input::text(BOW_TIE);
    let output = input.run(&["--heuristic"]);
    assert!(output.status.success() && text(&output.stderr).contains("not proved"));
    assert_eq!(input.json(&["--heuristic"])["optimal"], false);
}

#[test]
fn lower_bound_that_no_clique_reaches_is_said_plainly() {
    let input = Input::text(BOW_TIE);
    assert_eq!(input.json(&["--lower-bound", "3"])["size"], 3);
    let output = input.run(&["--lower-bound", "4", "--quiet"]);
    assert!(output.status.success() && output.stdout.is_empty());
    assert!(text(&output.stderr).contains("no clique has 4 or more vertices"));
    assert_eq!(
        input.json(&["--lower-bound", "4", "--all"]),
        json!({"size": 0, "clique": [], "cliques": [], "optimal": false, "upper_bound": 3, "complete": true})
    );
}

#[test]
fn flags_that_contradict_each_other_are_wrong_usage() {
    let input = Input::text(BOW_TIE);
    for flags in [["--all", "--heuristic"], ["--all", "--per-vertex"], ["--heuristic", "--algorithm=pruning"]]
    {
        assert_eq!(input.run(&flags).status.code(), Some(2), "{flags:?}");
    }
}

#[test]
fn time_limit_gives_the_best_clique_so_far_and_exit_75() {
    let input = Input::intractable();
    for algorithm in ["auto", "pruning"] {
        let output = input.run(&["--time-limit", "50ms", "--json", "--algorithm", algorithm]);
        let found: Value = serde_json::from_slice(&output.stdout).unwrap();
        assert_eq!((output.status.code(), &found["optimal"]), (Some(75), &json!(false)));
        assert!(found["size"].as_u64() > Some(10) && found["upper_bound"].as_u64() > found["size"].as_u64());
    }
}

/// Runs a command line of the manual, from the project's root.
fn recipe(line: &str) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_mce"));
    command.current_dir(env!("CARGO_MANIFEST_DIR")).args(line.split(' ').skip(1)).output().unwrap()
}

#[test]
fn recipes_give_the_largest_and_the_best_called_set_of_unrelated_samples() {
    let guide = include_str!("../docs/guide.md");
    let line = guide.lines().find(|line| line.contains("docs/relatives.kin0")).unwrap();
    let largest = &recipe(line);
    let heaviest = &recipe(&format!("{line} --weights docs/call-rates.csv"));
    assert!(text(&largest.stderr).contains("proved: a maximum independent set has size 3"));
    assert!(cliques(largest).first().unwrap().contains("stranger"));
    assert_eq!(cliques(heaviest), [["child2", "cousin", "stranger"].into()].into());
    assert!(text(&heaviest.stderr).contains("weight 2.987"));
}

#[test]
fn weights_are_summed_with_all_their_digits_and_faults_name_the_line() {
    let input = Input::text("a b\nb c\na c\nc d\n");
    let run = |table: &str| {
        let weights = Input::text(table);
        input.run(&["--json", "--weights", weights.path.to_str().unwrap()])
    };
    let found = run("gene;score\na;1\nb;1\nc;0,5\nd;2,00000000000000000001\nz;9\n");
    let expected = r#""weight":2.50000000000000000001,"optimal":true,"upper_bound":2.50000000000000000001,"complete":true,"ignored_weights":1}"#;
    assert!(text(&found.stdout).trim_end().ends_with(expected), "{found:?}");
    let refused = run("a 1\nb 1\nc -2\nd 1\n");
    assert!(refused.status.code() == Some(1) && text(&refused.stderr).contains(":3: the weight of \"c\""));
    assert_eq!(input.run(&["--all", "--weights", "unread"]).status.code(), Some(2));
}

#[test]
fn saved_independent_sets_verify_only_against_the_complement() {
    let input = Input::text("a b\nb c\nc d\n");
    let mce = |arguments: &[&str]| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_mce"));
        command.current_dir(input.path.parent().unwrap()).args(arguments).output().unwrap()
    };
    for part in ["1/2", "2/2"] {
        assert!(mce(&["run", "edges.txt", "--complement", "-o", "sets", "--part", part]).status.success());
    }
    assert_eq!(
        cliques(&mce(&["cat", "sets"])),
        [["a", "c"].into(), ["a", "d"].into(), ["b", "d"].into()].into()
    );
    assert!(mce(&["verify", "sets", "--graph", "edges.txt", "--complement"]).status.success());
    assert_eq!(mce(&["verify", "sets", "--graph", "edges.txt"]).status.code(), Some(1));
    let script = mce(&["submit", "edges.txt", "-o", "parts", "--parts=2", "--complement", "--dry-run"]);
    assert!(text(&script.stdout).contains("--complement"));
}

#[test]
fn independent_sets_are_counted_by_component_as_in_the_whole_complement() {
    let run = |input: &Input, flags: &[&str]| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_mce"));
        let output = command.args(["run", "--complement"]).arg(&input.path).args(flags).output().unwrap();
        (output.status.code(), text(&output.stdout).to_owned())
    };
    for group in [2, 3, 4, 5, 9, 40] {
        let is_edge = |a: u64, b: u64| a / group == b / group && !scramble(a << 32 | b).is_multiple_of(3);
        let input = Input::prepared(pairs(36).filter(|&(a, b)| is_edge(a, b)).chain([(99, 99)]));
        for question in ["--count", "--histogram"] {
            // A query is answered from the whole complement.
            let whole = run(&input, &[question, "--min-size=1"]);
            assert_eq!((whole.0, run(&input, &[question])), (Some(0), whole), "groups of {group}");
        }
    }
    let loners = (200..30_000).map(|vertex| (vertex, vertex));
    let large = Input::prepared((0..100).map(|pair| (2 * pair, 2 * pair + 1)).chain(loners));
    assert_eq!(run(&large, &["--histogram"]), (Some(0), format!("29900\t{}\n", 1u128 << 100)));
    assert_eq!(run(&large, &["-o", "-"]).0, Some(1));
}

#[test]
fn endless_list_ends_at_a_signal_or_a_closed_pipe() {
    let moon_moser = Input::prepared(pairs(120).filter(|(a, b)| a / 3 != b / 3));
    for (signals, code) in [(true, 75), (false, 0)] {
        let mut child = max(&moon_moser.path, &["--all"]).spawn().unwrap();
        let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
        assert_eq!(lines.next().unwrap().split('\t').count(), 40);
        if signals {
            use rustix::process::{Pid, Signal, kill_process};
            kill_process(Pid::from_child(&child), Signal::TERM).unwrap();
            assert!(lines.all(|line| line.split('\t').count() == 40));
        }
        drop(lines);
        assert_eq!(child.wait().unwrap().code(), Some(code));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn memory_cap_holds_with_a_larger_graph_and_many_threads() {
    const CAP_MIB: u64 = 24;
    // Each vertex is adjacent to the next five, and one more edge makes a single clique of seven.
    let band = (0..500_000).flat_map(|a| (1..=5).map(move |step| (a, a + step)));
    let input = Input::prepared(band.chain([(1000, 1006)]));
    assert!(fs::metadata(&input.path).unwrap().len() > CAP_MIB << 20);
    for flags in [
        &[][..],
        &["--all"],
        &["--heuristic"],
        &["--algorithm=pruning"],
        &["--per-vertex", "--lower-bound=7"],
    ] {
        let child = max(&input.path, flags).args(["--memory=24M", "--threads=64", "--json"]).spawn().unwrap();
        let peak_mib = peak::peak_mib(&child);
        let found: Value = serde_json::from_slice(&child.wait_with_output().unwrap().stdout).unwrap();
        assert!(found["size"] == 7 && peak_mib <= CAP_MIB, "{flags:?}: {found}, {peak_mib} MiB");
    }
}
