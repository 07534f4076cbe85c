//! Neighbour lists end to end in a temporary file, with four bytes a vertex in memory to find them.

use std::ops::Range;

use super::list_writer::ListSink;
use crate::error::Result;
use crate::prep::storage::{Array, Buffered, Spool, TempFile, piece_len};

/// Reading on through a gap of this many items is cheaper than another read.
const GAP: u64 = 1 << 12;

/// Offsets by their low halves. No list is as long as 2^32, so the high half goes up one at a time.
pub(super) struct Offsets {
    lows: Array<u32>,
    /// The vertices at which it does.
    carries: Vec<u32>,
}

impl Offsets {
    pub fn new(degrees: &Spool<u32>) -> Result<Self> {
        let (mut lows, mut carries) = (Array::<u32>::zeroed(degrees.len() as usize + 1)?, Vec::new());
        let (mut vertex, mut low) = (0, 0u32);
        degrees.scan(|degrees| {
            for &degree in degrees {
                let carry;
                (low, carry) = low.overflowing_add(degree);
                vertex += 1;
                lows[vertex as usize] = low;
                carries.extend(carry.then_some(vertex));
            }
            Ok(())
        })?;
        Ok(Self { lows, carries })
    }

    pub fn vertices(&self) -> u32 {
        (self.lows.len() - 1) as u32
    }

    /// `vertex` may be one past the last.
    #[inline]
    pub fn start(&self, vertex: u32) -> u64 {
        (self.carries.partition_point(|&carry| carry <= vertex) as u64) << 32
            | u64::from(self.lows[vertex as usize])
    }

    #[inline]
    pub fn degree(&self, vertex: u32) -> u32 {
        let lows = &self.lows[vertex as usize..][..2];
        lows[1].wrapping_sub(lows[0])
    }

    #[inline]
    pub fn span(&self, vertex: u32) -> Range<u64> {
        let start = self.start(vertex);
        start..start + u64::from(self.degree(vertex))
    }

    pub fn arcs(&self) -> u64 {
        self.start(self.vertices())
    }

    /// The vertex whose list holds `item`.
    pub fn owner(&self, item: u64) -> u32 {
        let mut candidates = 0..self.vertices();
        while candidates.len() > 1 {
            let middle = candidates.start.midpoint(candidates.end);
            *(if self.start(middle) <= item { &mut candidates.start } else { &mut candidates.end }) = middle;
        }
        candidates.start
    }
}

pub(super) struct ListFile<'a> {
    pub items: TempFile<'a, u32>,
    pub offsets: Offsets,
}

impl ListFile<'_> {
    /// Shows the lists of `vertices`, which ascend, a long one in parts. Nearby lists share a read.
    pub fn read(
        &self,
        mut vertices: impl Iterator<Item = u32> + Clone,
        buffer: &mut [u32],
        mut see: impl FnMut(u32, &[u32]),
    ) -> Result<()> {
        let mut held = 0..0;
        while let Some(vertex) = vertices.next() {
            let mut list = self.offsets.span(vertex);
            while !list.is_empty() {
                if !held.contains(&list.start) {
                    let limit = list.start + buffer.len() as u64;
                    held = list.start..self.end_of_run(list.end, vertices.clone(), limit);
                    self.items.read(held.start, &mut buffer[..(held.end - held.start) as usize])?;
                }
                let end = list.end.min(held.end);
                see(vertex, &buffer[(list.start - held.start) as usize..(end - held.start) as usize]);
                list.start = end;
            }
        }
        Ok(())
    }

    fn end_of_run(&self, mut end: u64, following: impl Iterator<Item = u32>, limit: u64) -> u64 {
        for list in following.map(|vertex| self.offsets.span(vertex)) {
            if list.start > end + GAP || list.start >= limit {
                break;
            }
            end = list.end;
        }
        end.min(limit)
    }

    pub fn pieces(&self) -> usize {
        self.offsets.arcs().div_ceil(piece_len::<u32>() as u64) as usize
    }
}

/// Appends lists to a file, and their lengths to a spool.
pub(super) struct ListAppender<'a> {
    items: Buffered<'a, u32>,
    degrees: Buffered<'a, u32>,
    list_start: u64,
}

impl<'a> ListAppender<'a> {
    pub fn new(items: &'a TempFile<u32>, degrees: &'a mut Spool<u32>) -> Self {
        let items = Buffered::new(0, |first, part| items.write(first, part));
        Self { items, degrees: Buffered::new(0, |_, part| degrees.extend(part)), list_start: 0 }
    }

    pub fn finish(mut self) -> Result<()> {
        self.items.flush()?;
        self.degrees.flush()
    }
}

impl ListSink for ListAppender<'_> {
    fn extend(&mut self, neighbours: &[u32]) -> Result<()> {
        self.items.extend(neighbours)
    }

    fn end_list(&mut self) -> Result<()> {
        let start = std::mem::replace(&mut self.list_start, self.items.position());
        self.degrees.extend(&[(self.list_start - start) as u32])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::prep::storage::TempFolder;
    use crate::runtime::Runtime;

    #[test]
    fn lists_are_found_beyond_four_billion_items() {
        let mut degrees = Spool::default();
        degrees.extend(&[u32::MAX - 1, 0, 3, u32::MAX, 0, 2]).unwrap();
        let runtime = Runtime::default();
        let items = TempFolder::new(&runtime).spill_file().unwrap();
        let file = ListFile { items, offsets: Offsets::new(&degrees).unwrap() };
        assert_eq!(file.offsets.arcs(), (2 << 32) + 2);
        assert_eq!([0, 1 << 32, (1 << 32) + 1, 2 << 32].map(|item| file.offsets.owner(item)), [0, 2, 3, 5]);

        // The rest of the file is a hole.
        file.items.write((1 << 32) - 2, &[7, 8, 9]).unwrap();
        file.items.write(2 << 32, &[5, 6]).unwrap();
        let mut seen = Vec::new();
        file.read([1, 2, 5].into_iter(), &mut [0; 2], |vertex, part| seen.push((vertex, part.to_vec())))
            .unwrap();
        assert_eq!(seen, [(2, vec![7, 8]), (2, vec![9]), (5, vec![5, 6])]);
    }
}
