//! Algorithm 1 of Pattabiraman, Patwary, Gebremedhin, Liao and Choudhary, "Fast Algorithms for the
//! Maximum Clique Problem on Massive Sparse Graphs" (2012).
//!
//! The paper leaves two choices open. Here v1, ..., vn is the degeneracy order, and "any vertex"
//! of U is its first, so that the rest of U can only be among that vertex's later neighbours.

use std::ops::Range;

use super::best::Best;
use super::degrees::Degrees;
use super::prunings::Prunings;
use super::search::MaximumSearch;
use super::stage::{Effort, Goal, Stage, Turn};
use crate::engine::{Frontier, Order, StopCheck, Work};
use crate::error::Result;
use crate::graph::{Rank, Side};
use crate::subproblem::{Cursor, NeighbourReader, Splitter};

pub(super) fn search(search: &mut MaximumSearch<'_>, goal: Goal<'_, '_>) -> Result<Effort> {
    let graph = search.engine.graph;
    let degrees = Degrees::read(search.engine.graph)?;
    search.engine.map_lists(0)?;
    let solve = &|turn: Turn<'_>, roots: Range<u32>| {
        let context = turn.context;
        let best = turn.best;
        let mut pruning = Pruning::new(turn, best, &degrees);
        let mut candidates = Vec::new();
        context.each_root(roots, |root| pruning.max_clique(root, &mut candidates))
    };
    let frontier = Frontier::of([Work::Roots(0..graph.shape().vertices)]);
    let effort = Stage { search, goal, order: Order::Ascending, counts_steps: true, solve }.run(frontier)?;
    if search.gate.is_abandoned() {
        goal.incumbent.leave_open(graph.core_bound());
    }
    Ok(effort)
}

pub(super) struct Pruning<'a> {
    best: Best<'a>,
    later: NeighbourReader<'a>,
    degrees: &'a Degrees,
    stop: StopCheck<'a>,
    splitter: Splitter,
    /// N'(u) in the paper.
    strong_neighbours: Vec<Rank>,
    cut: &'a mut Prunings,
}

impl<'a> Pruning<'a> {
    pub fn new<'t: 'a>(turn: Turn<'t>, best: Best<'a>, degrees: &'a Degrees) -> Self {
        Self {
            best,
            later: turn.context.loader.reader(Side::Later),
            degrees,
            stop: turn.stop_check(),
            splitter: Splitter::default(),
            strong_neighbours: Vec::new(),
            cut: turn.cut,
        }
    }

    /// One turn of the paper's MaxClique.
    fn max_clique(&mut self, root: Rank, candidates: &mut Vec<Rank>) -> Result<()> {
        let max = self.best.to_beat();
        if self.degrees.of(root) < max {
            self.cut.low_degree_roots += 1;
            return Ok(());
        }
        let later = self.later.of(root)?;
        self.cut.earlier_neighbours += self.degrees.of(root).saturating_sub(later.len()) as u64;
        candidates.clear();
        candidates.extend(later.iter().filter(|&&neighbour| self.degrees.of(neighbour) >= max));
        self.cut.low_degree_neighbours += (later.len() - candidates.len()) as u64;
        self.clique(&mut vec![root], candidates)
    }

    /// The paper's Clique, with `candidates` as U. It keeps the vertices, and not only their number.
    pub fn clique(&mut self, clique: &mut Vec<Rank>, mut candidates: &mut [Rank]) -> Result<()> {
        if candidates.is_empty() {
            self.best.offer(clique);
        }
        // The first branch is followed even after a stop, so that there is a clique to show.
        let whole = candidates.len();
        while !candidates.is_empty() && (candidates.len() == whole || !self.stop.is_stopped()) {
            let max = self.best.to_beat();
            if clique.len() + candidates.len() <= max {
                self.cut.small_branches += 1;
                break;
            }
            clique.push(candidates[0]);
            let later = self.later.of(candidates[0])?;
            candidates = &mut candidates[1..];
            self.strong_neighbours.clear();
            self.strong_neighbours.extend(later.iter().filter(|&&other| self.degrees.of(other) >= max));
            self.cut.low_degree_candidates += (later.len() - self.strong_neighbours.len()) as u64;
            self.stop.step(later.len());
            let mut neighbours = Cursor(&self.strong_neighbours);
            let kept = self.splitter.split(candidates, |rank| neighbours.finds(rank));
            self.clique(clique, &mut candidates[..kept])?;
            self.splitter.rejoin(candidates, kept);
            clique.pop();
        }
        Ok(())
    }
}
