//! Out of core: the rows of as many roots as fit, filled in one ascending pass over the later lists.
//!
//! A root's neighbours ascend, so each root needs only a cursor to follow the pass, and a row's
//! first word holds its vertex's rank until the pass replaces it with the row.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use memmap2::MmapMut;
use rayon::prelude::*;

use super::place_table::PlaceTable;
use super::source::{Keys, RowSource};
use crate::bits::set::words_for;
use crate::bits::{Isa, Level, prefetch, with_isa};
use crate::error::{IoContext, MIB, Result};
use crate::graph::{Graph, Lists, Rank, Side};

/// One root. Its record in the arena is P, padded to a word, then the rows of X and of P.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Entry {
    /// Where the record starts, in words.
    start: u64,
    root: Rank,
    later: u32,
    earlier: u32,
    /// The rows that are filled, and the rank of the vertex whose row is next.
    filled: u32,
    next: u32,
    padding: u32,
}

const ENTRY_WORDS: usize = size_of::<Entry>() / 8;
/// How much of the roots' own lists is mapped at a time.
pub(crate) const ROOT_WINDOW_BYTES: u64 = MIB;
const FINISHED: u32 = u32::MAX;

impl Entry {
    fn words(&self) -> usize {
        words_for(self.later as usize)
    }

    fn later_words(&self) -> usize {
        self.later.div_ceil(2) as usize
    }

    /// Without candidates, all that matters of X is whether it is empty.
    fn rows(&self) -> usize {
        if self.later == 0 { 0 } else { self.earlier as usize + self.later as usize }
    }

    fn record_words(&self) -> usize {
        self.later_words() + self.rows() * self.words()
    }
}

/// Records grow from the front of the arena, and entries from its back.
pub(crate) struct Batch {
    arena: MmapMut,
    entries: usize,
    record_words: usize,
    /// The ranks that this batch stands for. A root among them that is not here is too large for any batch.
    pub span: Range<u32>,
}

impl Batch {
    pub fn new(graph: &Graph, bytes: u64) -> Result<Self> {
        let arena = MmapMut::map_anon(bytes as usize / 64 * 64)
            .context(graph.path(), "reserve memory for a batch")?;
        #[cfg(target_os = "linux")]
        let _ = arena.advise(memmap2::Advice::HugePage);
        Ok(Self { arena, entries: 0, record_words: 0, span: 0..0 })
    }

    /// The records, and the entries by descending root.
    fn parts(&mut self) -> (&mut [u64], &mut [Entry]) {
        let words: &mut [u64] = bytemuck::cast_slice_mut(&mut self.arena);
        let (records, entries) = words.split_at_mut(words.len() - self.entries * ENTRY_WORDS);
        (records, bytemuck::cast_slice_mut(entries))
    }

