//! A [`set`] that owns its words. The narrow ones are arrays, so that they live in registers.

use super::{Place, set};

/// A set as wide as the rows of its matrix. Rows are passed as plain words, and places as indices.
pub(crate) trait Bits: Clone + AsRef<[u64]> + AsMut<[u64]> {
    fn from_words(words: &[u64]) -> Self;

    #[inline(always)]
    fn words(&self) -> &[u64] {
        self.as_ref()
    }

    /// Row `index` of `rows`, which are as wide as this set.
    #[inline(always)]
    fn row<'a>(&self, rows: &'a [u64], index: usize) -> &'a [u64] {
        let width = self.words().len();
        &rows[index * width..][..width]
    }

    #[inline(always)]
    fn row_mut<'a>(&self, rows: &'a mut [u64], index: usize) -> &'a mut [u64] {
        let width = self.words().len();
        &mut rows[index * width..][..width]
    }

    #[inline(always)]
    fn assign(&mut self, other: &[u64]) -> &mut Self {
        self.as_mut().copy_from_slice(other);
        self
    }

    #[inline(always)]
    fn keep(&mut self, other: &[u64]) -> &mut Self {
        set::keep(self.as_mut(), other);
        self
    }

    #[inline(always)]
    fn subtract(&mut self, other: &[u64]) -> &mut Self {
        set::subtract(self.as_mut(), other);
        self
    }

    #[inline(always)]
    fn add(&mut self, other: &[u64]) -> &mut Self {
        set::add(self.as_mut(), other);
        self
    }

    #[inline(always)]
    fn emptied(&self) -> Self {
        let mut empty = self.clone();
        empty.as_mut().fill(0);
        empty
    }

    #[inline(always)]
    fn insert(&mut self, place: usize) {
        edit(self.as_mut(), place, |word, bit| word | bit);
    }

    #[inline(always)]
    fn remove(&mut self, place: usize) {
        edit(self.as_mut(), place, |word, bit| word & !bit);
    }

    #[inline(always)]
    fn count(&self) -> usize {
        set::len(self.words()) as usize
    }

    #[inline(always)]
    fn count_in(&self, other: &[u64]) -> usize {
        set::common(self.words(), other) as usize
    }

    #[inline(always)]
    fn meets(&self, other: &[u64]) -> bool {
        set::meet(self.words(), other)
    }

    #[inline(always)]
    fn is_empty(&self) -> bool {
        set::is_empty(self.words())
    }

    #[inline(always)]
    fn first(&self) -> Option<usize> {
        self.first_in(self.words())
    }

    #[inline(always)]
    fn first_in(&self, other: &[u64]) -> Option<usize> {
        set::first_common(self.words(), other).map(Place::index)
    }

    #[inline(always)]
    fn last(&self) -> Option<usize> {
        set::last(self.words()).map(Place::index)
    }

    #[inline(always)]
    fn places(&self) -> impl Iterator<Item = usize> {
        set::members(self.words()).map(Place::index)
    }
}

/// Changes the bit of `place`. A short set is not indexed, which would force it out of its registers.
#[inline(always)]
fn edit(words: &mut [u64], place: usize, rule: impl Fn(u64, u64) -> u64) {
    let bit = 1 << (place % 64);
    if words.len() > 8 {
        return words[place / 64] = rule(words[place / 64], bit);
    }
    for (at, word) in words.iter_mut().enumerate() {
        *word = rule(*word, if at == place / 64 { bit } else { 0 });
    }
}

impl<const WORDS: usize> Bits for [u64; WORDS] {
    #[inline(always)]
    fn from_words(words: &[u64]) -> Self {
        words.try_into().expect("a row as wide as the set")
    }
}

impl Bits for Box<[u64]> {
    #[inline(always)]
    fn from_words(words: &[u64]) -> Self {
        words.into()
    }
}

/// The words in a row of `places` bits: a width that [`with_bits`] has a type for.
pub(crate) fn width_for(places: usize) -> usize {
    match places.div_ceil(64) {
        words @ ..=8 => words.next_power_of_two(),
        words => words.next_multiple_of(4),
    }
}

/// Calls a method that is generic over [`Bits`] with the type for `width` words.
macro_rules! with_bits {
    ($width:expr, $owner:ident.$function:ident($($argument:expr),*)) => {
        match $width {
            1 => $owner.$function::<[u64; 1]>($($argument),*),
            2 => $owner.$function::<[u64; 2]>($($argument),*),
            4 => $owner.$function::<[u64; 4]>($($argument),*),
            8 => $owner.$function::<[u64; 8]>($($argument),*),
            _ => $owner.$function::<Box<[u64]>>($($argument),*),
        }
    };
}
pub(crate) use with_bits;
