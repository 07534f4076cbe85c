//! The `packed` encoding: labels once a subproblem, and each clique as a change to the one before.
//! `docs/internals/results.md` is the specification.
//!
//! A chunk has three columns, because zstd codes bytes best when like stands by like.

use super::drain::Drain;
use super::names::prefetch_labels;
use crate::bits::{Isa, Level, Place, bits, low_bits, with_isa};
use crate::error::Result;
use crate::graph::{Label, LabelView, Labels, Rank};
use crate::problems::{Block, Writer};

pub(super) const HEADER_BYTES: usize = 12;
/// Marks the last vertex that a clique adds.
pub(super) const LAST: u8 = 0x40;
/// Stands for the vertices of a clique that adds none.
pub(super) const NONE: u8 = 0x80;
/// A label is a number below this, or else text.
const NUMBERS: u64 = 1 << 63;
/// Short columns would share zstd blocks, and so their code tables.
const PACKED_CHUNK_BYTES: usize = 384 << 10;

pub(crate) struct PackedWriter<'a, D> {
    level: Level,
    labels: LabelView<'a>,
    drain: D,
    subproblem: Option<u64>,
    base: Vec<Place>,
    /// Starts with room for the header.
    blocks: Vec<u8>,
    kept: PaddedBytes,
    added: PaddedBytes,
}

/// Bytes that are written in whole words, and the surplus overwritten.
#[derive(Default)]
struct PaddedBytes {
    /// Only grows.
    bytes: Vec<u8>,
    end: usize,
}

impl PaddedBytes {
    #[inline(always)]
    fn room(&mut self, bytes: usize) -> &mut [u8] {
        if self.bytes.len() < self.end + bytes {
            self.bytes.resize(self.end + bytes, 0);
        }
        &mut self.bytes[self.end..]
    }

    fn take(&mut self) -> &[u8] {
        &self.bytes[..std::mem::take(&mut self.end)]
    }
}

#[inline(always)]
pub(super) fn put(out: &mut Vec<u8>, mut number: u64) {
    while number >= 0x80 {
        out.push(number as u8 | 0x80);
        number >>= 7;
    }
    out.push(number as u8);
}

/// As [`put`], with no branch on a label's length, which is hard to predict.
#[inline(always)]
fn put_label_number(isa: impl Isa, out: &mut Vec<u8>, number: u64) {
    const CONTINUED: u64 = 0x8080_8080_8080_8080;
    if number >> 56 != 0 || !isa.has_fast_extract() {
        return put(out, number);
    }
    let groups = isa.deposit(number, !CONTINUED);
    let last = (groups | 1).ilog2() as usize / 8;
    let end = out.len();
    out.extend_from_slice(&(groups | CONTINUED & low_bits(8 * last)).to_le_bytes());
    out.truncate(end + last + 1);
}

impl<'a, D: Drain> PackedWriter<'a, D> {
    pub fn new(level: Level, labels: &'a Labels, drain: D) -> Self {
        Self {
            level,
            labels: labels.view(),
            drain,
            subproblem: None,
            base: Vec::new(),
            blocks: vec![0; HEADER_BYTES],
            kept: PaddedBytes::default(),
            added: PaddedBytes::default(),
        }
    }

    /// The format has only tables that ascend.
    #[cold]
    fn write_reordered(&mut self, block: Block<'_>) -> Result<()> {
        let mut table = block.table.to_vec();
        table.sort_unstable();
        let moved = |bit: usize| 1 << table.partition_point(|&place| place < block.table[bit]);
        let masks: Vec<u64> = block.masks.iter().map(|&mask| bits(mask).map(moved).sum()).collect();
        self.write(Block { table: &table, masks: &masks, ..block })
    }

    #[inline(always)]
    fn describe(&mut self, isa: impl Isa, block: &Block<'_>) {
        let out = &mut self.blocks;
        if self.subproblem.replace(block.subproblem) == Some(block.subproblem) {
            put(out, 0);
        } else {
            self.base.clear();
            put(out, 1 + block.later.len() as u64);
            for &vertex in std::iter::once(&block.root).chain(block.later) {
                match self.labels.of(vertex) {
                    Label::Number(number @ ..NUMBERS) => put_label_number(isa, out, 2 * number),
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
        let kept = self.kept.room(8 * masks.len());
        let added = self.added.room(64 * masks.len());
        let mut previous = 0u64;
        let mut kept_end = 0;
        let mut added_end = 0;
        for &mask in masks {
            kept[kept_end..kept_end + 8].copy_from_slice(&isa.extract(mask, previous).to_le_bytes());
            kept_end += previous.count_ones().div_ceil(8) as usize;
            let mut new = mask & !previous;
            let end = added_end + new.count_ones().max(1) as usize;
            let mark = if new == 0 { NONE ^ 64 } else { LAST };
            // Writing four at a time spares the usual case a loop of uncertain length.
            loop {
                for byte in &mut added[added_end..added_end + 4] {
                    *byte = new.trailing_zeros() as u8;
                    new &= new.wrapping_sub(1);
                }
                added_end += 4;
                if new == 0 {
                    break;
                }
            }
            added[end - 1] ^= mark;
            (previous, added_end) = (mask, end);
        }
        self.kept.end += kept_end;
        self.added.end += added_end;
    }
}

impl<D: Drain> Writer for PackedWriter<'_, D> {
    fn write(&mut self, block: Block<'_>) -> Result<()> {
        if !block.table.is_sorted() {
            return self.write_reordered(block);
        }
        with_isa!(self.level, isa => isa.run(#[inline(always)] || {
            self.describe(isa, &block);
            self.encode(isa, block.masks);
        }));
        if self.blocks.len() + self.kept.end + self.added.end >= PACKED_CHUNK_BYTES {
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
            [self.blocks.len() - HEADER_BYTES, self.kept.end, self.added.end].map(|length| length as u32);
        self.blocks[..HEADER_BYTES].copy_from_slice(bytemuck::cast_slice(&lengths));
        self.blocks.extend_from_slice(self.kept.take());
        self.blocks.extend_from_slice(self.added.take());
        let poured = self.drain.pour(&self.blocks);
        self.blocks.truncate(HEADER_BYTES);
        poured
    }

    fn expect(&self, vertices: &[Rank]) {
        prefetch_labels(self.labels, vertices);
    }
}
