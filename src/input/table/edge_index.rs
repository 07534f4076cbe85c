//! An edge a column: a row of sources above a row of targets, as PyTorch Geometric's `edge_index` is saved.

use std::collections::HashSet;

use super::body::Body;
use super::grid::{Grid, Row};
use crate::error::{Result, Setting, message};
use crate::input::bytes::text::Text;
use crate::input::edges::emitter::Emitter;
use crate::input::job::shown;
use crate::input::numbers::{canonical, real};

/// Two edges with this many numbers each would be the stranger file.
const WIDER_THAN_EDGES: usize = 8;

/// NumPy saves 7 as `7.000000000000000000e+00`.
fn vertex(cell: &[u8]) -> Option<u64> {
    canonical(cell)
        .or_else(|| real(cell).filter(|id| id.fract() == 0.0 && (0.0..9e15).contains(id)).map(|id| id as u64))
}

pub struct EdgeIndex {
    body: Body,
    /// How many cells come before a row's vertices: pandas writes its number there.
    skipped: usize,
}

pub fn detect(grid: &Grid<'_>) -> Option<EdgeIndex> {
    let first = grid.rows.first()?;
    let is_wide = first.width() > WIDER_THAN_EDGES;
    // pandas heads the columns with their numbers.
    let is_header =
        |skipped| first.cells().skip(skipped).zip(0..).all(|(cell, at)| canonical(cell) == Some(at));
    let skipped = usize::from(is_wide && first.cell(0).is_empty() && is_header(1));
    let top = usize::from(grid.rows.len() == 3 && is_wide && is_header(skipped));
    let vertices = |row: &Row| row.cells().skip(skipped).map(vertex).collect::<Option<Vec<u64>>>();
    let has_repeats = |ids: &[u64]| ids.iter().collect::<HashSet<_>>().len() < ids.len();
    let fits = match &grid.rows[top..] {
        // The rest lies beyond the sample, and no list of neighbours has repeats.
        [sources] | [sources, _] if !grid.is_whole => {
            sources.width() > 1000 && has_repeats(&vertices(sources)?)
        }
        [sources, targets] if sources.width() == targets.width() && sources.width() > 3 => {
            let arcs: Vec<_> = vertices(sources)?.into_iter().zip(vertices(targets)?).collect();
            let is_symmetric = || arcs.iter().all(|&(from, to)| arcs.contains(&(to, from)));
            let is_simple =
                || arcs.iter().all(|&(from, to)| from != to && from.max(to) <= 2 * arcs.len() as u64);
            arcs.len() > WIDER_THAN_EDGES || is_simple() && (arcs.len() > 4 || is_symmetric())
        }
        _ => false,
    };
    (fits && skipped <= top).then(|| EdgeIndex { body: Body::at(grid, top), skipped })
}

pub fn read(
    EdgeIndex { body, skipped }: &EdgeIndex,
    text: &mut Text<'_>,
    out: &mut Emitter<'_>,
) -> Result<String> {
    let job = out.job;
    job.forbid_weights()?;
    let (mut sources, mut targets) = (Vec::new(), 0);
    let uneven = || {
        message![
            "expected a row of sources and a row of as many targets; check that the file is whole, or name its ",
            Setting::InputFormat
        ]
    };
    body.for_each_row(text, out, |fields, out| {
        let (is_first, is_third) = (sources.is_empty(), targets > 0);
        fields.skip(*skipped).filter(|cell| !cell.is_empty()).try_for_each(|cell| {
            let id = vertex(&cell).ok_or_else(|| {
                out.fault(format_args!("expected the number of a vertex, found {}; correct it", shown(&cell)))
            })?;
            if is_first {
                sources.push(id);
                return job.check_held("its row of sources", 8 * sources.capacity());
            }
            let &source = sources.get(targets).filter(|_| !is_third).ok_or_else(|| out.fault(uneven()))?;
            targets += 1;
            out.number_edge(source, id, true)
        })
    })?;
    if targets != sources.len() {
        return Err(job.fault(uneven()));
    }
    Ok("a row of sources above a row of targets".to_owned())
}
