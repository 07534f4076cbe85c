//! One thread: takes a job to its cliques, and hands back whatever a pause or its scratch cut short.

use std::ops::Range;

use super::batch::Batch;
use super::selection::Selection;
use super::store::{Mapped, Scattered, with_rows};
use super::work::Job;
use crate::error::{ErrorKind, Result};
use crate::graph::{Graph, Rank};
use crate::output::Collector;
use crate::runtime::Runtime;
use crate::search::{
    Algorithm, Matcher, Pause, PlaceTable, Report, Solver, Sparse, Task, WholeGraph, WholeGraphSolver,
};
use crate::simd::{Isa, LEAF, Level, Portable, with_isa};

/// What all the workers of a round read.
#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub graph: &'a Graph,
    pub runtime: &'a Runtime,
    pub level: Level,
    pub selection: &'a Selection,
    pub pause: &'a Pause,
    /// A root that is in none of these is read from the file.
    pub whole: Option<&'a WholeGraph<'a>>,
    pub mapped: Option<Mapped<'a>>,
    pub batch: Option<&'a Batch>,
}

/// Aligned so that no two workers share a cache line.
#[repr(align(128))]
pub(super) struct Worker<'o> {
    pub collector: Collector<'o>,
    scratch: Scratch,
    subproblems: u64,
}

struct Scratch {
    solver: Solver,
    whole: WholeGraphSolver,
    table: PlaceTable,
    /// Only for the default algorithm.
    sparse: Option<Box<Sparse>>,
}

impl<'o> Worker<'o> {
    pub fn new(algorithm: Algorithm, scratch_bytes: u64, collector: Collector<'o>) -> Self {
        let solver = Solver::new(algorithm, scratch_bytes as usize);
        let sparse = (algorithm == Algorithm::Auto).then(Box::default);
        let scratch =
            Scratch { sparse, solver, whole: WholeGraphSolver::default(), table: PlaceTable::default() };
        Self { collector, scratch, subproblems: 0 }
    }

    /// Gives what is left of `job`, the largest pieces first.
    pub fn execute(&mut self, job: Job, context: &Context<'_>) -> Result<Vec<Job>> {
        let (sink, sizes) = self.collector.sink();
        let mut report = Report::new(sink, sizes, context.pause, &mut self.subproblems);
        let unsearched = match job {
            Job::Roots(ranks) => {
                with_isa!(context.level, isa => self.scratch.sweep(isa, ranks, context, &mut report))?
            }
            Job::Task(task) => {
                with_isa!(context.level, isa => self.scratch.solve(isa, &task, context, &mut report))?;
                0..0
            }
        };
        let Report { counted, deferred, .. } = report;
        self.collector.add_counted(counted);
        let middle = unsearched.start + (unsearched.end - unsearched.start) / 2;
        let halves =
            [middle..unsearched.end, unsearched.start..middle].into_iter().filter(|half| !half.is_empty());
        Ok(halves.map(Job::Roots).chain(deferred.into_iter().rev().map(Job::Task)).collect())
    }
}

impl Scratch {
    /// Searches roots until a pause, and gives the ranks that it did not reach.
    fn sweep<I: Isa>(
        &mut self,
        isa: I,
        ranks: Range<u32>,
        context: &Context<'_>,
        report: &mut Report<'_>,
    ) -> Result<Range<u32>> {
        isa.run(
            #[inline(always)]
            || {
                for mut run in context.selection.runs(ranks.clone()) {
                    while !run.is_empty() {
                        run.start = self.solve_first(isa, run.clone(), context, report)?;
                        if context.pause.is_raised() || !report.deferred.is_empty() {
                            return Ok(run.start..ranks.end);
                        }
                    }
                }
                Ok(0..0)
            },
        )
    }

