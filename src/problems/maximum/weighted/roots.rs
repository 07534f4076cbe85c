//! The roots of a weighted search as a [`Problem`]: each goes to a matrix, unless it is too light.

use std::ops::Range;
use std::sync::Arc;

use super::best::{Heaviest, Threshold, Units};
use super::bound::{ByWeight, WeightedFork};
use crate::engine::{Context, Gate, Measure, Order, Problem};
use crate::error::Result;
use crate::graph::{Rank, Side};
use crate::problems::maximum::solver::{Solver, SubgraphLimits};
use crate::subproblem::{Cursor, NeighbourReader, PlaceTable, Splitter, Subgraph};

#[derive(Clone)]
pub(super) enum WeightedTask {
    DensestCore(Range<u32>),
    Help(Arc<WeightedFork>),
}

pub(super) struct WeightedRoots<'a> {
    pub gate: &'a Gate,
    pub limits: SubgraphLimits,
    pub weights: &'a [Units],
    /// The largest of `weights`.
    pub heaviest: Units,
    pub best: &'a Heaviest,
}

impl WeightedRoots<'_> {
    /// No clique of this many vertices or fewer weighs more than `weight`.
    fn too_few_for(&self, weight: Units) -> usize {
        weight.checked_div(self.heaviest).map_or(usize::MAX, |count| count.try_into().unwrap_or(usize::MAX))
    }

    fn with_branching<R>(
        &self,
        table: &mut PlaceTable,
        context: &Context<'_, WeightedTask>,
        work: impl FnOnce(&mut ListBranching<'_>) -> R,
    ) -> R {
        let share = |fork| (context.share)(WeightedTask::Help(fork));
        work(&mut ListBranching {
            problem: self,
            context,
            to_beat: Threshold::new(self.best),
            later: context.loader.reader(Side::Later),
            table,
            splitter: Splitter::default(),
            solver: Solver::new(context, ByWeight::new(self.best), self.limits, Some(&share)),
        })
    }
}

impl Problem for WeightedRoots<'_> {
    type Scratch = PlaceTable;
    type Task = WeightedTask;
    type Summary = ();

    fn scratch(&self) -> Result<PlaceTable> {
        Ok(PlaceTable::default())
    }

    fn solve_roots(
        &self,
        table: &mut PlaceTable,
        roots: Range<u32>,
        context: &Context<'_, WeightedTask>,
        _deferred: &mut Vec<WeightedTask>,
    ) -> Result<Range<u32>> {
        self.with_branching(table, context, |branching| {
            let hopeful = context.loader.graph.ranks_to_beat(self.too_few_for(branching.to_beat.get()))?;
            let mut clique = vec![Rank(0)];
            let mut candidates = Vec::new();
            context.each_root(hopeful.start.clamp(roots.start, roots.end)..roots.end, |root| {
                branching.later.of_root(root)?.clone_into(&mut candidates);
                clique[0] = root;
                branching.extend(&mut clique, &mut candidates)
            })
        })
    }

    fn solve_task(
        &self,
        table: &mut PlaceTable,
        task: WeightedTask,
        context: &Context<'_, WeightedTask>,
        _deferred: &mut Vec<WeightedTask>,
    ) -> Result<()> {
        self.with_branching(table, context, |branching| match task {
            WeightedTask::DensestCore(ranks) => {
                branching.extend(&mut Vec::new(), &mut Vec::from_iter(ranks.map(Rank)))
            }
            WeightedTask::Help(fork) => {
                branching.solver.help(&fork);
                Ok(())
            }
        })
    }

    fn take_summary(&self, _: &mut PlaceTable) -> Result<()> {
        Ok(())
    }

    fn merge((): (), (): ()) {}

    fn order(&self) -> Order {
        Order::Descending
    }

    fn progress(&self) -> Option<Measure> {
        Some(Measure { unit: "steps", done: self.gate.found(), total: None })
    }
}

/// Takes a list of candidates to a matrix, branching on them first if they are too many for one.
struct ListBranching<'a> {
    problem: &'a WeightedRoots<'a>,
    context: &'a Context<'a, WeightedTask>,
    to_beat: Threshold<'a>,
    later: NeighbourReader<'a>,
    table: &'a mut PlaceTable,
    splitter: Splitter,
    solver: Solver<'a, ByWeight<'a>>,
}

impl ListBranching<'_> {
    fn extend(&mut self, clique: &mut Vec<Rank>, mut candidates: &mut [Rank]) -> Result<()> {
        let WeightedRoots { gate, limits, weights, best, .. } = *self.problem;
        let total = |vertices: &[Rank]| vertices.iter().map(|vertex| weights[vertex.index()]).sum::<Units>();
        let weight = total(clique);
        if weight > self.to_beat.get() {
            best.raise(clique.iter().copied(), weight);
        }
        let mut ceiling = weight + total(candidates);
        while ceiling > self.to_beat.get() {
            if candidates.len() <= limits.side {
                let slack = self.problem.too_few_for(self.to_beat.get() - weight);
                let graph =
                    Subgraph::load(self.context.level, &mut self.later, self.table, candidates, slack)?;
                graph.into_iter().for_each(|graph| self.solver.solve(clique, graph, weights));
                break;
            } else if gate.is_abandoned() {
                best.leave_open(ceiling);
                break;
            }
            let first = candidates[0];
            (candidates, ceiling) = (&mut candidates[1..], ceiling - weights[first.index()]);
            let mut neighbours = Cursor(self.later.of(first)?);
            let kept = self.splitter.split(candidates, |rank| neighbours.finds(rank));
            clique.push(first);
            self.extend(clique, &mut candidates[..kept])?;
            clique.pop();
            self.splitter.rejoin(candidates, kept);
        }
        Ok(())
    }
}
