//! Writes names into a chunk, and notes what they repeat, so that no compressor need search for it.
//!
//! Every label follows its separator, and a line starts with the newline that ends the one before.
//! So a label has the same bytes wherever it stands, and any start of a line can start the next.
//! The chunk's first newline is left out of its content, and so nothing may match it.

use std::hint::select_unpredictable;
use std::ops::Range;

use bytemuck::Zeroable;

use super::affixes::common_affixes;
use crate::output::frame::{MIN_MATCH, MOST_CONTENT, MOST_SEQUENCES, Parsed, Sequences};
use crate::output::names::{Name, Names, STRIDE};

// What is noted. Each adds to the one before, and costs more time.
pub(super) const NOTHING: u8 = 0;
/// The start that a line shares with the one before.
pub(super) const PREFIXES: u8 = 1;
/// Each label that the chunk already has.
pub(super) const LABELS: u8 = 2;
/// The start and the end that any other label shares with the last such label.
pub(super) const AFFIXES: u8 = 3;

/// No longer line goes into a chunk.
pub(super) const LONGEST_LINE: usize = 16 << 10;
/// With this many sequences a chunk is full, since the longest line might bring too many more.
const FULL_SEQUENCES: usize = MOST_SEQUENCES - LONGEST_LINE / MIN_MATCH - 1;
/// A line's start is copied this many bytes at a time.
const LINE_STRIDE: usize = 64;
/// The dense part of a graph has consecutive ranks, so its vertices never share a slot.
const SLOTS: usize = 2048;

/// They have fixed sizes and lie together, which leaves the inner loops one pointer and few checks.
#[derive(Zeroable)]
pub(super) struct Buffers {
    text: [u8; MOST_CONTENT + LINE_STRIDE],
    literals: [u8; MOST_CONTENT + LINE_STRIDE],
    sequences: Sequences,
    /// A vertex in the high half, and where its name was last written in the low. Roots share the last slot.
    sightings: [u64; SLOTS + 1],
    /// Where the last name lies that the chunk did not already have.
    last_new: [usize; 2],
}

/// How much of the [`Buffers`] is in use.
#[derive(Clone, Copy, Default)]
pub(super) struct Fill {
    pub text: usize,
    literals: usize,
    sequences: usize,
}

impl Fill {
    /// Whether a line of up to `longest` bytes still fits.
    #[inline(always)]
    pub fn has_room(self, longest: usize) -> bool {
        self.text < MOST_CONTENT - longest && self.sequences < FULL_SEQUENCES
    }
}

impl Buffers {
    /// Ends the last line, of which there must be one, and forgets what the chunk has.
    pub fn finish(&mut self, fill: Fill) -> Parsed<'_> {
        (self.text[fill.text], self.literals[fill.literals]) = (b'\n', b'\n');
        self.sequences.set_first_literal(1);
        self.sightings.fill(0);
        self.last_new = [0; 2];
        Parsed {
            content: &self.text[1..=fill.text],
            literals: &self.literals[1..=fill.literals],
            sequences: &self.sequences,
            count: fill.sequences,
        }
    }
}

pub(super) struct LineCursor<'a, const NOTED: u8> {
    pub buffers: &'a mut Buffers,
    pub names: &'a Names,
    pub fill: Fill,
}

impl<const NOTED: u8> LineCursor<'_, NOTED> {
    /// `is_root` is the name's own, given apart because most callers know it.
    #[inline(always)]
    pub fn push(&mut self, name: &Name, is_root: bool) {
        let at = self.fill.text;
        let length = name.length as usize;
        if length <= STRIDE {
            self.put_stride(0, &name.head);
        } else {
            for (number, stride) in self.names.strides(name).iter().enumerate() {
                self.put_stride(number * STRIDE, stride);
            }
        }
        self.fill.text += length;
        if NOTED < LABELS {
            self.fill.literals += if NOTED == NOTHING { 0 } else { length };
            return;
        }
        let slot = select_unpredictable(is_root, SLOTS, name.vertex.index() % SLOTS);
        let vertex = u64::from(name.vertex.0) << 32;
        let source = std::mem::replace(&mut self.buffers.sightings[slot], vertex | at as u64) ^ vertex;
        let is_seen = (1..MOST_CONTENT as u64).contains(&source) & (length >= MIN_MATCH);
        if NOTED == AFFIXES && !is_seen {
            return self.note_affixes(at..at + length);
        }
        // The sequence is written either way, so that nothing branches.
        self.buffers.sequences.set(
            self.fill.sequences,
            self.fill.literals,
            length,
            at.wrapping_sub(source as usize),
        );
        self.fill.sequences += usize::from(is_seen);
        self.fill.literals += select_unpredictable(is_seen, 0, length);
    }

    /// Starts a line with `length` bytes of the line at `previous`.
    #[inline(always)]
    pub fn push_prefix(&mut self, previous: usize, length: usize) {
        let text = &mut self.buffers.text;
        let at = self.fill.text;
        text.copy_within(previous % MOST_CONTENT..previous % MOST_CONTENT + LINE_STRIDE, at % MOST_CONTENT);
        let mut done = LINE_STRIDE;
        while done < length {
            text.copy_within(previous + done..previous + done + LINE_STRIDE, at + done);
            done += LINE_STRIDE;
        }
        self.fill.text += length;
        if NOTED == NOTHING {
        } else if previous > 0 && length >= MIN_MATCH {
            self.note_match(length, at - previous);
        } else if length > MIN_MATCH {
            self.note_literals(at..at + 1);
            self.note_match(length - 1, at - previous);
        } else {
            self.note_literals(at..at + length);
        }
    }

    #[inline(always)]
    fn put_stride(&mut self, skipped: usize, stride: &[u8; STRIDE]) {
        // The remainders change nothing, and spare the checks.
        let at = (self.fill.text + skipped) % MOST_CONTENT;
        let literal = (self.fill.literals + skipped) % MOST_CONTENT;
        self.buffers.text[at..at + STRIDE].copy_from_slice(stride);
        if NOTED > NOTHING {
            self.buffers.literals[literal..literal + STRIDE].copy_from_slice(stride);
        }
    }

    #[inline(always)]
    fn note_affixes(&mut self, new: Range<usize>) {
        let [start, end] = std::mem::replace(&mut self.buffers.last_new, [new.start, new.end]);
        let (head, tail) = common_affixes(&self.buffers.text, start..end, new.clone());
        if head.is_empty() {
            self.fill.literals += new.len() - tail;
        } else {
            self.fill.literals += head.start - new.start;
            self.note_match(head.len(), new.start - start);
            self.note_literals(head.end..new.end - tail);
        }
        if tail > 0 {
            self.note_match(tail, new.end - end);
        }
    }

    #[inline(always)]
    fn note_match(&mut self, length: usize, offset: usize) {
        self.buffers.sequences.set(self.fill.sequences, self.fill.literals, length, offset);
        self.fill.sequences += 1;
    }

    #[inline(always)]
    fn note_literals(&mut self, range: Range<usize>) {
        let Buffers { text, literals, .. } = self.buffers;
        let mut done = 0;
        while done < range.len() {
            literals[self.fill.literals + done..][..STRIDE]
                .copy_from_slice(&text[range.start + done..][..STRIDE]);
            done += STRIDE;
        }
        self.fill.literals += range.len();
    }
}
