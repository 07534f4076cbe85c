//! Tells cheaply whether a node is likely to come apart, so that the others cost next to nothing.

use super::node::spread;
use crate::bits::Bits;

/// Each level of the recursion holds a copy of X, so a larger one is first thinned by ordinary branching.
pub(crate) const MOST_EXCLUDED: usize = 2048;

/// The non-edges among the candidates that have any.
pub(super) struct Prospect {
    vertices: usize,
    /// Counted from both ends.
    missing: usize,
    most_missing: usize,
}

impl Prospect {
    #[inline(always)]
    pub fn of<B: Bits>(bits: &[u64], p: &B) -> Self {
        let (size, mut prospect) = (p.count(), Self { vertices: 0, missing: 0, most_missing: 0 });
        for vertex in p.places() {
            let missing = size - 1 - p.count_in(p.row(bits, vertex));
            prospect.vertices += usize::from(missing > 0);
            prospect.missing += missing;
            prospect.most_missing = prospect.most_missing.max(missing);
        }
        prospect
    }

    #[inline(always)]
    fn is_denser_than(&self, percent: usize) -> bool {
        100 * self.missing <= (100 - percent) * self.vertices * self.vertices.saturating_sub(1)
    }

    /// Whether branching in or out is likely to break the node apart: it is nearly complete, or a few
    /// candidates have most of the non-edges. A random graph has neither mark, and never breaks.
    #[inline(always)]
    pub fn may_break(&self) -> bool {
        self.is_denser_than(93)
            || (self.is_denser_than(70) && 2 * self.most_missing * self.vertices >= 5 * self.missing)
    }
}

/// Whether the node with the candidates `p` is a product, or close to one.
#[inline(always)]
pub(crate) fn may_factorise<B: Bits>(bits: &[u64], p: &B, least: usize) -> bool {
    if p.count() < least {
        return false;
    }
    let prospect = Prospect::of(bits, p);
    // Half the pairs of two equal groups lie across them.
    if prospect.vertices < least || !prospect.is_denser_than(50) {
        return false;
    }
    prospect.may_break() || {
        let mut group = p.emptied();
        let size = p.count();
        group.insert(p.places().find(|&vertex| p.count_in(p.row(bits, vertex)) + 1 < size).unwrap_or(0));
        let fresh = group.clone();
        spread(bits, p, &mut group, fresh);
        group.count() < prospect.vertices
    }
}
