//! A block's sequences section (RFC 8878, section 3.1.1.3.2).
//!
//! A first pass works out the symbols, in arithmetic without tables so that it runs on vectors.
//! Only the second, which goes from state to state, takes one sequence at a time.

use bytemuck::Zeroable;

use super::bit_writer::BitWriter;
use super::fse::{FseTable, MOST_ACCURACY, SYMBOLS};
use super::{MIN_MATCH, MOST_SEQUENCES, Sequences, sample};

/// The extra bits that fit between two flushes, beside those of three states.
const EXTRA_ROOM: u32 = BitWriter::ROOM - 3 * MOST_ACCURACY;
/// The tables serve this many sequences, in one frame or several.
const TABLE_LIFE: usize = 32 << 10;
const SAMPLED: usize = 1024;
/// All three tables are described in the block.
const MODES: u8 = 0b1010_1000;

/// From each of these lengths on, a symbol has one more extra bit. From the last, each power of two is a symbol.
const LITERAL_STEPS: [u32; 5] = [16, 24, 32, 48, 64];
const MATCH_STEPS: [u32; 6] = [32, 40, 48, 64, 96, 128];

// The fields of a sequence.
const LITERALS: usize = 0;
const MATCH: usize = 1;
const OFFSET: usize = 2;

#[derive(Zeroable)]
pub(super) struct SequenceCoder {
    tables: [FseTable; 3],
    /// How many more sequences the tables will serve.
    life: usize,
    /// For each sequence, a byte a field with its symbol, and then the number of its extra bits.
    symbols: [u32; MOST_SEQUENCES],
    extras: [u32; MOST_SEQUENCES],
}

/// Exact below 2^24, and unlike `ilog2` it has a vector form on every processor.
#[inline(always)]
fn log2(value: u32) -> u32 {
    ((value as i32 as f32).to_bits() >> 23).wrapping_sub(127)
}

/// A length's symbol, and how many of its lowest bits follow it.
#[inline(always)]
fn length_code<const N: usize>(length: u32, steps: [u32; N]) -> (u32, u32) {
    let mut symbol = length;
    let mut bits = 0;
    let mut bias = 0;
    for (narrower, &step) in (0..).zip(&steps[..N - 1]) {
        bias += (step >> narrower) - (step >> (narrower + 1));
        symbol = symbol.min(bias + (length >> (narrower + 1)));
        bits += u32::from(length >= step);
    }
    let last = steps[N - 1];
    let log = log2(length);
    let first_power = bias + (last >> (N - 1));
    if length < last { (symbol, bits) } else { (log.wrapping_add(first_power - last.ilog2()), log) }
}

impl SequenceCoder {
    /// Writes the section and gives its length, unless a sequence has too many extra bits: that
    /// takes a run of literals, a match and an offset that are all in the thousands.
    #[inline(always)]
    pub fn write(&mut self, sequences: &Sequences, count: usize, out: &mut [u8]) -> Option<usize> {
        let mut end = write_count(count, out);
        if count == 0 {
            return Some(end);
        }
        let [largest @ .., most_extra_bits] = self.find_symbols(sequences, count);
        if most_extra_bits > EXTRA_ROOM {
            return None;
        }
        if self.life == 0
            || self.tables.iter().zip(largest).any(|(table, symbol)| symbol as usize >= table.symbols())
        {
            self.build(count, largest);
        }
        self.life = self.life.saturating_sub(count);
        out[end] = MODES;
        end += 1;
        for field in [LITERALS, OFFSET, MATCH] {
            end += self.tables[field].describe(&mut out[end..]);
        }
        Some(end + self.write_stream(count, &mut out[end..]))
    }

    /// Gives the largest of each byte of `symbols`.
    #[inline(always)]
    fn find_symbols(&mut self, sequences: &Sequences, count: usize) -> [u32; 4] {
        let count = count.min(MOST_SEQUENCES);
        let mut largest = [0; 4];
        let Sequences { literal_ends, lengths, offsets } = sequences;
        for at in 0..count {
            let literals = literal_ends[at + 1].wrapping_sub(literal_ends[at]);
            let length = lengths[at + 1].wrapping_sub(MIN_MATCH as u32);
            // The value 1 repeats the last offset, but only after some literals.
            let repeats = (offsets[at + 1] == offsets[at]) & (literals > 0);
            let offset = if repeats { 1 } else { offsets[at + 1].wrapping_add(3) };
            let (literal_symbol, literal_bits) = length_code(literals, LITERAL_STEPS);
            let (length_symbol, length_bits) = length_code(length, MATCH_STEPS);
            let offset_bits = log2(offset);
            let below = |higher: u32, value: u32, bits: u32| {
                higher.wrapping_shl(bits) | value & !u32::MAX.wrapping_shl(bits)
            };
            self.extras[at] =
                below(below(below(0, offset, offset_bits), length, length_bits), literals, literal_bits);
            let bits = literal_bits.wrapping_add(length_bits).wrapping_add(offset_bits);
            self.symbols[at] = literal_symbol | length_symbol << 8 | offset_bits << 16 | bits << 24;
            let [a, b, c, d] = largest;
            largest = [literal_symbol.max(a), length_symbol.max(b), offset_bits.max(c), bits.max(d)];
        }
        largest
    }

    #[inline(never)]
    fn build(&mut self, count: usize, largest: [u32; 3]) {
        for (field, table) in self.tables.iter_mut().enumerate() {
            let mut counts = [0; SYMBOLS];
            for symbols in sample(&self.symbols[..count], SAMPLED) {
                counts[usize::from(symbols.to_le_bytes()[field])] += 1;
            }
            // One symbol more than is needed makes at least two, and spares some builds.
            let last = (largest[field] as usize + 1).min(LAST_SYMBOLS[field]);
            table.build(&counts[..=last], MOST_ACCURACY);
        }
        self.life = TABLE_LIFE;
    }

    /// A decoder reads the stream from its end, so everything goes in backwards.
    #[inline(always)]
    fn write_stream(&self, count: usize, out: &mut [u8]) -> usize {
        let mut bits = BitWriter::new(out);
        let tables = &self.tables;
        let all: &[[u8; 4]] = bytemuck::cast_slice(&self.symbols[..count]);
        let mut states = [LITERALS, MATCH, OFFSET].map(|field| tables[field].start(all[count - 1][field]));
        bits.put(self.extras[count - 1].into(), all[count - 1][3].into());
        bits.flush();
        for (symbols, &extras) in all[..count - 1].iter().zip(&self.extras).rev() {
            for field in [OFFSET, MATCH, LITERALS] {
                tables[field].encode(&mut states[field], symbols[field], &mut bits);
            }
            bits.put(extras.into(), symbols[3].into());
            bits.flush();
        }
        for field in [MATCH, OFFSET, LITERALS] {
            tables[field].end(states[field], &mut bits);
        }
        bits.finish_marked()
    }
}

/// The last symbol that the format has for each field.
const LAST_SYMBOLS: [usize; 3] = [35, 52, 31];

fn write_count(count: usize, out: &mut [u8]) -> usize {
    const { assert!(MOST_SEQUENCES < 0x7f00, "more sequences take a third byte") };
    let bytes: &[u8] = if count < 0x80 { &[count as u8] } else { &[0x80 | (count >> 8) as u8, count as u8] };
    out[..bytes.len()].copy_from_slice(bytes);
    bytes.len()
}
