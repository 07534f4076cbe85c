//! The degeneracy order, by peeling core by core (Matula and Beck, 1983).
//!
//! A round removes every vertex whose remaining degree is at most the core number, so it needs one
//! random access an edge, and its lists can be fetched in any order and ahead of time. The order
//! depends on the ids alone: `docs/graph-file.md` states the rule, and fingerprints rely on it.

use rayon::prelude::*;

use super::storage::Array;
use super::{PREFETCH_DISTANCE, Progress};
use crate::bits::prefetch;
use crate::error::Result;

/// So many last vertices go one at a time, smallest degree first, which helps the search on dense graphs.
const EXACT_TAIL: usize = 2048;

/// Where the lists come from.
pub(super) trait Neighbours {
    /// Comes before the visit of each round. A vertex with a degree above `core` is in a later round.
    fn look_ahead(&mut self, _round: &[u32], _degrees: &[u32], _core: u32) -> Result<()> {
        Ok(())
    }

    /// Shows the neighbours of `vertices`, in any order and grouping. It may leave out
    /// those that an earlier [`Self::look_ahead`] showed not to be in a later round.
    fn visit(&mut self, vertices: &[u32], see: impl FnMut(&[u32])) -> Result<()>;
}

pub(super) struct Order {
    /// The id of each rank.
    pub ids: Array<u32>,
    /// The rank of each id.
    pub ranks: Array<u32>,
    pub cores: Cores,
}

/// The first rank of each core, up to the one being peeled.
pub(super) struct Cores(Vec<u32>);

impl Cores {
    pub fn highest(&self) -> u32 {
        self.0.len() as u32 - 1
    }

    fn raise(&mut self, core: u32, rank: usize) {
        self.0.resize(self.0.len().max(core as usize + 1), rank as u32);
    }

    pub fn into_starts(mut self, vertices: u32) -> Vec<u32> {
        self.0.push(vertices);
        self.0
    }
}

/// Takes eight and a half bytes a vertex, `degrees` included.
pub(super) fn peel(
    mut degrees: Array<u32>,
    lists: &mut impl Neighbours,
    progress: &Progress,
) -> Result<Order> {
    let vertices = degrees.len();
    // The ids of past rounds, and then of the next. The spare place takes writes that do not count.
    let mut ids = Array::zeroed(vertices + 1)?;
    let (mut cores, mut survivors) = (Cores(vec![0]), Survivors::default());
    let (mut removed, mut queued) = (0, 0);
    while vertices - removed > EXACT_TAIL {
        if removed == queued {
            let floor = if removed == 0 { 0 } else { cores.highest() + 1 };
            let (core, count) = survivors.lowest(&degrees, floor, &mut ids[removed..])?;
            cores.raise(core, removed);
            queued += count;
        } else {
            sort_round(&mut ids[removed..queued], &degrees);
        }
        let (past, next) = ids.split_at_mut(queued);
        let (round, core, degrees) = (&past[removed..], cores.highest(), &mut *degrees);
        let mut count = 0;
        lists.look_ahead(round, degrees, core)?;
        lists.visit(round, |neighbours| count += weaken(neighbours, degrees, core, &mut next[count..]))?;
        progress.advance(round.len() as u64);
        (removed, queued) = (queued, queued + count);
    }
    drop(survivors);
    ids.truncate(vertices);

    const UNRANKED: u32 = u32::MAX;
    let mut ranks = degrees;
    ranks.fill(UNRANKED);
    assign_ranks(&ids[..removed], 0, &mut ranks);
    let tail: Vec<u32> =
        ranks.iter().zip(0..).filter(|&(&rank, _)| rank == UNRANKED).map(|(_, id)| id).collect();
    // Ranks in id order for now, which makes them the tail's row numbers.
    assign_ranks(&tail, removed, &mut ranks);
    let rows = tail_rows(&tail, removed, &ranks, lists)?;
    for ((row, degree), rank) in smallest_last(&rows).zip(removed..) {
        cores.raise(degree, rank);
        ids[rank] = tail[row];
    }
    assign_ranks(&ids[removed..], removed, &mut ranks);
    progress.advance(tail.len() as u64);
    Ok(Order { ids, ranks, cores })
}

/// By remaining degree and then by id. There are few distinct degrees, which makes the first sort fast.
fn sort_round(round: &mut [u32], degrees: &[u32]) {
    round.sort_unstable_by_key(|&id| degrees[id as usize]);
    let mut rest = round;
    while let Some(&first) = rest.first() {
        let equal = rest.partition_point(|&id| degrees[id as usize] == degrees[first as usize]);
        let (run, after) = rest.split_at_mut(equal);
        run.par_sort_unstable();
        rest = after;
    }
}

