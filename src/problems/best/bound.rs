//! How high a node's cliques can score.
//!
//! A clique takes at most one candidate of each class of a colouring. Give each candidate its weights to R, and half
//! of its heaviest edge to each other class. The best of each class then add up to a bound on the sum. A mean is above
//! t exactly when the sum of the weights less t is above zero, so the same bound serves it. There most shares are
//! negative, and it matters that a maximal clique cannot avoid them all.

use super::score::{Score, larger, pairs};
use super::weights::WeightSquare;
use crate::bits::{Bits, set};

/// A node with at least one candidate, as the bound sees it.
pub(super) struct NodeView<'a, B> {
    pub p: &'a B,
    /// The numbers of the rows in X.
    pub x: &'a [u32],
    pub bits: &'a [u64],
    /// The size of R, and the total of its weights.
    pub size: usize,
    pub total: f64,
    /// For each candidate, the total of its weights to R.
    pub gains: &'a [f64],
}

/// Scratch, reused by every call.
#[derive(Default)]
pub(super) struct Bound {
    /// The candidates class by class, and where each class ends.
    order: Vec<usize>,
    ends: Vec<usize>,
    heaviest: Vec<f64>,
    shares: Vec<f64>,
}

impl Bound {
    /// No clique of the node scores more, before rounding. It is only made tight where that may bring it below `bar`.
    #[inline(always)]
    pub fn of<B: Bits>(
        &mut self,
        score: Score,
        node: &NodeView<'_, B>,
        square: &WeightSquare,
        bar: f64,
    ) -> f64 {
        let best_gain =
            || node.p.places().fold(f64::NEG_INFINITY, |best, place| larger(best, node.gains[place]));
        match score {
            Score::Min => node.total.min(best_gain()),
            Score::Max => {
                let inner = |best, place| {
                    node.p.places().fold(best, |best, other| larger(best, square.row(place)[other]))
                };
                node.p.places().fold(larger(node.total, best_gain()), inner)
            }
            Score::Sum => self.excess(node, square, 0.0, bar),
            Score::Mean if square.heaviest <= bar => square.heaviest,
            Score::Mean => bar + larger(0.0, self.excess(node, square, bar, 0.0)) / pairs(node.size + 1),
        }
    }

    /// A bound on the sum of the weights, each less `shift`.
    #[inline(always)]
    fn excess<B: Bits>(
        &mut self,
        node: &NodeView<'_, B>,
        square: &WeightSquare,
        shift: f64,
        enough: f64,
    ) -> f64 {
        self.colour(node);
        let classes = self.ends.len();
        let base = node.total - shift * pairs(node.size)
            + rounding_error(node.size + classes, square.magnitude + shift.abs());
        self.shares.clear();
        self.shares.extend(node.gains.iter().map(|gain| gain - shift * node.size as f64));
        let roughly = base + self.best_of_classes() + pairs(classes) * larger(0.0, square.heaviest - shift);
        if roughly <= enough {
            return roughly;
        }
        let mut start = 0;
        for &end in self.ends.iter().filter(|_| classes > 1) {
            square.row(self.order[start]).clone_into(&mut self.heaviest);
            for &place in &self.order[start + 1..end] {
                self.heaviest
                    .iter_mut()
                    .zip(square.row(place))
                    .for_each(|(most, &weight)| *most = larger(*most, weight));
            }
            self.shares
                .iter_mut()
                .zip(&self.heaviest)
                .for_each(|(share, &most)| *share += 0.5 * larger(most - shift, 0.0));
            start = end;
        }
        let gained = base + self.best_of_classes();
        if gained <= enough { gained } else { gained + self.unavoidable_loss(node) }
    }

    #[inline(always)]
    fn colour<B: Bits>(&mut self, node: &NodeView<'_, B>) {
        self.order.clear();
        self.ends.clear();
        let mut left = node.p.clone();
        let mut free = node.p.clone();
        while !free.assign(left.words()).is_empty() {
            while let Some(place) = free.last() {
                self.order.push(place);
                left.remove(place);
                free.subtract(left.row(node.bits, place)).remove(place);
            }
            self.ends.push(self.order.len());
        }
    }

    #[inline(always)]
    fn best_of_classes(&self) -> f64 {
        let mut start = 0;
        let mut sum = 0.0;
        for &end in &self.ends {
            sum += self.order[start..end].iter().fold(0.0, |best, &place| larger(best, self.shares[place]));
            start = end;
        }
        sum
    }

    /// Each vertex of P or X misses some member of a maximal clique. Where all that it misses have negative
    /// shares, one of those is lost.
    #[inline(always)]
    fn unavoidable_loss<B: Bits>(&self, node: &NodeView<'_, B>) -> f64 {
        let mut losers = node.p.emptied();
        self.order.iter().filter(|&&place| self.shares[place] < 0.0).for_each(|&place| losers.insert(place));
        let mut missed = node.p.clone();
        let mut loss = 0.0;
        for row in node.x.iter().map(|&row| row as usize).chain(self.order.iter().copied()) {
            if losers.is_empty() {
                break;
            }
            missed.assign(node.p.words()).subtract(node.p.row(node.bits, row));
            if set::is_subset(missed.words(), losers.words()) {
                loss +=
                    missed.places().fold(f64::NEG_INFINITY, |least, place| larger(least, self.shares[place]));
                losers.subtract(missed.words());
            }
        }
        loss
    }
}

/// How far apart two ways to add up the weights of so many vertices can come.
#[inline(always)]
pub(super) fn rounding_error(size: usize, magnitude: f64) -> f64 {
    f64::EPSILON * (2 * size + 8) as f64 * pairs(size) * magnitude
}
