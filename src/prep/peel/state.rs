//! What the peeling knows of each vertex, and where its lists come from.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU32, AtomicUsize};

use crate::bits::{Place, bits, low_bits, set};
use crate::error::Result;
use crate::prep::storage::Array;
use crate::prep::workers::Pool;

/// How many words of a set one task scans: where it reads the members' cells, and where it does not.
const CELL_TASK_WORDS: usize = 1 << 10;
const SET_TASK_WORDS: usize = 1 << 16;

pub(crate) trait NeighbourSource: Sync {
    /// Gets ready for the `rest` of a round, and says how many of them may be gathered before the next call.
    fn prepare(&mut self, rest: &[u32], _: &PeelState) -> Result<usize> {
        Ok(rest.len())
    }

    /// Fills `out` with the neighbours of `ids` that are in `live`. `degrees` says how many each has.
    fn gather(&self, ids: &[u32], degrees: &[u32], live: &[u64], out: &mut [u32]) -> Result<()>;
}

/// Fills `out` with the first of `neighbours` that are in `live`, which must have that many.
#[inline(always)]
pub(crate) fn copy_live(neighbours: &[u32], live: &[u64], out: &mut [u32]) {
    let mut filled = 0;
    for &id in neighbours {
        let Some(place) = out.get_mut(filled) else { break };
        *place = id;
        filled += usize::from(set::contains(live, Place(id)));
    }
}

/// The cache holds a bit for each vertex where it cannot hold the cells.
pub(crate) struct PeelState {
    pub core: u32,
    /// For each id, its remaining degree until its round starts, and then its rank.
    pub cells: Array<u32>,
    /// The ids of this round and of all later ones.
    pub live: Array<u64>,
    pub current: Array<u64>,
    pub(super) next: Array<u64>,
}

impl PeelState {
    pub(super) fn new(degrees: Array<u32>) -> Result<Self> {
        let words = set::words_for(degrees.len());
        let mut live = Array::zeroed(words)?;
        live.iter_mut().enumerate().for_each(|(at, word)| *word = low_bits(degrees.len() - 64 * at));
        Ok(Self {
            core: 0,
            cells: degrees,
            live,
            current: Array::zeroed(words)?,
            next: Array::zeroed(words)?,
        })
    }

    /// Makes a round of the vertices of least remaining degree, which is at least `floor`, and counts them.
    pub(super) fn start_core(&mut self, floor: u32, workers: Pool) -> Result<usize> {
        self.core = floor;
        // Nearly always, some vertex has the least degree that it could have.
        if let count @ 1.. = self.mark_core(workers)? {
            return Ok(count);
        }
        let least = AtomicU32::new(u32::MAX);
        let tasks = self.live.chunks(CELL_TASK_WORDS).zip(self.cells.chunks(64 * CELL_TASK_WORDS));
        workers.for_each(tasks, |(live, cells)| {
            least.fetch_min(
                set::members(live).fold(u32::MAX, |least, id| least.min(cells[id.index()])),
                Relaxed,
            );
        })?;
        self.core = least.into_inner();
        self.mark_core(workers)
    }

    fn mark_core(&mut self, workers: Pool) -> Result<usize> {
        let core = self.core;
        let count = AtomicUsize::new(0);
        let sets = self.current.chunks_mut(CELL_TASK_WORDS).zip(self.live.chunks(CELL_TASK_WORDS));
        workers.for_each(sets.zip(self.cells.chunks(64 * CELL_TASK_WORDS)), |((current, live), cells)| {
            let marked = workers.level.run(
                #[inline(always)]
                || {
                    for ((marks, &live), cells) in current.iter_mut().zip(live).zip(cells.chunks(64)) {
                        *marks = equal_cells(cells, live, core);
                    }
                    set::len(current)
                },
            );
            count.fetch_add(marked as usize, Relaxed);
        })?;
        Ok(count.into_inner())
    }

    /// Whether going through so many `ids` is quicker than going through the words of a set.
    pub(super) fn are_few(&self, ids: usize) -> bool {
        ids < (self.live.len() / 32).max(256)
    }

    /// Removes the round, which is `ids`, and makes the next one current.
    pub(super) fn end_round(&mut self, ids: &[u32], workers: Pool) -> Result<()> {
        if self.are_few(ids.len()) {
            let live = &mut *self.live;
            let current = &mut *self.current;
            for &id in ids {
                set::remove(live, Place(id));
                set::remove(current, Place(id));
            }
        } else {
            let tasks = self.live.chunks_mut(SET_TASK_WORDS).zip(self.current.chunks_mut(SET_TASK_WORDS));
            workers.for_each(tasks, |(live, current)| {
                live.iter_mut().zip(current).for_each(|(live, current)| *live &= !std::mem::take(current));
            })?;
        }
        std::mem::swap(&mut self.current, &mut self.next);
        Ok(())
    }
}

/// Those of `members` whose cell is `value`. Comparing all 64 at once is faster unless there are few.
#[inline(always)]
fn equal_cells(cells: &[u32], members: u64, value: u32) -> u64 {
    let mut equal = 0;
    match cells.first_chunk::<64>() {
        Some(cells) if members.count_ones() > 4 => {
            for (half, cells) in cells.as_chunks::<32>().0.iter().enumerate() {
                let mut half_equal = 0;
                for (bit, &cell) in cells.iter().enumerate() {
                    half_equal |= if cell == value { 1u32 << bit } else { 0 };
                }
                equal |= u64::from(half_equal) << (32 * half);
            }
        }
        _ => {
            for bit in bits(members) {
                equal |= u64::from(cells[bit] == value) << bit;
            }
        }
    }
    equal & members
}
