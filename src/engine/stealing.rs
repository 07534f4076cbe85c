//! Work stealing. Searches are not split in advance: a thread that finds every queue empty raises
//! the pause, and the busy ones put the open branches of their stacks on their queues.

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::SeqCst};
use std::sync::{Condvar, Mutex, PoisonError};
use std::time::Duration;

use crossbeam::channel::{self, RecvTimeoutError};
use crossbeam::deque::{self, Injector, Steal, Stealer};
use rayon::prelude::*;

use super::gate::{Gate, Pause};
use super::problem::{Context, Problem};
use super::setup::Engine;
use super::work::Work;
use crate::error::Result;
use crate::subproblem::{Batch, Loader};

/// How often the calling thread looks at the clock and the stop flag.
pub(crate) const TICK: Duration = Duration::from_millis(10);

pub(super) struct Workers<'a, P: Problem> {
    engine: &'a Engine<'a>,
    problem: &'a P,
    gate: &'a Gate,
    workers: Vec<Worker<P>>,
    queues: Queues<P::Task>,
}

/// Aligned so that no two share a cache line.
#[repr(align(128))]
struct Worker<P: Problem> {
    scratch: P::Scratch,
    queue: deque::Worker<Work<P::Task>>,
}

struct Queues<T> {
    fresh: Injector<Work<T>>,
    stealers: Vec<Stealer<Work<T>>>,
    /// The pieces of work that are queued or running.
    unfinished: AtomicUsize,
    ranks_done: AtomicU64,
    idle: Mutex<()>,
    news: Condvar,
}

impl<'a, P: Problem> Workers<'a, P> {
    pub fn new(engine: &'a Engine<'a>, problem: &'a P, gate: &'a Gate) -> Result<Self> {
        let worker = |_| Ok(Worker::<P> { scratch: problem.scratch()?, queue: deque::Worker::new_lifo() });
        let workers = (0..engine.threads()).map(worker).collect::<Result<Vec<_>>>()?;
        let queues = Queues {
            fresh: Injector::new(),
            stealers: workers.iter().map(|worker| worker.queue.stealer()).collect(),
            unfinished: 0.into(),
            ranks_done: 0.into(),
            idle: Mutex::new(()),
            news: Condvar::new(),
        };
        Ok(Self { engine, problem, gate, workers, queues })
    }

    pub fn add(&mut self, all: impl IntoIterator<Item = Work<P::Task>>) {
        for work in all {
            *self.queues.unfinished.get_mut() += 1;
            self.queues.fresh.push(work);
        }
    }

    pub fn is_idle(&self) -> bool {
        self.queues.unfinished.load(SeqCst) == 0
    }

    pub fn ranks_done(&self) -> u64 {
        self.queues.ranks_done.load(SeqCst)
    }

    /// Works until nothing is left, or until `should_pause` gives true or a worker raises the stop.
    /// `should_pause` is told how many ranks are done.
    pub fn work(&mut self, batch: Option<&Batch>, mut should_pause: impl FnMut(u64) -> bool) -> Result<()> {
        let Self { engine, problem, gate, ref queues, .. } = *self;
        let (sender, outcomes) = channel::unbounded();
        let (loader, mut outcome) = (Loader { batch, ..engine.loader() }, Ok(()));
        gate.pause.lift(Pause::STOP | Pause::HUNGRY);
        engine.pool.in_place_scope(|scope| {
            for (number, Worker { scratch, queue }) in self.workers.iter_mut().enumerate() {
                let sender = sender.clone();
                scope.spawn(move |_| {
                    let _stop = StopOnExit(queues, gate);
                    let share = &|task| queues.hand_back([Work::Task(task)], queue, &gate.pause);
                    let context = Context { loader, share, ..engine.context(problem, gate) };
                    let served = queues
                        .serve(number, queue, &gate.pause, |work| context.execute(problem, scratch, work));
                    let _ = sender.send(served.inspect_err(|_| gate.abandon()));
                });
            }
            drop(sender);
            loop {
                match outcomes.recv_timeout(TICK) {
                    Ok(Err(error)) if outcome.is_ok() => outcome = Err(error),
                    Err(RecvTimeoutError::Timeout) if should_pause(queues.ranks_done.load(SeqCst)) => {
                        queues.stop(&gate.pause)
                    }
                    Err(RecvTimeoutError::Disconnected) => return,
                    _ => {}
                }
            }
        });
        outcome
    }