/// Takes one from each neighbour's degree, and writes to `fallen` those that reach `core`.
/// A removed vertex stays at or below `core`, so it needs no mark.
fn weaken(neighbours: &[u32], degrees: &mut [u32], core: u32, fallen: &mut [u32]) -> usize {
    let mut count = 0;
    for (at, &id) in neighbours.iter().enumerate() {
        if let Some(&ahead) = neighbours.get(at + PREFETCH_DISTANCE) {
            prefetch(degrees.as_ptr().wrapping_add(ahead as usize));
        }
        let degree = &mut degrees[id as usize];
        *degree -= 1;
        fallen[count] = id;
        count += usize::from(*degree == core);
    }
    count
}

fn assign_ranks(ids: &[u32], first: usize, ranks: &mut [u32]) {
    ids.iter().zip(first..).for_each(|(&id, rank)| ranks[id as usize] = rank as u32);
}

/// Finds each core's first round. A vertex survives no more cores than it has edges, so scanning
/// the survivors once a core is linear, and so is scanning all while an eighth survive.
#[derive(Default)]
struct Survivors(Option<Array<u32>>);

impl Survivors {
    /// The least degree from `floor` up, and how many ids have it. They go, ascending, to `out`,
    /// which has one more place than there are survivors.
    fn lowest(&mut self, degrees: &[u32], floor: u32, out: &mut [u32]) -> Result<(u32, usize)> {
        let all = 0..degrees.len() as u32;
        if self.0.is_none() && out.len() <= degrees.len() / 8 {
            let mut ids = Array::zeroed(out.len())?;
            let count = select(all.clone(), |id| degrees[id as usize] >= floor, &mut ids);
            ids.truncate(count);
            self.0 = Some(ids);
        }
        let Some(ids) = &mut self.0 else { return Ok(lowest_of(all, degrees, floor, out)) };
        let count = select(ids.iter().copied(), |id| degrees[id as usize] >= floor, out);
        ids.truncate(count);
        ids.copy_from_slice(&out[..count]);
        Ok(lowest_of(ids.iter().copied(), degrees, floor, out))
    }
}

fn lowest_of(
    ids: impl Iterator<Item = u32> + Clone,
    degrees: &[u32],
    floor: u32,
    out: &mut [u32],
) -> (u32, usize) {
    // Nearly always, some vertex has the least degree that it could have.
    match select(ids.clone(), |id| degrees[id as usize] == floor, out) {
        0 => {
            let above = ids.clone().map(|id| degrees[id as usize]).filter(|&degree| degree > floor);
            let least = above.min().expect("there are survivors");
            (least, select(ids, |id| degrees[id as usize] == least, out))
        }
        count => (floor, count),
    }
}

/// Without a branch, and so `out` needs a spare place.
#[inline]
fn select(ids: impl Iterator<Item = u32>, wanted: impl Fn(u32) -> bool, out: &mut [u32]) -> usize {
    ids.fold(0, |count, id| {
        out[count] = id;
        count + usize::from(wanted(id))
    })
}

type Row = [u64; EXACT_TAIL / 64];

fn tail_rows(tail: &[u32], removed: usize, ranks: &[u32], lists: &mut impl Neighbours) -> Result<Array<Row>> {
    let mut rows = Array::<Row>::zeroed(tail.len())?;
    for (&id, row) in tail.iter().zip(&mut *rows) {
        lists.visit(&[id], |neighbours| {
            let columns =
                neighbours.iter().filter_map(|&id| (ranks[id as usize] as usize).checked_sub(removed));
            columns.for_each(|column| row[column / 64] |= 1 << (column % 64));
        })?;
    }
    Ok(rows)
}

/// Each row with its remaining degree: the least degree first, and of those the lowest row.
fn smallest_last(rows: &[Row]) -> impl Iterator<Item = (usize, u32)> {
    let degree = |row: &Row| row.iter().map(|word| word.count_ones() as i16).sum();
    let mut degrees: Vec<i16> = rows.iter().map(degree).collect();
    (0..rows.len()).map(move |_| {
        let least = degrees.iter().copied().fold(i16::MAX, i16::min);
        let row = degrees.iter().position(|&degree| degree == least).expect("the least is one of them");
        // Too high for the loss of its neighbours to bring it back.
        degrees[row] = i16::MAX;
        for (degrees, mut word) in degrees.chunks_mut(64).zip(rows[row]) {
            while word != 0 {
                degrees[word.trailing_zeros() as usize] -= 1;
                word &= word - 1;
            }
        }
        (row, least as u32)
    })
}
