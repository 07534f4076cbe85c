//! Weighs and splits roots for parts, by seeded random walks. Stored results depend on every figure here.

use std::collections::VecDeque;

use super::sample::{SampledRoot, walk};
use super::search::MaximalSearch;
use super::tree::Node;
use crate::bits::{LEAF, Rank};
use crate::engine::{Divisible, LEAST_WEIGHED, WeighedTask};
use crate::error::Result;
use crate::random::{Random, mix};
use crate::subproblem::PlaceTable;

const WALKS: u64 = 8;

impl MaximalSearch<'_> {
    /// The estimated branches below `node`, and the rows read to tell.
    fn weigh(&self, sample: &SampledRoot, node: &Node, seed: u64) -> (f64, u64) {
        let mut random = Random::new(seed);
        let mut weight = 0.0;
        let mut effort = 0;
        for _ in (0..WALKS).take_while(|_| !self.engine.runtime.should_stop()) {
            let walk = self.engine.level.run(
                #[inline(always)]
                || walk(&sample.rows, node.clone(), LEAF, self.sizes, &mut random),
            );
            weight += 1.0 + walk.branches + 2.0 * walk.nodes;
            effort += walk.effort;
        }
        (weight / WALKS as f64, effort)
    }
}

impl Divisible for MaximalSearch<'_> {
    fn weigh_root(&self, root: Rank, table: &mut PlaceTable) -> Result<(f64, u64)> {
        let (sample, degree) = self.sample(root, table)?;
        let (weight, effort) =
            sample.map_or((0.0, 0), |sample| self.weigh(&sample, &sample.top, root.0.into()));
        // Building a row costs several times what reading one does.
        Ok((weight + degree as f64, effort + 16 * degree))
    }

    fn split_root(
        &self,
        root: Rank,
        weight: f64,
        heaviest: f64,
        table: &mut PlaceTable,
    ) -> Result<Vec<WeighedTask>> {
        let Some(sample) = self.sample(root, table)?.0 else {
            return Ok(vec![WeighedTask { task: self.engine.selection.task(root), weight }]);
        };
        // Should the weights prove far too low, this bounds the plan's size.
        let most_pieces = (16.0 * weight / heaviest) as usize + sample.later.len();
        let mut pieces = Vec::new();
        let mut seed = u64::from(root.0);
        let mut open = VecDeque::from([(sample.top.clone(), weight)]);
        while let Some((mut node, weight)) = open.pop_front().filter(|_| !self.engine.runtime.should_stop()) {
            if weight <= heaviest
                || node.candidates() < LEAST_WEIGHED
                || pieces.len() + open.len() > most_pieces
            {
                pieces.push(WeighedTask { task: node.task(root, &sample.later), weight });
                continue;
            }
            let branches = node.branches(&sample.rows);
            for at in (0..branches.len()).take_while(|_| !self.engine.runtime.should_stop()) {
                let child = node.child(&sample.rows, &branches, at);
                seed = mix(seed + 1);
                let weight = self.weigh(&sample, &child, seed).0;
                if weight > heaviest {
                    open.push_back((child, weight));
                } else {
                    pieces.push(WeighedTask { task: child.task(root, &sample.later), weight });
                }
            }
        }
        Ok(pieces)
    }
}
