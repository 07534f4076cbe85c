//! Where a subproblem's rows come from. A neighbour's row is the set of its later neighbours in P.

use super::{PlaceTable, set};
use crate::graph::{Rank, Side};
use crate::simd::Isa;

/// The rows of a root's neighbours, each named by its side and its place on that side.
pub(crate) trait RowSource {
    /// P.
    fn later(&self) -> &[Rank];

    /// The size of X.
    fn earlier_count(&self) -> usize;

    /// A row, when P has at most 64 vertices.
    fn word(&mut self, side: Side, at: usize) -> u64;

    /// Overwrites `row` with a row of any width.
    fn fill(&mut self, side: Side, at: usize, row: &mut [u64]);

    /// Whether a read went wrong, so that the rows so far must not be searched.
    fn has_failed(&self) -> bool {
        false
    }
}

/// The later lists of a root's neighbours.
pub(crate) trait NeighbourLists {
    fn earlier_count(&self) -> usize;

    fn list(&mut self, side: Side, at: usize) -> &[Rank];

    fn has_failed(&self) -> bool {
        false
    }
}

/// Makes rows by matching lists against P: in vectors while P is small, and else through a table.
pub(crate) struct Matcher<'a, I, L> {
    isa: I,
    later: &'a [Rank],
    table: &'a PlaceTable,
    pub lists: L,
}

impl<'a, I: Isa, L> Matcher<'a, I, L> {
    #[inline(always)]
    pub fn new(isa: I, later: &'a [Rank], table: &'a mut PlaceTable, lists: L) -> Self {
        if later.len() > I::MATCHED_KEYS {
            table.fill(later);
        }
        Self { isa, later, table, lists }
    }

    /// The words in a row.
    #[inline(always)]
    pub fn words(&self) -> usize {
        set::words_for(self.later.len())
    }

    #[inline(always)]
    pub fn fill_from(&self, list: &[Rank], row: &mut [u64]) {
        fill(self.isa, self.later, self.table, list, row);
    }
}

#[inline(always)]
fn word<I: Isa>(isa: I, later: &[Rank], table: &PlaceTable, list: &[Rank]) -> u64 {
    if later.len() <= I::MATCHED_KEYS { isa.matches(later, list) } else { table.word(list) }
}

#[inline(always)]
fn fill<I: Isa>(isa: I, later: &[Rank], table: &PlaceTable, list: &[Rank], row: &mut [u64]) {
    if let [only] = row {
        *only = word(isa, later, table, list);
    } else {
        row.fill(0);
        table.mark(list, later.len(), row);
    }
}

impl<I: Isa, L: NeighbourLists> RowSource for Matcher<'_, I, L> {
    #[inline(always)]
    fn later(&self) -> &[Rank] {
        self.later
    }

    #[inline(always)]
    fn earlier_count(&self) -> usize {
        self.lists.earlier_count()
    }

    #[inline(always)]
    fn word(&mut self, side: Side, at: usize) -> u64 {
        word(self.isa, self.later, self.table, self.lists.list(side, at))
    }

    #[inline(always)]
    fn fill(&mut self, side: Side, at: usize, row: &mut [u64]) {
        let list = self.lists.list(side, at);
        // `degen` calls this from code that is compiled once, for no instruction set.
        self.isa.run(
            #[inline(always)]
            || fill(self.isa, self.later, self.table, list, row),
        );
    }

    #[inline(always)]
    fn has_failed(&self) -> bool {
        self.lists.has_failed()
    }
}
