//! Work stealing. Searches are not split in advance: a thread that finds every queue empty raises
//! the pause, and the busy ones put the open branches of their stacks on their queues.

use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Condvar, Mutex, PoisonError};
use std::time::Duration;

use crossbeam::channel::{self, RecvTimeoutError};
use crossbeam::deque::{self, Injector, Steal, Stealer};
use rayon::prelude::*;

use super::work::Job;
use super::worker::{Context, Worker};
use crate::error::Result;
use crate::output::{Collector, Tally};
use crate::search::Pause;

/// How often the calling thread looks at the clock and the stop flag.
pub(super) const TICK: Duration = Duration::from_millis(10);

pub(super) struct Crew<'o> {
    members: Vec<(Worker<'o>, deque::Worker<Job>)>,
    queues: Queues,
}

struct Queues {
    fresh: Injector<Job>,
    stealers: Vec<Stealer<Job>>,
    /// Jobs queued or running.
    unfinished: AtomicUsize,
    idle: Mutex<()>,
    news: Condvar,
}

impl<'o> Crew<'o> {
    pub fn new(workers: impl Iterator<Item = Worker<'o>>) -> Self {
        let members: Vec<_> = workers.map(|worker| (worker, deque::Worker::new_lifo())).collect();
        let stealers = members.iter().map(|(_, queue)| queue.stealer()).collect();
        let (fresh, unfinished, idle, news) = Default::default();
        Self { members, queues: Queues { fresh, stealers, unfinished, idle, news } }
    }

    pub fn add(&mut self, jobs: impl IntoIterator<Item = Job>) {
        for job in jobs {
            *self.queues.unfinished.get_mut() += 1;
            self.queues.fresh.push(job);
        }
    }

    pub fn is_idle(&self) -> bool {
        self.queues.unfinished.load(SeqCst) == 0
    }

    /// Works until no job is left, or until `should_pause` gives true or a worker raises the stop.
    pub fn work(
        &mut self,
        pool: &rayon::ThreadPool,
        context: &Context<'_>,
        mut should_pause: impl FnMut() -> bool,
    ) -> Result<()> {
        let queues = &self.queues;
        let (sender, outcomes) = channel::unbounded();
        let mut outcome = Ok(());
        context.pause.lift(Pause::STOP | Pause::HUNGRY);
        pool.in_place_scope(|scope| {
            for (number, (worker, own)) in self.members.iter_mut().enumerate() {
                let sender = sender.clone();
                scope.spawn(move |_| {
                    let _stop = StopOnExit(queues, context.pause);
                    let _ = sender.send(queues.serve(number, worker, own, context));
                });
            }
            drop(sender);
            loop {
                match outcomes.recv_timeout(TICK) {
                    Ok(Err(error)) if outcome.is_ok() => outcome = Err(error),
                    Err(RecvTimeoutError::Timeout) if should_pause() => queues.stop(context.pause),
                    Err(RecvTimeoutError::Disconnected) => return,
                    _ => {}
                }
            }
        });
        outcome
    }

    /// A copy of every queued job. Between rounds, that is all the unfinished work.
    pub fn jobs(&self) -> Vec<Job> {
        let mut jobs: Vec<Job> = std::iter::from_fn(|| settle(|| self.queues.fresh.steal())).collect();
        jobs.iter().for_each(|job| self.queues.fresh.push(job.clone()));
        for (_, queue) in &self.members {
            let first = jobs.len();
            jobs.extend(std::iter::from_fn(|| queue.pop()));
            jobs[first..].iter().rev().for_each(|job| queue.push(job.clone()));
        }
        jobs
    }

    /// Writes out what the workers have buffered, and gives what they found since the last call.
    pub fn flush(&mut self, pool: &rayon::ThreadPool) -> Result<Tally> {
        let collectors: Vec<&mut Collector<'o>> =
            self.members.iter_mut().map(|(worker, _)| &mut worker.collector).collect();
        let add = |sum: Tally, other: Tally| Ok(sum.plus(&other));
        pool.install(|| collectors.into_par_iter().map(Collector::flush).try_reduce(Tally::default, add))
    }
}

/// Whichever way one worker leaves, even by a panic in a user's sink, the others must not wait for it.
struct StopOnExit<'a>(&'a Queues, &'a Pause);

impl Drop for StopOnExit<'_> {
    fn drop(&mut self) {
        self.0.stop(self.1);
    }
}

impl Queues {
    fn serve(
        &self,
        number: usize,
        worker: &mut Worker<'_>,
        own: &deque::Worker<Job>,
        context: &Context<'_>,
    ) -> Result<()> {
        while let Some(job) = self.next_job(number, own, context.pause) {
            let left = worker.execute(job, context)?;
            if left.is_empty() {
                self.unfinished.fetch_sub(1, SeqCst);
            } else {
                self.unfinished.fetch_add(left.len() - 1, SeqCst);
                left.into_iter().for_each(|job| own.push(job));
                context.pause.lift(Pause::HUNGRY);
                self.wake_all();
            }
        }
        Ok(())
    }

    fn next_job(&self, number: usize, own: &deque::Worker<Job>, pause: &Pause) -> Option<Job> {
        let is_over = || pause.has(Pause::STOP) || self.unfinished.load(SeqCst) == 0;
        while !is_over() {
            let (before, after) = self.stealers.split_at(number);
            let steal =
                || self.fresh.steal().or_else(|| after.iter().chain(before).map(Stealer::steal).collect());
            if let Some(job) = own.pop().or_else(|| settle(steal)) {
                return Some(job);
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
fn settle(steal: impl FnMut() -> Steal<Job>) -> Option<Job> {
    std::iter::repeat_with(steal).find(|attempt| !attempt.is_retry())?.success()
}
