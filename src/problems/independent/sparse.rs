//! A weighted graph in memory, on the vertices from 0: one component, or what is left of one.

use std::ops::Range;

use crate::bits::{Place, Rank, set};
use crate::problems::maximum::Units;
use crate::subproblem::Subgraph;

/// The most that a graph takes together with its reduction and its kernel.
const VERTEX_BYTES: u64 = 200;
const EDGE_BYTES: u64 = 56;

pub(super) struct SparseGraph {
    starts: Vec<usize>,
    neighbours: Vec<u32>,
    pub weights: Vec<Units>,
}

/// An independent set.
#[derive(Clone, Default)]
pub(super) struct Solution {
    pub vertices: Vec<u32>,
    pub weight: Units,
}

impl SparseGraph {
    pub const fn bytes_for(vertices: u64, edges: u64) -> u64 {
        VERTEX_BYTES * vertices + EDGE_BYTES * edges
    }

    /// `edges` has each edge once.
    pub fn new(weights: Vec<Units>, edges: Vec<[u32; 2]>) -> Self {
        let mut starts = vec![0; weights.len() + 1];
        edges.as_flattened().iter().for_each(|&end| starts[end as usize] += 1);
        (1..starts.len()).for_each(|vertex| starts[vertex] += starts[vertex - 1]);
        let mut neighbours = vec![0; 2 * edges.len()];
        for [from, to] in edges.into_iter().rev().flat_map(|[a, b]| [[a, b], [b, a]]) {
            starts[from as usize] -= 1;
            neighbours[starts[from as usize]] = to;
        }
        starts.windows(2).for_each(|ends| neighbours[ends[0]..ends[1]].sort_unstable());
        Self { starts, neighbours, weights }
    }

    pub fn order(&self) -> usize {
        self.weights.len()
    }

    pub fn edges(&self) -> usize {
        self.neighbours.len() / 2
    }

    pub fn vertices(&self) -> Range<u32> {
        0..self.order() as u32
    }

    /// Ascending.
    #[inline]
    pub fn neighbours(&self, vertex: u32) -> &[u32] {
        &self.neighbours[self.starts[vertex as usize]..self.starts[vertex as usize + 1]]
    }

    #[inline]
    pub fn has_edge(&self, a: u32, b: u32) -> bool {
        let of_a = self.neighbours(a);
        let of_b = self.neighbours(b);
        if of_a.len() <= of_b.len() { of_a.binary_search(&b) } else { of_b.binary_search(&a) }.is_ok()
    }

    pub fn solution(&self, vertices: impl Iterator<Item = u32>) -> Solution {
        let vertices: Vec<u32> = vertices.collect();
        Solution { weight: vertices.iter().map(|&vertex| self.weights[vertex as usize]).sum(), vertices }
    }

    /// Its cliques are this graph's independent sets, and its names are this graph's vertices.
    pub fn complement(&self) -> Subgraph {
        let mut matrix = Subgraph::without_edges(self.vertices().map(Rank).collect());
        let everyone = set::full(self.order());
        for (row, vertex) in matrix.rows.chunks_exact_mut(matrix.width).zip(0..) {
            set::add(row, &everyone);
            self.neighbours(vertex).iter().chain([&vertex]).for_each(|&other| set::remove(row, Place(other)));
        }
        matrix
    }

    /// No independent set is heavier. It has at most one vertex of a clique, so the weights are covered
    /// with greedy cliques, each of which costs the least weight that its vertices have left.
    pub fn clique_cover_bound(&self) -> Units {
        let mut left = self.weights.clone();
        let mut order = Vec::from_iter(self.vertices());
        let mut bound = 0;
        let degree = |vertex: &u32| self.neighbours(*vertex).len();
        order.sort_unstable_by_key(degree);
        let mut clique = Vec::new();
        let mut common = Vec::new();
        for vertex in order {
            while left[vertex as usize] > 0 {
                common.clear();
                common.extend(self.neighbours(vertex).iter().filter(|&&other| left[other as usize] > 0));
                clique.push(vertex);
                while let Some(next) = common.iter().copied().min_by_key(degree) {
                    clique.push(next);
                    common.retain(|&other| self.has_edge(next, other));
                }
                let cost = clique.iter().map(|&member| left[member as usize]).min().unwrap_or(0);
                clique.drain(..).for_each(|member| left[member as usize] -= cost);
                bound += cost;
            }
        }
        bound
    }
}
