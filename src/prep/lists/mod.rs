//! Arcs in any order to ascending neighbour lists without repeats, in memory.

mod gather;
mod partition;
mod small_sort;

use std::ops::{Deref, Range};

pub(super) use gather::{Gather, SHORT_LIST, copy_list};
pub(super) use small_sort::sort_distinct;

use super::Pair;
use super::storage::{Array, piece_len};
use super::workers::Pool;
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
        pairs: Vec<impl Deref<Target = [Pair]>>,
        vertices: usize,
        arcs_of: impl Fn(Pair) -> Option<[Pair; N]> + Sync,
        workers: Pool,
    ) -> Result<Self> {
        let partition = Partition::new(&pieces(&pairs), vertices, arcs_of, workers)?;
        drop(pairs);
        partition.sort(workers)
    }

    /// Keeps the arcs that both `forward` and `backward` make, and also counts the distinct forward ones.
    pub fn group_common(
        pairs: Vec<impl Deref<Target = [Pair]>>,
        vertices: usize,
        forward: impl Fn(Pair) -> Option<[Pair; 1]> + Sync,
        backward: impl Fn(Pair) -> Option<[Pair; 1]> + Sync,
        workers: Pool,
    ) -> Result<(Self, u64)> {
        let forward = Partition::new(&pieces(&pairs), vertices, forward, workers)?;
        let mut lists = Self::group(pairs, vertices, backward, workers)?;
        let forward = forward.sort(workers)?;
        lists.intersect(&forward, workers)?;
        Ok((lists, forward.items.len() as u64))
    }

    fn intersect(&mut self, other: &Self, workers: Pool) -> Result<()> {
        let (offsets, items) = (&mut *self.offsets, &mut *self.items);
        let (mut at, mut kept) = (0, 0);
        workers.serially(offsets[1..].iter_mut().enumerate(), |(vertex, end)| {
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
        })?;
        self.items.truncate(kept);
        Ok(())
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

fn pieces(blocks: &[impl Deref<Target = [Pair]>]) -> Vec<&[Pair]> {
    blocks.iter().flat_map(|block| block.chunks(piece_len::<Pair>())).collect()
}
