//! Branch and bound on a bit matrix, for any [`Bound`]: by colours, or by weighted colours.
//!
//! A small subproblem is a set of candidates in its parent's matrix, and allocates nothing. One that looks costly
//! becomes a fork, with a matrix and an order of its own. Threads take a fork's branches through an atomic cursor.
//! So a fork is shared as one small task, its owner carries on, and a thread never holds more than one path of
//! matrices.

use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use crate::bits::{Bits, Level, with_bits};
use crate::engine::{Context, Pause, StopCheck};
use crate::subproblem::Subgraph;

/// With this many branches, a better order repays the cost of a new matrix.
pub(super) const FORK_BRANCHES: usize = 8;
/// Fewer candidates than this are solved sooner than they are handed to an idle thread.
pub(super) const SHARED_CANDIDATES: usize = 30;

/// How a search measures cliques and cuts branches.
pub(crate) trait Bound: Sized {
    type Matrix: AsRef<Subgraph>;
    /// One decision on the way to a subproblem.
    type Step: Clone;
    type Ceiling;

    fn bytes_for(side: usize) -> u64;

    /// The step after `trail` that takes `vertex`.
    fn take(trail: &[Self::Step], matrix: &Self::Matrix, vertex: usize) -> Self::Step;

    /// Offers the cliques that beat the best one and consist of the trail and some of `candidates`.
    fn expand<B: Bits>(solver: &mut Solver<'_, Self>, matrix: &Self::Matrix, candidates: B);

    /// Whether to give up a fork's other branches. If so, it records what they might have held.
    fn gives_up(&mut self, ceiling: &Self::Ceiling, is_stopped: bool) -> bool;
}

pub(crate) struct Fork<M, S, C> {
    pub(super) matrix: M,
    pub(super) trail: Vec<S>,
    /// No clique below the first fork of the problem is better.
    pub(super) ceiling: C,
    /// Ascending. The branch of one leaves out those after it.
    branches: Vec<usize>,
    taken: AtomicUsize,
}

type ForkOf<K> = Fork<<K as Bound>::Matrix, <K as Bound>::Step, <K as Bound>::Ceiling>;

/// Hands a fork to an idle thread.
pub(super) type Share<'a, F> = &'a dyn Fn(Arc<F>);

pub(crate) struct Solver<'a, K: Bound> {
    pub(super) bound: K,
    pub(super) level: Level,
    pub(super) stop: StopCheck<'a>,
    pub(super) trail: Vec<K::Step>,
    /// The forks that are open, the shallowest first.
    pub(super) path: Vec<Arc<ForkOf<K>>>,
    /// What more forks may take.
    spare_bytes: i64,
    pause: &'a Pause,
    share: Option<Share<'a, ForkOf<K>>>,
}

impl<'a, K: Bound> Solver<'a, K> {
    pub(super) fn new<T>(
        context: &Context<'a, T>,
        bound: K,
        limits: SubgraphLimits,
        share: Option<Share<'a, ForkOf<K>>>,
    ) -> Self {
        Self {
            bound,
            level: context.level,
            stop: StopCheck::new(context.gate, context.loader.runtime),
            trail: Vec::new(),
            path: Vec::new(),
            spare_bytes: limits.fork_bytes as i64,
            pause: &context.gate.pause,
            share,
        }
    }

    /// Takes branches of another thread's fork until it has none.
    pub(super) fn help(&mut self, fork: &Arc<ForkOf<K>>) {
        self.trail.clone_from(&fork.trail);
        with_bits!(fork.matrix.as_ref().width, self.take_branches(fork));
    }

    /// Shares a fork if a thread is idle, and tells whether one is left that wants a new fork.
    #[inline(always)]
    pub(super) fn feed_idle_threads(&self) -> bool {
        self.pause.has(Pause::HUNGRY) && self.share.is_some_and(|share| !self.shares_a_fork(share))
    }

    /// The shallowest fork has the most work.
    #[cold]
    fn shares_a_fork(&self, share: Share<'_, ForkOf<K>>) -> bool {
        let open = self.path.iter().find(|fork| fork.taken.load(Relaxed) < fork.branches.len());
        open.map(|fork| share(Arc::clone(fork))).is_some()
    }

    #[inline(always)]
    pub(super) fn has_room_for(&self, side: usize) -> bool {
        K::bytes_for(side) as i64 <= self.spare_bytes
    }

    #[inline(always)]
    pub(super) fn descend<B: Bits>(&mut self, matrix: &K::Matrix, candidates: &B, vertex: usize) {
        let mut common = candidates.clone();
        common.keep(candidates.row(&matrix.as_ref().rows, vertex));
        self.trail.push(K::take(&self.trail, matrix, vertex));
        K::expand(self, matrix, common);
        self.trail.pop();
    }

    pub(super) fn new_fork(
        &self,
        matrix: K::Matrix,
        ceiling: K::Ceiling,
        branches: &impl Bits,
    ) -> Arc<ForkOf<K>> {
        Arc::new(Fork {
            matrix,
            trail: self.trail.clone(),
            ceiling,
            branches: branches.places().collect(),
            taken: 0.into(),
        })
    }

    /// Searches each branch that no other thread takes.
    pub(super) fn take_branches<B: Bits>(&mut self, fork: &Arc<ForkOf<K>>) {
        let graph = fork.matrix.as_ref();
        let bytes = K::bytes_for(graph.side()) as i64
            + (size_of_val(&*fork.trail) + size_of_val(&*fork.branches)) as i64;
        self.path.push(Arc::clone(fork));
        self.spare_bytes -= bytes;
        let mut candidates: B = graph.first_places(graph.side());
        fork.branches.iter().for_each(|&vertex| candidates.remove(vertex));
        let mut restored = 0;
        loop {
            let index = fork.taken.fetch_add(1, Relaxed);
            let Some(&vertex) = fork.branches.get(index) else { break };
            fork.branches[restored..index].iter().for_each(|&vertex| candidates.insert(vertex));
            restored = index;
            self.descend(&fork.matrix, &candidates, vertex);
            if self.bound.gives_up(&fork.ceiling, self.stop.is_stopped()) {
                fork.taken.fetch_max(fork.branches.len(), Relaxed);
            }
        }
        self.spare_bytes += bytes;
        self.path.pop();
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

#[inline(always)]
pub(super) fn greedy_clique<B: Bits>(matrix: &Subgraph, mut candidates: B) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let vertex = candidates.first()?;
        candidates.keep(candidates.row(&matrix.rows, vertex));
        Some(vertex)
    })
}

impl AsRef<Self> for Subgraph {
    fn as_ref(&self) -> &Self {
        self
    }
}
