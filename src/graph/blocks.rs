//! Checked access to a section's items, by mapping or by reading.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use bytemuck::Pod;
use rayon::prelude::*;

use super::Graph;
use super::layout::{BLOCK_BYTES, Section, block_checksum};
use super::lists::GoOn;
use super::mapping::Mapping;
use super::storage::Storage;
use super::{Shape, Side};
use crate::error::{IoContext, Result};

/// How many blocks one thread maps and checks at a time.
const STRIDE: u64 = 8;
/// A fault reads around its page. That speeds up a large mapping, and is mostly waste for a small one.
const MOST_EXACT_BLOCKS: u64 = 64;

impl Graph {
    /// Maps and checks `items` of `section`, on the current thread pool if there is one.
    /// Up to two more blocks than asked for become resident.
    pub(crate) fn map<T: Pod>(&self, section: Section, items: Range<u64>) -> Result<Mapping<T>> {
        Ok(self.map_while(section, items, &|_| true)?.expect("nothing stops it"))
    }

    /// As [`Self::map`], but gives up with `None` when `go_on` does.
    pub(super) fn map_while<T: Pod>(
        &self,
        section: Section,
        items: Range<u64>,
        go_on: GoOn<'_>,
    ) -> Result<Option<Mapping<T>>> {
        let bytes = self.locate::<T>(section, items)?;
        let (file, changes) = match &self.storage {
            Storage::File(file, changes) => (file, changes),
            Storage::Memory(words) => {
                return Ok(Some(Mapping::of_memory(words, bytes.start as usize..bytes.end as usize)));
            }
        };
        let blocks = covering_blocks(&bytes);
        let base = blocks.start * BLOCK_BYTES;
        let end = (blocks.end * BLOCK_BYTES).min(self.shape.body_end());
        let mapping =
            Mapping::new(file, base..end, &changes.has_changed).context(&self.path, "map the graph")?;
        let within = |bytes: Range<u64>| (bytes.start - base) as usize..(bytes.end - base) as usize;
        let is_given_up = AtomicBool::new(false);
        let check_stride = |stride: u64| {
            let first = blocks.start + stride * STRIDE;
            let stride = first..blocks.end.min(first + STRIDE);
            let bytes = within(first * BLOCK_BYTES..end.min(stride.end * BLOCK_BYTES));
            if is_given_up.load(Relaxed) || !go_on(bytes.len() as u64) {
                is_given_up.store(true, Relaxed);
                return Ok(());
            }
            if blocks.end - blocks.start <= MOST_EXACT_BLOCKS {
                mapping.request(bytes.clone());
            }
            mapping.populate(bytes);
            stride
                .filter(|&block| !self.is_checked(block))
                .try_for_each(|block| self.check(block, &mapping[within(self.shape.block_bytes(block))]))
        };
        let mut strides = 0..(blocks.end - blocks.start).div_ceil(STRIDE);
        match rayon::current_thread_index() {
            Some(_) => strides.into_par_iter().try_for_each(check_stride)?,
            None => strides.try_for_each(check_stride)?,
        }
        Ok((!is_given_up.into_inner()).then(|| mapping.narrow(within(bytes))))
    }

    /// Replaces `out` with `items` of `section`, keeping nothing resident.
    pub(crate) fn read<T: Pod>(&self, section: Section, items: Range<u64>, out: &mut Vec<T>) -> Result<()> {
        let bytes = self.locate::<T>(section, items.clone())?;
        out.resize((items.end - items.start) as usize, T::zeroed());
        self.read_checked(bytes.start, bytemuck::cast_slice_mut(out))
    }

    /// Fills `out` with the items of `section` from `first` on.
    pub(crate) fn read_into<T: Pod>(&self, section: Section, first: u64, out: &mut [T]) -> Result<()> {
        let bytes = self.locate::<T>(section, first..first + out.len() as u64)?;
        self.read_checked(bytes.start, bytemuck::cast_slice_mut(out))
    }

    pub(crate) fn read_one<T: Pod>(&self, section: Section, item: u64) -> Result<T> {
        Ok(self.read_array::<T, 1>(section, item)?[0])
    }

    pub(super) fn read_array<T: Pod, const N: usize>(&self, section: Section, first: u64) -> Result<[T; N]> {
        let mut items = [T::zeroed(); N];
        self.read_into(section, first, &mut items)?;
        Ok(items)
    }

