//! Reads a matrix, whole or one triangle. A cell that is neither zero nor empty is an edge.

use crate::error::{Result, Setting, message};
use crate::input::edges::emitter::{Direction, Emitter};
use crate::input::edges::nodes::NodeTable;
use crate::input::edges::text_set::TextSet;
use crate::input::job::filter::WeightFilter;
use crate::input::job::{ReadJob, shown};
use crate::input::numbers::{Number, real};
use crate::input::table::names::is_same_label;
use crate::input::table::reading::{MatrixLayout, Side, Spelling, Triangle};
use crate::input::table::source::cells::{Cell, Cells, Rows, mark, unbracketed, value};

const NOT_SQUARE: &str =
    "only a square matrix is a graph, so check that the file is whole, or write it as an edge list";

pub struct Matrix {
    pub layout: MatrixLayout,
    /// The label of the first vertex, where there are no labels.
    pub first_number: usize,
}

impl Matrix {
    pub fn read(&self, separated: &str, rows: Rows<'_>, out: &mut Emitter<'_>) -> Result<String> {
        let job = out.job;
        let layout = self.layout;
        let has_distances = job.options.filter.is_some_and(WeightFilter::keeps_zero_distance);
        let mut reader = MatrixReader {
            matrix: self,
            header: TextSet::default(),
            nodes: NodeTable::new(job),
            size: layout.size,
            rows: 0,
            has_lower_cells: false,
            has_distances,
            zeros: ZeroCount::default(),
        };
        out.direction = Direction::of(layout.triangle.is_none());
        if layout.corner.is_none() {
            (0..layout.blank_rows.unwrap_or(0)).try_for_each(|_| reader.declare(None, out).map(drop))?;
        }
        rows(out, &mut |cells, out| match (reader.size, layout.corner) {
            (None, Some(corner)) => reader.read_header(&mut cells.skip(corner), out),
            _ => reader.read_row(cells, out),
        })?;
        let size = reader.size.unwrap_or(reader.rows);
        // Above the diagonal the last row has no cell, and so leaves no trace unless it has a label.
        if reader.rows + 1 == size && layout.side == Side::Unlabelled && !reader.has_lower_cells {
            reader.declare(None, out)?;
        }
        if reader.rows != size {
            return Err(job.fault(format_args!(
                "the matrix has {} rows and {size} columns; {NOT_SQUARE}",
                reader.rows
            )));
        }
        if has_distances {
            reader.zeros.check(job)?;
        } else if job.options.filter.is_some_and(WeightFilter::is_unbounded) {
            reader.zeros.warn_if_few(job);
        }
        reader.nodes.finish(out)?;
        let part = if layout.triangle.is_some() { "one triangle of " } else { "" };
        let labels =
            if layout.corner.is_some() || layout.side != Side::Unlabelled { "with" } else { "without" };
        let zeros = if has_distances { ", and zeros as distances" } else { "" };
        Ok(format!("{part}an adjacency matrix{separated}, {labels} labels{zeros}"))
    }
}

/// The zeros and the other numbers, below the diagonal and above it.
#[derive(Clone, Copy, Default)]
struct ZeroCount {
    zeros: [u64; 2],
    others: [u64; 2],
}

