//! The decisions that lead to a subproblem. Each one adds exactly one vertex to the clique.

use crate::graph::Rank;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Step {
    Take(Rank),
    /// From here on `kept` stands for itself and `merged`. A clique without it takes `centre`.
    Fold {
        centre: Rank,
        kept: Rank,
        merged: Rank,
    },
}

/// The clique of the graph that `trail` stands for.
pub(super) fn unfold(trail: &[Step]) -> Vec<Rank> {
    let mut clique = Vec::with_capacity(trail.len());
    for &step in trail.iter().rev() {
        clique.push(match step {
            Step::Take(vertex) => vertex,
            Step::Fold { kept, merged, .. } if clique.contains(&kept) => merged,
            Step::Fold { centre, .. } => centre,
        });
    }
    clique
}
