//! Work that the pool does ahead of the thread that takes its results in order.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::mpsc::{self, Receiver};

use rayon::Yield;

pub struct Ahead<T> {
    pending: VecDeque<Receiver<std::thread::Result<T>>>,
    taken: usize,
    most: usize,
    helps: bool,
}

impl<T: Send + 'static> Ahead<T> {
    /// If it `helps`, this thread works for the pool while it waits.
    pub fn new(most: usize, helps: bool) -> Self {
        Self { pending: VecDeque::new(), taken: 0, most, helps }
    }

    /// The lead grows with what has been taken, so a look at an input's start costs little.
    pub fn has_room(&self) -> bool {
        self.pending.len() < self.most.min(2 + 4 * self.taken)
    }

    /// `task` must not wait for anything.
    pub fn push(&mut self, task: impl FnOnce() -> T + Send + 'static) {
        let (sender, receiver) = mpsc::sync_channel(1);
        self.pending.push_back(receiver);
        // Nobody listens once the reading has ended.
        rayon::spawn_fifo(move || drop(sender.send(catch_unwind(AssertUnwindSafe(task)))));
    }

    /// The oldest result.
    pub fn pop(&mut self) -> Option<T> {
        let receiver = self.pending.pop_front()?;
        self.taken += 1;
        let outcome = loop {
            match receiver.try_recv() {
                Ok(outcome) => break outcome,
                Err(_) if self.helps && rayon::yield_now() == Some(Yield::Executed) => {}
                Err(_) => break receiver.recv().expect("a task always answers"),
            }
        };
        Some(outcome.unwrap_or_else(|panic| resume_unwind(panic)))
    }
}
