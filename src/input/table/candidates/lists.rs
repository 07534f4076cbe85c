//! A vertex and its neighbours a row, where the lengths of the rows show it.

use hashbrown::HashSet;

use super::{Candidates, Support, neighbours, sections};
use crate::error::{Message, Result, Setting, message};
use crate::input::bytes::text::words;
use crate::input::job::shown;
use crate::input::numbers::canonical;
use crate::input::table::names;
use crate::input::table::profile::Profile;
use crate::input::table::reading::{ListLayout, Shape, Top};
use crate::input::table::source::Table;
use crate::input::table::source::cells::CellKind;
use crate::input::table::source::dialect::BLANKS;
use crate::input::table::source::grid::{self, Row};

/// An edge has a weight and a time at most, unless a header says what else there is.
const WIDEST_EDGE: usize = 4;
/// One row with more fields than this is no edge with attributes.
const LONG_ROW: usize = 64;

enum Finding {
    Edges,
    Lists,
    /// Both fit, for this cause. Lists have this support, and edges their custom.
    Either(Support, Message),
}

pub fn offer_stated(table: &Table<'_>, top: &Top, found: &mut Candidates) {
    // A first row of words may be a list, so only words above numbers, or numbered names, make a header.
    let profile = Profile::new(&table.grid.rows[top.body..], &top.names);
    let by_columns = neighbours::layout(table, &profile).filter(|_| top.has_header_row());
    let is_headed = table.has_header() == Some(true)
        || by_columns.is_some()
        || profile.kind(0).is_number() && grid::widest(profile.rows) > 1 && top.has_header_row();
    let top = below_count(table, if is_headed { top.clone() } else { Top::default() });
    let layout =
        by_columns.or_else(|| neighbours::layout(table, &Profile::new(&table.grid.rows[top.body..], &[])));
    // Numbers that only count the rows are not the vertices of lists of words.
    let is_indexed = is_headed
        && !profile.names.is_empty()
        && names::is_added_index(profile.name(0))
        && profile.column(0).counts_rows
        && profile.kind(1) == CellKind::Text;
    let plain = ListLayout { head: is_indexed.then_some(1), ..ListLayout::default() };
    found.add(&top, Shape::Lists(layout.map_or(plain, |(layout, _)| layout)), Support::Certain);
}

/// Passes over a count that stands above lists that each start with their vertex.
fn below_count(table: &Table<'_>, top: Top) -> Top {
    let rows = &table.grid.rows[top.above_sizes()..];
    let has_count = table.has_header().is_none()
        && sections::starts_with_count(&table.grid, rows)
        && grid::is_key(&rows[1..], 0)
        && grid::widest(rows) > 2;
    let skipped = usize::from(has_count);
    Top { titles: top.titles + skipped, body: top.above_sizes() + skipped, sizes: None, ..top }
}

pub fn offer_by_rows(table: &Table<'_>, top: &Top, found: &mut Candidates) -> Result<()> {
    let list_top = below_count(table, top.clone());
    let rows = &table.grid.rows[list_top.body.max(top.body)..];
    let are_pairs =
        rows.len() > 3 && rows.iter().all(|row| row.width() == 2 && canonical(row.cell(0)).is_some());
    if rows.is_empty() || are_pairs || found.reach(Support::Strong) {
        return Ok(());
    }
    let lists = NeighbourRows::new(rows);
    if is_prose(rows, &lists) && !table.is_declared() {
        let cause = "this reads like prose, not a graph; if it is one, name its format with ";
        found.objection = Some(message![cause, Setting::InputFormat]);
        return Ok(());
    }
    let is_open =
        |cell: &[u8]| matches!(cell, [b'(' | b'[', _, ..]) && !cell.iter().any(|byte| b")]".contains(byte));
    if grid::column(rows, 0).all(is_open) && !table.is_declared() {
        let cause = "the rows start with a bracket, and are not each one tuple; write plain `a b` rows";
        return Err(table.job.fault_at(rows[0].line, cause));
    }
    let shape = Shape::Lists(ListLayout::default());
    // Under a header, rows are short only for cells left empty.
    let may_be_short = table.grid.dialect.delimiter != BLANKS && top.names.len() >= grid::widest(rows);
    match examine(table, rows, &lists) {
        Finding::Lists => {
            found.fitting.clear();
            found.add(&list_top, shape, Support::Strong);
        }
        Finding::Either(support, cause) if !may_be_short && found.fitting.is_empty() => {
            found.add_rival(&list_top, shape, support, cause)
        }
        Finding::Either(..) | Finding::Edges => {}
    }
    Ok(())
}

