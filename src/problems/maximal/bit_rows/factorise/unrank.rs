//! Finds the clique with a given number among a node's, by descending with exact counts.
//!
//! The cliques that hold a vertex come before those that do not, and a product's are numbered as pairs are. The order
//! depends on the rows alone, and not on their order or their repeats, so it is the same under any memory cap.

use num_bigint::BigUint;

use super::node::{DenseNode, View};
use crate::bits::{Bits, Place};
use crate::count::{BigCount, SizeCounts};
use crate::error::Result;
use crate::problems::SizeRange;
use crate::problems::maximal::tree::Node;

type Set = Box<[u64]>;

/// Counts the maximal cliques of a node with this P and X, at least those whose sizes are in the range.
pub(crate) type Counter<'a> = dyn FnMut(&[u64], &[u32], SizeRange) -> Result<SizeCounts> + 'a;

/// A clique that is sought, and what is known of it so far.
pub(crate) struct Sought {
    /// Its number among the cliques of the node at hand that have its size.
    number: BigUint,
    /// How many more vertices it has, where sizes are kept.
    size: u32,
    pub places: Vec<Place>,
}

impl Sought {
    pub fn numbered(number: BigUint) -> Self {
        Self { number, size: 0, places: Vec::new() }
    }
}

pub(crate) struct Unranking<'a, 'c> {
    pub bits: &'a [u64],
    /// If not, every clique counts as of size 0.
    pub keeps_sizes: bool,
    pub count: &'a mut Counter<'c>,
}

impl Unranking<'_, '_> {
    /// At first each of `sought` has its number among all the cliques of `node` that have one of the `sizes`.
    pub fn find(&mut self, node: Node, sizes: SizeRange, sought: &mut [&mut Sought]) -> Result<()> {
        if self.keeps_sizes {
            let held = node.depth();
            let wanted =
                SizeRange { min: sizes.min.saturating_sub(held), max: sizes.max.saturating_sub(held) };
            let counts = (self.count)(&node.p, &node.x, wanted)?;
            for clique in sought.iter_mut() {
                let sizes = counts.iter().filter(|&(size, _)| wanted.contains(size));
                clique.size = share_of(&mut clique.number, sizes.map(|(size, count)| (size, count.large())))
                    .unwrap_or(0);
            }
        }
        sought.iter_mut().for_each(|clique| clique.places.clone_from(&node.chosen));
        self.descend(DenseNode { p: node.p.into(), x: node.x }, sought)
    }

    fn descend(&mut self, mut node: DenseNode<Set>, mut sought: &mut [&mut Sought]) -> Result<()> {
        let view = View { bits: self.bits, table: None };
        while !sought.is_empty() && !node.p.is_empty() {
            let mut forced = Vec::new();
            node.take_forced(view, &mut forced);
            self.add(&forced, sought);
            if node.p.is_empty() {
                break;
            }
            node.drop_dominated(view);
            if let Some(groups) = node.groups(view) {
                return self.product(groups.iter().map(|group| node.within(view, group)).collect(), sought);
            }
            let vertex = node.most_entangled(view);
            let child = node.exclude(view, vertex);
            let own = u32::from(self.keeps_sizes);
            let holding = (self.count)(&child.p, &child.x, sizes_less(sought, own, own))?.shifted(own);
            let mut inside = 0;
            for at in 0..sought.len() {
                let count = holding.of_size(sought[at].size).map(BigCount::large);
                if share_of(&mut sought[at].number, count.map(|count| ((), count))).is_some() {
                    sought.swap(inside, at);
                    inside += 1;
                }
            }
            let taken = sought.split_off_mut(..inside).unwrap_or_default();
            self.add(&[Place::at(vertex)], taken);
            self.descend(child, taken)?;
        }
        Ok(())
    }

    fn product(&mut self, groups: Vec<DenseNode<Set>>, sought: &mut [&mut Sought]) -> Result<()> {
        let all: usize = groups.iter().map(|group| group.p.count()).sum();
        let mut count = |group: &DenseNode<Set>| {
            (self.count)(&group.p, &group.x, sizes_less(sought, (all - group.p.count()) as u32, 0))
        };
        let factors: Vec<SizeCounts> = groups.iter().map(&mut count).collect::<Result<_>>()?;
        // For each group, the cliques of all those after it. The first group's is on top.
        let mut rests = vec![SizeCounts::one()];
        for factor in factors[1..].iter().rev() {
            rests.push(rests[rests.len() - 1].times(factor));
        }
        for ((group, factor), rest) in groups.into_iter().zip(factors).zip(rests.into_iter().rev()) {
            let split = |clique: &mut &mut Sought| {
                let ways = factor.iter().filter_map(|(size, own)| {
                    Some(((size, own), (own * rest.of_size(clique.size.checked_sub(size)?)?).large()))
                });
                let Some((size, own)) = share_of(&mut clique.number, ways) else { return Default::default() };
                let left = (&clique.number / own.large(), clique.size - size);
                clique.number %= own.large();
                clique.size = size;
                left
            };
            let left: Vec<(BigUint, u32)> = sought.iter_mut().map(split).collect();
            self.descend(group, &mut Vec::from_iter(sought.iter_mut().map(|clique| &mut **clique)))?;
            for (clique, (number, size)) in sought.iter_mut().zip(left) {
                clique.number = number;
                clique.size = size;
            }
        }
        Ok(())
    }

    fn add(&self, places: &[Place], sought: &mut [&mut Sought]) {
        for clique in sought {
            clique.places.extend(places);
            clique.size = clique.size.saturating_sub(places.len() as u32);
        }
    }
}

/// The sizes that are sought, with so much off the least and off the most.
fn sizes_less(sought: &[&mut Sought], off_least: u32, off_most: u32) -> SizeRange {
    let sizes = sought.iter().map(|clique| clique.size);
    SizeRange {
        min: sizes.clone().min().unwrap_or(0).saturating_sub(off_least),
        max: sizes.max().unwrap_or(0).saturating_sub(off_most),
    }
}

/// Which of `shares` has the clique with this number, which becomes its number within that share, or after them all.
pub(crate) fn share_of<T>(number: &mut BigUint, shares: impl IntoIterator<Item = (T, BigUint)>) -> Option<T> {
    for (share, count) in shares {
        if *number < count {
            return Some(share);
        }
        *number -= count;
    }
    None
}
