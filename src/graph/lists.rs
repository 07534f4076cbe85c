//! Neighbour lists: mapped for a range of ranks, or read one at a time.

use std::ops::Range;

use bytemuck::Pod;

use super::mapping::Mapping;
use super::{BLOCK_BYTES, Graph, Rank, Section};
use crate::bits::prefetch;
use crate::error::Result;

/// Hears how many more bytes are about to be read, and says whether to read them.
pub(super) type GoOn<'a> = &'a (dyn Fn(u64) -> bool + Sync);

/// Which of a vertex's neighbours, relative to it in the degeneracy order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Later,
    Earlier,
}

impl Side {
    pub fn offsets(self) -> Section {
        match self {
            Self::Later => Section::LaterOffsets,
            Self::Earlier => Section::EarlierOffsets,
        }
    }

    pub fn items(self) -> Section {
        match self {
            Self::Later => Section::Later,
            Self::Earlier => Section::Earlier,
        }
    }
}

/// One side's lists for a range of ranks, resident until dropped.
pub(crate) struct MappedLists {
    first: u32,
    offsets: Mapping<u64>,
    items: Mapping<Rank>,
}

impl MappedLists {
    pub fn view(&self) -> Lists<'_> {
        Lists { first: self.first, base: self.offsets[0], offsets: &self.offsets, items: &self.items }
    }
}

/// A borrowed view of [`MappedLists`]. A rank outside the range has an empty list.
#[derive(Clone, Copy)]
pub(crate) struct Lists<'a> {
    first: u32,
    base: u64,
    offsets: &'a [u64],
    items: &'a [Rank],
}

impl<'a> Lists<'a> {
    pub const NONE: Self = Self { first: u32::MAX, base: 0, offsets: &[], items: &[] };

    /// The lowest rank in the range.
    #[inline(always)]
    pub fn first(&self) -> Rank {
        Rank(self.first)
    }

    /// The neighbours of `vertex`, ascending.
    #[inline(always)]
    pub fn of(&self, vertex: Rank) -> &'a [Rank] {
        self.items.get(self.span(vertex)).unwrap_or_default()
    }

    /// Where the list of `vertex` lies in [`Self::items`].
    #[inline(always)]
    pub fn span(&self, vertex: Rank) -> Range<usize> {
        let at = vertex.0.wrapping_sub(self.first) as usize;
        match self.offsets.get(at..at + 2) {
            Some(&[start, end]) => {
                start.wrapping_sub(self.base) as usize..end.wrapping_sub(self.base) as usize
            }
            _ => 0..0,
        }
    }

    /// All the lists, end to end.
    #[inline(always)]
    pub fn items(&self) -> &'a [Rank] {
        self.items
    }

    /// The span of each of `ranks`, for as long as they are in the range.
    #[inline(always)]
    pub fn spans(&self, ranks: Range<u32>) -> impl Iterator<Item = Range<usize>> {
        let offsets = self.offsets.get(ranks.start.wrapping_sub(self.first) as usize..);
        let base = self.base;
        let span =
            move |ends: &[u64]| ends[0].wrapping_sub(base) as usize..ends[1].wrapping_sub(base) as usize;
        offsets.unwrap_or_default().windows(2).take(ranks.len()).map(span)
    }

    /// Starts to fetch eight items from `start` on. A masked load waits for all their lines, however short the list.
    #[inline(always)]
    pub fn prefetch_short(&self, start: usize) {
        prefetch(self.items.as_ptr().wrapping_add(start));
        prefetch(self.items.as_ptr().wrapping_add(start).wrapping_add(7));
    }

    /// Starts to fetch a list that may be several cache lines long. Its offset should be in the cache by now.
    #[inline(always)]
    pub fn prefetch_long(&self, vertex: Rank) {
        let span = self.span(vertex);
        let list = self.items.as_ptr().wrapping_add(span.start);
        let length = span.end.wrapping_sub(span.start);
        // Asking for a line twice costs less than a branch on the length.
        for at in [0, 15, length.min(31), length] {
            prefetch(list.wrapping_add(at));
        }
    }

    /// The address of the offset of `vertex`, only for prefetching.
    #[inline(always)]
    pub fn offset_address(&self, vertex: Rank) -> *const u64 {
        self.offsets.as_ptr().wrapping_add(vertex.0.wrapping_sub(self.first) as usize)
    }
}

/// Reads single lists, for jobs that touch few of them or cannot hold them. It reads to the end
/// of a page, so lists that are asked for in ascending order and lie close together share a read.
pub(crate) struct ListReader<'g> {
    graph: &'g Graph,
    offsets: Page<u64>,
    items: Page<Rank>,
}

