//! The Huffman codes of a deflate block (RFC 1951, 3.2.5 to 3.2.7).

use super::bits::Bits;
use crate::input::bytes::shortcut::GaveUp;

const LONGEST_CODE: usize = 15;
const END_OF_BLOCK: usize = 256;

/// A symbol's meaning: a value, how many more bits are added to it, and a kind.
#[derive(Clone, Copy)]
#[repr(C, align(4))]
pub struct Entry {
    /// Of its code. Zero in a table, where the code is too long for it or stands for nothing.
    pub length: u8,
    /// The number of extra bits, or one of the constants.
    pub kind: u8,
    pub value: u16,
}

impl Entry {
    pub const LITERAL: u8 = 0x20;
    pub const END: u8 = 0x40;
    pub const UNKNOWN: u8 = 0x80;
    const NONE: Self = Self { length: 0, kind: Self::UNKNOWN, value: 0 };

    fn plain(symbol: usize) -> Self {
        Self { length: 0, kind: Self::LITERAL, value: symbol as u16 }
    }

    fn literal_or_length(symbol: usize) -> Self {
        let (value, kind) = match symbol {
            ..END_OF_BLOCK => return Self::plain(symbol),
            END_OF_BLOCK => (0, Self::END),
            257..265 => (symbol - 254, 0),
            265..285 => (3 + ((4 + (symbol - 265) % 4) << ((symbol - 261) / 4)), (symbol - 261) as u8 / 4),
            285 => (258, 0),
            _ => return Self::NONE,
        };
        Self { length: 0, kind, value: value as u16 }
    }

    fn distance(symbol: usize) -> Self {
        match symbol {
            ..4 => Self { length: 0, kind: 0, value: symbol as u16 + 1 },
            4..30 => Self {
                length: 0,
                kind: symbol as u8 / 2 - 1,
                value: 1 + ((2 + symbol as u16 % 2) << (symbol / 2 - 1)),
            },
            _ => Self::NONE,
        }
    }
}

/// A canonical code. One look-up decodes the codes that fit the table, which nearly all do.
pub struct Code<const TABLE: usize> {
    table: [Entry; TABLE],
    /// The longer codes, with their bits as they come.
    long: Vec<(u16, Entry)>,
}

impl<const TABLE: usize> Code<TABLE> {
    /// Every string of bits must start with a code, unless `may_be_lone` and there is at most one, of one bit.
    fn new(lengths: &[u8], meaning: fn(usize) -> Entry, may_be_lone: bool) -> Result<Self, GaveUp> {
        let mut next = [0u32; LONGEST_CODE + 1];
        lengths.iter().filter(|&&length| length > 0).for_each(|&length| next[usize::from(length)] += 1);
        let end = next[1..].iter_mut().fold(0, |end, count| 2 * end + std::mem::replace(count, 2 * end));
        let is_lone = lengths.iter().map(|&length| u32::from(length)).sum::<u32>() <= 1;
        if end != 1 << LONGEST_CODE && !(may_be_lone && is_lone) {
            return Err(GaveUp);
        }
        let mut code = Self { table: [Entry::NONE; TABLE], long: Vec::new() };
        for (symbol, &length) in lengths.iter().enumerate().filter(|(_, length)| **length > 0) {
            let bits = (next[usize::from(length)] as u16).reverse_bits() >> (16 - length);
            next[usize::from(length)] += 1;
            let entry = Entry { length, ..meaning(symbol) };
            if 1 << length <= TABLE {
                code.table[usize::from(bits)..]
                    .iter_mut()
                    .step_by(1 << length)
                    .for_each(|slot| *slot = entry);
            } else {
                code.long.push((bits, entry));
            }
        }
        code.long.sort_unstable_by_key(|(_, entry)| entry.length);
        Ok(code)
    }

    /// Takes a code, whose bits must be ready.
    #[inline(always)]
    pub fn decode(&self, bits: &mut Bits) -> Entry {
        let mut entry = self.table[bits.word as usize % TABLE];
        if entry.length == 0 {
            entry = self.decode_long(bits.word as u16);
        }
        bits.skip(entry.length.into());
        entry
    }

    #[cold]
    fn decode_long(&self, word: u16) -> Entry {
        let found = self.long.iter().find(|(bits, entry)| word & ((1 << entry.length) - 1) == *bits);
        found.map_or(Entry::NONE, |&(_, entry)| entry)
    }
}

pub struct Codes {
    pub literals: Code<{ 1 << 12 }>,
    pub distances: Code<{ 1 << 10 }>,
}

impl Codes {
    fn new(literals: &[u8], distances: &[u8]) -> Result<Box<Self>, GaveUp> {
        let literals = Code::new(literals, Entry::literal_or_length, false)?;
        Ok(Box::new(Self { literals, distances: Code::new(distances, Entry::distance, true)? }))
    }

    pub fn fixed() -> Result<Box<Self>, GaveUp> {
        Self::new(&[&[8; 144][..], &[9; 112], &[7; 24], &[8; 8]].concat(), &[5; 32])
    }

    /// Reads them from the header of a dynamic block, after its first three bits.
    pub fn read(bits: &mut Bits) -> Result<Box<Self>, GaveUp> {
        const ORDER: [usize; 19] = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];
        let literals = 257 + bits.read(5);
        let distances = 1 + bits.read(5);
        let mut lengths = [0; 19];
        ORDER[..4 + bits.read(4)].iter().for_each(|&symbol| lengths[symbol] = bits.read(3) as u8);
        let code = Code::<128>::new(&lengths, Entry::plain, false)?;

        let mut lengths = Vec::with_capacity(literals + distances);
        while lengths.len() < literals + distances {
            bits.refill();
            let (length, count) = match code.decode(bits).value {
                16 => (*lengths.last().ok_or(GaveUp)?, 3 + bits.take(2)),
                17 => (0, 3 + bits.take(3)),
                18 => (0, 11 + bits.take(7)),
                length => (length as u8, 1),
            };
            lengths.resize(lengths.len() + count, length);
        }
        if literals > 286
            || distances > 30
            || lengths.len() > literals + distances
            || lengths[END_OF_BLOCK] == 0
        {
            return Err(GaveUp);
        }
        Self::new(&lengths[..literals], &lengths[literals..])
    }
}
