//! A whole number that never overflows, and is a machine number for as long as it can be.

use std::fmt;
use std::ops::{AddAssign, Mul};

use num_bigint::BigUint;
use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::error::{Error, ErrorKind, Result};

/// An exact count of any size. It displays with all its digits.
///
/// With `serde` it is a number if it fits 64 bits, and otherwise a string of its digits.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BigCount(Digits);

/// `Large` is always past `u128`, so the derived order and equality are those of the numbers.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Digits {
    Small(u128),
    Large(BigUint),
}

impl Default for Digits {
    fn default() -> Self {
        Self::Small(0)
    }
}

impl BigCount {
    pub(crate) const ZERO: Self = Self(Digits::Small(0));

    /// The count, if it fits.
    pub fn to_u64(&self) -> Option<u64> {
        match self.0 {
            Digits::Small(count) => count.try_into().ok(),
            Digits::Large(_) => None,
        }
    }

    /// The nearest float, which is infinite past about 10^308.
    pub fn to_f64(&self) -> f64 {
        match &self.0 {
            Digits::Small(count) => *count as f64,
            Digits::Large(count) => count.to_string().parse().unwrap_or(f64::INFINITY),
        }
    }

    /// For a call that was released with 64-bit counts. `instead` names the one that has no limit.
    pub(crate) fn narrowed(&self, instead: &str) -> Result<u64> {
        let message = format_args!("a count of {self} does not fit 64 bits; `{instead}` gives it whole");
        self.to_u64().ok_or_else(|| Error::new(ErrorKind::Overflow, message))
    }

    /// With what it takes on the heap.
    pub(crate) fn bytes(&self) -> usize {
        size_of::<Self>()
            + if let Digits::Large(count) = &self.0 { 32 + count.bits() as usize / 8 } else { 0 }
    }

    pub(crate) fn is_zero(&self) -> bool {
        *self == Self::ZERO
    }

    /// The number of ways to choose 0, 1, 2 and so on of `things`.
    pub(crate) fn binomials(things: u32) -> impl Iterator<Item = Self> {
        (0..=things).scan(BigUint::from(1u32), move |ways, chosen| {
            let next = &*ways * (things - chosen) / (chosen + 1);
            Some(Self::of(std::mem::replace(ways, next)))
        })
    }

    fn of(count: BigUint) -> Self {
        Self(u128::try_from(&count).map_or(Digits::Large(count), Digits::Small))
    }

    pub(crate) fn large(&self) -> BigUint {
        match &self.0 {
            Digits::Small(count) => (*count).into(),
            Digits::Large(count) => count.clone(),
        }
    }
}

impl From<u64> for BigCount {
    #[inline]
    fn from(count: u64) -> Self {
        Self(Digits::Small(count.into()))
    }
}

impl AddAssign<&Self> for BigCount {
    #[inline]
    fn add_assign(&mut self, other: &Self) {
        match (&mut self.0, &other.0) {
            (Digits::Small(a), Digits::Small(b)) if *b <= u128::MAX - *a => *a += b,
            (Digits::Large(a), Digits::Large(b)) => *a += b,
            (Digits::Large(a), Digits::Small(b)) => *a += *b,
            _ => *self = Self::of(self.large() + other.large()),
        }
    }
}

impl Mul for &BigCount {
    type Output = BigCount;

    #[inline]
    fn mul(self, other: Self) -> BigCount {
        match (&self.0, &other.0) {
            (Digits::Small(a), Digits::Small(b)) => {
                a.checked_mul(*b).map(|product| BigCount(Digits::Small(product)))
            }
            _ => None,
        }
        .unwrap_or_else(|| BigCount::of(self.large() * other.large()))
    }
}

impl<'a> std::iter::Sum<&'a Self> for BigCount {
    fn sum<I: Iterator<Item = &'a Self>>(counts: I) -> Self {
        counts.fold(Self::ZERO, |mut sum, count| {
            sum += count;
            sum
        })
    }
}

impl fmt::Display for BigCount {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Digits::Small(count) => count.fmt(f),
            Digits::Large(count) => count.fmt(f),
        }
    }
}

impl fmt::Debug for BigCount {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Most readers of JSON would round a longer number.
impl Serialize for BigCount {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.to_u64() {
            Some(count) => serializer.serialize_u64(count),
            None => serializer.collect_str(self),
        }
    }
}

impl<'de> Deserialize<'de> for BigCount {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        /// A graph would need a clique of 600,000 vertices for more, and parsing is quadratic.
        const MOST_DIGITS: usize = 200_000;
        #[derive(Deserialize)]
        #[serde(untagged)]
        enum StoredCount {
            Number(u64),
            Digits(String),
        }
        match StoredCount::deserialize(deserializer)? {
            StoredCount::Number(count) => Ok(count.into()),
            StoredCount::Digits(digits) if digits.len() > MOST_DIGITS => {
                Err(D::Error::custom("too long a count"))
            }
            StoredCount::Digits(digits) => digits.parse().map(Self::of).map_err(D::Error::custom),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sums_and_products_are_exact_past_every_machine_width() {
        let three = BigCount::from(3);
        let mut power = BigCount::from(1);
        for _ in 0..100 {
            let mut sum = power.clone();
            let product = &power * &three;
            sum += &power;
            sum += &power;
            assert!(sum == product && power < product);
            assert_eq!(serde_json::from_str::<BigCount>(&serde_json::to_string(&sum).unwrap()).unwrap(), sum);
            power = product;
        }
        assert_eq!(power.to_string(), "515377520732011331036461129765621272702107522001");
        assert_eq!((power.to_u64(), power.to_f64()), (None, 5.153775207320113e47));
        assert_eq!(&power * &BigCount::ZERO, BigCount::ZERO);
    }

    #[test]
    fn binomials_add_up_to_a_power_of_two() {
        let row: Vec<BigCount> = BigCount::binomials(200).collect();
        assert_eq!((row[2].to_u64(), row.len()), (Some(19_900), 201));
        assert_eq!(row.iter().sum::<BigCount>(), BigCount::of(BigUint::from(1u32) << 200));
    }
}
