//! Distributes arcs from many threads to the buckets' extents in one file.

use std::ops::Range;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use crate::error::Result;
use crate::prep::Pair;
use crate::prep::storage::{Array, TempFile};
use crate::prep::workers::StageProgress;

/// An arc is stored with its source counted from the start of its bucket, which frees this bit.
pub(super) const BACKWARD: u32 = 1 << 31;
const SLOTS: usize = 1 << 12;

pub(super) struct Bucket {
    pub vertices: Range<u32>,
    /// Where their arcs lie in the file.
    pub extent: Range<u64>,
}

/// The file while it is being filled.
pub(super) struct Extents<'a> {
    file: &'a TempFile<'a, Pair>,
    index: BucketIndex,
    /// How far each extent has been handed out to writers.
    filled: Vec<AtomicU64>,
    stage: &'a StageProgress<'a>,
}

impl<'a> Extents<'a> {
    pub fn new(buckets: &[Bucket], file: &'a TempFile<Pair>, stage: &'a StageProgress) -> Self {
        let filled = buckets.iter().map(|bucket| bucket.extent.start.into()).collect();
        Self { file, index: BucketIndex::new(buckets), filled, stage }
    }

    #[cold]
    fn append(&self, bucket: usize, arcs: &[Pair]) -> Result<()> {
        self.stage.advance(arcs.len() as u64);
        self.file.write(self.filled[bucket].fetch_add(arcs.len() as u64, Relaxed), arcs)
    }
}

/// Finds a vertex's bucket in a step or two.
struct BucketIndex {
    /// Each bucket's first vertex, and then the end of the last.
    starts: Vec<u32>,
    shift: u32,
    /// The bucket of the first vertex in each slot of `1 << shift` vertices.
    slots: Vec<u32>,
}

impl BucketIndex {
    fn new(buckets: &[Bucket]) -> Self {
        let end = buckets[buckets.len() - 1].vertices.end;
        let starts: Vec<u32> = buckets.iter().map(|bucket| bucket.vertices.start).chain([end]).collect();
        let shift = (starts[0]..end).len().div_ceil(SLOTS).next_power_of_two().ilog2();
        let bucket_of = |vertex| starts.partition_point(|&start| start <= vertex) as u32 - 1;
        let slots = (starts[0]..end).step_by(1 << shift).map(bucket_of).collect();
        Self { starts, shift, slots }
    }

    /// The bucket and the place in it, unless the vertex belongs to another pass.
    #[inline]
    fn find(&self, vertex: u32) -> Option<(usize, u32)> {
        let slot = vertex.checked_sub(self.starts[0])? >> self.shift;
        let mut bucket = *self.slots.get(slot as usize)? as usize;
        while *self.starts.get(bucket + 1)? <= vertex {
            bucket += 1;
        }
        Some((bucket, vertex - self.starts[bucket]))
    }
}

/// One thread's write buffers.
pub(super) struct Distributor<'a> {
    extents: &'a Extents<'a>,
    /// Whether an edge's second arc is marked as backward.
    mutual: bool,
    /// `capacity` places for each bucket, of which `counts` are in use.
    held: Array<Pair>,
    capacity: usize,
    counts: Vec<usize>,
}

impl<'a> Distributor<'a> {
    pub fn new(extents: &'a Extents, capacity: usize, mutual: bool) -> Result<Self> {
        let buckets = extents.filled.len();
        Ok(Self {
            extents,
            mutual,
            held: Array::zeroed(capacity * buckets)?,
            capacity,
            counts: vec![0; buckets],
        })
    }

    /// Distributes each edge that is not a loop to both its ends.
    pub fn edges(&mut self, edges: &[Pair]) -> Result<()> {
        let (backward, index) = (if self.mutual { BACKWARD } else { 0 }, &self.extents.index);
        let (held, counts) = (&mut *self.held, &mut *self.counts);
        for &[from, to] in edges.iter().filter(|[from, to]| from != to) {
            for (source, target, direction) in [(from, to, 0), (to, from, backward)] {
                let Some((bucket, place)) = index.find(source) else { continue };
                let (start, count) = (bucket * self.capacity, &mut counts[bucket]);
                held[start + *count] = [place | direction, target];
                *count += 1;
                if *count == self.capacity {
                    self.extents.append(bucket, &held[start..][..std::mem::take(count)])?;
                }
            }
        }
        Ok(())
    }

    /// Distributes arcs from one source.
    pub fn list(&mut self, source: u32, mut targets: &[u32]) -> Result<()> {
        let Some((bucket, place)) = self.extents.index.find(source) else { return Ok(()) };
        let (held, count) =
            (&mut self.held[bucket * self.capacity..][..self.capacity], &mut self.counts[bucket]);
        while !targets.is_empty() {
            let (fitting, rest) = targets.split_at(targets.len().min(held.len() - *count));
            held[*count..].iter_mut().zip(fitting).for_each(|(arc, &target)| *arc = [place, target]);
            (*count, targets) = (*count + fitting.len(), rest);
            if *count == held.len() {
                self.extents.append(bucket, &held[..std::mem::take(count)])?;
            }
        }
        Ok(())
    }

    pub fn finish(self) -> Result<()> {
        let mut buffers = self.held.chunks(self.capacity).zip(&self.counts).enumerate();
        buffers.try_for_each(|(bucket, (held, &count))| self.extents.append(bucket, &held[..count]))
    }
}
