//! Which reading of a table the sample bears out.

use super::body::Body;
use super::columns::Columns;
use super::declared::Declared;
use super::dialect::BLANKS;
use super::edges::{EdgeColumns, EdgeList};
use super::endpoints::{Endpoints, LabelForm};
use super::grid::{self, Grid, Row};
use super::header::{self, Top};
use super::matrix::Matrix;
use super::shape::{self, RowShape};
use super::sif::{self, Sif};
use super::statistics::is_distinct;
use super::{edge_index, events, lists, sections, signs, warnings};
use crate::error::{Message, Result, Setting, message};
use crate::input::InputFormat;
use crate::input::bytes::text::{Sample, Text};
use crate::input::edges::emitter::Emitter;
use crate::input::job::ReadJob;

pub enum TablePlan {
    Edges(Box<EdgeList>),
    EdgeIndex(edge_index::EdgeIndex),
    Events(Body, Declared),
    /// With the separators inside a field that holds several neighbours.
    AdjacencyList(Body, Option<&'static [u8]>),
    Matrix(Matrix),
    Sif(Sif),
}

impl TablePlan {
    pub fn read(&self, text: &mut Text<'_>, out: &mut Emitter<'_>) -> Result<String> {
        match self {
            Self::Edges(list) => list.read(text, out),
            Self::EdgeIndex(index) => edge_index::read(index, text, out),
            Self::Events(body, declared) => events::read(body, declared, text, out),
            Self::AdjacencyList(body, packed) => lists::read_adjacency(body, *packed, text, out),
            Self::Matrix(matrix) => matrix.read(text, out),
            Self::Sif(sif) => sif.read(text, out),
        }
    }
}

/// A plan, or else why the table holds no graph. A doubt between two readings is an error.
type Planned = Result<Result<TablePlan, Message>>;

/// Plans the reading of a table, as `format` if there is one.
pub fn plan(job: &ReadJob<'_>, sample: Sample<'_>, format: Option<InputFormat>) -> Planned {
    let mut grid = Grid::new(job.options, sample);
    let skipped = usize::from(job.options.header == Some(true));
    if matches!(format, None | Some(InputFormat::Sif))
        && job.options.filter.is_none()
        && let Some(extended) = Sif::extended(&grid)
    {
        return Ok(Ok(TablePlan::Sif(extended)));
    }
    Ok(Ok(match format {
        Some(InputFormat::Sif) if job.options.header.is_some() || !sif::has_header(&grid) => {
            grid = sif::split(job, sample, grid);
            TablePlan::Sif(Sif::new(job, &grid, skipped)?)
        }
        Some(InputFormat::AdjacencyList) => {
            let top =
                skipped + usize::from(job.options.header.is_none() && has_count_line(&grid, &grid.rows));
            let packed = shape::packed_neighbours(&grid, grid.rows.get(top..).unwrap_or_default());
            TablePlan::AdjacencyList(Body::at(&grid, top), packed)
        }
        Some(InputFormat::Matrix) => TablePlan::Matrix(Matrix::assumed(job, &grid)),
        Some(_) => return plan_rows(job, &grid, false),
        None => match (
            Matrix::detect(job, &grid)?,
            edge_index::detect(&grid).filter(|_| job.options.header.is_none()),
        ) {
            (Some(matrix), _) => TablePlan::Matrix(matrix),
            (None, Some(index)) => TablePlan::EdgeIndex(index),
            (None, None) => return plan_rows(job, &grid, true),
        },
    }))
}

/// The columns of a table that can only be a list of edges, as a data frame is.
pub fn edge_columns(job: &ReadJob<'_>, sample: Sample<'_>) -> Result<EdgeColumns> {
    let columns = match plan(job, sample, job.options.stated_format())?.map_err(|reason| job.fault(reason))? {
        TablePlan::Edges(list) => list.columns(),
        _ => None,
    };
    columns.ok_or_else(|| {
        job.fault(message![
            "its rows do not look like an edge each; name the endpoints with ",
            Setting::Columns
        ])
    })
}

/// Whether a count stands above lists that each start with their vertex.
fn has_count_line(grid: &Grid<'_>, rows: &[Row<'_>]) -> bool {
    sections::starts_with_count(grid, rows)
        && is_distinct(&rows[1..], 0)
        && rows.iter().any(|row| row.width() > 2)
}

