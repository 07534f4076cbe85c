//! The one kind of table that every source becomes.

pub mod body;
pub mod brackets;
pub mod cells;
pub mod declared;
mod delimiter;
pub mod dialect;
pub mod grid;

use grid::Grid;

use crate::input::bytes::text::Sample;
use crate::input::job::ReadJob;

/// What a source declares about its table. Text and workbooks declare nothing.
#[derive(Clone, Copy, Default)]
pub struct Schema {
    /// The rows of data and the columns. A source that declares them declares its header too.
    pub size: Option<[usize; 2]>,
    /// How many columns are an index. They stand first here, and last when a user numbers the columns.
    pub index: usize,
    /// An array has no header, and numbers its rows from 0.
    pub is_array: bool,
}

/// The start of a table, which is all that the decision goes by.
pub struct Table<'t> {
    pub job: &'t ReadJob<'t>,
    pub sample: Sample<'t>,
    pub grid: Grid<'t>,
    pub schema: Schema,
}

impl<'t> Table<'t> {
    pub fn of_text(job: &'t ReadJob<'t>, sample: Sample<'t>) -> Self {
        Self { job, sample, grid: Grid::new(job.options, sample), schema: Schema::default() }
    }

    /// `sample` holds cells as [`cells::push`] writes them.
    pub fn declared(job: &'t ReadJob<'t>, sample: Sample<'t>, schema: Schema) -> Self {
        Self { job, sample, grid: Grid::split(sample, dialect::Dialect::plain(b'\t'), 0), schema }
    }

    pub fn is_declared(&self) -> bool {
        self.schema.size.is_some()
    }

    /// Whether there is a header, if the source or the user says.
    pub fn has_header(&self) -> Option<bool> {
        if self.is_declared() { Some(!self.schema.is_array) } else { self.job.options.header }
    }
}

impl Schema {
    /// The place, from 0, of the column that a user gives this number.
    pub fn place(self, number: usize) -> usize {
        match self.size {
            Some([_, width]) if number <= width => (number - 1 + self.index) % width,
            _ => number - 1,
        }
    }

    /// The inverse of [`Self::place`].
    pub fn number(self, place: usize) -> usize {
        match self.size {
            Some([_, width]) if place < width => (place + width - self.index) % width + 1,
            _ => place + 1,
        }
    }
}
