//! How rows are spilled: as patches to a window's rows, which start out empty.
//!
//! Most rows of a sparse graph are empty, and so are most bytes of a wide row. So a patch has, for each
//! word that is not zero, the number of bytes skipped since the last one, and the word without the zero
//! bytes at its ends. It ends with the extent of the window's patch before it, so that memory holds one
//! extent for a window, however many slices there are.

use super::store::{Extent, Store};
use crate::bits::low_bits;
use crate::error::Result;

const LINK_BYTES: usize = size_of::<Extent>();
/// A header and a word, each written as eight bytes.
const ENTRY_ROOM: usize = 16;
pub(super) const LEAST_BUFFER_BYTES: usize = 2 * ENTRY_ROOM + LINK_BYTES;

pub(super) struct PatchWriter<'a> {
    store: &'a Store,
    last: &'a mut Extent,
    buffer: &'a mut [u8],
    length: usize,
    /// Where the last entry ended among the rows.
    end: usize,
}

impl<'a> PatchWriter<'a> {
    /// Adds to the chain of patches that ends at `last`, each at most as long as `buffer`.
    pub fn new(store: &'a Store, last: &'a mut Extent, buffer: &'a mut [u8]) -> Self {
        Self { store, last, buffer, length: 0, end: 0 }
    }

    /// Sets the word that starts at the byte `start` of the rows. Words must come in ascending order.
    /// Whether one is empty cannot be predicted, so an empty one is written too, and then overwritten.
    #[inline(always)]
    pub fn push(&mut self, start: usize, word: u64) {
        if self.length + ENTRY_ROOM + LINK_BYTES > self.buffer.len() {
            self.flush();
        }
        let low = (word | 1 << 63).trailing_zeros() as usize / 8;
        let trimmed = word >> (8 * low);
        let size = (trimmed | 1).ilog2() as usize / 8 + 1;
        let value = (((start + low - self.end) << 3) | (size - 1)) as u64;
        // The header's lowest set bit gives its length.
        let header_size = (value | 1).ilog2() as usize / 7 + 1;
        let header = (value << 1 | 1) << (header_size - 1);
        let entry = &mut self.buffer[self.length..][..ENTRY_ROOM];
        entry[..8].copy_from_slice(&header.to_le_bytes());
        entry[header_size % 8..][..8].copy_from_slice(&trimmed.to_le_bytes());
        self.length += std::hint::select_unpredictable(word == 0, 0, header_size + size);
        self.end = std::hint::select_unpredictable(word == 0, self.end, start + low + size);
    }

    #[inline(never)]
    pub fn flush(&mut self) {
        if self.length > 0 {
            let patch = &mut self.buffer[..self.length + LINK_BYTES];
            patch[self.length..].copy_from_slice(bytemuck::bytes_of(self.last));
            *self.last = self.store.append(patch);
        }
        self.length = 0;
        self.end = 0;
    }
}

/// Applies the chain of patches that ends at `last` to `rows`, which has a word to spare.
pub(super) fn apply(store: &Store, mut last: Extent, buffer: &mut [u8], rows: &mut [u8]) -> Result<()> {
    let word_at = |bytes: &[u8], at: usize| u64::from_le_bytes(bytes[at..at + 8].try_into().expect("eight"));
    while last.length() > 0 {
        let patch = &mut buffer[..last.length()];
        store.read(last, patch)?;
        let length = patch.len() - LINK_BYTES;
        let mut at = 0;
        let mut end = 0;
        while at < length {
            let header = word_at(patch, at);
            let header_size = header.trailing_zeros() as usize + 1;
            let value = ((header & low_bits(8 * header_size)) >> header_size) as usize;
            let start = end + (value >> 3);
            let size = value % 8 + 1;
            let word = word_at(rows, start) | word_at(patch, at + header_size) & low_bits(8 * size);
            rows[start..start + 8].copy_from_slice(&word.to_le_bytes());
            at += header_size + size;
            end = start + size;
        }
        last = bytemuck::pod_read_unaligned(&patch[length..]);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;
    use crate::testing::pick;

    #[test]
    fn patches_from_several_slices_add_up_to_the_rows() {
        for seed in 0..200 {
            let random = &mut Random::new(seed);
            let store = Store::in_memory(1 << 20).unwrap();
            let mut buffer = vec![0; pick(random, &[LEAST_BUFFER_BYTES, 100, 4096])];
            let mut expected = Vec::new();
            let mut slices = vec![Vec::new(); 3];
            for _ in 0..random.below(200) {
                let width = 1 + random.below(8) as usize;
                let bits = pick(random, &[0, u64::MAX, 1 << 63, 1, 0xff00, 0x0100_0000_0100]) & random.word();
                let word = bits & low_bits(8 * width);
                expected.resize(expected.len() + pick(random, &[0, 0, 0, 15, 16, 2047, 2048, 20_000]), 0);
                slices[random.below(3) as usize].push((expected.len(), word));
                expected.extend(&word.to_le_bytes()[..width]);
            }
            let mut last = Extent::default();
            for words in slices {
                let mut writer = PatchWriter::new(&store, &mut last, &mut buffer);
                words.into_iter().for_each(|(start, word)| writer.push(start, word));
                writer.flush();
            }
            expected.extend([0; 8]);
            let mut rows = vec![0; expected.len()];
            apply(&store, last, &mut buffer, &mut rows).unwrap();
            assert!(rows == expected, "seed {seed}");
        }
    }
}
