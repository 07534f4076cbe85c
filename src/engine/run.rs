//! Solves a frontier, in whichever way the budget gives the threads their rows.

use super::backlog::Backlog;
use super::budget::Access;
use super::gate::Gate;
use super::out_of_core::{search_in_slices, stream_earlier_lists};
use super::problem::Problem;
use super::rounds::{Checkpoints, Rounds, Watch};
use super::setup::Engine;
use super::work::{Frontier, Work};
use super::workers::Workers;
use crate::error::Result;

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
        let mut waiting = Vec::new();
        let mut ready = Vec::new();
        for task in tasks {
            match P::root_of(&task).filter(|_| self.is_out_of_core()) {
                Some(root) => waiting.push((root, task)),
                None => ready.push(Work::Task(task)),
            }
        }
        let workers = Workers::new(self, problem, gate, Backlog::new(roots, waiting))?;
        workers.queues.add(ready, None);
        let watch = Watch { engine: self, problem, gate, ranks };
        let mut rounds = Rounds { watch, workers, checkpoints, summary };
        match self.access {
            Access::LaterMapped { window_space, .. } => stream_earlier_lists(&mut rounds, window_space)?,
            Access::Slices { space } => search_in_slices(&mut rounds, space)?,
            _ => {}
        }
        rounds.drain_below(u32::MAX)?;
        let left = rounds.save()?;
        Ok(Ending { summary: rounds.summary, is_complete: left.is_empty() && !gate.is_abandoned(), left })
    }
}
