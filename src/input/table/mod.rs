//! Delimited text: how its rows split, and which of the formats that have no mark it is.

pub mod cells;
mod columns;
mod delimiter;
pub mod dialect;
pub mod grid;
mod header;
pub mod names;
pub mod shape;

use columns::Columns;
use dialect::{BLANKS, Dialect, Fields};
use grid::{Grid, Kind};
use shape::Shape;

use super::InputFormat;
use super::detect::Detected;
use super::emitter::Emitter;
use super::formats::{Plan, declared::Declared, edges::EdgeList, matrix::Matrix};
use super::job::{Job, shown};
use super::numbers::is_missing;
use super::text::{Sample, Text, split_line};
use crate::error::{Message, Result, Setting, message};

/// Where the rows of data start, and how they split.
pub struct Body {
    pub dialect: Dialect,
    /// The bytes above them.
    pub offset: usize,
}

impl Body {
    pub fn at(grid: &Grid<'_>, row: usize) -> Self {
        Self { dialect: grid.dialect.clone(), offset: grid.offset(row) }
    }

    /// Gives `parse` the fields of the row that starts `text`, unless it is a comment, and returns the rest.
    pub fn take_row<'t, 'a>(
        &self,
        text: &'t [u8],
        out: &mut Emitter<'a>,
        parse: impl FnOnce(&mut Fields<'_, 't>, &mut Emitter<'a>) -> Result<()>,
    ) -> Result<&'t [u8]> {
        if self.dialect.is_comment(text) {
            if self.dialect.is_marked_word(text) && self.dialect.row(text).nth(1).is_some() {
                out.tally.doubtful_comment.get_or_insert(out.line);
            }
            out.line += 1;
            return Ok(split_line(text).1);
        }
        let mut fields = self.dialect.row(text);
        let parsed = parse(&mut fields, out);
        // A bad quote is the cause of whatever else went wrong in its row.
        let rest = fields.finish().map_err(|fault| out.fault(fault))?;
        parsed?;
        out.line += text[..text.len() - rest.len()].iter().filter(|&&byte| byte == b'\n').count() as u64;
        Ok(rest)
    }

    /// Gives `parse` every row, on this thread and in order.
    pub fn for_each_row<'a>(
        &self,
        text: &mut Text<'_>,
        out: &mut Emitter<'a>,
        mut parse: impl FnMut(&mut Fields<'_, '_>, &mut Emitter<'a>) -> Result<()>,
    ) -> Result<()> {
        text.allow_long_lines();
        text.skip(self.offset);
        loop {
            let mut chunk = Vec::new();
            let Some(line) = text.next_chunk(&mut chunk, |lines| self.dialect.whole_rows(lines))? else {
                return Ok(());
            };
            out.line = line;
            let mut rest = &chunk[..];
            while !rest.is_empty() {
                rest = self.take_row(rest, out, &mut parse)?;
            }
        }
    }
}

