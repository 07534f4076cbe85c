//! The scores of a clique, and how they are kept from depending on the order of a search.

use std::str::FromStr;

use crate::error::{Error, ErrorKind, Result};

/// What a clique scores, by the weights of its edges. It parses from its [name](Self::name).
///
/// A sum or a mean is rounded to 12 significant digits, but keeps every digit before the point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Score {
    /// Their sum.
    Sum,
    /// Their mean.
    Mean,
    /// The least of them.
    Min,
    /// The greatest of them.
    Max,
}

impl Score {
    /// The name that `--score` takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Sum => "sum",
            Self::Mean => "mean",
            Self::Min => "min",
            Self::Max => "max",
        }
    }

    /// The score that ranks cliques the other way round, when it is given the negated weights.
    pub(crate) fn mirrored(self) -> Self {
        match self {
            Self::Min => Self::Max,
            Self::Max => Self::Min,
            other => other,
        }
    }

    /// The total of no weights.
    pub(super) fn empty(self) -> f64 {
        match self {
            Self::Sum | Self::Mean => 0.0,
            Self::Min => f64::INFINITY,
            Self::Max => f64::NEG_INFINITY,
        }
    }

    #[inline(always)]
    pub(super) fn combine(self, total: f64, weight: f64) -> f64 {
        match self {
            Self::Sum | Self::Mean => total + weight,
            Self::Min => -larger(-total, -weight),
            Self::Max => larger(total, weight),
        }
    }

    /// The score of a clique of `size` vertices, whose weights have this total when taken in the order of their ranks.
    pub(super) fn of(self, total: f64, size: usize) -> f64 {
        match self {
            Self::Sum => rounded(total),
            Self::Mean => rounded(total / pairs(size)),
            Self::Min | Self::Max => total,
        }
    }

    /// A clique that is not above this before rounding does not beat `score`. The margin is what lets a bound
    /// that is itself inexact cut the cliques that tie.
    #[inline(always)]
    pub(super) fn bar(self, score: f64) -> f64 {
        match self {
            Self::Sum | Self::Mean => score + (4e-13 * score.abs()).min(0.4),
            Self::Min | Self::Max => score,
        }
    }
}

impl FromStr for Score {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let known =
            [Self::Sum, Self::Mean, Self::Min, Self::Max].into_iter().find(|score| score.name() == name);
        known.ok_or_else(|| {
            Error::new(
                ErrorKind::Usage,
                format_args!("the score must be sum, mean, min or max, not {name:?}"),
            )
        })
    }
}

/// Unlike `f64::max`, it is one instruction.
#[inline(always)]
pub(super) fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline(always)]
pub(super) fn pairs(size: usize) -> f64 {
    (size * size.saturating_sub(1) / 2) as f64
}

fn rounded(number: f64) -> f64 {
    match 11.0 - number.abs().log10().floor() {
        // A sum of weights near the largest float may overflow.
        ..=0.0 => number.round().clamp(f64::MIN, f64::MAX),
        // Up to here a power of ten is exact, and so the quotient is the float nearest to the decimal.
        decimals @ ..=22.0 => {
            let scale = 10f64.powi(decimals as i32);
            (number * scale).round() / scale
        }
        _ => format!("{number:.11e}").parse().unwrap_or(number),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sums_keep_twelve_digits_and_every_whole_one() {
        let sums = [0.1 + 0.2, -2.0 / 3.0, 1e15 + 1.0, 0.0, 1e-300 / 3.0];
        assert_eq!(sums.map(rounded), [0.3, -0.666666666667, 1e15 + 1.0, 0.0, 3.33333333333e-301]);
    }
}