    /// A block that lies wholly in `out` is checked there, so that it is read once.
    fn read_checked(&self, start: u64, out: &mut [u8]) -> Result<()> {
        self.read_raw(start, out)?;
        let end = start + out.len() as u64;
        covering_blocks(&(start..end)).filter(|&block| !self.is_checked(block)).try_for_each(|block| {
            let bytes = self.shape.block_bytes(block);
            match start <= bytes.start && bytes.end <= end {
                true => self.check(block, &out[(bytes.start - start) as usize..(bytes.end - start) as usize]),
                false => self.check_blocks(block..block + 1),
            }
        })
    }

    pub(super) fn check_blocks(&self, blocks: Range<u64>) -> Result<()> {
        self.read_and_check(blocks.filter(|&block| !self.is_checked(block)))
    }

    /// Checks again every block that has been used.
    pub(super) fn recheck_blocks(&self) -> Result<()> {
        self.read_and_check((0..self.shape.blocks()).filter(|&block| self.is_checked(block)))
    }

    fn read_and_check(&self, mut blocks: impl Iterator<Item = u64>) -> Result<()> {
        let mut buffer = Vec::new();
        blocks.try_for_each(|block| {
            let bytes = self.shape.block_bytes(block);
            buffer.resize((bytes.end - bytes.start) as usize, 0);
            self.read_raw(bytes.start, &mut buffer)?;
            self.check(block, &buffer)
        })
    }

    pub(super) fn read_raw(&self, start: u64, out: &mut [u8]) -> Result<()> {
        self.storage.read(start, out).context(&self.path, "read the graph")
    }

    fn locate<T>(&self, section: Section, items: Range<u64>) -> Result<Range<u64>> {
        let size = size_of::<T>() as u64;
        if items.start > items.end || items.end > self.shape.section_bytes(section) / size {
            return Err(self.damaged(format_args!("items {items:?} lie outside the section {section:?}")));
        }
        let start = self.shape.section_start(section);
        Ok(start + items.start * size..start + items.end * size)
    }

    fn is_checked(&self, block: u64) -> bool {
        self.checked[(block / 64) as usize].load(Relaxed) >> (block % 64) & 1 == 1
    }

    fn check(&self, block: u64, bytes: &[u8]) -> Result<()> {
        let mut stored = [0; 8];
        self.read_raw(self.shape.body_end() + 8 * block, &mut stored)?;
        if block_checksum(block, bytes) != u64::from_le_bytes(stored) {
            return Err(
                self.damaged(format_args!("bytes {:?} fail their checksum", self.shape.block_bytes(block)))
            );
        }
        self.check_lists(self.shape.block_bytes(block).start, bytes)?;
        self.checked[(block / 64) as usize].fetch_or(1 << (block % 64), Relaxed);
        Ok(())
    }

    /// A faulty writer can give wrong lists the right checksum, and the kernels index by them.
    /// `bytes` lie at `start`, and are still in the cache. Without an early exit, the loops run in vectors.
    fn check_lists(&self, start: u64, bytes: &[u8]) -> Result<()> {
        let Shape { vertices, edges, .. } = self.shape;
        let within = |place: u64| place.saturating_sub(start).min(bytes.len() as u64) as usize;
        let piece_of = |section: Section| {
            let first = self.shape.section_start(section);
            &bytes[within(first)..within(first + self.shape.section_bytes(section))]
        };
        let is_sound = |side: Side| {
            let ranks = piece_of(side.items()).as_chunks().0.iter().map(|&rank| u32::from_le_bytes(rank));
            let offsets = piece_of(side.offsets()).as_chunks().0.iter().map(|&at| u64::from_le_bytes(at));
            let (ascends, last) = offsets.fold((true, 0), |(ascends, last), at| (ascends & (last <= at), at));
            ascends && last <= edges && ranks.fold(true, |exist, rank| exist & (rank < vertices))
        };
        let mut weights =
            piece_of(Section::Weights).as_chunks().0.iter().map(|&weight| f64::from_le_bytes(weight));
        match is_sound(Side::Later) && is_sound(Side::Earlier) {
            true if weights.all(f64::is_finite) => Ok(()),
            true => Err(self.damaged("a weight is not a finite number")),
            false => Err(self.damaged("a neighbour list is out of order or out of range")),
        }
    }
}

fn covering_blocks(bytes: &Range<u64>) -> Range<u64> {
    bytes.start / BLOCK_BYTES..bytes.end.div_ceil(BLOCK_BYTES)
}
