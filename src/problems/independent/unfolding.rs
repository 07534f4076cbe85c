//! The way back from an independent set of a kernel to one of the graph that was reduced.

use crate::problems::maximum::Units;

/// What a reduction did. Each vertex is meant as it was at that time.
#[derive(Clone, Copy)]
pub(super) enum Reduction {
    Take(u32),
    /// `vertex` is in the set unless one of its neighbours is. They are the last of [`Unfolding::neighbours`].
    TakeIfFree {
        vertex: u32,
        neighbours: u32,
    },
    /// From here on `kept` stands for itself and `merged`. A set without it takes `centre`.
    Fold {
        centre: u32,
        kept: u32,
        merged: u32,
    },
    /// From here on a set with `light` has room for `heavy`. A set with neither takes `centre`.
    Link {
        centre: u32,
        light: u32,
        heavy: u32,
    },
}

#[derive(Default)]
pub(super) struct Unfolding {
    pub reductions: Vec<Reduction>,
    pub neighbours: Vec<u32>,
    /// What unfolding adds to the weight of a set, at least. To that of a heaviest set it adds no more.
    pub gain: Units,
}

impl Unfolding {
    /// `is_chosen` has a flag for each vertex of the graph, and only the kernel's may be set.
    pub fn apply(&self, is_chosen: &mut [bool]) {
        let mut end = self.neighbours.len();
        for &reduction in self.reductions.iter().rev() {
            let has = |vertex: u32| is_chosen[vertex as usize];
            let added = match reduction {
                Reduction::Take(vertex) => vertex,
                Reduction::TakeIfFree { vertex, neighbours } => {
                    end -= neighbours as usize;
                    self.neighbours[end..][..neighbours as usize]
                        .iter()
                        .copied()
                        .find(|&other| has(other))
                        .unwrap_or(vertex)
                }
                Reduction::Fold { kept, merged, .. } if has(kept) => merged,
                Reduction::Link { light, heavy, .. } if has(light) || has(heavy) => heavy,
                Reduction::Fold { centre, .. } | Reduction::Link { centre, .. } => centre,
            };
            is_chosen[added as usize] = true;
        }
    }
}
