//! Single neighbour lists, from the mapping where it has them and otherwise from the file.

use crate::bits::prefetch;
use crate::error::Result;
use crate::graph::{Graph, ListReader, Lists, Rank, Side};

pub(crate) struct NeighbourReader<'a> {
    side: Side,
    mapped: Lists<'a>,
    file: ListReader<'a>,
}

impl<'a> NeighbourReader<'a> {
    pub(super) fn new(graph: &'a Graph, side: Side, mapped: Lists<'a>) -> Self {
        Self { side, mapped, file: graph.list_reader() }
    }

    #[inline]
    pub fn is_mapped(&self, vertex: Rank) -> bool {
        vertex >= self.mapped.first()
    }

    #[inline]
    pub fn of(&mut self, vertex: Rank) -> Result<&[Rank]> {
        if self.is_mapped(vertex) { Ok(self.mapped.of(vertex)) } else { self.file.of(self.side, vertex) }
    }

    /// Overlaps the cache misses of reading the lists of `vertices`.
    pub(super) fn prefetch(&self, vertices: &[Rank]) {
        for &vertex in vertices {
            prefetch(self.mapped.items().as_ptr().wrapping_add(self.mapped.span(vertex).start));
        }
    }
}
