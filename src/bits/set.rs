//! Sets of places as slices of words.

use super::{Isa, Place, bits, low_bits};

/// The words in a set over `places` places.
#[inline(always)]
pub(crate) fn words_for(places: usize) -> usize {
    places.div_ceil(64).max(1)
}

pub(crate) fn full(places: usize) -> Vec<u64> {
    (0..words_for(places)).map(|word| low_bits(places - 64 * word)).collect()
}

pub(crate) fn of(places: usize, members: impl IntoIterator<Item = Place>) -> Vec<u64> {
    let mut set = vec![0; words_for(places)];
    members.into_iter().for_each(|member| insert(&mut set, member));
    set
}

#[inline(always)]
pub(crate) fn insert(set: &mut [u64], member: Place) {
    set[member.index() / 64] |= 1 << (member.0 % 64);
}

#[inline(always)]
pub(crate) fn remove(set: &mut [u64], member: Place) {
    set[member.index() / 64] &= !(1 << (member.0 % 64));
}

#[inline(always)]
pub(crate) fn contains(set: &[u64], member: Place) -> bool {
    set[member.index() / 64] >> (member.0 % 64) & 1 == 1
}

#[inline(always)]
pub(crate) fn len(set: &[u64]) -> u32 {
    set.iter().map(|word| word.count_ones()).sum()
}

#[inline(always)]
pub(crate) fn is_empty(set: &[u64]) -> bool {
    !meet(set, set)
}

#[inline(always)]
pub(crate) fn common(a: &[u64], b: &[u64]) -> u32 {
    a.iter().zip(b).map(|(a, b)| (a & b).count_ones()).sum()
}

#[inline(always)]
pub(crate) fn meet(a: &[u64], b: &[u64]) -> bool {
    a.iter().zip(b).fold(0, |any, (a, b)| any | a & b) != 0
}

#[inline(always)]
pub(crate) fn first_common(a: &[u64], b: &[u64]) -> Option<Place> {
    for (at, (a, b)) in a.iter().zip(b).enumerate() {
        if a & b != 0 {
            return Some(Place::at(64 * at + (a & b).trailing_zeros() as usize));
        }
    }
    None
}

#[inline(always)]
pub(crate) fn last(set: &[u64]) -> Option<Place> {
    let at = set.iter().rposition(|&word| word != 0)?;
    Some(Place::at(64 * at + set[at].ilog2() as usize))
}

#[inline(always)]
pub(crate) fn add(set: &mut [u64], others: &[u64]) {
    set.iter_mut().zip(others).for_each(|(word, other)| *word |= other);
}

#[inline(always)]
pub(crate) fn is_subset(a: &[u64], b: &[u64]) -> bool {
    a.iter().zip(b).fold(0, |missing, (a, b)| missing | a & !b) == 0
}

#[inline(always)]
pub(crate) fn keep(set: &mut [u64], others: &[u64]) {
    set.iter_mut().zip(others).for_each(|(word, other)| *word &= other);
}

#[inline(always)]
pub(crate) fn subtract(set: &mut [u64], others: &[u64]) {
    set.iter_mut().zip(others).for_each(|(word, other)| *word &= !other);
}

/// The bits that `row` has on the members of `p`, of which there are at most 64.
#[inline(always)]
pub(crate) fn extract(isa: impl Isa, row: &[u64], p: &[u64]) -> u64 {
    let mut squeezed = 0;
    let mut filled = 0;
    for (&word, &mask) in row.iter().zip(p) {
        squeezed |= isa.extract(word, mask).wrapping_shl(filled);
        filled += mask.count_ones();
    }
    squeezed
}

/// The members, ascending.
#[inline(always)]
pub(crate) fn members(set: &[u64]) -> Places<'_> {
    Places { rest: set, word: 0, next_base: 0 }
}

pub(crate) struct Places<'a> {
    rest: &'a [u64],
    word: u64,
    next_base: usize,
}

impl Iterator for Places<'_> {
    type Item = Place;

    #[inline(always)]
    fn next(&mut self) -> Option<Place> {
        while self.word == 0 {
            (self.word, self.rest) = self.rest.split_first().map(|(&word, rest)| (word, rest))?;
            self.next_base += 64;
        }
        let member = bits(self.word).next()?;
        self.word &= self.word - 1;
        Some(Place::at(self.next_base - 64 + member))
    }
}

/// Whether a greedy colouring of `set` needs at least `colours` colours, as any clique that large would.
#[inline(always)]
pub(crate) fn needs_colours<'r, S>(set: &S, colours: u32, row: impl Fn(Place) -> &'r [u64]) -> bool
where
    S: AsRef<[u64]> + AsMut<[u64]> + Clone,
{
    colours == 0 || !is_empty(uncoloured(set, colours - 1, row).as_ref())
}

/// What a greedy colouring of `set` with so many `colours` leaves. Any larger clique has a member there.
#[inline(always)]
pub(crate) fn uncoloured<'r, S>(set: &S, colours: u32, row: impl Fn(Place) -> &'r [u64]) -> S
where
    S: AsRef<[u64]> + AsMut<[u64]> + Clone,
{
    let mut uncoloured = set.clone();
    for used in 0..colours {
        if used + len(uncoloured.as_ref()) <= colours {
            uncoloured.as_mut().fill(0);
            break;
        }
        // The last places are of the densest cores, and colouring those first takes fewer colours.
        let mut free = uncoloured.clone();
        while let Some(word) = free.as_ref().iter().rposition(|&word| word != 0) {
            let member = Place::at(64 * word + free.as_ref()[word].ilog2() as usize);
            remove(free.as_mut(), member);
            subtract(free.as_mut(), row(member));
            remove(uncoloured.as_mut(), member);
        }
    }
    uncoloured
}
