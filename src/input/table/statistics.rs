//! What the values in the columns of a sample have to do with each other.

use hashbrown::{HashMap, HashSet};

use super::grid::{CellKind, Row};
use crate::input::numbers::{is_missing, real};

/// Two columns that share this much of their values hold the same kind of thing.
pub const ALIKE: f64 = 0.25;

pub fn values<'r>(rows: &'r [Row<'_>], column: usize) -> HashSet<&'r [u8]> {
    rows.iter().map(|row| row.cell(column)).filter(|cell| !is_missing(cell)).collect()
}

/// How many different values these columns have between them.
pub fn variety(rows: &[Row<'_>], columns: &[usize]) -> usize {
    let cells = rows.iter().flat_map(|row| columns.iter().map(|&column| row.cell(column)));
    cells.collect::<HashSet<_>>().len()
}

pub fn is_filled(rows: &[Row<'_>], column: usize) -> bool {
    rows.iter().all(|row| !row.cell(column).is_empty())
}

pub fn is_distinct(rows: &[Row<'_>], column: usize) -> bool {
    variety(rows, &[column]) == rows.len()
}

/// The share of values that two columns have in common, out of those in the more varied one.
pub fn overlap(rows: &[Row<'_>], [a, b]: [usize; 2]) -> f64 {
    let (a, b) = (values(rows, a), values(rows, b));
    a.intersection(&b).count() as f64 / a.len().max(b.len()).max(1) as f64
}

/// The rows that would be loops, were these columns the endpoints.
pub fn loops(rows: &[Row<'_>], [a, b]: [usize; 2]) -> usize {
    rows.iter().filter(|row| row.cell(a) == row.cell(b)).count()
}

/// How many such rows chance would bring, were the columns unrelated. Endpoints have fewer; a weight does not.
pub fn loops_by_chance(rows: &[Row<'_>], [a, b]: [usize; 2]) -> f64 {
    let mut counts = HashMap::new();
    rows.iter().for_each(|row| *counts.entry(row.cell(a)).or_insert(0u64) += 1);
    rows.iter().filter_map(|row| counts.get(row.cell(b))).sum::<u64>() as f64 / rows.len().max(1) as f64
}

/// Whether each label in `keys` always comes with the same value in `others`, on either side.
pub fn determines(rows: &[Row<'_>], keys: [usize; 2], others: [usize; 2]) -> bool {
    let mut seen = HashMap::new();
    let mut sides =
        rows.iter().flat_map(|row| [0, 1].map(|side| (row.cell(keys[side]), row.cell(others[side]))));
    sides.all(|(key, other)| *seen.entry(key).or_insert(other) == other)
}

/// The number in R's `[7,]`, or else the cell.
pub fn unbracketed(cell: &[u8]) -> &[u8] {
    cell.strip_prefix(b"[").and_then(|cell| cell.strip_suffix(b",]")).unwrap_or(cell)
}

/// Whether a column counts the rows, from 0 or from 1.
pub fn counts_rows(rows: &[Row<'_>], column: usize) -> bool {
    let number = |row: &Row| real(unbracketed(row.cell(column)));
    [0, 1]
        .into_iter()
        .any(|first: u32| rows.iter().zip(first..).all(|(row, at)| number(row) == Some(at.into())))
}

pub fn numbers<'r>(rows: &'r [Row<'_>], column: usize) -> impl Iterator<Item = f64> + Clone + 'r {
    rows.iter().filter_map(move |row| real(row.cell(column)))
}

/// Whether these columns hold measurements. Labels may have a decimal point too, as arXiv's `0704.0001`
/// and a chapter's `2.1` do, but those are long and of one length, or come back as endpoints.
pub fn are_measurements(rows: &[Row<'_>], ends: [usize; 2]) -> bool {
    let is_fraction = |column| CellKind::of_column(rows, column) == CellKind::Fraction;
    let is_code = |column: usize| {
        let point = |cell: &[u8]| cell.iter().position(|&byte| byte == b'.');
        let first = rows[0].cell(column);
        point(first) > Some(3) && rows.iter().all(|row| point(row.cell(column)) == point(first))
    };
    let is_signed = |column: usize| rows.iter().any(|row| row.cell(column).starts_with(b"-"));
    let recur = || {
        let is_star = ends.iter().any(|&end| variety(rows, &[end]) == 1);
        ends.iter().all(|&end| CellKind::of_column(rows, end).is_number() && !is_signed(end))
            && (overlap(rows, ends) > 0.0 && rows[0].width() <= 4
                || is_star && ends.into_iter().all(is_fraction))
    };
    ends.into_iter().any(|end| is_fraction(end) && !is_code(end)) && !recur()
}
