//! Peels maximum cliques off a graph, in place, until none is left that is large enough.
//!
//! A clique belongs to its earliest vertex. Each such root waits under a bound on the size of its cliques, and is
//! searched when that size has its turn. It keeps the clique that it finds, and is searched again only if that
//! loses a vertex first. So a clique that is taken costs only the roots next to it, and no other component anything.

use std::sync::{Mutex, PoisonError};

use super::best::{Best, Incumbent};
use super::branching::BranchAndBound;
use super::search::MaximumSearch;
use crate::bits::{Place, set};
use crate::engine::Selection;
use crate::error::Result;
use crate::graph::{Graph, Rank, Side};
use crate::subproblem::PlaceTable;

/// The most roots that are searched before any of their cliques is taken.
const WIDEST_WAVE: usize = 1 << 14;
/// The roots that a thread takes at a time. Like the waves, it does not depend on the threads, and so neither does the answer.
const ROOTS_A_TURN: usize = 4;

/// A root, with a largest clique of its own among the vertices that were left at the time, if it has been searched.
type Waiting = (Rank, Box<[Rank]>);

pub(crate) fn partition_bytes(graph: &Graph) -> u64 {
    // A root's clique lies within its later list.
    80 * graph.vertices() + 4 * graph.edges()
}

/// Gives `take` each clique in turn, until it gives false. Gives false after that, or after a stop.
pub(super) fn search(
    search: &mut MaximumSearch<'_>,
    least: usize,
    mut take: impl FnMut(&[Rank]) -> Result<bool>,
) -> Result<bool> {
    search.engine.map_lists(0)?;
    let graph = search.engine.graph;
    let runtime = search.engine.runtime;
    let mut by_size: Vec<Vec<Waiting>> = vec![Vec::new(); graph.core_bound() + 1];
    let enter = |root: Rank, candidates: u32| {
        by_size[graph.core_bound().min(candidates as usize + 1)].push((root, Box::default()))
    };
    let mut is_going = Selection::all(graph).census(graph, || !runtime.should_stop(), enter)?;
    let mut left = set::full(graph.vertices() as usize);
    let mut covered = 0;
    for size in (least.max(1)..by_size.len()).rev() {
        let mut waiting = std::mem::take(&mut by_size[size]);
        // The roots of the lowest cores come first, since they have the fewest cliques to choose from.
        waiting.sort_unstable_by_key(|&(root, _)| std::cmp::Reverse(root));
        let mut width = 64;
        while is_going && !waiting.is_empty() {
            let mut wave = waiting.split_off(waiting.len().saturating_sub(width));
            wave.retain(|(root, _)| set::contains(&left, Place(root.0)));
            refresh(search, &mut wave, &left, least)?;
            is_going = !search.gate.is_abandoned() && !runtime.should_stop();
            let mut spoiled = Vec::new();
            for (root, clique) in wave.into_iter().rev() {
                if clique.len() < size {
                    by_size[clique.len()].extend((!clique.is_empty()).then_some((root, clique)));
                } else if !is_whole(&clique, &left) {
                    spoiled.push((root, clique));
                } else if is_going {
                    clique.iter().for_each(|vertex| set::remove(&mut left, Place(vertex.0)));
                    covered += size as u64;
                    is_going = take(&clique)?;
                }
            }
            // Where the roots want the same vertices, searching many at once is wasted.
            width = if 4 * spoiled.len() > width { width / 2 } else { 2 * width }.clamp(1, WIDEST_WAVE);
            waiting.extend(spoiled.into_iter().rev());
            runtime.progress("partitioning", "vertices", covered, Some(graph.vertices()));
        }
    }
    Ok(is_going)
}

fn is_whole(clique: &[Rank], left: &[u64]) -> bool {
    !clique.is_empty() && clique.iter().all(|vertex| set::contains(left, Place(vertex.0)))
}

/// Gives each root a largest clique among the vertices that are left, or none if that has fewer than `least`.
fn refresh(search: &MaximumSearch<'_>, wave: &mut [Waiting], left: &[u64], least: usize) -> Result<()> {
    let engine = &search.engine;
    let mut stale: Vec<&mut Waiting> =
        wave.iter_mut().filter(|(_, clique)| !is_whole(clique, left)).collect();
    let threads = stale.len().div_ceil(ROOTS_A_TURN);
    let turns = Mutex::new(stale.chunks_mut(ROOTS_A_TURN));
    let next_turn = || turns.lock().unwrap_or_else(PoisonError::into_inner).next();
    engine.on_threads(threads, |_| {
        let context = engine.lone_context::<()>(search.gate);
        let best = Incumbent::at_least(least);
        let mut table = PlaceTable::default();
        let mut later = context.loader.reader(Side::Later);
        let mut candidates = Vec::new();
        while let Some(turn) = next_turn().filter(|_| !engine.runtime.should_stop()) {
            let mut branching =
                BranchAndBound::new(&context, Best::new(&best, None), &mut table, search.limits, None);
            for (root, clique) in turn.iter_mut().map(|waiting| &mut **waiting) {
                candidates.clear();
                candidates
                    .extend(later.of(*root)?.iter().filter(|vertex| set::contains(left, Place(vertex.0))));
                best.reset(least);
                branching.extend(&mut vec![*root], &mut candidates)?;
                *clique = best.clique().into();
            }
        }
        Ok(())
    })
}
