//! How many of a leaf's cliques hold each of its vertices.

use std::collections::HashMap;

use crate::bits::Place;
use crate::count::{BigCount, SizeCounts};
use crate::problems::{Report, SizeRange};

#[derive(Default)]
pub(super) struct VertexShares {
    /// The wanted cliques of a leaf, by its numbers of held vertices and of pivots.
    cliques: HashMap<(u32, u32), BigCount>,
    root: (BigCount, u32),
    /// For each place: the cliques that hold it, and the size of the largest.
    places: Vec<(BigCount, u32)>,
}

impl VertexShares {
    /// Each of `held` and `pivots` comes with its number, in which the root counts as held.
    #[inline(never)]
    pub fn add(
        &mut self,
        held: (u32, impl Iterator<Item = Place>),
        pivots: (u32, impl Iterator<Item = Place>),
        sizes: SizeRange,
    ) {
        let largest = sizes.max.min(held.0 + pivots.0);
        let all = self.cliques_of(held.0, pivots.0, sizes);
        let holding_a_pivot = self.cliques_of(held.0 + 1, pivots.0.saturating_sub(1), sizes);
        raise(&mut self.root, &all, largest);
        for (place, cliques) in
            held.1.map(|place| (place, &all)).chain(pivots.1.map(|place| (place, &holding_a_pivot)))
        {
            self.places.resize(self.places.len().max(place.index() + 1), Default::default());
            raise(&mut self.places[place.index()], cliques, largest);
        }
    }

    /// Passes on all that was added for the report's subproblem.
    pub fn credit(&mut self, report: &mut Report<'_>) {
        let places = self.places.drain(..).enumerate().map(|(at, share)| (Some(Place::at(at)), share));
        for (place, (cliques, largest)) in places.chain([(None, std::mem::take(&mut self.root))]) {
            report.credit(place, &cliques, largest);
        }
    }

    fn cliques_of(&mut self, held: u32, pivots: u32, sizes: SizeRange) -> BigCount {
        let count = || {
            let all = SizeCounts::subsets(pivots, sizes.max).shifted(held);
            all.iter().filter(|&(size, _)| sizes.contains(size)).map(|(_, count)| count).sum()
        };
        self.cliques.entry((held, pivots)).or_insert_with(count).clone()
    }
}

fn raise(share: &mut (BigCount, u32), cliques: &BigCount, largest: u32) {
    if !cliques.is_zero() {
        share.0 += cliques;
        share.1 = share.1.max(largest);
    }
}
