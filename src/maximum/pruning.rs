//! Algorithm 1 of Pattabiraman, Patwary, Gebremedhin, Liao and Choudhary, "Fast Algorithms for the
//! Maximum Clique Problem on Massive Sparse Graphs" (2012).
//!
//! The paper leaves two choices open. Here v1, ..., vn is the degeneracy order, and "any vertex"
//! of U is its first, so that the rest of U can only be among that vertex's later neighbours.

use super::best::Best;
use super::degrees::Degrees;
use super::job::{Job, Pulse};
use super::lists::{Cursor, Neighbours, Reader, Splitter};
use crate::error::Result;
use crate::graph::{Rank, Side};

/// What each of the five prunings of Pattabiraman and others cut. `max` is the best size at the time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Prunings {
    /// Pruning 1: vertices not searched, because their degree is below `max`.
    pub low_degree_roots: u64,
    /// Pruning 2: neighbours left out of U, because their own cliques are searched separately.
    pub earlier_neighbours: u64,
    /// Pruning 3: neighbours left out of U, because their degree is below `max`.
    pub low_degree_neighbours: u64,
    /// Pruning 4: branches abandoned, because all of U would not take the clique past `max`.
    pub small_branches: u64,
    /// Pruning 5: neighbours left out of an intersection, because their degree is below `max`.
    pub low_degree_candidates: u64,
}

impl Prunings {
    pub(super) fn plus(self, other: Self) -> Self {
        Self {
            low_degree_roots: self.low_degree_roots + other.low_degree_roots,
            earlier_neighbours: self.earlier_neighbours + other.earlier_neighbours,
            low_degree_neighbours: self.low_degree_neighbours + other.low_degree_neighbours,
            small_branches: self.small_branches + other.small_branches,
            low_degree_candidates: self.low_degree_candidates + other.low_degree_candidates,
        }
    }
}

pub(super) fn search(job: &Job, best: &Best) -> Result<Prunings> {
    let degrees = Degrees::read(job.graph)?;
    let later = job.neighbours(Side::Later, 0..job.vertices(), job.plan.mapped_bytes)?;
    let roots = job.roots(0..job.vertices());
    let cuts = job.on_each_thread(|_| {
        let mut pruning = Pruning::new(job, best, &later, &degrees);
        pruning.max_clique(roots.ascending())?;
        Ok(pruning.cut)
    })?;
    if job.is_halted() {
        best.leave_open(job.core_bound());
    }
    Ok(cuts.into_iter().fold(Prunings::default(), Prunings::plus))
}

/// One thread's scratch.
pub(super) struct Pruning<'a> {
    job: &'a Job<'a>,
    best: &'a Best<'a>,
    later: Reader<'a>,
    degrees: &'a Degrees,
    pulse: Pulse<'a>,
    splitter: Splitter,
    /// N'(u) in the paper.
    strong_neighbours: Vec<Rank>,
    pub cut: Prunings,
}

impl<'a> Pruning<'a> {
    pub fn new(
        job: &'a Job<'a>,
        best: &'a Best<'a>,
        later: &'a Neighbours<'a>,
        degrees: &'a Degrees,
    ) -> Self {
        let (splitter, strong_neighbours, cut) = Default::default();
        Self {
            job,
            best,
            later: later.reader(),
            degrees,
            pulse: job.pulse(),
            splitter,
            strong_neighbours,
            cut,
        }
    }

    /// The paper's MaxClique.
    fn max_clique(&mut self, roots: impl Iterator<Item = Rank>) -> Result<()> {
        let mut candidates = Vec::new();
        for root in roots {
            let max = self.best.to_beat();
            if self.degrees.of(root) >= max {
                let later = self.later.of(root)?;
                self.cut.earlier_neighbours += self.degrees.of(root).saturating_sub(later.len()) as u64;
                candidates.clear();
                candidates.extend(later.iter().filter(|&&neighbour| self.degrees.of(neighbour) >= max));
                self.cut.low_degree_neighbours += (later.len() - candidates.len()) as u64;
                self.clique(&mut vec![root], &mut candidates)?;
            } else {
                self.cut.low_degree_roots += 1;
            }
            if self.job.is_halted() {
                break;
            }
        }
        Ok(())
    }

    /// The paper's Clique, with `candidates` as U. It keeps the vertices, and not only their number.
    pub fn clique(&mut self, clique: &mut Vec<Rank>, mut candidates: &mut [Rank]) -> Result<()> {
        if candidates.is_empty() {
            self.best.offer(clique);
        }
        // The first branch is followed even after a halt, so that there is a clique to show.
        let whole = candidates.len();
        while !candidates.is_empty() && (candidates.len() == whole || !self.job.is_halted()) {
            let max = self.best.to_beat();
            if clique.len() + candidates.len() <= max {
                self.cut.small_branches += 1;
                break;
            }
            clique.push(candidates[0]);
            let later = self.later.of(candidates[0])?;
            candidates = &mut candidates[1..];
            self.strong_neighbours.clear();
            self.strong_neighbours.extend(later.iter().filter(|&&other| self.degrees.of(other) >= max));
            self.cut.low_degree_candidates += (later.len() - self.strong_neighbours.len()) as u64;
            self.pulse.beat(later.len());
            let mut neighbours = Cursor(&self.strong_neighbours);
            let kept = self.splitter.split(candidates, |rank| neighbours.finds(rank));
            self.clique(clique, &mut candidates[..kept])?;
            self.splitter.rejoin(candidates, kept);
            clique.pop();
        }
        Ok(())
    }
}
