//! The choice of kernel.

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
    pub(super) fn needs_whole_graph(self) -> bool {
        matches!(self, Self::Hybrid | Self::MaxDegree | Self::Tomita)
    }
}