    /// Solves at least the first of `roots`, and gives the next.
    #[inline(always)]
    fn solve_first<I: Isa>(
        &mut self,
        isa: I,
        roots: Range<u32>,
        context: &Context<'_>,
        report: &mut Report<'_>,
    ) -> Result<u32> {
        /// How many roots ahead the sink hears which labels it will need.
        const LABEL_LEAD: u32 = 2;
        let (root, selection) = (Rank(roots.start), context.selection);
        let is_plain = context.whole.is_none() && selection.listed_roots().is_none();
        let is_solved = match (&context.mapped, context.batch) {
            (Some(mapped), _) if is_plain => {
                let is_small = |root: u32| mapped.later.span(Rank(root)).len() <= LEAF as usize;
                if let Some(sparse) = self.sparse.as_mut().filter(|_| roots.clone().take(4).all(is_small)) {
                    let next = sparse.solve(isa, mapped.later, mapped.earlier, roots, report);
                    if next > root.0 {
                        return Ok(next);
                    }
                }
                report.expect(|| mapped.later.of(Rank(root.0.wrapping_add(LABEL_LEAD))));
                let source = &mut mapped.source(isa, root, selection.least_excluded, &mut self.table);
                self.solver.solve_root(isa, root, source, report).is_ok()
            }
            (_, Some(batch)) if is_plain => match &mut batch.rows(root) {
                Some(rows) => self.solver.solve_root(isa, root, rows, report).is_ok(),
                None => false,
            },
            _ => false,
        };
        if !is_solved {
            self.solve(isa, &selection.task(root), context, report)?;
        }
        Ok(root.0 + 1)
    }

    #[inline(never)]
    fn solve<I: Isa>(
        &mut self,
        isa: I,
        task: &Task,
        context: &Context<'_>,
        report: &mut Report<'_>,
    ) -> Result<()> {
        match self.read_and_solve(isa, task, context, report) {
            // Nothing is reported until the rows are whole, so the task can simply wait for the next run.
            Err(error) if error.kind() == ErrorKind::Incomplete => {
                context.pause.raise(Pause::STOP);
                report.deferred.push(task.clone());
                Ok(())
            }
            outcome => outcome,
        }
    }

    fn read_and_solve<I: Isa>(
        &mut self,
        isa: I,
        task: &Task,
        context: &Context<'_>,
        report: &mut Report<'_>,
    ) -> Result<()> {
        let Context { graph, runtime, selection, .. } = *context;
        if let Some(whole) = context.whole {
            self.whole.solve(whole, task, report);
            return Ok(());
        }
        let solved = match &mut context.batch.and_then(|batch| batch.rows(task.root)) {
            Some(rows) => self.solver.solve(isa, task, rows, report),
            None => with_rows!(context, isa, task.root, &mut self.table, rows => {
                self.solver.solve(isa, task, rows, report)
            })?,
        };
        if solved.is_err() {
            let later = Scattered::later_around(graph, task.root, &task.chosen)?;
            let lists = Scattered::new(graph, runtime, task.root, &later, selection.least_excluded)?;
            let mut rows = Matcher::new(Portable, &later, &mut self.table, lists);
            self.solver.solve_or_split(task, &mut rows, report);
            rows.lists.finish()?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::output::Gate;
    use crate::schedule::{Engine, Needs, Part, Query};
    use crate::search::SizeRange;
    use crate::testing::NaiveGraph;

    #[test]
    fn a_stop_while_a_hub_is_read_hands_its_task_back() {
        let hub = 1500;
        let graph = NaiveGraph::from_rule(hub + 2, |a, b| a == hub || b == hub).to_graph_in_label_order();
        let (query, task) = (
            Query { sizes: SizeRange::ALL, containing: Vec::new(), limit: None },
            Task::whole(Rank(hub as u32)),
        );
        for (is_stopped, tasks_left, cliques) in [(true, 1, 0), (false, 0, 1)] {
            let (runtime, gate) =
                (Runtime::default().stop_flag(Arc::new(is_stopped.into())), Gate::new(None));
            // Without its lists mapped, the engine reads them.
            let engine =
                Engine::new(&graph, &runtime, Algorithm::Auto, &query, Part::WHOLE, Needs::default())
                    .unwrap();
            let mut worker = engine.worker(Collector::new(&gate, engine.level, query.sizes, None));
            let left = worker.execute(Job::Task(task.clone()), &engine.context(&gate.pause)).unwrap();
            assert_eq!((left.len(), gate.found()), (tasks_left, cliques));
        }
    }
}
