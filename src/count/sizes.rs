//! Counts by size, as a polynomial: a choice adds them, and independent choices multiply them.

use serde::{Deserialize, Serialize};

use super::big::BigCount;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct SizeCounts {
    /// The size that the first count is for.
    least: u32,
    /// Neither the first nor the last is zero.
    counts: Vec<BigCount>,
}

impl SizeCounts {
    /// One way to choose nothing.
    pub fn one() -> Self {
        Self::of_words(&[1])
    }

    pub fn only(size: u32, count: BigCount) -> Self {
        if count.is_zero() { Self::default() } else { Self { least: size, counts: vec![count] } }
    }

    /// The counts of the sizes from 0 on.
    pub fn of_words(counts: &[u64]) -> Self {
        let least = counts.iter().position(|&count| count > 0).unwrap_or(0);
        let end = counts.iter().rposition(|&count| count > 0).map_or(0, |last| last + 1);
        Self { least: least as u32, counts: counts[least..end].iter().map(|&count| count.into()).collect() }
    }

    /// The subsets of `things`, of at most `most` of them.
    pub fn subsets(things: u32, most: u32) -> Self {
        Self { least: 0, counts: BigCount::binomials(things).take(1 + most.min(things) as usize).collect() }
    }

    pub fn is_zero(&self) -> bool {
        self.counts.is_empty()
    }

    pub fn least(&self) -> u32 {
        self.least
    }

    pub fn most(&self) -> u32 {
        self.least.saturating_add(self.counts.len().saturating_sub(1) as u32)
    }

    pub fn total(&self) -> BigCount {
        self.counts.iter().sum()
    }

    pub fn of_size(&self, size: u32) -> Option<&BigCount> {
        self.counts.get(size.checked_sub(self.least)? as usize)
    }

    /// Each size that has any, with its count.
    pub fn iter(&self) -> impl Iterator<Item = (u32, &BigCount)> {
        (self.least..=self.most()).zip(&self.counts).filter(|(_, count)| !count.is_zero())
    }

    /// The same with `more` added to every size.
    pub fn shifted(self, more: u32) -> Self {
        Self { least: self.least.saturating_add(more), ..self }
    }

    /// The inverse of [`Self::shifted`].
    pub fn lowered(self, less: u32) -> Self {
        Self { least: self.least.saturating_sub(less), ..self }
    }

    /// The same with one more thing that may be chosen or not, without the sizes that this adds above `most`.
    pub fn with_option(mut self, most: u32) -> Self {
        if !self.is_zero() && self.most() < most {
            self.counts.push(BigCount::ZERO);
        }
        for at in (1..self.counts.len()).rev() {
            let (smaller, rest) = self.counts.split_at_mut(at);
            rest[0] += &smaller[at - 1];
        }
        self
    }

    pub fn plus(self, other: Self) -> Self {
        let (mut low, high) = match (self.is_zero(), other.is_zero()) {
            (true, _) => return other,
            (_, true) => return self,
            _ if self.least <= other.least => (self, other),
            _ => (other, self),
        };
        let offset = (high.least - low.least) as usize;
        low.counts.resize(low.counts.len().max(offset + high.counts.len()), BigCount::ZERO);
        low.counts[offset..].iter_mut().zip(&high.counts).for_each(|(sum, count)| *sum += count);
        low
    }

    pub fn times(&self, other: &Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return Self::default();
        }
        let mut counts = vec![BigCount::ZERO; self.counts.len() + other.counts.len() - 1];
        for (at, a) in self.counts.iter().enumerate() {
            counts[at..].iter_mut().zip(&other.counts).for_each(|(sum, b)| *sum += &(a * b));
        }
        Self { least: self.least.saturating_add(other.least), counts }
    }
}
