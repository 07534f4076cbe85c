//! Runs of roots with at most eight candidates each, which are most of a large sparse graph.
//!
//! Such a root is a few cache misses and almost no work, so a loop for each would spend its time
//! mispredicting where it ends. Instead the neighbours of many roots are laid end to end, and
//! matched in one long loop that keeps many misses in flight.

use std::ops::Range;

use super::{FIRST_PLACES, leaf};
use crate::bits::{Isa, LEAF, Subsets, low_bits, prefetch, transpose_bytes};
use crate::graph::{Lists, Rank};
use crate::problems::Report;

/// Slots are bytes, so that indexing by one needs no check.
const ROOTS: usize = 256;
const NEIGHBOURS: usize = 2048;
/// How many steps ahead a list's offset is prefetched.
const OFFSET_LEAD: usize = 32;
/// The lists that are fetched together stay in the first-level cache.
const FETCHED_AT_ONCE: usize = 256;
/// How many roots ahead the sink hears which labels it will need.
const LABEL_LEAD: usize = 6;
/// Neighbours are copied this many at a time, and the surplus overwritten.
const STRIDE: usize = 8;

/// The neighbours on one side, each with the slot of its root and then its row.
struct Queue {
    vertices: [Rank; NEIGHBOURS + OFFSET_LEAD],
    slots: [u8; NEIGHBOURS + STRIDE],
    rows: [u8; NEIGHBOURS + STRIDE],
}

pub(crate) struct Sparse {
    /// Each root's candidates, and then whatever followed them.
    candidates: [[Rank; 8]; ROOTS],
    /// A bit for each real candidate.
    present: [u8; ROOTS],
    has_earlier: [bool; ROOTS],
    /// What X leaves of each root's subsets; all of them between calls.
    allowed: [Subsets; ROOTS],
    later: Queue,
    earlier: Queue,
}

impl Default for Sparse {
    fn default() -> Self {
        let queue = || Queue { vertices: [Rank(0); _], slots: [0; _], rows: [0; _] };
        let candidates = [[Rank(0); 8]; ROOTS];
        let allowed = [Subsets::ALL; ROOTS];
        Self {
            candidates,
            present: [0; _],
            has_earlier: [false; _],
            allowed,
            later: queue(),
            earlier: queue(),
        }
    }
}

impl Queue {
    #[inline(always)]
    fn put(&mut self, at: usize, vertices: &[Rank; STRIDE], slot: usize) {
        self.vertices[at..at + STRIDE].copy_from_slice(vertices);
        self.slots[at..at + STRIDE].fill(slot as u8);
    }

    /// Works out the first `length` rows, over all eight of each root's `candidates`.
    #[inline(always)]
    fn fill_rows(&mut self, isa: impl Isa, length: usize, lists: Lists<'_>, candidates: &[[Rank; 8]; ROOTS]) {
        let length = length.min(NEIGHBOURS);
        let mut spans = [const { 0..0 }; FETCHED_AT_ONCE];
        // A miss holds up all that follows it, so the shorter a loop is, the more of its misses overlap.
        for first in (0..length).step_by(FETCHED_AT_ONCE) {
            let spans = &mut spans[..FETCHED_AT_ONCE.min(length - first)];
            let vertices = self.vertices[first..].iter().zip(&self.vertices[first + OFFSET_LEAD..]);
            for (span, (&vertex, &ahead)) in spans.iter_mut().zip(vertices) {
                prefetch(lists.offset_address(ahead));
                *span = lists.span(vertex);
            }
            spans.iter().for_each(|span| lists.prefetch_short(span.start));
            for ((row, &slot), span) in self.rows[first..].iter_mut().zip(&self.slots[first..]).zip(spans) {
                let list = lists.items().get(span.clone()).unwrap_or_default();
                *row = isa.matches_few(&candidates[usize::from(slot)], list);
            }
        }
    }
}

impl Sparse {
    /// Solves some of the first of `roots`, and gives the first that it did not.
    #[inline(never)]
    pub fn solve(
        &mut self,
        isa: impl Isa,
        later: Lists<'_>,
        earlier: Lists<'_>,
        roots: Range<u32>,
        report: &mut Report<'_>,
    ) -> u32 {
        isa.run(
            #[inline(always)]
            move || {
                let (count, later_rows, earlier_rows) = self.gather(later, earlier, roots.clone());
                self.earlier.fill_rows(isa, earlier_rows, later, &self.candidates);
                self.later.fill_rows(isa, later_rows, later, &self.candidates);
                let is_excluding = self.exclude(earlier_rows);
                self.report(isa, roots.start, count, &is_excluding, report);
                roots.start + count as u32
            },
        )
    }

