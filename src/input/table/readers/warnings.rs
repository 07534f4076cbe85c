//! What the sample of an edge list shows that was probably not meant, though it can be read.

use std::collections::HashSet;

use crate::error::{Setting, message};
use crate::input::job::{ReadJob, shown};
use crate::input::numbers::is_missing;
use crate::input::table::source::grid::{self, Grid};

/// Points out a comment at the top that ends in a vertex, as the edge `#tag ann` would.
pub fn of_first_comment(job: &ReadJob<'_>, grid: &Grid<'_>, ends: [usize; 2]) {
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
pub fn of_labels(job: &ReadJob<'_>, rows: &[grid::Row<'_>], ends: [usize; 2]) {
    let cells = || rows.iter().flat_map(|row| ends.map(|end| (row.line, row.cell(end))));
    if let Some((line, cell)) = cells().find(|(_, cell)| !cell.is_empty() && is_missing(cell)) {
        job.warn(format_args!(
            "line {line}: {} was read as a vertex; remove such rows if it marks a missing value",
            shown(cell)
        ));
    }
    let labels: HashSet<&[u8]> = cells().map(|(_, cell)| cell).collect();
    let twin = |(line, cell): (u64, _)| Some((line, cell, labels.get(<[u8]>::strip_suffix(cell, b".0")?)?));
    if let Some((line, cell, twin)) = cells().find_map(twin) {
        job.warn(format_args!(
            "line {line}: {} and {} are two vertices; spell them alike if they are one",
            shown(cell),
            shown(twin)
        ));
    }
}
