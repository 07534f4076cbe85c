//! Runs a frontier to its end in rounds. Between rounds no search is open, so the queues are an
//! exact account of what is left, and that is when progress is saved.

use super::gate::{Gate, Pause};
use super::problem::{Measure, Problem};
use super::setup::Engine;
use super::work::{Frontier, Work};
use super::workers::Workers;
use crate::error::Result;
use crate::subproblem::Task;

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

/// What the calling thread looks at while the workers search.
pub(super) struct Watch<'a, P> {
    pub engine: &'a Engine<'a>,
    pub problem: &'a P,
    pub gate: &'a Gate,
    /// How many ranks the run began with.
    pub ranks: u64,
}

impl<P: Problem> Watch<'_, P> {
    pub fn must_stop(&self) -> bool {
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

pub(super) struct Rounds<'a, 'c, 'd, P: Problem> {
    pub watch: Watch<'a, P>,
    pub workers: Workers<'a, P>,
    pub checkpoints: Option<&'c mut (dyn Checkpoints<P::Summary, P::Task> + 'd)>,
    pub summary: P::Summary,
}

impl<P: Problem> Rounds<'_, '_, '_, P> {
    pub fn show_progress(&self) {
        self.watch.show_progress(self.workers.queues.ranks_done());
    }

    /// Queues the backlog below the rank `end`, with nothing read for it, and drains the queues.
    pub fn drain_below(&mut self, end: u32) -> Result<()> {
        let Watch { engine, problem, .. } = self.watch;
        if !self.watch.must_stop() {
            self.workers.queues.release(0..end, None, |roots| match engine.pool {
                Some(_) => problem.order().pieces(roots, engine.threads()),
                None => roots.iter().cloned().map(Work::Roots).collect(),
            });
        }
        self.drain()
    }

    /// Works until the queues are empty or the run must stop.
    pub fn drain(&mut self) -> Result<()> {
        while !self.workers.queues.is_idle() && !self.watch.must_stop() {
            self.workers.work(|ranks_done| {
                self.watch.show_progress(ranks_done);
                let should_stop = self.watch.engine.runtime.should_stop();
                match self.checkpoints.as_ref().filter(|saved| saved.is_durable()) {
                    None if should_stop => self.watch.gate.abandon(),
                    Some(_) if should_stop => self.watch.gate.pause.raise(Pause::QUIT),
                    _ => {}
                }
                should_stop || self.checkpoints.as_ref().is_some_and(|saved| saved.is_due())
            })?;
            self.save_if_due()?;
        }
        Ok(())
    }

    /// Only the last save may find nothing left, since that marks a result as complete.
    pub fn save_if_due(&mut self) -> Result<()> {
        let is_due = self.checkpoints.as_ref().is_some_and(|saved| saved.is_due());
        if is_due && !self.watch.must_stop() && !self.workers.left().is_empty() {
            self.save()?;
        }
        Ok(())
    }

    /// Gives what is left.
    pub fn save(&mut self) -> Result<Frontier<P::Task>> {
        self.watch.gate.check()?;
        self.summary = P::merge(std::mem::take(&mut self.summary), self.workers.take_summary()?);
        let left = match self.watch.gate.is_satisfied() {
            true => Frontier::default(),
            false => self.workers.left(),
        };
        // An abandoned run has dropped some of its work, so the queues no longer account for it.
        if let Some(checkpoints) = self.checkpoints.as_mut().filter(|_| !self.watch.gate.is_abandoned()) {
            checkpoints.save(&self.summary, left.clone())?;
        }
        Ok(left)
    }
}
