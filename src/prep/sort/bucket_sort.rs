//! One bucket's arcs to lists, on one thread: a counting sort by source, and then a sort of each list.

use std::ops::Range;

use super::distributor::{Arcs, Bucket, BucketArcs};
use super::list_sort::{SORT_PADDING, sort_distinct};
use crate::bits::{Level, Place, prefetch, set};
use crate::error::Result;
use crate::prep::PREFETCH_DISTANCE;
use crate::prep::storage::{Array, Buffer, Store, column_len, unpack};
use crate::prep::workers::Pool;

/// What becomes of the arcs between the same two vertices.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Repeats {
    /// One is kept.
    Merge,
    /// One is kept if there were several.
    Require,
}

/// The ascending lists of consecutive vertices, end to end.
#[derive(Clone)]
pub(crate) struct Lists<'l> {
    pub vertices: Range<u32>,
    /// How many arcs came from lower vertices, repeats included.
    pub arcs_before: u64,
    pub ends: &'l [u32],
    pub items: &'l [u32],
}

impl<'l> Lists<'l> {
    /// Each vertex, and where its list is among the items.
    pub fn spans(&self) -> impl Iterator<Item = (u32, Range<usize>)> + use<'l> {
        let spans = self
            .ends
            .iter()
            .scan(0, |start, &end| Some(std::mem::replace(start, end as usize)..end as usize));
        self.vertices.clone().zip(spans)
    }
}

pub(super) struct BucketSorter {
    read: Buffer<u32>,
    scratch: Array<u32>,
}

impl BucketSorter {
    /// `words` are the most that [`Self::words`] gives for any of its buckets.
    pub fn new(words: usize) -> Result<Self> {
        Ok(Self { read: Buffer::default(), scratch: Array::zeroed(words)? })
    }

    pub fn words(bucket: &Bucket) -> usize {
        3 * bucket.arcs as usize + SORT_PADDING + bucket.vertices.len()
    }

    /// What sorting takes, with room for the sink to make a copy.
    pub fn bytes(arcs: u64, vertices: u64) -> u64 {
        16 * arcs + 12 * vertices
    }

    pub fn fits(bucket: &Bucket, bytes: u64) -> bool {
        Self::bytes(bucket.arcs, bucket.vertices.len() as u64) <= bytes.min(u32::MAX.into())
    }

    pub fn sort(
        &mut self,
        bucket: &Bucket,
        store: &Store,
        repeats: Repeats,
        level: Level,
    ) -> Result<Lists<'_>> {
        let arcs = bucket.arcs as usize;
        let (ends, rest) = self.scratch[..Self::words(bucket)].split_at_mut(bucket.vertices.len());
        let (sources, rest) = rest.split_at_mut(arcs);
        let (targets, items) = rest.split_at_mut(arcs);
        ends.fill(0);
        let mut filled = 0;
        store.read(&bucket.records, &mut self.read, |_, record| {
            let places = filled..filled + column_len(record, 0);
            filled = places.end;
            unpack(record, [&mut sources[places.clone()], &mut targets[places.clone()]], level);
            sources[places].iter().for_each(|&source| ends[source as usize] += 1);
            Ok(())
        })?;
        ends.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
        for (at, (&source, &target)) in sources.iter().zip(&*targets).enumerate() {
            // Stores that miss the cache are served one after another, and prefetches side by side.
            if let Some(&ahead) = sources.get(at + PREFETCH_DISTANCE) {
                prefetch(items.as_ptr().wrapping_add(ends[ahead as usize] as usize));
            }
            let end = &mut ends[source as usize];
            items[*end as usize] = target;
            *end += 1;
        }
        let kept = match repeats {
            Repeats::Merge if all_ascend(&items[..arcs], ends) => arcs,
            Repeats::Merge => level.run(
                #[inline(always)]
                || merge_repeats(items, ends, targets),
            ),
            Repeats::Require => keep_repeated(items, ends),
        };
        Ok(Lists {
            vertices: bucket.vertices.clone(),
            arcs_before: bucket.arcs_before,
            ends,
            items: &items[..kept],
        })
    }
}

/// Whether the items fail to rise only where a list ends. Counting both takes no branch on the data.
fn all_ascend(items: &[u32], ends: &[u32]) -> bool {
    let Some(following) = items.get(1..).filter(|following| !following.is_empty()) else { return true };
    let falls: u32 = items.iter().zip(following).map(|(item, next)| u32::from(item >= next)).sum();
    let mut falls_at_ends = 0;
    let mut start = 0;
    for &end in ends {
        let last = (end as usize).clamp(1, following.len()) - 1;
        let is_inner_end = (end > start) & (end as usize <= following.len());
        falls_at_ends += u32::from(is_inner_end & (items[last] >= following[last]));
        start = end;
    }
    falls == falls_at_ends
}

#[inline(always)]
fn merge_repeats(items: &mut [u32], ends: &mut [u32], scratch: &mut [u32]) -> usize {
    let mut start = 0;
    let mut kept = 0;
    for end in ends {
        kept += sort_distinct(items, start..*end as usize, kept, scratch);
        start = std::mem::replace(end, kept as u32) as usize;
    }
    kept
}

fn keep_repeated(items: &mut [u32], ends: &mut [u32]) -> usize {
    let mut at = 0;
    let mut kept = 0;
    for end in ends {
        items[at..*end as usize].sort_unstable();
        while at < *end as usize {
            let item = items[at];
            let copies = items[at..*end as usize].iter().take_while(|&&other| other == item).count();
            items[kept] = item;
            kept += usize::from(copies > 1);
            at += copies;
        }
        *end = kept as u32;
    }
    kept
}

/// One vertex with any number of arcs: a bit for each possible target sorts them and finds the repeats.
pub(super) fn sort_hub(
    bucket: &Bucket,
    store: &Store,
    vertices: u32,
    repeats: Repeats,
    workers: Pool,
    sink: &impl Fn(Lists) -> Result<()>,
) -> Result<()> {
    let seen = &mut *Array::zeroed(set::words_for(vertices as usize))?;
    let kept = &mut *Array::zeroed(seen.len())?;
    BucketArcs { store, bucket }.read(0..bucket.records.len(), workers.level, |_, [_, targets]| {
        for target in targets.iter().copied().map(Place) {
            if repeats == Repeats::Merge || set::contains(seen, target) {
                set::insert(kept, target);
            }
            set::insert(seen, target);
        }
        workers.check_stop()
    })?;
    let items = &mut *Array::zeroed(set::len(kept) as usize)?;
    items.iter_mut().zip(set::members(kept)).for_each(|(item, target)| *item = target.0);
    let ends = &[items.len() as u32];
    sink(Lists { vertices: bucket.vertices.clone(), arcs_before: bucket.arcs_before, ends, items })
}
