//! A subproblem with a matrix of its own, and how large those may be.
//!
//! Threads take a fork's branches through an atomic cursor. So a fork is shared as one small task,
//! its owner carries on, and a thread never holds more than one path of matrices.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use super::trail::Step;
use crate::subproblem::Subgraph;

pub(crate) struct Fork {
    pub(super) matrix: Subgraph,
    pub(super) trail: Vec<Step>,
    /// No clique below this fork is larger.
    pub(super) ceiling: usize,
    /// How many forks lie above this one.
    pub(super) depth: usize,
    /// The vertices to branch on, ascending. The branch of one leaves out those after it.
    pub(super) branches: Vec<usize>,
    pub(super) taken: AtomicUsize,
}

impl Fork {
    /// The index of a branch that nobody has taken.
    pub(super) fn take(&self) -> Option<usize> {
        Some(self.taken.fetch_add(1, Relaxed)).filter(|&index| index < self.branches.len())
    }

    pub(super) fn close(&self) {
        self.taken.fetch_max(self.branches.len(), Relaxed);
    }

    pub(super) fn bytes(&self) -> u64 {
        Subgraph::bytes_for(self.matrix.side())
            + (size_of_val(&*self.trail) + size_of_val(&*self.branches)) as u64
    }

    pub(super) fn has_branches(&self) -> bool {
        self.taken.load(Relaxed) < self.branches.len()
    }
}

/// Beside its forks, a thread may hold this many matrices: the one that it built, a folded copy, a
/// reordered copy, another thread's fork, two for colouring and three as sets on its stack.
const WORKING_MATRICES: u64 = 9;
const FORK_MATRICES: u64 = 3;

#[derive(Clone, Copy, Debug)]
pub(crate) struct SubgraphLimits {
    /// The most vertices in one matrix.
    pub side: usize,
    /// What the forks on one thread's path may take.
    pub fork_bytes: u64,
}

impl SubgraphLimits {
    pub fn scratch_for(side: usize) -> u64 {
        (WORKING_MATRICES + FORK_MATRICES) * Subgraph::bytes_for(side.min(Subgraph::MAX_SIDE))
    }

    pub fn within(scratch_bytes: u64) -> Self {
        let side = (1..=Subgraph::MAX_SIDE).rev().find(|&side| Self::scratch_for(side) <= scratch_bytes);
        Self {
            side: side.unwrap_or(1),
            fork_bytes: scratch_bytes / (WORKING_MATRICES + FORK_MATRICES) * FORK_MATRICES,
        }
    }
}
