//! The best clique so far, shared by the threads of one search.

use std::sync::Mutex;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use super::job::lock;
use crate::graph::Rank;

pub(super) type Listener<'a> = &'a (dyn Fn(&[Rank]) + Sync);

pub(super) struct Best<'a> {
    to_beat: AtomicUsize,
    clique: Mutex<Vec<Rank>>,
    /// The largest size that a subproblem given up unfinished might hold.
    left_open: AtomicUsize,
    listener: Option<Listener<'a>>,
}

impl<'a> Best<'a> {
    /// Keeps the largest clique offered, if it has at least `size` vertices.
    pub fn at_least(size: usize) -> Self {
        let to_beat = size.saturating_sub(1).into();
        Self { to_beat, clique: Mutex::default(), left_open: 0.into(), listener: None }
    }

    /// Passes on every clique of `size` vertices, which must be the clique number.
    pub fn listing(size: usize, listener: Listener<'a>) -> Self {
        Self { listener: Some(listener), ..Self::at_least(size) }
    }

    /// Starts again, as [`Self::at_least`] does.
    pub fn reset(&self, size: usize) {
        lock(&self.clique).clear();
        self.to_beat.store(size.saturating_sub(1), Relaxed);
        self.left_open.store(0, Relaxed);
    }

    /// Only a clique with more vertices than this is of interest.
    #[inline(always)]
    pub fn to_beat(&self) -> usize {
        self.to_beat.load(Relaxed)
    }

    /// Whether every clique of interest must be offered, each once.
    #[inline(always)]
    pub fn keeps_ties(&self) -> bool {
        self.listener.is_some()
    }

    pub fn offer(&self, clique: &[Rank]) {
        if clique.len() <= self.to_beat() {
            return;
        }
        if let Some(listener) = self.listener {
            return listener(clique);
        }
        let mut kept = lock(&self.clique);
        if self.to_beat.fetch_max(clique.len(), Relaxed) < clique.len() {
            clique.clone_into(&mut kept);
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
        lock(&self.clique).clone()
    }
}