fn examine(table: &Table<'_>, rows: &[Row<'_>], lists: &NeighbourRows<'_>) -> Finding {
    let is_blank_separated = table.grid.dialect.delimiter == BLANKS;
    let is_written_by_networkx = table.grid.preamble.iter().any(|line| line.starts_with(b"# GMT "));
    let widths: HashSet<usize> = rows.iter().map(|row| row.filled().count()).collect();
    let widest = widths.iter().copied().max().unwrap_or(0);
    let usual = grid::usual_width(rows);
    let odd = rows.iter().find(|row| row.width() != usual).unwrap_or(&rows[0]);
    let lists_if = |is_list| if is_list { Finding::Lists } else { Finding::Edges };
    let spaced_labels = || {
        let text = shown(&odd.cells().collect::<Vec<_>>().join(&b' '));
        let remedy = "if labels hold spaces, quote them or separate them with tabs or commas";
        Finding::Either(
            Support::Customary,
            message!["rows differ in length, as {text} does on line ", odd.line, "; {remedy}"],
        )
    };
    if widest <= 2 {
        // Lone vertices among pairs are a fault, unless each vertex has its one row.
        let lone = rows.iter().filter(|row| row.width() == 1).count();
        let are_all_listed = lone > 1 && widest == 2 && lists.headed == 1.0;
        return lists_if(lists.has_distinct_heads && lone > 0 && (is_written_by_networkx || are_all_listed));
    }
    if !lists.extras_are_like_labels {
        return if is_blank_separated && widths.len() > 1 && has_spaced_labels(rows) {
            spaced_labels()
        } else {
            Finding::Edges
        };
    }
    let are_headed = lists.has_distinct_heads && lists.has_no_repeats;
    if widths.len() == 1 {
        let is_long_row = rows.len() == 1 && widest > WIDEST_EDGE && are_headed;
        return match () {
            () if is_long_row && widest > LONG_ROW => Finding::Lists,
            () if is_long_row && !lists.are_numbers => {
                Finding::Either(Support::Customary, "every field could be a vertex".into())
            }
            () => lists_if(are_headed && lists.headed == 1.0 && lists.is_symmetric() && rows.len() > 3),
        };
    }
    let is_varied = widths.len() > 2 || widths.contains(&1) || widest > WIDEST_EDGE;
    let are_labels = lists.are_numbers || lists.headed >= 0.5 || !table.grid.is_whole && lists.shared >= 0.3;
    let uneven = || message!["line ", odd.line, " has ", odd.width(), " fields, unlike most"];
    match (lists.has_distinct_heads, lists.are_numbers) {
        (true, _) if is_written_by_networkx || lists.is_symmetric() || is_varied && are_labels => {
            Finding::Lists
        }
        // Weights and times may be optional, and the reader reports a row that lacks an end.
        (false, true) if widest <= WIDEST_EDGE || widths.len() == 2 => Finding::Edges,
        (true, true) if !lists.has_no_repeats => Finding::Edges,
        (true, true) if lists.headed < 0.5 => Finding::Either(Support::Possible, uneven()),
        (_, false) if is_blank_separated => spaced_labels(),
        (_, false) if lists.shared == 0.0 => Finding::Edges,
        _ => Finding::Either(Support::Customary, uneven()),
    }
}

/// Whether the rows are like `New York Boston 3`: a number that ends every row stands in varying places.
fn has_spaced_labels(body: &[Row<'_>]) -> bool {
    let ends_in_number = |row: &Row| row.width() > 2 && CellKind::of(row.cell(row.width() - 1)).is_number();
    body.iter().all(ends_in_number)
        && grid::kind(body, 0) == CellKind::Text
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
        let heads: HashSet<&[u8]> = grid::column(self.body, 0).collect();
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
