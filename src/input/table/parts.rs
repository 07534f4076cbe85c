//! Several files as one table. The decision is made once, from the starts of the first parts together, so a part
//! that is short, empty or without the header is read as the others are. A file that is unlike them is on its own.

use std::any::Any;

use super::candidates::{self, Support, repeats_header};
use super::readers::{Reader, TablePlan};
use super::reading::{Reading, Shape};
use super::source::body::Body;
use super::source::cells::CellKind;
use super::source::declared::Declared;
use super::source::grid::{self, Grid, MOST_FIELDS, MOST_ROWS, Row};
use super::source::{Schema, Table};
use crate::error::Result;
use crate::input::bytes::text::Sample;
use crate::input::job::ReadJob;
use crate::input::job::settings::ReadSettings;

/// The start of a part, as text.
pub struct PartStart {
    pub text: Vec<u8>,
    pub is_whole: bool,
    pub schema: Schema,
}

impl PartStart {
    fn table<'t>(&'t self, job: &'t ReadJob<'t>) -> Table<'t> {
        let sample = Sample { text: &self.text, is_whole: self.is_whole };
        if self.schema.size.is_some() {
            Table::declared(job, sample, self.schema)
        } else {
            Table::of_text(job, sample)
        }
    }
}

/// What a file must be like to be one of the parts.
struct Pattern {
    delimiter: u8,
    is_declared: bool,
    /// The header's row, and how many rows stand above it.
    header: Option<(Vec<Vec<u8>>, usize)>,
    /// Whether each column holds text. Lists have no columns, and nor does a table that has no rows yet.
    columns: Option<Vec<bool>>,
    is_lists: bool,
}

fn text_columns(rows: &[Row<'_>]) -> Vec<bool> {
    (0..grid::usual_width(rows)).map(|column| grid::kind(rows, column) == CellKind::Text).collect()
}

/// The reading that a table would have on its own.
fn own_reading(table: &Table<'_>) -> Option<(Reading, Support)> {
    let candidates = candidates::all(table, table.job.options.stated_format()).ok()?;
    candidates.best().map(|best| (best.reading.clone(), best.support))
}

impl Pattern {
    /// `None` for a table that is whole in itself, as a matrix is, or one that says how many edges it has.
    fn of(table: &Table<'_>) -> Option<Self> {
        let top = candidates::find_top(table);
        let shape = own_reading(table).map(|(reading, _)| reading.shape);
        let is_lists = matches!(shape, Some(Shape::Lists(_)));
        let rows = &table.grid.rows[top.body..];
        let has_rows = matches!(shape, None | Some(Shape::Edges(_) | Shape::Pairs { .. } | Shape::Lists(_)));
        (has_rows && Declared::new(&table.grid).is_silent()).then(|| Self {
            delimiter: table.grid.dialect.delimiter,
            is_declared: table.is_declared(),
            header: top
                .has_header_row()
                .then(|| (table.grid.rows[top.titles].cells().map(Vec::from).collect(), top.titles)),
            columns: Some(text_columns(rows)).filter(|columns| !is_lists && !columns.is_empty()),
            is_lists,
        })
    }

    /// The index of the first row of data, if the table is one of the parts.
    fn first_row(&self, table: &Table<'_>) -> Option<usize> {
        let rows = &table.grid.rows;
        if table.is_declared() != self.is_declared || !Declared::new(&table.grid).is_silent() {
            return None;
        } else if rows.is_empty() {
            return Some(0);
        } else if table.grid.dialect.delimiter != self.delimiter {
            return None;
        }
        if let Some((names, titles)) = &self.header
            && rows.get(*titles).is_some_and(|row| row.cells().eq(names))
        {
            return Some(titles + 1);
        }
        let top = candidates::find_top(table);
        let is_alike = self.columns.as_ref().is_none_or(|columns| *columns == text_columns(rows));
        let is_own = own_reading(table).is_some_and(|(Reading { top, shape }, support)| match shape {
            Shape::Lists(_) => !self.is_lists && support >= Support::Strong,
            Shape::Edges(_) if self.is_lists => grid::widest(rows) > 2 && !grid::is_key(rows, 0),
            Shape::Edges(_) | Shape::Pairs { .. } => top.sizes.is_some() && self.header.is_none(),
            _ => support > Support::Customary && self.header.is_none(),
        });
        (top.body == 0 && top.names.is_empty() && is_alike && !is_own).then_some(0)
    }
}

/// The one reading of all the parts.
pub struct Parts {
    pattern: Pattern,
    pub plan: TablePlan,
}

impl Parts {
    /// `starts` are those of the inputs that are tables. `None` if no two of them make one table.
    pub fn decide(job: &ReadJob<'_>, starts: impl Iterator<Item = PartStart>) -> Result<Option<Self>> {
        let mut starts = starts.filter(|start| !start.text.trim_ascii().is_empty()).peekable();
        let Some(mut joined) = starts.next() else { return Ok(None) };
        // The same new words at the top of two parts are a header, whatever they are.
        let has_same_header =
            starts.peek().is_some_and(|next| repeats_header(&joined.table(job).grid, &next.table(job).grid));
        let options = ReadSettings {
            header: job.options.header.or(has_same_header.then_some(true)),
            ..job.options.clone()
        };
        let headed = ReadJob { options: &options, ..job.clone() };

        let Some(pattern) = Pattern::of(&joined.table(&headed)) else { return Ok(None) };
        if starts.peek().is_some_and(|next| pattern.first_row(&next.table(job)).is_none()) {
            return Ok(None);
        }
        for start in starts {
            let grid = joined.table(job).grid;
            if !joined.is_whole
                || grid.rows.len() >= MOST_ROWS
                || grid.rows.len() * grid::widest(&grid.rows) >= MOST_FIELDS
            {
                joined.is_whole = false;
                break;
            }
            let table = start.table(job);
            let Some(first) = pattern.first_row(&table) else { continue };
            joined.text.extend((!joined.text.ends_with(b"\n")).then_some(b'\n'));
            joined.text.extend(&start.text[table.grid.offset(first)..]);
            joined.is_whole = start.is_whole;
            joined.schema.size = joined
                .schema
                .size
                .zip(start.schema.size)
                .map(|([rows, width], [more, _])| [rows + more, width]);
        }

        let table = joined.table(&headed);
        let Some(pattern) = Pattern::of(&table) else { return Ok(None) };
        if own_reading(&table).is_none_or(|(reading, _)| reading.top.sizes.is_some()) {
            return Ok(None);
        }
        let mut plan = super::plan_alone(table)?;
        if let Reader::Edges(list) = &mut plan.reader {
            list.is_in_parts = true;
        }
        Ok(Some(Self { pattern, plan }))
    }

    /// Those that the input of `job` may be one of.
    pub fn of<'j>(job: &ReadJob<'j>) -> Option<&'j Self> {
        (job.parts? as &dyn Any).downcast_ref()
    }

    /// Where the data start in a table, if it is one of the parts.
    pub fn body(&self, mut table: Table<'_>) -> Option<Body> {
        // A row or two do not show their delimiter.
        if table.grid.rows.len() <= 2 && !self.pattern.is_lists {
            table.grid = Grid::split(table.sample, self.plan.body.dialect.clone(), 0);
        }
        Some(Body::at(&table.grid, self.pattern.first_row(&table)?))
    }
}
