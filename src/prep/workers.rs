//! Shares tasks between the pool's threads, each with scratch of its own.

use std::sync::{Mutex, MutexGuard, PoisonError};

use rayon::prelude::*;

use crate::error::Result;

/// Does the tasks, roughly in order, with one worker a thread, and returns the workers' states.
pub(super) fn share<Task, State: Send>(
    tasks: impl Iterator<Item = Task> + Send,
    start: impl Fn() -> Result<State> + Sync,
    work: impl Fn(&mut State, Task) -> Result<()> + Sync,
) -> Result<Vec<State>> {
    share_between(rayon::current_num_threads(), tasks, start, work)
}

/// Unlike rayon's `map_init`, this makes no more than `workers` states, so their memory is known.
pub(super) fn share_between<Task, State: Send>(
    workers: usize,
    tasks: impl Iterator<Item = Task> + Send,
    start: impl Fn() -> Result<State> + Sync,
    work: impl Fn(&mut State, Task) -> Result<()> + Sync,
) -> Result<Vec<State>> {
    let workers = workers.min(tasks.size_hint().1.unwrap_or(usize::MAX)).max(1);
    let tasks = Mutex::new(Some(tasks));
    let next = || lock(&tasks).as_mut()?.next();
    let worker = |_| {
        let mut state = start()?;
        while let Some(task) = next() {
            work(&mut state, task).inspect_err(|_| *lock(&tasks) = None)?;
        }
        Ok(state)
    };
    (0..workers).into_par_iter().with_max_len(1).map(worker).collect()
}

/// A poisoned lock means that a panic is already on its way to the caller.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(super) fn unlocked<T>(mutex: Mutex<T>) -> T {
    mutex.into_inner().unwrap_or_else(PoisonError::into_inner)
}
