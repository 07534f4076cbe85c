//! Adjacency matrices, with or without labels along the top and the side. A cell that is
//! neither zero nor empty is an edge. Vertices without labels are numbered from 1.

use std::collections::HashSet;

use crate::error::{Result, Setting, message};
use crate::input::emitter::Emitter;
use crate::input::filter::WeightFilter;
use crate::input::job::{Job, shown};
use crate::input::numbers::{is_missing, real};
use crate::input::table::Body;
use crate::input::table::dialect::Fields;
use crate::input::table::grid::{self, Grid, Kind, Row};
use crate::input::text::Text;

use super::nodes::NodeTable;
use crate::input::text_set::TextSet;

pub struct Matrix {
    body: Body,
    has_header: bool,
    has_row_labels: bool,
    /// The header has a cell above the labels of the rows.
    has_corner: bool,
}

fn value(cell: &[u8]) -> Option<f64> {
    match cell {
        _ if is_missing(cell) || cell == b"." || cell.eq_ignore_ascii_case(b"false") => Some(0.0),
        _ if cell.eq_ignore_ascii_case(b"true") => Some(1.0),
        _ => real(cell),
    }
}

/// Whether two labels are the same but for what R does to the name of a column: `1 a` becomes `X1.a`.
fn is_same_label(column: &[u8], row: &[u8]) -> bool {
    let plain = |label: &[u8]| label.iter().copied().filter(u8::is_ascii_alphanumeric).collect::<Vec<_>>();
    let (column_text, row_text) = (plain(column), plain(row));
    column == row
        || (!row_text.is_empty()
            && (column_text == row_text
                || matches!(&column_text[..], [b'X' | b'V', rest @ ..] if rest == row_text)))
}

/// The cells of the sample under one guess at where the labels are.
struct Cells<'r> {
    rows: &'r [Row<'r>],
    first: usize,
    size: usize,
}

impl Cells<'_> {
    fn at(&self, row: usize, column: usize) -> Option<f64> {
        value(self.rows[row].cell(self.first + column))
    }

    fn all(&self) -> impl Iterator<Item = Option<f64>> {
        self.rows.iter().flat_map(|row| row.cells().skip(self.first).map(value))
    }

    fn are_numbers(&self) -> bool {
        self.all().all(|value| value.is_some())
    }

    fn are_binary(&self) -> bool {
        self.all().all(|value| value == Some(0.0) || value == Some(1.0))
    }

    fn corner(&self) -> usize {
        self.size.min(self.rows.len())
    }

    fn is_symmetric(&self) -> bool {
        (0..self.corner()).all(|row| (0..row).all(|column| self.at(row, column) == self.at(column, row)))
    }

    fn has_empty_diagonal(&self) -> bool {
        (0..self.corner()).all(|at| self.at(at, at) == Some(0.0))
    }

    /// Whether the first two columns would make a poor edge list: many loops, or fractions for vertices.
    fn lacks_endpoints(&self) -> bool {
        let loops = (0..self.rows.len()).filter(|&row| self.at(row, 0) == self.at(row, 1)).count();
        3 * loops > self.rows.len()
            || (0..2).all(|column| Kind::of_column(self.rows, self.first + column) == Kind::Fraction)
    }
}

impl Matrix {
    pub fn detect(job: &Job<'_>, grid: &Grid<'_>) -> Result<Option<Self>> {
        // A title, or the number of vertices, may stand above it.
        let is_caption =
            |row: &Row| row.filled().count() == 1 || row.filled().all(|cell| value(cell).is_none());
        let captions = grid.rows.iter().take(4).take_while(|row| is_caption(row)).count();
        let labelled = (0..=captions).find_map(|top| Self::labelled(job, grid, top));
        match labelled {
            Some(matrix) => Ok(Some(matrix)),
            None => (0..=captions).find_map(|top| Self::unlabelled(job, grid, top).transpose()).transpose(),
        }
    }

    /// The layout of what the user says is a matrix.
    pub fn assumed(job: &Job<'_>, grid: &Grid<'_>) -> Self {
        if let Ok(Some(matrix)) = Self::detect(job, grid) {
            return matrix;
        }
        let has_text = |row: &Row| row.cells().skip(1).any(|cell| value(cell).is_none());
        let has_header = job.options.header.unwrap_or_else(|| grid.rows.first().is_some_and(has_text));
        let rows = grid.rows.get(usize::from(has_header)..).unwrap_or_default();
        let header = grid.rows.first().filter(|_| has_header);
        let has_row_labels = header.is_some_and(|header| header.cell(0).is_empty())
            || rows.iter().any(|row| value(row.cell(0)).is_none());
        let has_corner =
            has_row_labels && header.is_some_and(|header| header.width() >= grid::usual_width(rows));
        Self { body: Body::at(grid, 0), has_header, has_row_labels, has_corner }
    }

