//! A vertex and its neighbours a row, where the columns show it: further columns, or a list inside a cell, hold
//! the labels that head the rows. An edge a row does not explain that.

use hashbrown::HashSet;

use super::{Candidates, FEW_ROWS, Support};
use crate::input::numbers::{canonical, is_missing};
use crate::input::table::names::{self, Certainty};
use crate::input::table::profile::Profile;
use crate::input::table::reading::{ListLayout, Shape, Top};
use crate::input::table::source::Table;
use crate::input::table::source::cells::{CellKind, unpack, whole_number};
use crate::input::table::source::grid::{self, Row};

pub fn offer(table: &Table<'_>, top: &Top, profile: &Profile<'_>, found: &mut Candidates) {
    if let Some((layout, support)) = layout(table, profile) {
        let top = Top { body: top.above_sizes(), sizes: None, ..top.clone() };
        found.add_rival(&top, Shape::Lists(layout), support, "more than two columns hold the same labels");
    }
}

pub fn layout(table: &Table<'_>, profile: &Profile<'_>) -> Option<(ListLayout, Support)> {
    let has_remainder = |row: &Row| row.width() == 1 || row.cell(1).contains(&b' ');
    if table.grid.dialect.delimiter == b':' && profile.rows.iter().any(has_remainder) {
        return Some((ListLayout { packed: Some(b" \t,;"), ..ListLayout::default() }, Support::Strong));
    }
    // An index may stand before the column that heads the rows, or be that column.
    let first = grid::filled_columns(profile.rows).next()?;
    let is_index = !profile.names.is_empty() && names::is_added_index(profile.name(first));
    let mut heads = (first..=first + usize::from(is_index)).rev().filter(|&head| profile.column(head).is_key);
    let (layout, support) =
        heads.find_map(|head| packed(profile, head).or_else(|| spread(table, profile, head)))?;
    // Lists have no weights, so a bound says that these are edges.
    (table.job.options.filter.is_none()).then_some((layout, support))
}

/// The neighbours are in one cell, as in `a<TAB>b,c` or `1,"[2, 3]"`.
fn packed(profile: &Profile<'_>, head: usize) -> Option<(ListLayout, Support)> {
    let heads = &profile.column(head).counts;
    let cells = grid::column(profile.rows, head + 1);
    let is_last = grid::widest(profile.rows) == head + 2;
    let are_bracketed = cells.clone().all(|cell| matches!(cell, [] | [b'[', .., b']']));
    let is_vertex = |item: &&[u8]| {
        heads.contains_key(item) || canonical(item).is_some() && profile.kind(head) == CellKind::Integer
    };
    let holds_vertices = |separator: &&[u8]| {
        let lists = cells.clone().filter(|cell| are_bracketed || cell.contains(&separator[0]));
        let items: Vec<&[u8]> = lists.flat_map(|cell| unpack(cell, separator)).collect();
        let vertices = items.iter().copied().filter(is_vertex).count();
        // Neighbours that head no row are common, so lists of many lengths need only some that do.
        let lengths: HashSet<usize> = cells.clone().map(|cell| unpack(cell, separator).count()).collect();
        let are_lists = *separator != b" "
            && (are_bracketed || lengths.len() > 2)
            && !heads.keys().any(|head| head.contains(&separator[0]));
        let are_all_heads = items.len() > 1 && items.iter().all(|item| heads.contains_key(item));
        is_last && (are_all_heads && *separator != b" " || items.len() > 3 && 5 * vertices >= 4 * items.len())
            || are_lists && vertices > usize::from(!are_bracketed)
    };
    let separator = [&b","[..], b";", b"|", b" "]
        .into_iter()
        .find(holds_vertices)
        .filter(|_| is_last || are_bracketed)?;
    let layout = ListLayout {
        head: Some(head),
        neighbours: Some(vec![head + 1]),
        packed: Some(separator),
        has_float_labels: false,
    };
    Some((layout, Support::Strong))
}

