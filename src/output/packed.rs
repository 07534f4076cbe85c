//! The `packed` encoding: labels once a subproblem, and each clique as a change to the one before.
//! `docs/results.md` is the specification.
//!
//! A chunk has three columns, because zstd codes bytes best when like stands by like.

use super::drain::{CHUNK_BYTES, Drain};
use super::names::{Names, prefetch_labels};
use crate::bits::{Isa, Level, Place, Portable, bits, with_isa};
use crate::error::Result;
use crate::graph::{Label, Labels, Rank};
use crate::problems::{Block, Writer};

const HEADER_BYTES: usize = 12;
/// Marks the last vertex that a clique adds.
const LAST: u8 = 0x40;
/// Stands for the vertices of a clique that adds none.
const NONE: u8 = 0x80;
/// A label is a number below this, or else text.
const NUMBERS: u64 = 1 << 63;
/// Short columns would share zstd blocks, and so their code tables.
const PACKED_CHUNK_BYTES: usize = 3 * CHUNK_BYTES / 2;

pub(crate) struct PackedWriter<'a, D> {
    level: Level,
    labels: &'a Labels,
    drain: D,
    subproblem: Option<u64>,
    base: Vec<Place>,
    /// Starts with room for the header.
    blocks: Vec<u8>,
    kept: Vec<u8>,
    added: Vec<u8>,
}

#[inline(always)]
fn put(out: &mut Vec<u8>, mut number: u64) {
    while number >= 0x80 {
        out.push(number as u8 | 0x80);
        number >>= 7;
    }
    out.push(number as u8);
}

impl<'a, D: Drain> PackedWriter<'a, D> {
    pub fn new(level: Level, labels: &'a Labels, drain: D) -> Self {
        let (subproblem, base, kept, added) = Default::default();
        Self { level, labels, drain, subproblem, base, blocks: vec![0; HEADER_BYTES], kept, added }
    }

    fn describe(&mut self, block: &Block<'_>) {
        let out = &mut self.blocks;
        if self.subproblem.replace(block.subproblem) == Some(block.subproblem) {
            put(out, 0);
        } else {
            self.base.clear();
            put(out, 1 + block.later.len() as u64);
            for &vertex in std::iter::once(&block.root).chain(block.later) {
                match self.labels.of(vertex) {
                    Label::Number(number @ ..NUMBERS) => put(out, 2 * number),
                    label => {
                        let mut digits = itoa::Buffer::new();
                        let text = label.text(&mut digits);
                        put(out, 2 * text.len() as u64 + 1);
                        out.extend_from_slice(text);
                    }
                }
            }
        }
        let kept = self.base.iter().zip(block.base).take_while(|(old, new)| old == new).count();
        self.base.truncate(kept);
        self.base.extend_from_slice(&block.base[kept..]);
        put(out, kept as u64);
        put(out, (block.base.len() - kept) as u64);
        block.base[kept..].iter().for_each(|place| put(out, place.0.into()));
        put(out, block.table.len() as u64);
        let mut next = 0;
        for place in block.table {
            put(out, (place.0 - std::mem::replace(&mut next, place.0 + 1)).into());
        }
        put(out, block.masks.len() as u64);
    }

    #[inline(always)]
    fn encode(&mut self, isa: impl Isa, masks: &[u64]) {
        let mut previous = 0u64;
        for &mask in masks {
            let end = self.kept.len() + previous.count_ones().div_ceil(8) as usize;
            self.kept.extend_from_slice(&isa.extract(mask, previous).to_le_bytes());
            self.kept.truncate(end);
            // Writing four and cutting back spares the usual case a loop of uncertain length.
            let mut added = mask & !previous;
            let end = self.added.len() + added.count_ones().max(1) as usize;
            let mark = if added == 0 { NONE ^ 64 } else { LAST };
            while self.added.len() < end {
                self.added.extend_from_slice(&[(); 4].map(|()| {
                    let lowest = added.trailing_zeros() as u8;
                    added &= added.wrapping_sub(1);
                    lowest
                }));
            }
            self.added.truncate(end);
            self.added[end - 1] ^= mark;
            previous = mask;
        }
    }
}

