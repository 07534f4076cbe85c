//! The best clique so far, shared by the threads of one search.

use std::ops::Deref;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::ties::Ties;
use crate::graph::Rank;

pub(crate) struct Incumbent {
    to_beat: AtomicUsize,
    clique: Mutex<Vec<Rank>>,
    /// The largest size that a subproblem given up unfinished might hold.
    left_open: AtomicUsize,
}

impl Incumbent {
    /// Keeps the largest clique offered, if it has at least `size` vertices.
    pub fn at_least(size: usize) -> Self {
        Self { to_beat: size.saturating_sub(1).into(), clique: Mutex::default(), left_open: 0.into() }
    }

    /// Starts again, as [`Self::at_least`] does.
    pub(super) fn reset(&self, size: usize) {
        self.kept().clear();
        self.to_beat.store(size.saturating_sub(1), Relaxed);
        self.left_open.store(0, Relaxed);
    }

    /// Only a clique with more vertices than this is of interest.
    #[inline(always)]
    pub fn to_beat(&self) -> usize {
        self.to_beat.load(Relaxed)
    }

    pub fn raise(&self, clique: &[Rank]) {
        if clique.len() > self.to_beat() {
            let mut kept = self.kept();
            if self.to_beat.fetch_max(clique.len(), Relaxed) < clique.len() {
                clique.clone_into(&mut kept);
            }
        }
    }

    /// Records that a subproblem with no clique above `ceiling` was not finished.
    pub fn leave_open(&self, ceiling: usize) {
        self.left_open.fetch_max(ceiling, Relaxed);
    }

    /// Once the search has returned, no clique is larger than this.
    pub fn upper_bound(&self) -> usize {
        self.to_beat().max(self.left_open.load(Relaxed))
    }

    pub fn clique(&self) -> Vec<Rank> {
        self.kept().clone()
    }

    /// A panic on another thread is passed on when it is joined, so poison adds nothing.
    fn kept(&self) -> MutexGuard<'_, Vec<Rank>> {
        self.clique.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Where one thread's cliques go: to the incumbent, or past it when all of a size are wanted.
#[derive(Clone, Copy)]
pub(super) struct Best<'a> {
    incumbent: &'a Incumbent,
    pub ties: Option<&'a dyn Ties>,
}

impl<'a> Best<'a> {
    pub fn new(incumbent: &'a Incumbent, ties: Option<&'a dyn Ties>) -> Self {
        Self { incumbent, ties }
    }

    /// Whether every clique of interest must be offered, each once.
    #[inline(always)]
    pub fn keeps_ties(&self) -> bool {
        self.ties.is_some()
    }

    pub fn offer(&self, clique: &[Rank]) {
        match self.ties {
            Some(ties) if clique.len() > self.to_beat() => ties.take(clique, &[], &[]),
            Some(_) => {}
            None => self.raise(clique),
        }
    }
}

impl Deref for Best<'_> {
    type Target = Incumbent;

    #[inline(always)]
    fn deref(&self) -> &Incumbent {
        self.incumbent
    }
}
