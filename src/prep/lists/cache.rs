//! Serves the peeling from disk, mostly in sequential passes that the threads share.
//!
//! The vertices of least remaining degree are the likeliest to go next, so a pass fills memory with
//! their lists, less the neighbours that are already gone. Other lists are read when they are needed.
//! A new pass is made once those reads have cost as much as one, so neither kind of I/O can dominate.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU32, AtomicUsize};

use super::choice::choose;
use super::gaps::PageReader;
use super::pages::Pages;
use crate::bits::{Place, prefetch, set};
use crate::error::Result;
use crate::prep::peel::{NeighbourSource, PeelState, copy_live};
use crate::prep::storage::{Array, Buffer, RankedSet, as_atomics};
use crate::prep::workers::{PerThread, Pool};

/// A separate read is taken to cost as much as this many pages in a pass.
const READ_COST: u64 = 8;
/// The most by which passes are put off when they do not help, as on a long path.
const MOST_PATIENCE: u64 = 64;
/// How many pages one task of a pass reads.
const TASK_PAGES: usize = 256;
/// How many vertices ahead a list is fetched. Its start is fetched twice as far ahead.
const LIST_DISTANCE: usize = 12;

pub(crate) struct ListCache<'a> {
    pages: Pages<'a>,
    cached: RankedSet,
    /// Where each cached list starts in this same array, and then the lists.
    words: Array<u32>,
    /// Since the last pass.
    hits: u64,
    misses: u64,
    /// How many passes' worth of misses bring on the next one.
    patience: u64,
    buffers: PerThread<Buffer<u32>>,
    workers: Pool<'a>,
}

impl<'a> ListCache<'a> {
    pub fn new(pages: Pages<'a>, vertices: u32, arcs: u64, bytes: u64, workers: Pool<'a>) -> Result<Self> {
        let vertices = u64::from(vertices);
        // A hub's list is one page, of any size, and a thread keeps room for the largest that it has read.
        let mut sizes: Vec<u64> = pages.records.iter().map(|record| record.bytes()).collect();
        sizes.sort_unstable();
        let hubs: u64 = sizes.iter().rev().take(workers.threads).sum();
        let held = RankedSet::bytes(vertices) + pages.directory_bytes() + 2 * hubs;
        let words = (bytes.saturating_sub(held) / 4).min(arcs + vertices).min(u32::MAX.into());
        Ok(Self {
            pages,
            cached: RankedSet::new(vertices)?,
            words: Array::zeroed(words as usize)?,
            hits: 0,
            misses: 0,
            patience: 0,
            buffers: PerThread::new(workers.threads),
            workers,
        })
    }

    fn load(&mut self, state: &PeelState) -> Result<()> {
        let lists = self.cached.count() as usize;
        let pass = Pass {
            pages: &self.pages,
            cached: &self.cached,
            words: as_atomics(&mut self.words),
            used: lists.into(),
            state,
            workers: self.workers,
        };
        let pages = self.pages.records.len();
        let tasks = (0..pages).step_by(TASK_PAGES).map(|first| first..pages.min(first + TASK_PAGES));
        self.workers.try_for_each(tasks, |pages| pass.read(pages, &mut self.buffers.own()))
    }

    /// Reads the lists that are `missing`: each an id, and its place in `out`.
    fn read_missing(&self, missing: &mut [(u32, Range<usize>)], live: &[u64], out: &mut [u32]) -> Result<()> {
        missing.sort_unstable_by_key(|(id, _)| *id);
        let mut pages: Vec<usize> = missing.iter().map(|&(id, _)| self.pages.of(id)).collect();
        pages.dedup();
        let records: Vec<_> = pages.iter().map(|&page| self.pages.records[page]).collect();
        let mut missing = missing.iter().peekable();
        self.pages.store.read(&records, &mut self.buffers.own(), |at, page| {
            for (id, list) in PageReader::new(self.pages.first_ids[pages[at]], page) {
                if let Some((_, row)) = missing.next_if(|&&(wanted, _)| wanted == id) {
                    list.copy_if(|other| set::contains(live, Place(other)), &mut out[row.clone()]);
                } else if missing.peek().is_none() {
                    break;
                }
            }
            Ok(())
        })
    }
}

