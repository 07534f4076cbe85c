//! zstd's bit streams: the first bit written is the lowest of the first byte.

/// Every flush writes this many bytes, so a buffer needs that much to spare.
const SPARE_BYTES: usize = 8;

pub(super) struct BitWriter<'a> {
    out: &'a mut [u8],
    /// The whole bytes written.
    end: usize,
    pending: u64,
    pending_bits: u32,
}

impl<'a> BitWriter<'a> {
    /// The most bits that may be put between two flushes.
    pub const ROOM: u32 = 56;

    #[inline(always)]
    pub fn new(out: &'a mut [u8]) -> Self {
        Self { out, end: 0, pending: 0, pending_bits: 0 }
    }

    /// `value` is below 2^`bits`.
    #[inline(always)]
    pub fn put(&mut self, value: u64, bits: u32) {
        self.pending |= value << self.pending_bits;
        self.pending_bits += bits;
    }

    #[inline(always)]
    pub fn put_low(&mut self, value: u32, bits: u32) {
        self.put(u64::from(value & ((1 << bits) - 1)), bits);
    }

    #[inline(always)]
    pub fn flush(&mut self) {
        self.out[self.end..self.end + SPARE_BYTES].copy_from_slice(&self.pending.to_le_bytes());
        self.end += self.pending_bits as usize / 8;
        self.pending >>= self.pending_bits & 56;
        self.pending_bits %= 8;
    }

    /// Pads the last byte with zeros, and gives the stream's length.
    #[inline(always)]
    pub fn finish(mut self) -> usize {
        self.flush();
        self.end + usize::from(self.pending_bits > 0)
    }

    /// As [`Self::finish`], for a stream that is read from its end, which a set bit marks.
    #[inline(always)]
    pub fn finish_marked(mut self) -> usize {
        self.flush();
        self.put(1, 1);
        self.finish()
    }
}
