//! Tabu search for a large clique. It runs in slices beside the exact search and raises its bound.
//!
//! A move adds a vertex, or else swaps one in for its only non-neighbour in the clique. When that has
//! not helped for a while, any vertex is forced in and its non-neighbours leave.

use crate::bits::{Bits, Place, set};
use crate::random::Random;
use crate::subproblem::Subgraph;

/// For how many moves, at least, a vertex that left may not be swapped back in.
const TABU_MOVES: u64 = 7;
const MOVES_BETWEEN_KICKS: u64 = 64;
/// Choosing at random suits most graphs, but a clique hidden among vertices of low degree is found
/// by choosing the least used vertex. The two take turns of this many moves.
const MOVES_IN_A_TURN: u64 = 512;

pub(super) struct TabuSearch {
    clique: Vec<usize>,
    moves: u64,
    tabu_until: Vec<u64>,
    /// For how many moves each vertex has been in the clique.
    usage: Vec<u64>,
    random: Random,
}

impl TabuSearch {
    pub fn new(matrix: &Subgraph) -> Self {
        let zeros = vec![0; matrix.side()];
        Self { clique: Vec::new(), moves: 0, tabu_until: zeros.clone(), usage: zeros, random: Random::new(1) }
    }

    /// Spends about `work` word operations, and gives the largest clique above `to_beat` that it met.
    #[inline(always)]
    pub fn advance<B: Bits>(
        &mut self,
        matrix: &Subgraph,
        work: usize,
        mut to_beat: usize,
    ) -> Option<Vec<usize>> {
        let everyone: B = matrix.first_places(matrix.side());
        let mut addable = everyone.clone();
        let mut swappable = everyone.clone();
        let mut found = None;
        let mut spent = 0;
        while spent < work {
            self.moves += 1;
            addable.assign(everyone.words());
            // These have at most one non-neighbour in the clique, counting a member as its own non-neighbour.
            swappable.assign(everyone.words());
            for &member in &self.clique {
                let row = everyone.row(&matrix.rows, member);
                swappable.keep(row).add(addable.words());
                addable.keep(row);
                self.usage[member] += 1;
            }
            self.clique.iter().for_each(|&member| swappable.remove(member));
            spent += (self.clique.len() + 8) * matrix.width;
            let entering = if !addable.is_empty() {
                self.choose(&addable, u64::MAX)
            } else if self.moves.is_multiple_of(MOVES_BETWEEN_KICKS) {
                None
            } else {
                self.choose(&swappable, self.moves)
            };
            let entering = entering.unwrap_or_else(|| self.random.below(matrix.side() as u64) as usize);
            let row = everyone.row(&matrix.rows, entering);
            let until = self.moves + TABU_MOVES;
            for left in self.clique.extract_if(.., |&mut member| !set::contains(row, Place::at(member))) {
                self.tabu_until[left] = until + self.random.below(TABU_MOVES);
            }
            self.clique.push(entering);
            if self.clique.len() > to_beat {
                to_beat = self.clique.len();
                found = Some(self.clique.clone());
            }
        }
        found
    }

    /// One of `options` that is not tabu at the move `now`.
    #[inline(always)]
    fn choose<B: Bits>(&mut self, options: &B, now: u64) -> Option<usize> {
        let by_usage = self.moves / MOVES_IN_A_TURN % 2 == 1;
        let allowed = options.places().filter(|&place| self.tabu_until[place] <= now);
        allowed.min_by_key(|&place| if by_usage { self.usage[place] } else { self.random.word() })
    }
}
