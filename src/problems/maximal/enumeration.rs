//! Maximal cliques as a [`Problem`]: each thread sweeps roots into its own collector.

use std::ops::Range;

use super::meter::Meter;
use super::papers::WholeGraph;
use super::search::MaximalSearch;
use super::sweep::Sweep;
use crate::bits::{Rank, with_isa};
use crate::engine::{Checkpoints, Context, Ending, Frontier, Gate, Measure, Plan, Problem};
use crate::error::Result;
use crate::problems::{Collector, NewWriter, Report, Tally};
use crate::subproblem::Task;

impl MaximalSearch<'_> {
    /// This part's work, or `None` after a stop.
    pub fn plan(&self) -> Result<Option<Plan>> {
        self.engine.plan(self)
    }

    /// Adds the cliques of `frontier` to `tally`.
    pub fn run<'o>(
        &self,
        frontier: Frontier,
        tally: Tally,
        gate: &'o Gate,
        writer: &NewWriter<'_, 'o>,
        checkpoints: Option<&mut dyn Checkpoints<Tally>>,
    ) -> Result<Ending<Tally, Task>> {
        let problem = Enumeration::new(self, gate, writer, tally.cliques.to_u64().unwrap_or(u64::MAX));
        self.engine.resume(&problem, frontier, tally, gate, checkpoints)
    }
}

pub(crate) struct Enumeration<'a, 'o> {
    search: &'a MaximalSearch<'a>,
    gate: &'o Gate,
    writer: &'a NewWriter<'a, 'o>,
    whole: Option<WholeGraph<'a>>,
    meter: Meter<'a>,
}

impl<'a, 'o: 'a> Enumeration<'a, 'o> {
    /// `before` is the number of cliques that earlier runs have found.
    pub fn new(
        search: &'a MaximalSearch<'a>,
        gate: &'o Gate,
        writer: &'a NewWriter<'a, 'o>,
        before: u64,
    ) -> Self {
        let loader = search.engine.loader();
        let algorithm = search.algorithm;
        let whole = loader.mapped().filter(|_| algorithm.needs_whole_graph()).map(|lists| {
            WholeGraph::new(algorithm, lists.later, lists.earlier, loader.graph.shape().vertices)
        });
        Self { search, gate, writer, whole, meter: Meter::new(gate, before) }
    }

    /// With the default algorithm, for a thread that brings its own scratch.
    pub(super) fn for_sampling(search: &'a MaximalSearch<'a>, gate: &'o Gate) -> Self {
        Self { search, gate, writer: &|| Ok(None), whole: None, meter: Meter::new(gate, 0) }
    }
}

impl<'o> Problem for Enumeration<'_, 'o> {
    type Scratch = (Sweep, Collector<'o>);
    type Task = Task;
    type Summary = Tally;

    fn scratch(&self) -> Result<Self::Scratch> {
        let MaximalSearch { ref engine, algorithm, sizes } = *self.search;
        let collector = Collector::new(self.gate, engine.level, sizes, (self.writer)()?);
        Ok((Sweep::new(algorithm, engine.scratch_bytes(), engine.runtime.tuning.least_factorised), collector))
    }

    fn solve_roots(
        &self,
        (sweep, collector): &mut Self::Scratch,
        roots: Range<u32>,
        context: &Context<'_, Task>,
        deferred: &mut Vec<Task>,
    ) -> Result<Range<u32>> {
        collector.collect(deferred, |report: &mut Report<'_>| {
            with_isa!(context.level, isa => sweep.roots(isa, roots, context, self.whole.as_ref(), report))
        })
    }

    fn solve_task(
        &self,
        (sweep, collector): &mut Self::Scratch,
        task: Task,
        context: &Context<'_, Task>,
        deferred: &mut Vec<Task>,
    ) -> Result<()> {
        collector.collect(deferred, |report: &mut Report<'_>| {
            with_isa!(context.level, isa => sweep.task(isa, &task, context, self.whole.as_ref(), report))
        })
    }

    fn root_of(task: &Task) -> Option<Rank> {
        Some(task.root)
    }

    fn take_summary(&self, (_, collector): &mut Self::Scratch) -> Result<Tally> {
        collector.flush()
    }

    fn merge(first: Tally, second: Tally) -> Tally {
        first.plus(&second)
    }

    fn progress(&self) -> Option<Measure> {
        // A count past 64 bits is no measure, so then the engine counts roots.
        Some(self.meter.measure()).filter(|measure| measure.done < u64::MAX)
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::engine::{Engine, Needs, Requirements, Selection, Work};
    use crate::problems::SizeRange;
    use crate::runtime::{Runtime, Tuning};
    use crate::testing::NaiveGraph;

    /// The tasks that are left of `task`, and the cliques found, when no list is mapped.
    fn execute(naive: &NaiveGraph, runtime: &Runtime, task: Task, pause: u8) -> (usize, u64) {
        let graph = naive.to_graph_in_label_order();
        let gate = Gate::new(runtime, None);
        let requirements = Requirements::for_rows(&graph, true, Needs::default());
        let engine = Engine::new(&graph, runtime, Selection::all(&graph), requirements).unwrap();
        let search = MaximalSearch { engine, algorithm: Default::default(), sizes: SizeRange::ALL };
        let problem = Enumeration::new(&search, &gate, &|| Ok(None), 0);
        let context = search.engine.context(&problem, &gate);
        gate.pause.raise(pause);
        let left = context.execute(&problem, &mut problem.scratch().unwrap(), Work::Task(task)).unwrap();
        (left.len(), gate.found())
    }

    #[test]
    fn a_stop_while_a_hub_is_read_hands_its_task_back() {
        let hub = 1500;
        let naive = NaiveGraph::from_rule(hub + 2, |a, b| a == hub || b == hub);
        for (is_stopped, expected) in [(true, (1, 0)), (false, (0, 1))] {
            let runtime = Runtime::default().stop_flag(Arc::new(is_stopped.into()));
            assert_eq!(execute(&naive, &runtime, Task::whole(Rank(hub as u32)), 0), expected);
        }
    }

    #[test]
    fn a_pause_hands_back_branches_of_thirty_candidates_and_no_smaller() {
        let unfactorised = Tuning { least_factorised: usize::MAX, ..Tuning::DEFAULT };
        // The root's three branches each keep all the other triples.
        for (triples, expected) in [(10, (0, 3u64.pow(10))), (11, (3, 0))] {
            let naive = NaiveGraph::from_rule(1 + 3 * triples, |a, b| a == 0 || (a - 1) / 3 != (b - 1) / 3);
            let task = Task::whole(Rank(0));
            let pause = crate::engine::Pause::HUNGRY;
            assert_eq!(execute(&naive, &Runtime::default().tuned(unfactorised), task, pause), expected);
        }
    }
}
