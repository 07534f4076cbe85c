//! Reads the bits of deflate data, lowest first.

/// So many zeros follow the input, so that reading a header never needs to look for its end.
pub const PADDING: usize = 1 << 10;

#[derive(Clone, Copy)]
pub struct Bits<'i> {
    input: &'i [u8],
    /// The first byte that is not wholly among the `count` bits of `word`.
    next: usize,
    pub word: u64,
    count: u32,
}

impl<'i> Bits<'i> {
    /// `input` ends with the padding.
    pub fn at(input: &'i [u8], bit: usize) -> Self {
        let mut bits = Self { input, next: bit / 8, word: 0, count: 0 };
        bits.refill();
        bits.skip(bit as u32 % 8);
        bits
    }

    pub fn position(&self) -> usize {
        8 * self.next - self.count as usize
    }

    /// Whether more has been read than the input has.
    #[inline(always)]
    pub fn is_past(&self, bytes: usize) -> bool {
        self.position() > 8 * bytes
    }

    /// Makes at least 56 bits ready.
    #[inline(always)]
    pub fn refill(&mut self) {
        self.word |= word_at(self.input, self.next) << self.count;
        self.next += (63 - self.count as usize) / 8;
        self.count |= 56;
    }

    #[inline(always)]
    pub fn skip(&mut self, count: u32) {
        self.word >>= count;
        self.count -= count;
    }

    /// The bits must be ready.
    #[inline(always)]
    pub fn take(&mut self, count: u32) -> usize {
        let value = self.word & ((1 << count) - 1);
        self.skip(count);
        value as usize
    }

    pub fn read(&mut self, count: u32) -> usize {
        self.refill();
        self.take(count)
    }
}

#[inline(always)]
pub fn word_at(input: &[u8], byte: usize) -> u64 {
    u64::from_le_bytes(input[byte..byte + 8].try_into().expect("they are eight"))
}
