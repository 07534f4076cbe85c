//! For each vertex: how many maximal cliques hold it, and the size of the largest.

use std::sync::atomic::{AtomicU32, AtomicU64, Ordering::Relaxed};

use crate::bits::bits;
use crate::error::Result;
use crate::graph::Rank;
use crate::problems::{Block, Writer};

pub(crate) struct VertexTable {
    cliques: Vec<AtomicU64>,
    largest: Vec<AtomicU32>,
}

impl VertexTable {
    pub const BYTES_A_VERTEX: u64 = 12;

    pub fn new(vertices: u32) -> Self {
        let cliques = (0..vertices).map(|_| AtomicU64::new(0)).collect();
        Self { cliques, largest: (0..vertices).map(|_| AtomicU32::new(0)).collect() }
    }

    pub fn of(&self, vertex: Rank) -> (u64, u64) {
        (self.cliques[vertex.index()].load(Relaxed), self.largest[vertex.index()].load(Relaxed).into())
    }

    fn add(&self, vertex: Rank, (cliques, largest): (u64, u32)) {
        if let Some(count) = self.cliques.get(vertex.index()).filter(|_| cliques > 0) {
            count.fetch_add(cliques, Relaxed);
            if self.largest[vertex.index()].load(Relaxed) < largest {
                self.largest[vertex.index()].fetch_max(largest, Relaxed);
            }
        }
    }
}

/// A block is summed first, so that threads meet once a vertex and not once a clique.
impl Writer for &VertexTable {
    fn write(&mut self, block: Block<'_>) -> Result<()> {
        let (mut sums, mut largest) = ([(0, 0); 64], 0);
        for &mask in block.masks {
            let size = 1 + block.base.len() as u32 + mask.count_ones();
            largest = size.max(largest);
            bits(mask).for_each(|bit| sums[bit] = (sums[bit].0 + 1, size.max(sums[bit].1)));
        }
        block.shared().for_each(|vertex| self.add(vertex, (block.masks.len() as u64, largest)));
        (0..block.table.len()).for_each(|bit| self.add(block.vertex(bit), sums[bit]));
        Ok(())
    }
}
