//! Tabu search for a heavy clique, in slices beside the exact search (after Wu, Hao and Glover, 2012).
//!
//! Each move is the best of adding a vertex, swapping one in for its only non-neighbour in the clique,
//! and dropping one. A vertex that has left stays out for some moves.

use super::best::Units;
use super::matrix::WeightedMatrix;
use crate::bits::Bits;
use crate::random::Random;

const TABU_MOVES: u64 = 7;
const MOVES_BETWEEN_RESTARTS: u64 = 512;

pub(super) struct WeightedTabu {
    clique: Vec<usize>,
    moves: u64,
    tabu_until: Vec<u64>,
    random: Random,
}

impl WeightedTabu {
    pub fn new(side: usize) -> Self {
        Self { clique: Vec::new(), moves: 0, tabu_until: vec![0; side], random: Random::new(1) }
    }

    /// Spends about `work` word operations, and shows `offer` each clique that it meets, with its weight.
    pub fn advance<B: Bits>(
        &mut self,
        matrix: &WeightedMatrix,
        work: usize,
        offer: &mut dyn FnMut(&[usize], Units),
    ) {
        let graph = &matrix.graph;
        let weights = &matrix.weights;
        let everyone: B = graph.first_places(graph.side());
        let mut addable = everyone.clone();
        let mut movable = everyone.clone();
        let mut members = everyone.clone();
        let mut spent = 0;
        while spent < work {
            if self.moves.is_multiple_of(MOVES_BETWEEN_RESTARTS) || self.clique.is_empty() {
                self.clique = vec![self.random.below(graph.side() as u64) as usize];
            }
            self.moves += 1;
            offer(&self.clique, self.clique.iter().map(|&member| weights[member]).sum());
            addable.assign(everyone.words());
            // These have at most one non-neighbour in the clique. A member is its own, and so can be dropped.
            movable.assign(everyone.words());
            members.as_mut().fill(0);
            for &member in &self.clique {
                movable.keep(everyone.row(&graph.rows, member)).add(addable.words());
                addable.keep(everyone.row(&graph.rows, member));
                members.insert(member);
            }
            let allowed = movable.places().filter(|&vertex| self.tabu_until[vertex] <= self.moves);
            let moves = allowed.map(|vertex| {
                let leaving =
                    addable.assign(members.words()).subtract(members.row(&graph.rows, vertex)).first();
                let entering = Some(vertex).filter(|_| leaving != Some(vertex));
                let weight = |vertex: Option<usize>| vertex.map_or(0, |vertex| weights[vertex] as i128);
                (weight(entering) - weight(leaving), self.random.word(), entering, leaving)
            });
            let (.., entering, leaving) = moves.max().unwrap_or_default();
            self.clique.retain(|&member| Some(member) != leaving);
            self.clique.extend(entering);
            if let Some(left) = leaving {
                self.tabu_until[left] = self.moves + TABU_MOVES + self.random.below(TABU_MOVES);
            }
            spent += (self.clique.len() + 2 * movable.count() + 8) * graph.width;
        }
    }
}
