//! The default algorithm: a first clique, then only the cores that can beat it, on bit matrices.
//!
//! Every clique consists of a root and some of its later neighbours, which are at most as many as
//! the degeneracy. The last ranks are often dense enough to be one matrix, the densest core; in a
//! small dense graph that is all of them. The other roots follow from the highest core down, until
//! their core number is too low.

use std::ops::Range;

use super::best::Incumbent;
use super::branching::BranchAndBound;
use super::search::MaximumSearch;
use super::stage::{DenseTask, Effort, Goal, Stage, Turn};
use crate::engine::{Frontier, Order, Problem, Work};
use crate::error::Result;
use crate::graph::{Rank, Side};
use crate::subproblem::{Loader, NeighbourReader, intersect};

/// The densest core has at most this many vertices, or twice the degeneracy.
const CORE_SIDE: usize = 4096;
/// The densest core has at least one edge for this many pairs of vertices.
const CORE_SPARSITY: u64 = 6;
/// With fewer later neighbours, a root is solved about as fast as a greedy clique is found.
const GREEDY_DEGREE: usize = 32;

pub(super) fn search(search: &mut MaximumSearch<'_>, goal: Goal<'_, '_>) -> Result<Effort> {
    let graph = search.engine.graph;
    let best = goal.incumbent;
    let limits = search.limits;
    if goal.ties.is_none() {
        greedy_in_deepest_core(search, best)?;
    }
    if best.to_beat() >= graph.core_bound() {
        return Ok(Effort::default());
    }
    search.engine.map_lists(graph.ranks_to_beat(best.to_beat())?.start)?;
    let slices_end = search.engine.slices_end();
    if goal.ties.is_none() {
        let first = graph.ranks_to_beat(best.to_beat().max(GREEDY_DEGREE))?.start.max(slices_end);
        let solve = &|turn: Turn<'_>, roots| {
            let mut greedy = GreedyLowerBound::new(&turn.context.loader);
            turn.context.each_root(roots, |root| greedy.offer(root, best))
        };
        let frontier = Frontier::of([Work::Roots(first..densest_core(search, first)?.start)]);
        Stage { search, goal, order: Order::Ascending, counts_steps: true, solve }.run(frontier)?;
    }
    let first = graph.ranks_to_beat(best.to_beat())?.start;
    let core = densest_core(search, first)?;
    let solve = &|Turn { context, best, table, .. }: Turn<'_>, roots| {
        let share = |fork| (context.share)(DenseTask::Help(fork));
        BranchAndBound::new(context, best, table, limits, Some(&share)).search_roots(context, roots)
    };
    let run = |search: &MaximumSearch<'_>, frontier| {
        Stage { search, goal, order: Order::Descending, counts_steps: true, solve }.run(frontier)
    };
    let split = slices_end.clamp(first, core.start);
    let effort = run(
        search,
        Frontier::of([Work::Roots(split..core.start), Work::Task(DenseTask::DensestCore(core))]),
    )?;
    let unmapped = graph.ranks_to_beat(best.to_beat())?.start..split;
    if unmapped.is_empty() {
        return Ok(effort);
    }
    search.engine.hold_slices();
    Ok(Stage::merge(effort, run(search, Frontier::of([Work::Roots(unmapped)]))?))
}

pub(super) fn greedy_in_deepest_core(search: &MaximumSearch<'_>, best: &Incumbent) -> Result<()> {
    let loader = search.engine.loader();
    let mut deepest_core = loader.graph.ranks_to_beat(loader.graph.degeneracy() as usize)?;
    deepest_core.next().map_or(Ok(()), |root| GreedyLowerBound::new(&loader).offer(Rank(root), best))
}

/// Follows a root's first later neighbours greedily. The degeneracy order peels a clique that
/// stands out in one run, so this finds it before any time is spent on a harder part of the graph.
struct GreedyLowerBound<'a> {
    later: NeighbourReader<'a>,
    clique: Vec<Rank>,
    candidates: Vec<Rank>,
    common: Vec<Rank>,
}

impl<'a> GreedyLowerBound<'a> {
    fn new(loader: &Loader<'a>) -> Self {
        Self {
            later: loader.reader(Side::Later),
            clique: Vec::new(),
            candidates: Vec::new(),
            common: Vec::new(),
        }
    }

    fn offer(&mut self, root: Rank, best: &Incumbent) -> Result<()> {
        let Self { later, clique, candidates, common } = self;
        later.of(root)?.clone_into(candidates);
        clique.clear();
        clique.push(root);
        while !candidates.is_empty() && clique.len() + candidates.len() > best.to_beat() {
            clique.push(candidates[0]);
            intersect(&candidates[1..], later.of(candidates[0])?, common);
            std::mem::swap(candidates, common);
        }
        best.raise(clique);
        Ok(())
    }
}

/// The last ranks that are dense enough to be one matrix, none of them below `lowest`.
pub(super) fn densest_core(search: &MaximumSearch<'_>, lowest: u32) -> Result<Range<u32>> {
    let graph = search.engine.graph;
    let end = graph.shape().vertices;
    let edges_before = |rank| graph.list_span(Side::Later, Rank(rank)).map(|span| span.start);
    let most = CORE_SIDE.max(2 * graph.degeneracy() as usize).min(search.limits.side);
    let mut side = (end - lowest).min(most as u32);
    while side > 64 {
        let edges = graph.edges().saturating_sub(edges_before(end - side)?);
        if 2 * edges * CORE_SPARSITY >= u64::from(side).pow(2) {
            break;
        }
        side -= side / 4;
    }
    Ok(end - side..end)
}
