//! The default algorithm: a first clique, then only the cores that can beat it, on bit matrices.
//!
//! Every clique consists of a root and some of its later neighbours, which are at most as many as
//! the degeneracy. The last ranks are often dense enough to be one matrix, the summit; in a small
//! dense graph that is all of them. The other roots follow from the highest core down, until their
//! core number is too low.

use super::best::Best;
use super::dense::{Crew, Seat, Solver};
use super::job::{Job, Pulse};
use super::lists::{Cursor, Neighbours, Reader, Splitter, intersect};
use super::subgraph::Subgraphs;
use crate::error::Result;
use crate::graph::{Rank, Side};

/// The summit has at most this many vertices, or twice the degeneracy.
const SUMMIT_SIDE: usize = 4096;
/// The summit has at least one edge for this many pairs of vertices.
const SUMMIT_SPARSITY: u64 = 6;
/// With fewer later neighbours, a root is solved about as fast as it is scouted.
const SCOUTED_DEGREE: usize = 32;

pub(super) fn search(job: &Job, best: &Best) -> Result<()> {
    if !best.keeps_ties() {
        let unmapped = job.neighbours(Side::Later, job.vertices()..job.vertices(), 0)?;
        let deepest_core = job.ranks_to_beat(job.graph.degeneracy() as usize)?;
        scout(job, &mut unmapped.reader(), deepest_core.map(Rank).take(1), best)?;
    }
    if best.to_beat() >= job.core_bound() {
        return Ok(());
    }
    let later = job.neighbours(Side::Later, job.ranks_to_beat(best.to_beat())?, job.plan.mapped_bytes)?;
    if !best.keeps_ties() {
        let first = job.ranks_to_beat(best.to_beat().max(SCOUTED_DEGREE))?.start;
        let roots = job.roots(first..summit_start(job, first)?);
        job.on_each_thread(|_| scout(job, &mut later.reader(), roots.ascending(), best))?;
    }
    let ranks = job.ranks_to_beat(best.to_beat())?;
    let summit = summit_start(job, ranks.start)?;
    let (roots, crew) = (job.roots(ranks.start..summit), Crew::new(job.plan.threads));
    job.on_each_thread(|thread| {
        let mut auto = Auto::new(job, best, &later, crew.seat(thread));
        if thread == 0 {
            auto.extend(&mut Vec::new(), &mut (summit..ranks.end).map(Rank).collect::<Vec<_>>())?;
        }
        auto.search_roots(roots.descending())?;
        auto.solver.help();
        Ok(())
    })?;
    Ok(())
}

/// Follows each root's first later neighbours greedily. The degeneracy order peels a clique that
/// stands out in one run, so this finds it before any time is spent on a harder part of the graph.
fn scout(job: &Job, later: &mut Reader, roots: impl Iterator<Item = Rank>, best: &Best) -> Result<()> {
    let (mut clique, mut candidates, mut common) = (Vec::new(), Vec::new(), Vec::new());
    let mut pulse = job.pulse();
    for root in roots {
        later.of(root)?.clone_into(&mut candidates);
        clique.clear();
        clique.push(root);
        while !candidates.is_empty() && clique.len() + candidates.len() > best.to_beat() {
            pulse.beat(candidates.len());
            clique.push(candidates[0]);
            intersect(&candidates[1..], later.of(candidates[0])?, &mut common);
            std::mem::swap(&mut candidates, &mut common);
        }
        best.offer(&clique);
        if job.is_halted() {
            break;
        }
    }
    Ok(())
}

/// The first rank of the summit, which is not below `lowest`.
fn summit_start(job: &Job, lowest: u32) -> Result<u32> {
    let end = job.vertices();
    let edges_before = |rank| job.graph.list_span(Side::Later, Rank(rank)).map(|span| span.start);
    let most = SUMMIT_SIDE.max(2 * job.graph.degeneracy() as usize).min(job.plan.matrix_side);
    let mut side = (end - lowest).min(most as u32);
    while side > 64 {
        let edges = job.graph.edges().saturating_sub(edges_before(end - side)?);
        if 2 * edges * SUMMIT_SPARSITY >= u64::from(side).pow(2) {
            break;
        }
        side -= side / 4;
    }
    Ok(end - side)
}

/// One thread's scratch.
pub(super) struct Auto<'a> {
    job: &'a Job<'a>,
    best: &'a Best<'a>,
    later: Reader<'a>,
    pulse: Pulse<'a>,
    subgraphs: Subgraphs,
    splitter: Splitter,
    solver: Solver<'a>,
}

impl<'a> Auto<'a> {
    pub fn new(job: &'a Job<'a>, best: &'a Best<'a>, later: &'a Neighbours<'a>, seat: Seat<'a>) -> Self {
        let (later, pulse, solver) = (later.reader(), job.pulse(), Solver::new(job, best, seat));
        Self { job, best, later, pulse, subgraphs: Subgraphs::new(), splitter: Splitter::default(), solver }
    }

    fn search_roots(&mut self, descending: impl Iterator<Item = Rank>) -> Result<()> {
        let (mut clique, mut candidates) = (Vec::new(), Vec::new());
        let (mut to_beat, mut hopeful) = (0, 0..self.job.vertices());
        for root in descending {
            if to_beat != self.best.to_beat() {
                to_beat = self.best.to_beat();
                hopeful = self.job.ranks_to_beat(to_beat)?;
            }
            if !hopeful.contains(&root.0) {
                break;
            }
            if self.job.is_halted() {
                self.best.leave_open(self.job.core_bound_of(root)?);
                break;
            }
            let later = self.later.of(root)?;
            if later.len() >= to_beat {
                later.clone_into(&mut candidates);
                clique.clear();
                clique.push(root);
                self.extend(&mut clique, &mut candidates)?;
            }
        }
        Ok(())
    }

    /// Offers the cliques that beat the best one and consist of `clique` and some of `candidates`.
    pub fn extend(&mut self, clique: &mut Vec<Rank>, mut candidates: &mut [Rank]) -> Result<()> {
        self.pulse.beat(16 * candidates.len());
        self.best.offer(clique);
        // Candidates too many for a matrix are branched on one by one until the rest fit.
        while candidates.len() > self.job.plan.matrix_side {
            let ceiling = clique.len() + candidates.len();
            if self.job.is_halted() || ceiling <= self.best.to_beat() {
                self.best.leave_open(ceiling);
                return Ok(());
            }
            clique.push(candidates[0]);
            let mut neighbours = Cursor(self.later.of(candidates[0])?);
            candidates = &mut candidates[1..];
            let kept = self.splitter.split(candidates, |rank| neighbours.finds(rank));
            self.extend(clique, &mut candidates[..kept])?;
            self.splitter.rejoin(candidates, kept);
            clique.pop();
        }
        let slack = self.best.to_beat().saturating_sub(clique.len());
        if let Some(matrix) = self.subgraphs.build(&mut self.later, candidates, slack)? {
            self.solver.solve(clique, &matrix);
        }
        Ok(())
    }
}
