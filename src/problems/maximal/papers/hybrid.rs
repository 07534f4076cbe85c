//! `hybrid`: no data structure, only each vertex's at most d later neighbours. Every edge within
//! P ∪ X is met once, at its earlier end, so a pivot costs d (|P| + |X|). Section 2.3 of Eppstein and Strash.

use super::driver::Variant;
use super::sets::{Sets, Vertex, Window};
use crate::graph::{Lists, Rank};

pub(super) struct Hybrid<'a> {
    pub later: Lists<'a>,
    /// Neighbours in P, for each position of the window.
    pub degrees: &'a mut Vec<u32>,
}

impl Variant for Hybrid<'_> {
    fn pivot(&mut self, sets: &Sets, window: Window) -> Option<Vertex> {
        let members = sets.x_and_p(window);
        let first_candidate = sets.x(window).len();
        self.degrees.clear();
        self.degrees.resize(members.len(), 0);
        for (at, &u) in members.iter().enumerate() {
            for other in self.later.of(Rank(u)).iter().filter_map(|v| sets.position(window, v.0)) {
                self.degrees[at] += u32::from(other >= first_candidate);
                self.degrees[other] += u32::from(at >= first_candidate);
            }
        }
        members.iter().zip(self.degrees.iter()).max_by_key(|&(_, degree)| degree).map(|(&u, _)| u)
    }

    fn neighbours(&mut self, sets: &Sets, window: Window, _prefix: usize, v: Vertex, out: &mut Vec<Vertex>) {
        out.extend(
            self.later.of(Rank(v)).iter().map(|u| u.0).filter(|&u| sets.position(window, u).is_some()),
        );
        out.extend(
            sets.x_and_p(window).iter().filter(|&&u| u < v && self.later.of(Rank(u)).contains(&Rank(v))),
        );
    }
}
