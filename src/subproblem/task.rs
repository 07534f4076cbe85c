//! A piece of one root's subproblem, in a form that can be stored.

use serde::{Deserialize, Serialize};

use crate::bits::{Place, Rank, set};

/// The cliques that hold `root` and `chosen`, and otherwise only `candidates`.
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

    pub fn is_whole(&self) -> bool {
        self.chosen.is_empty() && self.candidates.is_none()
    }

    /// `None` when a chosen vertex is not among `later`, so that the task has no clique.
    pub fn chosen_places(&self, later: &[Rank]) -> Option<Vec<Place>> {
        self.chosen.iter().map(|&vertex| Place::of(vertex, later)).collect()
    }

    pub fn allowed_places(&self, later: &[Rank]) -> Vec<u64> {
        match &self.candidates {
            None => set::full(later.len()),
            Some(ranks) => set::of(later.len(), ranks.iter().filter_map(|&vertex| Place::of(vertex, later))),
        }
    }
}
