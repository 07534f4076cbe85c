//! Algorithm 2 of Pattabiraman, Patwary, Gebremedhin, Liao and Choudhary, "Fast Algorithms for the
//! Maximum Clique Problem on Massive Sparse Graphs" (2012): from each vertex, follow only the
//! candidate of the largest degree.

use super::best::Best;
use super::degrees::Degrees;
use super::job::{Job, Pulse};
use super::lists::{BothSides, Cursor, Reader};
use crate::error::Result;
use crate::graph::Rank;

/// The paper's MaxCliqueHeu.
pub(super) fn search(job: &Job, best: &Best) -> Result<()> {
    let degrees = Degrees::read(job.graph)?;
    let lists = BothSides::new(job)?;
    let roots = job.roots(0..job.vertices());
    job.count_roots();
    job.on_each_thread(|_| {
        let mut heuristic = Heuristic::new(job, &lists, &degrees);
        // The deepest core comes first, since a large `max` prunes the rest.
        for root in roots.descending() {
            heuristic.around(root, best)?;
            if job.is_halted() {
                break;
            }
        }
        Ok(())
    })?;
    best.leave_open(job.core_bound());
    Ok(())
}

/// One thread's scratch.
pub(super) struct Heuristic<'a> {
    later: Reader<'a>,
    earlier: Reader<'a>,
    degrees: &'a Degrees,
    pulse: Pulse<'a>,
    clique: Vec<Rank>,
    /// U in the paper, ascending.
    candidates: Vec<Rank>,
}

impl<'a> Heuristic<'a> {
    pub fn new(job: &'a Job<'a>, lists: &'a BothSides<'a>, degrees: &'a Degrees) -> Self {
        let (later, earlier) = (lists.later.reader(), lists.earlier.reader());
        Self { later, earlier, degrees, pulse: job.pulse(), clique: Vec::new(), candidates: Vec::new() }
    }

    /// Offers one clique that holds `root`: the paper's CliqueHeu, as a loop.
    pub fn around(&mut self, root: Rank, best: &Best) -> Result<()> {
        let (degrees, max) = (self.degrees, best.to_beat());
        // Pruning 1.
        if degrees.of(root) < max {
            return Ok(());
        }
        self.candidates.clear();
        for side in [&mut self.earlier, &mut self.later] {
            // Pruning 3. As `max` is fixed until the clique is offered, this is also pruning 5.
            self.candidates.extend(side.of(root)?.iter().filter(|&&other| degrees.of(other) >= max));
        }
        self.clique.clear();
        self.clique.push(root);
        while let Some(&next) = self.candidates.iter().max_by_key(|&&other| degrees.of(other)) {
            if self.clique.len() + self.candidates.len() <= max {
                break;
            }
            self.clique.push(next);
            self.pulse.beat(8 * self.candidates.len());
            self.keep_neighbours_of(next)?;
        }
        best.offer(&self.clique);
        Ok(())
    }

    fn keep_neighbours_of(&mut self, vertex: Rank) -> Result<()> {
        let before = self.candidates.partition_point(|&other| other < vertex);
        let mut kept = 0;
        // A hub's list may be far too long to read for each of its neighbours.
        let reads_hub = self.earlier.is_mapped(vertex) || self.degrees.of(vertex) <= 256 * before;
        let mut earlier = Cursor(if reads_hub { self.earlier.of(vertex)? } else { &[] });
        for at in 0..before {
            let other = self.candidates[at];
            self.candidates[kept] = other;
            kept += usize::from(match reads_hub {
                true => earlier.finds(other),
                false => self.later.of(other)?.binary_search(&vertex).is_ok(),
            });
        }
        let mut later = Cursor(self.later.of(vertex)?);
        for at in before..self.candidates.len() {
            self.candidates[kept] = self.candidates[at];
            kept += usize::from(later.finds(self.candidates[kept]));
        }
        self.candidates.truncate(kept);
        Ok(())
    }
}
