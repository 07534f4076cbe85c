//! Exact decimal numbers: a weight as it is written, and a sum of weights.

use std::fmt;

use crate::problems::maximum::Units;

/// So many digits always fit in [`Units`].
pub(super) const MOST_DIGITS: u32 = 38;
const MOST_EXPONENT: i64 = 1000;

/// A weight or a sum of weights, exactly. It displays as a plain decimal number, such as `12.375`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Weight {
    /// It does not end in a zero, so equal weights have equal fields.
    pub(super) digits: Units,
    pub(super) exponent: i16,
}

impl Weight {
    pub(super) fn new(mut digits: Units, mut exponent: i16) -> Self {
        while digits > 0 && digits.is_multiple_of(10) {
            (digits, exponent) = (digits / 10, exponent + 1);
        }
        Self { digits, exponent: if digits == 0 { 0 } else { exponent } }
    }

    /// The nearest float.
    pub fn to_f64(self) -> f64 {
        format!("{}e{}", self.digits, self.exponent).parse().expect("digits and an exponent")
    }

    /// Takes a decimal point or comma, and an exponent. Also tells whether digits had to be cut off.
    /// The error completes "the weight is ...".
    pub(super) fn parse(text: &str) -> Result<(Self, bool), &'static str> {
        const NO_NUMBER: &str = "not a finite number";
        let unsigned = text.strip_prefix(['+', '-', '\u{2212}']).unwrap_or(text);
        let (number, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
        let (whole, fraction) = number.split_once(['.', ',']).unwrap_or((number, ""));
        let mut exponent = i64::from(exponent.parse::<i32>().or(Err(NO_NUMBER))?) - fraction.len() as i64;
        let (mut digits, mut is_cut): (Units, _) = (0, false);
        for digit in whole.chars().chain(fraction.chars()) {
            let digit = digit.to_digit(10).ok_or(NO_NUMBER)?;
            if digits < Units::pow(10, MOST_DIGITS - 1) {
                digits = 10 * digits + Units::from(digit);
            } else {
                (exponent, is_cut) = (exponent + 1, is_cut || digit > 0);
            }
        }
        match digits {
            _ if whole.is_empty() && fraction.is_empty() => Err(NO_NUMBER),
            0 => Ok((Self::new(0, 0), false)),
            _ if text.starts_with(['-', '\u{2212}']) => Err("negative"),
            _ if exponent.abs() > MOST_EXPONENT => Err("too far from 1: exponents go from -1000 to 1000"),
            _ => Ok((Self::new(digits, exponent as i16), is_cut)),
        }
    }

    /// In units of ten to the power `exponent`, to the nearest. `None` if they are too many.
    pub(super) fn in_units(self, exponent: i16) -> Option<Units> {
        let factor = Units::checked_pow(10, self.exponent.abs_diff(exponent).into());
        if self.digits == 0 || self.exponent < exponent {
            Some(factor.map_or(0, |factor| (self.digits + factor / 2) / factor))
        } else {
            self.digits.checked_mul(factor?)
        }
    }
}

impl fmt::Display for Weight {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let places = usize::from(self.exponent.unsigned_abs());
        if self.exponent >= 0 {
            return write!(f, "{}{}", self.digits, "0".repeat(places));
        }
        let digits = format!("{:0width$}", self.digits, width = places + 1);
        let (whole, fraction) = digits.split_at(digits.len() - places);
        write!(f, "{whole}.{fraction}")
    }
}
