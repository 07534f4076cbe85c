//! An external distribution sort of arcs into neighbour lists.
//!
//! The number of arcs from each vertex is known, so the vertices are cut into ranges whose arcs fit
//! in memory, and each range gets an extent of exactly its size in one file. One pass deals the
//! arcs to the extents, and then each extent is sorted in memory.

use std::ops::Range;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use rayon::prelude::*;

use crate::error::Result;
use crate::prep::list_writer::ListSink;
use crate::prep::lists::Adjacency;
use crate::prep::storage::{Array, RankedSet, TempFile, TempFolder, piece_len};
use crate::prep::workers::share;
use crate::prep::{Pair, Progress};

/// What sorting in memory takes for each arc, and for each vertex.
const ARC_BYTES: u64 = 14;
const VERTEX_BYTES: u64 = 16;
/// The sizes of a write while dealing. Rather than go below the first, the source is read again.
const WRITE_BYTES: Range<u64> = 8 << 10..1 << 20;
/// An arc is stored with its source counted from the start of its bucket, which frees this bit.
const BACKWARD: u32 = 1 << 31;
const SLOTS: usize = 1 << 12;

/// Arcs that can be read again and again, in pieces.
pub(super) trait Arcs: Sync {
    type Buffer: Default + Send;

    /// Exactly how many arcs leave `vertex`.
    fn count_from(&self, vertex: u32) -> u64;
    fn pieces(&self) -> usize;
    fn deal(&self, piece: usize, buffer: &mut Self::Buffer, dealer: &mut Dealer) -> Result<()>;
}

pub(super) struct Sorter<'a> {
    pub temp: &'a TempFolder<'a>,
    pub vertices: u32,
    /// Keep only what is dealt both forward and backward.
    pub mutual: bool,
    /// The memory to work in.
    pub bytes: u64,
    /// Counts each arc twice: when it is dealt, and when it is sorted.
    pub progress: &'a Progress<'a>,
}

struct Bucket {
    vertices: Range<u32>,
    extent: Range<u64>,
    /// How far the extent has been handed out to writers.
    filled: AtomicU64,
}

