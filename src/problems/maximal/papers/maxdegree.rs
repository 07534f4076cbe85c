//! `maxdegree`: the same pivot from whole adjacency lists, so it costs Δ (|P| + |X|) and suffers
//! beside hubs. Section 2.4 of Eppstein and Strash.

use super::driver::Variant;
use super::sets::{Sets, Vertex, Window};
use crate::graph::{Lists, Rank};

pub(super) struct MaxDegree<'g> {
    pub later: Lists<'g>,
    pub earlier: Lists<'g>,
}

impl MaxDegree<'_> {
    fn list(&self, v: Vertex) -> impl Iterator<Item = Vertex> {
        self.earlier.of(Rank(v)).iter().chain(self.later.of(Rank(v))).map(|rank| rank.0)
    }
}

impl Variant for MaxDegree<'_> {
    fn pivot(&mut self, sets: &Sets, window: Window) -> Option<Vertex> {
        sets.x_and_p(window)
            .iter()
            .copied()
            .max_by_key(|&u| self.list(u).filter(|&v| sets.in_p(window, v)).count())
    }

    fn neighbours(&mut self, sets: &Sets, window: Window, _prefix: usize, v: Vertex, out: &mut Vec<Vertex>) {
        out.extend(self.list(v).filter(|&u| sets.position(window, u).is_some()));
    }
}
