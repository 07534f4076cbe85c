//! Unfinished results resume.
//!
//! `tests/stored/v1-striped` was made from [`edges`] by `mce run --min-size 3 --part I/4`, and the graph is large
//! enough that parts take its low ranks in stripes. Parts 1 and 3 are finished, part 2 was cut short before its
//! striped roots, and part 4 was never started.
//!
//! `tests/stored/v1-stopped` has a Parquet listing and a listing of k-cliques that were each stopped below a root.

use std::fs;
use std::path::Path;

use mce_cliques::{Contents, Graph, Results, Runtime, Search};

use crate::{sorted_lines, stored};

/// These have the lowest core number, and so the lowest ranks.
const TRIANGLES: u32 = 1500;
/// Copies of K(4,4), which add ranks but no clique of three. Every fiftieth has one more edge, and so four.
const BICLIQUES: u32 = 8250;
const FIRST_OF_BICLIQUES: u32 = 3 * TRIANGLES;
/// A Moon-Moser graph, whose roots are heavy enough for the plan to weigh and split.
const TRIPLES: u32 = 8;
const FIRST_OF_TRIPLES: u32 = FIRST_OF_BICLIQUES + 8 * BICLIQUES;

fn edges() -> Vec<(u32, u32)> {
    let mut edges = Vec::new();
    for v in (0..FIRST_OF_BICLIQUES).step_by(3) {
        edges.extend([(v, v + 1), (v, v + 2), (v + 1, v + 2)]);
    }
    for (copy, v) in (FIRST_OF_BICLIQUES..FIRST_OF_TRIPLES).step_by(8).enumerate() {
        edges.extend((0..16).map(|pair| (v + pair / 4, v + 4 + pair % 4)));
        edges.extend((copy % 50 == 0).then_some((v, v + 1)));
    }
    for v in 0..3 * TRIPLES {
        edges.extend((0..v / 3 * 3).map(|w| (FIRST_OF_TRIPLES + w, FIRST_OF_TRIPLES + v)));
    }
    edges
}

/// The maximal cliques of at least three vertices, by construction.
fn cliques() -> Vec<String> {
    let mut cliques: Vec<Vec<u32>> =
        (0..FIRST_OF_BICLIQUES).step_by(3).map(|v| vec![v, v + 1, v + 2]).collect();
    for v in (FIRST_OF_BICLIQUES..FIRST_OF_TRIPLES).step_by(8 * 50) {
        cliques.extend((4..8).map(|other| vec![v, v + 1, v + other]));
    }
    for choice in 0..3u32.pow(TRIPLES) {
        cliques.push((0..TRIPLES).map(|at| FIRST_OF_TRIPLES + 3 * at + choice / 3u32.pow(at) % 3).collect());
    }
    let line = |clique: &Vec<u32>| Vec::from_iter(clique.iter().map(u32::to_string)).join("\t") + "\n";
    sorted_lines(cliques.iter().map(line).collect::<String>().as_bytes())
}

fn copy_tree(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        match entry.path() {
            path if path.is_dir() => copy_tree(&path, &to.join(entry.file_name())),
            path => drop(fs::copy(path, to.join(entry.file_name())).unwrap()),
        }
    }
}

#[test]
fn unfinished_parts_resume_to_each_clique_once() {
    let runtime = Runtime::default();
    let (graph, expected) = (Graph::from_edges(edges(), &runtime).unwrap(), cliques());
    assert!(graph.vertices() > (1 << 16) + u64::from(3 * TRIANGLES));
    for (name, contents) in [("tsv", Contents::Tsv), ("packed", Contents::Packed)] {
        let folder = tempfile::tempdir().unwrap();
        copy_tree(&stored("v1-striped").join(name), folder.path());
        assert_eq!(Results::open(&folder).unwrap().missing_parts(), [2, 4]);
        for part in 1..=4 {
            let search = Search::new(&graph, &runtime).min_size(3).part(part, 4);
            assert!(search.save(&folder, contents).unwrap().complete);
        }
        let (results, mut text) = (Results::open(&folder).unwrap(), Vec::new());
        results.write_lines(&mut text).unwrap();
        assert_eq!(results.cliques(), expected.len() as u64, "{name}");
        assert!(sorted_lines(&text) == expected, "{name}");
        results.verify(&runtime).unwrap();
    }
}

#[test]
fn a_stopped_listing_of_parquet_or_of_k_cliques_resumes() {
    let runtime = Runtime::default();
    let graph = Graph::open(stored("v1-stopped/g.mce")).unwrap();
    let maximal = Search::new(&graph, &runtime).min_size(17);
    let k_cliques = maximal.clone().max_size(17).all_cliques();
    for (name, search, contents, before, after) in [
        ("parquet", maximal, Contents::Parquet, 508, 2612),
        ("k-cliques", k_cliques, Contents::Packed, 594, 3887),
    ] {
        let folder = tempfile::tempdir().unwrap();
        copy_tree(&stored("v1-stopped").join(name), folder.path());
        let stopped = Results::open(&folder).unwrap();
        assert_eq!((stopped.cliques(), stopped.is_complete()), (before, false), "{name}");
        assert_eq!(search.save(&folder, contents).unwrap().cliques, after, "{name}");
        Results::open(&folder).unwrap().verify_against(&graph, &runtime).unwrap();
    }
}
