//! The heaviest clique, where each vertex has a weight.
//!
//! The graph is taken apart as without weights: the densest core is one matrix, and each other root
//! gets its own, unless it and its later neighbours together are too light.

mod best;
mod bound;
mod matrix;
mod roots;
mod tabu;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

pub(super) use best::Heaviest;
pub(crate) use best::{Units, Weighed};
pub(super) use bound::{ByWeight, WeightedFork};

use super::auto::densest_core;
use super::search::MaximumSearch;
use crate::engine::{Frontier, Work};
use crate::error::Result;
use crate::graph::{Rank, Side};
use crate::subproblem::{Loader, intersect};
use roots::{WeightedRoots, WeightedTask};

pub(super) fn search(search: &mut MaximumSearch<'_>, weights: &[Units]) -> Result<Weighed> {
    let Some((&heaviest, vertex)) = weights.iter().zip(0..).max() else { return Ok(Weighed::default()) };
    let graph = search.engine.graph;
    let best = Heaviest::above(0);
    best.raise([Rank(vertex)].into_iter(), heaviest);
    search.engine.map_lists(0)?;
    let core = densest_core(search, 0)?;
    let split = search.engine.slices_end().min(core.start);
    let frontier =
        Frontier::of([Work::Roots(split..core.start), Work::Task(WeightedTask::DensestCore(core))]);
    let problem = WeightedRoots { gate: search.gate, limits: search.limits, weights, heaviest, best: &best };
    let mut ending = search.engine.run(&problem, frontier, search.gate)?;
    if split > 0 && ending.is_complete {
        search.engine.hold_slices();
        ending = search.engine.run(&problem, Frontier::of([Work::Roots(0..split)]), search.gate)?;
    } else if split > 0 {
        ending.left.roots.insert(0, 0..split);
    }
    let mut found = best.outcome();
    if !ending.is_complete {
        search.gate.abandon();
        let bound_at =
            |end: u32| graph.core_bound_of(Rank(end - 1)).map(|size| heaviest_together(weights, size));
        let whole = bound_at(graph.shape().vertices)?;
        let has_core = ending.left.tasks.iter().any(|task| matches!(task, WeightedTask::DensestCore(_)));
        let left = if has_core {
            whole
        } else {
            ending.left.roots.last().map_or(Ok(0), |ranks| bound_at(ranks.end))?
        };
        found.upper_bound = found.upper_bound.max(left).min(whole);
    }
    if !ending.is_complete || weights.contains(&0) {
        found.vertices.extend(found.vertices.is_empty().then_some(Rank(vertex)));
        make_maximal(&search.engine.loader(), weights, &mut found.vertices)?;
    }
    Ok(found)
}

/// The sum of the `count` largest weights.
fn heaviest_together(weights: &[Units], count: usize) -> Units {
    let mut largest = BinaryHeap::with_capacity(count + 1);
    for &weight in weights {
        if largest.len() < count || largest.peek().is_some_and(|&Reverse(least)| least < weight) {
            largest.push(Reverse(weight));
        }
        if largest.len() > count {
            largest.pop();
        }
    }
    largest.into_iter().map(|Reverse(weight)| weight).sum()
}

/// Adds the heaviest common neighbour of `clique`, which is not empty, for as long as there is one.
fn make_maximal(loader: &Loader<'_>, weights: &[Units], clique: &mut Vec<Rank>) -> Result<()> {
    let mut readers = [Side::Earlier, Side::Later].map(|side| loader.reader(side));
    let mut common = Vec::new();
    let mut neighbours = Vec::new();
    let mut kept = Vec::new();
    let mut at = 0;
    while let Some(&member) = clique.get(at) {
        neighbours.clear();
        for reader in &mut readers {
            neighbours.extend(reader.of(member)?);
        }
        intersect(if at == 0 { &neighbours } else { &common }, &neighbours, &mut kept);
        std::mem::swap(&mut common, &mut kept);
        at += 1;
        if at == clique.len() {
            clique.extend(common.iter().max_by_key(|vertex| weights[vertex.index()]));
        }
    }
    Ok(())
}
