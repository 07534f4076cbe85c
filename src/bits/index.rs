//! The two numbers of a vertex: in the whole graph, and in one subproblem.

use bytemuck::{Pod, Zeroable};
use serde::{Deserialize, Serialize};

/// A vertex, by its place in the degeneracy order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
// Stored in graph files and in records.
#[derive(Pod, Zeroable, Serialize, Deserialize)]
#[repr(transparent)]
pub(crate) struct Rank(pub u32);

impl Rank {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A vertex, by its place among the root's later neighbours.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Place(pub u32);

impl Place {
    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn at(index: usize) -> Self {
        Self(index as u32)
    }

    pub fn of(vertex: Rank, later: &[Rank]) -> Option<Self> {
        later.binary_search(&vertex).ok().map(Self::at)
    }
}