impl ListReader<'_> {
    pub fn of(&mut self, side: Side, vertex: Rank) -> Result<&[Rank]> {
        let span = self.span(side, vertex)?;
        self.items.read(self.graph, side.items(), span)
    }

    /// Where the list of `vertex` lies among the items of `side`.
    pub fn span(&mut self, side: Side, vertex: Rank) -> Result<Range<u64>> {
        let ends = self.offsets.read(self.graph, side.offsets(), vertex.0.into()..u64::from(vertex.0) + 2)?;
        Ok(ends[0]..ends[1])
    }
}

/// The items of a section that were read last.
#[derive(Default)]
pub(crate) struct Page<T> {
    section: Option<Section>,
    first: u64,
    items: Vec<T>,
}

impl<T: Pod> Page<T> {
    pub fn read(&mut self, graph: &Graph, section: Section, wanted: Range<u64>) -> Result<&[T]> {
        const PAGE_BYTES: u64 = 4096;
        let is_held = self.first <= wanted.start
            && wanted.start <= wanted.end
            && wanted.end <= self.first + self.items.len() as u64;
        if !is_held || self.section != Some(section) {
            let size = size_of::<T>() as u64;
            // The disk gives whole pages, so the rest of the last one is free, and any more is not.
            let end_byte = graph.shape.section_start(section).wrapping_add(wanted.end.wrapping_mul(size));
            let spare = end_byte.wrapping_neg() % PAGE_BYTES / size;
            let page_end = wanted.end.saturating_add(spare).min(graph.shape.section_bytes(section) / size);
            let end = if wanted.start <= wanted.end { wanted.end.max(page_end) } else { wanted.end };
            self.section = None;
            graph.read(section, wanted.start..end, &mut self.items)?;
            self.section = Some(section);
            self.first = wanted.start;
        }
        Ok(&self.items[(wanted.start - self.first) as usize..(wanted.end - self.first) as usize])
    }
}

impl Graph {
    pub(crate) fn map_lists(&self, side: Side, ranks: Range<u32>) -> Result<MappedLists> {
        Ok(self.map_lists_while(side, ranks, &|_| true)?.expect("nothing stops it"))
    }

    /// Gives up with `None` when `go_on` does.
    pub(crate) fn map_lists_while(
        &self,
        side: Side,
        ranks: Range<u32>,
        go_on: GoOn<'_>,
    ) -> Result<Option<MappedLists>> {
        let ends = ranks.start.into()..u64::from(ranks.end) + 1;
        let Some(offsets) = self.map_while::<u64>(side.offsets(), ends, go_on)? else { return Ok(None) };
        let items = self.map_while(side.items(), offsets[0]..offsets[offsets.len() - 1], go_on)?;
        Ok(items.map(|items| MappedLists { first: ranks.start, offsets, items }))
    }

    pub(crate) fn list_reader(&self) -> ListReader<'_> {
        ListReader { graph: self, offsets: Page::default(), items: Page::default() }
    }

    /// Where the list of `vertex` lies among the items of `side`.
    pub(crate) fn list_span(&self, side: Side, vertex: Rank) -> Result<Range<u64>> {
        let [start, end] = self.read_array(side.offsets(), vertex.0.into())?;
        Ok(start..end)
    }

    /// What mapping the lists of `ranks` makes resident.
    pub(crate) fn lists_bytes(&self, side: Side, ranks: Range<u32>) -> Result<u64> {
        let start: u64 = self.read_one(side.offsets(), ranks.start.into())?;
        let end: u64 = self.read_one(side.offsets(), ranks.end.into())?;
        Ok(end.saturating_sub(start).saturating_mul(4).saturating_add(8 * ranks.len() as u64))
    }

    /// The same for the ranks from `first` on, in the whole blocks that are mapped.
    pub(crate) fn mapped_bytes(&self, side: Side, first: u32) -> Result<u64> {
        Ok(self.lists_bytes(side, first..self.shape.vertices)?.saturating_add(4 * BLOCK_BYTES))
    }

    /// The lowest rank, not below `lowest`, from which on the lists can be mapped in `bytes`.
    pub(crate) fn suffix(&self, side: Side, mut lowest: u32, bytes: u64) -> Result<u32> {
        let mut fits = self.shape.vertices;
        while lowest < fits && self.mapped_bytes(side, lowest)? > bytes {
            let middle = lowest.midpoint(fits);
            match self.mapped_bytes(side, middle)? <= bytes {
                true => fits = middle,
                false => lowest = middle + 1,
            }
        }
        Ok(lowest)
    }

    /// The longest start of `ranks` whose lists take at most `bytes`, and at least one rank.
    pub(crate) fn window(&self, side: Side, ranks: Range<u32>, bytes: u64) -> Result<Range<u32>> {
        let mut fits = ranks.end.min(ranks.start + 1);
        let mut last = ranks.end;
        while fits < last {
            let middle = fits + (last - fits).div_ceil(2);
            if self.lists_bytes(side, ranks.start..middle)? <= bytes {
                fits = middle;
            } else {
                last = middle - 1;
            }
        }
        Ok(ranks.start..fits)
    }
}
