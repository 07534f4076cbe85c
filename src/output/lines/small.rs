//! The cliques of many small subproblems, gathered so that their labels are looked up together.
//!
//! Most roots of a sparse graph have a few cliques, whose labels are each a cache miss. One long
//! loop keeps many misses in flight, where a short loop for each root would wait and mispredict.

use crate::bits::bits;
use crate::graph::{LabelView, Rank};
use crate::output::names::Names;
use crate::problems::Block;

/// The most later neighbours of a small subproblem's root.
pub(super) const SMALL: usize = 8;
/// The names of this many vertices stay in the first-level cache.
const FULL_VERTICES: usize = 512;
const FULL_PICKS: usize = 4096;

#[derive(Default)]
pub(super) struct SmallCliques {
    /// Each with whether it is a root.
    vertices: Vec<(Rank, bool)>,
    /// The first `picked` are the lines, as places in `vertices`. Each starts with its root. It only grows.
    picks: Vec<u16>,
    picked: usize,
    names: Names,
}

impl SmallCliques {
    #[inline(always)]
    pub fn push(&mut self, block: &Block<'_>) {
        let root = self.vertices.len() as u16;
        let mut picked = self.picked;
        self.vertices.push((block.root, true));
        self.vertices.extend(block.later.iter().map(|&vertex| (vertex, false)));
        let needed = picked + (1 + SMALL) * block.masks.len();
        if self.picks.len() < needed {
            self.picks.resize(needed, 0);
        }
        let picks = self.picks.as_mut_slice();
        let mut pick = |after_root: u32| {
            picks[picked] = root + after_root as u16;
            picked += 1;
        };
        for &mask in block.masks {
            pick(0);
            block.base.iter().for_each(|place| pick(1 + place.0));
            bits(mask).for_each(|bit| pick(1 + block.table[bit].0));
        }
        self.picked = picked;
    }

    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.vertices.len() >= FULL_VERTICES || self.picked >= FULL_PICKS
    }

    /// Gives the names and the picks, and starts again.
    #[inline(always)]
    pub fn take(&mut self, labels: LabelView<'_>) -> (&Names, &[u16]) {
        let vertices = self.vertices.as_slice();
        // The shorter a loop is, the more of its misses overlap.
        vertices.iter().for_each(|&(vertex, _)| labels.prefetch(vertex));
        vertices.iter().for_each(|&(vertex, _)| labels.prefetch_text(vertex));
        self.names.clear();
        self.names.extend(
            vertices.iter().copied(),
            #[inline(always)]
            |vertex| labels.of(vertex),
        );
        self.vertices.clear();
        (&self.names, &self.picks[..std::mem::take(&mut self.picked)])
    }
}
