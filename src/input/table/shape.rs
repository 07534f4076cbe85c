//! Tells an edge list from the tables that resemble one: adjacency lists, SIF and prose.

use hashbrown::HashSet;

use super::dialect::BLANKS;
use super::grid::{self, CellKind, Grid, Row};
use super::sif;
use super::statistics::values;
use crate::error::{Result, Setting, message};
use crate::input::bytes::text::words;
use crate::input::job::{ReadJob, shown};
use crate::input::numbers::canonical;

pub enum RowShape {
    Edges,
    AdjacencyList,
    Sif,
    Prose,
}

/// The shape of rows that have no header.
pub fn of(job: &ReadJob<'_>, grid: &Grid<'_>, body: &[Row<'_>]) -> Result<RowShape> {
    let Some(first) = body.first() else { return Ok(RowShape::Edges) };
    let is_blank_separated = grid.dialect.delimiter == BLANKS;
    if sif::has_relations(body) && b" \t".contains(&grid.dialect.delimiter) {
        return Ok(RowShape::Sif);
    }
    if body.len() > 3 && body.iter().all(|row| row.width() == 2 && canonical(row.cell(0)).is_some()) {
        return Ok(RowShape::Edges);
    }
    let lists = NeighbourRows::new(body);
    if is_prose(body, &lists) {
        return Ok(RowShape::Prose);
    }
    let is_open = |cell: &[u8]| matches!(cell, [b'(' | b'[', .., last] if !b")]".contains(last));
    if body.iter().all(|row| is_open(row.cell(0)) && !row.cell(0).iter().any(|byte| b")]".contains(byte))) {
        let cause = "the rows start with a bracket, and are not each one tuple; write plain `a b` rows";
        return Err(job.fault_at(first.line, cause));
    }

    let doubt = |cause: &str| {
        job.fault(message![
            "{cause}; say ",
            Setting::InputFormat.to("adjlist"),
            " if a row is a vertex and its neighbours, or ",
            Setting::InputFormat.to("edges"),
            " if only its first two fields count"
        ])
    };
    let mut widths: Vec<usize> = body.iter().map(|row| row.filled().count()).collect();
    widths.sort_unstable();
    widths.dedup();
    let widest = widths[widths.len() - 1];
    let is_written_by_networkx = grid.preamble.iter().any(|line| line.starts_with(b"# GMT "));
    if widest <= 2 {
        // Lone vertices among pairs are a fault, unless each vertex has its one row.
        let lone = body.iter().filter(|row| row.width() == 1).count();
        let is_list = lists.has_distinct_heads
            && lone > 0
            && (is_written_by_networkx || (lone > 1 && widest == 2 && lists.headed == 1.0));
        return Ok(if is_list { RowShape::AdjacencyList } else { RowShape::Edges });
    }
    if !lists.extras_are_like_labels {
        return match body.iter().find(|row| row.width() != first.width()) {
            Some(row) if is_blank_separated && has_spaced_labels(body) => Err(spaced_labels(job, row)),
            _ => Ok(RowShape::Edges),
        };
    }
    if widths.len() == 1 {
        let is_long_row = body.len() == 1 && widest > 4 && lists.has_no_repeats;
        let is_regular =
            lists.has_distinct_heads && body.len() > 3 && lists.has_no_repeats && lists.headed == 1.0;
        return match () {
            () if is_regular && lists.is_symmetric() => Ok(RowShape::AdjacencyList),
            () if is_long_row && widest > 64 => Ok(RowShape::AdjacencyList),
            () if is_regular && widest > 3 || is_long_row && !lists.are_numbers => {
                Err(doubt("every field could be a vertex"))
            }
            () => Ok(RowShape::Edges),
        };
    }
    let is_varied = widths.len() > 2 || widths[0] == 1 || widest > 4;
    let is_list = match lists.are_numbers {
        _ if is_written_by_networkx || lists.is_symmetric() => true,
        true => is_varied,
        false => is_varied && (lists.headed >= 0.5 || (!grid.is_whole && lists.shared >= 0.3)),
    };
    let odd = body.iter().find(|row| row.width() != grid::usual_width(body)).unwrap_or(first);
    match (lists.has_distinct_heads, lists.are_numbers) {
        (true, _) if is_list => Ok(RowShape::AdjacencyList),
        // Weights and times may be optional, and the reader reports a row that lacks an endpoint.
        (false, true) if widest <= 4 || widths.len() == 2 => Ok(RowShape::Edges),
        (true, true) if lists.headed < 0.5 || !lists.has_no_repeats => Ok(RowShape::Edges),
        (_, false) if is_blank_separated => Err(spaced_labels(job, odd)),
        (_, false) if lists.headed == 0.0 && lists.shared == 0.0 => Ok(RowShape::Edges),
        _ => Err(doubt(&format!("line {} has {} fields, unlike most", odd.line, odd.width()))),
    }
}

fn spaced_labels(job: &ReadJob<'_>, row: &Row<'_>) -> crate::Error {
    let text = row.cells().collect::<Vec<_>>().join(&b' ');
    job.fault_at(
        row.line,
        message![
            "rows differ in length, as in ",
            shown(&text),
            "; if labels hold spaces, quote them or separate them with tabs or commas; else say ",
            Setting::InputFormat.to("edges"),
            " or ",
            Setting::InputFormat.to("adjlist")
        ],
    )
}

/// Whether the rows are like `New York Boston 3`: a number that ends every row stands in varying places.
fn has_spaced_labels(body: &[Row<'_>]) -> bool {
    let ends_in_number = |row: &Row| row.width() > 2 && CellKind::of(row.cell(row.width() - 1)).is_number();
    body.iter().all(ends_in_number)
        && CellKind::of_column(body, 0) == CellKind::Text
        && body.iter().any(|row| CellKind::of(row.cell(2)) == CellKind::Text)
}

/// The rows, taken as adjacency lists.
struct NeighbourRows<'r> {
    body: &'r [Row<'r>],
    has_distinct_heads: bool,
    /// No row lists a neighbour twice.
    has_no_repeats: bool,
    are_numbers: bool,
    /// The fields after the second are of the same kind as the first.
    extras_are_like_labels: bool,
    /// The share of the fields after the second (or else the first) that head a row.
    headed: f64,
    /// The share of them that come first or second in a row.
    shared: f64,
}

