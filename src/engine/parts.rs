//! Divides a search into parts that are even in work, by a rule that every part works out alike.
//!
//! The roots with the most candidates are weighed by the problem, those too heavy for a
//! fair share are split below the root, and the pieces are dealt, heaviest first, each to the
//! lightest part. The other roots are many and light, and are taken in turns. Nothing here may
//! depend on threads, memory, time or the instruction set.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::Hasher;

use rayon::prelude::*;
use twox_hash::XxHash3_64;

use super::setup::Engine;
use super::work::{Frontier, Work};
use crate::error::Result;
use crate::graph::Rank;
use crate::subproblem::{PlaceTable, Task};

/// A root with fewer candidates is too light to be worth weighing.
pub(crate) const LEAST_WEIGHED: u32 = 20;
const MOST_WEIGHED: usize = 1 << 14;
const PIECES_A_PART: f64 = 32.0;
/// Weights are in branches searched, and reading a row to weigh one costs about this many.
const ROW_COST: f64 = 0.6;
/// Weighing stops when it has cost this share of one part's work, or this many rows.
const WEIGHING_SHARE: f64 = 0.25;
const MOST_EFFORT: u64 = 1 << 28;

pub(crate) struct Plan {
    /// This part's work.
    pub frontier: Frontier,
    /// A hash of every part's work. Parts that disagree on it do not add up to a whole.
    pub digest: String,
}

pub(crate) struct WeighedTask {
    pub task: Task,
    pub weight: f64,
}

/// A problem that can be done in parts. Its figures must be the same on every machine, and in every release.
pub(crate) trait Divisible: Sync {
    /// The branches that searching `root` takes, and the rows that were read to tell.
    fn weigh_root(&self, root: Rank, table: &mut PlaceTable) -> Result<(f64, u64)>;

    /// Cuts a root into pieces that weigh at most `heaviest`, or that are too small to cut.
    fn split_root(
        &self,
        root: Rank,
        weight: f64,
        heaviest: f64,
        table: &mut PlaceTable,
    ) -> Result<Vec<WeighedTask>>;
}

impl Engine<'_> {
    /// `None` when the run was stopped first.
    pub fn plan(&self, problem: &impl Divisible) -> Result<Option<Plan>> {
        let part = self.selection.part();
        let ranks = self.selection.ranks.clone();
        if part.count == 1 {
            return Ok(Some(Plan {
                frontier: Frontier::of([Work::Roots(ranks)]),
                digest: "whole".to_owned(),
            }));
        }
        let weighed = self.install(|| self.weigh_largest_roots(problem))?;
        let heaviest =
            weighed.iter().map(|&(_, weight)| weight).sum::<f64>() / f64::from(part.count) / PIECES_A_PART;
        let split = |table: &mut PlaceTable, &(root, weight): &(Rank, f64)| match weight > heaviest
            && !self.runtime.should_stop()
        {
            true => problem.split_root(root, weight, heaviest, table),
            false => Ok(vec![WeighedTask { task: self.selection.task(root), weight }]),
        };
        let pieces: Vec<Vec<WeighedTask>> =
            self.install(|| weighed.par_iter().map_init(PlaceTable::default, split).collect::<Result<_>>())?;
        if self.runtime.should_stop() {
            return Ok(None);
        }
        let mut pieces: Vec<WeighedTask> = pieces.into_iter().flatten().collect();
        pieces.sort_by(|a, b| b.weight.total_cmp(&a.weight));

        let mut work = Vec::new();
        let mut digest = XxHash3_64::new();
        // Positive floats order as their bits do.
        let mut loads: BinaryHeap<_> =
            (0..part.count.min(pieces.len() as u32)).map(|index| Reverse((0, index))).collect();
        for WeighedTask { task, weight } in pieces {
            let Some(Reverse((load, index))) = loads.pop() else { break };
            loads.push(Reverse(((f64::from_bits(load) + weight).to_bits(), index)));
            digest.write(&serde_json::to_vec(&(index, &task)).unwrap_or_default());
            if index == part.index {
                work.push(Work::Task(task));
            }
        }
        let mut planned: Vec<u32> = weighed.iter().map(|(root, _)| root.0).collect();
        planned.sort_unstable();
        let starts = std::iter::once(ranks.start).chain(planned.iter().map(|root| root + 1));
        work.extend(
            starts
                .zip(planned.iter().copied().chain([ranks.end]))
                .map(|(start, end)| Work::Roots(start..end)),
        );
        Ok(Some(Plan { frontier: Frontier::of(work), digest: format!("{:016x}", digest.finish()) }))
    }

    fn weigh_largest_roots(&self, problem: &impl Divisible) -> Result<Vec<(Rank, f64)>> {
        let mut largest = BinaryHeap::new();
        let go_on = || !self.runtime.should_stop();
        self.selection.whole().census(self.graph, go_on, |root, candidates| {
            if candidates >= LEAST_WEIGHED {
                largest.push(Reverse((candidates, root)));
            }
            if largest.len() > MOST_WEIGHED {
                largest.pop();
            }
        })?;
        let weigh = |table: &mut PlaceTable,
                     &Reverse((_, root)): &Reverse<(u32, Rank)>|
         -> Result<(Rank, f64, u64)> {
            let (weight, effort) = if go_on() { problem.weigh_root(root, table)? } else { (0.0, 0) };
            Ok((root, weight, effort))
        };
        let mut weighed = Vec::new();
        let mut work = 0.0;
        let mut effort = 0;
        for wave in largest.into_sorted_vec().chunks(64) {
            for found in wave.par_iter().map_init(PlaceTable::default, weigh).collect::<Vec<_>>() {
                let (root, weight, cost) = found?;
                weighed.push((root, weight));
                (work, effort) = (work + weight, effort + cost);
            }
            let affordable = WEIGHING_SHARE * work / f64::from(self.selection.part().count);
            if effort > MOST_EFFORT || ROW_COST * effort as f64 > affordable || !go_on() {
                break;
            }
        }
        Ok(weighed)
    }
}
