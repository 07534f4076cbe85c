//! A block's literals section (RFC 8878, section 3.1.1.3.1).

use bytemuck::Zeroable;

use super::huffman::HuffmanTable;
use super::sample;

/// Fewer literals would not repay the table.
const LEAST_CODED: usize = 64;
/// A table serves this many literals, in one frame or several.
const TABLE_LIFE: usize = 256 << 10;
const SAMPLED: usize = 2048;
const HEADER_BYTES: usize = 5;
const JUMP_TABLE_BYTES: usize = 6;
/// The low bits of a header: raw with a size of 20 bits, or coded in four streams with two of 18.
const RAW: u64 = 0b1100;
const CODED: u64 = 0b1110;

#[derive(Zeroable)]
pub(super) struct LiteralCoder {
    table: HuffmanTable,
    /// The bytes that get a code whether or not a sample has them: all that were ever found without one.
    alphabet: [bool; 256],
    /// How many more literals the table will serve.
    life: usize,
}

impl LiteralCoder {
    /// Writes the section, and gives its length.
    #[inline(always)]
    pub fn write(&mut self, literals: &[u8], out: &mut [u8]) -> usize {
        if literals.len() < LEAST_CODED {
            return write_raw(literals, out);
        }
        if self.life == 0 {
            self.build(literals);
        }
        self.life = self.life.saturating_sub(literals.len());
        loop {
            let Some(described) = self.table.describe(&mut out[HEADER_BYTES..]) else {
                return write_raw(literals, out);
            };
            let start = HEADER_BYTES + described;
            match self.write_streams(literals, &mut out[start..]).map(|length| start + length) {
                Some(end) if end >= literals.len() => return write_raw(literals, out),
                Some(end) => {
                    let header = CODED | (literals.len() as u64) << 4 | ((end - HEADER_BYTES) as u64) << 22;
                    out[..HEADER_BYTES].copy_from_slice(&header.to_le_bytes()[..HEADER_BYTES]);
                    return end;
                }
                None => {
                    literals.iter().for_each(|&byte| self.alphabet[usize::from(byte)] = true);
                    self.build(literals);
                }
            }
        }
    }

    #[inline(never)]
    fn build(&mut self, literals: &[u8]) {
        let mut counts = self.alphabet.map(u32::from);
        sample(literals, SAMPLED).for_each(|&byte| counts[usize::from(byte)] += 4);
        // A code needs two bytes at least.
        b"\t\n".iter().for_each(|&byte| counts[usize::from(byte)] += 1);
        self.alphabet = counts.map(|count| count > 0);
        self.table.build(&counts);
        self.life = TABLE_LIFE;
    }

    /// Gives the length, unless some literal has no code.
    #[inline(always)]
    fn write_streams(&self, literals: &[u8], out: &mut [u8]) -> Option<usize> {
        let mut end = JUMP_TABLE_BYTES;
        for (stream, bytes) in literals.chunks(literals.len().div_ceil(4)).enumerate() {
            let length = self.table.encode(bytes, &mut out[end..])?;
            if let Some(entry) = out[..JUMP_TABLE_BYTES].as_chunks_mut().0.get_mut(stream) {
                *entry = (length as u16).to_le_bytes();
            }
            end += length;
        }
        Some(end)
    }
}

fn write_raw(literals: &[u8], out: &mut [u8]) -> usize {
    out[..3].copy_from_slice(&(RAW | (literals.len() as u64) << 4).to_le_bytes()[..3]);
    out[3..][..literals.len()].copy_from_slice(literals);
    3 + literals.len()
}
