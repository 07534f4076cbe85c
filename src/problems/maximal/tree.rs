//! The Bron–Kerbosch tree one step at a time, for dividing and sampling work rather than doing it.
//!
//! The steps use no vectors and break ties by row number, so they are the same on every machine.

use crate::bits::{Place, set};
use crate::graph::Rank;
use crate::subproblem::{Rows, Task};

/// A node of the search tree over some [`Rows`].
#[derive(Clone)]
pub(crate) struct Node {
    pub chosen: Vec<Place>,
    pub p: Vec<u64>,
    /// The numbers of the rows in X.
    pub x: Vec<u32>,
}

impl Node {
    /// `None` when the task's chosen vertices are not a clique of the root's later neighbours.
    #[inline(always)]
    pub fn start(rows: &Rows, later: &[Rank], task: &Task) -> Option<Self> {
        let (chosen, mut adjacent) = task.chosen_and_common(rows, later)?;
        task.settled_places(later).for_each(|place| set::keep(&mut adjacent, rows.row(place.index())));
        let mut p = task.allowed_places(later);
        set::keep(&mut p, &adjacent);
        set::subtract(&mut adjacent, &p);
        let required = set::of(later.len(), chosen.iter().copied().chain(task.settled_places(later)));
        let mut x: Vec<u32> = set::members(&adjacent).map(|place| place.0).collect();
        for at in rows.candidates()..rows.count() {
            if set::is_subset(&required, rows.row(at)) {
                x.push(at as u32);
            }
        }
        Some(Self { chosen, p, x })
    }

    #[inline(always)]
    pub fn candidates(&self) -> u32 {
        set::len(&self.p)
    }

    /// The size of R, with the root.
    pub fn depth(&self) -> u32 {
        1 + self.chosen.len() as u32
    }

    /// How many rows a step from here reads.
    pub fn rows(&self) -> u64 {
        u64::from(self.candidates()) + self.x.len() as u64
    }

    pub fn task(&self, root: Rank, later: &[Rank]) -> Task {
        let rank = |place: Place| later[place.index()];
        let chosen = self.chosen.iter().copied().map(rank).collect();
        Task { root, chosen, candidates: Some(set::members(&self.p).map(rank).collect()), product: None }
    }

    /// The vertices to branch on, each with its number of candidates. Together their children hold
    /// the node's cliques, provided that it has a candidate. It first takes universal candidates
    /// into R, all but the last when they are all that is left.
    #[inline(always)]
    pub fn branches(&mut self, rows: &Rows) -> Vec<(Place, u32)> {
        let size = self.candidates();
        let mut universal = vec![0; self.p.len()];
        for place in set::members(&self.p).take(size.saturating_sub(1) as usize) {
            if set::common(rows.row(place.index()), &self.p) + 1 == size {
                set::insert(&mut universal, place);
                self.chosen.push(place);
            }
        }
        set::subtract(&mut self.p, &universal);
        let mut most = 0;
        let mut pivot = None;
        let mut kept = 0;
        for at in 0..self.x.len() {
            let row = rows.row(self.x[at] as usize);
            let degree = if set::is_subset(&universal, row) { set::common(row, &self.p) } else { 0 };
            self.x[kept] = self.x[at];
            kept += usize::from(degree > 0);
            if degree > most {
                (most, pivot) = (degree, Some(row));
            }
        }
        self.x.truncate(kept);
        for place in set::members(&self.p) {
            let degree = set::common(rows.row(place.index()), &self.p);
            if degree > most {
                (most, pivot) = (degree, Some(rows.row(place.index())));
            }
        }
        let mut p = self.p.clone();
        let mut branches = Vec::new();
        for place in set::members(&self.p) {
            if pivot.is_none_or(|pivot| !set::contains(pivot, place)) {
                branches.push((place, set::common(rows.row(place.index()), &p)));
                set::remove(&mut p, place);
            }
        }
        branches
    }

    /// The child for `branches[at]`, where `branches` came from [`Self::branches`].
    #[inline(always)]
    pub fn child(&self, rows: &Rows, branches: &[(Place, u32)], at: usize) -> Self {
        let branch = branches[at].0;
        let before = branches[..at].iter().map(|&(place, _)| place);
        let mut p = self.p.clone();
        set::keep(&mut p, rows.row(branch.index()));
        before.clone().for_each(|place| set::remove(&mut p, place));
        let mut x = vec![0; self.x.len() + at];
        let mut kept = 0;
        for row in self.x.iter().copied().chain(before.map(|place| place.0)) {
            x[kept] = row;
            kept += usize::from(set::contains(rows.row(row as usize), branch));
        }
        x.truncate(kept);
        Self { chosen: self.chosen.iter().copied().chain([branch]).collect(), p, x }
    }
}