    #[inline(always)]
    pub fn rows(&self, root: Rank) -> Option<BatchRows<'_>> {
        let words: &[u64] = bytemuck::cast_slice(&self.arena);
        let entries: &[Entry] = bytemuck::cast_slice(&words[words.len() - self.entries * ENTRY_WORDS..]);
        // Usually every rank of the span has an entry.
        let guess = entries.len().wrapping_sub(1 + root.0.wrapping_sub(self.span.start) as usize);
        let entry = match entries.get(guess) {
            Some(entry) if entry.root == root => entry,
            _ => &entries[entries.binary_search_by(|entry| root.cmp(&entry.root)).ok()?],
        };
        let (later, rows) =
            words[entry.start as usize..][..entry.record_words()].split_at(entry.later_words());
        let later = &bytemuck::cast_slice(later)[..entry.later as usize];
        Some(BatchRows { later, earlier: entry.earlier as usize, rows })
    }

    /// Takes `roots`, which ascend within `span`, until the batch is full.
    pub fn take_roots(
        &mut self,
        graph: &Graph,
        span: Range<u32>,
        roots: impl Iterator<Item = u32>,
        least_excluded: Rank,
    ) -> Result<()> {
        let (end, mut roots) = (span.end, roots.peekable());
        (self.entries, self.record_words, self.span) = (0, 0, span);
        while let Some(&start) = roots.peek() {
            let window = graph.window(Side::Later, start..end, ROOT_WINDOW_BYTES)?;
            let window = graph.window(Side::Earlier, window, ROOT_WINDOW_BYTES)?;
            if graph.lists_bytes(Side::Earlier, window.clone())? > ROOT_WINDOW_BYTES {
                roots.next();
                continue;
            }
            let later = graph.map_lists(Side::Later, window.clone())?;
            let earlier = graph.map_lists(Side::Earlier, window.clone())?;
            let (later, earlier) = (later.view(), earlier.view());
            while let Some(root) = roots.next_if(|&root| root < window.end).map(Rank) {
                let earlier = earlier.of(root);
                let earlier = &earlier[earlier.partition_point(|&vertex| vertex < least_excluded)..];
                if !self.push(root, later.of(root), earlier) {
                    self.span.end = root.0;
                    return Ok(());
                }
            }
        }
        Ok(())
    }

    /// Gives false when the root must wait for the next batch.
    fn push(&mut self, root: Rank, later: &[Rank], earlier: &[Rank]) -> bool {
        let start = self.record_words;
        let mut entry = Entry {
            start: start as u64,
            root,
            later: later.len() as u32,
            earlier: earlier.len() as u32,
            ..Entry::zeroed()
        };
        let (wanted, capacity) = (entry.record_words() + ENTRY_WORDS, self.arena.len() / 8);
        if wanted > capacity - start - self.entries * ENTRY_WORDS {
            return wanted > capacity / 2;
        }
        entry.next = if entry.rows() == 0 { FINISHED } else { earlier.first().unwrap_or(&later[0]).0 };
        self.entries += 1;
        self.record_words += entry.record_words();
        let (records, entries) = self.parts();
        entries[0] = entry;
        let (candidates, rows) = records[start..][..entry.record_words()].split_at_mut(entry.later_words());
        bytemuck::cast_slice_mut(candidates)[..later.len()].copy_from_slice(later);
        for (row, vertex) in rows.chunks_exact_mut(entry.words()).zip(earlier.iter().chain(later)) {
            row[0] = vertex.0.into();
        }
        true
    }

    /// Fills every row, on the current thread pool. Gives up, with false, when `go_on` does.
    pub fn fill(
        &mut self,
        graph: &Graph,
        level: Level,
        window_bytes: u64,
        go_on: impl Fn() -> bool,
    ) -> Result<bool> {
        let share = self.entries.div_ceil(4 * rayon::current_num_threads()).max(1);
        let (mut records, entries) = self.parts();
        let mut shares: Vec<Share<'_>> = Vec::new();
        for entries in entries.chunks_mut(share) {
            let base = entries[entries.len() - 1].start as usize;
            let (before, own) = records.split_at_mut(base);
            records = before;
            shares.push(Share { entries, records: own, base });
        }
        let mut next = shares.iter().flat_map(|share| share.entries.iter()).map(|entry| entry.next).min();
        while let Some(start) = next.filter(|&start| start < graph.shape().vertices) {
            if !go_on() {
                return Ok(false);
            }
            let window = graph.window(Side::Later, start..graph.shape().vertices, window_bytes)?;
            let mapped = graph.map_lists(Side::Later, window.clone())?;
            let fill = |table: &mut PlaceTable, share: &mut Share<'_>| with_isa!(level, isa => isa.run(#[inline(always)] || share.fill(isa, mapped.view(), window.end, table)));
            next = shares.par_iter_mut().map_init(PlaceTable::default, fill).min();
        }
        Ok(true)
    }
}

/// The entries and records that one thread fills.
struct Share<'a> {
    entries: &'a mut [Entry],
    records: &'a mut [u64],
    /// Where `records` starts in the arena.
    base: usize,
}

