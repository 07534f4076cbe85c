//! The facts about a block of cells that may be a matrix.

use hashbrown::HashSet;

use crate::input::numbers::is_missing;
use crate::input::table::reading::Triangle;
use crate::input::table::source::cells::{CellKind, value};
use crate::input::table::source::grid::{self, Row};

/// Two values that differ by less than this share are the same but for rounding, even as 32-bit floats.
const ROUNDING: f64 = 1e-6;

pub struct Block<'r> {
    pub rows: &'r [Row<'r>],
    /// The column at which the cells start.
    pub first: usize,
    /// For each row, the column of the block that stands for the same vertex.
    pub own_columns: Vec<usize>,
}

fn is_close(a: Option<f64>, b: Option<f64>) -> bool {
    a.zip(b).is_some_and(|(a, b)| (a - b).abs() <= ROUNDING * a.abs().max(b.abs()).max(ROUNDING))
}

impl Block<'_> {
    /// The cell that joins the vertices of two rows.
    fn at(&self, row: usize, other: usize) -> Option<f64> {
        value(self.rows[row].cell(self.first + self.own_columns[other]))
    }

    pub fn cells(&self) -> impl Iterator<Item = &[u8]> {
        self.rows.iter().flat_map(|row| row.cells().skip(self.first))
    }

    pub fn are_numbers(&self) -> bool {
        self.cells().all(|cell| value(cell).is_some())
    }

    pub fn are_binary(&self) -> bool {
        self.cells().all(|cell| matches!(value(cell), Some(0.0 | 1.0)))
    }

    pub fn repeats_in_a_row(&self) -> bool {
        self.rows.iter().any(|row| {
            let mut seen = HashSet::new();
            !row.cells().skip(self.first).all(|cell| seen.insert(cell))
        })
    }

    pub fn holds(&self, kind: CellKind) -> bool {
        self.cells().any(|cell| CellKind::of(cell) == kind)
    }

    fn is_all_below(&self, test: impl Fn(usize, usize) -> bool) -> bool {
        (0..self.rows.len()).all(|row| (0..row).all(|column| test(row, column)))
    }

    /// Whether it is symmetric within rounding, or has all its values in one triangle.
    pub fn is_undirected(&self) -> bool {
        self.is_all_below(|row, column| is_close(self.at(row, column), self.at(column, row)))
            || self.is_all_below(|row, column| self.at(row, column) == Some(0.0))
            || self.is_all_below(|row, column| self.at(column, row) == Some(0.0))
    }

    pub fn has_empty_diagonal(&self) -> bool {
        (0..self.rows.len()).all(|row| self.at(row, row) == Some(0.0))
    }

    pub fn has_constant_diagonal(&self) -> bool {
        (0..self.rows.len()).all(|row| is_close(self.at(row, row), self.at(0, 0)))
    }

    pub fn has_missing_diagonal(&self) -> bool {
        self.rows.iter().zip(&self.own_columns).all(|(row, column)| is_missing(row.cell(self.first + column)))
    }

    /// Whether the first two columns would make a poor edge list: many loops, or fractions for vertices.
    pub fn lacks_ends(&self) -> bool {
        let is_loop = |row: &&Row| value(row.cell(self.first)) == value(row.cell(self.first + 1));
        3 * self.rows.iter().filter(is_loop).count() > self.rows.len()
            || (0..2).all(|column| grid::kind(self.rows, self.first + column) == CellKind::Fraction)
    }

    /// The triangle that the rows make, if each is one cell longer than the last, or one shorter.
    pub fn triangle(&self, size: usize) -> Option<Triangle> {
        let lengths = self.rows.iter().map(|row| row.width().saturating_sub(self.first));
        let first = lengths.clone().next()?;
        if first <= 1 && self.rows.len() > 1 && lengths.clone().eq(first..first + self.rows.len()) {
            return Some(Triangle::Lower { has_diagonal: first == 1 });
        }
        // A row that is only short of its empty cells still has their delimiters, or gaps elsewhere.
        let is_cut = self.rows.iter().all(|row| row.full_width == row.width())
            || self.rows.len() > 3 && self.cells().all(|cell| !cell.is_empty());
        let is_upper =
            is_cut && self.rows.len() > 2 && lengths.enumerate().all(|(row, length)| length + row == first);
        is_upper.then_some(Triangle::Upper { has_diagonal: first >= size })
    }
}
