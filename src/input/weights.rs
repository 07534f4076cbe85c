//! A table of vertices and their weights, as people save one.

use std::path::Path;

use super::batch::NoSink;
use super::emitter::Emitter;
use super::job::{ReadJob, shown};
use super::limits::InputLimits;
use super::settings::ReadSettings;
use super::side_file;
use super::table::body::Body;
use super::table::dialect::{BLANKS, Field};
use super::table::grid::{self, CellKind, Grid, Row};
use super::table::names;
use super::table::statistics::counts_rows;
use super::text::Text;
use crate::error::Result;
use crate::runtime::{MIB, Runtime};

/// How many rows may stand above the first weight: a title, a header and units.
const MOST_ROWS_ABOVE: usize = 20;

/// A row of a table of vertex weights.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct WeightRow<'t> {
    /// From 1.
    pub line: u64,
    /// Without its quotes and the blanks around it.
    pub label: &'t str,
    /// As written, so it may have a decimal comma or be no number at all.
    pub weight: &'t str,
}

/// Gives `take` each row of the table of label and weight at `path` (`-` is standard input), in order.
///
/// The compression, the encoding, the delimiter, a title, a header and an index are detected.
/// Of more than two columns, the header must name the weight.
pub(crate) fn read_vertex_weights(
    path: &Path,
    runtime: &Runtime,
    mut take: impl FnMut(WeightRow<'_>) -> Result<()>,
) -> Result<()> {
    let (options, budget) = (ReadSettings::default(), InputLimits::new((runtime.memory / 4).max(16 * MIB)));
    let job = ReadJob::new(super::display_name(path), budget, &options, runtime, &NoSink);
    side_file::read(job, path, |text| read_rows(text, &mut take))
}

fn read_rows(text: &mut Text<'_>, take: &mut dyn FnMut(WeightRow<'_>) -> Result<()>) -> Result<()> {
    let job = text.job;
    let (body, WeightColumns { label, weight, width }) = layout(job, &Grid::new(job.options, text.sample()))?;
    body.for_each_row(text, &mut Emitter::new(job), |fields, out| {
        let cells: Vec<Field> = fields.take(width + 1).collect();
        let cell = |column: usize| cells.get(column).map_or(&[][..], |cell| cell);
        if cells.iter().all(|cell| cell.is_empty()) {
            return Ok(());
        }
        if cell(label).is_empty() || cell(weight).is_empty() || !cell(width).is_empty() {
            let remedy =
                if body.dialect.delimiter == BLANKS { "quote labels that hold spaces" } else { "correct it" };
            let found = shown(&cells.join(&body.dialect.delimiter));
            return Err(out.fault(format_args!("expected a label and a weight, found {found}; {remedy}")));
        }
        let [label, weight] = [label, weight].map(|column| String::from_utf8_lossy(cell(column)));
        take(WeightRow { line: out.line, label: &label, weight: &weight })
    })
}

struct WeightColumns {
    label: usize,
    weight: usize,
    width: usize,
}

fn layout(job: &ReadJob<'_>, grid: &Grid<'_>) -> Result<(Body, WeightColumns)> {
    let top = first_row(&grid.rows);
    let (above, rows) = grid.rows.split_at(top);
    let width = grid::usual_width(rows).max(2);
    let mut filled: Vec<usize> = grid::filled_columns(rows).take_while(|&column| column < width).collect();
    if filled.len() > 2
        && counts_rows(rows, filled[0])
        && above
            .last()
            .is_some_and(|header| header.width() < width || names::is_added_index(header.cell(filled[0])))
    {
        filled.remove(0);
    }
    let named = above
        .last()
        .filter(|header| header.width() == width)
        .and_then(|header| filled.iter().copied().find(|&column| names::names_weight(header.cell(column))));
    let is_text = |column| CellKind::of_column(rows, column) == CellKind::Text;
    let (label, weight) = match (&filled[..], named) {
        (&[first, second, ..], Some(weight)) => (if weight == first { second } else { first }, weight),
        (&[first, second], None) if is_text(second) && !is_text(first) => (second, first),
        (&[first, second], None) => (first, second),
        ([] | [_], _) => (0, 1),
        _ => {
            let remedy = "keep only the label and the weight, or head the weight's column `weight`";
            return Err(job.fault(format_args!("it has {} columns; {remedy}", filled.len())));
        }
    };
    Ok((Body::at(grid, top), WeightColumns { label, weight, width }))
}

/// The index of the first row of data: the one below the header, or else the first that has a number.
fn first_row(rows: &[Row<'_>]) -> usize {
    let width = grid::usual_width(&rows[(rows.len() / 2).min(MOST_ROWS_ABOVE)..]);
    let is_data =
        |row: &Row| row.width() == width && row.filled().any(|cell| CellKind::of(cell) != CellKind::Text);
    // pandas heads a series that has no name with `,0`.
    let is_header = |row: &Row| {
        row.cells().eq([&b""[..], b"0"])
            || row.width() == width && !is_data(row) && row.cells().any(names::names_weight)
    };
    let found = rows.iter().take(MOST_ROWS_ABOVE).position(|row| is_header(row) || is_data(row));
    found.map_or(0, |at| at + usize::from(is_header(&rows[at])))
}
