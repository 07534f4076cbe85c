//! A node whose rows have been squeezed to one word each, on its way into a frame.

use super::narrow::Narrow;
use super::{FIRST_PLACES, leaf};
use crate::bits::{FRAME_ROWS, Isa, LEAF, Place};
use crate::problems::Report;

/// With fewer candidates, the search is too short to repay thinning X.
const THINNED_SIZE: usize = 20;

#[derive(Default)]
pub(crate) struct Squeezed {
    narrow: Narrow,
    sorted: Vec<u64>,
}

impl Squeezed {
    /// Searches the first places of the report, one for each of `rows`, with nothing excluded.
    pub(in crate::problems) fn solve_candidates(
        &mut self,
        isa: impl Isa,
        rows: &[u64],
        report: &mut Report<'_>,
    ) {
        self.solve(isa, &FIRST_PLACES[..rows.len()], rows, report);
    }

    /// `rows` has a row for each place of `table` and then the rows of X, none empty. Gives false,
    /// having done nothing, when X is too large for a frame.
    #[inline(never)]
    pub(super) fn solve(
        &mut self,
        isa: impl Isa,
        table: &[Place],
        rows: &[u64],
        report: &mut Report<'_>,
    ) -> bool {
        isa.run(
            #[inline(always)]
            || self.enter(isa, table, rows, report),
        )
    }

    #[inline(always)]
    fn enter(&mut self, isa: impl Isa, table: &[Place], rows: &[u64], report: &mut Report<'_>) -> bool {
        let size = table.len();
        let (candidates, excluded) = rows.split_at(size);
        if size <= LEAF as usize {
            leaf::solve(isa, candidates, excluded, table, report);
            return true;
        }
        let count = if rows.len() > FRAME_ROWS || (rows.len() > 64 && size >= THINNED_SIZE) {
            let Some(count) = self.load_undominated(isa, candidates, excluded) else { return false };
            count
        } else {
            self.narrow.frame.rows.as_flattened_mut()[..rows.len()].copy_from_slice(rows);
            rows.len()
        };
        self.narrow.solve(isa, count, table, report);
        true
    }

    /// An excluded row within another row, of P or of X, rules out no clique that the other does not.
    #[inline(always)]
    fn load_undominated(&mut self, isa: impl Isa, candidates: &[u64], excluded: &[u64]) -> Option<usize> {
        self.sort_fullest_first(excluded);
        let kept = self.narrow.frame.rows.as_flattened_mut();
        let mut count = candidates.len();
        kept[..count].copy_from_slice(candidates);
        for &row in &self.sorted {
            let is_dominated = isa.any_holds(&kept[..count], row);
            *kept.get_mut(count)? = row;
            count += usize::from(!is_dominated);
        }
        Some(count)
    }

    #[inline(always)]
    fn sort_fullest_first(&mut self, rows: &[u64]) {
        let mut starts = [0u32; 65];
        rows.iter().for_each(|row| starts[row.count_zeros() as usize] += 1);
        starts.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
        self.sorted.resize(rows.len(), 0);
        for &row in rows {
            let start = &mut starts[row.count_zeros() as usize];
            self.sorted[*start as usize] = row;
            *start += 1;
        }
    }
}
