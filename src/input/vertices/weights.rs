//! A table of vertices and their weights, as people save one.

use std::io::Read;
use std::path::Path;

use super::graph_weights;
use crate::error::Result;
use crate::input::bytes::side_file;
use crate::input::bytes::text::Text;
use crate::input::edges::emitter::Emitter;
use crate::input::formats::dimacs_binary;
use crate::input::job::batch::NoSink;
use crate::input::job::limits::InputLimits;
use crate::input::job::settings::ReadSettings;
use crate::input::job::{ReadJob, shown};
use crate::input::open::seekable;
use crate::input::table::names;
use crate::input::table::profile::Profile;
use crate::input::table::source::body::Body;
use crate::input::table::source::cells::{CellKind, CellPairs};
use crate::input::table::source::dialect::{BLANKS, Field};
use crate::input::table::source::grid::{self, Grid, Row};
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
/// It may be text, Parquet or a workbook, or else a DIMACS or METIS graph with vertex weights. The
/// compression, the encoding, the delimiter, a title, a header and an index are detected. Of more than two
/// columns, the header must name the weight, and `is_vertex` helps to find the labels.
pub(crate) fn read_vertex_weights(
    path: &Path,
    runtime: &Runtime,
    is_vertex: &dyn Fn(&[u8]) -> bool,
    mut take: impl FnMut(WeightRow<'_>) -> Result<()>,
) -> Result<()> {
    let options = ReadSettings::default();
    let budget = InputLimits::new((runtime.memory / 4).max(16 * MIB));
    let job = ReadJob::new(crate::input::display_name(path), budget, &options, runtime, &NoSink);
    let choose = |text: &mut Text<'_>| {
        let grid = Grid::new(text.job.options, text.sample());
        let (_, WeightColumns { label, weight, .. }) = layout(text.job, &grid, is_vertex)?;
        Ok(CellPairs { columns: [label, weight], rows_above: first_row(&grid.rows) })
    };
    let mut take_cells = |line, cells: [&[u8]; 2]| match cells.map(String::from_utf8_lossy) {
        [label, weight] if label.is_empty() && weight.is_empty() => Ok(()),
        [label, _] if label.is_empty() => Err(job.fault_at(line, "this weight has no label; fill it in")),
        [label, weight] if is_vertex(cells[0]) => take(WeightRow { line, label: &label, weight: &weight }),
        [label, weight] => take(WeightRow { line, label: &as_read_from_text(&label), weight: &weight }),
    };
    let choose = |job: ReadJob<'_>, text: &mut dyn Read| side_file::unwrap(job, text, choose);
    if !crate::input::is_standard_input(path)
        && seekable::read_cell_pairs(&job, path, choose, &mut take_cells)?
    {
        return Ok(());
    }
    side_file::decompress(job, &mut side_file::open(path)?, |job, head, source| {
        if dimacs_binary::is_start(head) {
            return graph_weights::read_binary_dimacs(job, source, &mut numbered(&mut take));
        }
        side_file::decode(job, head, source, |text| {
            let is_graph = graph_weights::read(text, &mut numbered(&mut take))?;
            if is_graph { Ok(()) } else { read_rows(text, is_vertex, &mut take) }
        })
    })
}

