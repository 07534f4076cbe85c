//! An edge a column: a row of sources above a row of targets, as PyTorch Geometric's `edge_index` is saved.

use hashbrown::HashSet;

use super::{Candidates, Support, WIDER_THAN_EDGES};
use crate::error::{Setting, message};
use crate::input::table::reading::{Shape, Top};
use crate::input::table::source::Table;
use crate::input::table::source::cells::{are_default_names, whole_number};
use crate::input::table::source::grid::Row;

/// A row of text that is longer than this, and repeats a vertex, is no list of neighbours.
const LONG_ROW: usize = 1000;

pub fn offer(table: &Table<'_>, found: &mut Candidates) {
    if table.schema.is_array && table.schema.size == Some([2, 3]) && table.job.options.format.is_none() {
        let cause = "a 2 by 3 array may hold two edges or three; transpose it for an edge a column, or say ";
        found.objection = Some(message![cause, Setting::InputFormat.to("edges"), " for an edge a row"]);
    }
    let grid = &table.grid;
    let Some(first) = grid.rows.first() else { return };
    // pandas heads the columns with their numbers, and may write those of the rows before them.
    let skipped =
        if table.is_declared() { table.schema.index } else { usize::from(first.cell(0).is_empty()) };
    let is_numbered = first.width() > WIDER_THAN_EDGES && are_default_names(first.cells().skip(skipped));
    let body = usize::from(table.has_header().unwrap_or(is_numbered && grid.rows.len() == 3));
    let vertices = |row: &Row| row.cells().skip(skipped).map(whole_number).collect::<Option<Vec<u64>>>();
    let rows: Option<Vec<_>> = grid
        .rows
        .get(body..)
        .filter(|rows| rows.len() <= 2)
        .and_then(|rows| rows.iter().map(vertices).collect());
    let fits = match (rows.as_deref(), table.schema.size) {
        (_, Some([rows, width])) if table.schema.is_array => {
            rows == 2 && width > 3 && table.job.options.filter.is_none()
        }
        _ if table.job.options.header.is_some() && !table.is_declared() => false,
        _ if skipped > body || body > 0 && !is_numbered => false,
        (Some([sources] | [sources, _]), _) if !grid.is_whole => {
            sources.len() > LONG_ROW && sources.iter().collect::<HashSet<_>>().len() < sources.len()
        }
        (Some([sources, targets]), _) if sources.len() == targets.len() && sources.len() > 3 => {
            let arcs: Vec<_> = sources.iter().zip(targets).collect();
            let is_symmetric = || arcs.iter().all(|&(from, to)| arcs.contains(&(to, from)));
            let is_simple =
                || arcs.iter().all(|&(from, to)| from != to && *from.max(to) <= 2 * arcs.len() as u64);
            arcs.len() > WIDER_THAN_EDGES || is_simple() && (arcs.len() > 4 || is_symmetric())
        }
        _ => false,
    };
    if fits && !found.reach(Support::Certain) {
        found.settle(&Top { body, ..Top::default() }, Shape::EdgeIndex { skipped });
    }
}
