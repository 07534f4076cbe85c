//! The queues of work. Searches are not split in advance: a thread that finds every queue empty raises
//! the pause, and the busy ones put the open branches of their stacks on their queues.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use crossbeam::deque::{self, Injector, Steal, Stealer};

use super::backlog::Backlog;
use super::gate::Pause;
use super::quota::Charged;
use super::work::{Frontier, Work};
use crate::error::Result;
use crate::subproblem::Loaded;

/// How often a waiting thread looks at the clock and the stop flag.
pub(crate) const TICK: Duration = Duration::from_millis(10);

/// Some work, and what was read for it. Whatever the work hands back shares that, so it stays in memory
/// for exactly as long as it is needed, and no thread waits for another to finish with it.
#[derive(Clone)]
pub(super) struct Job<T> {
    pub work: Work<T>,
    pub loaded: Option<Arc<Charged<Loaded>>>,
}

pub(super) type OwnQueue<T> = deque::Worker<Job<T>>;

pub(super) struct Queues<T> {
    backlog: Mutex<Backlog<T>>,
    fresh: Injector<Job<T>>,
    stealers: Vec<Stealer<Job<T>>>,
    /// The jobs that are queued or running, and the threads that may yet add some.
    unfinished: AtomicUsize,
    ranks_done: AtomicU64,
    idle: Mutex<()>,
    news: Condvar,
}

/// While it lives, threads with nothing to do wait for more.
pub(super) struct MoreToCome<'a, T>(&'a Queues<T>);

impl<T> Drop for MoreToCome<'_, T> {
    fn drop(&mut self) {
        self.0.unfinished.fetch_sub(1, SeqCst);
        self.0.wake_all();
    }
}

impl<T: Clone> Queues<T> {
    pub fn new(backlog: Backlog<T>, own: &[OwnQueue<T>]) -> Self {
        Self {
            backlog: backlog.into(),
            fresh: Injector::new(),
            stealers: own.iter().map(OwnQueue::stealer).collect(),
            unfinished: 0.into(),
            ranks_done: 0.into(),
            idle: Mutex::new(()),
            news: Condvar::new(),
        }
    }

    pub fn backlog(&self) -> MutexGuard<'_, Backlog<T>> {
        self.backlog.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn add(&self, all: impl IntoIterator<Item = Work<T>>, loaded: Option<&Arc<Charged<Loaded>>>) {
        for work in all {
            self.unfinished.fetch_add(1, SeqCst);
            self.fresh.push(Job { work, loaded: loaded.cloned() });
        }
        self.wake_all();
    }

    /// Moves the work in `span` from the backlog to the queue, with its roots as `cut` cuts them.
    pub fn release(
        &self,
        span: Range<u32>,
        loaded: Option<Charged<Loaded>>,
        cut: impl FnOnce(&[Range<u32>]) -> Vec<Work<T>>,
    ) {
        // The lock is held throughout, so that `left` sees the work in one place or the other.
        let mut backlog = self.backlog();
        let Frontier { roots, tasks } = backlog.take(span);
        self.add(tasks.into_iter().map(Work::Task).chain(cut(&roots)), loaded.map(Arc::new).as_ref());
    }

    pub fn expect_more(&self) -> MoreToCome<'_, T> {
        self.unfinished.fetch_add(1, SeqCst);
        MoreToCome(self)
    }

    pub fn is_idle(&self) -> bool {
        self.unfinished.load(SeqCst) == 0
    }

    pub fn is_last_job(&self) -> bool {
        self.unfinished.load(SeqCst) == 1
    }

    pub fn ranks_done(&self) -> u64 {
        self.ranks_done.load(SeqCst)
    }

    /// All the unfinished work, provided that no job is running.
    pub fn left<'q>(&self, own: impl Iterator<Item = &'q OwnQueue<T>>) -> Frontier<T>
    where
        T: 'q,
    {
        let backlog = self.backlog();
        let mut all: Vec<_> = std::iter::from_fn(|| settle(|| self.fresh.steal())).collect();
        all.iter().for_each(|job| self.fresh.push(job.clone()));
        for queue in own {
            let first = all.len();
            all.extend(std::iter::from_fn(|| queue.pop()));
            all[first..].iter().rev().for_each(|job| queue.push(job.clone()));
        }
        Frontier::of(backlog.work().chain(all.into_iter().map(|job| job.work)))
    }

    /// Executes jobs on thread `number` until none is left, or the round is over.
    pub fn serve(
        &self,
        number: usize,
        own: &OwnQueue<T>,
        pause: &Pause,
        mut execute: impl FnMut(Work<T>, Option<&Loaded>, &dyn Fn(T)) -> Result<Vec<Work<T>>>,
    ) -> Result<()> {
        let ranks = |work: &Work<T>| if let Work::Roots(ranks) = work { ranks.len() as u64 } else { 0 };
        while let Some(Job { work, loaded }) = self.next_job(number, own, pause) {
            let hand_back = |left: Vec<Work<T>>| {
                for work in left {
                    self.unfinished.fetch_add(1, SeqCst);
                    own.push(Job { work, loaded: loaded.clone() });
                }
                pause.lift(Pause::HUNGRY);
                self.wake_all();
            };
            let taken = ranks(&work);
            let share = |task| hand_back(vec![Work::Task(task)]);
            let left = execute(work, loaded.as_ref().map(|loaded| &loaded.value), &share)?;
            self.ranks_done.fetch_add(taken - left.iter().map(ranks).sum::<u64>(), SeqCst);
            if !left.is_empty() {
                hand_back(left);
            }
            self.unfinished.fetch_sub(1, SeqCst);
        }
        Ok(())
    }

    fn next_job(&self, number: usize, own: &OwnQueue<T>, pause: &Pause) -> Option<Job<T>> {
        let is_over = || pause.has(Pause::STOP) || self.is_idle();
        while !is_over() {
            let (before, after) = self.stealers.split_at(number);
            let steal =
                || self.fresh.steal().or_else(|| after.iter().chain(before).map(Stealer::steal).collect());
            if let Some(job) = own.pop().or_else(|| settle(steal)) {
                return Some(job);
            }
            let idle = self.idle.lock().unwrap_or_else(PoisonError::into_inner);
            if !is_over() && self.fresh.is_empty() && self.stealers.iter().all(Stealer::is_empty) {
                pause.raise(Pause::HUNGRY);
                drop(self.news.wait_timeout(idle, TICK));
            }
        }
        None
    }

    pub fn stop(&self, pause: &Pause) {
        pause.raise(Pause::STOP);
        self.wake_all();
    }
}

impl<T> Queues<T> {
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
