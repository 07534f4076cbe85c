//! Reads a matrix, and holds every row to its layout.

use std::borrow::Cow;

use super::cells::{Triangle, is_same_label, mark, value};
use super::layout::{FirstColumn, Matrix, Spelling};
use crate::error::{Result, Setting, message};
use crate::input::bytes::text::Text;
use crate::input::edges::emitter::{Direction, Emitter};
use crate::input::edges::nodes::NodeTable;
use crate::input::edges::text_set::TextSet;
use crate::input::job::filter::WeightFilter;
use crate::input::job::{ReadJob, shown};
use crate::input::numbers::real;
use crate::input::table::dialect::{Field, Fields};
use crate::input::table::statistics::unbracketed;

const NOT_SQUARE: &str =
    "only a square matrix is a graph, so check that the file is whole, or write it as an edge list";

impl Matrix {
    pub fn read(&self, text: &mut Text<'_>, out: &mut Emitter<'_>) -> Result<String> {
        let job = out.job;
        let has_distances = job.options.filter.is_some_and(WeightFilter::keeps_zero_distance);
        let mut reader = MatrixReader {
            matrix: self,
            header: TextSet::default(),
            nodes: NodeTable::new(job),
            size: self.size.map(|size| size as usize),
            rows: 0,
            zeros: has_distances.then(ZeroCount::default),
        };
        out.direction = Direction::of(self.triangle.is_none());
        self.body.for_each_row(text, out, |fields, out| match reader.size {
            None if self.has_header => reader.read_header(fields, out),
            _ => reader.read_row(fields, out),
        })?;
        let (size, rows) = (reader.size.unwrap_or(reader.rows), reader.rows);
        if rows != size {
            return Err(
                job.fault(format_args!("the matrix has {rows} rows and {size} columns; {NOT_SQUARE}"))
            );
        }
        reader.zeros.map_or(Ok(()), |zeros| zeros.check(job))?;
        reader.nodes.finish(out)?;
        let part = if self.triangle.is_some() { "one triangle of " } else { "" };
        let labels = if self.has_header || self.side != FirstColumn::Cells { "with" } else { "without" };
        let zeros = if has_distances { ", and zeros as distances" } else { "" };
        Ok(format!(
            "{part}an adjacency matrix separated by {}, {labels} labels{zeros}",
            self.body.dialect.name()
        ))
    }
}

/// The zeros and the other numbers, below the diagonal and above it.
#[derive(Clone, Copy, Default)]
struct ZeroCount {
    zeros: [u64; 2],
    others: [u64; 2],
}

impl ZeroCount {
    /// Few distances are zero, so many zeros are more likely to stand for no edge.
    fn check(self, job: &ReadJob<'_>) -> Result<()> {
        let is_filler =
            |half: usize| self.zeros[half] > 0 && self.others[half] == 0 && self.others[1 - half] > 0;
        if is_filler(0) || is_filler(1) {
            return Err(
                job.fault("one triangle is all zeros, which would count as distances; leave its cells empty")
            );
        }
        let is_stated = job.options.filter.is_some_and(|filter| filter.least.is_some());
        if self.zeros.iter().sum::<u64>() <= self.others.iter().sum() || is_stated {
            return Ok(());
        }
        Err(job.fault(message![
            "most cells are zero; add ",
            Setting::MinWeight.to("1e-300"),
            " if that means no edge, or ",
            Setting::MinWeight.to(0),
            " if it is a distance"
        ]))
    }
}

struct MatrixReader<'a> {
    matrix: &'a Matrix,
    header: TextSet,
    /// A vertex's id here is its column, from 0.
    nodes: NodeTable<'a>,
    size: Option<usize>,
    rows: usize,
    /// Kept only where a zero is a distance, and so an edge.
    zeros: Option<ZeroCount>,
}

