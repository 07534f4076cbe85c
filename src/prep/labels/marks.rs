//! Which numbers below 2^32 are labels. Edges on their way to disk are marked at once, which saves reading
//! them back for it. The others are marked at the end, when it is known that a bit for each number pays.

use std::sync::Mutex;

use crate::bits::{Level, Place, set};
use crate::error::Result;
use crate::prep::storage::{Array, Buffer, Columns, RankedSet, Record, Store, piece_len};
use crate::prep::workers::{PerThread, Pool, lock};

/// Each thread has a set of its own, since writes to a shared one would keep moving its cache lines.
pub(super) struct Marks {
    sets: PerThread<Array<u64>>,
    most_words: usize,
    unmarked: Mutex<Vec<Record>>,
}

impl Marks {
    /// The sets take at most `bytes` while edges are read.
    pub fn new(threads: usize, bytes: u64) -> Self {
        let most_words = (bytes / 8 / threads as u64) as usize;
        Self { sets: PerThread::new(threads), most_words, unmarked: Mutex::default() }
    }

    /// Marks the ends in `record` if that `is_urgent` and there is room, and otherwise keeps it for later.
    pub fn add(
        &self,
        record: Record,
        is_urgent: bool,
        ends: [&[u32]; 2],
        largest: u32,
        level: Level,
    ) -> Result<()> {
        let words = set::words_for(largest as usize + 1);
        if !is_urgent || words > self.most_words {
            lock(&self.unmarked).push(record);
            return Ok(());
        }
        let own = &mut *self.sets.own();
        if own.len() < words {
            let mut larger = Array::zeroed_lazily((2 * words).min(self.most_words))?;
            larger[..own.len()].copy_from_slice(own);
            *own = larger;
        }
        mark(own, ends, level);
        Ok(())
    }

    /// Frees the sets, once the labels have turned out not to be numbers.
    pub fn forget(&self) {
        self.sets.iter().for_each(|set| *lock(set) = Array::default());
    }

    /// All the labels, which are below `bound`. It takes at most `bytes` beside the sets so far.
    pub fn finish(self, store: &Store, bound: u64, bytes: u64, workers: Pool) -> Result<RankedSet> {
        let unmarked = lock(&self.unmarked);
        let words = set::words_for(bound as usize);
        let workers = workers.at_most(bytes as usize / 8 / words);
        let tasks = unmarked.chunks((unmarked.len() / (4 * workers.threads)).clamp(1, 64));
        let start = || Ok((Array::zeroed(words)?, Buffer::default(), Columns::<2>::default()));
        let late = workers.for_each_with(tasks, start, |(own, buffer, columns), records| {
            store.read(records, buffer, |_, record| {
                let [from, to] = columns.unpack(record, workers.level)?;
                mark(own, [from, to], workers.level);
                Ok(())
            })
        })?;
        let early = self.sets.iter().map(|set| std::mem::take(&mut *lock(set)));
        let sets: Vec<Array<u64>> = late.into_iter().map(|(set, ..)| set).chain(early).collect();
        let mut all = RankedSet::new(bound)?;
        workers.for_each(all.parts(4 * piece_len::<u32>()), |mut part| {
            sets.iter().for_each(|set| part.unite(set))
        })?;
        Ok(all)
    }
}

fn mark(set: &mut [u64], [from, to]: [&[u32]; 2], level: Level) {
    level.run(
        #[inline(always)]
        || {
            // In a sorted list each mark of the first end waits for the one before, and the second fills the wait.
            for (&from, &to) in from.iter().zip(to) {
                set::insert(set, Place(from));
                set::insert(set, Place(to));
            }
        },
    );
}
