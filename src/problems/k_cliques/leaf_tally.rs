//! The pivot tree's leaves, by their held vertices and their pivots.
//!
//! A leaf stands for its held vertices with any subset of its pivots. So the search adds only
//! machine words, and the binomials are applied once at the end.

use crate::count::SizeCounts;

#[derive(Default)]
pub(super) struct LeafTally {
    /// By pivots, and then by held vertices.
    leaves: Vec<Vec<u64>>,
    /// The cliques of products, which have no leaves of their own.
    products: SizeCounts,
}

impl LeafTally {
    /// A tree that is searched to its end seldom holds many vertices.
    pub fn bytes(degeneracy: u64) -> u64 {
        1024 * (degeneracy + 1)
    }

    /// Adds `more[i]` leaves that hold `held + i` vertices.
    #[inline(always)]
    pub fn add<const N: usize>(&mut self, held: u32, pivots: u32, more: [u64; N]) {
        let held = held as usize;
        let pivots = pivots as usize;
        if self.leaves.get(pivots).is_none_or(|row| row.len() < held + N) {
            self.grow(held + N, pivots);
        }
        self.leaves[pivots][held..held + N].iter_mut().zip(more).for_each(|(leaves, more)| *leaves += more);
    }

    #[cold]
    fn grow(&mut self, length: usize, pivots: usize) {
        self.leaves.resize_with(self.leaves.len().max(pivots + 1), Vec::new);
        self.leaves[pivots].resize(length, 0);
    }

    pub fn add_product(&mut self, cliques: SizeCounts) {
        self.products = std::mem::take(&mut self.products).plus(cliques);
    }

    /// The cliques since the last call. The counts of sizes above `largest` mean nothing.
    pub fn take(&mut self, largest: u32) -> SizeCounts {
        // By Horner's rule, which needs only sums.
        let add_row = |cliques: SizeCounts, row: Vec<u64>| {
            cliques.with_option(largest).plus(SizeCounts::of_words(&row))
        };
        self.leaves
            .drain(..)
            .rev()
            .fold(SizeCounts::default(), add_row)
            .plus(std::mem::take(&mut self.products))
    }
}