impl NeighbourSource for ListCache<'_> {
    fn prepare(&mut self, rest: &[u32], state: &PeelState) -> Result<usize> {
        // No vertex of a round has more neighbours left than the core number.
        let row_words = state.core as usize + 1;
        let fitting = rest.len().min(self.words.len() / row_words);
        if state.core == 0 || fitting == 0 {
            return Ok(rest.len());
        }
        let ids = &rest[..fitting];
        let misses = ids.iter().filter(|&&id| !self.cached.contains(id)).count() as u64;
        if (self.misses + misses) * READ_COST < self.patience * self.pages.records.len() as u64 {
            self.misses += misses;
            self.hits += ids.len() as u64 - misses;
            return Ok(fitting);
        }
        self.patience = if self.hits < self.misses { (2 * self.patience).clamp(1, MOST_PATIENCE) } else { 1 };
        self.hits = ids.len() as u64;
        self.misses = 0;
        choose(&mut self.cached, state, (self.words.len() - fitting * row_words) as u64, self.workers)?;
        self.cached.extend(ids.iter().copied());
        self.load(state)?;
        Ok(fitting)
    }

    fn gather(&self, ids: &[u32], degrees: &[u32], live: &[u64], out: &mut [u32]) -> Result<()> {
        let words = &*self.words;
        let mut missing = Vec::new();
        self.workers.level.run(
            #[inline(always)]
            || {
                let mut end = 0;
                for (at, (&id, &degree)) in ids.iter().zip(degrees).enumerate() {
                    if let Some(&ahead) = ids.get(at + 2 * LIST_DISTANCE) {
                        prefetch(words.as_ptr().wrapping_add(self.cached.rank(ahead) as usize));
                    }
                    if let Some(&ahead) = ids.get(at + LIST_DISTANCE)
                        && let Some(&start) = words.get(self.cached.rank(ahead) as usize)
                    {
                        prefetch(words.as_ptr().wrapping_add(start as usize));
                        prefetch(words.as_ptr().wrapping_add(start as usize + 15));
                    }
                    let row = end..end + degree as usize;
                    end = row.end;
                    if self.cached.contains(id) {
                        copy_live(
                            &words[words[self.cached.rank(id) as usize] as usize..],
                            live,
                            &mut out[row],
                        );
                    } else if degree > 0 {
                        missing.push((id, row));
                    }
                }
            },
        );
        if missing.is_empty() { Ok(()) } else { self.read_missing(&mut missing, live, out) }
    }
}

/// One reading of the pages into the cache.
struct Pass<'p> {
    pages: &'p Pages<'p>,
    cached: &'p RankedSet,
    words: &'p [AtomicU32],
    used: AtomicUsize,
    state: &'p PeelState,
    workers: Pool<'p>,
}

impl Pass<'_> {
    fn read(&self, pages: Range<usize>, buffer: &mut Buffer<u32>) -> Result<()> {
        let first_ids = &self.pages.first_ids[pages.start..];
        let end = first_ids.get(pages.len());
        if end.is_some_and(|&end| self.cached.rank(end) == self.cached.rank(first_ids[0])) {
            return Ok(());
        }
        let mut starts = Vec::new();
        let mut items = Vec::new();
        self.pages.store.read(&self.pages.records[pages], buffer, |at, page| {
            self.workers.level.run(
                #[inline(always)]
                || self.unpack(PageReader::new(first_ids[at], page), &mut starts, &mut items),
            );
            let first = self.used.fetch_add(items.len(), Relaxed);
            self.words[first..]
                .iter()
                .zip(items.drain(..))
                .for_each(|(word, item)| word.store(item, Relaxed));
            for (list, start) in starts.drain(..) {
                self.words[list as usize].store((first + start) as u32, Relaxed);
            }
            Ok(())
        })
    }

    /// Adds the chosen lists to `items`, and to `starts` the number and the start of each.
    #[inline(always)]
    fn unpack(&self, page: PageReader, starts: &mut Vec<(u32, usize)>, items: &mut Vec<u32>) {
        let live = &*self.state.live;
        let current = &*self.state.current;
        let cells = &*self.state.cells;
        for (id, list) in page {
            if !self.cached.contains(id) {
                continue;
            }
            // This round will be gone before a vertex of a later one is visited.
            let is_current = set::contains(current, Place(id));
            let gone = if is_current { 0 } else { u64::MAX };
            let is_wanted = |other: u32| {
                let word = other as usize / 64;
                (live[word] & !(current[word] & gone)) >> (other % 64) & 1 == 1
            };
            let start = items.len();
            items.resize(start + if is_current { self.state.core } else { cells[id as usize] } as usize, 0);
            let len = list.copy_if(is_wanted, &mut items[start..]);
            items.truncate(start + len);
            starts.push((self.cached.rank(id), start));
        }
    }
}
