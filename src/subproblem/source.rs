//! Where a subproblem's rows come from. A neighbour's row is the set of its later neighbours in P.

use super::place_table::PlaceTable;
use crate::bits::{Isa, LEAF, transpose_bytes};
use crate::graph::{Rank, Side};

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

    /// The rows of at most eight candidates, a byte each.
    #[inline(always)]
    fn leaf_rows(&mut self) -> u64 {
        let upper = self.upper_leaf_rows();
        upper | transpose_bytes(upper)
    }

    /// As [`Self::leaf_rows`], with each edge only at its earlier end.
    #[inline(always)]
    fn upper_leaf_rows(&mut self) -> u64 {
        let mut upper = 0;
        for at in 0..self.later().len().saturating_sub(1) {
            upper |= self.word(Side::Later, at) << (8 * at);
        }
        upper
    }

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

/// Makes rows by matching lists against P.
pub(crate) struct Matcher<'a, I, L> {
    keys: Keys<'a, I>,
    pub lists: L,
}

/// P, ready to be matched: in vectors where the instruction set is faster at that, and else through a table.
pub(super) struct Keys<'a, I> {
    isa: I,
    later: &'a [Rank],
    table: &'a PlaceTable,
    method: Method,
}

#[derive(Clone, Copy, PartialEq)]
enum Method {
    Vectors,
    NearVectors,
    NearTable,
    Table,
}

impl<'a, I: Isa> Keys<'a, I> {
    #[inline(always)]
    pub fn new(isa: I, later: &'a [Rank], table: &'a mut PlaceTable) -> Self {
        let method = if (LEAF as usize + 1..=I::NEAR_KEYS).contains(&later.len()) && table.near.set(later) {
            Method::NearVectors
        } else if later.len() <= I::MATCHED_KEYS && later.first() != Some(&Rank(0)) {
            // Vectors are padded with rank 0.
            Method::Vectors
        } else if table.near_table.fill(later) {
            Method::NearTable
        } else {
            table.fill(later);
            Method::Table
        };
        Self { isa, later, table, method }
    }

    #[inline(always)]
    fn word(&self, list: &[Rank]) -> u64 {
        match self.method {
            Method::Vectors => self.isa.matches(self.later, list),
            Method::NearVectors if I::NEAR_KEYS > 0 => self.isa.matches_near(&self.table.near, 0, list),
            Method::NearTable => self.table.near_table.word(list),
            _ => self.table.word(list),
        }
    }

    /// Overwrites `row` with that of `list`.
    #[inline(always)]
    pub fn fill(&self, list: &[Rank], row: &mut [u64]) {
        if let [only] = row {
            return *only = self.word(list);
        }
        if I::NEAR_KEYS > 0 && self.method == Method::NearVectors {
            // Both ascend, so each word's keys need only their own stretch of the list.
            let mut rest = list;
            for (word, (bits, keys)) in row.iter_mut().zip(self.later.chunks(64)).enumerate() {
                let first = keys[0];
                let last = keys[keys.len() - 1];
                while rest.get(31).is_some_and(|&vertex| vertex < first) {
                    rest = &rest[32..];
                }
                let mut end = 0;
                while rest.get(end).is_some_and(|&vertex| vertex <= last) {
                    end += 32;
                }
                *bits = if end == 0 {
                    0
                } else {
                    self.isa.matches_near(&self.table.near, word, &rest[..end.min(rest.len())])
                };
            }
        } else if self.method == Method::NearTable {
            self.table.near_table.mark(list, row);
        } else {
            row.fill(0);
            self.table.mark(list, self.later.len(), row);
        }
    }
}

impl<'a, I: Isa, L> Matcher<'a, I, L> {
    #[inline(always)]
    pub fn new(isa: I, later: &'a [Rank], table: &'a mut PlaceTable, lists: L) -> Self {
        Self { keys: Keys::new(isa, later, table), lists }
    }
}

impl<I: Isa, L: NeighbourLists> RowSource for Matcher<'_, I, L> {
    #[inline(always)]
    fn later(&self) -> &[Rank] {
        self.keys.later
    }

    #[inline(always)]
    fn earlier_count(&self) -> usize {
        self.lists.earlier_count()
    }

    #[inline(always)]
    fn word(&mut self, side: Side, at: usize) -> u64 {
        self.keys.word(self.lists.list(side, at))
    }

    #[inline(always)]
    fn fill(&mut self, side: Side, at: usize, row: &mut [u64]) {
        self.keys.fill(self.lists.list(side, at), row);
    }

    #[inline(always)]
    fn has_failed(&self) -> bool {
        self.lists.has_failed()
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::bits::{Level, with_isa};
    use crate::random::Random;

    #[test]
    fn every_method_finds_exactly_the_shared_ranks_even_rank_zero() {
        let mut table = PlaceTable::default();
        for seed in 0..2000 {
            let random = &mut Random::new(seed);
            let step = [1, 1000][seed as usize % 2];
            let span = [12, 80, 700][seed as usize % 3];
            let mut ranks = || -> Vec<Rank> {
                let count = 1 + random.below(span);
                let ranks: BTreeSet<_> = (0..count).map(|_| Rank(step * random.below(span) as u32)).collect();
                ranks.into_iter().collect()
            };
            let later = ranks();
            let list = ranks();
            let shared = |keys: &[Rank]| {
                keys.iter().rev().fold(0, |row, key| row << 1 | u64::from(list.contains(key)))
            };
            let expected: Vec<u64> = later.chunks(64).map(shared).collect();
            for level in Level::available() {
                let mut row = vec![u64::MAX; expected.len()];
                with_isa!(level, isa => Keys::new(isa, &later, &mut table).fill(&list, &mut row));
                assert_eq!(row, expected, "seed {seed}, {level:?}");
            }
        }
    }
}
