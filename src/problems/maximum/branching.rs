//! Takes a list of candidates to a bit matrix, branching on them first if they are too many for one.

use std::ops::Range;

use super::best::Best;
use super::dense::{BySize, SizeFork};
use super::solver::{Share, Solver, SubgraphLimits};
use crate::bits::Level;
use crate::engine::{Context, StopCheck};
use crate::error::Result;
use crate::graph::{Rank, Side};
use crate::subproblem::{Cursor, NeighbourReader, PlaceTable, Splitter, Subgraph};

pub(super) struct BranchAndBound<'a> {
    best: Best<'a>,
    level: Level,
    side: usize,
    later: NeighbourReader<'a>,
    table: &'a mut PlaceTable,
    stop: StopCheck<'a>,
    splitter: Splitter,
    pub dense: Solver<'a, BySize<'a>>,
}

impl<'a> BranchAndBound<'a> {
    pub fn new<T>(
        context: &Context<'a, T>,
        best: Best<'a>,
        table: &'a mut PlaceTable,
        limits: SubgraphLimits,
        share: Option<Share<'a, SizeFork>>,
    ) -> Self {
        Self {
            best,
            level: context.level,
            side: limits.side,
            later: context.loader.reader(Side::Later),
            table,
            stop: StopCheck::new(context.gate, context.loader.runtime),
            splitter: Splitter::default(),
            dense: Solver::new(context, BySize::new(best), limits, share),
        }
    }

    /// Searches the roots whose core number is high enough, and gives those that a pause left.
    pub fn search_roots<T>(&mut self, context: &Context<'_, T>, roots: Range<u32>) -> Result<Range<u32>> {
        let mut clique = Vec::new();
        let mut candidates = Vec::new();
        let hopeful = context.loader.graph.ranks_to_beat(self.best.to_beat())?;
        context.each_root(roots.start.max(hopeful.start).min(roots.end)..roots.end, |root| {
            let later = self.later.of_root(root)?;
            if later.len() < self.best.to_beat() {
                return Ok(());
            }
            later.clone_into(&mut candidates);
            clique.clear();
            clique.push(root);
            self.extend(&mut clique, &mut candidates)
        })
    }

    /// Offers the cliques that beat the best one and consist of `clique` and some of `candidates`.
    pub fn extend(&mut self, clique: &mut Vec<Rank>, mut candidates: &mut [Rank]) -> Result<()> {
        self.stop.step(16 * candidates.len());
        self.best.offer(clique);
        while candidates.len() > self.side {
            let ceiling = clique.len() + candidates.len();
            if self.stop.is_stopped() || ceiling <= self.best.to_beat() {
                self.best.leave_open(ceiling);
                return Ok(());
            }
            clique.push(candidates[0]);
            let mut neighbours = Cursor(self.later.of(candidates[0])?);
            candidates = &mut candidates[1..];
            let kept = self.splitter.split(candidates, |rank| neighbours.finds(rank));
            self.extend(clique, &mut candidates[..kept])?;
            self.splitter.rejoin(candidates, kept);
            clique.pop();
        }
        let slack = self.best.to_beat().saturating_sub(clique.len());
        if candidates.len() > slack
            && let Some(matrix) = Subgraph::load(self.level, &mut self.later, self.table, candidates, slack)?
        {
            self.dense.solve(clique, &matrix);
        }
        Ok(())
    }
}
