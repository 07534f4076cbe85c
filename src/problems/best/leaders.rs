//! The best cliques so far, shared by the threads: the best few of all, or the best of each vertex.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

use crate::graph::{Graph, Rank};

#[derive(Clone)]
pub(crate) struct Scored {
    pub score: f64,
    /// Ascending.
    pub clique: Arc<[Rank]>,
}

impl Ord for Scored {
    fn cmp(&self, other: &Self) -> Ordering {
        self.score.total_cmp(&other.score).then_with(|| other.clique.cmp(&self.clique))
    }
}

impl PartialOrd for Scored {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Scored {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Scored {}

/// A score that only rises, and that any thread can read without waiting.
pub(crate) struct ToBeat(AtomicU64);

impl ToBeat {
    fn nothing() -> Self {
        Self(f64::NEG_INFINITY.to_bits().into())
    }

    #[inline(always)]
    fn get(&self) -> f64 {
        f64::from_bits(self.0.load(Relaxed))
    }

    fn set(&self, score: f64) {
        self.0.store(score.to_bits(), Relaxed);
    }
}

pub(crate) enum Leaders {
    /// `kept` has the worst on top.
    Few {
        wanted: usize,
        kept: Mutex<BinaryHeap<Reverse<Scored>>>,
        to_beat: ToBeat,
    },
    PerVertex(Vec<(ToBeat, Mutex<Option<Scored>>)>),
}

impl Leaders {
    /// What the best `wanted` cliques take, or with `None` the best of each vertex.
    pub fn bytes(graph: &Graph, wanted: Option<u64>) -> u64 {
        match wanted {
            Some(cliques) => cliques.saturating_mul(128 + 4 * graph.core_bound() as u64).min(1 << 60),
            // A vertex's clique is no larger than its core number and one, and those add up to less than the degrees.
            None => 120 * graph.vertices() + 8 * graph.edges(),
        }
    }

    pub fn new(graph: &Graph, wanted: Option<u64>) -> Self {
        match wanted {
            Some(wanted) => {
                Self::Few { wanted: wanted as usize, kept: Mutex::default(), to_beat: ToBeat::nothing() }
            }
            None => Self::PerVertex(
                (0..graph.vertices()).map(|_| (ToBeat::nothing(), Mutex::default())).collect(),
            ),
        }
    }

    /// A clique is of use to `vertex` only if it scores more.
    #[inline(always)]
    pub(super) fn to_beat(&self, vertex: Rank) -> f64 {
        match self {
            Self::Few { to_beat, .. } => to_beat.get(),
            Self::PerVertex(vertices) => vertices[vertex.index()].0.get(),
        }
    }

    pub(super) fn offer(&self, score: f64, clique: &[Rank]) {
        let mut gainers = clique.iter().filter(|&&vertex| score > self.to_beat(vertex)).peekable();
        if gainers.peek().is_none() {
            return;
        }
        let scored = Scored { score, clique: clique.into() };
        match self {
            Self::Few { wanted, kept, to_beat } => {
                let mut kept = kept.lock().unwrap_or_else(PoisonError::into_inner);
                kept.push(Reverse(scored));
                if kept.len() > *wanted {
                    kept.pop();
                }
                kept.peek()
                    .filter(|_| kept.len() == *wanted)
                    .inspect(|Reverse(worst)| to_beat.set(worst.score));
            }
            Self::PerVertex(vertices) => gainers.for_each(|vertex| {
                let (to_beat, best) = &vertices[vertex.index()];
                let mut best = best.lock().unwrap_or_else(PoisonError::into_inner);
                if score > to_beat.get() {
                    to_beat.set(score);
                    *best = Some(scored.clone());
                }
            }),
        }
    }

    /// The best first, or in the order of the vertices. Each comes with the vertex that it is for, if any.
    pub fn into_rows(self) -> Vec<(Option<Rank>, Scored)> {
        match self {
            Self::Few { kept, .. } => {
                let kept = kept.into_inner().unwrap_or_else(PoisonError::into_inner);
                kept.into_sorted_vec().into_iter().map(|Reverse(scored)| (None, scored)).collect()
            }
            Self::PerVertex(vertices) => {
                let row = |((_, best), rank): ((_, Mutex<Option<Scored>>), u32)| {
                    Some((Some(Rank(rank)), best.into_inner().ok()??))
                };
                vertices.into_iter().zip(0..).filter_map(row).collect()
            }
        }
    }
}
