//! Branch and reduce, for a piece of a kernel that is too sparse or too large for a matrix.
//!
//! It leaves out the vertex with the most neighbours, or takes it. Either way it reduces what is left,
//! and solves the pieces of that one by one, until they suit a matrix.

use super::reduce::reduce;
use super::sparse::{Solution, SparseGraph};
use crate::engine::Context;
use crate::problems::maximum::{MatrixSearch, SubgraphLimits, Units};

/// A matrix is faster up to this many vertices, and wherever one pair in this many is an edge.
const SMALL_SIDE: usize = 96;
const MATRIX_SPARSITY: usize = 25;

pub(super) fn suits_matrix(graph: &SparseGraph, limits: SubgraphLimits) -> bool {
    let side = graph.order();
    side <= limits.side && (side <= SMALL_SIDE || 2 * graph.edges() * MATRIX_SPARSITY >= side * side)
}

/// Why a search ended without an answer.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum CutShort {
    Stopped,
    OutOfWork,
    OutOfMemory,
}

/// A heaviest set, or `None` if that is lighter than was asked for.
type Answer = Result<Option<Solution>, CutShort>;

pub(super) struct BranchAndReduce<'a, T> {
    pub context: &'a Context<'a, T>,
    pub limits: SubgraphLimits,
    /// How many more vertices and edges it may look at.
    pub work: u64,
    /// What more levels of the recursion may take.
    pub spare_bytes: u64,
}

impl<T> BranchAndReduce<'_, T> {
    /// `graph` is a piece of a kernel, and only a set of weight `least` or more is of interest.
    pub fn solve(&mut self, graph: &SparseGraph, least: Units) -> Answer {
        let vertices = graph.order() as u64;
        let edges = graph.edges() as u64;
        if suits_matrix(graph, self.limits) {
            self.work = self.work.saturating_sub(vertices * vertices / 8);
            let search = MatrixSearch::new(&graph.weights, least.saturating_sub(1));
            search.solve(self.context, self.limits, (graph.complement(), &graph.weights), None);
            self.check_stop()?;
            let found = graph.solution(search.outcome().vertices.iter().map(|vertex| vertex.0));
            return Ok(Some(found).filter(|found| found.weight >= least));
        }
        // A level holds a kernel and its unfolding, and needs more only while it reduces.
        let bytes = 64 * vertices + 8 * edges + 1024;
        if self.spare_bytes < bytes + SparseGraph::bytes_for(vertices, edges) {
            return Err(CutShort::OutOfMemory);
        }
        self.spare_bytes -= bytes;
        self.work = self.work.checked_sub(2 * (vertices + edges)).ok_or(CutShort::OutOfWork)?;
        let hub = graph.vertices().max_by_key(|&vertex| graph.neighbours(vertex).len()).unwrap_or(0);
        let without = self.solve_rest(graph, &[hub], least)?;
        let least = without.as_ref().map_or(least, |found| found.weight + 1);
        let own = graph.weights[hub as usize];
        let with =
            self.solve_rest(graph, &[graph.neighbours(hub), &[hub]].concat(), least.saturating_sub(own))?;
        self.spare_bytes += bytes;
        Ok(with.map(|rest| graph.solution(rest.vertices.into_iter().chain([hub]))).or(without))
    }

    fn solve_rest(&mut self, graph: &SparseGraph, left_out: &[u32], least: Units) -> Answer {
        let kernel = reduce(graph, left_out, self.context.gate);
        self.check_stop()?;
        self.context.gate.announce(1);
        let bounds: Vec<Units> = kernel.pieces.iter().map(|piece| piece.graph.clique_cover_bound()).collect();
        let mut ceiling = kernel.unfolding.gain + bounds.iter().sum::<Units>();
        if ceiling < least {
            return Ok(None);
        }
        let mut is_chosen = vec![false; graph.order()];
        for (piece, bound) in kernel.pieces.iter().zip(bounds) {
            let others = ceiling - bound;
            let Some(found) = self.solve(&piece.graph, least.saturating_sub(others))? else {
                return Ok(None);
            };
            ceiling = others + found.weight;
            piece.choose(&found, &mut is_chosen);
        }
        kernel.unfolding.apply(&mut is_chosen);
        Ok(Some(graph.solution(graph.vertices().filter(|&vertex| is_chosen[vertex as usize]))))
    }

    fn check_stop(&self) -> Result<(), CutShort> {
        if self.context.gate.is_abandoned() { Err(CutShort::Stopped) } else { Ok(()) }
    }
}
