//! One thread's cliques, from ranks to whole row groups.

use super::dictionary::Dictionary;
use super::footer::GroupExtent;
use super::pages::{ColumnPages, PIECE_BYTES, PageEncoder};
use crate::bits::{Level, Place, bits};
use crate::error::Result;
use crate::graph::{LabelType, LabelView, Labels};
use crate::output::drain::Drain;
use crate::problems::{Block, Writer};

/// The most that one writer takes, with the copy of a row group that waits for the file.
pub(crate) const PARQUET_WRITER_BYTES: u64 = 20 << 20;

/// A row group ends at the first of these. Engines like 100,000 rows to a million.
const GROUP_ROWS: u64 = 1 << 20;
const GROUP_PAGE_BYTES: usize = 3 << 19;
const GROUP_VERTICES: usize = 200_000;
const GROUP_LABEL_BYTES: usize = 3 << 20;

const UNKNOWN: u32 = u32::MAX;

pub(crate) struct ParquetWriter<'a, D> {
    level: Level,
    labels: LabelView<'a>,
    label_type: LabelType,
    /// The bytes of the longest text label.
    longest: usize,
    dictionary: Dictionary,
    subproblem: Option<u64>,
    /// The dictionary's index of each place, and then of the root.
    indices: Vec<u32>,
    /// The indices that start each row of a block, as the page has them.
    prefix: Vec<u8>,
    /// Its dictionary holds each number from 0 on, so a size is its own index.
    sizes: ColumnPages,
    cliques: ColumnPages,
    extent: GroupExtent,
    encoder: PageEncoder,
    group: Vec<u8>,
    drain: D,
}

impl<'a, D: Drain> ParquetWriter<'a, D> {
    /// Pours row groups for a [`ParquetFooter`](super::ParquetFooter), so that threads can take turns in one file.
    pub fn new(level: Level, labels: &'a Labels, label_type: LabelType, drain: D) -> Result<Self> {
        Ok(Self {
            level,
            labels: labels.view(),
            label_type,
            longest: labels.longest,
            dictionary: Dictionary::default(),
            subproblem: None,
            indices: Vec::new(),
            prefix: Vec::new(),
            sizes: ColumnPages::new(false),
            cliques: ColumnPages::new(true),
            extent: GroupExtent::EMPTY,
            encoder: PageEncoder::new()?,
            group: Vec::new(),
            drain,
        })
    }

    /// Enters the vertices of the block's cliques in the dictionary, and gives the index for each bit.
    #[inline(always)]
    fn look_up(&mut self, block: &Block<'_>, by_bit: &mut [u32; 64]) {
        if self.subproblem.replace(block.subproblem) != Some(block.subproblem) {
            self.indices.clear();
            self.indices.resize(block.later.len(), UNKNOWN);
            self.indices.push(self.dictionary.index_of(block.root));
        }
        let mut index_of = |place: Place| {
            let index = &mut self.indices[place.index()];
            if *index == UNKNOWN {
                *index = self.dictionary.index_of(block.later[place.index()]);
            }
            *index
        };
        for &place in block.base {
            index_of(place);
        }
        for bit in bits(block.masks.iter().fold(0, |all, mask| all | mask)) {
            by_bit[bit] = index_of(block.table[bit]);
        }
    }

    #[inline(always)]
    fn lay_out_prefix(&mut self, block: &Block<'_>) {
        let width = self.cliques.page.width;
        let places = std::iter::once(block.later.len()).chain(block.base.iter().map(|place| place.index()));
        self.prefix.resize((4 * (1 + block.base.len())).next_multiple_of(PIECE_BYTES), 0);
        for (at, place) in places.enumerate() {
            self.prefix[at * width..][..4].copy_from_slice(&self.indices[place].to_le_bytes());
        }
    }

    /// Writes rows until a page is full, and gives their number.
    #[inline(always)]
    fn write_rows(&mut self, shared: usize, by_bit: &[u32; 64], masks: &[u64]) -> usize {
        let sizes = &mut self.sizes.page;
        let cliques = &mut self.cliques.page;
        let width = cliques.width;
        let mut rows = 0;
        let pieces = &self.prefix.as_chunks::<PIECE_BYTES>().0[..(shared * width).div_ceil(PIECE_BYTES)];
        for &mask in masks {
            let size = shared + mask.count_ones() as usize;
            sizes.indices[sizes.values * sizes.width..][..4].copy_from_slice(&(size as u32).to_le_bytes());
            cliques.row_starts[cliques.values / 8] |= 1 << (cliques.values % 8);
            let row = &mut cliques.indices[cliques.values * width..];
            row.as_chunks_mut().0.iter_mut().zip(pieces).for_each(|(place, piece)| *place = *piece);
            for (at, bit) in bits(mask).enumerate() {
                row[(shared + at) * width..][..4].copy_from_slice(&by_bit[bit % 64].to_le_bytes());
            }
            self.extent.smallest = self.extent.smallest.min(size as u64);
            self.extent.largest = self.extent.largest.max(size as u64);
            (sizes.values, cliques.values, rows) = (sizes.values + 1, cliques.values + size, rows + 1);
            if cliques.is_full() || sizes.is_full() {
                break;
            }
        }
        self.extent.rows += rows as u64;
        rows
    }

    #[inline(always)]
    fn write_block(&mut self, block: &Block<'_>) -> Result<()> {
        let mut by_bit = [0; 64];
        let mut masks = block.masks;
        self.look_up(block, &mut by_bit);
        let shared = 1 + block.base.len();
        let longest = 1 + block.base.len() + block.table.len();
        self.sizes.page.reserve(1);
        self.cliques.page.reserve(longest);
        while !masks.is_empty() {
            self.sizes.make_room(1 + longest, &mut self.encoder)?;
            self.cliques.make_room(self.dictionary.len(), &mut self.encoder)?;
            self.lay_out_prefix(block);
            masks = &masks[self.write_rows(shared, &by_bit, masks)..];
        }
        Ok(())
    }
}

impl<D: Drain> Writer for ParquetWriter<'_, D> {
    fn write(&mut self, block: Block<'_>) -> Result<()> {
        self.level.run(
            #[inline(always)]
            || self.write_block(&block),
        )?;
        let is_full = self.extent.rows >= GROUP_ROWS
            || self.cliques.closed_bytes() >= GROUP_PAGE_BYTES
            || self.dictionary.len() >= GROUP_VERTICES
            || self.dictionary.has_text_of(GROUP_LABEL_BYTES, self.labels, self.longest);
        if is_full { self.flush() } else { Ok(()) }
    }

    fn flush(&mut self) -> Result<()> {
        if self.extent.rows == 0 {
            return Ok(());
        }
        let mut extent = std::mem::replace(&mut self.extent, GroupExtent::EMPTY);
        let Self { encoder, group, dictionary, .. } = self;
        group.clear();
        let numbers = |out: &mut Vec<u8>| out.extend((0..=extent.largest).flat_map(u64::to_le_bytes));
        let sizes = self.sizes.finish(1 + extent.largest as usize, numbers, encoder, group)?;
        let vertices = dictionary.len();
        let labels = |out: &mut Vec<u8>| dictionary.take_labels(self.labels, self.label_type, out);
        extent.columns = [sizes, self.cliques.finish(vertices, labels, encoder, group)?];
        self.subproblem = None;
        group.extend_from_slice(bytemuck::bytes_of(&extent));
        self.drain.pour(group)
    }
}
