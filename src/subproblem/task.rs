//! A piece of one root's subproblem, in a form that can be stored.

use serde::{Deserialize, Serialize};

use super::rows::Rows;
use crate::bits::{Place, Rank, set};
use crate::count::SizeCounts;

/// The cliques that hold `root` and `chosen`, and otherwise only `candidates`.
///
/// This says nothing of pivots or of X, so any algorithm on any machine can take a task over.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "StoredTask", into = "StoredTask")]
pub(crate) struct Task {
    pub root: Rank,
    /// Later neighbours of the root.
    pub chosen: Vec<Rank>,
    /// `None` allows every later neighbour of the root.
    pub candidates: Option<Vec<Rank>>,
    /// Only in a factorised count.
    pub product: Option<Box<Product>>,
}

/// What a task's cliques are multiplied by: the cliques of the other groups of its product.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Product {
    /// Their vertices. One that is not adjacent to all of these cannot extend the task's cliques.
    pub settled: Vec<Rank>,
    pub factor: SizeCounts,
}

/// A product's root has another key, so that a release without products refuses it rather than miscounts.
#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum StoredTask {
    Plain { root: Rank, chosen: Vec<Rank>, candidates: Option<Vec<Rank>> },
    InProduct { product_root: Rank, chosen: Vec<Rank>, candidates: Option<Vec<Rank>>, product: Box<Product> },
}

impl From<Task> for StoredTask {
    fn from(Task { root, chosen, candidates, product }: Task) -> Self {
        match product {
            None => Self::Plain { root, chosen, candidates },
            Some(product) => Self::InProduct { product_root: root, chosen, candidates, product },
        }
    }
}

impl From<StoredTask> for Task {
    fn from(stored: StoredTask) -> Self {
        match stored {
            StoredTask::Plain { root, chosen, candidates } => {
                Self { root, chosen, candidates, product: None }
            }
            StoredTask::InProduct { product_root: root, chosen, candidates, product } => {
                Self { root, chosen, candidates, product: Some(product) }
            }
        }
    }
}

impl Task {
    pub fn whole(root: Rank) -> Self {
        Self { root, chosen: Vec::new(), candidates: None, product: None }
    }

    pub fn is_whole(&self) -> bool {
        self.chosen.is_empty() && self.candidates.is_none()
    }

    /// `None` when a chosen vertex is not among `later`, so that the task has no clique.
    pub fn chosen_places(&self, later: &[Rank]) -> Option<Vec<Place>> {
        self.chosen.iter().map(|&vertex| Place::of(vertex, later)).collect()
    }

    /// The chosen places and their common neighbours, or `None` when they are not a clique.
    #[inline(always)]
    pub fn chosen_and_common(&self, rows: &Rows, later: &[Rank]) -> Option<(Vec<Place>, Vec<u64>)> {
        let chosen = self.chosen_places(later)?;
        let mut common = set::full(later.len());
        for &place in &chosen {
            set::contains(&common, place).then(|| set::keep(&mut common, rows.row(place.index())))?;
        }
        Some((chosen, common))
    }

    /// The places that a vertex must be adjacent to, beside the chosen ones, to extend a clique.
    pub fn settled_places(&self, later: &[Rank]) -> impl Iterator<Item = Place> {
        self.product
            .iter()
            .flat_map(|product| &product.settled)
            .filter_map(|&vertex| Place::of(vertex, later))
    }

    pub fn allowed_places(&self, later: &[Rank]) -> Vec<u64> {
        match &self.candidates {
            None => set::full(later.len()),
            Some(ranks) => set::of(later.len(), ranks.iter().filter_map(|&vertex| Place::of(vertex, later))),
        }
    }
}
