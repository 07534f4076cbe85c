//! Keeps the largest cliques that it is shown, and tells the searches what can no longer be among them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use super::collector::Writer;
use super::report::Block;
use crate::bits::{Rank, bits};
use crate::error::Result;

pub(crate) struct LargestCliques {
    wanted: usize,
    /// Each with its size, the smallest on top.
    kept: Mutex<BinaryHeap<Reverse<SizedClique>>>,
    /// A smaller clique would not get in.
    least_size: AtomicU32,
}

type SizedClique = (u32, Box<[Rank]>);

impl LargestCliques {
    /// What `cliques` of at most `size` vertices take.
    pub fn bytes(cliques: u64, size: u64) -> u64 {
        cliques.saturating_mul(64 + 4 * size)
    }

    /// `wanted` is at least one.
    pub fn new(wanted: u64) -> Self {
        Self { wanted: wanted as usize, kept: Mutex::default(), least_size: 0.into() }
    }

    pub fn largest_first(self) -> impl Iterator<Item = Box<[Rank]>> {
        let kept = self.kept.into_inner().unwrap_or_else(PoisonError::into_inner);
        kept.into_sorted_vec().into_iter().map(|Reverse((_, clique))| clique)
    }
}

impl Writer for &LargestCliques {
    fn write(&mut self, block: Block<'_>) -> Result<()> {
        for &mask in block.masks {
            let size = 1 + block.base.len() as u32 + mask.count_ones();
            if size < self.least_size.load(Relaxed) {
                continue;
            }
            let clique = block.shared().chain(bits(mask).map(|bit| block.vertex(bit))).collect();
            let mut kept = self.kept.lock().unwrap_or_else(PoisonError::into_inner);
            kept.push(Reverse((size, clique)));
            if kept.len() > self.wanted {
                kept.pop();
            }
            if let Some(Reverse((smallest, _))) = kept.peek().filter(|_| kept.len() == self.wanted) {
                self.least_size.store(smallest + 1, Relaxed);
            }
        }
        Ok(())
    }

    fn least_size(&self) -> Option<u32> {
        Some(self.least_size.load(Relaxed))
    }
}
