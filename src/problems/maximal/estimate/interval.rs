//! A predicted amount, with the range that is likely to hold the true one.

/// Sums and products of amounts up to this are still finite.
pub(super) const GREATEST_AMOUNT: f64 = 1e280;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Interval {
    pub low: f64,
    pub likely: f64,
    /// Infinite when it is not known.
    pub high: f64,
}

impl Interval {
    pub fn exact(amount: f64) -> Self {
        Self { low: amount, likely: amount, high: amount }
    }

    /// Holds the whole number that was rounded to `count`.
    pub fn of_count(count: f64) -> Self {
        const EXACT: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;
        const ROUNDING: f64 = 1.0 + 1e-12;
        match count {
            ..EXACT => Self::exact(count),
            ..GREATEST_AMOUNT => Self::exact(count).widened(ROUNDING, ROUNDING),
            _ => Self { high: f64::INFINITY, ..Self::exact(GREATEST_AMOUNT) },
        }
    }

    /// Allows for one more independent error, of up to these factors down and up.
    pub fn widened(self, down: f64, up: f64) -> Self {
        if self.likely == 0.0 {
            return self;
        }
        let below = self.likely / self.low;
        let above = self.high / self.likely;
        let combined = |first: f64, second: f64| first.ln().hypot(second.ln()).exp();
        Self { low: self.likely / combined(below, down), high: self.likely * combined(above, up), ..self }
    }

    /// Whether it is narrower. Of two without an upper end, the higher has seen more of the work.
    pub fn is_better_than(self, other: Self) -> bool {
        match self.high.min(other.high) {
            f64::INFINITY => self.likely > other.likely,
            _ => self.high / self.low < other.high / other.low,
        }
    }

    pub fn times(self, factor: f64) -> Self {
        self.map(|amount| if factor == 0.0 { 0.0 } else { amount * factor })
    }

    /// The product of two independent amounts.
    pub fn product(self, other: Self) -> Self {
        self.times(other.likely).widened(other.likely / other.low, other.high / other.likely)
    }

    pub fn plus(self, other: Self) -> Self {
        Self { low: self.low + other.low, likely: self.likely + other.likely, high: self.high + other.high }
    }

    pub fn map(self, change: impl Fn(f64) -> f64) -> Self {
        Self { low: change(self.low), likely: change(self.likely), high: change(self.high) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn independent_errors_add_in_quadrature_and_an_unknown_end_stays_unknown() {
        let Interval { low, likely, high } = Interval::exact(1024.0)
            .widened(8.0, f64::INFINITY)
            .product(Interval::exact(2.0).widened(16.0, 2.0));
        assert_eq!((low.round(), likely, high), (64.0, 2048.0, f64::INFINITY));
    }
}