impl Sorter<'_> {
    /// Gives `sink` every vertex's list. If `mutual`, it counts the distinct forward arcs.
    pub fn sort(&self, arcs: impl Arcs, sink: &mut impl ListSink) -> Result<u64> {
        let (mut source, mut next, mut forward) = (Some(arcs), 0, 0);
        while let Some(arcs) = source.take().filter(|_| next < self.vertices) {
            let buckets = self.plan(&arcs, &mut next);
            let file = self.temp.spill_file()?;
            self.deal(&arcs, &buckets, &file)?;
            // After the last pass, the source's disk space is freed before the sink needs any.
            source = (next < self.vertices).then_some(arcs);
            for bucket in &buckets {
                let count = bucket.extent.end - bucket.extent.start;
                let sort = if self.fits(count, 1) { Self::sort_bucket } else { Self::sort_hub };
                forward += sort(self, bucket, &file, sink)?;
                self.progress.advance(count);
            }
        }
        Ok(forward)
    }

    fn fits(&self, arcs: u64, vertices: u32) -> bool {
        ARC_BYTES * arcs + VERTEX_BYTES * u64::from(vertices) <= self.bytes && vertices <= BACKWARD
    }

    /// As many buckets from `next` on as one pass can fill. A vertex that fits none is alone in its own.
    fn plan(&self, arcs: &impl Arcs, next: &mut u32) -> Vec<Bucket> {
        let most = (self.buffer_bytes() / WRITE_BYTES.start).max(2) as usize;
        let (mut buckets, mut end) = (Vec::new(), 0);
        while *next < self.vertices && buckets.len() < most {
            let (first, start) = (*next, end);
            while *next < self.vertices {
                let count = arcs.count_from(*next);
                if *next > first && !self.fits(end - start + count, *next + 1 - first) {
                    break;
                }
                (*next, end) = (*next + 1, end + count);
            }
            buckets.push(Bucket { vertices: first..*next, extent: start..end, filled: start.into() });
        }
        buckets
    }

    /// What one thread's write buffers may take.
    fn buffer_bytes(&self) -> u64 {
        self.bytes / rayon::current_num_threads() as u64
    }

    fn deal(&self, arcs: &impl Arcs, buckets: &[Bucket], file: &TempFile<Pair>) -> Result<()> {
        let write_bytes = (self.buffer_bytes() / buckets.len() as u64).min(WRITE_BYTES.end);
        let capacity = (write_bytes as usize / size_of::<Pair>()).max(1);
        let index = BucketIndex::new(buckets);
        let start = || {
            let (held, counts) = (Array::zeroed(capacity * buckets.len())?, vec![0; buckets.len()]);
            let dealer = Dealer { sorter: self, index: &index, buckets, file, capacity, held, counts };
            Ok((dealer, Default::default()))
        };
        let dealers =
            share(0..arcs.pieces(), start, |(dealer, buffer), piece| arcs.deal(piece, buffer, dealer))?;
        dealers
            .into_par_iter()
            .try_for_each(|(mut dealer, _)| (0..buckets.len()).try_for_each(|at| dealer.flush(at)))
    }

    fn sort_bucket(&self, bucket: &Bucket, file: &TempFile<Pair>, sink: &mut impl ListSink) -> Result<u64> {
        let mut arcs = Array::zeroed((bucket.extent.end - bucket.extent.start) as usize)?;
        let step = WRITE_BYTES.end as usize;
        let read =
            |(at, part): (usize, &mut [Pair])| file.read(bucket.extent.start + (at * step) as u64, part);
        arcs.par_chunks_mut(step).enumerate().try_for_each(read)?;
        let (arcs, vertices) = (vec![arcs], bucket.vertices.len());
        let (lists, forward) = if self.mutual {
            let forward = |[source, target]: Pair| (source < BACKWARD).then_some([[source, target]]);
            let backward = |[source, target]: Pair| forward([source ^ BACKWARD, target]);
            Adjacency::group_common(arcs, vertices, forward, backward)?
        } else {
            (Adjacency::group(arcs, vertices, |arc| Some([arc]))?, 0)
        };
        (0..vertices).try_for_each(|vertex| sink.extend(lists.of(vertex)).and_then(|()| sink.end_list()))?;
        Ok(forward)
    }

    /// One vertex with any number of arcs: a bit for each possible target sorts them and drops repeats.
    fn sort_hub(&self, bucket: &Bucket, file: &TempFile<Pair>, sink: &mut impl ListSink) -> Result<u64> {
        let (mut forward, mut backward) =
            (RankedSet::new(self.vertices.into())?, RankedSet::new(self.vertices.into())?);
        let mut arcs = Vec::new();
        for first in bucket.extent.clone().step_by(piece_len::<Pair>()) {
            arcs.resize((bucket.extent.end - first).min(piece_len::<Pair>() as u64) as usize, [0; 2]);
            file.read(first, &mut arcs)?;
            for (set, direction) in [(&mut forward, 0), (&mut backward, BACKWARD)] {
                set.extend(
                    arcs.iter().filter(|&&[source, _]| source == direction).map(|&[_, target]| target),
                );
            }
        }
        let mut targets = forward.iter().filter(|&target| !self.mutual || backward.contains(target));
        targets.try_for_each(|target| sink.extend(&[target]))?;
        drop(targets);
        sink.end_list()?;
        Ok(forward.count())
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
pub(super) struct Dealer<'a> {
    sorter: &'a Sorter<'a>,
    index: &'a BucketIndex,
    buckets: &'a [Bucket],
    file: &'a TempFile<'a, Pair>,
    /// `capacity` places for each bucket, of which `counts` are in use.
    held: Array<Pair>,
    capacity: usize,
    counts: Vec<usize>,
}

impl Dealer<'_> {
    /// Deals an edge to both its ends.
    #[inline]
    pub fn edge(&mut self, [from, to]: Pair) -> Result<()> {
        let backward = if self.sorter.mutual { BACKWARD } else { 0 };
        for (source, target, direction) in [(from, to, 0), (to, from, backward)] {
            if let Some((bucket, place)) = self.index.find(source) {
                self.push(bucket, [place | direction, target])?;
            }
        }
        Ok(())
    }

    /// Deals arcs from one source.
    #[inline]
    pub fn list(&mut self, source: u32, targets: &[u32]) -> Result<()> {
        let Some((bucket, place)) = self.index.find(source) else { return Ok(()) };
        targets.iter().try_for_each(|&target| self.push(bucket, [place, target]))
    }

    #[inline]
    fn push(&mut self, bucket: usize, arc: Pair) -> Result<()> {
        let count = &mut self.counts[bucket];
        self.held[bucket * self.capacity + *count] = arc;
        *count += 1;
        if *count == self.capacity { self.flush(bucket) } else { Ok(()) }
    }

    #[cold]
    fn flush(&mut self, bucket: usize) -> Result<()> {
        let count = std::mem::take(&mut self.counts[bucket]);
        let first = self.buckets[bucket].filled.fetch_add(count as u64, Relaxed);
        self.sorter.progress.advance(count as u64);
        self.file.write(first, &self.held[bucket * self.capacity..][..count])
    }
}
