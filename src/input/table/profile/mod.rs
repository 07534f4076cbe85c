//! The facts about the columns of a sample. Nothing here chooses a reading.

pub mod block;
pub mod pair;

use hashbrown::HashMap;

use super::names;
use super::source::cells::{CellKind, are_counting};
use super::source::grid::{self, Row};
use crate::input::job::shown;
use crate::input::numbers::{is_missing, real};

/// Columns beyond these count as empty.
pub const COLUMNS_PROFILED: usize = 256;

pub struct ColumnFacts<'t> {
    pub kind: CellKind,
    /// In how many rows each value stands. Missing values are left out.
    pub counts: HashMap<&'t [u8], usize>,
    /// No cell is empty.
    pub is_filled: bool,
    /// No two rows agree.
    pub is_key: bool,
    /// It numbers the rows, from 0 or from 1.
    pub counts_rows: bool,
    /// Its numbers, in ascending order.
    pub numbers: Vec<f64>,
}

impl<'t> ColumnFacts<'t> {
    fn of(rows: &'t [Row<'_>], place: usize) -> Self {
        let cells = grid::column(rows, place);
        let mut counts = HashMap::new();
        let mut missing = 0;
        for cell in cells.clone() {
            if is_missing(cell) { missing += 1 } else { *counts.entry(cell).or_insert(0) += 1 }
        }
        let mut numbers: Vec<f64> = cells.clone().filter_map(real).collect();
        numbers.sort_unstable_by(f64::total_cmp);
        Self {
            kind: CellKind::of_all(cells.clone()),
            is_filled: cells.clone().all(|cell| !cell.is_empty()),
            is_key: counts.len() + missing.min(1) == rows.len(),
            counts_rows: are_counting(cells),
            counts,
            numbers,
        }
    }

    /// How many different values it has.
    pub fn variety(&self) -> usize {
        self.counts.len()
    }

    /// Whether it holds the seconds or the milliseconds from 1970 to dates between 1990 and 2040.
    pub fn holds_times(&self) -> bool {
        let is_within =
            |unit: f64| self.numbers.iter().all(|number| (6.3e8..2.2e9).contains(&(number / unit)));
        self.kind.is_number() && (is_within(1.0) || is_within(1000.0))
    }

    /// Whether a value that it shares with another column is no coincidence: it is text, or one of few
    /// numbers in a wide range.
    pub fn is_distinctive(&self) -> bool {
        const SPARSE: f64 = 10.0;
        let range = self.numbers.last().zip(self.numbers.first()).map_or(0.0, |(most, least)| most - least);
        self.kind == CellKind::Text || range > SPARSE * self.variety() as f64
    }
}

pub struct Profile<'t> {
    /// The rows of data.
    pub rows: &'t [Row<'t>],
    /// None without a header.
    pub names: &'t [Vec<u8>],
    /// That of most rows.
    pub width: usize,
    /// The last is an empty column.
    columns: Vec<ColumnFacts<'t>>,
}

impl<'t> Profile<'t> {
    pub fn new(rows: &'t [Row<'t>], names: &'t [Vec<u8>]) -> Self {
        let places = (0..grid::widest(rows).min(COLUMNS_PROFILED)).chain([usize::MAX]);
        let columns = places.map(|place| ColumnFacts::of(rows, place)).collect();
        Self { rows, names, width: grid::usual_width(rows), columns }
    }

    pub fn column(&self, place: usize) -> &ColumnFacts<'t> {
        &self.columns[place.min(self.columns.len() - 1)]
    }

    pub fn kind(&self, place: usize) -> CellKind {
        self.column(place).kind
    }

    pub fn name(&self, place: usize) -> &'t [u8] {
        self.names.get(place).map_or(&[], Vec::as_slice)
    }

    /// A column as a message names it.
    pub fn describe(&self, place: usize) -> String {
        match self.name(place) {
            [] => (place + 1).to_string(),
            name => shown(name),
        }
    }

    /// The first column, if no two rows agree in it.
    pub fn row_key(&self) -> Option<usize> {
        grid::filled_columns(self.rows).next().filter(|&key| self.rows.len() > 2 && self.column(key).is_key)
    }

    /// Whether a column is named as a weight, a measure or a time, and holds numbers.
    pub fn is_named_quantity(&self, place: usize) -> bool {
        let name = self.name(place);
        (names::names_measure(name) || name.len() > 2 && names::names_time(name))
            && self.kind(place).is_number()
    }

    /// Whether the rows are equally long, and hold no text from this column on.
    pub fn are_numbers_from(&self, first: usize) -> bool {
        grid::is_even(self.rows)
            && (first..self.width).all(|place| !matches!(self.kind(place), CellKind::Text | CellKind::Truth))
    }
}
