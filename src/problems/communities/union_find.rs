//! Disjoint sets that any number of threads may join at once.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

/// Each member's parent, which is never higher than itself. A stale read only lengthens a path.
pub(crate) struct UnionFind(Vec<AtomicU32>);

impl UnionFind {
    pub fn new(members: u32) -> Self {
        Self((0..members).map(AtomicU32::new).collect())
    }

    #[inline]
    pub fn find(&self, mut member: u32) -> u32 {
        loop {
            let parent = self.0[member as usize].load(Relaxed);
            let grandparent = self.0[parent as usize].load(Relaxed);
            if parent == grandparent {
                return parent;
            }
            self.0[member as usize].store(grandparent, Relaxed);
            member = grandparent;
        }
    }

    /// Gives a member that leads the joined set, or did a moment ago.
    #[inline]
    pub fn join(&self, mut a: u32, mut b: u32) -> u32 {
        loop {
            (a, b) = (self.find(a), self.find(b));
            let low = a.min(b);
            let high = a.max(b);
            if low == high || self.0[high as usize].compare_exchange(high, low, Relaxed, Relaxed).is_ok() {
                return low;
            }
        }
    }
}
