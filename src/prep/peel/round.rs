//! One round of the peeling: which vertices are in it, and what it does to their neighbours' degrees.

use std::sync::Mutex;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use crate::bits::{Place, low_bits, prefetch, set};
use crate::error::Result;
use crate::prep::PREFETCH_DISTANCE;
use crate::prep::storage::{Array, as_atomics};
use crate::prep::workers::{Pool, lock, unlocked};

/// How many words of [`Remaining`] one task scans.
const WORDS_IN_A_TASK: usize = 128;

/// The ids of later rounds. The cache holds a bit for each vertex where it cannot hold the degrees.
pub(crate) struct Remaining(Array<u64>);

impl Remaining {
    pub(super) fn all(vertices: usize) -> Result<Self> {
        let mut words = Array::zeroed(set::words_for(vertices))?;
        words.iter_mut().enumerate().for_each(|(at, word)| *word = low_bits(vertices - 64 * at));
        Ok(Self(words))
    }

    pub(super) fn remove(&mut self, ids: &[u32], workers: Pool) -> Result<()> {
        let words = &mut *self.0;
        workers.serially(ids.iter(), |&id| set::remove(words, Place(id)))
    }

    /// Tells whether an id remains.
    #[inline]
    pub fn tester(&self) -> impl Fn(u32) -> bool {
        let words = &*self.0;
        move |id| set::contains(words, Place(id))
    }

    /// Ascending.
    pub(super) fn ids(&self) -> Vec<u32> {
        set::members(&self.0).map(|place| place.0).collect()
    }

    /// The least remaining degree, which is at least `floor`, and how many ids have it. They go to `out`.
    pub(super) fn least_degree(
        &self,
        degrees: &[u32],
        floor: u32,
        out: &mut [u32],
        workers: Pool,
    ) -> Result<(u32, usize)> {
        let (queue, least) = (RoundQueue::new(out), AtomicU32::new(u32::MAX));
        let scan = |found: &mut Vec<u32>, (task, words)| {
            let (first, found) = (64 * WORDS_IN_A_TASK * task, &mut **found);
            let (mut count, mut lowest) = (0, u32::MAX);
            for id in set::members(words).map(|place| first + place.index()) {
                found[count] = id as u32;
                count += usize::from(degrees[id] == floor);
                lowest = lowest.min(degrees[id]);
            }
            least.fetch_min(lowest, Relaxed);
            queue.extend(&found[..count]);
            Ok(())
        };
        let start = || Ok(vec![0; 64 * WORDS_IN_A_TASK]);
        workers.for_each_with(self.0.chunks(WORDS_IN_A_TASK).enumerate(), start, scan)?;
        // Nearly always, some vertex has the least degree that it could have.
        match queue.into_len() {
            0 => self.least_degree(degrees, least.into_inner(), out, workers),
            count => Ok((floor, count)),
        }
    }
}

/// The ids of a round, as any thread finds them, and their number.
struct RoundQueue<'a>(Mutex<(&'a mut [u32], usize)>);

impl<'a> RoundQueue<'a> {
    fn new(places: &'a mut [u32]) -> Self {
        Self(Mutex::new((places, 0)))
    }

    fn extend(&self, ids: &[u32]) {
        let (places, len) = &mut *lock(&self.0);
        places[*len..][..ids.len()].copy_from_slice(ids);
        *len += ids.len();
    }

    fn into_len(self) -> usize {
        unlocked(self.0).1
    }
}

pub(crate) struct Round<'a> {
    degrees: &'a [AtomicU32],
    remaining: &'a Remaining,
    pub core: u32,
    next: RoundQueue<'a>,
}

impl<'a> Round<'a> {
    /// The vertices whose degree falls to `core` go to `next`.
    pub(super) fn new(
        degrees: &'a mut [u32],
        remaining: &'a Remaining,
        core: u32,
        next: &'a mut [u32],
    ) -> Self {
        Self { degrees: as_atomics(degrees), remaining, core, next: RoundQueue::new(next) }
    }

    pub(super) fn next_len(self) -> usize {
        self.next.into_len()
    }

    /// Takes one from the degree of each of `neighbours` that remains, and uses them as scratch.
    pub fn decrement(&self, neighbours: &mut [u32]) {
        self.decrement_with(neighbours, |degree| degree.fetch_sub(1, Relaxed) - 1);
    }

    /// Faster than [`Self::decrement`], while no other thread works on the round.
    pub fn decrement_alone(&self, neighbours: &mut [u32]) {
        self.decrement_with(neighbours, |degree| {
            let lowered = degree.load(Relaxed) - 1;
            degree.store(lowered, Relaxed);
            lowered
        });
    }

    /// Neither loop branches on what it fetches.
    #[inline]
    fn decrement_with(&self, ids: &mut [u32], lower: impl Fn(&AtomicU32) -> u32) {
        let (degrees, core, remains) = (self.degrees, self.core, self.remaining.tester());
        let (mut kept, mut fallen) = (0, 0);
        for at in 0..ids.len() {
            let id = ids[at];
            ids[kept] = id;
            kept += usize::from(remains(id));
        }
        let ids = &mut ids[..kept];
        let fetch = |&id: &u32| prefetch(degrees.as_ptr().wrapping_add(id as usize));
        ids.iter().take(PREFETCH_DISTANCE).for_each(fetch);
        for at in 0..ids.len() {
            ids.get(at + PREFETCH_DISTANCE).into_iter().for_each(fetch);
            let id = ids[at];
            ids[fallen] = id;
            fallen += usize::from(lower(&degrees[id as usize]) == core);
        }
        self.next.extend(&ids[..fallen]);
    }
}
