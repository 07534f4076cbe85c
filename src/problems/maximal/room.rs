//! A lower bound on the size of a node's maximal cliques, for a search that wants only small ones.

use crate::bits::{Bits, set};

/// Whether each maximal clique of the node takes more than `room` of its candidates. `x` has the numbers of the rows in X.
///
/// Each vertex of P or X misses some member of such a clique, if only itself. So the clique has a member
/// in each of any disjoint sets of missed candidates. In a product, those are its groups.
#[inline(always)]
pub(crate) fn exceeds_room<B: Bits>(bits: &[u64], p: &B, x: &[u32], room: u32) -> bool {
    if p.count() <= room as usize {
        return false;
    }
    let mut unused = p.clone();
    let mut missed = p.clone();
    let mut sets = 0;
    for row in x.iter().map(|&row| row as usize).chain(p.places()) {
        missed.assign(p.words()).subtract(p.row(bits, row));
        if set::is_subset(missed.words(), unused.words()) {
            unused.subtract(missed.words());
            sets += 1;
        }
    }
    sets > room
}
