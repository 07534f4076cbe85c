//! A subproblem with a matrix of its own, and how large those may be.
//!
//! Threads take a fork's branches through an atomic cursor. So a fork is shared as one small task,
//! its owner carries on, and a thread never holds more than one path of matrices.

use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use super::trail::Step;
use crate::bits::Bits;
use crate::subproblem::Subgraph;

pub(crate) struct Fork {
    pub(super) matrix: Subgraph,
    pub(super) trail: Vec<Step>,
    /// No clique below the first fork of the problem is larger.
    pub(super) ceiling: Arc<AtomicUsize>,
    pub(super) branches: Branches,
}

impl Fork {
    pub(super) fn bytes(&self) -> u64 {
        Subgraph::bytes_for(self.matrix.side()) + size_of_val(&*self.trail) as u64 + self.branches.bytes()
    }
}

pub(crate) struct Branches {
    /// Ascending. The branch of one leaves out those after it.
    vertices: Vec<usize>,
    taken: AtomicUsize,
}

impl Branches {
    pub fn of(vertices: &impl Bits) -> Self {
        Self { vertices: vertices.places().collect(), taken: 0.into() }
    }

    /// Gives `search` each vertex that no other thread takes, with the part of `candidates` that is its.
    #[inline(always)]
    pub fn take_each<B: Bits>(&self, mut candidates: B, mut search: impl FnMut(&B, usize)) {
        self.vertices.iter().for_each(|&vertex| candidates.remove(vertex));
        let mut restored = 0;
        loop {
            let index = self.taken.fetch_add(1, Relaxed);
            let Some(&vertex) = self.vertices.get(index) else { return };
            self.vertices[restored..index].iter().for_each(|&vertex| candidates.insert(vertex));
            restored = index;
            search(&candidates, vertex);
        }
    }

    pub fn close(&self) {
        self.taken.fetch_max(self.vertices.len(), Relaxed);
    }

    pub fn are_left(&self) -> bool {
        self.taken.load(Relaxed) < self.vertices.len()
    }

    pub fn bytes(&self) -> u64 {
        size_of_val(&*self.vertices) as u64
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
