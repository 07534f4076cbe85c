//! One subproblem to cliques.
//!
//! A root's subproblem has its later neighbours as the candidates P and its earlier neighbours as
//! the excluded set X (Eppstein, Löffler and Strash, 2010), so each maximal clique is found once,
//! at its earliest vertex. Any search can be paused, and then hands back what is left as [`Task`]s.

mod bit_rows;
mod near_table;
mod papers;
mod place_table;
mod report;
mod rows;
mod set;
mod solver;
mod source;
mod tree;

use serde::{Deserialize, Serialize};

pub(crate) use bit_rows::Sparse;
pub(crate) use papers::{WholeGraph, WholeGraphSolver};
pub(crate) use place_table::PlaceTable;
pub(crate) use report::{Block, Pause, Report, Sink, SizeRange};
pub(crate) use rows::Rows;
pub(crate) use set::words_for;
pub(crate) use solver::{Solver, TooLarge};
pub(crate) use source::{Keys, Matcher, NeighbourLists, RowSource};
pub(crate) use tree::Node;

use crate::graph::Rank;

/// How subproblems are solved. All give the same cliques.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Algorithm {
    /// The fastest: bit rows, and `Degen` where they would outgrow a thread's scratch.
    #[default]
    Auto,
    /// Eppstein and Strash's linear-space neighbour arrays.
    Degen,
    /// Eppstein and Strash's variant with later-neighbour lists and no other structure.
    Hybrid,
    /// The pivot of Tomita, Tanaka and Takahashi, on adjacency lists.
    MaxDegree,
    /// The pivot of Tomita, Tanaka and Takahashi, on an adjacency matrix of the whole graph.
    Tomita,
    /// San Segundo, Artieda and Strash's bit-parallel greedy pivot.
    Greedy,
}

impl Algorithm {
    /// Whether it reads the whole graph as it goes, rather than a copy of one subproblem.
    pub(crate) fn needs_whole_graph(self) -> bool {
        matches!(self, Self::Hybrid | Self::MaxDegree | Self::Tomita)
    }
}

/// A vertex, by its place among the root's later neighbours.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Place(pub u32);

impl Place {
    pub fn index(self) -> usize {
        self.0 as usize
    }

    fn at(index: usize) -> Self {
        Self(index as u32)
    }

    fn of(vertex: Rank, later: &[Rank]) -> Option<Self> {
        later.binary_search(&vertex).ok().map(Self::at)
    }
}

/// The maximal cliques that hold `root` and `chosen`, and otherwise only `candidates`.
///
/// This says nothing of pivots or of X, so any algorithm on any machine can take a task over.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Task {
    pub root: Rank,
    /// Later neighbours of the root.
    pub chosen: Vec<Rank>,
    /// `None` allows every later neighbour of the root.
    pub candidates: Option<Vec<Rank>>,
}

impl Task {
    pub fn whole(root: Rank) -> Self {
        Self { root, chosen: Vec::new(), candidates: None }
    }

    fn is_whole(&self) -> bool {
        self.chosen.is_empty() && self.candidates.is_none()
    }

    /// `None` when a chosen vertex is not among `later`, so that the task has no clique.
    fn chosen_places(&self, later: &[Rank]) -> Option<Vec<Place>> {
        self.chosen.iter().map(|&vertex| Place::of(vertex, later)).collect()
    }

    fn allowed_places(&self, later: &[Rank]) -> Vec<u64> {
        match &self.candidates {
            None => set::full(later.len()),
            Some(ranks) => set::of(later.len(), ranks.iter().filter_map(|&vertex| Place::of(vertex, later))),
        }
    }
}
