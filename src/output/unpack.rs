//! The `packed` encoding, back to lines.

use super::drain::Drain;
use super::lines::{Lines, NamedBlock};
use super::names::Names;
use super::packed::{HEADER_BYTES, LAST, NONE};
use crate::bits::{Isa, Level, Place, low_bits, with_isa};
use crate::error::Result;
use crate::graph::{Label, Rank};

pub(crate) struct Unpacker<D> {
    level: Level,
    block: UnpackedBlock,
    lines: Lines<D>,
}

/// What is left of a chunk.
struct ChunkColumns<'a> {
    blocks: &'a [u8],
    kept: &'a [u8],
    added: &'a [u8],
}

/// Every step that reads one gives `None` when the bytes are not a chunk.
#[derive(Default)]
struct UnpackedBlock {
    names: Names,
    base: Vec<Place>,
    table: Vec<Place>,
    masks: Vec<u64>,
}

impl<D: Drain> Unpacker<D> {
    pub fn new(level: Level, drain: D) -> Self {
        Self { level, block: UnpackedBlock::default(), lines: Lines::plain(level, drain) }
    }

    /// Gives `None` when the bytes are not a chunk.
    pub fn write_lines(&mut self, chunk: &[u8]) -> Option<Result<()>> {
        let mut columns = ChunkColumns::new(chunk)?;
        let block = &mut self.block;
        block.names.clear();
        while !columns.is_empty() {
            if block.read_labels(&mut columns.blocks)? {
                self.lines.change_names();
            }
            block.read_places(&mut columns.blocks)?;
            with_isa!(self.level, isa => isa.run(#[inline(always)] || block.read_masks(isa, &mut columns)))?;
            let UnpackedBlock { names, base, table, masks } = &*block;
            if let Err(error) = self.lines.write(NamedBlock { names, base, table, masks }) {
                return Some(Err(error));
            }
        }
        Some(Ok(()))
    }

    pub fn flush(&mut self) -> Result<()> {
        self.lines.flush()
    }
}

#[inline(always)]
fn take<'a>(bytes: &mut &'a [u8], count: u64) -> Option<&'a [u8]> {
    bytes.split_off(..usize::try_from(count).ok()?)
}

#[inline(always)]
pub(super) fn number(bytes: &mut &[u8]) -> Option<u64> {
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

impl<'a> ChunkColumns<'a> {
    fn new(mut chunk: &'a [u8]) -> Option<Self> {
        let lengths: [u32; 3] = bytemuck::pod_read_unaligned(take(&mut chunk, HEADER_BYTES as u64)?);
        let [blocks, kept, added] = lengths.map(|length| take(&mut chunk, length.into()));
        chunk.is_empty().then_some(Self { blocks: blocks?, kept: kept?, added: added? })
    }

    fn is_empty(&self) -> bool {
        self.blocks.is_empty() && self.kept.is_empty() && self.added.is_empty()
    }

    #[inline(always)]
    fn read_mask(&mut self, isa: impl Isa, previous: u64) -> Option<u64> {
        // The bits of a whole word beyond those wanted are not deposited.
        let word = self.kept.first_chunk().copied().map(u64::from_le_bytes);
        let bytes = take(&mut self.kept, previous.count_ones().div_ceil(8).into())?;
        let kept =
            word.unwrap_or_else(|| bytes.iter().rev().fold(0, |kept, &byte| kept << 8 | u64::from(byte)));
        let mut mask = isa.deposit(kept, previous);
        loop {
            let byte = *self.added.split_off_first()?;
            mask |= u64::from(byte != NONE) << (byte % 64);
            if byte >= LAST {
                return Some(mask);
            }
        }
    }
}

impl UnpackedBlock {
    /// Gives whether the labels are new.
    fn read_labels(&mut self, blocks: &mut &[u8]) -> Option<bool> {
        let count = number(blocks)?;
        if count > 0 {
            self.names.clear();
            self.base.clear();
        }
        for at in 0..count {
            let tag = number(blocks)?;
            let label =
                if tag % 2 == 0 { Label::Number(tag / 2) } else { Label::Text(take(blocks, tag / 2)?) };
            // Plain lines have no use for the vertex.
            self.names.push(Rank(0), at == 0, label);
        }
        (self.names.bytes() > 0).then_some(count > 0)
    }

    fn read_places(&mut self, blocks: &mut &[u8]) -> Option<()> {
        let places = self.names.all().len() as u64 - 1;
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
        (self.names.longest_line(&self.base, &self.table) <= self.names.bytes()).then_some(())
    }

    #[inline(always)]
    fn read_masks(&mut self, isa: impl Isa, columns: &mut ChunkColumns<'_>) -> Option<()> {
        let mut mask = 0;
        let mut used = 0;
        self.masks.clear();
        for _ in 0..number(&mut columns.blocks)? {
            mask = columns.read_mask(isa, mask)?;
            used |= mask;
            self.masks.push(mask);
        }
        (used <= low_bits(self.table.len())).then_some(())
    }
}
