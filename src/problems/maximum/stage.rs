//! A pass over some roots as a [`Problem`]. The algorithms differ in what they do with each root.

use std::cell::RefCell;
use std::ops::Range;
use std::sync::Arc;

use super::best::{Best, Incumbent};
use super::branching::BranchAndBound;
use super::dense::SizeFork;
use super::prunings::Prunings;
use super::search::MaximumSearch;
use super::ties::TieCollector;
use crate::engine::{Context, Frontier, Measure, Order, Problem, StopCheck};
use crate::error::Result;
use crate::graph::Rank;
use crate::problems::NewWriter;
use crate::subproblem::PlaceTable;

/// What is sought: a clique that beats the incumbent, or with `ties` every such clique.
#[derive(Clone, Copy)]
pub(super) struct Goal<'a, 'o> {
    pub incumbent: &'a Incumbent,
    pub ties: Option<&'a NewWriter<'a, 'o>>,
}

#[derive(Clone)]
pub(super) enum DenseTask {
    /// The last ranks, as one matrix.
    DensestCore(Range<u32>),
    /// Some thread's fork, which has branches to spare.
    Help(Arc<SizeFork>),
}

#[derive(Default)]
pub(super) struct Effort {
    pub cut: Prunings,
    pub listed: u64,
}

/// What one thread has for one piece of work.
pub(super) struct Turn<'a> {
    pub context: &'a Context<'a, DenseTask>,
    pub best: Best<'a>,
    pub table: &'a mut PlaceTable,
    pub cut: &'a mut Prunings,
}

impl<'a> Turn<'a> {
    pub fn stop_check(&self) -> StopCheck<'a> {
        StopCheck::new(self.context.gate, self.context.loader.runtime)
    }
}

/// Solves some of the roots, and gives the others.
type Solve<'a> = dyn Fn(Turn<'_>, Range<u32>) -> Result<Range<u32>> + Sync + 'a;

pub(super) struct Stage<'a, 'o> {
    pub search: &'a MaximumSearch<'a>,
    pub goal: Goal<'a, 'o>,
    pub order: Order,
    /// Whether progress is told in steps, because the roots are too uneven to measure it.
    pub counts_steps: bool,
    pub solve: &'a Solve<'a>,
}

pub(super) struct StageScratch<'a> {
    table: PlaceTable,
    cut: Prunings,
    ties: Option<RefCell<TieCollector<'a>>>,
}

impl<'a> Stage<'a, '_> {
    /// After a stop, the work that was never begun bounds what the incumbent may have missed.
    pub fn run(&self, frontier: Frontier<DenseTask>) -> Result<Effort> {
        let graph = self.search.engine.graph;
        let gate = self.search.gate;
        let ending = self.search.engine.run(self, frontier, gate)?;
        if !ending.is_complete {
            gate.abandon();
            let core = ending.left.tasks.iter().find_map(|task| match task {
                DenseTask::DensestCore(ranks) => Some(ranks),
                DenseTask::Help(_) => None,
            });
            if let Some(highest) = core.or(ending.left.roots.last()) {
                self.goal.incumbent.leave_open(graph.core_bound_of(Rank(highest.end.saturating_sub(1)))?);
            }
        }
        Ok(ending.summary)
    }

    fn turn<'t>(
        &'t self,
        scratch: &'t mut StageScratch<'a>,
        context: &'t Context<'t, DenseTask>,
    ) -> Turn<'t> {
        let best = Best::new(self.goal.incumbent, scratch.ties.as_ref().map(|ties| ties as _));
        Turn { context, best, table: &mut scratch.table, cut: &mut scratch.cut }
    }
}

impl<'a> Problem for Stage<'a, '_> {
    type Scratch = StageScratch<'a>;
    type Task = DenseTask;
    type Summary = Effort;

    fn scratch(&self) -> Result<StageScratch<'a>> {
        let search = self.search;
        let size = self.goal.incumbent.to_beat() + 1;
        let collector =
            |writer| RefCell::new(TieCollector::new(search.gate, search.engine.level, size, writer));
        let ties = self
            .goal
            .ties
            .map(|writer| writer().map(|writer| collector(writer.map(|writer| writer as _))))
            .transpose()?;
        Ok(StageScratch { table: PlaceTable::default(), cut: Prunings::default(), ties })
    }

    fn solve_roots(
        &self,
        scratch: &mut StageScratch<'a>,
        roots: Range<u32>,
        context: &Context<'_, DenseTask>,
        _deferred: &mut Vec<DenseTask>,
    ) -> Result<Range<u32>> {
        (self.solve)(self.turn(scratch, context), roots)
    }

    fn solve_task(
        &self,
        scratch: &mut StageScratch<'a>,
        task: DenseTask,
        context: &Context<'_, DenseTask>,
        _deferred: &mut Vec<DenseTask>,
    ) -> Result<()> {
        let Turn { best, table, .. } = self.turn(scratch, context);
        let share = |fork| (context.share)(DenseTask::Help(fork));
        let mut search = BranchAndBound::new(context, best, table, self.search.limits, Some(&share));
        match task {
            DenseTask::DensestCore(ranks) => {
                search.extend(&mut Vec::new(), &mut ranks.map(Rank).collect::<Vec<_>>())
            }
            DenseTask::Help(fork) => {
                search.dense.help(&fork);
                Ok(())
            }
        }
    }

    fn take_summary(&self, scratch: &mut StageScratch<'a>) -> Result<Effort> {
        let listed = scratch.ties.as_mut().map_or(Ok(0), |ties| ties.get_mut().flush())?;
        Ok(Effort { cut: std::mem::take(&mut scratch.cut), listed })
    }

    fn merge(first: Effort, second: Effort) -> Effort {
        Effort { cut: first.cut.plus(second.cut), listed: first.listed + second.listed }
    }

    fn order(&self) -> Order {
        self.order
    }

    fn progress(&self) -> Option<Measure> {
        self.counts_steps.then(|| Measure { unit: "steps", done: self.search.gate.found(), total: None })
    }
}
