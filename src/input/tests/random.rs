//! Seeded random graphs through every format, whole and mutated.

use super::writers::{WrittenFile, every_format};
use super::{FoundGraph, options, outcome, read, read_with};
use crate::random::Random;
use crate::runtime::thread_pool;
use crate::testing::NaiveGraph;

fn expected(graph: &NaiveGraph, written: &WrittenFile) -> String {
    let mut found = FoundGraph::default();
    let label = written.label;
    for (vertex, neighbours) in graph.neighbours.iter().enumerate() {
        found.vertices.extend(written.keeps_isolated.then(|| label(vertex)));
        neighbours.iter().for_each(|&neighbour| found.add_arc([label(vertex), label(neighbour)]));
    }
    found.summary()
}

#[test]
fn every_named_format_reads_back_the_graph_written() {
    for seed in 0..40 {
        let graph = NaiveGraph::random(1 + seed as usize % 20, Random::new(seed).unit(), seed);
        for written in every_format(&graph) {
            let found =
                read_with("input", &written.bytes, &options(|options| options.format = Some(written.format)));
            assert_eq!(
                outcome(found),
                expected(&graph, &written),
                "{}",
                String::from_utf8_lossy(&written.bytes)
            );
        }
    }
}

#[test]
fn every_format_is_detected_without_a_name() {
    for seed in 0..20 {
        let density = 0.1 + 0.9 * Random::new(seed).unit();
        let graph = NaiveGraph::random(12 + seed as usize % 20, density, seed);
        for written in every_format(&graph) {
            let text = String::from_utf8_lossy(&written.bytes);
            assert_eq!(outcome(read(&written.bytes)), expected(&graph, &written), "{text}");
        }
    }
}

#[test]
fn tiny_graphs_are_read_rightly_or_refused() {
    for seed in 0..100 {
        let graph = NaiveGraph::random(5 + seed as usize % 5, 0.3 + 0.7 * Random::new(seed).unit(), seed);
        for written in every_format(&graph) {
            match read(&written.bytes) {
                Ok(found) => assert_eq!(
                    found.summary(),
                    expected(&graph, &written),
                    "{}",
                    String::from_utf8_lossy(&written.bytes)
                ),
                Err(error) => assert!(error.settings().next().is_some(), "{error}"),
            }
        }
    }
}

#[test]
fn inputs_of_many_chunks_read_back_on_several_threads() {
    let graph = NaiveGraph::random(280, 0.5, 7);
    let pool = thread_pool(3).unwrap();
    for (index, written) in every_format(&graph).iter().enumerate() {
        let found = outcome(pool.install(|| read(&written.bytes)));
        assert!(found == expected(&graph, written), "writer {index}: {found:.200}");
    }
}

#[test]
fn first_fault_is_reported_at_any_thread_count() {
    let rows = "1000 2000\n".repeat(50_000);
    let text = format!("{rows}3\n{rows}4\n{rows}");
    for threads in [1, 2, 8] {
        let error = thread_pool(threads).unwrap().install(|| read(&text)).unwrap_err().to_string();
        assert!(error.starts_with("input:50001: expected two vertices, found one (\"3\")"), "{error}");
    }
}
