//! The threads and the mapped lists of one search, within its budget.

use std::sync::OnceLock;

use super::budget::{Access, Budget, LEAST_WINDOW_SPACE, Requirements};
use super::gate::Gate;
use super::problem::{Context, Problem};
use super::selection::{Part, Selection};
use super::work::Order;
use crate::bits::Level;
use crate::error::{ByteSize, Result};
use crate::graph::{ExactReads, Graph, Labels, Rank, Side};
use crate::runtime::{Runtime, thread_pool};
use crate::subproblem::{Loader, MappedGraph};

pub(crate) struct Engine<'a> {
    pub graph: &'a Graph,
    pub runtime: &'a Runtime,
    pub level: Level,
    pub selection: Selection,
    pub(super) budget: Budget,
    /// That of the budget, unless [`Self::hold_slices`] has changed it.
    pub(super) access: Access,
    /// `None` for a search so short that the calling thread does it.
    pub(super) pool: Option<rayon::ThreadPool>,
    pub(super) needs_excluded: bool,
    lists: MappedGraph,
    labels: OnceLock<Labels>,
    exact_reads: Option<ExactReads<'a>>,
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
        let level = runtime.tuning.level()?;
        let needs_excluded = requirements.needs_excluded;
        let mut budget = Budget::new(graph, runtime, &selection, requirements)?;
        if budget.threads < runtime.threads {
            let cap = ByteSize(runtime.memory);
            let threads = budget.threads;
            runtime.note(format_args!("{cap} of memory holds the scratch of {threads} of the threads"));
        }
        // Parts are planned, and a graph is read in passes, on threads in any case.
        let is_plain = selection.part() == Part::WHOLE && runtime.tuning.graph_bytes.is_none();
        let is_in_core = is_plain && !budget.access.is_out_of_core();
        let threads = budget.threads.min(if is_in_core { graph.useful_threads() } else { usize::MAX });
        budget.threads = threads.max(1);
        Ok(Self {
            graph,
            runtime,
            level,
            selection,
            budget,
            access: budget.access,
            pool: (threads > 0).then(|| thread_pool(threads)).transpose()?,
            needs_excluded,
            lists: MappedGraph::default(),
            labels: OnceLock::new(),
            exact_reads: budget.access.is_out_of_core().then(|| graph.exact_reads()),
        })
    }

    /// Whether a run reads the graph as it goes, in passes.
    pub fn is_out_of_core(&self) -> bool {
        self.access.is_out_of_core()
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
        let Some(pool) = self.pool.as_ref().filter(|_| count > 1) else { return self.install(|| run(0)) };
        pool.broadcast(|thread| run(thread.index())).into_iter().collect()
    }

    /// What each thread may use beside its [`Requirements::memory`].
    pub fn scratch_bytes(&self) -> u64 {
        self.budget.scratch_bytes
    }

    /// Runs `work` with the engine's threads at its disposal.
    pub fn install<R: Send>(&self, work: impl FnOnce() -> R + Send) -> R {
        match &self.pool {
            Some(pool) => pool.install(work),
            None => work(),
        }
    }

    /// Maps as much of the lists as the budget allows. `lowest` is a hint that no lower rank matters.
    pub fn map_lists(&mut self, lowest: u32) -> Result<()> {
        let graph = self.graph;
        let end = graph.shape().vertices;
        self.access = self.budget.access;
        let [later, earlier] = match self.access {
            Access::Mapped { first } => [first, first],
            Access::LaterMapped { first, .. } => [first, end],
            Access::HighestRanks { bytes } => {
                // The later lists are read far more often, so they come first.
                let later = graph.suffix(Side::Later, lowest, bytes)?;
                let spare = bytes.saturating_sub(graph.mapped_bytes(Side::Later, later)?);
                [later, graph.suffix(Side::Earlier, lowest, spare)?]
            }
            Access::Slices { .. } | Access::Scattered => return Ok(()),
        };
        self.lists = MappedGraph::default();
        let firsts = [later, if self.needs_excluded { earlier } else { end }];
        self.lists = self.install(|| MappedGraph::new(graph, self.runtime, firsts))?;
        Ok(())
    }

    /// For a problem that reads lists: the roots below this rank would read theirs one at a time, and
    /// are better searched after [`Self::hold_slices`]. A higher root has all its later lists mapped.
    pub fn slices_end(&self) -> u32 {
        let least = self.runtime.tuning.graph_bytes.unwrap_or(LEAST_WINDOW_SPACE);
        match self.access {
            Access::HighestRanks { bytes } if bytes >= least && self.lists.is_mapped() => {
                self.lists.view().later.first().0
            }
            _ => 0,
        }
    }

    /// Gives the memory of the mapped lists to a search in slices, until the next [`Self::map_lists`].
    pub fn hold_slices(&mut self) {
        if let Access::HighestRanks { bytes } = self.access {
            self.lists = MappedGraph::default();
            self.access = Access::Slices { space: bytes };
            self.exact_reads.get_or_insert_with(|| self.graph.exact_reads());
        }
    }

    /// No lower rank than this gives a row to `root`, or to a higher root.
    pub(super) fn first_neighbour(&self, root: u32) -> u32 {
        if self.needs_excluded { root.min(self.selection.least_excluded.0) } else { root }
    }

    /// Maps every label. Their memory must be among the [`Requirements`], and only writers may read them
    /// during a run: while no clique is being found, the engine lends that memory to the graph.
    pub fn map_labels(&self) -> Result<Labels> {
        let labels = self.install(|| self.graph.map_labels(0..self.graph.shape().vertices))?;
        Ok(self.labels.get_or_init(|| labels).clone())
    }

    pub(super) fn label_bytes(&self) -> u64 {
        self.labels.get().map_or(0, |_| self.graph.shape().label_bytes())
    }

    /// Runs `work` with [`Self::label_bytes`] more at its disposal.
    pub(super) fn without_labels<R>(&self, work: impl FnOnce() -> R) -> R {
        self.labels.get().inspect(|labels| labels.set_resident(false));
        let outcome = work();
        self.labels.get().filter(|_| !self.runtime.should_stop()).inspect(|labels| labels.set_resident(true));
        outcome
    }

    pub fn loader(&self) -> Loader<'_> {
        Loader {
            graph: self.graph,
            runtime: self.runtime,
            least_excluded: if self.needs_excluded { self.selection.least_excluded } else { Rank(u32::MAX) },
            lists: self.lists.view(),
            is_mapped: self.lists.is_mapped() && matches!(self.access, Access::Mapped { .. }),
            batch: None,
        }
    }

    /// The context of a thread that works alone, so that nobody asks it to share.
    pub fn context<'c, P: Problem>(&'c self, problem: &P, gate: &'c Gate) -> Context<'c, P::Task> {
        Context { order: problem.order(), ..self.lone_context(gate) }
    }

    /// The same for work that is no [`Problem`].
    pub fn lone_context<'c, T>(&'c self, gate: &'c Gate) -> Context<'c, T> {
        Context {
            loader: self.loader(),
            level: self.level,
            selection: &self.selection,
            gate,
            order: Order::Ascending,
            share: &|_| unreachable!("no thread waits"),
        }
    }
}
