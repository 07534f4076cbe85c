//! Writes zstd frames (RFC 8878) from content whose matches are already known.
//!
//! A general compressor spends most of its time looking for matches and counting symbols. Here the
//! caller names the matches, and code tables made from a sample serve several frames. A frame is one
//! block, and describes its tables, so it stands alone.

mod bit_writer;
mod choice;
mod fse;
mod huffman;
mod literals;
mod sequences;
mod stock;
#[cfg(test)]
mod tests;

use bytemuck::Zeroable;
use twox_hash::XxHash64;

use crate::bits::Level;
use crate::error::Result;
pub(super) use choice::AdaptiveEncoder;
use literals::LiteralCoder;
use sequences::SequenceCoder;
pub(super) use stock::StockEncoder;

pub(super) const MIN_MATCH: usize = 3;
/// The most that a block holds.
pub(super) const MOST_CONTENT: usize = 128 << 10;
pub(super) const MOST_SEQUENCES: usize = 16 << 10;

/// The magic number, and then: a single segment, with a size of four bytes and a checksum.
const FRAME_START: [u8; 5] = [0x28, 0xb5, 0x2f, 0xfd, 0b1010_0100];
/// The low bits of a block's header: it is the last, and compressed.
const BLOCK_KIND: u32 = 0b101;
/// No literal takes over 11 bits, no sequence over 56, and the tables are small.
const MOST_BLOCK_BYTES: usize = MOST_CONTENT * 11 / 8 + 7 * MOST_SEQUENCES + 1024;

/// The content of a frame, as runs of literals that each end in a match. Sequences count from 1.
#[derive(Zeroable)]
pub(super) struct Sequences {
    /// Where each one's run ends among all the literals. Item 0 is where the first starts.
    literal_ends: [u32; MOST_SEQUENCES + 1],
    lengths: [u32; MOST_SEQUENCES + 1],
    /// Item 0 stays zero, which is no match's offset.
    offsets: [u32; MOST_SEQUENCES + 1],
}

impl Sequences {
    /// Ends the sequence after the first `count`, with `length` bytes from `offset` bytes before.
    #[inline(always)]
    pub fn set(&mut self, count: usize, literal_end: usize, length: usize, offset: usize) {
        let count = count % MOST_SEQUENCES;
        self.literal_ends[count + 1] = literal_end as u32;
        self.lengths[count + 1] = length as u32;
        self.offsets[count + 1] = offset as u32;
    }

    /// Literal ends are counted from this, instead of from zero.
    pub fn set_first_literal(&mut self, first: usize) {
        self.literal_ends[0] = first as u32;
    }
}

/// A frame's content, twice: whole, and as literals and the first `count` of some sequences.
pub(super) struct Parsed<'a> {
    pub content: &'a [u8],
    pub literals: &'a [u8],
    pub sequences: &'a Sequences,
    pub count: usize,
}

#[derive(Zeroable)]
struct BlockCoder {
    literals: LiteralCoder,
    sequences: SequenceCoder,
    block: [u8; MOST_BLOCK_BYTES],
}

struct FrameEncoder {
    level: Level,
    coder: Box<BlockCoder>,
    stock: StockEncoder,
}

impl FrameEncoder {
    pub fn new(level: Level) -> Result<Self> {
        Ok(Self { level, coder: bytemuck::zeroed_box(), stock: StockEncoder::new()? })
    }

    /// Appends one frame to `out`.
    pub fn encode(&mut self, parsed: &Parsed<'_>, out: &mut Vec<u8>) -> Result<()> {
        let (BlockCoder { literals, sequences, block }, content) = (&mut *self.coder, parsed.content);
        assert!(content.len() <= MOST_CONTENT);
        let middle = self.level.run(
            #[inline(always)]
            || literals.write(parsed.literals, block),
        );
        let rest = self.level.run(
            #[inline(always)]
            || sequences.write(parsed.sequences, parsed.count, &mut block[middle..]),
        );
        // The format forbids a block that is longer than its content.
        let Some(length) = rest.map(|rest| middle + rest).filter(|&length| length < content.len()) else {
            return self.stock.encode(content, out);
        };
        out.extend_from_slice(&FRAME_START);
        out.extend_from_slice(&(content.len() as u32).to_le_bytes());
        out.extend_from_slice(&(BLOCK_KIND | (length as u32) << 3).to_le_bytes()[..3]);
        out.extend_from_slice(&block[..length]);
        out.extend_from_slice(&(XxHash64::oneshot(0, content) as u32).to_le_bytes());
        Ok(())
    }
}

/// About `wanted` items, in short runs from all over, so that no period in them can mislead.
fn sample<T>(items: &[T], wanted: usize) -> impl Iterator<Item = &T> {
    const RUN: usize = 16;
    items.chunks(items.len().div_ceil(wanted / RUN).max(RUN)).flat_map(|part| part.iter().take(RUN))
}
