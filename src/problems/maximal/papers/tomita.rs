//! `tomita`: adjacency is tested in a matrix of the whole graph, so a pivot costs |P| (|P| + |X|)
//! and the space is quadratic. Section 2.2 of Eppstein and Strash.

use super::driver::Variant;
use super::sets::{Sets, Vertex, Window};
use crate::bits::{Place, set};
use crate::graph::{Lists, Rank};

pub(super) struct AdjacencyMatrix {
    words: usize,
    bits: Vec<u64>,
}

impl AdjacencyMatrix {
    pub fn bytes(vertices: u32) -> u64 {
        8 * u64::from(vertices) * u64::from(vertices).div_ceil(64)
    }

    pub fn new(later: Lists<'_>, vertices: u32) -> Self {
        let words = set::words_for(vertices as usize);
        let mut bits = vec![0; words * vertices as usize];
        for u in (0..vertices).map(Rank) {
            for &v in later.of(u) {
                set::insert(&mut bits[u.index() * words..], Place(v.0));
                set::insert(&mut bits[v.index() * words..], Place(u.0));
            }
        }
        Self { words, bits }
    }

    fn adjacent_among(&self, u: Vertex, others: &[Vertex]) -> impl Iterator<Item = Vertex> {
        let row = &self.bits[u as usize * self.words..][..self.words];
        others.iter().copied().filter(|&v| set::contains(row, Place(v)))
    }
}

impl Variant for &AdjacencyMatrix {
    fn pivot(&mut self, sets: &Sets, window: Window) -> Option<Vertex> {
        sets.x_and_p(window).iter().copied().max_by_key(|&u| self.adjacent_among(u, sets.p(window)).count())
    }

    fn neighbours(&mut self, sets: &Sets, window: Window, _prefix: usize, v: Vertex, out: &mut Vec<Vertex>) {
        out.extend(self.adjacent_among(v, sets.x_and_p(window)));
    }
}
