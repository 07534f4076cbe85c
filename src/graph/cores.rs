//! Core numbers, which never fall along the ranks, and the bounds that they put on cliques.

use std::ops::Range;

use super::{Graph, Rank, Section};
use crate::error::Result;

impl Graph {
    /// The first rank whose core number is at least `core`.
    pub(crate) fn core_start(&self, core: u32) -> Result<Rank> {
        let entry = u64::from(core.min(self.shape.degeneracy + 1));
        let start: Rank = self.read_one(Section::CoreStarts, entry)?;
        Ok(start.min(Rank(self.shape.vertices)))
    }

    /// The ranks whose core number allows a clique of more than `size` vertices.
    pub(crate) fn ranks_to_beat(&self, size: usize) -> Result<Range<u32>> {
        Ok(self.core_start(size.try_into().unwrap_or(u32::MAX))?.0..self.shape.vertices)
    }

    /// No clique is larger than this.
    pub(crate) fn core_bound(&self) -> usize {
        (self.degeneracy() + 1).min(self.vertices()) as usize
    }

    /// No clique that holds `vertex` is larger than this: its core number and one.
    pub(crate) fn core_bound_of(&self, vertex: Rank) -> Result<usize> {
        let mut low = 1;
        let mut high = self.core_bound();
        while low < high {
            let middle = low.midpoint(high);
            match self.ranks_to_beat(middle)?.contains(&vertex.0) {
                true => low = middle + 1,
                false => high = middle,
            }
        }
        Ok(low)
    }
}