impl ZeroCount {
    /// Without a bound, nothing says whether the weights are distances.
    fn warn_if_few(self, job: &ReadJob<'_>) {
        if (1..self.others.iter().sum()).contains(&self.zeros.iter().sum::<u64>()) {
            job.warn(message![
                "its zeros were read as no edge; if they are distances, keep them with a ",
                Setting::MaxWeight
            ]);
        }
    }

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

struct MatrixReader<'m, 'a> {
    matrix: &'m Matrix,
    header: TextSet,
    /// A vertex's id here is its column, from 0.
    nodes: NodeTable<'a>,
    size: Option<usize>,
    rows: usize,
    /// Whether any cell below the diagonal is filled.
    has_lower_cells: bool,
    /// Whether a zero is a distance, and so an edge.
    has_distances: bool,
    zeros: ZeroCount,
}

impl MatrixReader<'_, '_> {
    fn read_header(&mut self, labels: Cells<'_, '_>, out: &mut Emitter<'_>) -> Result<()> {
        // An empty label counts only before another.
        let mut follows_gap = false;
        for label in labels.map(Cell::text) {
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
        self.size = Some(self.header.len()).filter(|&size| size > 0);
        Ok(())
    }

    fn read_row(&mut self, cells: Cells<'_, '_>, out: &mut Emitter<'_>) -> Result<()> {
        let layout = self.matrix.layout;
        let label = cells.take(layout.first).last().map(Cell::text);
        let is_numbered = label.as_ref().is_some_and(|label| !label.is_empty());
        let mut gaps = 0;
        let first_filled =
            cells.inspect(|cell| gaps += usize::from(cell.is_empty())).find(|cell| !cell.is_empty());
        let is_awaited = layout.blank_rows.is_some() && gaps > 1 && Some(self.rows) < self.size;
        if first_filled.is_none() && !is_numbered && !is_awaited {
            return Ok(());
        }
        let place = self.rows;
        let row = self.declare(label.as_deref().map(unbracketed), out)?;
        let first = match layout.triangle {
            Some(Triangle::Upper { has_diagonal }) => place + usize::from(!has_diagonal),
            _ => 0,
        };
        self.has_lower_cells |= first_filled.is_some() && first + gaps < place;
        let (filled, width) = match (layout.spelling, first_filled) {
            (_, None) => (first, first + gaps),
            (Spelling::Bits, Some(bits)) => {
                self.read_cells(row, first, bits.text().chunks(1).map(|bit| Cell::Text(bit.into())), out)?
            }
            (_, Some(cell)) => self.read_cells(row, first + gaps, [cell].into_iter().chain(cells), out)?,
        };
        let expected = match layout.triangle {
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
            let found = filled - first;
            let expected = expected.saturating_sub(first);
            return Err(out.fault(format_args!(
                "this row has {found} cells, and should have {expected}; {NOT_SQUARE}"
            )));
        }
        Ok(())
    }

    /// Returns the column after the last cell that is not empty, and that after the last of all.
    fn read_cells<'t>(
        &mut self,
        row: usize,
        first: usize,
        cells: impl Iterator<Item = Cell<'t>>,
        out: &mut Emitter<'_>,
    ) -> Result<(usize, usize)> {
        let mut filled = first;
        let mut width = first;
        for (column, cell) in (first..).zip(cells) {
            width = column + 1;
            filled = if cell.is_empty() { filled } else { width };
            let Some(weight) = self.weight(&cell, out)? else { continue };
            let is_zero = weight.natural() == Some(0);
            let counts = if is_zero { &mut self.zeros.zeros } else { &mut self.zeros.others };
            counts[usize::from(column > row)] += u64::from(column != row);
            if is_zero && (column == row || !self.has_distances) {
                continue;
            }
            // A diagonal may well be infinite, and gives no edge.
            if column == row && out.job.options.filter.is_some_and(|filter| filter.keeps_weights) {
                continue;
            }
            match out.admits(Some(weight))? {
                None => out.count_dropped(),
                kept => self.nodes.edge([&row.to_le_bytes(), &column.to_le_bytes()], kept, out)?,
            }
        }
        Ok((filled, width))
    }

    /// `None` for a cell that is no edge even where zero is a distance.
    fn weight(&self, cell: &Cell<'_>, out: &Emitter<'_>) -> Result<Option<Number>> {
        let text = match cell {
            Cell::Number(number) => return Ok(Some(*number)),
            Cell::Text(text) => text,
        };
        if let Some(number) = real(text) {
            return Ok(Some(Number::Double(number)));
        }
        let marked = || mark(text).filter(|_| self.matrix.layout.spelling == Spelling::Marks);
        match value(text).or_else(marked) {
            Some(value) => Ok((value != 0.0).then_some(Number::Double(value))),
            None => Err(
                out.fault(format_args!("expected a number in the matrix, found {}; correct it", shown(text)))
            ),
        }
    }

    /// Declares the vertex of the next row, and returns its column.
    fn declare(&mut self, label: Option<&[u8]>, out: &mut Emitter<'_>) -> Result<usize> {
        let side = self.matrix.layout.side;
        let next = self.rows;
        self.rows += 1;
        let above = (next < self.header.len()).then(|| self.header.get(next));
        let column = match label {
            Some(label) if side == Side::Matched => {
                let in_order = above.filter(|above| is_same_label(above, label)).map(|_| next);
                let column = self.header.find(label).or(in_order);
                column.filter(|column| !self.nodes.contains(&column.to_le_bytes())).ok_or_else(|| {
                    out.fault(format_args!("the row {} has no column of its own; {NOT_SQUARE}", shown(label)))
                })?
            }
            _ => next,
        };
        let mut digits = itoa::Buffer::new();
        let number = digits.format(next + self.matrix.first_number).as_bytes();
        let label = label.filter(|_| side != Side::Unlabelled).or(above).filter(|label| !label.is_empty());
        self.nodes.declare(&column.to_le_bytes(), label.unwrap_or(number), number, out)?;
        Ok(column)
    }
}
