//! Cuts the vertices into ranges with about equal numbers of arcs, going by a sample.

use std::ops::Range;

use super::distributor::Arcs;
use crate::error::Result;
use crate::prep::storage::{Buffer, Columns};
use crate::prep::workers::Pool;

/// Ranges are made of slots of equal width, few enough for their table to stay in the nearest cache.
const SLOTS: usize = 1 << 12;
/// One record in so many is sampled, but no fewer than [`LEAST_SAMPLE`].
const SAMPLE_STEP: usize = 32;
const LEAST_SAMPLE: usize = 8;

pub(super) struct Ranges {
    /// The first vertex of each range, and then the end of the last.
    starts: Vec<u32>,
    shift: u32,
    /// The range of each slot of `1 << shift` vertices.
    of_slots: Box<[u16; SLOTS]>,
}

impl Ranges {
    /// At most `wanted` ranges of `0..vertices`, and at least two if that many are wanted and possible.
    pub fn cut(arcs: &impl Arcs, vertices: usize, wanted: usize, workers: Pool) -> Result<Self> {
        let shift = vertices.div_ceil(SLOTS).next_power_of_two().ilog2();
        let mut ranges = Self { starts: vec![0], shift, of_slots: Box::new([0; SLOTS]) };
        if wanted > 1 {
            let mut weights = sample(arcs, vertices.div_ceil(1 << shift), shift, workers)?;
            // A third of the weight is spread evenly: vertices cost time too, and a sample has gaps.
            let even = weights.iter().sum::<u64>() / 2 / weights.len().max(1) as u64 + 1;
            weights.iter_mut().for_each(|weight| *weight += even);
            let total: u64 = weights.iter().sum();
            let mut before = 0;
            let mut previous = None;
            for (slot, weight) in weights.into_iter().enumerate() {
                // A slot goes by its middle, so that a heavy one gets a range to itself.
                let share = (2 * before + weight) * wanted as u64 / (2 * total);
                if previous.replace(share).is_some_and(|previous| previous < share) {
                    ranges.starts.push((slot << shift) as u32);
                }
                ranges.of_slots[slot] = ranges.starts.len() as u16 - 1;
                before += weight;
            }
        }
        ranges.starts.push(vertices as u32);
        Ok(ranges)
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn vertices(&self, range: usize) -> Range<u32> {
        self.starts[range]..self.starts[range + 1]
    }

    /// Tells the range of a vertex.
    #[inline(always)]
    pub fn finder(&self) -> impl Fn(u32) -> usize {
        let of_slots = &*self.of_slots;
        let shift = self.shift;
        move |vertex| usize::from(of_slots[(vertex >> shift) as usize % SLOTS])
    }
}

/// How many sampled arcs leave each slot.
fn sample(arcs: &impl Arcs, slots: usize, shift: u32, workers: Pool) -> Result<Vec<u64>> {
    let records = arcs.records();
    let step = (records.len() / LEAST_SAMPLE).clamp(1, SAMPLE_STEP);
    let start = || Ok((vec![0u64; slots], Buffer::default(), Columns::default()));
    let sampled = records.chunks(1).skip(step / 2).step_by(step);
    let counts = workers.for_each_with(sampled, start, |(counts, buffer, columns), record| {
        arcs.store().read(record, buffer, |_, words| {
            for sources in arcs.sources(columns.unpack(words, workers.level)?) {
                sources.iter().for_each(|&source| counts[(source >> shift) as usize] += 1);
            }
            Ok(())
        })
    })?;
    Ok((0..slots).map(|slot| counts.iter().map(|(counts, ..)| counts[slot]).sum()).collect())
}
