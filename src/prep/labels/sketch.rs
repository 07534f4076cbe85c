//! Estimates how many distinct labels there are and what they weigh, when they are too many to hold.
//!
//! This is threshold sampling (Duffield, Lund and Thorup) with a label's hash as its random number,
//! so repeats count once. A heavier label is likelier to be kept, so a few long ones are not missed.

use std::collections::HashMap;

/// At least half of this many stay in the sample, for a standard error of about 1.2%.
const SAMPLE: usize = 14_000;
/// Five standard errors.
const MARGIN: f64 = 1.06;

#[derive(Default)]
pub(super) struct Sketch {
    /// The weight for each hash.
    sample: HashMap<u64, u64>,
    /// A label is kept with probability `weight / threshold`. Zero while all are kept.
    threshold: u64,
}

impl Sketch {
    pub fn add(&mut self, hash: u64, weight: u64) {
        let is_kept = |hash: u64, weight: u64, threshold: u64| {
            (u128::from(hash) * u128::from(threshold)) >> 64 < u128::from(weight)
        };
        if is_kept(hash, weight, self.threshold) {
            self.sample.insert(hash, weight);
        }
        while self.sample.len() > SAMPLE {
            self.threshold = (2 * self.threshold).max(1);
            self.sample.retain(|&hash, &mut weight| is_kept(hash, weight, self.threshold));
        }
    }

    pub fn labels(&self) -> u64 {
        self.sample.values().map(|&weight| (self.threshold as f64 / weight as f64).max(1.0)).sum::<f64>()
            as u64
    }

    /// Almost surely no less than the true sum.
    pub fn weight_at_most(&self) -> u64 {
        let estimate: u64 = self.sample.values().map(|&weight| weight.max(self.threshold)).sum();
        if self.threshold == 0 { estimate } else { (estimate as f64 * MARGIN) as u64 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::mix;

    #[test]
    fn bound_is_just_above_the_true_weight_despite_repeats_and_rare_heavy_labels() {
        for labels in [10, 20_000, 300_000] {
            let weight = |label: u64| if label % 50_000 == 7 { 1 << 20 } else { 15 + label % 9 };
            let mut sketch = Sketch::default();
            (0..labels).chain(0..labels / 2).for_each(|label| sketch.add(mix(label), weight(label)));
            let truth: u64 = (0..labels).map(weight).sum();
            assert!((truth..=truth + truth / 8).contains(&sketch.weight_at_most()));
            assert!(sketch.labels().abs_diff(labels) <= labels / 16);
        }
    }
}
