//! One round of the peeling: which vertices are in it, and what it does to their neighbours' degrees.

use std::sync::Mutex;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use crate::bits::prefetch;
use crate::error::Result;
use crate::prep::PREFETCH_DISTANCE;
use crate::prep::storage::{Array, as_atomics};
use crate::prep::workers::{Workers, lock, unlocked};

/// How many words of [`Removed`] one task scans.
const WORDS_IN_A_TASK: usize = 512;

/// A bit for each vertex of this round and the past ones. The cache holds it where it cannot hold the degrees.
pub(crate) struct Removed(Array<u64>);

impl Removed {
    pub(super) fn none(vertices: usize) -> Result<Self> {
        let mut words = Array::zeroed(vertices / 64 + 1)?;
        words[vertices / 64] = u64::MAX << (vertices % 64);
        Ok(Self(words))
    }

    #[inline]
    pub(super) fn insert(&mut self, id: u32) {
        self.0[id as usize / 64] |= 1 << (id % 64);
    }

    /// Tells whether an id is not removed.
    #[inline]
    pub fn remains(&self) -> impl Fn(u32) -> bool {
        let words = &*self.0;
        move |id| words[id as usize / 64] >> (id % 64) & 1 == 0
    }

    /// The ids that remain, ascending.
    pub(super) fn rest(&self) -> impl Iterator<Item = u32> {
        zero_bits(&self.0, 0)
    }

    /// The least remaining degree, which is at least `floor`, and how many ids have it. They go to `out`.
    pub(super) fn least_of_the_rest(
        &self,
        degrees: &[u32],
        floor: u32,
        out: &mut [u32],
        workers: Workers,
    ) -> Result<(u32, usize)> {
        let (queue, least) = (RoundQueue::new(out), AtomicU32::new(u32::MAX));
        let scan = |found: &mut Vec<u32>, (task, words)| {
            let keep_floor = |least: u32, id| {
                if degrees[id as usize] == floor {
                    found.push(id);
                }
                least.min(degrees[id as usize])
            };
            least.fetch_min(zero_bits(words, task * WORDS_IN_A_TASK).fold(u32::MAX, keep_floor), Relaxed);
            queue.extend(found);
            found.clear();
            Ok(())
        };
        workers.for_each_with(self.0.chunks(WORDS_IN_A_TASK).enumerate(), || Ok(Vec::new()), scan)?;
        // Nearly always, some vertex has the least degree that it could have.
        match queue.into_len() {
            0 => self.least_of_the_rest(degrees, least.into_inner(), out, workers),
            count => Ok((floor, count)),
        }
    }
}

fn zero_bits(words: &[u64], first_word: usize) -> impl Iterator<Item = u32> {
    words.iter().zip(first_word..).flat_map(|(&word, index)| {
        let mut left = !word;
        std::iter::from_fn(move || {
            let lowest = (left != 0).then(|| left.trailing_zeros())?;
            left &= left - 1;
            Some(64 * index as u32 + lowest)
        })
    })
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
    removed: &'a Removed,
    pub core: u32,
    next: RoundQueue<'a>,
}

impl<'a> Round<'a> {
    /// The vertices whose degree falls to `core` go to `next`.
    pub(super) fn new(degrees: &'a mut [u32], removed: &'a Removed, core: u32, next: &'a mut [u32]) -> Self {
        Self { degrees: as_atomics(degrees), removed, core, next: RoundQueue::new(next) }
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
        let (degrees, core, remains) = (self.degrees, self.core, self.removed.remains());
        let (mut remaining, mut fallen) = (0, 0);
        for at in 0..ids.len() {
            let id = ids[at];
            ids[remaining] = id;
            remaining += usize::from(remains(id));
        }
        let ids = &mut ids[..remaining];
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
