//! Which weights an edge may have.

use std::fmt;

use crate::input::numbers::{Number, real, truth};

/// The weight of an edge that is kept, or `None` for one that is dropped.
pub type Kept = Option<f64>;

/// An edge that is kept, and whose weight was not read.
pub const UNWEIGHED: Kept = Some(f64::NAN);

/// A band of weights, with both its bounds. It has at least one, unless the weights are kept.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct WeightFilter {
    pub least: Option<f64>,
    pub most: Option<f64>,
    /// The sign of a weight is dropped first.
    pub is_absolute: bool,
    /// An edge without a weight is dropped, where it would otherwise be a fault.
    pub drops_missing: bool,
    /// The graph keeps the weights.
    pub keeps_weights: bool,
}

impl WeightFilter {
    pub fn keeps(self, weight: f64) -> bool {
        self.kept(weight).is_some()
    }

    pub fn kept(self, weight: f64) -> Kept {
        let weight = if self.is_absolute { weight.abs() } else { weight };
        (self.least.is_none_or(|least| weight >= least) && self.most.is_none_or(|most| weight <= most))
            .then_some(weight)
    }

    /// What a stored number weighs. The float32 nearest to a bound of 0.7 is 0.7, and not a little less.
    pub fn weight_of(self, number: Number) -> f64 {
        match number {
            Number::Signed(number) => number as f64,
            Number::Unsigned(number) => number as f64,
            Number::Double(number) => number,
            Number::Single(single)
                if self.keeps_weights
                    || self
                        .least
                        .iter()
                        .chain(&self.most)
                        .any(|&bound| (bound as f32).abs() == single.abs()) =>
            {
                real(number.spelled(&mut Vec::new())).unwrap_or(single.into())
            }
            Number::Single(single) => single.into(),
        }
    }

    /// Whether it only keeps the weights, and drops no edge by them.
    pub fn is_unbounded(self) -> bool {
        self.least.or(self.most).is_none()
    }

    /// Whether small weights are the ones wanted, so that a zero is a distance and not a missing edge.
    pub fn keeps_zero_distance(self) -> bool {
        self.most.is_some() && self.keeps(0.0)
    }
}

/// For an edge that waits in a file. A weight that is kept has never all its bits set.
pub fn to_word(kept: Kept) -> u64 {
    kept.map_or(u64::MAX, f64::to_bits)
}

pub fn from_word(word: u64) -> Kept {
    (word != u64::MAX).then(|| f64::from_bits(word))
}

/// Completes "dropped 3 edges as ...".
impl fmt::Display for WeightFilter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bounds = [("lighter", self.least), ("heavier", self.most)];
        let words = bounds.into_iter().filter_map(|(side, bound)| Some(format!("{side} than {}", bound?)));
        f.write_str(&words.collect::<Vec<_>>().join(" or "))?;
        f.write_str(if self.is_absolute { " in absolute value" } else { "" })
    }
}

/// A weight as text: a number, a truth value, an infinite distance, or the score among the confidence values of PSI-MITAB.
pub fn parse_weight(text: &[u8]) -> Option<f64> {
    real(text).or_else(|| truth(text)).or_else(|| {
        let text = str::from_utf8(text).ok()?;
        let infinite = text.parse().ok().filter(|weight: &f64| weight.is_infinite());
        infinite.or_else(|| text.split('|').find_map(|item| real(item.split_once("miscore:")?.1.as_bytes())))
    })
}

/// A value from the dictionary that NetworkX writes after the endpoints: `{'weight': 4, 'kind': 'x'}`.
pub fn dictionary_weight<'t>(dictionary: &'t [u8], name: &str) -> Option<&'t [u8]> {
    let key = format!("'{name}':");
    let value = &dictionary[memchr::memmem::find(dictionary, key.as_bytes())? + key.len()..];
    let value = value.split(|byte| b",}".contains(byte)).next()?.trim_ascii();
    // NumPy prints a number as `np.float64(0.5)`.
    value.strip_suffix(b")").map_or(Some(value), |call| call.rsplit(|&byte| byte == b'(').next())
}
