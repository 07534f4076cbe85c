//! Maximum clique: the largest cliques, without listing the others. `docs/maximum.md` is the manual.

mod auto;
mod best;
mod branching;
mod degrees;
mod dense;
mod heuristic;
mod matrix;
mod partition;
mod per_vertex;
mod pruning;
mod prunings;
mod search;
mod solver;
mod stage;
mod ties;
mod weighted;

pub(crate) use best::Incumbent;
pub(crate) use matrix::{MatrixFork, MatrixSearch};
pub(crate) use partition::partition_bytes;
pub use prunings::Prunings;
pub use search::MaximumAlgorithm;
pub(crate) use search::MaximumSearch;
pub(crate) use solver::SubgraphLimits;
pub(crate) use weighted::{Units, Weighed};

use crate::error::Result;
use crate::graph::Rank;
use crate::problems::NewWriter;
use stage::{Effort, Goal};

impl MaximumSearch<'_> {
    /// Raises `incumbent` to a maximum clique, as far as the algorithm and a stop allow.
    pub fn find(&mut self, incumbent: &Incumbent) -> Result<Prunings> {
        let effort = self.search(Goal { incumbent, ties: None })?;
        // Even a search that is stopped at once has a clique to show.
        if self.gate.is_abandoned() && incumbent.clique().is_empty() {
            auto::greedy_in_deepest_core(self, incumbent)?;
        }
        Ok(effort.cut)
    }

    /// Writes every clique of `size` vertices, which must be the clique number, and counts them.
    pub fn list(&mut self, size: usize, writer: &NewWriter<'_, '_>) -> Result<(u64, Prunings)> {
        let effort = self.search(Goal { incumbent: &Incumbent::at_least(size), ties: Some(writer) })?;
        Ok((effort.listed, effort.cut))
    }

    /// Reports each vertex that is in a clique of at least `least` vertices, with its largest one.
    pub fn per_vertex(&mut self, least: usize, report: &(dyn Fn(Rank, &[Rank]) + Sync)) -> Result<Prunings> {
        per_vertex::search(self, least, report).map(|effort| effort.cut)
    }

    /// Gives `take` a maximum clique of what those before it left, for as long as that has `least` vertices and
    /// `take` gives true. Gives whether it came to the end.
    pub fn partition(&mut self, least: usize, take: impl FnMut(&[Rank]) -> Result<bool>) -> Result<bool> {
        partition::search(self, least, take)
    }

    /// A heaviest clique, by the weight of each rank, or the best that a stop allows.
    pub fn heaviest(&mut self, weights: &[Units]) -> Result<Weighed> {
        weighted::search(self, weights)
    }

    fn search(&mut self, goal: Goal<'_, '_>) -> Result<Effort> {
        match self.algorithm {
            MaximumAlgorithm::Auto => auto::search(self, goal),
            MaximumAlgorithm::Pruning => pruning::search(self, goal),
            MaximumAlgorithm::Heuristic => heuristic::search(self, goal),
        }
    }
}