/// Plans the reading of a table, as `format` if there is one.
pub fn plan(job: &Job<'_>, sample: Sample<'_>, format: Option<InputFormat>) -> Result<Detected> {
    let grid = Grid::new(job.options, sample);
    let graph = |plan| Ok(Detected::Graph(plan));
    let skipped = usize::from(job.options.header == Some(true));
    match format {
        Some(InputFormat::Sif) => return graph(Plan::Sif(Body::at(&grid, skipped))),
        Some(InputFormat::AdjacencyList) => {
            let packed = shape::packed_neighbours(&grid, grid.rows.get(skipped..).unwrap_or_default());
            return graph(Plan::AdjacencyList(Body::at(&grid, skipped), packed));
        }
        Some(InputFormat::Matrix) => return graph(Plan::Matrix(Matrix::assumed(job, &grid))),
        None => {
            if let Some(matrix) = Matrix::detect(job, &grid)? {
                return graph(Plan::Matrix(matrix));
            }
        }
        _ => {}
    }

    let mut top = header::find(job, &grid);
    let sizes = Declared::size_line(job, &grid, top.body).filter(|_| !top.has_header_row());
    top.body += usize::from(sizes.is_some());
    let rows = &grid.rows[top.body..];
    let columns = Columns { job, names: &top.names, body: rows };
    let stated = columns.stated_ends()?;
    if format.is_none() && stated.is_none() {
        if let Some(separators) = shape::packed_neighbours(&grid, rows) {
            return graph(Plan::AdjacencyList(Body::at(&grid, top.body), Some(separators)));
        }
        match shape::of(job, &grid, rows) {
            Ok(Shape::Prose) => return Ok(Detected::NotAGraph(prose())),
            Ok(Shape::AdjacencyList) => {
                return graph(Plan::AdjacencyList(
                    Body::at(&grid, top.body - usize::from(sizes.is_some())),
                    None,
                ));
            }
            Ok(Shape::Sif) => return graph(Plan::Sif(Body::at(&grid, top.body))),
            // Under a header, rows are short only for cells left empty.
            Err(doubt)
                if top.names.len() < rows.iter().map(grid::Row::width).max().unwrap_or(0)
                    || grid.dialect.delimiter == BLANKS =>
            {
                return Err(doubt);
            }
            _ => {}
        }
    }
    let ends = stated.map_or_else(|| columns.guessed_ends(), Ok)?;
    header::check_first_edge(job, &grid, &top, ends)?;
    warn_of_labels(job, rows, ends);
    if top.names.is_empty() && job.options.comment.is_none() {
        warn_of_first_comment(job, &grid, ends);
    }

    let mut description = format!("an edge list separated by {}", grid.dialect.name());
    if let Some(title) = grid.rows[..top.titles].first() {
        description +=
            &format!(", below the title {}", shown(&title.filled().collect::<Vec<_>>().join(&b' ')));
    }
    let [from, to] = ends.map(|end| columns.describe(end));
    description += &format!(
        ", {} header, endpoints in columns {from} and {to}",
        if top.names.is_empty() { "no" } else { "with a" }
    );
    let weight = columns.weight(ends)?;
    if let Some(weight) = weight {
        description += &format!(", weights in column {}", columns.describe(weight));
    }
    let are_numbers = ends.iter().all(|&end| Kind::of_column(rows, end) == Kind::Integer);
    let is_guarded =
        format.is_none() && !are_numbers && !rows.iter().any(|row| row.cell(2).starts_with(b"{"));
    let is_lone = |row: &&grid::Row| row.cell(ends[1]).is_empty() && grid.dialect.delimiter != BLANKS;
    let widest = match top.names.len() {
        0 => grid::is_even(rows).then(|| grid::usual_width(rows)),
        named => Some(named).filter(|&named| grid::usual_width(rows) <= named),
    };
    graph(Plan::Edges(Box::new(EdgeList {
        body: Body::at(&grid, top.body),
        ends,
        weight,
        direction_column: top.names.iter().position(|name| name.eq_ignore_ascii_case(b"type")),
        header: top.has_header_row().then(|| ends.map(|end| top.names.get(end).cloned().unwrap_or_default())),
        widest: widest.filter(|&widest| is_guarded && widest > 1),
        has_lone_vertices: top.has_header_row()
            && rows.iter().filter(is_lone).count() > 2
            && !rows.iter().all(|row| is_lone(&row)),
        expects_numbers: are_numbers && rows.len() > 10,
        declared: Declared::new(&grid, sizes),
        description,
    })))
}

fn prose() -> Message {
    message!["this reads like prose, not a graph; if it is one, name its format with ", Setting::InputFormat]
}

/// Points out a comment at the top that ends in a vertex, as the edge `#tag ann` would.
fn warn_of_first_comment(job: &Job<'_>, grid: &Grid<'_>, ends: [usize; 2]) {
    let is_vertex = |label: &[u8]| grid.rows.iter().any(|row| ends.iter().any(|&end| row.cell(end) == label));
    let is_edge = |line: &[u8]| {
        let fields: Vec<_> = grid.dialect.row(line).take(16).collect();
        let is_wide_enough = fields.len() == grid::usual_width(&grid.rows);
        grid.dialect.is_marked_word(line) && is_wide_enough && fields.get(1).is_some_and(|to| is_vertex(to))
    };
    if let Some(line) = grid.preamble.last().filter(|line| is_edge(line)) {
        job.warn(message![
            shown(line),
            " was skipped as a comment; say ",
            Setting::Comment.to("none"),
            " if it is an edge"
        ]);
    }
}

/// Points out labels that were probably not meant as they are read.
fn warn_of_labels(job: &Job<'_>, rows: &[grid::Row<'_>], ends: [usize; 2]) {
    let cells = || rows.iter().flat_map(|row| ends.map(|end| (row.line, row.cell(end))));
    if let Some((line, cell)) = cells().find(|(_, cell)| !cell.is_empty() && is_missing(cell)) {
        job.warn(format_args!(
            "line {line}: {} was read as a vertex; remove such rows if it marks a missing value",
            shown(cell)
        ));
    }
    let labels: std::collections::HashSet<&[u8]> = cells().map(|(_, cell)| cell).collect();
    let twin = |(line, cell): (u64, _)| Some((line, cell, labels.get(<[u8]>::strip_suffix(cell, b".0")?)?));
    if let Some((line, cell, twin)) = cells().find_map(twin) {
        job.warn(format_args!(
            "line {line}: {} and {} are two vertices; spell them alike if they are one",
            shown(cell),
            shown(twin)
        ));
    }
}
