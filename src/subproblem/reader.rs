//! Single neighbour lists: from the mapping or a batch where they have them, and otherwise from the file.

use super::source::RowSource;
use super::spill::{Batch, BatchRows};
use crate::bits::{Place, prefetch, set};
use crate::error::Result;
use crate::graph::{Graph, ListReader, Lists, Rank, Side};

pub(crate) struct NeighbourReader<'a> {
    side: Side,
    mapped: Lists<'a>,
    batch: Option<&'a Batch>,
    /// Those of the last root, if the batch has them.
    rows: Option<BatchRows<'a>>,
    row: Vec<u64>,
    members: Vec<Rank>,
    file: ListReader<'a>,
}

impl<'a> NeighbourReader<'a> {
    pub(super) fn new(graph: &'a Graph, side: Side, mapped: Lists<'a>, batch: Option<&'a Batch>) -> Self {
        let batch = batch.filter(|_| side == Side::Later);
        Self {
            side,
            mapped,
            batch,
            rows: None,
            row: Vec::new(),
            members: Vec::new(),
            file: graph.list_reader(),
        }
    }

    #[inline]
    pub fn is_mapped(&self, vertex: Rank) -> bool {
        vertex >= self.mapped.first()
    }

    /// The list of `root`. Until the next root, the lists of its members may leave out all other vertices.
    #[inline]
    pub fn of_root(&mut self, root: Rank) -> Result<&[Rank]> {
        self.rows = self.batch.and_then(|batch| batch.rows(root));
        match self.rows {
            Some(ref rows) => Ok(rows.later()),
            None => self.of(root),
        }
    }

    #[inline]
    pub fn of(&mut self, vertex: Rank) -> Result<&[Rank]> {
        if self.is_mapped(vertex) { Ok(self.mapped.of(vertex)) } else { self.unmapped(vertex) }
    }

    fn unmapped(&mut self, vertex: Rank) -> Result<&[Rank]> {
        let with_place = self.rows.as_mut().and_then(|rows| Some((Place::of(vertex, rows.later())?, rows)));
        let Some((place, rows)) = with_place else { return self.file.of(self.side, vertex) };
        self.row.resize(set::words_for(rows.later().len()), 0);
        rows.fill(Side::Later, place.index(), &mut self.row);
        self.members.clear();
        self.members.extend(set::members(&self.row).map(|member| rows.later()[member.index()]));
        Ok(&self.members)
    }

    /// Overlaps the cache misses of reading the lists of `vertices`.
    pub(super) fn prefetch(&self, vertices: &[Rank]) {
        for &vertex in vertices {
            prefetch(self.mapped.items().as_ptr().wrapping_add(self.mapped.span(vertex).start));
        }
    }
}
