//! The first rows of a table, split into fields.

use std::ops::Range;

use hashbrown::HashSet;

use super::cells::CellKind;
use super::delimiter;
use super::dialect::{BadRow, Dialect, Field};
use crate::input::bytes::text::{Sample, split_line};
use crate::input::job::settings::ReadSettings;

pub const MOST_ROWS: usize = 4096;
pub const MOST_FIELDS: usize = 40_000;

pub struct Row<'t> {
    pub line: u64,
    /// Where it starts and ends in the sample.
    span: Range<usize>,
    /// Without the empty ones at the end.
    pub fields: Vec<Field<'t>>,
    /// With those.
    pub full_width: usize,
    /// How many rows of nothing but delimiters stand right above it.
    pub blanks_above: usize,
    /// As written, without its line feed.
    pub text: &'t [u8],
}

impl Row<'_> {
    pub fn width(&self) -> usize {
        self.fields.len()
    }

    pub fn cell(&self, column: usize) -> &[u8] {
        self.fields.get(column).map_or(&[], |field| field)
    }

    pub fn cells(&self) -> impl Iterator<Item = &[u8]> + Clone {
        self.fields.iter().map(|field| &**field)
    }

    pub fn filled(&self) -> impl Iterator<Item = &[u8]> + Clone {
        self.cells().filter(|cell| !cell.is_empty())
    }
}

pub struct Grid<'t> {
    pub dialect: Dialect,
    /// The comments above the first row.
    pub preamble: Vec<&'t [u8]>,
    /// Neither comments nor empty rows.
    pub rows: Vec<Row<'t>>,
    /// Whether there are no more rows.
    pub is_whole: bool,
    /// Where the sample ends, or else the last row taken from it.
    end: usize,
}

impl<'t> Grid<'t> {
    pub fn new(options: &ReadSettings, sample: Sample<'t>) -> Self {
        let (dialect, skipped) = delimiter::detect(options, sample);
        Self::split(sample, dialect, skipped)
    }

    /// The rows after the first `skipped` bytes.
    pub fn split(sample: Sample<'t>, dialect: Dialect, skipped: usize) -> Self {
        let mut grid =
            Self { dialect, preamble: Vec::new(), rows: Vec::new(), is_whole: false, end: skipped };
        let mut line = 1 + u64::from(skipped > 0);
        let mut fields_left = MOST_FIELDS;
        let mut blanks = 0;
        while grid.end < sample.text.len() && grid.rows.len() < MOST_ROWS && fields_left > 0 {
            let rest = &sample.text[grid.end..];
            let next = if grid.dialect.is_comment(rest) {
                let (comment, next) = split_line(rest);
                grid.preamble
                    .extend((grid.rows.is_empty() && grid.preamble.len() < MOST_ROWS).then_some(comment));
                next
            } else {
                let mut splitter = grid.dialect.row(rest);
                let mut fields: Vec<Field> = splitter.by_ref().take(fields_left).collect();
                let Ok::<_, BadRow>(next) = splitter.finish() else { break };
                let full_width = fields.len();
                fields_left -= full_width;
                fields
                    .truncate(fields.iter().rposition(|field| !field.is_empty()).map_or(0, |last| last + 1));
                if fields.is_empty() {
                    blanks += usize::from(full_width > 1);
                // A row that the limit cut would look shorter than the others.
                } else if fields_left > 0 || grid.rows.len() < 2 {
                    let span = grid.end..sample.text.len() - next.len();
                    let text = &sample.text[span.clone()];
                    let text = text.strip_suffix(b"\n").unwrap_or(text);
                    let blanks_above = std::mem::take(&mut blanks);
                    grid.rows.push(Row { line, span, fields, full_width, blanks_above, text });
                }
                next
            };
            line += memchr::memchr_iter(b'\n', &rest[..rest.len() - next.len()]).count() as u64;
            grid.end = sample.text.len() - next.len();
        }
        grid.is_whole = sample.is_whole && grid.end == sample.text.len() && fields_left > 0;
        grid
    }

    /// The bytes before the row at this index, short of any comments between it and the row above.
    pub fn offset(&self, row: usize) -> usize {
        match row.checked_sub(1) {
            Some(above) => self.rows.get(above).map_or(self.end, |above| above.span.end),
            None => self.rows.first().map_or(self.end, |first| first.span.start),
        }
    }
}

pub fn column<'r>(rows: &'r [Row<'_>], column: usize) -> impl Iterator<Item = &'r [u8]> + Clone {
    rows.iter().map(move |row| row.cell(column))
}

pub fn kind(rows: &[Row<'_>], place: usize) -> CellKind {
    CellKind::of_all(column(rows, place))
}

/// Whether no two rows agree in a column.
pub fn is_key(rows: &[Row<'_>], place: usize) -> bool {
    let mut seen = HashSet::new();
    column(rows, place).all(|cell| seen.insert(cell))
}

/// The most common width, and the smaller of two that are as common.
pub fn usual_width(rows: &[Row<'_>]) -> usize {
    let mut widths: Vec<usize> = rows.iter().map(Row::width).collect();
    widths.sort_unstable();
    widths.chunk_by(|a, b| a == b).rev().max_by_key(|run| run.len()).map_or(0, |run| run[0])
}

pub fn is_even(rows: &[Row<'_>]) -> bool {
    rows.iter().all(|row| row.width() == rows[0].width())
}

pub fn widest(rows: &[Row<'_>]) -> usize {
    rows.iter().map(Row::width).max().unwrap_or(0)
}

/// The columns that are not empty throughout, as a spreadsheet's margin is.
pub fn filled_columns<'r>(rows: &'r [Row<'_>]) -> impl Iterator<Item = usize> + 'r {
    let widest = widest(rows);
    (0..).filter(move |&column| column >= widest || rows.iter().any(|row| !row.cell(column).is_empty()))
}