    /// A copy of all that is queued. Between rounds, that is all the unfinished work.
    pub fn queued(&self) -> Vec<Work<P::Task>> {
        let mut all: Vec<_> = std::iter::from_fn(|| settle(|| self.queues.fresh.steal())).collect();
        all.iter().for_each(|work| self.queues.fresh.push(work.clone()));
        for Worker { queue, .. } in &self.workers {
            let first = all.len();
            all.extend(std::iter::from_fn(|| queue.pop()));
            all[first..].iter().rev().for_each(|work| queue.push(work.clone()));
        }
        all
    }

    /// What the workers have found since the last call.
    pub fn take_summary(&mut self) -> Result<P::Summary> {
        let problem = self.problem;
        let summaries = self.workers.par_iter_mut().map(|worker| problem.take_summary(&mut worker.scratch));
        self.engine.install(|| summaries.try_reduce(P::Summary::default, |a, b| Ok(P::merge(a, b))))
    }
}

/// Whichever way one worker leaves, even by a panic in a user's sink, the others must not wait for it.
struct StopOnExit<'a, T>(&'a Queues<T>, &'a Gate);

impl<T> Drop for StopOnExit<'_, T> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.1.abandon();
        }
        self.0.stop(&self.1.pause);
    }
}

impl<T> Queues<T> {
    fn serve(
        &self,
        number: usize,
        own: &deque::Worker<Work<T>>,
        pause: &Pause,
        mut execute: impl FnMut(Work<T>) -> Result<Vec<Work<T>>>,
    ) -> Result<()> {
        let ranks = |work: &Work<T>| if let Work::Roots(ranks) = work { ranks.len() as u64 } else { 0 };
        while let Some(work) = self.next_work(number, own, pause) {
            let (taken, left) = (ranks(&work), execute(work)?);
            self.ranks_done.fetch_add(taken - left.iter().map(ranks).sum::<u64>(), SeqCst);
            if !left.is_empty() {
                self.hand_back(left, own, pause);
            }
            self.unfinished.fetch_sub(1, SeqCst);
        }
        Ok(())
    }

    fn hand_back(
        &self,
        left: impl IntoIterator<Item = Work<T>>,
        own: &deque::Worker<Work<T>>,
        pause: &Pause,
    ) {
        for work in left {
            self.unfinished.fetch_add(1, SeqCst);
            own.push(work);
        }
        pause.lift(Pause::HUNGRY);
        self.wake_all();
    }

    fn next_work(&self, number: usize, own: &deque::Worker<Work<T>>, pause: &Pause) -> Option<Work<T>> {
        let is_over = || pause.has(Pause::STOP) || self.unfinished.load(SeqCst) == 0;
        while !is_over() {
            let (before, after) = self.stealers.split_at(number);
            let steal =
                || self.fresh.steal().or_else(|| after.iter().chain(before).map(Stealer::steal).collect());
            if let Some(work) = own.pop().or_else(|| settle(steal)) {
                return Some(work);
            }
            let idle = self.idle.lock().unwrap_or_else(PoisonError::into_inner);
            if !is_over() && self.stealers.iter().all(Stealer::is_empty) {
                pause.raise(Pause::HUNGRY);
                drop(self.news.wait_timeout(idle, TICK));
            }
        }
        None
    }

    fn stop(&self, pause: &Pause) {
        pause.raise(Pause::STOP);
        self.wake_all();
    }

    fn wake_all(&self) {
        // Passing through the lock keeps a thread from falling asleep just after the news.
        drop(self.idle.lock());
        self.news.notify_all();
    }
}

/// Tries again for as long as a steal loses a race.
fn settle<T>(steal: impl FnMut() -> Steal<T>) -> Option<T> {
    std::iter::repeat_with(steal).find(|attempt| !attempt.is_retry())?.success()
}
