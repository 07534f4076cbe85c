//! A node that has come apart. The small groups are counted first, and the largest is then searched
//! as any node is: what it hands back is an ordinary task, with their cliques as its multiplier.

use super::Counting;
use super::node::{DenseNode, View};
use crate::bits::{Bits, Isa, Place};
use crate::count::SizeCounts;
use crate::subproblem::Product;

impl<I: Isa> Counting<'_, I> {
    pub(super) fn product<B: Bits>(
        &mut self,
        view: View<'_>,
        node: &DenseNode<B>,
        mut groups: Vec<B>,
    ) -> SizeCounts {
        groups.sort_by_key(Bits::count);
        let Some((largest, small)) = groups.split_last() else { return SizeCounts::one() };
        let pause = self.report.pause;
        let is_per_vertex = !self.credits.is_empty();
        // A piece of one group is worth nothing until the others are known.
        self.report.pause = self.never;
        let credits = std::mem::take(&mut self.credits);
        let mut factors = Vec::with_capacity(groups.len());
        for group in small {
            factors.push(self.group(view, node, group));
            if factors.last().is_some_and(SizeCounts::is_zero) {
                break;
            }
        }
        self.credits = credits;
        let others = factors.iter().fold(SizeCounts::one(), |product, factor| product.times(factor));
        let mut found = SizeCounts::default();
        if !others.is_zero() && !self.is_cut_short {
            // The vertices of the small groups are credited once, with the whole of the largest.
            self.report.pause = if is_per_vertex { self.never } else { pause };
            let outside = self.outside.clone();
            let settled = self.settled.len();
            let sizes = self.report.sizes;
            self.settle(small.iter().flat_map(Bits::places).map(|vertex| view.place(vertex)), &others);
            let last = self.count(view, node.within(view, largest), self.report.chosen.len(), true);
            (self.outside, self.report.sizes) = (outside, sizes);
            self.settled.truncate(settled);
            if is_per_vertex && !last.is_zero() {
                self.credit_groups(view, node, small, &factors, &last);
            }
            found = last.times(&others);
        }
        self.report.pause = pause;
        if self.is_cut_short && !std::ptr::eq(pause, self.never) {
            self.is_cut_short = false;
            self.defer(view, &node.p, None);
            return SizeCounts::default();
        }
        found
    }

    /// One group's cliques, without those too small even with every other candidate.
    fn group<B: Bits>(&mut self, view: View<'_>, node: &DenseNode<B>, group: &B) -> SizeCounts {
        let sizes = self.report.sizes;
        self.report.sizes.min = sizes.min.saturating_sub((node.p.count() - group.count()) as u32);
        let found = self.count(view, node.within(view, group), self.report.chosen.len(), true);
        self.report.sizes = sizes;
        found
    }

    /// Goes through `groups` again, now that what the others make of each is known.
    fn credit_groups<B: Bits>(
        &mut self,
        view: View<'_>,
        node: &DenseNode<B>,
        groups: &[B],
        factors: &[SizeCounts],
        rest: &SizeCounts,
    ) {
        let outside = self.outside.times(rest);
        let outside = std::mem::replace(&mut self.outside, outside);
        if let [group] = groups {
            self.group(view, node, group);
        } else {
            // Halving keeps the products that leave one factor out from being quadratic.
            let half = groups.len() / 2;
            for (these, those) in [(0..half, half..groups.len()), (half..groups.len(), 0..half)] {
                let rest =
                    factors[those].iter().fold(SizeCounts::one(), |product, factor| product.times(factor));
                self.credit_groups(view, node, &groups[these.clone()], &factors[these], &rest);
            }
        }
        self.outside = outside;
    }

    /// From here on every clique is completed by one of `factor`, among the vertices at `places`.
    pub(super) fn settle(&mut self, places: impl Iterator<Item = Place>, factor: &SizeCounts) {
        self.settled.extend(places);
        self.outside = self.outside.times(factor);
        self.report.sizes.min = self.report.sizes.min.saturating_sub(factor.most());
        self.report.sizes.max = self.report.sizes.max.saturating_sub(factor.least());
    }

    /// Gives the tasks from `first` on their multiplier.
    #[inline(always)]
    pub(super) fn mark_product(&mut self, first: usize) {
        for at in (first..self.report.deferred.len()).filter(|_| !self.settled.is_empty()) {
            let settled = self.settled.iter().map(|place| self.report.later()[place.index()]).collect();
            self.report.deferred[at].product =
                Some(Box::new(Product { settled, factor: self.outside.clone() }));
        }
    }
}