impl<'r> NeighbourRows<'r> {
    fn new(body: &'r [Row<'r>]) -> Self {
        let heads: HashSet<&[u8]> = body.iter().filter_map(|row| row.filled().next()).collect();
        let seconds: HashSet<&[u8]> = body.iter().filter_map(|row| row.filled().nth(1)).collect();
        let skipped = if body.iter().any(|row| row.filled().count() > 2) { 2 } else { 1 };
        let extras = || body.iter().flat_map(|row| row.filled().skip(skipped));
        let share = |test: &dyn Fn(&[u8]) -> bool| {
            extras().filter(|cell| test(cell)).count() as f64 / extras().count().max(1) as f64
        };
        let is_integer = |cell: &[u8]| cell.iter().all(u8::is_ascii_digit);
        let are_numbers = heads.iter().all(|head| is_integer(head));
        let has_attributes = body.iter().any(|row| row.cell(2).starts_with(b"{"));
        Self {
            body,
            has_distinct_heads: heads.len() == body.len(),
            has_no_repeats: body
                .iter()
                .all(|row| row.filled().collect::<HashSet<_>>().len() == row.filled().count()),
            are_numbers,
            extras_are_like_labels: match are_numbers {
                _ if has_attributes => false,
                true => share(&is_integer) == 1.0,
                false => share(&|cell| CellKind::of(cell) == CellKind::Text || heads.contains(cell)) > 0.5,
            },
            headed: share(&|cell| heads.contains(cell)),
            shared: share(&|cell| heads.contains(cell) || seconds.contains(cell)),
        }
    }

    /// Whether the vertices that head a row list each other in both directions.
    fn is_symmetric(&self) -> bool {
        let heads = values(self.body, 0);
        let arcs =
            self.body.iter().flat_map(|row| row.filled().skip(1).map(|neighbour| (row.cell(0), neighbour)));
        let arcs: HashSet<_> = arcs.filter(|(from, to)| from != to && heads.contains(to)).collect();
        arcs.len() >= 6 && arcs.iter().all(|&(from, to)| arcs.contains(&(to, from)))
    }
}

/// Whether the rows are sentences, as in the description that comes with a data set.
fn is_prose(body: &[Row<'_>], lists: &NeighbourRows<'_>) -> bool {
    const COMMON: &str = "the of and is are in this to for with by from that was please";
    let numeric_rows =
        body.iter().filter(|row| row.cells().take(2).all(|cell| CellKind::of(cell).is_number())).count();
    if body.len() > 3 && grid::is_even(body) || lists.shared > 0.5 || 2 * numeric_rows > body.len() {
        return false;
    }
    let all = || body.iter().flat_map(Row::cells).flat_map(words);
    let common = all()
        .filter(|word| COMMON.split(' ').any(|common| word.eq_ignore_ascii_case(common.as_bytes())))
        .count();
    common > 0 && 10 * common >= all().count() && all().count() >= 4 * body.len()
}

/// The separators inside the second field, where that lists the neighbours, as in `1: 2 3` or `a<TAB>b,c`.
pub fn packed_neighbours(grid: &Grid<'_>, body: &[Row<'_>]) -> Option<&'static [u8]> {
    if grid.dialect.delimiter == b':'
        && body.iter().any(|row| row.width() == 1 || row.cell(1).contains(&b' '))
    {
        return Some(b" \t,;");
    }
    let heads = values(body, 0);
    if heads.len() < body.len() || body.iter().any(|row| row.width() > 2) {
        return None;
    }
    [&b","[..], b";", b"|", b" "].into_iter().find(|separator| {
        let cells = body.iter().map(|row| row.cell(1)).filter(|cell| cell.contains(&separator[0]));
        let pieces: Vec<&[u8]> = cells.flat_map(|cell| unpack(cell, separator)).collect();
        let is_vertex = |piece: &[u8]| {
            heads.contains(piece)
                || (piece.iter().all(u8::is_ascii_digit)
                    && CellKind::of_column(&body[..1], 0) == CellKind::Integer)
        };
        pieces.len() > 3 && 5 * pieces.iter().filter(|piece| is_vertex(piece)).count() >= 4 * pieces.len()
    })
}

/// The items of a list in one field, without the brackets and quotes that Python prints.
pub fn unpack<'c>(cell: &'c [u8], separators: &'c [u8]) -> impl Iterator<Item = &'c [u8]> {
    let items = match cell {
        [b'[', items @ .., b']'] | [b'{', items @ .., b'}'] => items,
        _ => cell,
    };
    let unquoted = |item: &'c [u8]| match item.trim_ascii() {
        [b'\'', inner @ .., b'\''] | [b'"', inner @ .., b'"'] => inner,
        item => item,
    };
    items.split(|byte| separators.contains(byte)).map(unquoted).filter(|item| !item.is_empty())
}
