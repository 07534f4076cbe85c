//! How a stage runs: on which threads, until when, and who hears of its progress.

use std::cmp::Ordering;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Mutex, MutexGuard, PoisonError};

use rayon::prelude::*;

use crate::error::Result;
use crate::runtime::Runtime;

/// Loops that end early, with an error, once the job is told to stop.
#[derive(Clone, Copy)]
pub(super) struct Pool<'a> {
    runtime: &'a Runtime,
    /// More than one only inside a thread pool.
    pub threads: usize,
}

impl<'a> Pool<'a> {
    pub fn new(runtime: &'a Runtime, threads: usize) -> Self {
        Self { runtime, threads }
    }

    pub fn at_most(self, threads: usize) -> Self {
        Self { threads: self.threads.min(threads).max(1), ..self }
    }

    pub fn check_stop(self) -> Result<()> {
        self.runtime.check_stop()
    }

    pub fn stage(self, name: &'static str, unit: &'static str, total: u64) -> StageProgress<'a> {
        self.runtime.progress(name, unit, 0, Some(total));
        StageProgress { runtime: self.runtime, name, unit, done: 0.into(), total }
    }

    /// Takes many short steps on this thread.
    #[inline]
    pub fn serially<T>(self, items: impl Iterator<Item = T>, mut step: impl FnMut(T)) -> Result<()> {
        items.enumerate().try_for_each(|(at, item)| {
            step(item);
            if at % 1024 == 0 { self.check_stop() } else { Ok(()) }
        })
    }

    pub fn for_each<Task>(
        self,
        tasks: impl Iterator<Item = Task> + Send,
        work: impl Fn(Task) + Sync,
    ) -> Result<()> {
        let work = |(): &mut (), task| {
            work(task);
            Ok(())
        };
        self.for_each_with(tasks, || Ok(()), work).map(drop)
    }

    /// Starts the tasks in order, and returns each thread's scratch. Unlike rayon's `map_init`, this
    /// calls `start` at most once a thread, so the memory is known.
    pub fn for_each_with<Task, Scratch: Send>(
        self,
        tasks: impl Iterator<Item = Task> + Send,
        start: impl Fn() -> Result<Scratch> + Sync,
        work: impl Fn(&mut Scratch, Task) -> Result<()> + Sync,
    ) -> Result<Vec<Scratch>> {
        let threads = self.at_most(tasks.size_hint().1.unwrap_or(usize::MAX)).threads;
        let tasks = Mutex::new(Some(tasks));
        let next = || lock(&tasks).as_mut()?.next();
        let worker = |_| {
            let mut scratch = start()?;
            while let Some(task) = next() {
                let done = self.check_stop().and_then(|()| work(&mut scratch, task));
                done.inspect_err(|_| *lock(&tasks) = None)?;
            }
            Ok(scratch)
        };
        match threads {
            1 => Ok(vec![worker(0)?]),
            _ => (0..threads).into_par_iter().with_max_len(1).map(worker).collect(),
        }
    }

    /// An unstable sort. Beyond [`SHORT_SORT`] items it needs a thread pool.
    pub fn sort_by<T: Send>(
        self,
        items: &mut [T],
        compare: impl Fn(&T, &T) -> Ordering + Sync,
    ) -> Result<()> {
        if items.len() <= SHORT_SORT {
            items.sort_unstable_by(compare);
            return Ok(());
        }
        // A sort cannot be left, but rayon's ends in one quick pass once all items compare as equal.
        let stopped = AtomicBool::new(false);
        items.par_sort_unstable_by(|a, b| {
            // The addresses pick one comparison in thousands, with no counter for the threads to share.
            let addresses = std::ptr::from_ref(a).addr().wrapping_add(std::ptr::from_ref(b).addr());
            if addresses % (1 << 16) < 16 && self.check_stop().is_err() {
                stopped.store(true, Relaxed);
            }
            if stopped.load(Relaxed) { Ordering::Equal } else { compare(a, b) }
        });
        self.check_stop()
    }
}

/// So many items are sorted in a few milliseconds.
pub(super) const SHORT_SORT: usize = 1 << 17;

/// Reports one stage's progress, from any thread and not too often.
pub(super) struct StageProgress<'a> {
    runtime: &'a Runtime,
    name: &'static str,
    unit: &'static str,
    done: AtomicU64,
    total: u64,
}

impl StageProgress<'_> {
    pub fn advance(&self, amount: u64) {
        const REPORTS: u64 = 200;
        let (before, step) = (self.done.fetch_add(amount, Relaxed), self.total / REPORTS + 1);
        let done = before + amount;
        if done / step > before / step || done == self.total {
            self.runtime.progress(self.name, self.unit, done.min(self.total), Some(self.total));
        }
    }
}

/// A poisoned lock means that a panic is already on its way to the caller.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(super) fn unlocked<T>(mutex: Mutex<T>) -> T {
    mutex.into_inner().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::error::ErrorKind;
    use crate::random::mix;

    #[test]
    fn long_sort_compares_little_more_after_a_stop() {
        let (flag, comparisons) = (Arc::new(AtomicBool::new(false)), AtomicU64::new(0));
        let runtime = Runtime::default().stop_flag(flag.clone());
        let mut items = Vec::from_iter((0..4 * SHORT_SORT as u64).map(mix));
        let sorted = Pool::new(&runtime, 2).sort_by(&mut items, |a, b| {
            flag.store(true, Relaxed);
            comparisons.fetch_add(1, Relaxed);
            a.cmp(b)
        });
        assert_eq!(sorted.unwrap_err().kind(), ErrorKind::Incomplete);
        assert!(comparisons.into_inner() < items.len() as u64);
    }
}
