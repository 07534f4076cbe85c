//! From independent passes to a forecast with ranges.

use std::time::Duration;

use super::interval::Interval;

/// Sums of rare heavy subtrees are skewed, so a range is a factor, of more standard errors up than down.
const ERRORS_DOWN: f64 = 3.0;
const ERRORS_UP: f64 = 4.0;
/// With a greater relative standard error, or fewer passes, most of the work may not have been seen.
const GREATEST_ERROR: f64 = 0.4;
const FEWEST_PASSES: usize = 3;
/// Less than a listed clique takes, even on many threads.
const LEAST_CLIQUE_BYTES: f64 = 0.1;
const LEAST_CLIQUE_SECONDS: f64 = 1e-10;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Amounts {
    pub cliques: f64,
    pub bytes: f64,
    /// On one thread.
    pub seconds: f64,
}

/// How much of the work a pass speaks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Coverage {
    /// It did all of it.
    Whole,
    Sample,
    /// Only some, so its amounts are too low.
    CutShort,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Pass {
    /// The pieces that it took from each stratum. Its variance falls in proportion.
    pub width: usize,
    pub amounts: Amounts,
    pub coverage: Coverage,
}

/// What some work is expected to come to.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Forecast {
    pub cliques: Interval,
    pub bytes: Interval,
    pub seconds: Interval,
    /// These two hold up where the cliques are too uneven to sample well.
    pub bytes_a_clique: Interval,
    pub seconds_a_clique: Interval,
    /// What it took to look over the roots, before any sampling.
    pub census: Duration,
    /// No pass ended in time, so the figures are only of some of the work.
    pub is_cut_short: bool,
}

impl Forecast {
    /// Improved by another forecast of the same cliques, if that is the better one.
    pub fn given(self, cliques: Interval) -> Self {
        if cliques.high == 0.0 {
            return Self { cliques, bytes: cliques, ..self };
        } else if self.cliques.likely == 0.0 {
            // The sample reached no clique, so it knows only that each takes something.
            let at_least =
                |own: Interval, each: f64| Interval { high: f64::INFINITY, ..own.plus(cliques.times(each)) };
            let bytes = at_least(self.bytes, LEAST_CLIQUE_BYTES);
            let seconds = at_least(self.seconds, LEAST_CLIQUE_SECONDS);
            return Self { cliques, bytes, seconds, ..self };
        } else if self.cliques.is_better_than(cliques) {
            return self;
        }
        let bytes = cliques.product(self.bytes_a_clique);
        let seconds = cliques.product(self.seconds_a_clique);
        // Under a size filter, the time need not follow the cliques.
        Self {
            cliques,
            bytes,
            seconds: if self.seconds.is_better_than(seconds) { self.seconds } else { seconds },
            ..self
        }
    }

    /// The same work, stopped after `limit` cliques.
    pub fn limited(self, limit: f64) -> Self {
        if self.cliques.high <= limit || self.cliques.likely == 0.0 {
            return Self { cliques: self.cliques.map(|cliques| cliques.min(limit)), ..self };
        }
        let cliques = self.cliques.map(|cliques| cliques.min(limit));
        // The first cliques need not be typical.
        let first = |each: Interval| cliques.product(each).widened(1.7, 1.7);
        Self { cliques, bytes: first(self.bytes_a_clique), seconds: first(self.seconds_a_clique), ..self }
    }
}

#[derive(Default)]
pub(super) struct Passes(Vec<Pass>);

impl Passes {
    pub fn add(&mut self, pass: Pass) {
        self.0.push(pass);
    }

    pub fn is_exact(&self) -> bool {
        self.0.iter().any(|pass| pass.coverage == Coverage::Whole)
    }