    /// Gives the number of roots taken, and of the neighbours queued on each side.
    #[inline(always)]
    fn gather(&mut self, later: Lists<'_>, earlier: Lists<'_>, roots: Range<u32>) -> (usize, usize, usize) {
        let mut count = 0;
        let mut later_rows = 0;
        let mut earlier_rows = 0;
        for (slot, (p, x)) in (0..ROOTS).zip(later.spans(roots.clone()).zip(earlier.spans(roots))) {
            let size = p.end.wrapping_sub(p.start);
            let has_earlier = x.start != x.end;
            // Without candidates, all that matters of X is whether it is empty.
            let x_rows = if size == 0 { 0 } else { x.end.wrapping_sub(x.start) };
            let candidates = later.items().get(p.start..).and_then(<[Rank]>::first_chunk);
            let excluded = earlier.items().get(x.start..).map(|rest| rest.as_chunks().0);
            let (Some(candidates), Some([first, more @ ..])) = (candidates, excluded) else { break };
            if size > LEAF as usize || x_rows > (NEIGHBOURS - earlier_rows).min(STRIDE * more.len()) {
                break;
            }
            (self.candidates[slot], self.has_earlier[slot]) = (*candidates, has_earlier);
            self.present[slot] = ((1u32 << size) - 1) as u8;
            self.later.put(later_rows, candidates, slot);
            self.earlier.put(earlier_rows, first, slot);
            for (at, stride) in (earlier_rows + STRIDE..earlier_rows + x_rows).step_by(STRIDE).zip(more) {
                self.earlier.put(at, stride, slot);
            }
            // The last candidate has no later one.
            (count, later_rows, earlier_rows) =
                (slot + 1, later_rows + size.saturating_sub(1), earlier_rows + x_rows);
        }
        (count, later_rows, earlier_rows)
    }

    /// Applies the first `length` rows of X, and says which roots had one that is not empty.
    #[inline(always)]
    fn exclude(&mut self, length: usize) -> [bool; ROOTS] {
        let (Queue { slots, rows, .. }, mut kept) = (&mut self.earlier, 0);
        for at in 0..length.min(NEIGHBOURS) {
            let slot = slots[at];
            let row = rows[at] & self.present[usize::from(slots[at])];
            (slots[kept % NEIGHBOURS], rows[kept % NEIGHBOURS]) = (slot, row);
            kept += usize::from(row != 0);
        }
        let mut is_excluding = [false; ROOTS];
        for (&slot, &row) in slots.iter().zip(&rows[..kept]) {
            self.allowed[usize::from(slot)].exclude(row);
            is_excluding[usize::from(slot)] = true;
        }
        is_excluding
    }

    #[inline(always)]
    fn report(
        &mut self,
        isa: impl Isa,
        first_root: u32,
        count: usize,
        is_excluding: &[bool; ROOTS],
        report: &mut Report<'_>,
    ) {
        // A root in no triangle has a clique for each candidate, so nothing need look further.
        let mut open = [(0u8, 0u64); ROOTS];
        let mut open_count = 0;
        let mut at = 0;
        let mut counted = 0;
        let mut stars = [0u8; ROOTS];
        let mut star_count = 0;
        for (slot, (&present, &is_excluding)) in self.present.iter().zip(is_excluding).enumerate().take(count)
        {
            let size = present.count_ones() as usize;
            let rows = self.later.rows[at..].first_chunk().expect("a stride to spare");
            let upper = u64::from_le_bytes(*rows)
                & u64::from_le_bytes([present; 8])
                & low_bits(8 * size.saturating_sub(1));
            let is_open = is_excluding | (upper != 0);
            open[open_count % ROOTS] = (slot as u8, upper);
            open_count += usize::from(is_open);
            stars[star_count % ROOTS] = slot as u8;
            star_count += usize::from(!is_open);
            counted += if is_open { 0 } else { size.max(usize::from(!self.has_earlier[slot])) };
            at += size.saturating_sub(1);
        }
        if report.sink.is_some() {
            self.list_stars(first_root, &stars[..star_count], report);
        } else {
            report.counted += counted as u64;
        }
        for (at, &(slot, upper)) in open[..open_count].iter().enumerate() {
            let root = Rank(first_root + u32::from(slot));
            let slot = usize::from(slot);
            report.expect(|| self.candidates_of(open[(at + LABEL_LEAD) % ROOTS].0.into()));
            let mut found = std::mem::replace(&mut self.allowed[slot], Subsets::ALL);
            found.keep_maximal_cliques(upper | transpose_bytes(upper), self.present[slot].count_ones());
            leaf::report_root(isa, root, self.candidates_of(slot), found, report);
        }
    }

    /// Lists the cliques of roots that are in no triangle.
    #[inline(always)]
    fn list_stars(&self, first_root: u32, slots: &[u8], report: &mut Report<'_>) {
        const SINGLES: [u64; LEAF as usize] = [1, 2, 4, 8, 16, 32, 64, 128];
        for (at, &slot) in slots.iter().enumerate() {
            report
                .expect(|| slots.get(at + LABEL_LEAD).map_or(&[], |&ahead| self.candidates_of(ahead.into())));
            let root = Rank(first_root + u32::from(slot));
            let later = self.candidates_of(slot.into());
            if !later.is_empty() {
                report.begin(root, later);
                report.cliques(&FIRST_PLACES[..later.len()], &SINGLES[..later.len()]);
            } else if !self.has_earlier[usize::from(slot)] {
                leaf::report_isolated(root, report);
            }
        }
    }

    #[inline(always)]
    fn candidates_of(&self, slot: usize) -> &[Rank] {
        &self.candidates[slot % ROOTS][..self.present[slot % ROOTS].count_ones() as usize]
    }
}
