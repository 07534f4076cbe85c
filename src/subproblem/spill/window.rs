//! Cuts the roots into windows by their degrees alone, so that all that a window needs has a known size.

use std::ops::{ControlFlow, Range};

use super::wanted::Wanted;
use crate::error::Result;
use crate::graph::Side;

/// What a window holds for a root beside its lists and rows.
pub(super) const ENTRY_BYTES: usize = 16;
/// The ranks whose degrees are read at a time.
const STEP: u32 = 1 << 14;

/// The wanted roots among some ranks, which are read, spilled and loaded together.
#[derive(Clone, Debug, Default)]
pub(crate) struct Window {
    pub span: Range<u32>,
    pub roots: usize,
    /// The sizes of their P and of their X, summed.
    pub later: usize,
    pub earlier: usize,
    /// Their rows, each rounded up to bytes, and to words.
    pub row_bytes: usize,
    pub row_words: usize,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct WindowLimits {
    /// Neither the lists nor the rows of a window take more, unless it has one root.
    pub window_bytes: usize,
    /// A root whose batch would be larger is in no window.
    pub root_bytes: usize,
}

/// The bytes of one row over `candidates` candidates.
#[inline(always)]
pub(super) fn row_width(candidates: usize) -> usize {
    candidates.div_ceil(8)
}

impl Window {
    /// Shows the windows of `ranks` in order, until `visit` breaks.
    pub fn cut(
        wanted: Wanted<'_>,
        ranks: Range<u32>,
        limits: WindowLimits,
        mut visit: impl FnMut(Self) -> ControlFlow<()>,
    ) -> Result<()> {
        let mut open = Self::default();
        let mut buffer = Vec::new();
        for first in ranks.clone().step_by(STEP as usize) {
            let runs = (wanted.roots)(first..ranks.end.min(first.saturating_add(STEP)));
            let mut degrees = |side: Side| -> Result<Vec<usize>> {
                let mut degrees = Vec::new();
                if side == Side::Later || wanted.needs_excluded {
                    wanted.graph.gather_offsets(side, &runs, &mut buffer, |offsets| {
                        degrees.extend(offsets.windows(2).map(|ends| (ends[1] - ends[0]) as usize));
                    })?;
                }
                Ok(degrees)
            };
            let later = degrees(Side::Later)?;
            let earlier = degrees(Side::Earlier)?.into_iter().chain(std::iter::repeat(0));
            for ((root, later), earlier) in runs.into_iter().flatten().zip(later).zip(earlier) {
                let alone = Self::of_root(root, later, earlier);
                let is_too_large = alone.batch_bytes() > limits.root_bytes;
                let joined = open.joined(&alone);
                if !is_too_large && joined.list_bytes().max(joined.row_bytes) <= limits.window_bytes {
                    open = joined;
                    continue;
                }
                let closed = std::mem::replace(&mut open, if is_too_large { Self::default() } else { alone });
                if closed.roots > 0 && visit(closed).is_break() {
                    return Ok(());
                }
            }
        }
        if open.roots > 0 {
            let _ = visit(open);
        }
        Ok(())
    }

    fn of_root(root: u32, later: usize, earlier: usize) -> Self {
        let rows = later + earlier;
        let row_bytes = rows.saturating_mul(row_width(later)).min(usize::MAX / 4);
        let row_words = rows.saturating_mul(later.div_ceil(64)).min(row_bytes);
        Self { span: root..root + 1, roots: 1, later, earlier, row_bytes, row_words }
    }

    fn joined(&self, next: &Self) -> Self {
        Self {
            span: if self.roots == 0 { next.span.start } else { self.span.start }..next.span.end,
            roots: self.roots + next.roots,
            later: self.later + next.later,
            earlier: self.earlier + next.earlier,
            row_bytes: self.row_bytes + next.row_bytes,
            row_words: self.row_words + next.row_words,
        }
    }

    /// An entry for each root and one for the end, every P, and room to load eight candidates anywhere.
    pub fn head_bytes(&self) -> usize {
        ENTRY_BYTES * (self.roots + 1) + 4 * (self.later + 8)
    }

    pub fn list_bytes(&self) -> usize {
        self.head_bytes() + 4 * self.earlier
    }

    /// The head, the rows, and room to load a word anywhere.
    pub fn batch_bytes(&self) -> usize {
        self.head_bytes() + self.row_bytes + 8
    }

    /// Whether so few of its ranks are wanted, as in a part, that its lists are worth copying to the store.
    pub fn is_thin(&self) -> bool {
        5 * self.roots <= 3 * self.span.len()
    }

    /// What the copy of its lists takes in the store.
    pub fn copy_bytes(&self) -> u64 {
        if self.is_thin() { self.list_bytes() as u64 } else { 0 }
    }

    /// About what its rows take in the store if no byte of them is zero.
    pub fn most_row_bytes(&self) -> u64 {
        (self.row_bytes + 2 * self.row_words) as u64
    }

    pub fn most_spilled(&self) -> u64 {
        self.copy_bytes() + self.most_row_bytes()
    }

    /// Whether any of its rows may come from the later lists of `slice`. P lies above its root.
    pub fn meets(&self, slice: &Range<u32>) -> bool {
        self.earlier_meets(slice) || (self.later > 0 && self.span.start + 1 < slice.end)
    }

    /// The same for the rows of X, which lies below its root.
    pub fn earlier_meets(&self, slice: &Range<u32>) -> bool {
        self.later > 0 && self.earlier > 0 && self.span.end > slice.start + 1
    }
}
