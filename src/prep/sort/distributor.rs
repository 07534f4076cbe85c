//! Deals arcs to buckets. Each thread gathers a record's worth for every bucket, and stores it packed.

use std::ops::Range;

use super::ranges::Ranges;
use crate::bits::{Level, prefetch};
use crate::error::Result;
use crate::prep::Pair;
use crate::prep::storage::{Array, Buffer, Columns, Record, Store, StoreWriter};
use crate::prep::workers::Pool;

const CACHE_LINE_ARCS: usize = 8;

/// Arcs that are made from records of two columns.
pub(crate) trait Arcs: Sync {
    /// How many there are, or a few more.
    fn len(&self) -> u64;
    fn store(&self) -> &Store<'_>;
    fn records(&self) -> &[Record];
    /// The sources of a record's arcs, in one slice or two.
    fn sources<'c>(&self, columns: [&'c mut [u32]; 2]) -> impl IntoIterator<Item = &'c mut [u32]>;
    /// Gives `out` the arcs of these records, in order. It is called once for each record.
    fn deal(&self, records: Range<usize>, out: &mut Distributor) -> Result<()>;

    /// Shows the columns of these records, with the index of each.
    fn read(
        &self,
        records: Range<usize>,
        level: Level,
        mut see: impl FnMut(usize, [&mut [u32]; 2]) -> Result<()>,
    ) -> Result<()> {
        let mut columns = Columns::default();
        self.store().read(&self.records()[records.clone()], &mut Buffer::default(), |at, words| {
            see(records.start + at, columns.unpack(words, level)?)
        })
    }
}

/// The arcs from a range of vertices. Its records count their sources from the start of the range.
pub(super) struct Bucket {
    pub vertices: Range<u32>,
    pub arcs: u64,
    /// Those of all lower vertices.
    pub arcs_before: u64,
    pub records: Vec<Record>,
}

impl Bucket {
    pub fn directory_bytes(&self) -> u64 {
        size_of_val(&*self.records) as u64
    }
}

/// A bucket that is dealt again.
pub(super) struct BucketArcs<'b> {
    pub store: &'b Store<'b>,
    pub bucket: &'b Bucket,
}

impl Arcs for BucketArcs<'_> {
    fn len(&self) -> u64 {
        self.bucket.arcs
    }

    fn store(&self) -> &Store<'_> {
        self.store
    }

    fn records(&self) -> &[Record] {
        &self.bucket.records
    }

    fn sources<'c>(&self, [sources, _]: [&'c mut [u32]; 2]) -> impl IntoIterator<Item = &'c mut [u32]> {
        [sources]
    }

    fn deal(&self, records: Range<usize>, out: &mut Distributor) -> Result<()> {
        self.read(records, out.workers.level, |_, [sources, targets]| {
            out.extend(sources.iter().zip(&*targets).map(|(&source, &target)| [source, target]))
        })
    }
}

/// Each thread takes consecutive records, and a bucket gets the threads' shares in their order.
pub(super) fn distribute(
    arcs: &impl Arcs,
    ranges: &Ranges,
    capacity: usize,
    writer: &StoreWriter,
    workers: Pool,
) -> Result<Vec<Bucket>> {
    let empty =
        |range| Bucket { vertices: ranges.vertices(range), arcs: 0, arcs_before: 0, records: Vec::new() };
    let shares = even_shares(arcs.records(), workers.threads);
    let mut dealt: Vec<Vec<Bucket>> = shares.iter().map(|_| (0..ranges.len()).map(empty).collect()).collect();
    let start = || Array::<Pair>::zeroed(capacity * (ranges.len() + 1));
    workers.for_each_with(shares.into_iter().zip(&mut dealt), start, |scratch, (records, buckets)| {
        let (held, columns) = scratch.split_at_mut(capacity * ranges.len());
        let mut out = Distributor {
            ranges,
            held,
            ends: (0..ranges.len()).map(|range| range * capacity..(range + 1) * capacity).collect(),
            outlet: Outlet { writer, buckets, columns: columns.as_flattened_mut(), workers },
            capacity,
            workers,
        };
        arcs.deal(records, &mut out)?;
        out.finish()
    })?;
    let joined = |range: usize| {
        let records: Vec<&[Record]> = dealt.iter().map(|buckets| &*buckets[range].records).collect();
        let arcs = dealt.iter().map(|buckets| buckets[range].arcs).sum();
        Bucket { arcs, records: records.concat(), ..empty(range) }
    };
    Ok((0..ranges.len()).map(joined).collect())
}

/// At most `count` runs of records, of about equal size.
fn even_shares(records: &[Record], count: usize) -> Vec<Range<usize>> {
    let total: u64 = records.iter().map(|record| record.bytes()).sum();
    let mut shares = Vec::new();
    let mut start = 0;
    let mut bytes = 0;
    for (at, record) in records.iter().enumerate() {
        bytes += record.bytes();
        if bytes * count as u64 >= total * (shares.len() as u64 + 1) {
            shares.push(start..at + 1);
            start = at + 1;
        }
    }
    shares
}

/// One thread's buffers.
pub(crate) struct Distributor<'d> {
    ranges: &'d Ranges,
    /// `capacity` places for each bucket.
    held: &'d mut [Pair],
    capacity: usize,
    /// Each bucket's free places.
    ends: Vec<Range<usize>>,
    outlet: Outlet<'d>,
    pub workers: Pool<'d>,
}

impl Distributor<'_> {
    #[inline]
    pub fn extend(&mut self, arcs: impl Iterator<Item = Pair>) -> Result<()> {
        let bucket_of = self.ranges.finder();
        let held = &mut *self.held;
        let ends = &mut *self.ends;
        for arc in arcs {
            let bucket = bucket_of(arc[0]);
            let free = &mut ends[bucket];
            held[free.start] = arc;
            prefetch(held.as_ptr().wrapping_add(free.start + CACHE_LINE_ARCS));
            free.start += 1;
            if free.start == free.end {
                free.start -= self.capacity;
                self.outlet.store(bucket, &held[free.clone()])?;
            }
        }
        self.workers.check_stop()
    }

    fn finish(mut self) -> Result<()> {
        for (bucket, free) in self.ends.iter().enumerate().filter(|(_, free)| free.len() < self.capacity) {
            self.outlet.store(bucket, &self.held[free.end - self.capacity..free.start])?;
        }
        Ok(())
    }
}

struct Outlet<'d> {
    writer: &'d StoreWriter<'d>,
    buckets: &'d mut [Bucket],
    columns: &'d mut [u32],
    workers: Pool<'d>,
}

impl Outlet<'_> {
    #[inline(never)]
    fn store(&mut self, bucket: usize, arcs: &[Pair]) -> Result<()> {
        let bucket = &mut self.buckets[bucket];
        let first = bucket.vertices.start;
        let (sources, targets) = self.columns[..2 * arcs.len()].split_at_mut(arcs.len());
        for ((source, target), arc) in sources.iter_mut().zip(&mut *targets).zip(arcs) {
            *source = arc[0] - first;
            *target = arc[1];
        }
        bucket.records.push(self.writer.put_columns([sources, targets], self.workers.level)?);
        bucket.arcs += arcs.len() as u64;
        Ok(())
    }
}
