//! The published algorithms, a file each, for comparison with the fast path and with each other.
//!
//! `tomita`, `maxdegree`, `hybrid` and `degen` are from Eppstein and Strash, "Listing All Maximal
//! Cliques in Large Sparse Real-World Graphs" (2011). They share the recursion in `driver`, and
//! differ only in how they find neighbours. All run under the degeneracy-order outer loop, which
//! the paper gives only to the last two, because that is what threads and checkpoints divide.

mod degen;
mod driver;
pub(super) mod greedy;
mod hybrid;
mod maxdegree;
mod sets;
mod tomita;

pub(super) use degen::{Degen, TooLarge};

use crate::graph::{Lists, Rank, Shape};
use crate::problems::Report;
use crate::problems::maximal::algorithm::Algorithm;
use crate::subproblem::Task;
use sets::Sets;

/// What the algorithms that read the whole graph share between threads.
pub(crate) struct WholeGraph<'g> {
    algorithm: Algorithm,
    later: Lists<'g>,
    earlier: Lists<'g>,
    vertices: u32,
    matrix: Option<tomita::AdjacencyMatrix>,
}

impl<'g> WholeGraph<'g> {
    /// What `algorithm` needs beside the lists: for all threads, and for each.
    pub fn bytes(algorithm: Algorithm, shape: &Shape) -> (u64, u64) {
        let matrix =
            if algorithm == Algorithm::Tomita { tomita::AdjacencyMatrix::bytes(shape.vertices) } else { 0 };
        (matrix, 4 * u64::from(shape.vertices) + 16 * u64::from(shape.max_degree))
    }

    pub fn new(algorithm: Algorithm, later: Lists<'g>, earlier: Lists<'g>, vertices: u32) -> Self {
        let matrix = (algorithm == Algorithm::Tomita).then(|| tomita::AdjacencyMatrix::new(later, vertices));
        Self { algorithm, later, earlier, vertices, matrix }
    }
}

/// One thread's arrays, in which a vertex's number is its rank.
#[derive(Default)]
pub(crate) struct WholeGraphSolver {
    sets: Sets,
    degrees: Vec<u32>,
}

impl WholeGraphSolver {
    pub fn solve(&mut self, graph: &WholeGraph<'_>, task: &Task, report: &mut Report<'_>) {
        let later = graph.later.of(task.root);
        let earlier = graph.earlier.of(task.root);
        let number = |vertex: &Rank| vertex.0;
        let window =
            self.sets.reset(graph.vertices as usize, earlier.iter().map(number), later.iter().map(number));
        report.begin(task.root, later);
        let sets = &mut self.sets;
        let numbering = driver::Numbering::Ranks;
        match (&graph.matrix, graph.algorithm) {
            (Some(matrix), _) => driver::solve(&mut { matrix }, sets, window, numbering, task, report),
            (None, Algorithm::Hybrid) => {
                let mut variant = hybrid::Hybrid { later: graph.later, degrees: &mut self.degrees };
                driver::solve(&mut variant, sets, window, numbering, task, report);
            }
            (None, _) => {
                let mut variant = maxdegree::MaxDegree { later: graph.later, earlier: graph.earlier };
                driver::solve(&mut variant, sets, window, numbering, task, report);
            }
        }
    }
}
