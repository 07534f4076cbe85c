//! Arcs in any order to ascending neighbour lists without repeats, in memory.

mod gather;
mod partition;
mod small_sort;

use std::ops::Range;

pub(super) use gather::{Gather, SHORT_LIST};
pub(super) use small_sort::sort_distinct;

use super::Pair;
use super::storage::Array;
use crate::error::Result;
use partition::Partition;

/// The lists of the vertices `0..len`, end to end.
pub(crate) struct Adjacency {
    pub offsets: Array<u64>,
    pub items: Array<u32>,
}

impl Adjacency {
    /// Groups by source the arcs that `arcs_of` makes of each pair, in six bytes an arc beside `pairs`.
    pub fn group<const N: usize>(
        pairs: Vec<Array<Pair>>,
        vertices: usize,
        arcs_of: impl Fn(Pair) -> Option<[Pair; N]> + Sync,
    ) -> Result<Self> {
        let partition = Partition::new(&pairs, vertices, arcs_of)?;
        drop(pairs);
        partition.sort()
    }

    /// Keeps the arcs that both `forward` and `backward` make, and also counts the distinct forward ones.
    pub fn group_common(
        pairs: Vec<Array<Pair>>,
        vertices: usize,
        forward: impl Fn(Pair) -> Option<[Pair; 1]> + Sync,
        backward: impl Fn(Pair) -> Option<[Pair; 1]> + Sync,
    ) -> Result<(Self, u64)> {
        let forward = Partition::new(&pairs, vertices, forward)?;
        let mut lists = Self::group(pairs, vertices, backward)?;
        let forward = forward.sort()?;
        lists.intersect(&forward);
        Ok((lists, forward.items.len() as u64))
    }

    fn intersect(&mut self, other: &Self) {
        let (offsets, items) = (&mut *self.offsets, &mut *self.items);
        let (mut at, mut kept) = (0, 0);
        for (vertex, end) in offsets[1..].iter_mut().enumerate() {
            let mut others = other.of(vertex);
            while let (true, Some(&wanted)) = (at < *end as usize, others.first()) {
                let item = items[at];
                if item == wanted {
                    items[kept] = item;
                    kept += 1;
                }
                at += usize::from(item <= wanted);
                others = &others[usize::from(wanted <= item)..];
            }
            at = std::mem::replace(end, kept as u64) as usize;
        }
        self.items.truncate(kept);
    }

    pub fn vertices(&self) -> usize {
        self.offsets.len() - 1
    }

    #[inline]
    pub fn of(&self, vertex: usize) -> &[u32] {
        &self.items[span(&self.offsets, vertex)]
    }
}

#[inline]
pub(super) fn span(offsets: &[u64], vertex: usize) -> Range<usize> {
    offsets[vertex] as usize..offsets[vertex + 1] as usize
}
