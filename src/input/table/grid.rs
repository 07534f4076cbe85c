//! The first rows of a table, split into fields, and the questions that detection asks of them.

use std::ops::Range;

use super::delimiter;
use super::dialect::{BadRow, Dialect, Field};
use crate::input::bytes::text::{Sample, split_line};
use crate::input::job::settings::ReadSettings;
use crate::input::numbers::{canonical, is_missing, real};

const MOST_ROWS: usize = 4096;
const MOST_FIELDS: usize = 40_000;

pub struct Row<'t> {
    pub line: u64,
    /// Where it starts and ends in the sample.
    span: Range<usize>,
    /// Without the empty ones at the end.
    pub fields: Vec<Field<'t>>,
    pub has_empty_end: bool,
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
        let (mut preamble, mut rows, mut fields_left) = (Vec::new(), Vec::new(), MOST_FIELDS);
        let (mut rest, mut line) = (&sample.text[skipped..], 1 + u64::from(skipped > 0));
        while !rest.is_empty() && rows.len() < MOST_ROWS && fields_left > 0 {
            let next = if dialect.is_comment(rest) {
                let (comment, next) = split_line(rest);
                preamble.extend((rows.is_empty() && preamble.len() < MOST_ROWS).then_some(comment));
                next
            } else {
                let mut splitter = dialect.row(rest);
                let mut fields: Vec<Field> = splitter.by_ref().take(fields_left).collect();
                let Ok::<_, BadRow>(next) = splitter.finish() else { break };
                fields_left -= fields.len();
                let has_empty_end = fields.last().is_some_and(|last| last.is_empty());
                fields
                    .truncate(fields.iter().rposition(|field| !field.is_empty()).map_or(0, |last| last + 1));
                // A row that the limit cut would look shorter than the others.
                if !fields.is_empty() && (fields_left > 0 || rows.len() < 2) {
                    let span = sample.text.len() - rest.len()..sample.text.len() - next.len();
                    let text = &sample.text[span.clone()];
                    rows.push(Row {
                        line,
                        span,
                        fields,
                        has_empty_end,
                        text: text.strip_suffix(b"\n").unwrap_or(text),
                    });
                }
                next
            };
            line += memchr::memchr_iter(b'\n', &rest[..rest.len() - next.len()]).count() as u64;
            rest = next;
        }
        let is_whole = sample.is_whole && rest.is_empty() && fields_left > 0;
        Self { dialect, preamble, rows, is_whole, end: sample.text.len() - rest.len() }
    }

    /// The bytes before the row at this index, short of any comments between it and the row above.
    pub fn offset(&self, row: usize) -> usize {
        match row.checked_sub(1) {
            Some(above) => self.rows.get(above).map_or(self.end, |above| above.span.end),
            None => self.rows.first().map_or(self.end, |first| first.span.start),
        }
    }
}

/// What most cells of a column are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CellKind {
    Empty,
    Integer,
    Fraction,
    Text,
}

impl CellKind {
    pub fn of(cell: &[u8]) -> Self {
        if canonical(cell).is_some() {
            return Self::Integer;
        }
        match real(cell) {
            _ if is_missing(cell) => Self::Empty,
            Some(number) if number.fract() == 0.0 => Self::Integer,
            Some(_) => Self::Fraction,
            None => Self::Text,
        }
    }

    pub fn of_column(rows: &[Row<'_>], column: usize) -> Self {
        let mut counts = [0; 4];
        rows.iter().for_each(|row| counts[Self::of(row.cell(column)) as usize] += 1);
        match counts {
            [_, 0, 0, 0] => Self::Empty,
            [_, integers, fractions, texts] if 10 * texts > integers + fractions => Self::Text,
            [_, integers, fractions, _] if 10 * fractions > integers => Self::Fraction,
            _ => Self::Integer,
        }
    }

    pub fn is_number(self) -> bool {
        matches!(self, Self::Integer | Self::Fraction)
    }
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
