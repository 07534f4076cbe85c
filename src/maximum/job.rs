//! What the threads of one search share: the graph, the plan, the roots and the reason to stop.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::lists::Neighbours;
use super::plan::Plan;
use crate::error::Result;
use crate::graph::{Graph, Rank, Side};
use crate::runtime::{Runtime, thread_pool};
use crate::simd::Level;

/// About a quarter of a millisecond of search.
const WORK_BETWEEN_POLLS: usize = 1 << 16;
const LARGEST_BATCH: u64 = 256;

pub(super) struct Job<'a> {
    pub graph: &'a Graph,
    pub plan: Plan,
    pub level: Level,
    runtime: &'a Runtime,
    pool: rayon::ThreadPool,
    halted: AtomicBool,
    /// Whether progress is told in steps, because the roots are too uneven to measure it.
    counts_steps: AtomicBool,
    steps: AtomicU64,
}

impl<'a> Job<'a> {
    pub fn new(graph: &'a Graph, runtime: &'a Runtime, plan: Plan, level: Level) -> Result<Self> {
        let (pool, halted, counts_steps) = (thread_pool(plan.threads)?, false.into(), true.into());
        Ok(Self { graph, plan, level, runtime, pool, halted, counts_steps, steps: 0.into() })
    }

    pub fn vertices(&self) -> u32 {
        self.graph.shape().vertices
    }

    /// No clique is larger than this.
    pub fn core_bound(&self) -> usize {
        (self.graph.degeneracy() + 1).min(self.graph.vertices()) as usize
    }

    /// The ranks whose core number allows a clique of more than `size` vertices.
    pub fn ranks_to_beat(&self, size: usize) -> Result<Range<u32>> {
        Ok(self.graph.core_start(size.try_into().unwrap_or(u32::MAX))?.0..self.vertices())
    }

    /// No clique that holds `vertex` is larger than this: its core number and one.
    pub fn core_bound_of(&self, vertex: Rank) -> Result<usize> {
        let (mut low, mut high) = (1, self.core_bound());
        while low < high {
            let middle = low.midpoint(high);
            match self.ranks_to_beat(middle)?.contains(&vertex.0) {
                true => low = middle + 1,
                false => high = middle,
            }
        }
        Ok(low)
    }

    /// The lists of `side`, with as many of `ranks` mapped as fit in `bytes`.
    pub fn neighbours(&self, side: Side, ranks: Range<u32>, bytes: u64) -> Result<Neighbours<'a>> {
        self.pool.install(|| Neighbours::new(self.graph, side, ranks, bytes))
    }

    /// Runs `work` once on each thread, with the thread's number.
    pub fn on_each_thread<T: Send>(&self, work: impl Fn(usize) -> Result<T> + Sync) -> Result<Vec<T>> {
        self.pool.broadcast(|thread| work(thread.index()).inspect_err(|_| self.halt())).into_iter().collect()
    }

    pub fn halt(&self) {
        self.halted.store(true, Relaxed);
    }

    #[inline(always)]
    pub fn is_halted(&self) -> bool {
        self.halted.load(Relaxed)
    }

    fn poll(&self) {
        if self.runtime.should_stop() {
            self.halt();
        }
    }

    pub fn pulse(&self) -> Pulse<'_> {
        Pulse { job: self, work: 0, steps: 0 }
    }

    pub fn roots(&self, ranks: Range<u32>) -> Roots<'_> {
        let batch = (ranks.len() as u64 / (256 * self.plan.threads as u64)).clamp(1, LARGEST_BATCH);
        Roots { job: self, ranks, batch, taken: 0.into() }
    }

    /// From now on, progress is the number of roots handed out.
    pub fn count_roots(&self) {
        self.counts_steps.store(false, Relaxed);
    }
}

/// One thread's measure of its work, so that it looks at the clock seldom but regularly.
pub(super) struct Pulse<'a> {
    job: &'a Job<'a>,
    work: usize,
    steps: u64,
}

impl Pulse<'_> {
    #[inline(always)]
    pub fn add(&mut self, work: usize) {
        self.work += work;
    }

    /// Counts a step of about `work` word operations, and tells whether it looked at the clock.
    #[inline(always)]
    pub fn beat(&mut self, work: usize) -> bool {
        self.work += work + 1;
        self.steps += 1;
        let is_due = self.work >= WORK_BETWEEN_POLLS;
        if is_due {
            self.poll();
        }
        is_due
    }

    #[cold]
    fn poll(&mut self) {
        self.job.poll();
        if self.job.counts_steps.load(Relaxed) {
            let done = self.job.steps.fetch_add(self.steps, Relaxed) + self.steps;
            self.job.runtime.progress("searching", "steps", done, None);
        }
        (self.work, self.steps) = (0, 0);
    }
}

/// Ranks that the threads take a few at a time. They keep coming after a halt.
pub(super) struct Roots<'a> {
    job: &'a Job<'a>,
    ranks: Range<u32>,
    batch: u64,
    taken: AtomicU64,
}

impl Roots<'_> {
    pub fn ascending(&self) -> impl Iterator<Item = Rank> {
        self.offsets().map(|offset| Rank(self.ranks.start + offset))
    }

    pub fn descending(&self) -> impl Iterator<Item = Rank> {
        self.offsets().map(|offset| Rank(self.ranks.end - 1 - offset))
    }

    fn offsets(&self) -> impl Iterator<Item = u32> {
        let total = self.ranks.len() as u64;
        let next_batch = move || {
            let start = Some(self.taken.fetch_add(self.batch, Relaxed)).filter(|&start| start < total)?;
            self.job.poll();
            if !self.job.counts_steps.load(Relaxed) {
                self.job.runtime.progress("searching", "vertices", start, Some(total));
            }
            Some(start as u32..total.min(start + self.batch) as u32)
        };
        std::iter::from_fn(next_batch).flatten()
    }
}

/// A panic on another thread is passed on when it is joined, so poison adds nothing.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
