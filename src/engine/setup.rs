//! The threads and the mapped lists of one search, within its budget.

use super::budget::{Access, Budget, Requirements};
use super::gate::Gate;
use super::problem::{Context, Problem};
use super::selection::Selection;
use crate::bits::Level;
use crate::error::{ByteSize, Result};
use crate::graph::{Graph, Rank, Side};
use crate::runtime::{Runtime, thread_pool};
use crate::subproblem::{Loader, MappedGraph};

pub(crate) struct Engine<'a> {
    pub graph: &'a Graph,
    pub runtime: &'a Runtime,
    pub level: Level,
    pub selection: Selection,
    pub(super) budget: Budget,
    pub(super) pool: rayon::ThreadPool,
    needs_excluded: bool,
    lists: MappedGraph,
}

impl<'a> Engine<'a> {
    /// Refuses a search that does not fit the memory cap. It works as it is, but is far faster after
    /// [`Self::map_lists`].
    pub fn new(
        graph: &'a Graph,
        runtime: &'a Runtime,
        selection: Selection,
        requirements: Requirements,
    ) -> Result<Self> {
        let (level, needs_excluded) = (runtime.tuning.level()?, requirements.needs_excluded);
        let budget = Budget::new(graph, runtime, &selection, requirements)?;
        if budget.threads < runtime.threads {
            let (cap, threads) = (ByteSize(runtime.memory), budget.threads);
            runtime.note(format_args!("{cap} of memory holds the scratch of {threads} of the threads"));
        }
        let (pool, lists) = (thread_pool(budget.threads)?, MappedGraph::default());
        Ok(Self { graph, runtime, level, selection, budget, pool, needs_excluded, lists })
    }

    pub fn threads(&self) -> usize {
        self.budget.threads
    }

    /// How many of the threads can run at once.
    pub fn cores(&self) -> usize {
        std::thread::available_parallelism().map_or(usize::MAX, usize::from).min(self.threads())
    }

    /// Runs `work` on each of the first `count` threads, with the thread's number.
    pub fn on_threads(&self, count: usize, work: impl Fn(usize) -> Result<()> + Sync) -> Result<()> {
        let run = |index| if index < count { work(index) } else { Ok(()) };
        self.pool.broadcast(|thread| run(thread.index())).into_iter().collect()
    }

    /// What each thread may use beside its [`Requirements::memory`].
    pub fn scratch_bytes(&self) -> u64 {
        self.budget.scratch_bytes
    }

    /// Runs `work` with the engine's threads at its disposal.
    pub fn install<R: Send>(&self, work: impl FnOnce() -> R + Send) -> R {
        self.pool.install(work)
    }

    /// Maps as much of the lists as the budget allows. `lowest` is a hint that no lower rank matters.
    pub fn map_lists(&mut self, lowest: u32) -> Result<()> {
        let (graph, end) = (self.graph, self.graph.shape().vertices);
        let [later, earlier] = match self.budget.access {
            Access::Mapped { first } => [first, first],
            Access::HighestRanks { bytes } => {
                // The later lists are read far more often, so they come first.
                let later = graph.suffix(Side::Later, lowest, bytes)?;
                let spare = bytes.saturating_sub(graph.mapped_bytes(Side::Later, later)?);
                [later, graph.suffix(Side::Earlier, lowest, spare)?]
            }
            Access::Batches { .. } | Access::Scattered => return Ok(()),
        };
        self.lists = MappedGraph::default();
        let firsts = [later, if self.needs_excluded { earlier } else { end }];
        self.lists = self.pool.install(|| MappedGraph::new(graph, self.runtime, firsts))?;
        Ok(())
    }

    pub fn loader(&self) -> Loader<'_> {
        Loader {
            graph: self.graph,
            runtime: self.runtime,
            least_excluded: if self.needs_excluded { self.selection.least_excluded } else { Rank(u32::MAX) },
            lists: self.lists.view(),
            is_mapped: self.lists.is_mapped() && matches!(self.budget.access, Access::Mapped { .. }),
            batch: None,
        }
    }

    /// The context of a thread that works alone, so that nobody asks it to share.
    pub fn context<'c, P: Problem>(&'c self, problem: &P, gate: &'c Gate) -> Context<'c, P::Task> {
        let (loader, selection, order) = (self.loader(), &self.selection, problem.order());
        Context {
            loader,
            level: self.level,
            selection,
            gate,
            order,
            share: &|_| unreachable!("no thread waits"),
        }
    }
}