impl MatrixReader<'_> {
    fn read_header(&mut self, fields: &mut Fields<'_, '_>, out: &mut Emitter<'_>) -> Result<()> {
        // An empty label counts only before another.
        let mut follows_gap = false;
        for label in fields.skip(usize::from(self.matrix.has_corner)) {
            if label.is_empty() {
                follows_gap = true;
                continue;
            }
            for label in std::mem::take(&mut follows_gap).then_some(&b""[..]).into_iter().chain([&*label]) {
                if self.header.find(label).is_some() {
                    return Err(
                        out.fault(format_args!("two columns have the label {}; rename one", shown(label)))
                    );
                }
                self.header.push(label);
            }
            out.job.check_held("the header of the matrix", self.header.bytes())?;
        }
        self.size = Some(self.header.len());
        Ok(())
    }

    fn read_row(&mut self, fields: &mut Fields<'_, '_>, out: &mut Emitter<'_>) -> Result<()> {
        if fields.clone().all(|cell| cell.is_empty()) {
            return Ok(());
        }
        let label = if self.matrix.side == FirstColumn::Cells { None } else { fields.next() };
        let place = self.rows;
        let row = self.declare(label.as_deref().map(unbracketed), out)?;
        let first = match self.matrix.triangle {
            Some(Triangle::Upper { has_diagonal }) => place + usize::from(!has_diagonal),
            _ => 0,
        };
        let (filled, width) = match self.matrix.spelling {
            Spelling::Bits => {
                self.read_cells(row, first, fields.next().unwrap_or_default().chunks(1).map(Cow::from), out)?
            }
            Spelling::Numbers | Spelling::Marks => self.read_cells(row, first, fields, out)?,
        };
        let expected = match self.matrix.triangle {
            // A row that is given in full, with its cells above the diagonal empty, will do.
            Some(Triangle::Lower { .. })
                if self.size.is_some_and(|size| (filled..=width).contains(&size)) =>
            {
                return Ok(());
            }
            Some(Triangle::Lower { has_diagonal }) => place + usize::from(has_diagonal),
            _ => *self.size.get_or_insert(filled),
        };
        if !(filled..=width).contains(&expected) {
            let (filled, expected) = (filled - first, expected.saturating_sub(first));
            return Err(out.fault(format_args!(
                "this row has {filled} cells, and should have {expected}; {NOT_SQUARE}"
            )));
        }
        Ok(())
    }

    /// Returns the column after the last cell that is not empty, and that after the last of all.
    fn read_cells<'t>(
        &mut self,
        row: usize,
        first: usize,
        cells: impl Iterator<Item = Field<'t>>,
        out: &mut Emitter<'_>,
    ) -> Result<(usize, usize)> {
        let (mut filled, mut width) = (first, first);
        for (column, cell) in (first..).zip(cells) {
            let marked = || mark(&cell).filter(|_| self.matrix.spelling == Spelling::Marks);
            let Some(value) = value(&cell).or_else(marked) else {
                return Err(out.fault(format_args!(
                    "expected a number in the matrix, found {}; correct it",
                    shown(&cell)
                )));
            };
            width = column + 1;
            filled = if cell.is_empty() { filled } else { width };
            let count = self.zeros.as_mut().filter(|_| column != row && real(&cell).is_some());
            if value != 0.0 || count.is_some() {
                self.nodes.edge(
                    [&row.to_le_bytes(), &column.to_le_bytes()],
                    out.passes_number(Some(value))?,
                    out,
                )?;
            }
            if let Some(count) = count {
                (if value == 0.0 { &mut count.zeros } else { &mut count.others })
                    [usize::from(column > row)] += 1;
            }
        }
        Ok((filled, width))
    }

    /// Declares the vertex of the next row, and returns its column.
    fn declare(&mut self, label: Option<&[u8]>, out: &mut Emitter<'_>) -> Result<usize> {
        let (next, mut digits) = (self.rows, itoa::Buffer::new());
        self.rows += 1;
        let above = (next < self.header.len()).then(|| self.header.get(next));
        let column = match label {
            Some(label) if self.matrix.has_header && self.matrix.side == FirstColumn::Labels => {
                let in_order = above.filter(|above| is_same_label(above, label)).map(|_| next);
                let column = self.header.find(label).or(in_order);
                column.filter(|column| !self.nodes.contains(&column.to_le_bytes())).ok_or_else(|| {
                    out.fault(format_args!("the row {} has no column of its own; {NOT_SQUARE}", shown(label)))
                })?
            }
            _ => next,
        };
        let number = digits.format(next + 1).as_bytes();
        let label = label
            .filter(|_| self.matrix.side != FirstColumn::Index)
            .or(above)
            .filter(|label| !label.is_empty());
        self.nodes.declare(&column.to_le_bytes(), label.unwrap_or(number), number, out)?;
        Ok(column)
    }
}
