//! A bit matrix with a weight for each place: its order, and its bound.
//!
//! The bound colours with split weights. A class is an independent set, so a clique takes at most one
//! of its vertices. It costs the least weight that any of them has left, and takes that off them all.

use super::best::Units;
use crate::bits::Bits;
use crate::subproblem::Subgraph;

pub(crate) struct WeightedMatrix {
    pub graph: Subgraph,
    pub weights: Vec<Units>,
}

impl AsRef<Subgraph> for WeightedMatrix {
    fn as_ref(&self) -> &Subgraph {
        &self.graph
    }
}

impl WeightedMatrix {
    /// The matrix on `chosen`. The vertex whose non-neighbours weigh most is removed again and again,
    /// and the last one comes first.
    #[inline(always)]
    pub fn reordered<B: Bits>(&self, chosen: &B) -> Self {
        let mut left = chosen.clone();
        let mut apart = chosen.clone();
        let mut weight_apart = vec![0; self.graph.side()];
        let mut order: Vec<usize> = chosen.places().collect();
        for &vertex in &order {
            apart.assign(chosen.words()).subtract(chosen.row(&self.graph.rows, vertex)).remove(vertex);
            weight_apart[vertex] = apart.places().map(|other| self.weights[other]).sum::<Units>();
        }
        for last in (1..order.len()).rev() {
            let worst = (0..=last).max_by_key(|&at| weight_apart[order[at]]).unwrap_or(last);
            order.swap(worst, last);
            let vertex = order[last];
            left.remove(vertex);
            for other in apart.assign(left.words()).subtract(left.row(&self.graph.rows, vertex)).places() {
                weight_apart[other] -= self.weights[vertex];
            }
        }
        let weights = order.iter().map(|&old| self.weights[old]).collect();
        Self { graph: self.graph.in_order(chosen, &order), weights }
    }
}

/// Scratch, reused by every call.
#[derive(Default)]
pub(super) struct SplitColouring {
    /// What the classes so far have left of each weight.
    residues: Vec<Units>,
    class: Vec<usize>,
}

impl SplitColouring {
    /// A part of `candidates` that meets each of their cliques heavier than `limit`, and a bound on the
    /// cliques of the others.
    #[inline(always)]
    pub fn branches<B: Bits>(&mut self, matrix: &WeightedMatrix, candidates: &B, limit: Units) -> (B, Units) {
        if self.residues.len() < matrix.weights.len() {
            self.residues.resize(matrix.weights.len(), 0);
            self.class.resize(matrix.weights.len(), 0);
        }
        let residues = &mut self.residues[..];
        let class = &mut self.class[..];
        candidates.places().for_each(|vertex| residues[vertex] = matrix.weights[vertex]);
        let mut left = candidates.clone();
        let mut open = candidates.clone();
        let mut branches = candidates.emptied();
        let mut unspent = limit;
        while !open.assign(left.words()).is_empty() {
            let mut size = 0;
            let mut cost = unspent;
            for at in 0..open.words().len() {
                let mut word = open.words()[at];
                while word != 0 {
                    let vertex = 64 * at + word.trailing_zeros() as usize;
                    word &= word - 1;
                    // It can no longer be covered, and in a class it would only keep others out.
                    if residues[vertex] > unspent {
                        branches.insert(vertex);
                        continue;
                    }
                    let row = open.row(&matrix.graph.rows, vertex);
                    (class[size], size, cost) = (vertex, size + 1, cost.min(residues[vertex]));
                    word &= !row[at];
                    open.subtract(row);
                }
            }
            if size == 0 {
                break;
            }
            left.subtract(branches.words());
            unspent -= cost;
            for &vertex in &class[..size] {
                residues[vertex] -= cost;
                left.as_mut()[vertex / 64] &= !(u64::from(residues[vertex] == 0) << (vertex % 64));
            }
        }
        (branches, limit - unspent)
    }
}
