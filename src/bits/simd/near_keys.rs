//! Ranks that lie close together, as those in a graph's dense cores do, in half the bytes.

use crate::bits::Rank;

/// Distances from `base`, in `1..u16::MAX`, so that a rank outside their span saturates to no key.
#[derive(Default)]
pub(crate) struct NearKeys {
    pub(super) base: u32,
    pub(super) count: usize,
    /// Only grows, so what follows the keys is stale.
    pub(super) distances: Vec<[u16; 64]>,
}

impl NearKeys {
    /// Gives false when `ranks`, which ascend, lie too far apart, or leave no rank below them for a base.
    #[inline(always)]
    pub fn set(&mut self, ranks: &[Rank]) -> bool {
        let (Some(first), Some(last)) = (ranks.first(), ranks.last()) else { return false };
        let Some(base) = first.0.checked_sub(1) else { return false };
        (self.base, self.count) = (base, ranks.len());
        // A damaged file's ranks may descend.
        let is_near = last.0.wrapping_sub(base) < u16::MAX.into();
        if is_near {
            self.distances.resize(self.distances.len().max(ranks.len().div_ceil(64)), [0; 64]);
            for (distance, rank) in self.distances.as_flattened_mut().iter_mut().zip(ranks) {
                *distance = rank.0.wrapping_sub(base) as u16;
            }
        }
        is_near
    }

    pub(super) fn ranks(&self) -> impl Iterator<Item = Rank> {
        self.distances.as_flattened()[..self.count]
            .iter()
            .map(|&distance| Rank(self.base.wrapping_add(distance.into())))
    }
}
