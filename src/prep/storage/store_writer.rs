//! Fills a [`Store`] from many threads. Each has blocks of its own, so none waits for another.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

use super::array::HUGE_PAGE_BYTES;
use super::store::{Block, HEADER_WORDS};
use super::temp::SpillFiles;
use super::{Array, Record, Store, TempFolder, piece_len};
use crate::error::Result;
use crate::prep::workers::{PerThread, lock};

pub(crate) struct StoreWriter<'a> {
    stripes: PerThread<Stripe>,
    files: SpillFiles<'a>,
    has_huge_pages: bool,
    is_spilled: AtomicBool,
    resident_bytes: AtomicU64,
}

#[derive(Default)]
struct Stripe {
    full: Vec<Block>,
    open: Array<u32>,
    used: usize,
    /// The words of all its records, and how many of them have been counted as resident.
    words: usize,
    counted: usize,
}

impl<'a> StoreWriter<'a> {
    /// A store in memory. The threads' unfilled pages take at most a sixteenth of `budget`.
    pub fn new(temp: &'a TempFolder<'a>, threads: usize, budget: u64) -> Self {
        Self {
            stripes: PerThread::new(threads),
            files: SpillFiles::new(temp),
            has_huge_pages: (threads * HUGE_PAGE_BYTES) as u64 <= budget / 16,
            is_spilled: false.into(),
            resident_bytes: 0.into(),
        }
    }

    pub fn on_disk(temp: &'a TempFolder<'a>, threads: usize) -> Self {
        Self { is_spilled: true.into(), ..Self::new(temp, threads, 0) }
    }

    /// Maps each thread's share of about so many `bytes` now, so that the threads need not.
    pub fn expecting(self, bytes: u64) -> Result<Self> {
        let words = bytes as usize / 4 / self.stripes.iter().len();
        if words > piece_len::<u32>() {
            for stripe in self.stripes.iter() {
                lock(stripe).open = self.block(words)?;
            }
        }
        Ok(self)
    }

    pub fn is_spilled(&self) -> bool {
        self.is_spilled.load(Relaxed)
    }

    /// Without each thread's first piece, which counts as that thread's scratch.
    pub fn resident_bytes(&self) -> u64 {
        if self.is_spilled() { 0 } else { self.resident_bytes.load(Relaxed) }
    }

    /// `fill` gets `most_words`, and returns how many of them are the record.
    pub fn put(&self, most_words: usize, fill: impl FnOnce(&mut [u32]) -> usize) -> Result<Record> {
        let number = self.stripes.own_index();
        let stripe = &mut *self.stripes.own();
        let needed = HEADER_WORDS + most_words;
        if stripe.used + needed > stripe.open.len() {
            self.start_block(stripe, number, needed)?;
        }
        let start = stripe.used;
        let room = &mut stripe.open[start..][..needed];
        let words = HEADER_WORDS + fill(&mut room[HEADER_WORDS..]);
        room[0] = words as u32;
        stripe.used += words;
        stripe.words += words;
        if stripe.words > stripe.counted + piece_len::<u32>() {
            let more = if self.has_huge_pages { HUGE_PAGE_BYTES / 4 } else { piece_len::<u32>() }.max(words);
            stripe.counted += more;
            self.resident_bytes.fetch_add(4 * more as u64, Relaxed);
        }
        let block = stripe.full.len() as u32;
        Ok(Record { stripe: number as u32, block, start: start as u32, words: words as u32 })
    }

    /// Moves the records to disk, where all later ones go too.
    pub fn spill(&self) -> Result<()> {
        if self.is_spilled.swap(true, Relaxed) {
            return Ok(());
        }
        for (number, stripe) in self.stripes.iter().enumerate() {
            let stripe = &mut *lock(stripe);
            stripe.full.iter_mut().try_for_each(|block| block.spill(&self.files, number))?;
            self.close_block(stripe, number)?;
            stripe.open = Array::default();
        }
        Ok(())
    }

    pub fn finish(self) -> Result<Store<'a>> {
        let mut stripes = Vec::new();
        for (number, stripe) in self.stripes.iter().enumerate() {
            let mut stripe = std::mem::take(&mut *lock(stripe));
            self.close_block(&mut stripe, number)?;
            stripes.push(stripe.full);
        }
        Ok(Store { stripes, resident_bytes: self.resident_bytes(), files: self.files })
    }

    /// Blocks in memory grow, so that a small store stays small. On the way to disk, one is used again.
    #[cold]
    fn start_block(&self, stripe: &mut Stripe, number: usize, needed: usize) -> Result<()> {
        self.close_block(stripe, number)?;
        let words = needed.max(match stripe.words {
            _ if self.is_spilled() => piece_len::<u32>(),
            0 => 0,
            words if words < piece_len::<u32>() / 2 => piece_len::<u32>(),
            // Of two huge pages, one is aligned wherever the block starts.
            words => (words / 4).max(2 * HUGE_PAGE_BYTES / 4),
        });
        if stripe.open.len() != words {
            stripe.open = self.block(words)?;
        }
        Ok(())
    }

    fn block(&self, words: usize) -> Result<Array<u32>> {
        // A record's start has 32 bits.
        let words = words.min(u32::MAX as usize);
        if self.has_huge_pages { Array::zeroed(words) } else { Array::zeroed_lazily(words) }
    }

    fn close_block(&self, stripe: &mut Stripe, number: usize) -> Result<()> {
        let used = std::mem::take(&mut stripe.used);
        if used > 0 && self.is_spilled() {
            stripe.full.push(Block::spilled(&mut stripe.open[..used], &self.files, number)?);
        } else if used > 0 {
            stripe.open.truncate(used);
            stripe.full.push(Block::Resident(std::mem::take(&mut stripe.open)));
        }
        Ok(())
    }
}
