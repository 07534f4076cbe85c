//! Sets of places in a bit matrix. The narrow ones are arrays, so that they live in registers.

/// A set as wide as the rows of its matrix. Rows are passed as plain words.
pub(super) trait Bits: Clone + AsRef<[u64]> + AsMut<[u64]> {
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
    fn combine(&mut self, other: &[u64], rule: impl Fn(u64, u64) -> u64) -> &mut Self {
        let words = self.as_mut();
        let other = &other[..words.len()];
        for at in 0..words.len() {
            words[at] = rule(words[at], other[at]);
        }
        self
    }

    #[inline(always)]
    fn assign(&mut self, other: &[u64]) -> &mut Self {
        self.combine(other, |_, b| b)
    }

    #[inline(always)]
    fn keep(&mut self, other: &[u64]) -> &mut Self {
        self.combine(other, |a, b| a & b)
    }

    #[inline(always)]
    fn subtract(&mut self, other: &[u64]) -> &mut Self {
        self.combine(other, |a, b| a & !b)
    }

    #[inline(always)]
    fn add(&mut self, other: &[u64]) -> &mut Self {
        self.combine(other, |a, b| a | b)
    }

    #[inline(always)]
    fn emptied(&self) -> Self {
        let mut empty = self.clone();
        empty.as_mut().fill(0);
        empty
    }

    #[inline(always)]
    fn insert(&mut self, place: usize) {
        self.edit(place, |word, bit| word | bit);
    }

    #[inline(always)]
    fn remove(&mut self, place: usize) {
        self.edit(place, |word, bit| word & !bit);
    }

    #[inline(always)]
    fn edit(&mut self, place: usize, rule: impl Fn(u64, u64) -> u64) {
        let (words, bit) = (self.as_mut(), 1 << (place % 64));
        if words.len() > 8 {
            return words[place / 64] = rule(words[place / 64], bit);
        }
        // Indexing would force the set out of its registers.
        for (at, word) in words.iter_mut().enumerate() {
            *word = rule(*word, if at == place / 64 { bit } else { 0 });
        }
    }

    #[inline(always)]
    fn count(&self) -> usize {
        self.count_in(self.words())
    }

    #[inline(always)]
    fn count_in(&self, other: &[u64]) -> usize {
        self.words().iter().zip(other).map(|(a, b)| (a & b).count_ones() as usize).sum()
    }

    #[inline(always)]
    fn meets(&self, other: &[u64]) -> bool {
        self.words().iter().zip(other).fold(0, |any, (a, b)| any | a & b) != 0
    }

    #[inline(always)]
    fn is_empty(&self) -> bool {
        !self.meets(self.words())
    }

    #[inline(always)]
    fn first(&self) -> Option<usize> {
        self.first_in(self.words())
    }

    #[inline(always)]
    fn first_in(&self, other: &[u64]) -> Option<usize> {
        for (at, (a, b)) in self.words().iter().zip(other).enumerate() {
            if a & b != 0 {
                return Some(64 * at + (a & b).trailing_zeros() as usize);
            }
        }
        None
    }

    #[inline(always)]
    fn last(&self) -> Option<usize> {
        let at = self.words().iter().rposition(|&word| word != 0)?;
        Some(64 * at + self.words()[at].ilog2() as usize)
    }

    #[inline(always)]
    fn places(&self) -> Places<'_> {
        places(self.words())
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
pub(super) fn width_for(places: usize) -> usize {
    match places.div_ceil(64) {
        words @ ..=8 => words.next_power_of_two(),
        words => words.next_multiple_of(4),
    }
}

/// Calls a function that is generic over [`Bits`] with the type for `width` words.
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
pub(super) use with_bits;

#[inline(always)]
pub(super) fn contains(words: &[u64], place: usize) -> bool {
    words[place / 64] >> (place % 64) & 1 == 1
}

#[inline(always)]
pub(super) fn set(words: &mut [u64], place: usize) {
    words[place / 64] |= 1 << (place % 64);
}

#[inline(always)]
pub(super) fn clear(words: &mut [u64], place: usize) {
    words[place / 64] &= !(1 << (place % 64));
}

#[inline(always)]
pub(super) fn places(words: &[u64]) -> Places<'_> {
    Places { words, at: 0, word: words[0] }
}

/// The members of a set, ascending.
pub(super) struct Places<'a> {
    words: &'a [u64],
    at: usize,
    word: u64,
}

impl Iterator for Places<'_> {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        while self.word == 0 {
            self.at += 1;
            self.word = *self.words.get(self.at)?;
        }
        let bit = self.word.trailing_zeros() as usize;
        self.word &= self.word - 1;
        Some(64 * self.at + bit)
    }
}
