//! Arcs in any order to ascending neighbour lists, by a distribution sort.
//!
//! A sample cuts the vertices into ranges with about equal numbers of arcs, and the threads deal the arcs
//! to these buckets, in memory or on disk. A thread then sorts each bucket by itself, and one that is too
//! large for that is dealt again. Arcs from one vertex keep their order, so lists that come sorted stay so.

mod bucket_sort;
mod distributor;
mod list_sort;
mod ranges;
mod sample;

use std::ops::Range;

pub(super) use bucket_sort::{Lists, Repeats};
pub(super) use distributor::{Arcs, Distributor};
pub(super) use list_sort::{SORT_PADDING, sort_distinct};

use super::storage::{Store, StoreWriter, TempFolder};
use super::workers::Pool;
use crate::error::Result;
use bucket_sort::{BucketSorter, sort_hub};
use distributor::{Bucket, BucketArcs, distribute};
use ranges::Ranges;
use sample::sample;

/// The arcs of a bucket that a core's own cache holds.
const CACHED_ARCS: u64 = 1 << 15;
/// The cache holds the end of so many buckets while they are filled. More are made only when they
/// would have more than [`SHARED_CACHE_ARCS`].
const CACHED_BUCKETS: u64 = 256;
const SHARED_CACHE_ARCS: u64 = 1 << 19;
const MOST_BUCKETS: u64 = 2048;
/// The arcs in a record of a bucket in memory.
const RESIDENT_RECORD_ARCS: u64 = 256;
/// On disk: the fewest, a number that the disk reads efficiently, and the most.
const LEAST_RECORD_ARCS: u64 = 1 << 11;
const AMPLE_RECORD_ARCS: u64 = 1 << 13;
const MOST_RECORD_ARCS: u64 = 1 << 14;
/// What a thread that sorts or deals needs at least, beside its fixed scratch.
const THREAD_SHARE: u64 = 1 << 20;

#[derive(Clone, Copy)]
pub(super) struct Sorter<'a> {
    pub temp: &'a TempFolder<'a>,
    /// Of the whole graph.
    pub vertices: u32,
    pub repeats: Repeats,
    /// The memory to work in.
    pub bytes: u64,
    pub workers: Pool<'a>,
}

impl Sorter<'_> {
    /// Gives `sink` the list of every vertex, from any thread. `arcs` is dropped before `sink` needs room,
    /// and `sink_bytes` of the sorter's memory are left to it.
    pub fn sort(
        self,
        arcs: impl Arcs,
        sink_bytes: u64,
        sink: &(impl Fn(Lists) -> Result<()> + Sync),
    ) -> Result<()> {
        let held = arcs.store().resident_bytes() + size_of_val(arcs.records()) as u64;
        let (store, buckets) = self.less(held.max(sink_bytes)).deal(&arcs, 0..self.vertices, 0)?;
        drop(arcs);
        self.less(sink_bytes).sort_buckets(&store, &buckets, sink)
    }

    fn less(self, bytes: u64) -> Self {
        Self { bytes: self.bytes.saturating_sub(bytes), ..self }
    }

    fn sort_buckets(
        self,
        store: &Store,
        buckets: &[Bucket],
        sink: &(impl Fn(Lists) -> Result<()> + Sync),
    ) -> Result<()> {
        let sorter =
            self.less(store.resident_bytes() + buckets.iter().map(Bucket::directory_bytes).sum::<u64>());
        let workers = sorter.busy_workers();
        let share = sorter.bytes / workers.threads as u64;
        let (mut small, large): (Vec<&Bucket>, Vec<&Bucket>) =
            buckets.iter().partition(|bucket| BucketSorter::fits(bucket, share));
        // The largest go first, so that no thread is left with one at the end.
        small.sort_by_key(|bucket| std::cmp::Reverse(bucket.arcs.max(1).ilog2()));
        let most_words = small.iter().map(|bucket| BucketSorter::words(bucket)).max().unwrap_or(0);
        let sort = |scratch: &mut BucketSorter, bucket| {
            sink(scratch.sort(bucket, store, self.repeats, workers.level)?)
        };
        workers.for_each_with(small.into_iter(), || BucketSorter::new(most_words), sort)?;

        for bucket in large {
            if bucket.vertices.len() == 1 {
                sort_hub(bucket, store, self.vertices, self.repeats, workers, sink)?;
            } else {
                let arcs = BucketArcs { store, bucket };
                let (store, buckets) = sorter.deal(&arcs, bucket.vertices.clone(), bucket.arcs_before)?;
                sorter.sort_buckets(&store, &buckets, sink)?;
            }
        }
        Ok(())
    }
}