/// `take`, for the weights of a graph whose vertices are numbered.
fn numbered(take: &mut impl FnMut(WeightRow<'_>) -> Result<()>) -> impl FnMut(u64, u64, &[u8]) -> Result<()> {
    |line, vertex, weight| {
        take(WeightRow {
            line,
            label: itoa::Buffer::new().format(vertex),
            weight: &String::from_utf8_lossy(weight),
        })
    }
}

/// What a cell is called in a graph that came from text, which drops some invisible characters.
fn as_read_from_text(cell: &str) -> String {
    let visible = cell.trim_matches(|character: char| character.is_whitespace() || character == '\u{200b}');
    let lines: Vec<String> = visible.split("\r\n").map(|line| line.replace('\r', "\n")).collect();
    lines.join("\r\n").replace('\u{feff}', "")
}

fn read_rows(
    text: &mut Text<'_>,
    is_vertex: &dyn Fn(&[u8]) -> bool,
    take: &mut dyn FnMut(WeightRow<'_>) -> Result<()>,
) -> Result<()> {
    let job = text.job;
    let (body, WeightColumns { label, weight, width }) =
        layout(job, &Grid::new(job.options, text.sample()), is_vertex)?;
    body.for_each_row(text, &mut Emitter::new(job), |fields, out| {
        let cells: Vec<Field> = fields.take(width + 1).collect();
        let cell = |column: usize| cells.get(column).map_or(&[][..], |cell| cell);
        if cells.iter().all(|cell| cell.is_empty()) {
            return Ok(());
        }
        if cell(label).is_empty() || cells.len() <= weight || !cell(width).is_empty() {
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

fn layout(
    job: &ReadJob<'_>,
    grid: &Grid<'_>,
    is_vertex: &dyn Fn(&[u8]) -> bool,
) -> Result<(Body, WeightColumns)> {
    let top = first_row(&grid.rows);
    let rows = &grid.rows[top..];
    let width = grid::usual_width(rows).max(2);
    let names = header(grid, top, width);
    let columns = Profile::new(rows, &names);
    let mut filled: Vec<usize> = grid::filled_columns(rows).take_while(|&column| column < width).collect();
    let named = filled.iter().copied().find(|&column| names::names_weight(columns.name(column)));
    // An index that does not count the rows may be the labels themselves.
    if named.is_none()
        && filled.len() > 2
        && !names.is_empty()
        && names::is_added_index(columns.name(filled[0]))
        && (columns.column(filled[0]).counts_rows
            || columns.kind(filled[1]) == CellKind::Text && columns.kind(filled[0]).is_number())
    {
        filled.remove(0);
    }
    let is_text = |column| columns.kind(column) == CellKind::Text;
    let (label, weight) = match (&filled[..], named) {
        ([_, _, ..], Some(weight)) => {
            filled.retain(|&column| column != weight);
            (label_column(job, &columns, filled, is_vertex)?, weight)
        }
        (&[first, second], None) if is_text(second) && !is_text(first) => (second, first),
        (&[first, second], None) => (first, second),
        ([] | [_], _) => (0, 1),
        _ => {
            let remedy = "keep only the label and the weight, or head the weight's column `weight`";
            return Err(job.fault(format_args!("it has {} columns; {remedy}", filled.len())));
        }
    };
    if width > 2 {
        let [label, weight] = [label, weight].map(|column| columns.describe(column));
        job.runtime.note(format_args!(
            "{}: labels in column {label}, weights in column {weight}",
            job.name.display()
        ));
    }
    Ok((Body::at(grid, top), WeightColumns { label, weight, width }))
}

/// The names of `width` columns, from the row or the comment above row `top`, or else none.
fn header(grid: &Grid<'_>, top: usize, width: usize) -> Vec<Vec<u8>> {
    let mut names: Vec<Vec<u8>> = match (grid.rows[..top].last(), grid.preamble.last()) {
        (Some(row), _) => row.cells().map(Vec::from).collect(),
        (None, Some(comment)) => {
            grid.dialect.row(comment[1..].trim_ascii()).take(width + 1).map(Vec::from).collect()
        }
        (None, None) => Vec::new(),
    };
    // R gives its row names no name at all.
    if top > 0 && names.len() + 1 == width {
        names.insert(0, Vec::new());
    }
    if names.len() == width { names } else { Vec::new() }
}

/// The one of `candidates` that holds vertices. An index or a rank may pass for them, and then the names decide.
fn label_column(
    job: &ReadJob<'_>,
    columns: &Profile<'_>,
    mut candidates: Vec<usize>,
    is_vertex: &dyn Fn(&[u8]) -> bool,
) -> Result<usize> {
    let vertices = |column| columns.column(column).counts.keys().filter(|cell| is_vertex(cell)).count();
    let most = candidates.iter().map(|&column| vertices(column)).max().unwrap_or(0);
    candidates.retain(|&column| 2 * vertices(column) >= most);
    let is_labelled = |&column: &usize| {
        let name = columns.name(column);
        names::names_vertices(name) && names::plain(name) != "index"
    };
    if candidates.iter().any(is_labelled) {
        candidates.retain(is_labelled);
    }
    let first = candidates[0];
    match candidates.iter().find(|&&other| columns.pair([first, other]).loops < columns.rows.len()) {
        None => Ok(first),
        Some(&other) => Err(job.fault(format_args!(
            "the labels could be in column {} or {}; keep only the label and the weight",
            columns.describe(first),
            columns.describe(other)
        ))),
    }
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
