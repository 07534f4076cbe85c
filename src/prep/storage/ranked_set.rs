//! A set of small numbers that tells each member's place among them, in two bits a possible member.

use bytemuck::{Pod, Zeroable};

use super::Array;
use crate::error::Result;

/// The count lies beside the bits, so that a look-up is one cache miss.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Word {
    members: u32,
    members_before: u32,
}

pub(crate) struct RankedSet(Array<Word>);

impl RankedSet {
    /// The size of a set of numbers below `bound`.
    pub fn bytes(bound: u64) -> u64 {
        bound.div_ceil(32) * size_of::<Word>() as u64
    }

    pub fn new(bound: u64) -> Result<Self> {
        Array::zeroed(bound.div_ceil(32) as usize).map(Self)
    }

    pub fn size(&self) -> u64 {
        size_of_val(&*self.0) as u64
    }

    /// Replaces the members with the indices of the `wanted` items.
    pub fn select(&mut self, items: &[u32], mut wanted: impl FnMut(u32) -> bool) {
        for (word, items) in self.0.iter_mut().zip(items.chunks(32)) {
            word.members = items.iter().zip(0..).map(|(&item, bit)| u32::from(wanted(item)) << bit).sum();
        }
    }

    #[inline]
    pub fn extend(&mut self, numbers: impl IntoIterator<Item = u32>) {
        let words = &mut *self.0;
        numbers.into_iter().for_each(|number| words[number as usize / 32].members |= 1 << (number % 32));
    }

    pub fn unite(&mut self, other: &Self) {
        self.0.iter_mut().zip(&*other.0).for_each(|(word, other)| word.members |= other.members);
    }

    /// Counts the members, which brings [`Self::rank`] up to date.
    pub fn count(&mut self) -> u64 {
        self.0.iter_mut().fold(0, |before, word| {
            word.members_before = before as u32;
            before + u64::from(word.members.count_ones())
        })
    }

    #[inline]
    pub fn contains(&self, number: u32) -> bool {
        self.0[number as usize / 32].members >> (number % 32) & 1 == 1
    }

    /// How many members are less than `number`.
    #[inline]
    pub fn rank(&self, number: u32) -> u32 {
        rank_in(&self.0, number)
    }

    pub fn replace_with_ranks(&self, numbers: &mut [u32]) {
        let words = &*self.0;
        numbers.iter_mut().for_each(|number| *number = rank_in(words, *number));
    }

    /// The members, ascending.
    pub fn iter(&self) -> impl Iterator<Item = u32> + Clone {
        self.0.iter().zip(0u32..).flat_map(|(word, index)| {
            let mut left = word.members;
            std::iter::from_fn(move || {
                let lowest = (left != 0).then(|| left.trailing_zeros())?;
                left &= left - 1;
                Some(32 * index + lowest)
            })
        })
    }
}

#[inline]
fn rank_in(words: &[Word], number: u32) -> u32 {
    let word = words[number as usize / 32];
    word.members_before + (word.members & !(u32::MAX << (number % 32))).count_ones()
}
