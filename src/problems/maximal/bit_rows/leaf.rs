//! Subproblems of at most eight candidates, which need no branching.

use super::FIRST_PLACES;
use crate::bits::{Isa, LEAF_CLIQUES, Place, Subsets, low_bits};
use crate::graph::{Rank, Side};
use crate::problems::Report;
use crate::subproblem::RowSource;

/// Each row is used as it arrives, and none is stored.
#[inline(always)]
pub(crate) fn solve_root(isa: impl Isa, root: Rank, source: &mut impl RowSource, report: &mut Report<'_>) {
    let size = source.later().len();
    if size == 0 {
        if source.earlier_count() == 0 {
            report_isolated(root, report);
        }
        return;
    }
    let mut found = Subsets::ALL;
    for at in 0..source.earlier_count() {
        let row = source.word(Side::Earlier, at);
        if row == low_bits(size) {
            return;
        }
        found.exclude(row as u8);
    }
    let rows = source.leaf_rows();
    if source.has_failed() {
        return;
    }
    found.keep_maximal_cliques(rows, size as u32);
    report_root(isa, root, source.later(), found, report);
}

pub(super) fn report_isolated(root: Rank, report: &mut Report<'_>) {
    report.begin(root, &[]);
    report.clique();
}

#[inline(always)]
pub(super) fn report_root(
    isa: impl Isa,
    root: Rank,
    later: &[Rank],
    found: Subsets,
    report: &mut Report<'_>,
) {
    if report.sink.is_some() {
        report.begin(root, later);
    }
    report_subsets(isa, found, &FIRST_PLACES[..later.len()], report);
}

/// `table` names at least one candidate.
#[inline(always)]
pub(super) fn solve(
    isa: impl Isa,
    candidates: &[u64],
    excluded: &[u64],
    table: &[Place],
    report: &mut Report<'_>,
) {
    let mut found = Subsets::ALL;
    excluded.iter().for_each(|&row| found.exclude(row as u8));
    found.keep_maximal_cliques(
        candidates.iter().rev().fold(0, |rows, row| rows << 8 | row),
        table.len() as u32,
    );
    report_subsets(isa, found, table, report);
}

#[inline(always)]
fn report_subsets(isa: impl Isa, found: Subsets, table: &[Place], report: &mut Report<'_>) {
    if report.sink.is_none() {
        report.counted += isa.add_counts(Subsets::default(), found).0.iter().sum::<u64>();
    } else {
        let mut masks = [0; LEAF_CLIQUES];
        let count = isa.spell(found, 0xff, 0, &mut masks);
        report.cliques(table, &masks[..count]);
    }
}
