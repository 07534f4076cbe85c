//! Tells cheaply whether a node is likely to come apart, so that the others cost next to nothing.

use super::node::spread;
use crate::bits::Bits;

/// Each level of the recursion holds a copy of X, so a larger one is first thinned by ordinary branching.
pub(crate) const MOST_EXCLUDED: usize = 2048;

/// A hub is a candidate that misses at least this many others.
const HUB_MISSING: usize = 16;
const MOST_HUBS: usize = 4;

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
        let size = p.count();
        let mut prospect = Self { vertices: 0, missing: 0, most_missing: 0 };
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
    // The first test follows from the second, and spares most nodes its cost.
    if prospect.missing <= 2 * MOST_HUBS * prospect.most_missing && is_clique_but_for_hubs(bits, p) {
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

/// Such a node, common in web graphs, has at most one maximal clique for each set of hubs, and
/// ordinary branching finds those sooner than a factoriser could start.
#[inline(always)]
fn is_clique_but_for_hubs<B: Bits>(bits: &[u64], p: &B) -> bool {
    let size = p.count();
    let mut rest = p.clone();
    for vertex in p.places() {
        if size - p.count_in(p.row(bits, vertex)) > HUB_MISSING {
            rest.remove(vertex);
        }
    }
    let others = rest.count();
    size - others <= MOST_HUBS && rest.places().all(|vertex| rest.count_in(p.row(bits, vertex)) + 1 == others)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Of 64 candidates, where `misses` is asked of each pair with the lower one first.
    fn is_factorised(misses: impl Fn(usize, usize) -> bool) -> bool {
        let is_edge = |a: usize, b: usize| a != b && !misses(a.min(b), a.max(b));
        let row = |a: usize| (0..64).map(|b| u64::from(is_edge(a, b)) << b).sum();
        may_factorise(&(0..64).map(row).collect::<Vec<u64>>(), &[u64::MAX], 36)
    }

    #[test]
    fn a_few_hubs_make_no_product_and_hide_none() {
        assert!(!is_factorised(|a, _| a < 1) && !is_factorised(|a, _| a < MOST_HUBS));
        assert!(is_factorised(|a, b| a < 1 || a / 2 == b / 2));
        assert!(is_factorised(|a, _| a <= MOST_HUBS));
    }
}
