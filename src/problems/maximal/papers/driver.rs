//! The Bron–Kerbosch recursion with the pivot of Tomita, Tanaka and Takahashi: figure 1 of Eppstein and Strash.

use super::sets::{Sets, Vertex, Window};
use crate::bits::{Place, set};
use crate::graph::Rank;
use crate::problems::{Deferrals, Report};
use crate::subproblem::Task;

/// Where the variants differ. `prefix` is the size that P had when it was last narrowed.
pub(super) trait Variant {
    /// The vertex of P ∪ X with the most neighbours in P.
    fn pivot(&mut self, sets: &Sets, window: Window) -> Option<Vertex>;

    /// Appends the neighbours of `v` in P, and when `v` is in P those in X too.
    fn neighbours(&mut self, sets: &Sets, window: Window, prefix: usize, v: Vertex, out: &mut Vec<Vertex>);

    /// Called when P has shrunk to that of `window`.
    fn narrowed(&mut self, _sets: &Sets, _window: Window, _prefix: usize) {}
}

/// What a candidate's number is.
#[derive(Clone, Copy)]
pub(super) enum Numbering {
    Ranks,
    Places,
}

impl Numbering {
    fn vertex(self, place: Place, later: &[Rank]) -> Vertex {
        match self {
            Self::Ranks => later[place.index()].0,
            Self::Places => place.0,
        }
    }

    fn place(self, vertex: Vertex, later: &[Rank]) -> Place {
        match self {
            Self::Ranks => Place::at(later.partition_point(|rank| rank.0 < vertex)),
            Self::Places => Place(vertex),
        }
    }
}

/// `window` holds the whole subproblem of the task's root.
pub(super) fn solve(
    variant: &mut impl Variant,
    sets: &mut Sets,
    mut window: Window,
    numbering: Numbering,
    task: &Task,
    report: &mut Report<'_>,
) {
    let Some(chosen) = task.chosen_places(report.later()) else { return };
    let mut driver =
        Driver { variant, sets, numbering, report, branches: Vec::new(), neighbours: Vec::new() };
    for place in chosen {
        let vertex = numbering.vertex(place, driver.report.later());
        if !driver.sets.in_p(window, vertex) {
            return;
        }
        window = driver.narrow(window, window.candidates(), vertex);
        driver.report.chosen.push(place);
    }
    if task.candidates.is_some() {
        let later = driver.report.later();
        let prefix = window.candidates();
        let allowed = task.allowed_places(later);
        for vertex in driver.sets.p(window).to_vec() {
            if !set::contains(&allowed, numbering.place(vertex, later)) {
                driver.sets.move_to_x(&mut window, vertex);
            }
        }
        driver.variant.narrowed(driver.sets, window, prefix);
    }
    driver.expand(window);
}

struct Driver<'a, 'r, V> {
    variant: &'a mut V,
    sets: &'a mut Sets,
    numbering: Numbering,
    report: &'a mut Report<'r>,
    /// The branches of every open call, one call after another.
    branches: Vec<Vertex>,
    neighbours: Vec<Vertex>,
}

impl<V: Variant> Driver<'_, '_, V> {
    fn expand(&mut self, mut window: Window) {
        let size = window.candidates();
        if self.sets.x_and_p(window).is_empty() {
            return self.report.clique();
        }
        if size == 0 || !self.report.is_in_reach(size as u32) {
            return;
        }
        let Some(pivot) = self.variant.pivot(self.sets, window) else { return };
        let spared = self.gather_neighbours(window, size, pivot).candidates();
        let first = self.branches.len();
        self.branches.extend_from_slice(&self.sets.p(window)[spared..]);
        let mut done = first;
        let mut deferrals = Deferrals::default();
        while let Some(&v) = self.branches.get(done) {
            let inner = self.narrow(window, size, v);
            let place = self.numbering.place(v, self.report.later());
            if self.report.should_defer(inner.candidates() as u32) {
                let candidates = self.places(inner);
                let rest = self.places(window);
                if deferrals.defer(self.report, place, candidates.into_iter(), rest.into_iter()) {
                    break;
                }
            } else {
                self.report.chosen.push(place);
                self.expand(inner);
                self.report.chosen.pop();
            }
            self.sets.move_to_x(&mut window, v);
            done += 1;
        }
        self.branches.truncate(done);
        for v in self.branches.drain(first..) {
            self.sets.move_to_p(&mut window, v);
        }
    }

    fn gather_neighbours(&mut self, window: Window, prefix: usize, v: Vertex) -> Window {
        self.neighbours.clear();
        self.variant.neighbours(self.sets, window, prefix, v, &mut self.neighbours);
        self.sets.gather(window, &self.neighbours)
    }

    /// The window of P ∩ Γ(v) and X ∩ Γ(v).
    fn narrow(&mut self, window: Window, prefix: usize, v: Vertex) -> Window {
        let inner = self.gather_neighbours(window, prefix, v);
        self.variant.narrowed(self.sets, inner, prefix);
        inner
    }

    fn places(&self, window: Window) -> Vec<Place> {
        self.sets.p(window).iter().map(|&v| self.numbering.place(v, self.report.later())).collect()
    }
}
