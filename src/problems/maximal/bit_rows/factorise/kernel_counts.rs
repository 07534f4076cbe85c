//! Tallies the cliques that the kernel finds in one small node, by size and by vertex.

use std::cell::RefCell;

use crate::bits::{Isa, Place, bits};
use crate::count::SizeCounts;
use crate::problems::{Block, Sink};

type BySize = [u64; 65];

pub(super) struct KernelCounts {
    /// How many chosen vertices lie above the node, and are not counted in its sizes.
    depth: usize,
    all: BySize,
    /// For each place, if vertices are counted.
    holding: Vec<BySize>,
    /// Whether they are counted just now.
    counts_vertices: bool,
}

impl Default for KernelCounts {
    fn default() -> Self {
        Self { depth: 0, all: [0; _], holding: Vec::new(), counts_vertices: false }
    }
}

impl KernelCounts {
    pub fn reserve(&mut self, places: usize) {
        self.holding.resize(places.max(self.holding.len()), [0; _]);
    }

    pub fn begin(&mut self, depth: usize, counts_vertices: bool) {
        (self.depth, self.counts_vertices) = (depth, counts_vertices);
    }

    pub fn take_all(&mut self, largest: usize) -> SizeCounts {
        take(&mut self.all[..=largest])
    }

    pub fn take_holding(&mut self, place: Place, largest: usize) -> SizeCounts {
        take(&mut self.holding[place.index()][..=largest])
    }
}

fn take(counts: &mut [u64]) -> SizeCounts {
    let taken = SizeCounts::of_words(counts);
    counts.fill(0);
    taken
}

pub(super) struct KernelSink<'a, I>(pub I, pub &'a RefCell<KernelCounts>);

impl<I: Isa> Sink for KernelSink<'_, I> {
    fn take(&mut self, block: Block<'_>) {
        let KernelCounts { depth, all, holding, counts_vertices } = &mut *self.1.borrow_mut();
        let held = &block.base[*depth..];
        self.0.run(
            #[inline(always)]
            || {
                for &mask in block.masks {
                    let size = held.len() + mask.count_ones() as usize;
                    all[size] += 1;
                    if *counts_vertices {
                        let places = held.iter().copied().chain(bits(mask).map(|bit| block.table[bit]));
                        places.for_each(|place| holding[place.index()][size] += 1);
                    }
                }
            },
        );
    }
}

/// For a report that is only given counts.
pub(super) struct Discard;

impl Sink for Discard {
    fn take(&mut self, _block: Block<'_>) {}
}
