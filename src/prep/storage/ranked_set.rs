//! A set of small numbers that tells each member's place among them, in two bits a possible member.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};

use super::Array;
use crate::bits::bits;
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

    /// More than any member.
    pub fn bound(&self) -> usize {
        32 * self.0.len()
    }

    pub fn size(&self) -> u64 {
        size_of_val(&*self.0) as u64
    }

    /// Parts for threads to fill, of `numbers` possible members each, which is a multiple of 32.
    pub fn parts(&mut self, numbers: usize) -> impl Iterator<Item = SetPart<'_>> {
        let parts = self.0.chunks_mut(numbers / 32).zip((0..).step_by(numbers));
        parts.map(|(words, first)| SetPart { words, first })
    }

    #[inline(always)]
    pub fn extend(&mut self, numbers: impl IntoIterator<Item = u32>) {
        let words = &mut *self.0;
        numbers.into_iter().for_each(|number| words[number as usize / 32].members |= 1 << (number % 32));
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
    #[inline(always)]
    pub fn rank(&self, number: u32) -> u32 {
        rank_in(&self.0, number)
    }

    #[inline(always)]
    pub fn replace_with_ranks(&self, numbers: &mut [u32]) {
        let words = &*self.0;
        for number in numbers {
            *number = rank_in(words, *number);
        }
    }

    /// The members in `range`, whose ends are multiples of 32, ascending.
    pub fn members(&self, range: Range<usize>) -> impl Iterator<Item = u32> {
        let words = self.0[range.start / 32..].iter().zip(range.step_by(32));
        words.flat_map(|(word, first)| bits(word.members.into()).map(move |bit| (first + bit) as u32))
    }
}

/// Consecutive possible members.
pub(crate) struct SetPart<'s> {
    words: &'s mut [Word],
    pub first: usize,
}

impl SetPart<'_> {
    /// Adds the members of a plain set of bits, which may be shorter.
    pub fn unite(&mut self, other: &[u64]) {
        let others = bytemuck::cast_slice::<_, u32>(other).get(self.first / 32..).unwrap_or_default();
        self.words.iter_mut().zip(others).for_each(|(word, other)| word.members |= other);
    }

    pub fn clear(&mut self) {
        self.words.fill(Word::zeroed());
    }

    #[inline]
    pub fn insert_if(&mut self, number: usize, is_member: bool) {
        self.words[(number - self.first) / 32].members |= u32::from(is_member) << (number % 32);
    }
}

#[inline(always)]
fn rank_in(words: &[Word], number: u32) -> u32 {
    let word = words[number as usize / 32];
    word.members_before + (word.members & !(u32::MAX << (number % 32))).count_ones()
}
