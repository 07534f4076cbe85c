//! The degeneracy order, by peeling core by core (Matula and Beck, 1983), and each vertex's later neighbours.
//!
//! A round removes every vertex whose remaining degree is at most the core number. Its vertices are ranked
//! first, so any thread can then visit any of them. A visit sees just the neighbours that remain, which are
//! the later ones, and logs them: the full lists are never read again. The order depends on the ids alone:
//! `docs/internals/graph-file.md` states the rule, and fingerprints rely on it.

mod log;
mod round;
mod state;
mod tail;
mod visit;

pub(super) use log::LaterLists;
pub(super) use state::{NeighbourSource, PeelState, copy_live};
pub(super) use tail::smallest_last;

use super::storage::{Array, StoreWriter};
use super::workers::Pool;
use crate::error::Result;
use log::Log;
use round::Round;
use tail::{EXACT_TAIL, peel_tail};
use visit::visit_round;

pub(super) struct DegeneracyOrder {
    /// The id of each rank.
    pub ids: Array<u32>,
    /// The rank of each id.
    pub ranks: Array<u32>,
    /// The first rank of each core, and then the number of vertices.
    pub core_starts: Vec<u32>,
}

impl DegeneracyOrder {
    pub fn degeneracy(&self) -> u32 {
        self.core_starts.len() as u32 - 2
    }
}

/// What peeling so many vertices takes, their degrees included.
pub(super) fn peeling_bytes(vertices: u64) -> u64 {
    8 * vertices + 3 * vertices / 8
}

pub(super) fn peel<'a>(
    degrees: Array<u32>,
    mut lists: impl NeighbourSource,
    store: StoreWriter<'a>,
    workers: Pool,
) -> Result<(DegeneracyOrder, LaterLists<'a>)> {
    let vertices = degrees.len();
    let stage = workers.stage("ordering", "vertices", vertices as u64);
    let log = Log::new(store, workers);
    let mut state = PeelState::new(degrees)?;
    let mut ids = Array::zeroed(vertices)?;
    let mut core_starts = vec![0];
    let mut round = Round::default();
    // The first `done` ids are of past rounds, and the `queued` after them are of the next.
    let mut done = 0;
    let mut queued = 0;
    while vertices - done > EXACT_TAIL {
        let is_listed = queued > 0;
        if !is_listed {
            queued = state.start_core(if done == 0 { 0 } else { state.core + 1 }, workers)?;
            core_starts.resize(state.core as usize + 1, done as u32);
        }
        let (current, next) = ids[done..].split_at_mut(queued);
        round.rank(current, is_listed, done as u32, &mut state, workers)?;
        queued = visit_round(current, &round, next, &mut state, &mut lists, &log, workers)?;
        state.end_round(current, workers)?;
        stage.advance(current.len() as u64);
        done += current.len();
    }
    let cores = peel_tail(&mut ids[done..], done as u32, &mut state, &lists, &log)?;
    for (core, rank) in cores.into_iter().zip(done as u32..) {
        core_starts.resize(core_starts.len().max(core as usize + 1), rank);
    }
    stage.advance((vertices - done) as u64);
    core_starts.push(vertices as u32);
    Ok((DegeneracyOrder { ids, ranks: state.cells, core_starts }, log.finish()?))
}
