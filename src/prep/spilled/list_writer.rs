//! Writes the lists of consecutive ranks, split into their earlier and later sides.

use crate::error::Result;
use crate::graph::{GraphWriter, Side};
use crate::prep::storage::Buffered;

pub(super) struct ListWriter<'a> {
    rank: u32,
    /// Earlier, then later.
    sides: [SideWriter<'a>; 2],
}

struct SideWriter<'a> {
    ends: Buffered<'a, u64>,
    items: Buffered<'a, u32>,
}

impl<'a> ListWriter<'a> {
    /// Starts at the first rank. Each side's first offset is zero, as a new file already says.
    pub fn new(writer: &'a GraphWriter) -> Self {
        let side = |side: Side| SideWriter {
            ends: Buffered::new(1, move |first, ends| writer.write(side.offsets(), first, ends)),
            items: Buffered::new(0, move |first, items| writer.write(side.items(), first, items)),
        };
        Self { rank: 0, sides: [Side::Earlier, Side::Later].map(side) }
    }

    pub fn flush(&mut self) -> Result<()> {
        self.sides.iter_mut().try_for_each(|side| side.ends.flush().and_then(|()| side.items.flush()))
    }
}

/// Takes the lists of consecutive vertices, each ascending and perhaps in several parts.
pub(super) trait ListSink {
    fn extend(&mut self, neighbours: &[u32]) -> Result<()>;
    fn end_list(&mut self) -> Result<()>;
}

impl ListSink for ListWriter<'_> {
    #[inline]
    fn extend(&mut self, neighbours: &[u32]) -> Result<()> {
        let (earlier, later) = neighbours.split_at(neighbours.partition_point(|&other| other < self.rank));
        self.sides[0].items.extend(earlier)?;
        self.sides[1].items.extend(later)
    }

    #[inline]
    fn end_list(&mut self) -> Result<()> {
        self.rank += 1;
        self.sides.iter_mut().try_for_each(|side| side.ends.extend(&[side.items.position()]))
    }
}
