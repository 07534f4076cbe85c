//! How threads share the work below one root.
//!
//! A thread shows the forks on its current path, and takes their branches through an atomic cursor.
//! A thread without work takes branches from the shallowest fork that it sees. Nobody waits for a
//! branch to end and nothing is queued, so a thread never holds more than one path.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use super::matrix::Matrix;
use super::trail::Step;
use crate::maximum::job::lock;

const SHORTEST_NAP: Duration = Duration::from_micros(50);
const LONGEST_NAP: Duration = Duration::from_millis(2);

/// A subproblem with its own matrix, whose branches any thread may take.
pub(super) struct Fork {
    pub matrix: Matrix,
    pub trail: Vec<Step>,
    /// No clique below this fork is larger.
    pub ceiling: usize,
    /// How many forks lie above this one.
    pub depth: usize,
    /// The vertices to branch on, ascending. The branch of one leaves out those after it.
    pub branches: Vec<usize>,
    pub taken: AtomicUsize,
}

impl Fork {
    /// The index of a branch that nobody has taken.
    pub fn take(&self) -> Option<usize> {
        Some(self.taken.fetch_add(1, Relaxed)).filter(|&index| index < self.branches.len())
    }

    pub fn close(&self) {
        self.taken.fetch_max(self.branches.len(), Relaxed);
    }

    pub fn bytes(&self) -> u64 {
        Matrix::bytes_for(self.matrix.side())
            + (size_of_val(&*self.trail) + size_of_val(&*self.branches)) as u64
    }

    fn has_branches(&self) -> bool {
        self.taken.load(Relaxed) < self.branches.len()
    }
}

pub(crate) struct Crew {
    paths: Vec<Mutex<Vec<Arc<Fork>>>>,
    working: AtomicUsize,
}

impl Crew {
    /// Every one of the threads must take its [`Seat`].
    pub fn new(threads: usize) -> Self {
        Self { paths: (0..threads).map(|_| Mutex::default()).collect(), working: threads.into() }
    }

    pub fn seat(&self, thread: usize) -> Seat<'_> {
        Seat { crew: self, thread, is_working: true }
    }
}

/// One thread's place in a [`Crew`].
pub(crate) struct Seat<'a> {
    crew: &'a Crew,
    thread: usize,
    is_working: bool,
}

impl Seat<'_> {
    pub(super) fn show(&self, fork: &Arc<Fork>) {
        lock(&self.crew.paths[self.thread]).push(Arc::clone(fork));
    }

    pub(super) fn withdraw(&self) {
        lock(&self.crew.paths[self.thread]).pop();
    }

    #[inline(always)]
    pub(super) fn others_are_idle(&self) -> bool {
        self.crew.working.load(Relaxed) < self.crew.paths.len()
    }

    /// Waits for a fork to help with, until no thread has work.
    pub(super) fn find_work(&mut self) -> Option<Arc<Fork>> {
        let mut nap = SHORTEST_NAP;
        loop {
            let first_open =
                |path| lock::<Vec<Arc<Fork>>>(path).iter().find(|fork| fork.has_branches()).cloned();
            let found = self.crew.paths.iter().filter_map(first_open).min_by_key(|fork| fork.depth);
            self.set_working(found.is_some());
            if found.is_some() || self.crew.working.load(SeqCst) == 0 {
                return found;
            }
            std::thread::sleep(nap);
            nap = LONGEST_NAP.min(2 * nap);
        }
    }

    fn set_working(&mut self, is_working: bool) {
        match (std::mem::replace(&mut self.is_working, is_working), is_working) {
            (false, true) => self.crew.working.fetch_add(1, SeqCst),
            (true, false) => self.crew.working.fetch_sub(1, SeqCst),
            _ => 0,
        };
    }
}

/// A thread that fails must not leave the others waiting for it.
impl Drop for Seat<'_> {
    fn drop(&mut self) {
        self.set_working(false);
    }
}
