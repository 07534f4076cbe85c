//! Signs that the rows are not all of one table: a count above them, vertices before edges, a second header.

use hashbrown::HashSet;

use crate::error::{Result, Setting, message};
use crate::input::job::{ReadJob, shown};
use crate::input::numbers::{canonical, real};
use crate::input::table::names::{self, Certainty};
use crate::input::table::profile::Profile;
use crate::input::table::reading::Top;
use crate::input::table::source::Table;
use crate::input::table::source::cells::{CellKind, are_counting, is_word};
use crate::input::table::source::grid::{self, Grid, Row, is_key};

pub fn check(table: &Table<'_>, top: &Top) -> Result<()> {
    if table.is_declared() {
        return Ok(());
    }
    check_vertex_section(table.job, &table.grid, &table.grid.rows[top.body..])?;
    check_counted_lists(table.job, &table.grid, &table.grid.rows[top.above_sizes()..])
}

/// Whether the first of `rows` only says how many lists follow it.
pub fn starts_with_count(grid: &Grid<'_>, rows: &[Row<'_>]) -> bool {
    let [first, lists @ ..] = rows else { return false };
    let Some(count) = canonical(first.cell(0)).filter(|_| first.width() <= 2 && lists.len() > 1) else {
        return false;
    };
    let lines = lists[lists.len() - 1].line - first.line;
    let is_neighbour = || lists.iter().any(|row| row.cells().any(|cell| cell == first.cell(0)));
    let fits = if grid.is_whole { count == lists.len() as u64 || count == lines } else { count > lines };
    let is_vertex =
        || is_neighbour() && !grid::column(lists, 0).any(|head| head == first.cell(0)) && is_key(lists, 0);
    fits && first.cells().all(|cell| canonical(cell).is_some()) && !is_vertex()
}

/// Refuses lists that a count announces, and that do not each start with their vertex.
fn check_counted_lists(job: &ReadJob<'_>, grid: &Grid<'_>, rows: &[Row<'_>]) -> Result<()> {
    let widths: HashSet<usize> = rows.iter().skip(1).map(Row::width).collect();
    let is_unlabelled = widths.len() > 2 && starts_with_count(grid, rows) && !is_key(&rows[1..], 0);
    if is_unlabelled && (grid.is_whole || rows[0].width() == 1) {
        let remedy = "start each line with its vertex, or write the graph as an edge list";
        let cause = "this counts the lists below, which are neither METIS nor LAD";
        return Err(job.fault_at(rows[0].line, format_args!("{cause}; {remedy}")));
    }
    Ok(())
}

/// Refuses rows that list the vertices, with their names or degrees, and then the edges between them.
fn check_vertex_section(job: &ReadJob<'_>, grid: &Grid<'_>, rows: &[Row<'_>]) -> Result<()> {
    let mut heads = HashSet::new();
    let (vertices, edges) = rows.split_at(rows.iter().take_while(|row| heads.insert(row.cell(0))).count());
    let is_inside = |row: &Row| heads.contains(row.cell(0)) && heads.contains(row.cell(1));
    if vertices.len() < 3 || edges.len() < 2 || !edges.iter().all(is_inside) {
        return Ok(());
    }
    let width = grid::usual_width(vertices);
    let edge_width = grid::usual_width(edges);
    let is_numbered = vertices.len() > 4 && are_counting(grid::column(vertices, 0));
    let is_set_off = edges[0].line > vertices[vertices.len() - 1].line + 1;
    let has_names = vertices.iter().all(|row| !heads.contains(row.cell(1)))
        && (grid::kind(vertices, 1) != grid::kind(edges, 1) && (width > 1 || edge_width > 2)
            || width > edge_width
            || is_key(vertices, 1) && (is_numbered || is_set_off));
    let has_degrees = is_numbered
        && grid.is_whole
        && width == 2
        && !is_key(vertices, 1)
        && grid::column(vertices, 1).filter_map(real).sum::<f64>() == 2.0 * edges.len() as f64;
    if !has_names && !has_degrees {
        return Ok(());
    }
    Err(job.fault_at(edges[0].line, message![
        "the edges start here, and the rows above describe vertices; keep only the edges, and list any isolated vertices with the others for ",
        Setting::Vertices
    ]))
}

/// Refuses a row of other names than the header's, which starts a second table.
pub fn check_second_header(
    job: &ReadJob<'_>,
    &Profile { rows, names: header, .. }: &Profile<'_>,
    ends: [usize; 2],
) -> Result<()> {
    const ROWS_SUSPECTED: usize = 32;
    let are_numbers = grid::kind(rows, ends[0]) == CellKind::Integer;
    let is_suspect = |around: &&[Row]| {
        let row = &around[1];
        let is_repeat = row.cells().eq(header.iter().map(Vec::as_slice));
        row.width() > 1
            && (are_numbers || row.line > around[0].line + 1)
            && row.filled().all(is_word)
            && !is_repeat
    };
    let is_header = |row: &&Row| {
        let is_label = |cell| {
            rows.iter().any(|other| other.line != row.line && ends.iter().any(|&end| other.cell(end) == cell))
        };
        let is_named = names::is_node_table(row.cell(0), row.cell(1))
            || names::pairs(row.cells()).iter().any(|pair| pair.certainty == Certainty::High);
        is_named && !row.cells().any(is_label)
    };
    match rows.windows(3).filter(is_suspect).take(ROWS_SUSPECTED).map(|around| &around[1]).find(is_header) {
        Some(row) => Err(job.fault_at(row.line, format_args!(
            "a second table starts here, headed {}; keep only the table of edges, or give each as a file of its own",
            shown(row.text)
        ))),
        None => Ok(()),
    }
}