impl Share<'_> {
    /// Fills the rows of the vertices below `end`, and gives the next vertex that is wanted.
    #[inline(always)]
    fn fill(&mut self, isa: impl Isa, lists: Lists<'_>, end: u32, table: &mut PlaceTable) -> u32 {
        // Every step is a cache miss, so a group of roots takes each step together.
        const GROUP: usize = 32;
        const MOST_AHEAD: usize = 256;
        const LIST_LEAD: usize = 8;
        let (mut group, mut vertices) = (Vec::with_capacity(GROUP), Vec::new());
        let mut waiting = (0..self.entries.len()).rev();
        loop {
            group.clear();
            group.extend(waiting.by_ref().filter(|&at| self.entries[at].next < end).take(GROUP));
            if group.is_empty() {
                return self.entries.iter().map(|entry| entry.next).min().unwrap_or(FINISHED);
            }
            for &at in &group {
                let (later, rows) = split(self.records, self.base, &self.entries[at]);
                later.iter().step_by(16).chain(later.last()).for_each(|vertex| prefetch(vertex));
                [0, 8].into_iter().for_each(|word| prefetch(rows.as_ptr().wrapping_add(word)));
            }
            vertices.clear();
            for &at in &group {
                let (words, rows) =
                    (self.entries[at].words(), split(self.records, self.base, &self.entries[at]).1);
                for row in rows.chunks_exact(words).take_while(|row| row[0] < end.into()).take(MOST_AHEAD) {
                    prefetch(lists.offset_address(Rank(row[0] as u32)));
                    vertices.push(Rank(row[0] as u32));
                }
            }
            let mut ahead = vertices.iter();
            ahead.by_ref().take(LIST_LEAD).for_each(|&vertex| lists.prefetch_long(vertex));
            for &at in &group {
                let entry = &mut self.entries[at];
                let (later, rows) = split(self.records, self.base, entry);
                let keys = Keys::new(isa, later, table);
                entry.next = FINISHED;
                for (number, row) in rows.chunks_exact_mut(entry.words()).enumerate() {
                    if row[0] >= end.into() {
                        entry.next = row[0] as u32;
                        break;
                    }
                    if let Some(&vertex) = (number < MOST_AHEAD).then(|| ahead.next()).flatten() {
                        lists.prefetch_long(vertex);
                    }
                    keys.fill(lists.of(Rank(row[0] as u32)), row);
                    entry.filled += 1;
                }
            }
        }
    }
}

/// An entry's P, and its rows that are not filled yet.
#[inline(always)]
fn split<'a>(records: &'a mut [u64], base: usize, entry: &Entry) -> (&'a [Rank], &'a mut [u64]) {
    let record = &mut records[entry.start as usize - base..][..entry.record_words()];
    let (later, rows) = record.split_at_mut(entry.later_words());
    (&bytemuck::cast_slice(later)[..entry.later as usize], &mut rows[entry.filled as usize * entry.words()..])
}

pub(crate) struct BatchRows<'a> {
    later: &'a [Rank],
    earlier: usize,
    rows: &'a [u64],
}

impl BatchRows<'_> {
    #[inline(always)]
    fn number(&self, side: Side, at: usize) -> usize {
        if side == Side::Later { self.earlier + at } else { at }
    }
}

impl RowSource for BatchRows<'_> {
    #[inline(always)]
    fn later(&self) -> &[Rank] {
        self.later
    }

    #[inline(always)]
    fn earlier_count(&self) -> usize {
        self.earlier
    }

    #[inline(always)]
    fn word(&mut self, side: Side, at: usize) -> u64 {
        self.rows.get(self.number(side, at)).copied().unwrap_or(0)
    }

    #[inline(always)]
    fn fill(&mut self, side: Side, at: usize, row: &mut [u64]) {
        match row {
            [only] => *only = self.word(side, at),
            _ => row.copy_from_slice(&self.rows[self.number(side, at) * row.len()..][..row.len()]),
        }
    }
}
