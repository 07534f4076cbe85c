//! A reader for each shape. Each holds every row to what the sample showed.

mod doubts;
mod edge_index;
mod edges;
mod events;
mod identities;
mod joint;
mod lists;
mod matrix;
mod sif;
mod warnings;

pub use edges::EdgeList;
use matrix::Matrix;
use sif::Sif;

use super::reading::{ListLayout, Reading, Shape};
use super::source::Table;
use super::source::body::Body;
use super::source::cells::Rows;
use super::source::declared::Declared;
use crate::error::Result;
use crate::input::bytes::text::Text;
use crate::input::edges::emitter::Emitter;
use crate::input::job::ReadJob;

/// A reading, with all that it takes to read the rows.
pub struct TablePlan {
    pub body: Body,
    pub reader: Reader,
}

pub enum Reader {
    Edges(Box<EdgeList>),
    Lists(ListLayout),
    Matrix(Matrix),
    Sif(Sif),
    EdgeIndex { skipped: usize },
    Events(Declared),
}

impl TablePlan {
    pub(super) fn new(table: &Table<'_>, Reading { top, shape }: Reading, is_guessed: bool) -> Result<Self> {
        let mut first_row = top.body;
        let reader = match shape {
            Shape::Edges(ends) => {
                Reader::Edges(Box::new(EdgeList::new(table, &top, ends, None, is_guessed)?))
            }
            Shape::Pairs { ends, values } => {
                Reader::Edges(Box::new(EdgeList::new(table, &top, ends, Some(values), is_guessed)?))
            }
            Shape::Lists(layout) => Reader::Lists(layout),
            Shape::Matrix(layout) => {
                // The header may be longer than the sample, so the reader takes it from the rows.
                first_row = top.titles;
                Reader::Matrix(Matrix { layout, first_number: usize::from(!table.schema.is_array) })
            }
            Shape::Sif { is_extended } => Reader::Sif(Sif::new(table, is_extended)),
            Shape::EdgeIndex { skipped } => Reader::EdgeIndex { skipped },
            Shape::Events => {
                first_row = top.above_sizes();
                Reader::Events(Declared::new(&table.grid))
            }
        };
        Ok(Self { body: Body::at(&table.grid, first_row), reader })
    }

    /// Reads a table of text, and returns what it was taken to be.
    pub fn read(&self, text: &mut Text<'_>, out: &mut Emitter<'_>) -> Result<String> {
        self.read_body(&self.body, &self.separated(out.job), text, out)
    }

    /// The delimiter, for a description. Cells come here as text with tabs, which the user's file does not have.
    pub fn separated(&self, job: &ReadJob<'_>) -> String {
        let has_cells = job.wrappings.iter().any(|&wrapping| matches!(wrapping, "Parquet" | "xlsx"));
        if has_cells { String::new() } else { format!(" separated by {}", self.body.dialect.name()) }
    }

    /// `body` says where in this text the rows start.
    pub fn read_body(
        &self,
        body: &Body,
        separated: &str,
        text: &mut Text<'_>,
        out: &mut Emitter<'_>,
    ) -> Result<String> {
        match &self.reader {
            Reader::Edges(list) => list.read(body, text, out).and_then(|()| list.finish(separated, out)),
            Reader::Sif(sif) => sif.read(body, separated, text, out),
            Reader::Events(declared) => events::read(body, declared, text, out),
            _ => self.read_rows(separated, &mut |out, take| body.for_each_cell_row(text, out, take), out),
        }
    }

    /// Reads the shapes that take whole rows of cells. `separated` is for the description.
    pub fn read_rows(&self, separated: &str, rows: Rows<'_>, out: &mut Emitter<'_>) -> Result<String> {
        match &self.reader {
            Reader::Lists(layout) => lists::read(layout, &self.body.dialect, rows, out)
                .map(|()| format!("an adjacency list{separated}")),
            Reader::Matrix(matrix) => matrix.read(separated, rows, out),
            Reader::EdgeIndex { skipped } => edge_index::read(*skipped, rows, out),
            Reader::Edges(_) | Reader::Sif(_) | Reader::Events(_) => {
                Err(out.job.fault("its rows can be read in this way only from text; save it as CSV"))
            }
        }
    }
}
