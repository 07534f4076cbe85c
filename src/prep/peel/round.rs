//! Ranks the vertices of a round: by remaining degree, and then by id.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;

use super::state::PeelState;
use crate::bits::{Level, prefetch};
use crate::error::Result;
use crate::prep::storage::as_atomics;
use crate::prep::workers::Pool;

/// The fewest vertices that repay waking a thread to rank them.
const TASK_VERTICES: usize = 1 << 9;
/// How many members of a set are listed, and their cells fetched, before any is used.
const BATCH: usize = 128;

#[derive(Default)]
pub(super) struct Round {
    pub first_rank: u32,
    /// Each remaining degree, ascending, and where the vertices that have it end in the round.
    classes: Vec<(u32, usize)>,
    keys: Vec<u64>,
}

impl Round {
    /// Puts the current vertices in `ids`, in order, and their ranks in their cells. If `is_listed`,
    /// `ids` has them already, in any order.
    pub fn rank(
        &mut self,
        ids: &mut [u32],
        is_listed: bool,
        first_rank: u32,
        state: &mut PeelState,
        workers: Pool,
    ) -> Result<()> {
        self.first_rank = first_rank;
        self.classes.clear();
        if is_listed && state.are_few(ids.len()) {
            self.rank_by_comparing(ids, &mut state.cells);
            return Ok(());
        }
        self.rank_by_counting(ids, state, workers)
    }

    /// The degrees at `places` in the round, each with the places that have it.
    pub fn classes(&self, places: Range<usize>) -> impl Iterator<Item = (u32, Range<usize>)> {
        let first = self.classes.partition_point(|&(_, end)| end <= places.start);
        self.classes[first..].iter().scan(places.start, move |start, &(degree, end)| {
            let class = std::mem::replace(start, end)..end.min(places.end);
            (class.start < places.end).then_some((degree, class))
        })
    }

    fn rank_by_comparing(&mut self, ids: &mut [u32], cells: &mut [u32]) {
        self.keys.clear();
        self.keys.extend(ids.iter().map(|&id| u64::from(cells[id as usize]) << 32 | u64::from(id)));
        self.keys.sort_unstable();
        for (at, (&key, id)) in self.keys.iter().zip(ids).enumerate() {
            *id = key as u32;
            cells[*id as usize] = self.first_rank + at as u32;
            match self.classes.last_mut() {
                Some((degree, end)) if u64::from(*degree) == key >> 32 => *end += 1,
                _ => self.classes.push(((key >> 32) as u32, at + 1)),
            }
        }
    }

    /// The set of current vertices has them in id order, so a counting sort by degree finishes the job.
    fn rank_by_counting(&mut self, ids: &mut [u32], state: &mut PeelState, workers: Pool) -> Result<()> {
        let parts = (ids.len() / TASK_VERTICES).clamp(1, workers.threads);
        // A round may lie mostly among the high ids or the low ones, so each thread gets some of both.
        let parts = if parts > 1 { 4 * parts } else { 1 };
        let workers = workers.at_most(parts / 4);
        let words = state.current.len().div_ceil(parts);
        let sets = state.current.chunks(words);
        let mut places = vec![vec![0u32; state.core as usize + 1]; sets.len()];
        let tasks = sets.clone().zip(state.cells.chunks_mut(64 * words)).zip(&mut places);
        workers.for_each(tasks, |((set, cells), counts)| {
            // The threads' vectors may share cache lines.
            let mut own = counts.clone();
            for_each_cell(set, cells, workers.level, |_, &mut degree| own[degree as usize] += 1);
            *counts = own;
        })?;
        let mut end = 0;
        for degree in 0..=state.core {
            let start = end;
            for places in &mut places {
                end += std::mem::replace(&mut places[degree as usize], end);
            }
            self.classes.extend((end > start).then_some((degree, end as usize)));
        }
        let ids = as_atomics(ids);
        let first_rank = self.first_rank;
        let tasks = sets.zip(state.cells.chunks_mut(64 * words)).zip(&places).enumerate();
        workers.for_each(tasks, |(part, ((set, cells), places))| {
            let mut places = places.clone();
            for_each_cell(set, cells, workers.level, |member, cell| {
                let place = &mut places[*cell as usize];
                ids[*place as usize].store((64 * words * part) as u32 + member, Relaxed);
                *cell = first_rank + *place;
                *place += 1;
            });
        })
    }
}

/// Shows each member of `set` with its cell, ascending.
#[inline(always)]
fn for_each_cell(set: &[u64], cells: &mut [u32], level: Level, mut see: impl FnMut(u32, &mut u32)) {
    level.run(
        #[inline(always)]
        || {
            let mut members = [0; BATCH + 64];
            let mut len = 0;
            for (at, &(mut word)) in set.iter().enumerate() {
                let end = len + word.count_ones() as usize;
                // Four at a time, whether or not there are four, spares most mispredicted branches.
                while word != 0 {
                    for member in &mut members[len..len + 4] {
                        *member = (64 * at as u32).wrapping_add(word.trailing_zeros());
                        prefetch(cells.as_ptr().wrapping_add(*member as usize));
                        word &= word.wrapping_sub(1);
                    }
                    len += 4;
                }
                len = end;
                if len >= BATCH || at + 1 == set.len() {
                    for &member in &members[..len] {
                        see(member, &mut cells[member as usize]);
                    }
                    len = 0;
                }
            }
        },
    )
}
