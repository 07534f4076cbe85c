//! The cells of a sample, under one guess at where a matrix has its labels.

use crate::input::numbers::{is_missing, real};
use crate::input::table::grid::{CellKind, Row};

pub fn value(cell: &[u8]) -> Option<f64> {
    match cell {
        _ if is_missing(cell) || cell == b"." || cell.eq_ignore_ascii_case(b"false") => Some(0.0),
        _ if cell.eq_ignore_ascii_case(b"true") => Some(1.0),
        _ => real(cell),
    }
}

/// A tick, as people type one into a spreadsheet.
pub fn mark(cell: &[u8]) -> Option<f64> {
    let is_any = |marks: &[&str]| marks.iter().any(|mark| cell.eq_ignore_ascii_case(mark.as_bytes()));
    is_any(&["x", "*", "yes", "y", "✓", "✔"]).then_some(1.0).or(is_any(&["no", "n"]).then_some(0.0))
}

/// Whether two labels are the same but for what R does to the name of a column: `1 a` becomes `X1.a`.
pub fn is_same_label(column: &[u8], row: &[u8]) -> bool {
    let plain = |label: &[u8]| label.iter().copied().filter(u8::is_ascii_alphanumeric).collect::<Vec<_>>();
    let (column_text, row_text) = (plain(column), plain(row));
    column == row
        || (!row_text.is_empty()
            && (column_text == row_text
                || matches!(&column_text[..], [b'X' | b'V', rest @ ..] if rest == row_text)))
}

pub struct MatrixCells<'r> {
    pub rows: &'r [Row<'r>],
    /// The column at which the cells start.
    pub first: usize,
    pub size: usize,
}

impl MatrixCells<'_> {
    fn at(&self, row: usize, column: usize) -> Option<f64> {
        value(self.rows[row].cell(self.first + column))
    }

    pub fn all(&self) -> impl Iterator<Item = &[u8]> {
        self.rows.iter().flat_map(|row| row.cells().skip(self.first))
    }

    pub fn are_numbers(&self) -> bool {
        self.all().all(|cell| value(cell).is_some())
    }

    pub fn are_binary(&self) -> bool {
        self.all().all(|cell| matches!(value(cell), Some(0.0 | 1.0)))
    }

    pub fn has_fraction(&self) -> bool {
        self.all().any(|cell| CellKind::of(cell) == CellKind::Fraction)
    }

    /// Whether there are as many rows as columns, or there may yet be.
    pub fn is_square(&self, is_whole: bool) -> bool {
        self.rows.len() == self.size || (!is_whole && self.rows.len() < self.size)
    }

    fn corner(&self) -> usize {
        self.size.min(self.rows.len())
    }

    pub fn is_symmetric(&self) -> bool {
        (0..self.corner()).all(|row| (0..row).all(|column| self.at(row, column) == self.at(column, row)))
    }

    pub fn has_empty_diagonal(&self) -> bool {
        (0..self.corner()).all(|at| self.at(at, at) == Some(0.0))
    }

    pub fn has_constant_diagonal(&self) -> bool {
        self.corner() > 2 && (1..self.corner()).all(|at| self.at(at, at) == self.at(0, 0))
    }

    /// Whether the first two columns would make a poor edge list: many loops, or fractions for vertices.
    pub fn lacks_endpoints(&self) -> bool {
        let loops = (0..self.rows.len()).filter(|&row| self.at(row, 0) == self.at(row, 1)).count();
        3 * loops > self.rows.len()
            || (0..2).all(|column| CellKind::of_column(self.rows, self.first + column) == CellKind::Fraction)
    }

    /// The triangle that the rows make, if each is one cell longer than the last, or one shorter.
    pub fn triangle(&self) -> Option<Triangle> {
        let lengths = || self.rows.iter().map(|row| row.width() - self.first);
        let first = lengths().next()?;
        // A row that is only short of its empty cells still has their delimiters.
        let is_cut = self.rows.iter().all(|row| !row.has_empty_end);
        if first <= 1 && lengths().zip(first..).all(|(length, expected)| length == expected) {
            return Some(Triangle::Lower { has_diagonal: first == 1 });
        }
        let is_upper =
            is_cut && self.rows.len() > 2 && lengths().enumerate().all(|(row, length)| length + row == first);
        is_upper.then_some(Triangle::Upper { has_diagonal: first >= self.size })
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Triangle {
    Lower { has_diagonal: bool },
    Upper { has_diagonal: bool },
}
