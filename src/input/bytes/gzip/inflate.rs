//! Inflates gzip members (RFC 1951 and 1952) into 16-bit symbols, and can stop and go on at any symbol.

use super::bits::{Bits, PADDING};
use super::huffman::{Codes, Entry};
use crate::input::bytes::shortcut::GaveUp;

/// How far back a match may reach.
pub const WINDOW: usize = 1 << 15;
/// A match is copied in steps of this many symbols, so a few too many may be written.
const STEP: usize = 16;
/// The room that one more match may need.
const MATCH_ROOM: usize = 258 + STEP;
const DYNAMIC: usize = 2;

/// What comes next.
pub enum State {
    Member,
    Block,
    Coded { codes: Box<Codes>, is_last: bool },
    Stored { left: usize, is_last: bool },
    Trailer,
}

pub struct Inflater<'i> {
    /// It ends with the padding.
    pub input: &'i [u8],
    /// Whether the file ends with `input`.
    pub is_whole: bool,
    pub bit: usize,
    /// The window, and then the output up to `end`.
    pub symbols: &'i mut [u16],
    pub end: usize,
    /// The first symbol that a match may copy.
    pub floor: usize,
    /// Where each member ended among the symbols, with the checksum and the length that it states.
    pub trailers: Vec<(usize, [u32; 2])>,
}

impl Inflater<'_> {
    /// Goes on to the first dynamic block from the bit `until` on, or until the input or the room runs short.
    /// Returns `None` at the end of the file.
    #[inline(always)]
    pub fn run(&mut self, mut state: State, until: usize) -> Result<Option<State>, GaveUp> {
        let bytes = self.input.len() - PADDING;
        // Short of the file's end, no header may be cut by the end of the input.
        let limit = if self.is_whole { bytes } else { bytes.saturating_sub(PADDING) };
        loop {
            if self.bit > 8 * limit {
                return if self.is_whole { Err(GaveUp) } else { Ok(Some(state)) };
            }
            if self.end + MATCH_ROOM > self.symbols.len() {
                return Ok(Some(state));
            }
            let mut bits = Bits::at(self.input, self.bit);
            let after = |is_last| if is_last { State::Trailer } else { State::Block };
            state = match state {
                State::Member if self.is_whole && self.bit == 8 * bytes => return Ok(None),
                State::Member => {
                    self.bit += 8 * header_length(&self.input[self.bit / 8..bytes]).ok_or(GaveUp)?;
                    self.floor = self.end;
                    State::Block
                }
                State::Block => {
                    let is_last = bits.read(1) == 1;
                    let next = match bits.read(2) {
                        DYNAMIC if self.bit >= until => return Ok(Some(state)),
                        DYNAMIC => State::Coded { codes: Codes::read(&mut bits)?, is_last },
                        1 => State::Coded { codes: Codes::fixed()?, is_last },
                        0 => State::Stored { left: stored_length(&mut bits)?, is_last },
                        _ => return Err(GaveUp),
                    };
                    self.bit = bits.position();
                    next
                }
                State::Coded { codes, is_last } => match self.decode(&codes, bits, limit)? {
                    true => after(is_last),
                    false => State::Coded { codes, is_last },
                },
                State::Stored { left: 0, is_last } => after(is_last),
                State::Stored { left, is_last } => {
                    let stored = &self.input[self.bit / 8..bytes];
                    let count = left.min(stored.len()).min(self.symbols.len() - self.end);
                    if count == 0 {
                        return Err(GaveUp);
                    }
                    self.symbols[self.end..]
                        .iter_mut()
                        .zip(&stored[..count])
                        .for_each(|(out, &byte)| *out = byte.into());
                    self.end += count;
                    self.bit += 8 * count;
                    State::Stored { left: left - count, is_last }
                }
                State::Trailer => {
                    bits = Bits::at(self.input, self.bit.next_multiple_of(8));
                    self.trailers.push((self.end, [bits.read(32) as u32, bits.read(32) as u32]));
                    self.bit = bits.position();
                    State::Member
                }
            };
        }
    }

    /// Tells whether the block ended, before `limit` bytes of input or the room did.
    #[inline(always)]
    fn decode(&mut self, codes: &Codes, mut bits: Bits, limit: usize) -> Result<bool, GaveUp> {
        let symbols = &mut *self.symbols;
        let floor = self.floor;
        let mut end = self.end;
        let mut has_ended = false;
        while end + MATCH_ROOM <= symbols.len() && !bits.is_past(limit) {
            bits.refill();
            let entry = codes.literals.decode(&mut bits);
            if entry.kind == Entry::LITERAL {
                symbols[end] = entry.value;
                end += 1;
                continue;
            }
            if entry.kind >= Entry::END {
                has_ended = entry.kind == Entry::END;
                if has_ended { break } else { return Err(GaveUp) }
            }
            let length = usize::from(entry.value) + bits.take(entry.kind.into());
            let entry = codes.distances.decode(&mut bits);
            if entry.kind == Entry::UNKNOWN {
                return Err(GaveUp);
            }
            let distance = usize::from(entry.value) + bits.take(entry.kind.into());
            if distance > end - floor {
                return Err(GaveUp);
            }
            copy_match(symbols, end, distance, length);
            end += length;
        }
        self.end = end;
        self.bit = bits.position();
        Ok(has_ended)
    }
}

#[inline(always)]
fn copy_match(symbols: &mut [u16], end: usize, distance: usize, length: usize) {
    if distance >= length.min(STEP) {
        let mut at = end;
        while at < end + length {
            symbols.copy_within(at - distance..at - distance + STEP, at);
            at += STEP;
        }
    } else {
        (end..end + length).for_each(|at| symbols[at] = symbols[at - distance]);
    }
}

fn stored_length(bits: &mut Bits) -> Result<usize, GaveUp> {
    bits.read((bits.position().wrapping_neg() % 8) as u32);
    let length = bits.read(16);
    if length ^ bits.read(16) == 0xffff { Ok(length) } else { Err(GaveUp) }
}

/// Of the member's header that starts `input`. One with a checksum of its own is left to the ordinary decoder.
fn header_length(input: &[u8]) -> Option<usize> {
    const EXTRA: u8 = 4;
    const NAME: u8 = 8;
    const COMMENT: u8 = 16;
    const IS_TEXT: u8 = 1;
    let &[0x1f, 0x8b, 8, flags, ..] = input else { return None };
    let mut length = 10;
    if flags & EXTRA != 0 {
        length += 2 + usize::from(u16::from_le_bytes(*input.get(length..)?.first_chunk()?));
    }
    for _ in 0..(flags & (NAME | COMMENT)).count_ones() {
        length += 1 + memchr::memchr(0, input.get(length..)?)?;
    }
    (flags & !(IS_TEXT | EXTRA | NAME | COMMENT) == 0 && length <= input.len()).then_some(length)
}