    /// For a run on this many cores.
    pub fn forecast(&mut self, cores: f64) -> Forecast {
        let best = self.0.iter().map(|pass| pass.coverage).min_by_key(|&coverage| coverage as u8);
        self.0.retain(|pass| Some(pass.coverage) == best);
        // The factors allow for what no spread shows: heavy work that every pass missed, frames
        // shorter than a real run's, and a machine whose speed varies.
        let cliques = self.ratio(|amounts| amounts.cliques, |_| 1.0);
        let bytes = |interval: Interval| interval.widened(1.5, 1.4);
        let seconds = |interval: Interval| interval.times(1.0 / cores).widened(1.7, 1.7);
        Forecast {
            cliques: if self.is_exact() {
                Interval::of_count(cliques.likely)
            } else {
                cliques.widened(1.15, 1.25)
            },
            bytes: bytes(self.ratio(|amounts| amounts.bytes, |_| 1.0)),
            seconds: seconds(self.ratio(|amounts| amounts.seconds, |_| 1.0)),
            bytes_a_clique: bytes(self.ratio(|amounts| amounts.bytes, |amounts| amounts.cliques)),
            seconds_a_clique: seconds(self.ratio(|amounts| amounts.seconds, |amounts| amounts.cliques)),
            census: Duration::ZERO,
            is_cut_short: best == Some(Coverage::CutShort),
        }
    }

    /// The ratio of the means of two amounts.
    fn ratio(&self, above: impl Fn(Amounts) -> f64, below: impl Fn(Amounts) -> f64) -> Interval {
        let mean = |amount: &dyn Fn(Amounts) -> f64| {
            let sum: f64 = self.0.iter().map(|pass| pass.width as f64 * amount(pass.amounts)).sum();
            sum / self.0.iter().map(|pass| pass.width as f64).sum::<f64>()
        };
        let top = mean(&above);
        let bottom = mean(&below);
        let likely = if top > 0.0 && bottom > 0.0 { top / bottom } else { 0.0 };
        if self.is_exact() {
            return Interval::exact(likely);
        }
        let passes = self.0.len() as f64;
        let is_enough =
            self.0.len() >= FEWEST_PASSES && self.0[0].coverage == Coverage::Sample && likely > 0.0;
        let variance = mean(&|amounts| (above(amounts) / top - below(amounts) / bottom).powi(2));
        // Two fewer degrees of freedom than there are stand in for Student's wider tails.
        let error = if is_enough { (variance / (passes - 2.5)).sqrt() } else { 1.0 };
        let high = if error <= GREATEST_ERROR { likely * (ERRORS_UP * error).exp() } else { f64::INFINITY };
        Interval { low: likely / (ERRORS_DOWN * error).exp(), likely, high }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn forecast(cliques: &[f64], coverage: Coverage) -> Forecast {
        let amounts = |cliques| Amounts { cliques, bytes: 3.0 * cliques, seconds: 1.0 };
        Passes(
            cliques.iter().map(|&cliques| Pass { width: 2, amounts: amounts(cliques), coverage }).collect(),
        )
        .forecast(1.0)
    }

    #[test]
    fn the_upper_end_is_known_only_when_enough_whole_passes_agree() {
        let agreeing = [95.0, 100.0, 105.0, 100.0];
        let Interval { low, likely, high } = forecast(&agreeing, Coverage::Sample).cliques;
        assert!((75.0..95.0).contains(&low) && likely == 100.0 && (105.0..140.0).contains(&high));
        for (cliques, coverage) in [
            (&agreeing[..], Coverage::CutShort),
            (&agreeing[..2], Coverage::Sample),
            (&[1.0, 2.0, 1e9, 1.0, 3.0], Coverage::Sample),
            (&[0.0; 9], Coverage::Sample),
        ] {
            let Interval { low, likely, high } = forecast(cliques, coverage).cliques;
            assert!(low <= likely && high == f64::INFINITY, "{cliques:?}");
        }
    }

    #[test]
    fn a_sample_that_reached_no_clique_does_not_make_a_huge_listing_free() {
        let Forecast { bytes, seconds, .. } =
            forecast(&[0.0], Coverage::CutShort).given(Interval::exact(1e100));
        assert!(
            bytes.low > 1e98 && seconds.low > 1e80 && seconds.high == f64::INFINITY,
            "{bytes:?} {seconds:?}"
        );
    }

    #[test]
    fn an_exact_count_rescues_the_bytes_of_uneven_passes() {
        let bytes = forecast(&[1.0, 2.0, 1e9, 1.0, 3.0], Coverage::Sample).given(Interval::exact(1e12)).bytes;
        assert!((bytes.likely / 3e12 - 1.0).abs() < 1e-9 && bytes.high < 4.0 * bytes.low, "{bytes:?}");
    }
}
