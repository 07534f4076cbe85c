//! Seeded property tests of whole searches against the naive oracle.

mod best;
mod changed_graph;
mod estimates;
mod factorised;
mod folders;
mod fuzz;
mod heaviest;
mod k_cliques;
mod kernels;
mod listings;
mod maximum;
mod out_of_core;
mod partition;
mod power_cuts;
mod queries;
mod questions;
mod rivals;
mod samples;

use std::collections::BTreeMap;
use std::io::Write;
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::sync::Mutex;
use std::sync::atomic::AtomicU64;
use std::time::Duration;

use super::question::{Question, writer};
use super::*;
use crate::bits::Level;
use crate::count::BigCount;
use crate::count::SizeCounts;
use crate::engine::{Gate, Needs};
use crate::error::{ErrorKind, Result};
use crate::graph::Graph;
use crate::output::{Compressor, Drain};
use crate::problems::Tally;
use crate::problems::maximal::Algorithm;
use crate::random::Random;
use crate::runtime::Runtime;
use crate::runtime::Tuning;
use crate::store::Contents;
use crate::store::Results;
use crate::testing::{Cliques, NaiveGraph, pick, random_tuning, sorted};

const ALGORITHMS: [Algorithm; 6] = {
    use Algorithm::*;
    [Auto, Degen, Hybrid, MaxDegree, Tomita, Greedy]
};

fn runtime(threads: usize) -> Runtime {
    Runtime::default().threads(NonZeroUsize::new(threads).unwrap()).memory(4 << 30)
}

/// Sparse, middling or dense, with some thousands of cliques at most.
fn random_graph(random: &mut Random) -> NaiveGraph {
    let (most_vertices, density) =
        pick(random, &[(8, 0.4), (200, 0.02), (120, 0.2), (60, 0.5), (36, 0.85), (60, 0.995)]);
    let vertices = most_vertices - random.below(most_vertices as u64 / 2) as usize;
    NaiveGraph::random(vertices, density, random.word())
}

fn listed(search: &Search<'_>) -> Cliques {
    let found = Mutex::new(Vec::new());
    let keep = |clique: &[&str]| {
        found.lock().unwrap().push(clique.iter().map(|label| label.parse().unwrap()).collect());
        ControlFlow::Continue(())
    };
    assert!(search.for_each(keep).unwrap().complete);
    sorted(found.into_inner().unwrap())
}

fn parse_lines(text: Vec<u8>) -> Cliques {
    let clique = |line: &str| line.split('\t').map(|label| label.parse().unwrap()).collect();
    sorted(String::from_utf8(text).unwrap().lines().map(clique).collect())
}

/// Listing and counting are different kernels, so both are checked.
#[track_caller]
fn assert_finds(search: &Search<'_>, expected: &Cliques) {
    assert!(&listed(search) == expected, "wrong cliques from {search:?}");
    assert_eq!(search.count().unwrap().cliques, expected.len() as u64, "{search:?}");
}

/// The total, the histogram and the table of vertices.
#[track_caller]
fn assert_counts(search: &Search<'_>, expected: &Cliques) {
    let mut histogram = BTreeMap::new();
    let mut table = BTreeMap::<String, (u64, u64)>::new();
    for clique in expected {
        *histogram.entry(clique.len() as u64).or_default() += 1;
        for vertex in clique {
            let row = table.entry(vertex.to_string()).or_default();
            *row = (row.0 + 1, row.1.max(clique.len() as u64));
        }
    }
    assert_eq!(search.count().unwrap().cliques, expected.len() as u64, "{search:?}");
    assert_eq!(search.histogram().unwrap().histogram, histogram);
    let tick_off = |label: &str, cliques: u64, largest: u64| {
        assert_eq!(table.remove(label), Some((cliques, largest)));
        ControlFlow::Continue(())
    };
    search.per_vertex(tick_off).unwrap();
    assert!(table.is_empty());
}
