//! Cuts the vertices into ranges with about equal numbers of arcs, going by a sample.

use std::ops::Range;

use crate::error::Result;

/// Ranges are made of slots of equal width, few enough for their table to stay in the nearest cache.
const SLOTS: usize = 1 << 12;

pub(super) struct Ranges {
    /// The first vertex of each range, and then the end of the last.
    starts: Vec<u32>,
    shift: u32,
    /// The range of each slot of `1 << shift` vertices.
    of_slots: Box<[u16; SLOTS]>,
}

impl Ranges {
    /// At most `wanted` ranges of `0..vertices`, and at least two if that many are wanted and possible.
    /// `sample` is given the number of slots and their shift, and counts the arcs that leave each.
    pub fn cut(
        vertices: usize,
        wanted: usize,
        sample: impl FnOnce(usize, u32) -> Result<Vec<u64>>,
    ) -> Result<Self> {
        let shift = vertices.div_ceil(SLOTS).next_power_of_two().ilog2();
        let mut ranges = Self { starts: vec![0], shift, of_slots: Box::new([0; SLOTS]) };
        if wanted > 1 {
            let mut weights = sample(vertices.div_ceil(1 << shift), shift)?;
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
