//! A radix sort of arcs by source, in two passes: into buckets of neighbouring sources, and then
//! within each bucket, which fits a cache. Each thread writes to slices of its own.

use super::{Adjacency, sort_distinct};
use crate::error::Result;
use crate::prep::Pair;
use crate::prep::storage::{Array, piece_len};
use crate::prep::workers::Pool;

const ARCS_IN_A_BUCKET: usize = 1 << 16;
/// With more, the cache could not hold the line that each is being written at.
const MOST_BUCKETS: usize = 512;

/// Arcs in buckets. A source is its bucket's number, shifted, plus its entry in `lows`.
pub(super) struct Partition {
    vertices: usize,
    shift: u32,
    sizes: Vec<usize>,
    lows: Array<u16>,
    targets: Array<u32>,
}

impl Partition {
    pub fn new<const N: usize>(
        pieces: &[&[Pair]],
        vertices: usize,
        arcs_of: impl Fn(Pair) -> Option<[Pair; N]> + Sync,
        workers: Pool,
    ) -> Result<Self> {
        let wanted = (N * pieces.len() * piece_len::<Pair>() / ARCS_IN_A_BUCKET).clamp(1, MOST_BUCKETS);
        let shift = vertices.div_ceil(wanted).next_power_of_two().ilog2().min(u16::BITS);
        let buckets = vertices.div_ceil(1 << shift);
        let parts = pieces.chunks(pieces.len().div_ceil(4 * workers.threads).max(1));

        let mut counts = vec![vec![0; buckets]; parts.len()];
        let count = |(): &mut (), (part, counts): (_, &mut Vec<usize>)| {
            let counts = &mut **counts;
            each_arc(part, &arcs_of, workers, |[source, _]| counts[(source >> shift) as usize] += 1)
        };
        workers.for_each_with(parts.clone().zip(&mut counts), || Ok(()), count)?;
        let sizes: Vec<usize> =
            (0..buckets).map(|bucket| counts.iter().map(|part| part[bucket]).sum()).collect();

        let arcs = sizes.iter().sum();
        let (mut lows, mut targets) = (Array::zeroed(arcs)?, Array::zeroed(arcs)?);
        workers.for_each(lows.huge_pages(), |(_, page)| page[0] = 0)?;
        workers.for_each(targets.huge_pages(), |(_, page)| page[0] = 0)?;
        let (mut free_lows, mut free_targets) = (&mut *lows, &mut *targets);
        let mut places: Vec<Vec<_>> = counts.iter().map(|_| Vec::with_capacity(buckets)).collect();
        for bucket in 0..buckets {
            for (places, counts) in places.iter_mut().zip(&counts) {
                let size = counts[bucket];
                places.push(take(&mut free_lows, size).iter_mut().zip(take(&mut free_targets, size)));
            }
        }
        workers.for_each_with(
            parts.zip(places),
            || Ok(()),
            |(), (part, mut places)| {
                each_arc(part, &arcs_of, workers, |[source, target]| {
                    let place = places[(source >> shift) as usize].next().expect("the arcs were counted");
                    (*place.0, *place.1) = ((source & !(u32::MAX << shift)) as u16, target);
                })
            },
        )?;
        Ok(Self { vertices, shift, sizes, lows, targets })
    }

    pub fn sort(self, workers: Pool) -> Result<Adjacency> {
        let Self { vertices, shift, sizes, lows, mut targets } = self;
        let mut offsets = Array::zeroed(vertices + 1)?;
        workers.for_each(offsets.huge_pages(), |(_, page)| page[0] = 0)?;
        let (mut unsorted_lows, mut unsorted) = (&*lows, &mut *targets);
        let buckets = offsets[1..].chunks_mut(1 << shift).zip(&sizes).map(|(ends, &size)| {
            let lows = unsorted_lows.split_off(..size).expect("the sizes add up");
            (ends, lows, take(&mut unsorted, size))
        });
        let start = || Array::zeroed(0);
        workers.for_each_with(buckets, start, |copy, (ends, lows, targets)| {
            if copy.len() < targets.len() {
                *copy = Array::zeroed(targets.len())?;
            }
            sort_bucket(ends, lows, targets, &mut copy[..lows.len()]);
            Ok(())
        })?;

        // Close the gaps that repeats left between the buckets.
        let (mut start, mut kept) = (0, 0);
        for (ends, size) in offsets[1..].chunks_mut(1 << shift).zip(sizes) {
            workers.check_stop()?;
            let len = ends[ends.len() - 1] as usize;
            if kept < start {
                targets.copy_within(start..start + len, kept);
            }
            ends.iter_mut().for_each(|end| *end += kept as u64);
            (start, kept) = (start + size, kept + len);
        }
        targets.truncate(kept);
        Ok(Adjacency { offsets, items: targets })
    }
}

#[inline]
fn each_arc<const N: usize>(
    pieces: &[&[Pair]],
    arcs_of: impl Fn(Pair) -> Option<[Pair; N]>,
    workers: Pool,
    mut visit: impl FnMut(Pair),
) -> Result<()> {
    for piece in pieces {
        workers.check_stop()?;
        for arcs in piece.iter().filter_map(|&pair| arcs_of(pair)) {
            arcs.into_iter().for_each(&mut visit);
        }
    }
    Ok(())
}

fn take<'a, T>(items: &mut &'a mut [T], count: usize) -> &'a mut [T] {
    items.split_off_mut(..count).expect("the sizes add up")
}

/// Leaves the lists at the start of `targets`, and where each ends in `ends`, which starts as zeros.
fn sort_bucket(ends: &mut [u64], lows: &[u16], targets: &mut [u32], copy: &mut [u32]) {
    lows.iter().for_each(|&low| ends[usize::from(low)] += 1);
    ends.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
    for (&low, &target) in lows.iter().zip(&*targets) {
        let end = &mut ends[usize::from(low)];
        copy[*end as usize] = target;
        *end += 1;
    }
    let (mut start, mut kept) = (0, 0);
    for end in ends {
        let list = start..*end as usize;
        // Published graphs tend to come sorted, and the radix sort is stable.
        let is_done = kept == start && copy[list.clone()].is_sorted_by(|a, b| a < b);
        kept += if is_done { list.len() } else { sort_distinct(copy, list, kept) };
        start = std::mem::replace(end, kept as u64) as usize;
    }
    targets[..kept].copy_from_slice(&copy[..kept]);
}
