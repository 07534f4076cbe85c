//! The neighbours' lists of one root one at a time: from the file, where they are not mapped.

use std::ops::Range;

use super::reader::NeighbourReader;
use super::source::NeighbourLists;
use crate::error::{Error, ErrorKind, Result};
use crate::graph::{Graph, Page, Rank, Section, Side};
use crate::runtime::Runtime;

/// Reads a root's neighbourhood from the file, holding only a piece of X at a time: a hub's may be huge.
pub(crate) struct Scattered<'a> {
    graph: &'a Graph,
    reader: NeighbourReader<'a>,
    later: &'a [Rank],
    earlier: Range<u64>,
    page: Page<Rank>,
    runtime: &'a Runtime,
    failure: Option<Error>,
}

impl<'a> Scattered<'a> {
    /// Leaves out the earlier neighbours below `least_excluded`.
    pub(super) fn new(
        graph: &'a Graph,
        runtime: &'a Runtime,
        reader: NeighbourReader<'a>,
        root: Rank,
        later: &'a [Rank],
        least_excluded: Rank,
    ) -> Result<Self> {
        let mut earlier = graph.list_span(Side::Earlier, root)?;
        let mut kept_from = if least_excluded > Rank(0) { earlier.end } else { earlier.start };
        while earlier.start < kept_from {
            let middle = earlier.start.midpoint(kept_from);
            if graph.read_one::<Rank>(Section::Earlier, middle)? < least_excluded {
                earlier.start = middle + 1;
            } else {
                kept_from = middle;
            }
        }
        Ok(Self { graph, reader, later, earlier, page: Page::default(), runtime, failure: None })
    }

    /// The first read that went wrong, if any did. [`ErrorKind::Incomplete`] means that a stop ended them.
    pub fn finish(self) -> Result<()> {
        self.failure.map_or(Ok(()), Err)
    }

    fn earlier_neighbour(&mut self, at: usize) -> Result<Rank> {
        // A hub's reads can take long, so a stop ends them.
        if at % 1024 == 1023 && self.runtime.should_stop() {
            return Err(Error::new(ErrorKind::Incomplete, "stopped while reading a neighbourhood"));
        }
        let item = self.earlier.start + at as u64;
        Ok(self.page.read(self.graph, Section::Earlier, item..item + 1)?[0])
    }
}

impl NeighbourLists for Scattered<'_> {
    fn earlier_count(&self) -> usize {
        self.earlier.end.saturating_sub(self.earlier.start) as usize
    }

    fn list(&mut self, side: Side, at: usize) -> &[Rank] {
        if self.failure.is_some() {
            return &[];
        }
        let vertex = if side == Side::Later { Ok(self.later[at]) } else { self.earlier_neighbour(at) };
        vertex.and_then(|vertex| self.reader.of(vertex)).unwrap_or_else(|error| {
            self.failure = Some(error);
            &[]
        })
    }

    fn has_failed(&self) -> bool {
        self.failure.is_some()
    }
}
