//! An external distribution sort of arcs into neighbour lists.
//!
//! The number of arcs from each vertex is known, so the vertices are cut into ranges whose arcs fit
//! in memory, and each range gets an extent of exactly its size in one file. One pass distributes the
//! arcs to the extents, and then each extent is sorted in memory.

use std::ops::Range;

use super::distributor::{BACKWARD, Bucket, Distributor, Extents};
use super::list_writer::ListSink;
use crate::error::Result;
use crate::prep::Pair;
use crate::prep::lists::Adjacency;
use crate::prep::storage::{Array, RankedSet, TempFile, TempFolder, piece_len};
use crate::prep::workers::{Pool, StageProgress};

/// What sorting in memory takes for each arc, and for each vertex.
const ARC_BYTES: u64 = 14;
const VERTEX_BYTES: u64 = 16;
/// The sizes of a write while distributing. Rather than go below the first, the source is read again.
const WRITE_BYTES: Range<u64> = 8 << 10..1 << 20;

/// Arcs that can be read again and again, in pieces.
pub(super) trait Arcs: Sync {
    type Buffer: Default + Send;

    /// Exactly how many arcs leave `vertex`.
    fn count_from(&self, vertex: u32) -> u64;
    fn pieces(&self) -> usize;
    fn distribute(
        &self,
        piece: usize,
        buffer: &mut Self::Buffer,
        distributor: &mut Distributor,
    ) -> Result<()>;
}

pub(super) struct Sorter<'a> {
    pub temp: &'a TempFolder<'a>,
    pub vertices: u32,
    /// Keep only what is distributed both forward and backward.
    pub mutual: bool,
    /// The memory to work in.
    pub bytes: u64,
    /// Counts each arc twice: when it is distributed, and when it is sorted.
    pub stage: &'a StageProgress<'a>,
    pub workers: Pool<'a>,
}

impl Sorter<'_> {
    /// Gives `sink` every vertex's list. If `mutual`, it counts the distinct forward arcs.
    pub fn sort(&self, arcs: impl Arcs, sink: &mut impl ListSink) -> Result<u64> {
        let (mut source, mut next, mut forward) = (Some(arcs), 0, 0);
        while let Some(arcs) = source.take().filter(|_| next < self.vertices) {
            let buckets = self.plan(&arcs, &mut next)?;
            let file = self.temp.spill_file()?;
            self.distribute(&arcs, &buckets, &file)?;
            // After the last pass, the source's disk space is freed before the sink needs any.
            source = (next < self.vertices).then_some(arcs);
            for bucket in &buckets {
                let count = bucket.extent.end - bucket.extent.start;
                let sort = if self.fits(count, 1) { Self::sort_bucket } else { Self::sort_hub };
                forward += sort(self, bucket, &file, sink)?;
                self.stage.advance(count);
            }
        }
        Ok(forward)
    }

    fn fits(&self, arcs: u64, vertices: u32) -> bool {
        ARC_BYTES * arcs + VERTEX_BYTES * u64::from(vertices) <= self.bytes && vertices <= BACKWARD
    }

    /// As many buckets from `next` on as one pass can fill. A vertex that fits none is alone in its own.
    fn plan(&self, arcs: &impl Arcs, next: &mut u32) -> Result<Vec<Bucket>> {
        let most = (self.buffer_bytes() / WRITE_BYTES.start).max(2) as usize;
        let (mut buckets, mut end) = (Vec::new(), 0);
        while *next < self.vertices && buckets.len() < most {
            let (first, start) = (*next, end);
            while *next < self.vertices {
                if next.is_multiple_of(1 << 16) {
                    self.workers.check_stop()?;
                }
                let count = arcs.count_from(*next);
                if *next > first && !self.fits(end - start + count, *next + 1 - first) {
                    break;
                }
                (*next, end) = (*next + 1, end + count);
            }
            buckets.push(Bucket { vertices: first..*next, extent: start..end });
        }
        Ok(buckets)
    }

    /// What one thread's write buffers may take.
    fn buffer_bytes(&self) -> u64 {
        self.bytes / self.workers.threads as u64
    }

    fn distribute(&self, arcs: &impl Arcs, buckets: &[Bucket], file: &TempFile<Pair>) -> Result<()> {
        let write_bytes = (self.buffer_bytes() / buckets.len() as u64).min(WRITE_BYTES.end);
        let capacity = (write_bytes as usize / size_of::<Pair>()).max(1);
        let extents = Extents::new(buckets, file, self.stage);
        let start = || Ok((Distributor::new(&extents, capacity, self.mutual)?, Default::default()));
        let distribute =
            |(distributor, buffer): &mut (Distributor, _), piece| arcs.distribute(piece, buffer, distributor);
        self.workers
            .for_each_with(0..arcs.pieces(), start, distribute)?
            .into_iter()
            .try_for_each(|(distributor, _)| distributor.finish())
    }

    fn sort_bucket(&self, bucket: &Bucket, file: &TempFile<Pair>, sink: &mut impl ListSink) -> Result<u64> {
        let mut arcs = Array::zeroed((bucket.extent.end - bucket.extent.start) as usize)?;
        let step = WRITE_BYTES.end as usize;
        let read = |(): &mut (), (at, part): (usize, &mut [Pair])| {
            file.read(bucket.extent.start + (at * step) as u64, part)
        };
        self.workers.for_each_with(arcs.chunks_mut(step).enumerate(), || Ok(()), read)?;
        let (arcs, vertices) = (vec![arcs], bucket.vertices.len());
        let (lists, forward) = if self.mutual {
            let forward = |[source, target]: Pair| (source < BACKWARD).then_some([[source, target]]);
            let backward = |[source, target]: Pair| forward([source ^ BACKWARD, target]);
            Adjacency::group_common(arcs, vertices, forward, backward, self.workers)?
        } else {
            (Adjacency::group(arcs, vertices, |arc| Some([arc]), self.workers)?, 0)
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
