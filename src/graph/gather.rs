//! Reads the lists of many runs of ranks in a few large reads, for a search that streams the file.

use std::ops::Range;
use std::time::{Duration, Instant};

use bytemuck::Pod;

use super::{Graph, Rank, Section, Side};
use crate::error::{MIB, Result};
use crate::runtime::{forget_cached, set_read_ahead};

/// Ranges share a read while it stays within this, or within the caller's buffer.
const LEAST_SHARED_BYTES: usize = 128 << 10;

/// While it lives, the system reads no more of the file than is asked for. Where memory is short, what it
/// reads ahead is often dropped before its turn, and then read again.
pub(crate) struct ExactReads<'g>(&'g Graph);

impl Drop for ExactReads<'_> {
    fn drop(&mut self) {
        self.0.storage.file().inspect(|file| set_read_ahead(file, true));
    }
}

impl Graph {
    pub(crate) fn exact_reads(&self) -> ExactReads<'_> {
        self.storage.file().inspect(|file| set_read_ahead(file, false));
        ExactReads(self)
    }

    /// Bytes a second, by timing a stretch of the file that the system is first asked to forget.
    pub(crate) fn uncached_read_speed(&self) -> Result<f64> {
        const LONGEST: Duration = Duration::from_millis(200);
        const PIECE_BYTES: u64 = 2 * MIB;
        let end = self.shape.body_end();
        // The earlier lists, unlike the later ones, are never kept mapped out of core.
        let start = self.shape.section_start(Section::EarlierOffsets);
        let stretch = start..end.min(start + 32 * PIECE_BYTES);
        self.storage.file().inspect(|file| forget_cached(file, stretch.clone()));
        let mut buffer = vec![1; PIECE_BYTES as usize];
        let mut done = 0;
        let started = Instant::now();
        for first in stretch.step_by(PIECE_BYTES as usize).take_while(|_| started.elapsed() < LONGEST) {
            let length = PIECE_BYTES.min(end - first);
            self.read_raw(first, &mut buffer[..length as usize])?;
            done += length;
        }
        Ok(done.max(1) as f64 / started.elapsed().as_secs_f64())
    }

    /// Shows the offsets of each of `runs`, with the one after its last rank. They never descend.
    pub(crate) fn gather_offsets(
        &self,
        side: Side,
        runs: &[Range<u32>],
        buffer: &mut Vec<u64>,
        mut visit: impl FnMut(&[u64]),
    ) -> Result<()> {
        let ranges = runs.iter().map(|run| run.start.into()..u64::from(run.end) + 1);
        self.gather(side.offsets(), ranges, buffer, |offsets: &[u64]| {
            // A block's own check cannot see a descent from the block before it.
            if !offsets.is_sorted() {
                return Err(self.damaged("a neighbour list is out of order or out of range"));
            }
            visit(offsets);
            Ok(())
        })
    }

    /// Lays the items of `spans` end to end, from the start of `out`.
    pub(crate) fn gather_items(
        &self,
        side: Side,
        spans: &[Range<u64>],
        buffer: &mut Vec<u64>,
        mut out: &mut [Rank],
    ) -> Result<()> {
        if let [only] = spans {
            return self.read_into(side.items(), only.start, &mut out[..(only.end - only.start) as usize]);
        }
        self.gather(side.items(), spans.iter().cloned(), buffer, |items: &[Rank]| {
            let (filled, rest) = std::mem::take(&mut out).split_at_mut(items.len());
            filled.copy_from_slice(items);
            out = rest;
            Ok(())
        })
    }

    fn gather<T: Pod>(
        &self,
        section: Section,
        mut ranges: impl Iterator<Item = Range<u64>> + Clone,
        buffer: &mut Vec<u64>,
        mut visit: impl FnMut(&[T]) -> Result<()>,
    ) -> Result<()> {
        let most_items = (size_of_val(&buffer[..]).max(LEAST_SHARED_BYTES) / size_of::<T>()) as u64;
        let mut held = 0..0;
        while let Some(range) = ranges.next() {
            if range.start < held.start || range.end > held.end {
                let sharers = ranges.clone().take_while(|next| next.end <= range.start + most_items);
                held = range.start..sharers.fold(range.end, |end, next| end.max(next.end));
                let length = (held.end - held.start) as usize;
                buffer.resize(buffer.len().max((length * size_of::<T>()).div_ceil(8)), 0);
                let items: &mut [T] = bytemuck::cast_slice_mut(buffer);
                self.read_into(section, held.start, &mut items[..length])?;
            }
            let items: &[T] = bytemuck::cast_slice(buffer);
            visit(&items[(range.start - held.start) as usize..(range.end - held.start) as usize])?;
        }
        Ok(())
    }
}
