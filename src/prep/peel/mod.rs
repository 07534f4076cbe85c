//! The degeneracy order, by peeling core by core (Matula and Beck, 1983).
//!
//! A round removes every vertex whose remaining degree is at most the core number, so its lists can
//! be fetched ahead of time, in any order and on any thread. A removed vertex keeps the degree that it
//! had when its round began, so the rounds can be sorted afterwards, side by side. The order depends on
//! the ids alone: `docs/graph-file.md` states the rule, and fingerprints rely on it.

mod round;
mod tail;

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;

pub(super) use round::{Remaining, Round};

use super::storage::{Array, as_atomics, piece_len};
use super::workers::Pool;
use crate::error::Result;
use tail::{EXACT_TAIL, smallest_last, tail_rows};

/// A shorter round is sorted at once, so that the list of those that wait stays small.
const LONG_ROUND: usize = 256;

/// Where the peeling's lists come from.
pub(super) trait NeighbourSource {
    /// Comes before each round, whose `vertices` it may reorder. They have left [`Remaining`] already.
    fn look_ahead(
        &mut self,
        _vertices: &mut [u32],
        _degrees: &[u32],
        _core: u32,
        _: &Remaining,
    ) -> Result<()> {
        Ok(())
    }

    /// Lends the neighbours of `vertices`, in any order and grouping. It may leave out removed ones.
    fn visit(&mut self, vertices: &[u32], see: impl FnMut(&mut [u32])) -> Result<()>;

    fn remove(&mut self, vertices: &[u32], round: &Round) -> Result<()> {
        self.visit(vertices, |neighbours| round.decrement_alone(neighbours))
    }
}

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

/// Takes eight and a quarter bytes a vertex, `degrees` included.
pub(super) fn peel(
    mut degrees: Array<u32>,
    lists: &mut impl NeighbourSource,
    workers: Pool,
) -> Result<DegeneracyOrder> {
    let vertices = degrees.len();
    let stage = workers.stage("ordering", "vertices", vertices as u64);
    // The first `done` ids are of past rounds, and those up to `queued` are of the next.
    let (mut ids, mut done, mut queued) = (Array::zeroed(vertices)?, 0, 0);
    let (mut remaining, mut core_starts, mut unsorted) = (Remaining::all(vertices)?, vec![0], Vec::new());
    let mut core = 0;
    while vertices - done > EXACT_TAIL {
        if done == queued {
            let count;
            let floor = if done == 0 { 0 } else { core + 1 };
            (core, count) = remaining.least_degree(&degrees, floor, &mut ids[done..], workers)?;
            core_starts.resize(core as usize + 1, done as u32);
            queued += count;
        }
        let (current, next) = ids[done..].split_at_mut(queued - done);
        remaining.remove(current, workers)?;
        lists.look_ahead(current, &degrees, core, &remaining)?;
        let round = Round::new(&mut degrees, &remaining, core, next);
        lists.remove(current, &round)?;
        let next_len = round.next_len();
        match current.len() {
            ..LONG_ROUND => sort_round(current, &degrees, workers)?,
            _ => unsorted.push(done..queued),
        }
        stage.advance(current.len() as u64);
        (done, queued) = (queued, queued + next_len);
    }
    let sort = |(): &mut (), round| sort_round(round, &degrees, workers);
    workers.for_each_with(disjoint_parts(&mut ids, unsorted), || Ok(()), sort)?;

    // The tail is ranked by id for now, which numbers its rows.
    let (mut ranks, tail) = (degrees, remaining.ids());
    ids[done..].copy_from_slice(&tail);
    assign_ranks(&ids, 0, &mut ranks, workers)?;
    for ((row, degree), rank) in smallest_last(&tail_rows(&tail, done, &ranks, lists)?).zip(done..) {
        core_starts.resize(core_starts.len().max(degree as usize + 1), rank as u32);
        ids[rank] = tail[row];
    }
    assign_ranks(&ids[done..], done, &mut ranks, workers)?;
    stage.advance(tail.len() as u64);
    core_starts.push(vertices as u32);
    Ok(DegeneracyOrder { ids, ranks, core_starts })
}

/// `ranges` must ascend.
fn disjoint_parts(mut items: &mut [u32], ranges: Vec<Range<usize>>) -> impl Iterator<Item = &mut [u32]> {
    let mut taken = 0;
    ranges.into_iter().map(move |range| {
        let before = std::mem::replace(&mut taken, range.end);
        &mut items.split_off_mut(..range.end - before).expect("the ranges ascend")[range.start - before..]
    })
}

/// By remaining degree and then by id. There are few distinct degrees, which makes the first sort fast.
fn sort_round(mut round: &mut [u32], degrees: &[u32], workers: Pool) -> Result<()> {
    workers.sort_by(round, |&a, &b| degrees[a as usize].cmp(&degrees[b as usize]))?;
    while let Some(&first) = round.first() {
        let equal = round.partition_point(|&id| degrees[id as usize] == degrees[first as usize]);
        let (run, after) = round.split_at_mut(equal);
        workers.sort_by(run, u32::cmp)?;
        round = after;
    }
    Ok(())
}

fn assign_ranks(ids: &[u32], first: usize, ranks: &mut [u32], workers: Pool) -> Result<()> {
    let (ranks, step) = (as_atomics(ranks), piece_len::<u32>());
    workers.for_each(ids.chunks(step).zip((first..).step_by(step)), |(ids, first)| {
        ids.iter().zip(first..).for_each(|(&id, rank)| ranks[id as usize].store(rank as u32, Relaxed));
    })
}