impl<'a> Sorter<'a> {
    fn busy_workers(self) -> Pool<'a> {
        self.workers.at_most((self.bytes / THREAD_SHARE) as usize)
    }

    /// Makes at least two buckets, unless one thread can sort all of `vertices`.
    fn deal(
        self,
        arcs: &impl Arcs,
        vertices: Range<u32>,
        arcs_before: u64,
    ) -> Result<(Store<'a>, Vec<Bucket>)> {
        let workers = self.busy_workers();
        let threads = workers.threads as u64;
        let share = self.bytes / threads;
        let count = arcs.len();
        let to_fit_threads = 2 * BucketSorter::bytes(count, vertices.len() as u64) / share.max(1) + 1;
        let to_fit_caches =
            (count / CACHED_ARCS).min(CACHED_BUCKETS.max(8 * threads).max(count / SHARED_CACHE_ARCS));
        let wanted = to_fit_caches.max(to_fit_threads).min(MOST_BUCKETS);

        // The rest of a share is for what the source needs to make its arcs.
        let buffered_arcs =
            (share / 2).max(share.saturating_sub(THREAD_SHARE)) / size_of::<super::Pair>() as u64;
        let resident_bytes = self.resident_bytes(count, vertices.len() as u64 / wanted);
        // The rest is for the threads' buffers and unfilled blocks, and then for their sorting.
        let is_resident = resident_bytes <= self.bytes / 8 * 7;
        let (writer, buckets) = if is_resident {
            let affordable = (self.bytes - resident_bytes) / threads / (16 * RESIDENT_RECORD_ARCS);
            let writer = StoreWriter::new(self.temp, self.workers.threads, 4 * (self.bytes - resident_bytes));
            (writer.expecting(resident_bytes)?, wanted.min(affordable))
        } else {
            let to_fit_memory = 2 * self.resident_bytes(count, vertices.len() as u64) / self.bytes.max(1) + 1;
            let buckets = match buffered_arcs / AMPLE_RECORD_ARCS {
                ample if ample >= to_fit_threads => wanted.min(ample),
                _ => to_fit_memory.min(buffered_arcs / LEAST_RECORD_ARCS).min(MOST_BUCKETS),
            };
            (StoreWriter::on_disk(self.temp, self.workers.threads), buckets)
        };
        let buckets = buckets.max(wanted.min(2)) as usize;
        let ranges =
            Ranges::cut(vertices.len(), buckets, |slots, shift| sample(arcs, slots, shift, workers))?;
        let record_arcs = match is_resident {
            true => RESIDENT_RECORD_ARCS,
            false => (buffered_arcs / ranges.len() as u64).clamp(RESIDENT_RECORD_ARCS, MOST_RECORD_ARCS),
        };
        let mut buckets =
            distribute(arcs, &ranges, record_arcs.min(count.max(1)) as usize, &writer, workers)?;
        let mut before = arcs_before;
        for bucket in &mut buckets {
            bucket.vertices = vertices.start + bucket.vertices.start..vertices.start + bucket.vertices.end;
            bucket.arcs_before = before;
            before += bucket.arcs;
        }
        Ok((writer.finish()?, buckets))
    }

    /// What so many arcs take in buckets of about so many vertices. Three bits an arc are for headers,
    /// the directory and uneven buckets.
    fn resident_bytes(self, arcs: u64, bucket_vertices: u64) -> u64 {
        let bits = |values: u64| u64::from(values.next_power_of_two().ilog2());
        arcs * (bits(self.vertices.into()) + bits(bucket_vertices) + 3) / 8
    }
}