/// Rows that are edges, unless `is_guessed` and they show otherwise.
fn plan_rows(job: &ReadJob<'_>, grid: &Grid<'_>, is_guessed: bool) -> Planned {
    let mut top = header::find(job, grid);
    let above_sizes = top.body;
    let sizes = Declared::size_line(job, grid, top.body).filter(|_| !top.has_header_row());
    top.body += usize::from(sizes.is_some());
    let (rows, declared) = (&grid.rows[top.body..], Declared::new(grid, sizes));
    let columns = Columns { job, names: &top.names, body: rows };
    if declared.is_dynamic && job.options.filter.is_none() && job.options.columns.is_none() {
        return Ok(Ok(TablePlan::Events(Body::at(grid, above_sizes), declared)));
    }
    let named = match columns.stated_ends()? {
        None => columns.named_ends()?,
        stated => stated,
    };
    let ends = match (named, &columns.joined()[..]) {
        (Some(ends), _) => ends,
        (None, _) if !is_guessed => Endpoints::plain(columns.leading()),
        (None, [_, _, ..]) if grid.dialect.delimiter == BLANKS => {
            return Ok(Err("each field is an edge of its own; write one a line".into()));
        }
        (None, &[column, ..]) => Endpoints { columns: [column; 2], form: LabelForm::Joined },
        (None, []) => {
            if let Some(other) = other_shape(job, grid, &top, above_sizes)? {
                return Ok(other);
            }
            let leading = columns.leading();
            // Any two samples of a table of counts share values, and would rival the leading columns.
            let is_wide = !top.names.is_empty() || grid::usual_width(rows) > leading[1] + 3;
            let ends = if is_wide && columns.is_measured(leading) {
                leading
            } else {
                columns.unrivalled(leading)?
            };
            if let Some(sign) =
                signs::single_fields(&columns, grid).or_else(|| columns.sign_against(grid, ends))
            {
                return Ok(Err(sign));
            }
            Endpoints::plain(ends)
        }
    };
    if is_guessed {
        sections::check_second_header(job, &top.names, rows, ends.columns)?;
    }
    if ends.form != LabelForm::Joined {
        header::check_first_edge(job, grid, &top, ends.columns)?;
        warnings::of_labels(job, rows, ends.columns);
    }
    if top.names.is_empty() && job.options.comment.is_none() {
        warnings::of_first_comment(job, grid, ends.columns);
    }
    Ok(Ok(TablePlan::Edges(Box::new(EdgeList::new(grid, &top, &columns, ends, declared, is_guessed)?))))
}

/// What the rows are, if not an edge each. A line of sizes is at row `above_sizes`, if that is not the body's.
fn other_shape(
    job: &ReadJob<'_>,
    grid: &Grid<'_>,
    top: &Top,
    above_sizes: usize,
) -> Result<Option<Result<TablePlan, Message>>> {
    let (rows, all) = (&grid.rows[top.body..], &grid.rows[above_sizes..]);
    if let Some(separators) = shape::packed_neighbours(grid, rows) {
        return Ok(Some(Ok(TablePlan::AdjacencyList(Body::at(grid, top.body), Some(separators)))));
    }
    sections::check_vertex_section(job, grid, rows)?;
    sections::check_counted_lists(job, grid, all)?;
    let lists = above_sizes + usize::from(job.options.header.is_none() && has_count_line(grid, all));
    // Under a header, rows are short only for cells left empty.
    let may_be_short = grid.dialect.delimiter != BLANKS && top.names.len() >= grid::widest(rows);
    Ok(match shape::of(job, grid, &grid.rows[lists.max(top.body)..]) {
        Ok(RowShape::Prose) => Some(Err(message![
            "this reads like prose, not a graph; if it is one, name its format with ",
            Setting::InputFormat
        ])),
        Ok(RowShape::AdjacencyList) => Some(Ok(TablePlan::AdjacencyList(Body::at(grid, lists), None))),
        Ok(RowShape::Sif) => Some(Ok(TablePlan::Sif(Sif::new(job, grid, top.body)?))),
        Err(doubt) if !may_be_short => return Err(doubt),
        Ok(RowShape::Edges) | Err(_) => None,
    })
}
