//! The counts that the algorithm of Pattabiraman and others keeps.

/// What each of the five prunings of Pattabiraman and others cut. `max` is the best size at the time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Prunings {
    /// Pruning 1: vertices not searched, because their degree is below `max`.
    pub low_degree_roots: u64,
    /// Pruning 2: neighbours left out of U, because their own cliques are searched separately.
    pub earlier_neighbours: u64,
    /// Pruning 3: neighbours left out of U, because their degree is below `max`.
    pub low_degree_neighbours: u64,
    /// Pruning 4: branches abandoned, because all of U would not take the clique past `max`.
    pub small_branches: u64,
    /// Pruning 5: neighbours left out of an intersection, because their degree is below `max`.
    pub low_degree_candidates: u64,
}

impl Prunings {
    pub(crate) fn plus(self, other: Self) -> Self {
        Self {
            low_degree_roots: self.low_degree_roots + other.low_degree_roots,
            earlier_neighbours: self.earlier_neighbours + other.earlier_neighbours,
            low_degree_neighbours: self.low_degree_neighbours + other.low_degree_neighbours,
            small_branches: self.small_branches + other.small_branches,
            low_degree_candidates: self.low_degree_candidates + other.low_degree_candidates,
        }
    }
}