    /// A matrix whose header, at row `top`, has the same labels as its first column.
    fn labelled(job: &Job<'_>, grid: &Grid<'_>, top: usize) -> Option<Self> {
        let [header, rows @ ..] = grid.rows.get(top..)? else { return None };
        let widest = rows.iter().map(Row::width).max()?;
        let has_corner = widest <= header.width();
        let labels: Vec<&[u8]> = header.cells().skip(usize::from(has_corner)).collect();
        let cells = Cells { rows, first: 1, size: labels.len() };
        let known: HashSet<&[u8]> = labels.iter().copied().collect();
        let is_in_order = labels.iter().zip(rows).all(|(label, row)| is_same_label(label, row.cell(0)));
        let is_matched =
            is_in_order || (rows.len() > 2 && rows.iter().all(|row| known.contains(row.cell(0))));
        // `0 1 2`, `1 2 5`, `2 0 1` is a weighted edge list, so numbers for labels need more to go by.
        // `,0,1` is also how pandas heads an edge list whose columns have no names.
        let is_matrix_like =
            labels.len() > 3 || cells.is_symmetric() || cells.has_empty_diagonal() || cells.are_binary();
        let has_words = labels.iter().any(|label| real(label).is_none())
            || (real(header.cell(0)).is_none() && is_matrix_like);
        let is_marked = has_words
            || !has_corner && rows.len() > 2 && grid::is_even(rows) && cells.has_empty_diagonal()
            || labels.len() > 4 && cells.lacks_endpoints();
        let is_square =
            rows.len() == labels.len() || (rows.len() < labels.len() && (!grid.is_whole || rows.len() > 2));
        let has_distinct_labels = known.len() == labels.len() && grid::values(rows, 0).len() == rows.len();
        // Unlike labels on the two sides make a table of incidences, which the reader refuses.
        let is_incidence = header.cell(0).is_empty()
            && labels.len() > 2
            && Kind::of_column(rows, 0) == Kind::Text
            && cells.are_binary();
        let is_matrix = labels.len() > 1
            && cells.are_numbers()
            && (is_matched && is_marked && is_square && has_distinct_labels || is_incidence);
        (is_matrix && job.options.header != Some(false)).then(|| Self {
            body: Body::at(grid, top),
            has_header: true,
            has_row_labels: true,
            has_corner,
        })
    }

    /// A matrix with labels on one side at most, whose header or first row is row `top`.
    fn unlabelled(job: &Job<'_>, grid: &Grid<'_>, top: usize) -> Result<Option<Self>> {
        const WIDER_THAN_EDGES: usize = 4;
        let Some(all @ [first, _, ..]) = grid.rows.get(top..).filter(|all| grid::is_even(all)) else {
            return Ok(None);
        };
        let counts_from =
            |start: u32| first.cells().zip(start..).all(|(cell, at)| real(cell) == Some(at.into()));
        let is_numbered =
            (counts_from(0) || counts_from(1)) && (all.len() == first.width() + 1 || !grid.is_whole);
        let has_header =
            job.options.header.unwrap_or(is_numbered || first.cells().all(|cell| value(cell).is_none()));
        let rows = &all[usize::from(has_header)..];
        let has_row_labels = !has_header && rows.iter().all(|row| value(row.cell(0)).is_none());
        let cells = Cells {
            rows,
            first: usize::from(has_row_labels),
            size: first.width() - usize::from(has_row_labels),
        };
        if cells.size < 3 || !cells.are_numbers() {
            return Ok(None);
        }
        let is_square = rows.len() == cells.size || (!grid.is_whole && rows.len() < cells.size);
        let is_wide = cells.size > WIDER_THAN_EDGES;
        let is_matrix = match is_square {
            true if cells.are_binary()
                || cells.is_symmetric()
                    && (cells.has_empty_diagonal() || is_wide || cells.lacks_endpoints()) =>
            {
                true
            }
            true if is_wide => cells.has_empty_diagonal() || cells.lacks_endpoints(),
            true if cells.has_empty_diagonal() && !has_header => {
                return Err(job.fault(message![
                    "it could be a matrix or weighted edges; say which with ",
                    Setting::InputFormat.to("matrix"),
                    " or ",
                    Setting::InputFormat.to("edges")
                ]));
            }
            true => false,
            // The reader says that it is not square.
            false => {
                rows.len() > 2
                    && cells.size > 3
                    && (cells.are_binary() || is_wide && cells.is_symmetric() && cells.has_empty_diagonal())
            }
        };
        Ok(is_matrix.then(|| Self {
            body: Body::at(grid, top),
            has_header,
            has_row_labels,
            has_corner: false,
        }))
    }

