//! Runs a frontier to its end in rounds. Between rounds no search is open, so the queues are an
//! exact account of what is left, and that is when progress is saved and batches change.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crossbeam::channel::{self, Receiver, RecvTimeoutError, Sender};

use super::batch::Batch;
use super::budget::{Access, Budget, Needs};
use super::crew::{Crew, TICK};
use super::meter::Meter;
use super::selection::{Part, Query, Selection};
use super::store::Mapped;
use super::work::{self, Frontier, Job};
use super::worker::{Context, Worker};
use crate::error::Result;
use crate::graph::{Graph, MappedLists, Side};
use crate::output::{BoxedWriter, Collector, Gate, Tally};
use crate::runtime::{ByteSize, MIB, Runtime, thread_pool};
use crate::search::{Algorithm, Pause, SizeRange, WholeGraph};
use crate::simd::Level;

/// Somewhere to save progress.
pub(crate) trait Checkpoints {
    fn is_due(&self) -> bool;

    /// Every clique outside `left` has been written, and `tally` counts them.
    fn save(&mut self, tally: &Tally, left: Frontier) -> Result<()>;
}

pub(crate) struct Engine<'a> {
    pub(super) graph: &'a Graph,
    pub(super) runtime: &'a Runtime,
    pub(super) level: Level,
    pub(super) algorithm: Algorithm,
    pub(super) sizes: SizeRange,
    pub(super) limit: Option<u64>,
    pub(super) selection: Selection,
    pub(super) budget: Budget,
    pub(super) pool: rayon::ThreadPool,
    /// The later and the earlier lists, when they fit.
    lists: Option<[MappedLists; 2]>,
}

impl<'a> Engine<'a> {
    pub fn new(
        graph: &'a Graph,
        runtime: &'a Runtime,
        algorithm: Algorithm,
        query: &Query,
        part: Part,
        needs: Needs,
    ) -> Result<Self> {
        let level = Level::detect()?;
        let selection = Selection::new(graph, query, part)?;
        let budget = Budget::new(graph, runtime, algorithm, &selection, needs)?;
        let pool = thread_pool(budget.threads)?;
        let (sizes, limit) = (query.sizes, query.limit);
        Ok(Self { graph, runtime, level, algorithm, sizes, limit, selection, budget, pool, lists: None })
    }

    /// Overrides what was detected, so that tests reach every path with small graphs.
    #[cfg(test)]
    pub fn force(&mut self, forced: &crate::testing::Forced) {
        self.level = forced.level.unwrap_or(self.level);
        self.budget.scratch_bytes = forced.scratch_bytes.unwrap_or(self.budget.scratch_bytes);
        if let (Some(bytes), false) = (forced.batch_bytes, self.algorithm.needs_whole_graph()) {
            self.budget.access = Access::Batches { batch_bytes: bytes, window_bytes: bytes / 4 };
        }
    }

    pub fn level(&self) -> Level {
        self.level
    }

    /// Runs `work` with the engine's threads at its disposal.
    pub fn install<R: Send>(&self, work: impl FnOnce() -> R + Send) -> R {
        self.pool.install(work)
    }

    /// Maps the lists if they fit. Without them, as after a stop, the engine still works.
    pub fn map_lists(&mut self) -> Result<()> {
        const STEP_BYTES: u64 = 256 * MIB;
        let (Access::Mapped { first }, graph) = (self.budget.access, self.graph) else { return Ok(()) };
        let (end, mut done) = (graph.shape().vertices, 0);
        // A large file on a slow disk is first read in steps, between which the job can stop.
        for side in [Side::Later, Side::Earlier] {
            let mut next = first;
            while graph.lists_bytes(side, next..end)? > STEP_BYTES {
                if self.runtime.should_stop() {
                    return Ok(());
                }
                let window = graph.window(side, next..end, STEP_BYTES)?;
                (next, done) = (window.end, done + STEP_BYTES);
                self.pool.install(|| graph.map_lists(side, window))?;
                self.runtime.progress("loading", "bytes", done, Some(graph.shape().adjacency_bytes()));
            }
        }
        let map = |side: Side| graph.map_lists(side, first..end);
        let (later, earlier) = self.pool.join(|| map(Side::Later), || map(Side::Earlier));
        self.lists = Some([later?, earlier?]);
        Ok(())
    }

