//! For each vertex: how many of the cliques hold it, and the size of the largest.

use std::collections::HashMap;
use std::sync::atomic::{AtomicU32, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use crate::bits::bits;
use crate::count::BigCount;
use crate::error::Result;
use crate::graph::Rank;
use crate::problems::{Block, Detail, Writer};

pub(crate) struct VertexTable {
    cliques: Vec<AtomicU64>,
    largest: Vec<AtomicU32>,
    /// What did not fit a word. Few vertices are in that many cliques.
    overflow: Mutex<HashMap<Rank, BigCount>>,
}

impl VertexTable {
    pub const BYTES_A_VERTEX: u64 = 12;

    pub fn new(vertices: u32) -> Self {
        let cliques = (0..vertices).map(|_| AtomicU64::new(0)).collect();
        Self {
            cliques,
            largest: (0..vertices).map(|_| AtomicU32::new(0)).collect(),
            overflow: Mutex::default(),
        }
    }

    pub fn is_in_any(&self, vertex: Rank) -> bool {
        self.largest[vertex.index()].load(Relaxed) > 0
    }

    pub fn of(&self, vertex: Rank) -> (BigCount, u64) {
        let mut cliques = BigCount::from(self.cliques[vertex.index()].load(Relaxed));
        cliques += self
            .overflow
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .get(&vertex)
            .unwrap_or(&BigCount::ZERO);
        (cliques, self.largest[vertex.index()].load(Relaxed).into())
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
        let mut sums = [(0, 0); 64];
        let mut largest = 0;
        for &mask in block.masks {
            let size = 1 + block.base.len() as u32 + mask.count_ones();
            largest = size.max(largest);
            bits(mask).for_each(|bit| sums[bit] = (sums[bit].0 + 1, size.max(sums[bit].1)));
        }
        block.shared().for_each(|vertex| self.add(vertex, (block.masks.len() as u64, largest)));
        (0..block.table.len()).for_each(|bit| self.add(block.vertex(bit), sums[bit]));
        Ok(())
    }

    fn detail(&self) -> Option<Detail> {
        Some(Detail::Vertices)
    }

    fn credit(&mut self, vertex: Rank, cliques: &BigCount, largest: u32) {
        // Half the word is left to the cliques that are visited, which no search lasts long enough to fill.
        let sum = |count: u64| count.checked_add(cliques.to_u64()?).filter(|&sum| sum < 1 << 63);
        if self.cliques[vertex.index()].fetch_update(Relaxed, Relaxed, sum).is_err() {
            *self.overflow.lock().unwrap_or_else(PoisonError::into_inner).entry(vertex).or_default() +=
                cliques;
        }
        self.largest[vertex.index()].fetch_max(largest, Relaxed);
    }
}