    pub fn read(&self, text: &mut Text<'_>, out: &mut Emitter<'_>) -> Result<String> {
        let job = out.job;
        let mut reader = Reader {
            matrix: self,
            header: TextSet::default(),
            nodes: NodeTable::new(job),
            size: None,
            rows: 0,
        };
        self.body.for_each_row(text, out, |fields, out| match reader.size {
            None if self.has_header => reader.read_header(fields, out),
            _ => reader.read_row(fields, out),
        })?;
        let (size, rows) = (reader.size.unwrap_or(0), reader.rows);
        if rows != size {
            return Err(
                job.fault(format_args!("the matrix has {rows} rows and {size} columns; {NOT_SQUARE}"))
            );
        }
        reader.nodes.finish(out)?;
        let labels = if self.has_header || self.has_row_labels { "with" } else { "without" };
        Ok(format!("an adjacency matrix separated by {}, {labels} labels", self.body.dialect.name()))
    }
}

const NOT_SQUARE: &str =
    "only a square one is a graph, so check that the file is whole, or write it as an edge list";

struct Reader<'a> {
    matrix: &'a Matrix,
    header: TextSet,
    /// A vertex's id here is its column, from 0.
    nodes: NodeTable<'a>,
    size: Option<usize>,
    rows: usize,
}

impl Reader<'_> {
    fn read_header(&mut self, fields: &mut Fields<'_, '_>, out: &mut Emitter<'_>) -> Result<()> {
        for label in fields.skip(usize::from(self.matrix.has_corner)).filter(|label| !label.is_empty()) {
            if self.header.find(&label).is_some() {
                return Err(
                    out.fault(format_args!("two columns have the label {}; rename one", shown(&label)))
                );
            }
            self.header.push(&label);
            out.job.check_held("the header of the matrix", self.header.bytes())?;
        }
        self.size = Some(self.header.len());
        Ok(())
    }

    fn read_row(&mut self, fields: &mut Fields<'_, '_>, out: &mut Emitter<'_>) -> Result<()> {
        if fields.clone().all(|cell| cell.is_empty()) {
            return Ok(());
        }
        let label = if self.matrix.has_row_labels { fields.next() } else { None };
        let row = self.declare(label.as_deref(), out)?;
        let (mut width, mut filled) = (0, 0);
        for (column, cell) in fields.enumerate() {
            let Some(value) = value(&cell) else {
                return Err(out.fault(format_args!(
                    "expected a number in the matrix, found {}; correct it",
                    shown(&cell)
                )));
            };
            width = column + 1;
            filled = if cell.is_empty() { filled } else { width };
            let is_distance = || out.job.filter.is_some_and(WeightFilter::keeps_zero_distance);
            if value != 0.0 || (column != row && real(&cell).is_some() && is_distance()) {
                let kept = out.passes_number(Some(value))?;
                self.nodes.edge([&row.to_le_bytes(), &column.to_le_bytes()], kept, out)?;
            }
        }
        let size = *self.size.get_or_insert(filled);
        if !(filled..=width).contains(&size) {
            return Err(out.fault(format_args!(
                "this row has {filled} cells, and the matrix {size} columns; {NOT_SQUARE}"
            )));
        }
        Ok(())
    }

    /// Declares the vertex of the next row, and returns its column.
    fn declare(&mut self, label: Option<&[u8]>, out: &mut Emitter<'_>) -> Result<usize> {
        let (next, mut digits) = (self.rows, itoa::Buffer::new());
        self.rows += 1;
        let above = (next < self.header.len()).then(|| self.header.get(next));
        let column = match label {
            Some(label) if self.matrix.has_header => {
                let in_order = above.filter(|above| is_same_label(above, label)).map(|_| next);
                let column = self.header.find(label).or(in_order);
                column.filter(|column| !self.nodes.contains(&column.to_le_bytes())).ok_or_else(|| {
                    out.fault(format_args!("the row {} has no column of its own; {NOT_SQUARE}", shown(label)))
                })?
            }
            _ => next,
        };
        let number = digits.format(next + 1).as_bytes();
        self.nodes.declare(&column.to_le_bytes(), label.or(above).unwrap_or(number), number, out)?;
        Ok(column)
    }
}
