//! How a stage runs: on which threads, until when, and who hears of its progress.

use std::cmp::Ordering;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crossbeam::utils::CachePadded;
use rayon::prelude::*;

use crate::bits::{Level, Portable};
use crate::error::Result;
use crate::runtime::Runtime;

/// Loops that end early, with an error, once the job is told to stop.
#[derive(Clone, Copy)]
pub(super) struct Pool<'a> {
    pub runtime: &'a Runtime,
    /// More than one only inside a thread pool.
    pub threads: usize,
    /// The instructions that hot loops are compiled for.
    pub level: Level,
}

impl<'a> Pool<'a> {
    pub fn new(runtime: &'a Runtime, threads: usize) -> Self {
        // A mistyped `MCE_SIMD` is left for a search to report.
        Self { runtime, threads, level: Level::detect().unwrap_or(Level::Portable(Portable)) }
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

    pub fn for_each<Task: Send>(
        self,
        tasks: impl Iterator<Item = Task> + Send,
        work: impl Fn(Task) + Sync,
    ) -> Result<()> {
        self.try_for_each(tasks, |task| {
            work(task);
            Ok(())
        })
    }

    pub fn try_for_each<Task: Send>(
        self,
        tasks: impl Iterator<Item = Task> + Send,
        work: impl Fn(Task) -> Result<()> + Sync,
    ) -> Result<()> {
        self.for_each_with(tasks, || Ok(()), |(), task| work(task)).map(drop)
    }

    /// Starts the tasks in order, and returns each thread's scratch. This thread makes all the scratch, so
    /// the memory is known, and the others do not queue for the kernel's lock on the address space.
    pub fn for_each_with<Task: Send, Scratch: Send>(
        self,
        mut tasks: impl Iterator<Item = Task> + Send,
        start: impl Fn() -> Result<Scratch>,
        work: impl Fn(&mut Scratch, Task) -> Result<()> + Sync,
    ) -> Result<Vec<Scratch>> {
        let count = tasks.size_hint().1.unwrap_or(usize::MAX);
        let threads = self.at_most(count).threads;
        if threads == 1 {
            let mut scratch = start()?;
            tasks.try_for_each(|task| self.check_stop().and_then(|()| work(&mut scratch, task)))?;
            return Ok(vec![scratch]);
        }
        // A few tasks a thread are dealt out beforehand, so a short stage has no queue to fight over.
        let dealt = if count <= MOST_DEALT * threads { count } else { threads };
        let mut seats = (0..threads).map(|_| Ok((start()?, Vec::new()))).collect::<Result<Vec<_>>>()?;
        tasks.by_ref().take(dealt).enumerate().for_each(|(at, task)| seats[at % threads].1.push(task));
        let seats: Vec<_> = seats.into_iter().map(|seat| CachePadded::new(Mutex::new(seat))).collect();
        let tasks = Mutex::new(Some(tasks));
        run_seats(threads, |seat| {
            let (scratch, own) = &mut *lock(&seats[seat]);
            for task in own.drain(..).chain(std::iter::from_fn(|| lock(&tasks).as_mut()?.next())) {
                let done = self.check_stop().and_then(|()| work(scratch, task));
                done.inspect_err(|_| *lock(&tasks) = None)?;
            }
            Ok(())
        })?;
        Ok(seats.into_iter().map(|seat| unlocked(seat.into_inner()).0).collect())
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

/// Calls `work` with each of `0..seats`, side by side.
fn run_seats(seats: usize, work: impl Fn(usize) -> Result<()> + Sync) -> Result<()> {
    let pool = rayon::current_num_threads();
    if 4 * seats < pool {
        return (0..seats).into_par_iter().with_max_len(1).try_for_each(&work);
    }
    // A broadcast wakes every thread at once, where stealing wakes one after another. The thread that does
    // the waking is the last to get a seat.
    let caller = rayon::current_thread_index().unwrap_or(0);
    let seated = |context: rayon::BroadcastContext| {
        Some((context.index() + pool - caller - 1) % pool).filter(|&seat| seat < seats).map(&work)
    };
    rayon::broadcast(seated).into_iter().flatten().collect()
}

/// The most tasks a thread that are dealt out beforehand.
const MOST_DEALT: usize = 4;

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
        let before = self.done.fetch_add(amount, Relaxed);
        let step = self.total / REPORTS + 1;
        let done = before + amount;
        if done / step > before / step || done == self.total {
            self.runtime.progress(self.name, self.unit, done.min(self.total), Some(self.total));
        }
    }
}

/// A value for each thread of the pool. Threads outside the pool share the first.
pub(super) struct PerThread<T>(Vec<CachePadded<Mutex<T>>>);

impl<T: Default> PerThread<T> {
    pub fn new(threads: usize) -> Self {
        Self((0..threads).map(|_| CachePadded::default()).collect())
    }

    pub fn own_index(&self) -> usize {
        rayon::current_thread_index().unwrap_or(0) % self.0.len()
    }

    pub fn own(&self) -> MutexGuard<'_, T> {
        lock(&self.0[self.own_index()])
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &Mutex<T>> {
        self.0.iter().map(|value| &**value)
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
        let flag = Arc::new(AtomicBool::new(false));
        let comparisons = AtomicU64::new(0);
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
