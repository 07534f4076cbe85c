//! Runs a frontier to its end in rounds. Between rounds no search is open, so the queues are an
//! exact account of what is left, and that is when progress is saved and batches change.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crossbeam::channel::{self, Receiver, RecvTimeoutError, Sender};

use super::budget::Access;
use super::gate::{Gate, Pause};
use super::problem::{Measure, Problem};
use super::setup::Engine;
use super::stealing::{TICK, Workers};
use super::work::{self, Frontier, Work};
use crate::error::{ByteSize, Result};
use crate::runtime::thread_pool;
use crate::subproblem::{Batch, Task};

/// Somewhere to save progress.
pub(crate) trait Checkpoints<S, T = Task> {
    fn is_due(&self) -> bool;

    /// Whether a later run can go on from what is saved. If not, a stop abandons this one.
    fn is_durable(&self) -> bool {
        true
    }

    /// All the work outside `left` is done and passed on, and `summary` is its answer.
    fn save(&mut self, summary: &S, left: Frontier<T>) -> Result<()>;
}

/// How a run ended.
pub(crate) struct Ending<S, T> {
    pub summary: S,
    /// Whether that is the whole answer, or all of it that was wanted.
    pub is_complete: bool,
    /// The work that was not begun, or was handed back.
    pub left: Frontier<T>,
}

impl Engine<'_> {
    /// Solves `frontier`, or as much of it as a stop allows.
    pub fn run<P: Problem>(
        &self,
        problem: &P,
        frontier: Frontier<P::Task>,
        gate: &Gate,
    ) -> Result<Ending<P::Summary, P::Task>> {
        self.resume(problem, frontier, P::Summary::default(), gate, None)
    }

    /// As [`Self::run`], adding to `summary`, and saving now and then and at the end.
    pub fn resume<P: Problem>(
        &self,
        problem: &P,
        frontier: Frontier<P::Task>,
        summary: P::Summary,
        gate: &Gate,
        checkpoints: Option<&mut dyn Checkpoints<P::Summary, P::Task>>,
    ) -> Result<Ending<P::Summary, P::Task>> {
        let Frontier { roots, tasks } = frontier;
        let ranks = roots.iter().map(|ranks| ranks.len() as u64).sum();
        let (watch, workers) =
            (Watch { engine: self, problem, gate, ranks }, Workers::new(self, problem, gate)?);
        let mut rounds = Rounds { watch, workers, checkpoints, summary, unqueued: roots };
        rounds.workers.add(tasks.into_iter().map(Work::Task));
        match self.budget.access {
            Access::Batches { batch_bytes, window_bytes } => rounds.in_batches(batch_bytes, window_bytes)?,
            _ => {
                rounds.queue(0..u32::MAX);
                rounds.drain(None)?;
            }
        }
        let left = rounds.save()?;
        Ok(Ending { summary: rounds.summary, is_complete: left.is_empty() && !gate.is_abandoned(), left })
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
        let pool = thread_pool(self.threads())?;
        while let (Some(first), Some(last)) = (ranges.first(), ranges.last()) {
            let Ok(mut batch) = empty.recv() else { break };
            let roots = ranges.iter().flat_map(|ranks| self.selection.runs(ranks.clone())).flatten();
            batch.take_roots(self.graph, first.start..last.end, roots, self.loader().least_excluded)?;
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

/// What the calling thread looks at while the workers search.
struct Watch<'a, P> {
    engine: &'a Engine<'a>,
    problem: &'a P,
    gate: &'a Gate,
    /// How many ranks the run began with.
    ranks: u64,
}

impl<P: Problem> Watch<'_, P> {
    fn must_stop(&self) -> bool {
        self.gate.is_closed() || self.engine.runtime.should_stop()
    }

    fn show_progress(&self, ranks_done: u64) {
        if self.engine.runtime.is_observed() {
            let in_ranks = Measure { unit: "vertices", done: ranks_done, total: Some(self.ranks) };
            let Measure { unit, done, total } = self.problem.progress().unwrap_or(in_ranks);
            self.engine.runtime.progress("searching", unit, done, total);
        }
    }
}

struct Rounds<'a, 'c, 'd, P: Problem> {
    watch: Watch<'a, P>,
    workers: Workers<'a, P>,
    checkpoints: Option<&'c mut (dyn Checkpoints<P::Summary, P::Task> + 'd)>,
    summary: P::Summary,
    /// The roots that the workers have not been given.
    unqueued: Vec<Range<u32>>,
}

impl<P: Problem> Rounds<'_, '_, '_, P> {
    fn queue(&mut self, span: Range<u32>) {
        let Watch { engine, problem, .. } = self.watch;
        self.workers.add(problem.order().pieces(&work::clip(&self.unqueued, span.clone()), engine.threads()));
        self.unqueued = work::clip(&self.unqueued, span.end..u32::MAX);
    }

    /// Works until the queues are empty or the run must stop.
    fn drain(&mut self, batch: Option<&Batch>) -> Result<()> {
        while !self.workers.is_idle() && !self.watch.must_stop() {
            self.workers.work(batch, |ranks_done| {
                self.watch.show_progress(ranks_done);
                let should_stop = self.watch.engine.runtime.should_stop();
                match self.checkpoints.as_ref().filter(|saved| saved.is_durable()) {
                    None if should_stop => self.watch.gate.abandon(),
                    Some(_) if should_stop => self.watch.gate.pause.raise(Pause::QUIT),
                    _ => {}
                }
                should_stop || self.checkpoints.as_ref().is_some_and(|saved| saved.is_due())
            })?;
            if !self.workers.is_idle() {
                self.save_if_due()?;
            }
        }
        Ok(())
    }

    fn save_if_due(&mut self) -> Result<()> {
        if !self.watch.must_stop() && self.checkpoints.as_ref().is_some_and(|saved| saved.is_due()) {
            self.save()?;
        }
        Ok(())
    }

    /// Gives what is left.
    fn save(&mut self) -> Result<Frontier<P::Task>> {
        self.watch.gate.check()?;
        self.summary = P::merge(std::mem::take(&mut self.summary), self.workers.take_summary()?);
        let unqueued = self.unqueued.iter().cloned().map(Work::Roots);
        let left = match self.watch.gate.is_satisfied() {
            true => Frontier::default(),
            false => Frontier::of(unqueued.chain(self.workers.queued())),
        };
        // An abandoned run has dropped some of its work, so the queues no longer account for it.
        if let Some(checkpoints) = self.checkpoints.as_mut().filter(|_| !self.watch.gate.is_abandoned()) {
            checkpoints.save(&self.summary, left.clone())?;
        }
        Ok(left)
    }

    fn in_batches(&mut self, batch_bytes: u64, window_bytes: u64) -> Result<()> {
        let (engine, size) = (self.watch.engine, ByteSize(batch_bytes));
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
            let searched = self.search_batches(filled, recycle);
            cancelled.store(true, Relaxed);
            searched.and(loader.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        })
    }

    fn search_batches(&mut self, filled: Receiver<Batch>, recycle: Sender<Batch>) -> Result<()> {
        self.drain(None)?;
        while !self.unqueued.is_empty() && !self.watch.must_stop() {
            self.watch.show_progress(self.workers.ranks_done());
            self.save_if_due()?;
            match filled.recv_timeout(TICK) {
                Ok(batch) => {
                    self.queue(batch.span.clone());
                    self.drain(Some(&batch))?;
                    let _ = recycle.send(batch);
                }
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => break,
            }
        }
        Ok(())
    }
}