impl<D: Drain> Writer for PackedWriter<'_, D> {
    fn write(&mut self, block: Block<'_>) -> Result<()> {
        self.describe(&block);
        with_isa!(self.level, isa => isa.run(#[inline(always)] || self.encode(isa, block.masks)));
        if self.blocks.len() + self.kept.len() + self.added.len() >= PACKED_CHUNK_BYTES {
            self.flush()
        } else {
            Ok(())
        }
    }

    fn flush(&mut self) -> Result<()> {
        if self.subproblem.take().is_none() {
            return Ok(());
        }
        let lengths =
            [self.blocks.len() - HEADER_BYTES, self.kept.len(), self.added.len()].map(|length| length as u32);
        self.blocks[..HEADER_BYTES].copy_from_slice(bytemuck::cast_slice(&lengths));
        self.blocks.append(&mut self.kept);
        self.blocks.append(&mut self.added);
        let poured = self.drain.pour(&self.blocks);
        self.blocks.truncate(HEADER_BYTES);
        poured
    }

    fn expect(&self, vertices: &[Rank]) {
        prefetch_labels(self.labels, vertices);
    }
}

/// Reads the blocks of one chunk. Every step gives `None` when the bytes are not a chunk.
pub(crate) struct Unpacker<'a> {
    blocks: &'a [u8],
    kept: &'a [u8],
    added: &'a [u8],
    pub names: Names,
    pub base: Vec<Place>,
    pub table: Vec<Place>,
    pub masks: Vec<u64>,
}

fn take<'a>(bytes: &mut &'a [u8], count: u64) -> Option<&'a [u8]> {
    bytes.split_off(..usize::try_from(count).ok()?)
}

fn number(bytes: &mut &[u8]) -> Option<u64> {
    let mut number = 0;
    for shift in (0..64).step_by(7) {
        let byte = *bytes.split_off_first()?;
        number |= u64::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            return Some(number);
        }
    }
    None
}

impl<'a> Unpacker<'a> {
    pub fn new(mut chunk: &'a [u8]) -> Option<Self> {
        let lengths: [u32; 3] = bytemuck::pod_read_unaligned(take(&mut chunk, HEADER_BYTES as u64)?);
        let [blocks, kept, added] = lengths.map(|length| take(&mut chunk, length.into()));
        let (names, base, table, masks) = Default::default();
        chunk.is_empty().then_some(Self {
            blocks: blocks?,
            kept: kept?,
            added: added?,
            names,
            base,
            table,
            masks,
        })
    }

    pub fn is_finished(&self) -> bool {
        self.blocks.is_empty() && self.kept.is_empty() && self.added.is_empty()
    }

    pub fn next_block(&mut self) -> Option<()> {
        self.read_labels()?;
        let (blocks, places) = (&mut self.blocks, self.names.places() as u64);
        let place = |place: u64| (place < places).then_some(Place(place as u32));
        let kept = number(blocks).filter(|&kept| kept <= self.base.len() as u64)?;
        self.base.truncate(kept as usize);
        for _ in 0..number(blocks)? {
            self.base.push(place(number(blocks)?)?);
        }
        self.table.clear();
        for _ in 0..number(blocks).filter(|&length| length <= 64)? {
            let next = self.table.last().map_or(0, |last| u64::from(last.0) + 1);
            self.table.push(place(next.checked_add(number(blocks)?)?)?);
        }
        // A line has room for each label once.
        let spans =
            self.base.iter().chain(&self.table).map(|&place| self.names.of(place)).chain([self.names.root()]);
        (spans.map(|span| span.length as usize).sum::<usize>() <= self.names.bytes()).then_some(())?;
        self.masks.clear();
        for _ in 0..number(&mut self.blocks)? {
            let mask = self.read_mask(self.masks.last().copied().unwrap_or(0))?;
            self.masks.push(mask);
        }
        Some(())
    }

    fn read_labels(&mut self) -> Option<()> {
        let count = number(&mut self.blocks)?;
        if count > 0 {
            self.names.clear();
            self.base.clear();
        }
        for _ in 0..count {
            let tag = number(&mut self.blocks)?;
            self.names.push(if tag % 2 == 0 {
                Label::Number(tag / 2)
            } else {
                Label::Text(take(&mut self.blocks, tag / 2)?)
            });
        }
        (self.names.bytes() > 0).then_some(())
    }

    fn read_mask(&mut self, previous: u64) -> Option<u64> {
        let kept = take(&mut self.kept, previous.count_ones().div_ceil(8).into())?;
        let mut mask =
            Portable.deposit(kept.iter().rev().fold(0, |kept, &byte| kept << 8 | u64::from(byte)), previous);
        loop {
            let byte = *self.added.split_off_first()?;
            mask |= if byte == NONE { 0 } else { 1 << (byte % 64) };
            if byte >= LAST {
                return bits(mask).all(|bit| bit < self.table.len()).then_some(mask);
            }
        }
    }
}