/// The neighbours are in several columns: all those after the head, or those of a series such as `friend1`.
fn spread(table: &Table<'_>, profile: &Profile<'_>, head: usize) -> Option<(ListLayout, Support)> {
    let heads = profile.column(head);
    let widest = grid::widest(profile.rows);
    let is_padded = profile.rows.iter().all(|row| row.full_width >= widest);
    if profile.rows.len() < 3 || widest < head + 3 || profile.names.is_empty() && !is_padded {
        return None;
    }
    let numbers: HashSet<u64> = heads.counts.keys().filter_map(|head| canonical(head)).collect();
    let is_head = |cell: &[u8]| {
        heads.counts.contains_key(cell) || whole_number(cell).is_some_and(|number| numbers.contains(&number))
    };
    let is_same =
        |a: &[u8], b: &[u8]| a == b || whole_number(a).is_some_and(|number| whole_number(b) == Some(number));
    let holds_heads = |columns: &[usize]| {
        let is_labels = |&place: &usize| {
            let cells = grid::column(profile.rows, place).filter(|cell| !is_missing(cell));
            let known = cells.clone().filter(|cell| is_head(cell)).count();
            // Small numbers are among the heads whatever they mean, so then no other may be there.
            let is_known =
                if heads.is_distinctive() { 2 * known >= cells.count() } else { known == cells.count() };
            is_known || !table.grid.is_whole && known > 0 && profile.kind(place) == heads.kind
        };
        // A list has no gap, and names no vertex twice.
        let is_list = |row: &Row| {
            let cells: Vec<&[u8]> = [head].iter().chain(columns).map(|&place| row.cell(place)).collect();
            let listed = cells.iter().take_while(|cell| !is_missing(cell)).count();
            cells[listed..].iter().all(|cell| is_missing(cell))
                && (1..listed.min(FEW_ROWS))
                    .all(|at| !cells[..at].iter().any(|cell| is_same(cell, cells[at])))
        };
        let faults = profile.rows.iter().filter(|row| !is_list(row)).count();
        columns.iter().all(|&place| place > head)
            && columns.iter().all(is_labels)
            && faults <= if heads.is_distinctive() { profile.rows.len() / 4 } else { 0 }
    };
    let series = names::series(profile.names).into_iter().map(|mut series| {
        series.retain(|&place| place != head);
        series
    });
    let series = series.filter(|series| series.len() > 1).find(|series| holds_heads(series));
    let is_series = series.is_some();
    let columns = series
        .or_else(|| Some((head + 1..widest).collect::<Vec<_>>()).filter(|columns| holds_heads(columns)))?;

    let pairs = names::pairs(profile.names.iter().map(Vec::as_slice));
    let has_named_ends = pairs.iter().any(|pair| pair.certainty > Certainty::Low && !pair.is_in_series);
    let is_chosen = is_series && names::names_neighbour(profile.name(columns[0]));
    let has_gaps = columns
        .iter()
        .any(|&place| profile.column(place).counts.values().sum::<usize>() < profile.rows.len());
    let is_indexed = heads.counts_rows
        && !profile.names.is_empty()
        && (names::is_added_index(profile.name(head)) || names::names_index(profile.name(head)));
    let is_quantity = columns.iter().any(|&place| profile.is_named_quantity(place));
    let support = match () {
        () if is_chosen
            && (heads.is_distinctive()
                || columns.len() > 2
                || profile.pair([head, columns[0]]).likeness() > 0.3) =>
        {
            Support::Strong
        }
        () if is_quantity || has_named_ends && !(is_series && heads.kind == CellKind::Text) => return None,
        () if heads.kind == CellKind::Text
            || heads.is_distinctive() && table.grid.is_whole && profile.rows.len() > 3
            || is_series && has_gaps =>
        {
            Support::Strong
        }
        // Small numbers after a column that counts the rows may as well be an edge and its weight after an index.
        () if !table.grid.is_whole || has_gaps || is_indexed && columns.len() == 2 => return None,
        () if columns.len() > 2 && profile.rows.len() > 3 && !is_indexed => Support::Customary,
        () if profile.rows.len() > 3 => Support::Possible,
        () => return None,
    };
    let are_all = columns.iter().copied().eq(head + 1..widest.max(profile.names.len()));
    let has_float_labels = heads.kind == CellKind::Integer && numbers.len() == heads.variety();
    Some((
        ListLayout {
            head: Some(head),
            neighbours: (!are_all).then_some(columns),
            packed: None,
            has_float_labels,
        },
        support,
    ))
}
