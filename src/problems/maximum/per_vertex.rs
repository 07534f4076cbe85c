//! The largest clique around each vertex: the overlapping communities of Pattabiraman and others.
//!
//! Each vertex is searched by one thread and reported at once, so only sizes are remembered.

use std::ops::Range;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use super::best::{Best, Incumbent};
use super::branching::BranchAndBound;
use super::degrees::Degrees;
use super::heuristic::Heuristic;
use super::pruning::Pruning;
use super::search::{MaximumAlgorithm, MaximumSearch};
use super::solver::SubgraphLimits;
use super::stage::{DenseTask, Effort, Goal, Stage, Turn};
use crate::engine::{Context, Frontier, Order, Work};
use crate::error::Result;
use crate::graph::{Rank, Side};
use crate::subproblem::{NeighbourReader, PlaceTable, intersect};

/// A neighbourhood is one subproblem up to this size, or twice the degeneracy.
const WHOLE_NEIGHBOURHOOD: usize = 128;

type Found<'a> = &'a (dyn Fn(Rank, &[Rank]) + Sync);

/// Reports each vertex that is in a clique of at least `least` vertices, with that clique.
pub(super) fn search(search: &mut MaximumSearch<'_>, least: usize, report: Found<'_>) -> Result<Effort> {
    let graph = search.engine.graph;
    let algorithm = search.algorithm;
    let limits = search.limits;
    search.engine.map_lists(0)?;
    let is_auto = algorithm == MaximumAlgorithm::Auto;
    let degrees = (!is_auto).then(|| Degrees::read(graph)).transpose()?;
    let sizes = Sizes((0..if is_auto { graph.vertices() } else { 0 }).map(|_| 0.into()).collect());
    let solve = &|turn: Turn<'_>, roots: Range<u32>| {
        let best = Incumbent::at_least(least);
        let mut around = Around::new(turn.context, &best, least, report);
        match (algorithm, &degrees) {
            (MaximumAlgorithm::Heuristic, Some(degrees)) => {
                let mut heuristic = Heuristic::new(turn.context, degrees, limits);
                around.each(roots, |_, vertex| heuristic.around(vertex, &best))
            }
            (_, Some(degrees)) => {
                let mut pruning = Pruning::new(turn, Best::new(&best, None), degrees);
                around.each(roots, |around, vertex| {
                    around.gather(vertex, |_| true)?;
                    around.split(vertex, 0, |clique, candidates| pruning.clique(clique, candidates))
                })
            }
            (_, None) => around.each_with_auto(roots, turn.table, limits, &sizes),
        }
    };
    let goal = Goal { incumbent: &Incumbent::at_least(least), ties: None };
    let frontier = Frontier::of([Work::Roots(graph.ranks_to_beat(least.saturating_sub(1))?)]);
    Stage { search, goal, order: Order::Ascending, counts_steps: false, solve }.run(frontier)
}

/// For each vertex, the size of the largest clique seen to hold it, and whether that is final.
struct Sizes(Vec<AtomicU32>);

impl Sizes {
    const FINAL: u32 = 1 << 31;

    fn get(&self, vertex: Rank) -> u32 {
        self.0.get(vertex.index()).map_or(0, |size| size.load(Relaxed))
    }

    fn raise(&self, vertex: Rank, size: u32) {
        if let Some(known) = self.0.get(vertex.index()).filter(|known| known.load(Relaxed) < size) {
            known.fetch_max(size, Relaxed);
        }
    }

    fn rules_out(&self, vertex: Rank, to_beat: usize) -> bool {
        self.get(vertex).checked_sub(Self::FINAL).is_some_and(|size| size as usize <= to_beat)
    }
}

struct Around<'a> {
    context: &'a Context<'a, DenseTask>,
    best: &'a Incumbent,
    least: usize,
    report: Found<'a>,
    later: NeighbourReader<'a>,
    earlier: NeighbourReader<'a>,
    neighbours: Vec<Rank>,
    candidates: Vec<Rank>,
    /// The clique of the previous vertex.
    previous: Vec<Rank>,
}

impl<'a> Around<'a> {
    fn new(
        context: &'a Context<'a, DenseTask>,
        best: &'a Incumbent,
        least: usize,
        report: Found<'a>,
    ) -> Self {
        let later = context.loader.reader(Side::Later);
        let earlier = context.loader.reader(Side::Earlier);
        Self {
            context,
            best,
            least,
            report,
            later,
            earlier,
            neighbours: Vec::new(),
            candidates: Vec::new(),
            previous: Vec::new(),
        }
    }

    fn each(
        &mut self,
        roots: Range<u32>,
        mut search: impl FnMut(&mut Self, Rank) -> Result<()>,
    ) -> Result<Range<u32>> {
        self.context.each_root(roots, |vertex| {
            self.best.reset(self.least);
            search(self, vertex)?;
            self.previous = self.best.clique();
            if !self.previous.is_empty() && !self.context.gate.is_abandoned() {
                (self.report)(vertex, &self.previous);
            }
            Ok(())
        })
    }

    /// Going up the ranks, a hub comes after its neighbours, and most of them are known to be no use.
    fn each_with_auto(
        &mut self,
        roots: Range<u32>,
        table: &mut PlaceTable,
        limits: SubgraphLimits,
        sizes: &Sizes,
    ) -> Result<Range<u32>> {
        let Self { context, best, least, .. } = *self;
        let mut auto = BranchAndBound::new(context, Best::new(best, None), table, limits, None);
        let whole = WHOLE_NEIGHBOURHOOD.max(2 * context.loader.graph.degeneracy() as usize).min(limits.side);
        self.each(roots, |around, vertex| {
            best.reset(least.max(sizes.get(vertex) as usize));
            if around.previous.contains(&vertex) {
                best.raise(&around.previous);
            }
            around.gather(vertex, |other| !sizes.rules_out(other, best.to_beat()))?;
            around.split(vertex, whole, |clique, candidates| auto.extend(clique, candidates))?;
            if !context.gate.is_abandoned() {
                let clique = best.clique();
                clique.iter().for_each(|&member| sizes.raise(member, clique.len() as u32));
                sizes.raise(vertex, Sizes::FINAL + clique.len() as u32);
            }
            Ok(())
        })
    }

    fn gather(&mut self, vertex: Rank, is_useful: impl Fn(Rank) -> bool) -> Result<()> {
        self.neighbours.clear();
        for side in [&mut self.earlier, &mut self.later] {
            self.neighbours.extend(side.of(vertex)?.iter().filter(|&&other| is_useful(other)));
        }
        Ok(())
    }

    /// Hands `extend` the last `whole` neighbours together, and then each other one with those of
    /// its later neighbours that it shares with `vertex`. So no subproblem grows with a hub's degree.
    fn split(
        &mut self,
        vertex: Rank,
        whole: usize,
        mut extend: impl FnMut(&mut Vec<Rank>, &mut [Rank]) -> Result<()>,
    ) -> Result<()> {
        let singles = self.neighbours.len().saturating_sub(whole);
        let mut clique = vec![vertex];
        self.neighbours[singles..].clone_into(&mut self.candidates);
        extend(&mut clique, &mut self.candidates)?;
        for at in (0..singles).rev().take_while(|_| !self.context.gate.is_abandoned()) {
            let later = self.later.of(self.neighbours[at])?;
            if later.len() + 2 > self.best.to_beat() {
                intersect(later, &self.neighbours[at + 1..], &mut self.candidates);
                clique.push(self.neighbours[at]);
                extend(&mut clique, &mut self.candidates)?;
                clique.pop();
            }
        }
        Ok(())
    }
}
