//! The largest clique around each vertex: the overlapping communities of Pattabiraman and others.
//!
//! Each vertex is searched by one thread and reported at once, so only sizes are remembered.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use super::Algorithm;
use super::auto::Auto;
use super::best::Best;
use super::degrees::Degrees;
use super::dense::Crew;
use super::heuristic::Heuristic;
use super::job::{Job, Roots};
use super::lists::{BothSides, Reader, intersect};
use super::pruning::{Pruning, Prunings};
use crate::error::Result;
use crate::graph::Rank;

/// A neighbourhood is one subproblem up to this size, or twice the degeneracy.
const WHOLE_NEIGHBOURHOOD: usize = 128;

/// Reports each vertex that is in a clique of at least `least` vertices, with that clique.
pub(super) fn search(
    job: &Job,
    algorithm: Algorithm,
    least: usize,
    report: &(dyn Fn(Rank, &[Rank]) + Sync),
) -> Result<Prunings> {
    let lists = BothSides::new(job)?;
    let is_auto = algorithm == Algorithm::Auto;
    let degrees = (!is_auto).then(|| Degrees::read(job.graph)).transpose()?;
    let sizes = Sizes((0..if is_auto { job.vertices() } else { 0 }).map(|_| 0.into()).collect());
    let roots = job.roots(job.ranks_to_beat(least.saturating_sub(1))?);
    job.count_roots();
    let cuts = job.on_each_thread(|_| {
        let best = Best::at_least(least);
        let mut around = Around::new(job, &best, &lists, report);
        match (algorithm, &degrees) {
            (Algorithm::Heuristic, Some(degrees)) => {
                let mut heuristic = Heuristic::new(job, &lists, degrees);
                around.each(&roots, least, |_, vertex| heuristic.around(vertex, &best))?;
            }
            (_, Some(degrees)) => {
                let mut pruning = Pruning::new(job, &best, &lists.later, degrees);
                around.each(&roots, least, |around, vertex| {
                    around.gather(vertex, |_| true)?;
                    around.split(vertex, 0, |clique, candidates| pruning.clique(clique, candidates))
                })?;
                return Ok(pruning.cut);
            }
            (_, None) => around.each_with_auto(&roots, least, &lists, &sizes)?,
        }
        Ok(Prunings::default())
    })?;
    Ok(cuts.into_iter().fold(Prunings::default(), Prunings::plus))
}

/// For each vertex, the size of the largest clique seen to hold it, and whether that is final.
struct Sizes(Vec<AtomicU32>);

impl Sizes {
    const FINAL: u32 = 1 << 31;

    fn get(&self, vertex: Rank) -> u32 {
        self.0.get(vertex.index()).map_or(0, |size| size.load(Relaxed))
    }

    fn raise(&self, vertex: Rank, size: u32) {
        if let Some(known) = self.0.get(vertex.index()).filter(|known| known.load(Relaxed) < size) {
            known.fetch_max(size, Relaxed);
        }
    }

    fn rules_out(&self, vertex: Rank, to_beat: usize) -> bool {
        self.get(vertex).checked_sub(Self::FINAL).is_some_and(|size| size as usize <= to_beat)
    }
}

/// One thread's scratch.
struct Around<'a> {
    job: &'a Job<'a>,
    best: &'a Best<'a>,
    report: &'a (dyn Fn(Rank, &[Rank]) + Sync),
    later: Reader<'a>,
    earlier: Reader<'a>,
    neighbours: Vec<Rank>,
    candidates: Vec<Rank>,
    /// The clique of the previous vertex.
    previous: Vec<Rank>,
}

impl<'a> Around<'a> {
    fn new(
        job: &'a Job<'a>,
        best: &'a Best<'a>,
        lists: &'a BothSides<'a>,
        report: &'a (dyn Fn(Rank, &[Rank]) + Sync),
    ) -> Self {
        let (later, earlier) = (lists.later.reader(), lists.earlier.reader());
        let (neighbours, candidates, previous) = Default::default();
        Self { job, best, report, later, earlier, neighbours, candidates, previous }
    }

    fn each(
        &mut self,
        roots: &Roots,
        least: usize,
        mut search: impl FnMut(&mut Self, Rank) -> Result<()>,
    ) -> Result<()> {
        for vertex in roots.ascending() {
            self.best.reset(least);
            search(self, vertex)?;
            if self.job.is_halted() {
                break;
            }
            self.previous = self.best.clique();
            if !self.previous.is_empty() {
                (self.report)(vertex, &self.previous);
            }
        }
        Ok(())
    }

    /// Going up the ranks, a hub comes after its neighbours, and most of them are known to be no use.
    fn each_with_auto(
        &mut self,
        roots: &Roots,
        least: usize,
        lists: &BothSides,
        sizes: &Sizes,
    ) -> Result<()> {
        let (job, best, alone) = (self.job, self.best, Crew::new(1));
        let mut auto = Auto::new(job, best, &lists.later, alone.seat(0));
        let whole = WHOLE_NEIGHBOURHOOD.max(2 * job.graph.degeneracy() as usize).min(job.plan.matrix_side);
        self.each(roots, least, |around, vertex| {
            best.reset(least.max(sizes.get(vertex) as usize));
            if around.previous.contains(&vertex) {
                best.offer(&around.previous);
            }
            around.gather(vertex, |other| !sizes.rules_out(other, best.to_beat()))?;
            around.split(vertex, whole, |clique, candidates| auto.extend(clique, candidates))?;
            if !job.is_halted() {
                let clique = best.clique();
                clique.iter().for_each(|&member| sizes.raise(member, clique.len() as u32));
                sizes.raise(vertex, Sizes::FINAL + clique.len() as u32);
            }
            Ok(())
        })
    }

    fn gather(&mut self, vertex: Rank, is_useful: impl Fn(Rank) -> bool) -> Result<()> {
        self.neighbours.clear();
        for side in [&mut self.earlier, &mut self.later] {
            self.neighbours.extend(side.of(vertex)?.iter().filter(|&&other| is_useful(other)));
        }
        Ok(())
    }

    /// Hands `extend` the last `whole` neighbours together, and then each other one with those of
    /// its later neighbours that it shares with `vertex`. So no subproblem grows with a hub's degree.
    fn split(
        &mut self,
        vertex: Rank,
        whole: usize,
        mut extend: impl FnMut(&mut Vec<Rank>, &mut [Rank]) -> Result<()>,
    ) -> Result<()> {
        let singles = self.neighbours.len().saturating_sub(whole);
        let mut clique = vec![vertex];
        self.neighbours[singles..].clone_into(&mut self.candidates);
        extend(&mut clique, &mut self.candidates)?;
        for at in (0..singles).rev().take_while(|_| !self.job.is_halted()) {
            let later = self.later.of(self.neighbours[at])?;
            if later.len() + 2 > self.best.to_beat() {
                intersect(later, &self.neighbours[at + 1..], &mut self.candidates);
                clique.push(self.neighbours[at]);
                extend(&mut clique, &mut self.candidates)?;
                clique.pop();
            }
        }
        Ok(())
    }
}
