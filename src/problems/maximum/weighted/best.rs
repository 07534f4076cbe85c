//! The heaviest clique so far, shared by the threads of one search.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::graph::Rank;

/// A weight as a whole number. Those of all the vertices together must fit in 127 bits.
pub(crate) type Units = u128;

/// A set of vertices, and what is known of the best one.
#[derive(Clone, Default)]
pub(crate) struct Weighed {
    pub vertices: Vec<Rank>,
    /// No set of the kind that was sought is heavier.
    pub upper_bound: Units,
}

pub(crate) struct Heaviest {
    /// There is no atomic of 128 bits, so each thread keeps a copy of the weight until this changes.
    raises: AtomicU64,
    found: Mutex<(Units, Weighed)>,
}

impl Heaviest {
    /// Keeps the heaviest clique offered, if it is heavier than `to_beat`.
    pub fn above(to_beat: Units) -> Self {
        Self {
            raises: 0.into(),
            found: Mutex::new((to_beat, Weighed { vertices: Vec::new(), upper_bound: to_beat })),
        }
    }

    pub fn raise(&self, clique: impl Iterator<Item = Rank>, weight: Units) {
        let (to_beat, best) = &mut *self.lock();
        if weight > *to_beat {
            (*to_beat, best.vertices, best.upper_bound) =
                (weight, clique.collect(), best.upper_bound.max(weight));
            self.raises.fetch_add(1, Ordering::Relaxed);
        }
    }

    /// Records that a subproblem with no clique above `ceiling` was not finished.
    pub fn leave_open(&self, ceiling: Units) {
        let best = &mut self.lock().1;
        best.upper_bound = best.upper_bound.max(ceiling);
    }

    /// Its bound holds once the search has returned.
    pub fn outcome(&self) -> Weighed {
        self.lock().1.clone()
    }

    fn lock(&self) -> MutexGuard<'_, (Units, Weighed)> {
        self.found.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// One thread's copy of the weight to beat.
pub(super) struct Threshold<'a> {
    pub best: &'a Heaviest,
    raises: u64,
    to_beat: Units,
}

impl<'a> Threshold<'a> {
    pub fn new(best: &'a Heaviest) -> Self {
        Self { best, raises: u64::MAX, to_beat: 0 }
    }

    #[inline(always)]
    pub fn get(&mut self) -> Units {
        let raises = self.best.raises.load(Ordering::Relaxed);
        if raises != self.raises {
            (self.raises, self.to_beat) = (raises, self.best.lock().0);
        }
        self.to_beat
    }
}