    pub(super) fn mapped(&self) -> Option<Mapped<'_>> {
        self.lists.as_ref().map(|[later, earlier]| Mapped { later: later.view(), earlier: earlier.view() })
    }

    pub(super) fn context<'c>(&'c self, pause: &'c Pause) -> Context<'c> {
        let Self { graph, runtime, level, ref selection, .. } = *self;
        Context { graph, runtime, level, selection, pause, whole: None, mapped: self.mapped(), batch: None }
    }

    pub(super) fn worker<'o>(&self, collector: Collector<'o>) -> Worker<'o> {
        Worker::new(self.algorithm, self.budget.scratch_bytes, collector)
    }

    /// Adds the cliques of `frontier` to `tally`, and says whether that is all of them or all that were wanted.
    pub fn run<'o>(
        &self,
        frontier: Frontier,
        tally: Tally,
        gate: &'o Gate,
        writer: impl Fn() -> Result<BoxedWriter<'o>>,
        checkpoints: Option<&mut dyn Checkpoints>,
    ) -> Result<(Tally, bool)> {
        if self.budget.threads < self.runtime.threads {
            let (cap, threads) = (ByteSize(self.runtime.memory), self.budget.threads);
            self.runtime.note(format_args!("{cap} of memory holds the scratch of {threads} of the threads"));
        }
        let workers = (0..self.budget.threads)
            .map(|_| Ok(self.worker(Collector::new(gate, self.level, self.sizes, writer()?))))
            .collect::<Result<Vec<_>>>()?;
        let whole = self.mapped().filter(|_| self.algorithm.needs_whole_graph()).map(|lists| {
            WholeGraph::new(self.algorithm, lists.later, lists.earlier, self.graph.shape().vertices)
        });
        let context = Context { whole: whole.as_ref(), ..self.context(&gate.pause) };
        let meter = Meter::new(self, gate, tally.cliques);
        let crew = Crew::new(workers.into_iter());
        let mut run = Run { engine: self, crew, gate, checkpoints, tally, unqueued: frontier.roots, meter };
        run.crew.add(frontier.tasks.into_iter().map(Job::Task));
        match self.budget.access {
            Access::Batches { batch_bytes, window_bytes } => {
                run.in_batches(context, batch_bytes, window_bytes)?
            }
            _ => {
                run.queue(0..u32::MAX);
                run.drain(&context)?;
            }
        }
        let is_complete = run.save()?;
        Ok((run.tally, is_complete))
    }

    /// Fills each empty batch that it is sent with the next roots, while the one before is searched.
    fn load(
        &self,
        mut ranges: Vec<Range<u32>>,
        window_bytes: u64,
        empty: Receiver<Batch>,
        filled: Sender<Batch>,
        cancelled: &AtomicBool,
    ) -> Result<()> {
        let pool = thread_pool(self.budget.threads)?;
        while let Some(mut batch) = (!ranges.is_empty()).then(|| empty.recv().ok()).flatten() {
            batch.take_roots(self.graph, &self.selection, &ranges)?;
            ranges = work::clip(&ranges, batch.span.end..u32::MAX);
            let is_filled = pool
                .install(|| batch.fill(self.graph, self.level, window_bytes, || !cancelled.load(Relaxed)))?;
            if !is_filled || filled.send(batch).is_err() {
                break;
            }
        }
        Ok(())
    }
}

struct Run<'a, 'o, 'c> {
    engine: &'a Engine<'a>,
    crew: Crew<'o>,
    gate: &'o Gate,
    checkpoints: Option<&'c mut dyn Checkpoints>,
    tally: Tally,
    /// The roots that the crew has not been given.
    unqueued: Vec<Range<u32>>,
    meter: Meter<'a>,
}

impl Run<'_, '_, '_> {
    fn queue(&mut self, span: Range<u32>) {
        self.crew.add(work::pieces(&work::clip(&self.unqueued, span.clone()), self.engine.budget.threads));
        self.unqueued = work::clip(&self.unqueued, span.end..u32::MAX);
    }

    fn must_stop(&self) -> bool {
        self.gate.is_closed() || self.engine.runtime.should_stop()
    }

    /// Works until the queues are empty or the run must stop.
    fn drain(&mut self, context: &Context<'_>) -> Result<()> {
        while !self.crew.is_idle() && !self.must_stop() {
            self.crew.work(&self.engine.pool, context, || {
                self.meter.tick();
                self.engine.runtime.should_stop()
                    || self.checkpoints.as_ref().is_some_and(|saved| saved.is_due())
            })?;
            if !self.crew.is_idle() {
                self.save_if_due()?;
            }
        }
        Ok(())
    }

    fn save_if_due(&mut self) -> Result<()> {
        if !self.must_stop() && self.checkpoints.as_ref().is_some_and(|saved| saved.is_due()) {
            self.save()?;
        }
        Ok(())
    }

    /// Gives whether nothing is left.
    fn save(&mut self) -> Result<bool> {
        self.gate.check()?;
        self.tally = self.crew.flush(&self.engine.pool)?.plus(&self.tally);
        let unqueued = self.unqueued.iter().cloned().map(Job::Roots);
        let left = if self.gate.is_satisfied() {
            Frontier::default()
        } else {
            Frontier::of(unqueued.chain(self.crew.jobs()))
        };
        let is_complete = left.is_empty() && !self.gate.is_abandoned();
        if let Some(checkpoints) = &mut self.checkpoints {
            checkpoints.save(&self.tally, left)?;
        }
        Ok(is_complete)
    }

    fn in_batches(&mut self, context: Context<'_>, batch_bytes: u64, window_bytes: u64) -> Result<()> {
        let engine = self.engine;
        let size = ByteSize(batch_bytes);
        engine.runtime.note(format_args!(
            "the graph is larger than the memory cap, so it is searched in batches of {size}"
        ));
        let ((recycle, empty), (deliver, filled)) = (channel::bounded(2), channel::bounded(2));
        for _ in 0..2 {
            let _ = recycle.send(Batch::new(engine.graph, batch_bytes)?);
        }
        let (ranges, cancelled) = (self.unqueued.clone(), AtomicBool::new(false));
        std::thread::scope(|scope| {
            let loader = scope.spawn(|| engine.load(ranges, window_bytes, empty, deliver, &cancelled));
            let searched = self.search_batches(context, filled, recycle);
            cancelled.store(true, Relaxed);
            searched.and(loader.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        })
    }

    fn search_batches(
        &mut self,
        context: Context<'_>,
        filled: Receiver<Batch>,
        recycle: Sender<Batch>,
    ) -> Result<()> {
        self.drain(&context)?;
        while !self.unqueued.is_empty() && !self.must_stop() {
            self.meter.tick();
            self.save_if_due()?;
            match filled.recv_timeout(TICK) {
                Ok(batch) => {
                    self.queue(batch.span.clone());
                    self.drain(&Context { batch: Some(&batch), ..context })?;
                    let _ = recycle.send(batch);
                }
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => break,
            }
        }
        Ok(())
    }
}
