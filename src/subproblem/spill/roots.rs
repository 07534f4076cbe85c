//! The head of a window: its roots, each with its P and the place of its X and of its rows.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};

use super::wanted::Wanted;
use super::window::{ENTRY_BYTES, Window, row_width};
use crate::error::Result;
use crate::graph::{Rank, Side};

/// Where a root's things start. The next entry says where they end.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Entry {
    pub root: Rank,
    pub later: u32,
    pub earlier: u32,
    /// In bytes. The rows of X come first, and then those of P.
    pub rows: u32,
}

const _: () = assert!(size_of::<Entry>() == ENTRY_BYTES);

#[derive(Clone, Copy)]
pub(super) struct Head<'a> {
    /// One more than the roots.
    pub entries: &'a [Entry],
    /// Every P, end to end, and then eight spare ranks.
    pub later: &'a [Rank],
}

impl<'a> Head<'a> {
    /// `bytes` start with what [`read_head`] wrote for `window`.
    #[inline(always)]
    pub fn of(window: &Window, bytes: &'a [u8]) -> Self {
        let (entries, later) = bytes[..window.head_bytes()].split_at(ENTRY_BYTES * (window.roots + 1));
        Self { entries: bytemuck::cast_slice(entries), later: bytemuck::cast_slice(later) }
    }

    #[inline(always)]
    pub fn find(&self, root: Rank) -> Option<usize> {
        let entries = &self.entries[..self.entries.len() - 1];
        // Usually every rank of the span has an entry.
        let guess = root.0.wrapping_sub(self.entries[0].root.0) as usize;
        match entries.get(guess) {
            Some(entry) if entry.root == root => Some(guess),
            _ => entries.binary_search_by_key(&root, |entry| entry.root).ok(),
        }
    }

    /// The P of the root at `at`.
    #[inline(always)]
    pub fn later_of(&self, at: usize) -> &'a [Rank] {
        &self.later[self.entries[at].later as usize..self.entries[at + 1].later as usize]
    }

    /// Where its X lies among those of the window.
    #[inline(always)]
    pub fn earlier_span(&self, at: usize) -> Range<usize> {
        self.entries[at].earlier as usize..self.entries[at + 1].earlier as usize
    }
}

/// Reads the head of `window` into `head`. Gives where the X of each run of roots lies in the file.
pub(super) fn read_head(
    wanted: Wanted<'_>,
    window: &Window,
    head: &mut [u8],
    buffer: &mut Vec<u64>,
) -> Result<Vec<Range<u64>>> {
    let runs = (wanted.roots)(window.span.clone());
    let (entries, later) = head.split_at_mut(ENTRY_BYTES * (window.roots + 1));
    let entries: &mut [Entry] = bytemuck::cast_slice_mut(entries);
    entries.fill(Entry::zeroed());
    let mut read_offsets = |side: Side| -> Result<Vec<Range<u64>>> {
        let mut spans = Vec::with_capacity(runs.len());
        let mut unfilled = entries[1..].iter_mut();
        let mut total = 0;
        wanted.graph.gather_offsets(side, &runs, buffer, |offsets| {
            let span = offsets[0]..offsets[offsets.len() - 1];
            for (end, entry) in offsets[1..].iter().zip(&mut unfilled) {
                let place = if side == Side::Later { &mut entry.later } else { &mut entry.earlier };
                *place = (total + end - span.start) as u32;
            }
            total += span.end - span.start;
            spans.push(span);
        })?;
        Ok(spans)
    };
    let later_spans = read_offsets(Side::Later)?;
    let earlier_spans = if wanted.needs_excluded { read_offsets(Side::Earlier)? } else { Vec::new() };
    for (at, root) in runs.into_iter().flatten().enumerate() {
        let candidates = entries[at + 1].later - entries[at].later;
        let rows = candidates + entries[at + 1].earlier - entries[at].earlier;
        entries[at].root = Rank(root);
        entries[at + 1].rows = entries[at].rows + rows * row_width(candidates as usize) as u32;
    }
    wanted.graph.gather_items(Side::Later, &later_spans, buffer, bytemuck::cast_slice_mut(later))?;
    Ok(earlier_spans)
}
