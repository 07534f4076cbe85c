//! The threads of a run, each with its scratch and its own queue.

use std::sync::Arc;

use crossbeam::channel::{self, RecvTimeoutError};
use rayon::prelude::*;

use super::backlog::Backlog;
use super::gate::{Gate, Pause};
use super::problem::{Context, Problem};
use super::queues::{OwnQueue, Queues, TICK};
use super::setup::Engine;
use super::work::Frontier;
use crate::error::Result;

pub(super) struct Workers<'a, P: Problem> {
    engine: &'a Engine<'a>,
    problem: &'a P,
    gate: &'a Gate,
    workers: Vec<Worker<P>>,
    pub queues: Arc<Queues<P::Task>>,
}

/// Aligned so that no two share a cache line.
#[repr(align(128))]
struct Worker<P: Problem> {
    scratch: P::Scratch,
    queue: OwnQueue<P::Task>,
}

impl<'a, P: Problem> Workers<'a, P> {
    pub fn new(
        engine: &'a Engine<'a>,
        problem: &'a P,
        gate: &'a Gate,
        backlog: Backlog<P::Task>,
    ) -> Result<Self> {
        let own: Vec<_> = (0..engine.threads()).map(|_| OwnQueue::new_lifo()).collect();
        let queues = Arc::new(Queues::new(backlog, &own));
        let worker = |queue| Ok(Worker::<P> { scratch: problem.scratch()?, queue });
        let workers = own.into_iter().map(worker).collect::<Result<_>>()?;
        Ok(Self { engine, problem, gate, workers, queues })
    }

    /// Works until nothing is left, or until `should_pause` gives true or a worker raises the stop.
    /// `should_pause` is told how many ranks are done.
    pub fn work(&mut self, mut should_pause: impl FnMut(u64) -> bool) -> Result<()> {
        let Self { engine, problem, gate, ref queues, .. } = *self;
        gate.pause.lift(Pause::STOP | Pause::HUNGRY);
        let serve = |number, Worker { scratch, queue }: &mut Worker<P>, after_job: &mut dyn FnMut()| {
            let _stop = StopOnExit(queues, gate);
            let served = queues.serve(number, queue, &gate.pause, |work, loaded, share| {
                let context = engine.context(problem, gate);
                let loader = loaded.map_or(context.loader, |loaded| context.loader.with(loaded));
                Context { loader, share, ..context }.execute(problem, scratch, work).inspect(|_| after_job())
            });
            served.inspect_err(|_| gate.abandon())
        };
        let Some(pool) = &engine.pool else {
            return serve(0, &mut self.workers[0], &mut || {
                if !queues.is_last_job() && should_pause(queues.ranks_done()) {
                    gate.pause.raise(Pause::STOP);
                }
            });
        };
        let (sender, outcomes) = channel::unbounded();
        let mut outcome = Ok(());
        pool.in_place_scope(|scope| {
            for (number, worker) in self.workers.iter_mut().enumerate() {
                let sender = sender.clone();
                scope.spawn(move |_| _ = sender.send(serve(number, worker, &mut || {})));
            }
            drop(sender);
            loop {
                match outcomes.recv_timeout(TICK) {
                    Ok(Err(error)) if outcome.is_ok() => outcome = Err(error),
                    Err(RecvTimeoutError::Timeout) if should_pause(queues.ranks_done()) => {
                        queues.stop(&gate.pause)
                    }
                    Err(RecvTimeoutError::Disconnected) => return,
                    _ => {}
                }
            }
        });
        outcome
    }

    /// Between rounds, this is all the unfinished work.
    pub fn left(&self) -> Frontier<P::Task> {
        self.queues.left(self.workers.iter().map(|worker| &worker.queue))
    }

    /// What the workers have found since the last call.
    pub fn take_summary(&mut self) -> Result<P::Summary> {
        let problem = self.problem;
        if let [only] = &mut self.workers[..] {
            return problem.take_summary(&mut only.scratch);
        }
        let summaries = self.workers.par_iter_mut().map(|worker| problem.take_summary(&mut worker.scratch));
        self.engine.install(|| summaries.try_reduce(P::Summary::default, |a, b| Ok(P::merge(a, b))))
    }
}

/// Whichever way one worker leaves, even by a panic in a user's sink, the others must not wait for it.
struct StopOnExit<'a, T: Clone>(&'a Queues<T>, &'a Gate);

impl<T: Clone> Drop for StopOnExit<'_, T> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.1.abandon();
        }
        self.0.stop(&self.1.pause);
    }
}
