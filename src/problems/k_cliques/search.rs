//! The cliques of the wanted sizes as a [`Problem`].

use std::ops::Range;

use super::leaf_tally::LeafTally;
use super::listing::Lister;
use super::pivot_tree::PivotTree;
use super::weights::CliqueWeights;
use crate::bits::{Isa, LEAF, Place, Rank, set, with_isa};
use crate::engine::{
    Checkpoints, Context, Ending, Engine, Frontier, Gate, Needs, Plan, Problem, Requirements, Selection,
};
use crate::error::{ErrorKind, Result};
use crate::graph::Graph;
use crate::problems::{Collector, Detail, NewWriter, Report, SizeRange, Tally};
use crate::runtime::Runtime;
use crate::subproblem::{PlaceTable, RowSource, Rows, Task, with_rows};

pub(crate) struct KCliqueSearch<'a> {
    pub engine: Engine<'a>,
    sizes: SizeRange,
}

impl<'a> KCliqueSearch<'a> {
    /// `output` is what its writers will take.
    pub fn new(
        graph: &'a Graph,
        runtime: &'a Runtime,
        selection: Selection,
        sizes: SizeRange,
        output: Needs,
    ) -> Result<Self> {
        let more = Needs { each_thread: output.each_thread + LeafTally::bytes(graph.degeneracy()), ..output };
        let mut engine = Engine::new(graph, runtime, selection, Requirements::for_rows(graph, false, more))?;
        engine.map_lists(0)?;
        Ok(Self { engine, sizes })
    }

    /// This part's work, or `None` after a stop.
    pub fn plan(&self) -> Result<Option<Plan>> {
        self.engine.plan(&CliqueWeights { engine: &self.engine, largest: self.sizes.max })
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
        self.engine.resume(&KCliques { search: self, gate, writer }, frontier, tally, gate, checkpoints)
    }
}

struct KCliques<'a, 'o> {
    search: &'a KCliqueSearch<'a>,
    gate: &'o Gate,
    writer: &'a NewWriter<'a, 'o>,
}

#[derive(Default)]
struct KCliqueKernels {
    rows: Rows,
    /// The vertex of each row, and those of them that are the root's own candidates. That is empty if all are.
    loaded: Vec<Rank>,
    own: Vec<u64>,
    tree: PivotTree,
    lister: Lister,
}

impl<'o> Problem for KCliques<'_, 'o> {
    type Scratch = (KCliqueKernels, PlaceTable, Collector<'o>);
    type Task = Task;
    type Summary = Tally;

    fn scratch(&self) -> Result<Self::Scratch> {
        let collector =
            Collector::new(self.gate, self.search.engine.level, self.search.sizes, (self.writer)()?);
        let mut kernels = KCliqueKernels::default();
        kernels.tree.least_factorised =
            self.search.engine.runtime.tuning.least_factorised.min(1 << 30) as u32;
        Ok((kernels, PlaceTable::default(), collector))
    }

    fn solve_roots(
        &self,
        (kernels, table, collector): &mut Self::Scratch,
        roots: Range<u32>,
        context: &Context<'_, Task>,
        deferred: &mut Vec<Task>,
    ) -> Result<Range<u32>> {
        collector.collect(deferred, |report| {
            context
                .each_root(roots, |root| kernels.solve(&context.selection.task(root), table, context, report))
        })
    }

    fn solve_task(
        &self,
        (kernels, table, collector): &mut Self::Scratch,
        task: Task,
        context: &Context<'_, Task>,
        deferred: &mut Vec<Task>,
    ) -> Result<()> {
        collector.collect(deferred, |report| kernels.solve(&task, table, context, report))
    }

    fn root_of(task: &Task) -> Option<Rank> {
        Some(task.root)
    }

    fn take_summary(&self, (kernels, _, collector): &mut Self::Scratch) -> Result<Tally> {
        let counts = kernels.tree.take_counts(self.search.sizes.max);
        collector.collect(&mut Vec::new(), |report| report.add_unvisited(counts));
        collector.flush()
    }

    fn merge(first: Tally, second: Tally) -> Tally {
        first.plus(&second)
    }
}

impl KCliqueKernels {
    fn solve(
        &mut self,
        task: &Task,
        table: &mut PlaceTable,
        context: &Context<'_, Task>,
        report: &mut Report<'_>,
    ) -> Result<()> {
        let solved = with_isa!(context.level, isa => isa.run(
            #[inline(always)]
            || with_rows!(context.loader, isa, task.root, table, source => self.load(isa, task, source, report))
                .map(|is_loaded| is_loaded.then(|| self.search(isa, task, report)))
        ));
        // Without X, nothing is read that takes long enough to be stopped.
        debug_assert!(!solved.as_ref().is_err_and(|error| error.kind() == ErrorKind::Incomplete));
        solved.map(drop)
    }

    /// Gives false when the task is settled already.
    #[inline(always)]
    fn load(
        &mut self,
        isa: impl Isa,
        task: &Task,
        source: &mut impl RowSource,
        report: &mut Report<'_>,
    ) -> bool {
        let size = source.later().len();
        if size + 1 < report.sizes.min as usize || task.chosen.len() >= report.sizes.max as usize {
            return false;
        }
        if size <= LEAF as usize
            && task.is_whole()
            && matches!(report.detail, Some(Detail::Total | Detail::Sizes))
        {
            self.tree.count_small_root(source);
            return false;
        }
        if !(size > 64 && report.detail.is_some() && self.has_rows_of(source.later())) {
            source.later().clone_into(&mut self.loaded);
            self.own.clear();
            self.rows.reset(size);
            self.rows.load_candidates(isa, source);
        }
        report.begin(task.root, &self.loaded);
        true
    }

    /// In a large clique each root's candidates are among those of the one before, and loading them all
    /// again would take time in the cube of its size.
    fn has_rows_of(&mut self, candidates: &[Rank]) -> bool {
        let mut loaded = self.loaded.iter().zip(0..);
        let places = candidates.iter().map_while(|vertex| loaded.find(|&(other, _)| other == vertex));
        self.own = set::of(self.loaded.len(), places.map(|(_, place)| Place(place)));
        set::len(&self.own) as usize == candidates.len() && 2 * candidates.len() > self.loaded.len()
    }

    #[inline(never)]
    fn search(&mut self, isa: impl Isa, task: &Task, report: &mut Report<'_>) {
        let Some((chosen, mut p)) = task.chosen_and_common(&self.rows, report.later()) else { return };
        set::keep(&mut p, &task.allowed_places(report.later()));
        if !self.own.is_empty() {
            if !chosen.iter().all(|&place| set::contains(&self.own, place)) {
                return;
            }
            set::keep(&mut p, &self.own);
        }
        report.chosen = chosen;
        match report.detail {
            None => self.lister.list(isa, &self.rows, p, report),
            Some(_) => self.tree.count(isa, &self.rows, p, report),
        }
    }
}
