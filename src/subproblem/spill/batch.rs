//! A window's roots with all their rows, ready to be searched.

use memmap2::{MmapMut, MmapOptions};

use super::roots::Head;
use super::window::{Window, row_width};
use crate::bits::low_bits;
use crate::error::{IoContext, Result};
use crate::graph::{Graph, Rank, Side};
use crate::subproblem::source::RowSource;

pub(crate) struct Batch {
    window: Window,
    /// The head, and then the rows. A mapping, unlike the allocator, is sure to give its pages back.
    bytes: MmapMut,
}

impl Batch {
    /// Every row is empty, and the head is yet to be read.
    pub(super) fn new(graph: &Graph, window: &Window) -> Result<Self> {
        let bytes = MmapOptions::new().len(window.batch_bytes()).populate().map_anon();
        Ok(Self { window: window.clone(), bytes: bytes.context(graph.path(), "reserve memory for rows")? })
    }

    pub(super) fn head_and_rows(&mut self) -> (&mut [u8], &mut [u8]) {
        self.bytes.split_at_mut(self.window.head_bytes())
    }

    #[inline(always)]
    pub fn rows(&self, root: Rank) -> Option<BatchRows<'_>> {
        let head = Head::of(&self.window, &self.bytes);
        let at = head.find(root)?;
        let later = head.later_of(at);
        Some(BatchRows {
            later,
            earlier: head.earlier_span(at).len(),
            width: row_width(later.len()),
            rows: &self.bytes[self.window.head_bytes() + head.entries[at].rows as usize..],
        })
    }
}

pub(crate) struct BatchRows<'a> {
    later: &'a [Rank],
    earlier: usize,
    width: usize,
    /// Runs on into the rows of the next roots.
    rows: &'a [u8],
}

impl BatchRows<'_> {
    #[inline(always)]
    fn start(&self, side: Side, at: usize) -> usize {
        self.width * if side == Side::Later { self.earlier + at } else { at }
    }

    /// The first `places` bits, or 64 of them, from the byte `start` on.
    #[inline(always)]
    fn load(&self, start: usize, places: usize) -> u64 {
        self.rows[start..].first_chunk().map_or(0, |&bytes| u64::from_le_bytes(bytes)) & low_bits(places)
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
        self.load(self.start(side, at), self.later.len())
    }

    #[inline(always)]
    fn fill(&mut self, side: Side, at: usize, row: &mut [u64]) {
        let start = self.start(side, at);
        for (number, word) in row.iter_mut().enumerate() {
            *word = self.load(start + 8 * number, self.later.len() - 64 * number);
        }
    }

    #[inline(always)]
    fn upper_leaf_rows(&mut self) -> u64 {
        self.load(self.start(Side::Later, 0), 8 * self.later.len())
    }
}
