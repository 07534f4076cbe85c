//! The search of one piece of a kernel, which always has a set and a bound to show.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::annealing::anneal;
use super::branching::{BranchAndReduce, CutShort, suits_matrix};
use super::shrinking::Piece;
use super::sparse::Solution;
use crate::engine::Context;
use crate::problems::maximum::{MatrixFork, MatrixSearch, SubgraphLimits, Units, Weighed};

/// A piece of up to this many vertices is solved about as fast as it is put aside.
pub(super) const EASY_VERTICES: usize = 64;
const FIRST_SWEEPS: u64 = 32;
/// Where no proof fits in memory, annealing ends with this many sweeps.
const LAST_SWEEPS: u64 = 1 << 13;

#[derive(Clone)]
pub(super) enum PieceTask {
    Solve(Arc<PieceSearch>),
    Help(Arc<PieceSearch>, Arc<MatrixSearch>, MatrixFork),
}

/// What one thread may take for a piece.
#[derive(Clone, Copy)]
pub(super) struct PieceLimits {
    pub matrices: SubgraphLimits,
    pub branching_bytes: u64,
}

pub(super) struct PieceSearch {
    piece: Piece,
    standing: Mutex<Standing>,
}

#[derive(Default)]
struct Standing {
    best: Solution,
    cover_bound: Units,
    /// The largest bound that a thread has come back with. It holds once they all have.
    searched_bound: Option<Units>,
}

impl PieceSearch {
    /// Solves an easy piece, and finds a first set and a bound for any other.
    pub fn begin(piece: Piece, context: &Context<'_, PieceTask>, limits: PieceLimits) -> Self {
        let search = Self { piece, standing: Mutex::default() };
        let graph = &search.piece.graph;
        if graph.order() <= EASY_VERTICES.min(limits.matrices.side) {
            let matrix = MatrixSearch::new(&graph.weights, 0);
            matrix.solve(context, limits.matrices, (graph.complement(), &graph.weights), None);
            search.standing().cover_bound = Units::MAX;
            search.record(matrix.outcome());
        } else {
            search.standing().cover_bound = graph.clique_cover_bound();
            search.offer(anneal(graph, FIRST_SWEEPS, context.gate));
        }
        search
    }

    pub fn vertices(&self) -> usize {
        self.piece.graph.order()
    }

    pub fn is_proved(&self) -> bool {
        self.upper_bound() == self.weight()
    }

    pub fn upper_bound(&self) -> Units {
        let standing = self.standing();
        standing.cover_bound.min(standing.searched_bound.unwrap_or(Units::MAX))
    }

    pub fn choose(&self, is_chosen: &mut [bool]) {
        self.piece.choose(&self.standing().best, is_chosen);
    }

    fn weight(&self) -> Units {
        self.standing().best.weight
    }

    fn standing(&self) -> MutexGuard<'_, Standing> {
        self.standing.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn offer(&self, found: Solution) {
        let best = &mut self.standing().best;
        if found.weight > best.weight {
            *best = found;
        }
    }

    fn record(&self, outcome: Weighed) {
        self.offer(self.piece.graph.solution(outcome.vertices.iter().map(|vertex| vertex.0)));
        let bound = &mut self.standing().searched_bound;
        *bound = Some(outcome.upper_bound).max(*bound);
    }

    /// Annealing and the exact search take turns that grow, so neither costs much more than the other.
    fn alternate(&self, context: &Context<'_, PieceTask>, limits: PieceLimits) {
        let graph = &self.piece.graph;
        let mut sweeps = FIRST_SWEEPS;
        let mut fits = true;
        while !self.is_proved() && !context.gate.is_abandoned() && (fits || sweeps < LAST_SWEEPS) {
            sweeps = sweeps.saturating_mul(4);
            self.offer(anneal(graph, sweeps, context.gate));
            if !fits || self.is_proved() {
                continue;
            }
            let work = sweeps.saturating_mul(graph.order() as u64) / 4;
            let mut search = BranchAndReduce {
                context,
                limits: limits.matrices,
                work,
                spare_bytes: limits.branching_bytes,
            };
            match search.solve(graph, self.weight() + 1) {
                Ok(found) => {
                    self.offer(found.unwrap_or_default());
                    self.record(Weighed { vertices: Vec::new(), upper_bound: self.weight() });
                }
                Err(cause) => fits = cause != CutShort::OutOfMemory,
            }
        }
    }
}

impl PieceTask {
    pub fn execute(self, context: &Context<'_, Self>, limits: PieceLimits) {
        let (search, matrix, fork) = match self {
            Self::Solve(search) if !suits_matrix(&search.piece.graph, limits.matrices) => {
                return search.alternate(context, limits);
            }
            Self::Solve(search) => {
                let matrix = MatrixSearch::new(&search.piece.graph.weights, search.weight());
                (search, Arc::new(matrix), None)
            }
            Self::Help(search, matrix, fork) => (search, matrix, Some(fork)),
        };
        let graph = &search.piece.graph;
        let share = |fork| (context.share)(Self::Help(Arc::clone(&search), Arc::clone(&matrix), fork));
        match fork {
            None => {
                matrix.solve(context, limits.matrices, (graph.complement(), &graph.weights), Some(&share))
            }
            Some(fork) => matrix.help(context, limits.matrices, &fork, &share),
        }
        search.record(matrix.outcome());
    }
}
