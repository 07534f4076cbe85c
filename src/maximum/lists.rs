//! Neighbour lists under a memory cap, and operations on ascending lists of ranks.

use std::ops::Range;

use super::job::Job;
use crate::error::Result;
use crate::graph::{BLOCK_BYTES, Graph, ListReader, Lists, MappedLists, Rank, Side};
use crate::prefetch::prefetch;

/// Offsets and items are each mapped in whole blocks.
const MAPPING_SLACK: u64 = 4 * BLOCK_BYTES;

/// The lists of one side. Those of the highest ranks are read most often, so they are the mapped ones.
pub(super) struct Neighbours<'g> {
    graph: &'g Graph,
    side: Side,
    first_mapped: u32,
    mapped: MappedLists,
    mapped_bytes: u64,
}

impl<'g> Neighbours<'g> {
    /// `ranks` must end with the last rank.
    pub fn new(graph: &'g Graph, side: Side, ranks: Range<u32>, bytes: u64) -> Result<Self> {
        let bytes_from = |first| graph.lists_bytes(side, first..ranks.end).map(|bytes| bytes + MAPPING_SLACK);
        let (mut first, mut fits) = (ranks.start, ranks.end);
        while first < fits && bytes_from(first)? > bytes {
            let middle = first.midpoint(fits);
            match bytes_from(middle)? <= bytes {
                true => fits = middle,
                false => first = middle + 1,
            }
        }
        let mapped = graph.map_lists(side, first..ranks.end)?;
        Ok(Self { graph, side, first_mapped: first, mapped, mapped_bytes: bytes_from(first)? })
    }

    pub fn reader(&self) -> Reader<'_> {
        let (side, first_mapped) = (self.side, self.first_mapped);
        Reader { side, first_mapped, mapped: self.mapped.view(), file: self.graph.list_reader() }
    }
}

/// The lists of both sides. The later ones are read far more often, so they are mapped first.
pub(super) struct BothSides<'g> {
    pub later: Neighbours<'g>,
    pub earlier: Neighbours<'g>,
}

impl<'g> BothSides<'g> {
    pub fn new(job: &Job<'g>) -> Result<Self> {
        let bytes = job.plan.mapped_bytes;
        let later = job.neighbours(Side::Later, 0..job.vertices(), bytes)?;
        let earlier =
            job.neighbours(Side::Earlier, 0..job.vertices(), bytes.saturating_sub(later.mapped_bytes))?;
        Ok(Self { later, earlier })
    }
}

/// One thread's access to [`Neighbours`].
pub(super) struct Reader<'a> {
    side: Side,
    first_mapped: u32,
    mapped: Lists<'a>,
    file: ListReader<'a>,
}

impl Reader<'_> {
    #[inline]
    pub fn is_mapped(&self, vertex: Rank) -> bool {
        vertex.0 >= self.first_mapped
    }

    #[inline]
    pub fn of(&mut self, vertex: Rank) -> Result<&[Rank]> {
        if self.is_mapped(vertex) { Ok(self.mapped.of(vertex)) } else { self.file.of(self.side, vertex) }
    }

    /// Overlaps the cache misses of reading the lists of `vertices`.
    pub fn prefetch(&self, vertices: &[Rank]) {
        for &vertex in vertices {
            prefetch(self.mapped.items().as_ptr().wrapping_add(self.mapped.span(vertex).start));
        }
    }
}

/// Tells which of an ascending series of ranks are in a list, in time that suits any ratio of lengths.
pub(super) struct Cursor<'a>(pub &'a [Rank]);

impl Cursor<'_> {
    #[inline]
    pub fn finds(&mut self, wanted: Rank) -> bool {
        let mut reach = 1;
        while self.0.get(reach - 1).is_some_and(|&rank| rank < wanted) {
            self.0 = &self.0[reach..];
            reach *= 2;
        }
        let near = &self.0[..self.0.len().min(reach - 1)];
        self.0 = &self.0[near.partition_point(|&rank| rank < wanted)..];
        self.0.first() == Some(&wanted)
    }
}

/// Replaces `common` with the ranks that are in both lists.
pub(super) fn intersect(short: &[Rank], long: &[Rank], common: &mut Vec<Rank>) {
    let mut cursor = Cursor(long);
    common.clear();
    common.extend(short.iter().filter(|&&rank| cursor.finds(rank)));
}

/// Narrows a list in place and restores it, so that a recursion of any depth needs only the one list.
#[derive(Default)]
pub(super) struct Splitter(Vec<Rank>);

impl Splitter {
    /// Moves the ranks that `keep` accepts to the front and counts them. Both parts stay ascending.
    pub fn split(&mut self, list: &mut [Rank], mut keep: impl FnMut(Rank) -> bool) -> usize {
        self.0.clear();
        let mut kept = 0;
        for at in 0..list.len() {
            if keep(list[at]) {
                list[kept] = list[at];
                kept += 1;
            } else {
                self.0.push(list[at]);
            }
        }
        list[kept..].copy_from_slice(&self.0);
        kept
    }

    /// Undoes a split that kept `kept` ranks.
    pub fn rejoin(&mut self, list: &mut [Rank], kept: usize) {
        list[..kept].clone_into(&mut self.0);
        let (mut to, mut from) = (0, kept);
        for &rank in &self.0 {
            while from < list.len() && list[from] < rank {
                list[to] = list[from];
                (to, from) = (to + 1, from + 1);
            }
            list[to] = rank;
            to += 1;
        }
    }
}
