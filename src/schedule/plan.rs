//! Divides a search into parts that are even in work, by a rule that every part works out alike.
//!
//! The roots with the most candidates are weighed by seeded random walks, those too heavy for a
//! fair share are split below the root, and the pieces are dealt, heaviest first, each to the
//! lightest part. The other roots are many and light, and are taken in turns. Nothing here may
//! depend on threads, memory, time or the instruction set.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::hash::Hasher;

use rayon::prelude::*;
use twox_hash::XxHash3_64;

use super::engine::Engine;
use super::sample::{Sample, walk};
use super::work::{Frontier, Job};
use crate::error::Result;
use crate::graph::Rank;
use crate::random::{Random, mix};
use crate::search::{Node, PlaceTable, Task};
use crate::simd::LEAF;

/// A root with fewer candidates is too light to be worth weighing.
const LEAST_WEIGHED: u32 = 20;
const MOST_WEIGHED: usize = 1 << 14;
const WALKS: u64 = 8;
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

struct Piece {
    task: Task,
    weight: f64,
}

impl Engine<'_> {
    /// `None` when the run was stopped first.
    pub fn plan(&self) -> Result<Option<Plan>> {
        let (part, ranks) = (self.selection.part(), self.selection.ranks.clone());
        if part.count == 1 {
            return Ok(Some(Plan {
                frontier: Frontier::of([Job::Roots(ranks)]),
                digest: "whole".to_owned(),
            }));
        }
        let weighed = self.pool.install(|| self.weigh_largest_roots())?;
        let heaviest =
            weighed.iter().map(|&(_, weight)| weight).sum::<f64>() / f64::from(part.count) / PIECES_A_PART;
        let split =
            |table: &mut PlaceTable, &(root, weight): &(Rank, f64)| self.split(root, weight, heaviest, table);
        let pieces: Vec<Vec<Piece>> = self
            .pool
            .install(|| weighed.par_iter().map_init(PlaceTable::default, split).collect::<Result<_>>())?;
        if self.runtime.should_stop() {
            return Ok(None);
        }
        let mut pieces: Vec<Piece> = pieces.into_iter().flatten().collect();
        pieces.sort_by(|a, b| b.weight.total_cmp(&a.weight));

        let (mut jobs, mut digest) = (Vec::new(), XxHash3_64::new());
        // Positive floats order as their bits do.
        let mut loads: BinaryHeap<_> =
            (0..part.count.min(pieces.len() as u32)).map(|index| Reverse((0, index))).collect();
        for Piece { task, weight } in pieces {
            let Some(Reverse((load, index))) = loads.pop() else { break };
            loads.push(Reverse(((f64::from_bits(load) + weight).to_bits(), index)));
            digest.write(&serde_json::to_vec(&(index, &task)).unwrap_or_default());
            if index == part.index {
                jobs.push(Job::Task(task));
            }
        }
        let mut planned: Vec<u32> = weighed.iter().map(|(root, _)| root.0).collect();
        planned.sort_unstable();
        let starts = std::iter::once(ranks.start).chain(planned.iter().map(|root| root + 1));
        jobs.extend(
            starts.zip(planned.iter().copied().chain([ranks.end])).map(|(start, end)| Job::Roots(start..end)),
        );
        Ok(Some(Plan { frontier: Frontier::of(jobs), digest: format!("{:016x}", digest.finish()) }))
    }

    fn weigh_largest_roots(&self) -> Result<Vec<(Rank, f64)>> {
        let (mut largest, go_on) = (BinaryHeap::new(), || !self.runtime.should_stop());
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
            let (sample, degree) = if go_on() { self.sample(root, table)? } else { (None, 0) };
            let (weight, effort) =
                sample.map_or((0.0, 0), |sample| self.weigh(&sample, &sample.top, root.0.into()));
            // Building a row costs several times what reading one does.
            Ok((root, weight + degree as f64, effort + 16 * degree))
        };
        let (mut weighed, mut work, mut effort) = (Vec::new(), 0.0, 0);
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

    /// The estimated branches below `node`, and the rows read to tell.
    fn weigh(&self, sample: &Sample, node: &Node, seed: u64) -> (f64, u64) {
        let (mut random, mut weight, mut effort) = (Random::new(seed), 0.0, 0);
        for _ in (0..WALKS).take_while(|_| !self.runtime.should_stop()) {
            let walk = self.level.run(
                #[inline(always)]
                || walk(&sample.rows, node.clone(), LEAF, self.sizes, &mut random),
            );
            weight += 1.0 + walk.branches + 2.0 * walk.nodes;
            effort += walk.effort;
        }
        (weight / WALKS as f64, effort)
    }

    /// Cuts a root into pieces that weigh at most `heaviest`, or that are too small to cut.
    fn split(&self, root: Rank, weight: f64, heaviest: f64, table: &mut PlaceTable) -> Result<Vec<Piece>> {
        let sample =
            if weight > heaviest && !self.runtime.should_stop() { self.sample(root, table)?.0 } else { None };
        let Some(sample) = sample else { return Ok(vec![Piece { task: self.selection.task(root), weight }]) };
        // Should the weights prove far too low, this bounds the plan's size.
        let most_pieces = (16.0 * weight / heaviest) as usize + sample.later.len();
        let (mut pieces, mut seed) = (Vec::new(), u64::from(root.0));
        let mut open = VecDeque::from([(sample.top.clone(), weight)]);
        while let Some((mut node, weight)) = open.pop_front().filter(|_| !self.runtime.should_stop()) {
            if weight <= heaviest
                || node.candidates() < LEAST_WEIGHED
                || pieces.len() + open.len() > most_pieces
            {
                pieces.push(Piece { task: node.task(root, &sample.later), weight });
                continue;
            }
            let branches = node.branches(&sample.rows);
            for at in (0..branches.len()).take_while(|_| !self.runtime.should_stop()) {
                let child = node.child(&sample.rows, &branches, at);
                seed = mix(seed + 1);
                let weight = self.weigh(&sample, &child, seed).0;
                if weight > heaviest {
                    open.push_back((child, weight));
                } else {
                    pieces.push(Piece { task: child.task(root, &sample.later), weight });
                }
            }
        }
        Ok(pieces)
    }
}
