//! Visits the vertices of a round: logs their later neighbours, and lowers those neighbours' degrees.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU32, AtomicU64, AtomicUsize};

use super::log::{Draft, Log, RECORD_NUMBERS};
use super::round::Round;
use super::state::{NeighbourSource, PeelState};
use crate::bits::{Level, Place, prefetch, set};
use crate::error::Result;
use crate::prep::PREFETCH_DISTANCE;
use crate::prep::storage::as_atomics;
use crate::prep::workers::Pool;

/// The least work that repays waking a thread, in vertices plus their remaining neighbours.
const LEAST_TASK: usize = 1 << 10;

/// Puts the vertices whose degree falls to the core number in `next` and in the state, and counts them.
pub(super) fn visit_round(
    ids: &[u32],
    round: &Round,
    next: &mut [u32],
    state: &mut PeelState,
    lists: &mut impl NeighbourSource,
    log: &Log,
    workers: Pool,
) -> Result<usize> {
    let queued = AtomicUsize::new(0);
    let mut start = 0;
    while start < ids.len() {
        let places = start..start + lists.prepare(&ids[start..], state)?;
        start = places.end;
        let work: usize =
            round.classes(places.clone()).map(|(degree, class)| (degree as usize + 1) * class.len()).sum();
        let workers = workers.at_most(work / LEAST_TASK);
        let visit = Visit {
            ids,
            round,
            core: state.core,
            cells: as_atomics(&mut state.cells),
            live: &state.live,
            current: &state.current,
            next_set: as_atomics(&mut state.next),
            next_ids: as_atomics(next),
            queued: &queued,
            is_alone: workers.threads == 1,
            level: workers.level,
        };
        let run = |places: Range<usize>| {
            log.append(round.first_rank + places.start as u32, |draft| visit.run(places, lists, draft))
        };
        if visit.is_alone && work <= RECORD_NUMBERS {
            workers.check_stop().and_then(|()| run(places))?;
        } else {
            let tasks = work.div_ceil(RECORD_NUMBERS).next_multiple_of(workers.threads);
            workers.try_for_each(cut(round, places, work.div_ceil(tasks)).into_iter(), run)?;
        }
    }
    Ok(queued.into_inner())
}

/// Cuts `places` into tasks of about so much `work`.
fn cut(round: &Round, places: Range<usize>, work: usize) -> Vec<Range<usize>> {
    let mut tasks = Vec::new();
    let mut start = places.start;
    let mut room = work;
    for (degree, mut class) in round.classes(places.clone()) {
        while !class.is_empty() {
            let taken = room.div_ceil(degree as usize + 1).min(class.len());
            class.start += taken;
            room = room.saturating_sub(taken * (degree as usize + 1));
            if room == 0 || class.start == places.end {
                tasks.push(std::mem::replace(&mut start, class.start)..class.start);
                room = work;
            }
        }
    }
    tasks
}

struct Visit<'v> {
    ids: &'v [u32],
    round: &'v Round,
    core: u32,
    cells: &'v [AtomicU32],
    live: &'v [u64],
    current: &'v [u64],
    next_set: &'v [AtomicU64],
    next_ids: &'v [AtomicU32],
    queued: &'v AtomicUsize,
    /// With no other thread at work, plain loads and stores do.
    is_alone: bool,
    level: Level,
}

impl Visit<'_> {
    fn run(&self, places: Range<usize>, lists: &impl NeighbourSource, draft: &mut Draft) -> Result<()> {
        let first_list = draft.lengths.len();
        let first_item = draft.items.len();
        let mut arcs = 0;
        for (degree, class) in self.round.classes(places.clone()) {
            arcs += degree as usize * class.len();
            draft.lengths.extend(class.map(|_| degree));
        }
        draft.items.resize(first_item + arcs, 0);
        draft.scratch.resize(arcs, 0);
        let lengths = &mut draft.lengths[first_list..];
        let items = &mut draft.items[first_item..];
        lists.gather(&self.ids[places.clone()], lengths, self.live, items)?;

        let first_rank = self.round.first_rank + places.start as u32;
        let values = &mut *draft.scratch;
        let (kept, fallen) = self.level.run(
            #[inline(always)]
            || {
                match self.is_alone {
                    true => self.lower::<true>(items, values),
                    false => self.lower::<false>(items, values),
                }
                self.sift(first_rank, lengths, items, values)
            },
        );
        draft.items.truncate(first_item + kept);
        self.queue(&values[..fallen]);
        Ok(())
    }

    /// Takes one from the degree of each of `ids` that is in a later round. `values` gets what the cells held.
    #[inline(always)]
    fn lower<const IS_ALONE: bool>(&self, ids: &[u32], values: &mut [u32]) {
        let &Self { cells, current, .. } = self;
        let fetch = |&id: &u32| prefetch(cells.as_ptr().wrapping_add(id as usize));
        ids.iter().take(PREFETCH_DISTANCE).for_each(fetch);
        for (at, (&id, value)) in ids.iter().zip(values).enumerate() {
            ids.get(at + PREFETCH_DISTANCE).into_iter().for_each(fetch);
            let step = u32::from(!set::contains(current, Place(id)));
            let cell = &cells[id as usize];
            if IS_ALONE {
                *value = cell.load(Relaxed);
                cell.store(*value - step, Relaxed);
            } else {
                *value = cell.fetch_sub(step, Relaxed);
            }
        }
    }

    /// Drops from the lists the neighbours that are earlier in this round, and moves those whose degree has
    /// just fallen to the core number to the start of `values`. Returns how many were kept, and how many fell.
    #[inline(always)]
    fn sift(
        &self,
        first_rank: u32,
        lengths: &mut [u32],
        items: &mut [u32],
        values: &mut [u32],
    ) -> (usize, usize) {
        let &Self { current, core, .. } = self;
        let mut start = 0;
        let mut kept = 0;
        let mut fallen = 0;
        for (length, rank) in lengths.iter_mut().zip(first_rank..) {
            let kept_before = kept;
            for at in start..start + *length as usize {
                let id = items[at];
                let value = values[at];
                let is_later_round = !set::contains(current, Place(id));
                items[kept] = id;
                kept += usize::from(is_later_round | (value > rank));
                values[fallen] = id;
                fallen += usize::from(is_later_round & (value == core + 1));
            }
            start += *length as usize;
            *length = (kept - kept_before) as u32;
        }
        (kept, fallen)
    }

    fn queue(&self, fallen: &[u32]) {
        for (&id, place) in fallen.iter().zip(&self.next_ids[self.queued.fetch_add(fallen.len(), Relaxed)..])
        {
            place.store(id, Relaxed);
            let word = &self.next_set[id as usize / 64];
            if self.is_alone {
                word.store(word.load(Relaxed) | 1 << (id % 64), Relaxed);
            } else {
                word.fetch_or(1 << (id % 64), Relaxed);
            }
        }
    }
}
