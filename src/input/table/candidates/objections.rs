//! What speaks against reading the customary columns as edges. Each rule names a kind of table that people have.

use super::{FEW_ROWS, WIDER_THAN_EDGES};
use crate::error::{Message, Setting, message};
use crate::input::job::shown;
use crate::input::table::names;
use crate::input::table::profile::Profile;
use crate::input::table::profile::pair::{ALIKE, Pair};
use crate::input::table::source::Table;
use crate::input::table::source::cells::CellKind;
use crate::input::table::source::grid;

pub struct Objection {
    /// With the remedy.
    pub cause: Message,
    /// It is only that one of the columns holds no vertices, so that other columns may.
    pub is_of_a_column: bool,
}

type Rule = fn(&Table<'_>, &Profile<'_>, &Pair<'_>) -> bool;

/// In a cause, `{from}` and `{to}` stand for the two columns.
const NO_EDGES: [(Rule, &str); 8] = [
    (is_one_edge, "columns {from} and {to} say the same in every row; give the table of edges"),
    (has_header_of_nodes, "its header is that of a table of nodes; give the table of edges"),
    (
        is_measured,
        "it holds numbers measured for each row of column {from}, not edges; work out the pairs first, such as by correlation",
    ),
    (
        lacks_second_end,
        "column {from} is named as one of two endpoints, and the other is missing; give the table of edges",
    ),
    (
        is_list_of_vertices,
        "column {from} only names the rows and {to} describes them, as in a table of nodes; give the table of edges",
    ),
    (
        are_all_alike,
        "every column after {to} holds the same kind of number as that one; start each row with its vertex if they are neighbours",
    ),
    (are_categories, "columns {from} and {to} only sort the rows into a few groups; give the table of edges"),
    (is_transposed, "its rows are long lists of numbers; write an edge a row"),
];

pub fn against(table: &Table<'_>, profile: &Profile<'_>, ends: &Pair<'_>) -> Option<Objection> {
    let first = profile.rows.first()?;
    let otherwise = message![", or name the endpoints with ", Setting::Columns];
    let of_table = |cause| Some(Objection { cause, is_of_a_column: false });
    if profile.names.len() < 2 && profile.rows.len() > 1 && grid::widest(profile.rows) == 1 {
        return of_table(single_fields(table, profile));
    }
    if is_square(table, profile) {
        return of_table(
            "it is a square of numbers that shows no sign of being a graph; give the table of edges".into(),
        );
    }
    let is_quantity = |&place: &usize| {
        profile.is_named_quantity(place)
            || profile.kind(place) == CellKind::Truth
            || profile.kind(place) == CellKind::Fraction && (ends.are_measurements() || table.schema.is_array)
    };
    let quantity = ends.places.into_iter().find(is_quantity);
    if let Some((_, cause)) = NO_EDGES.iter().find(|(applies, _)| applies(table, profile, ends)) {
        let [from, to] = ends.places.map(|place| profile.describe(place));
        let cause = message![cause.replacen("{to}", &to, 1).replacen("{from}", &from, 1), otherwise];
        return Some(Objection {
            cause,
            is_of_a_column: quantity == Some(ends.places[0]) || is_one_edge(table, profile, ends),
        });
    }
    let place = quantity?;
    let held = message![
        "column ",
        profile.describe(place),
        " holds measurements such as ",
        shown(first.cell(place))
    ];
    Some(Objection {
        cause: message![held, ", not vertices; give the table of edges", otherwise],
        is_of_a_column: true,
    })
}

/// No reading but a matrix explains why the header has the labels of the rows.
pub fn against_all_rows(profile: &Profile<'_>) -> Option<Message> {
    let side = profile.column(profile.row_key()?);
    let is_name = |label: &&[u8]| profile.names.iter().any(|name| name == label);
    (side.kind == CellKind::Text && side.counts.keys().all(is_name)).then(|| {
        "its header has the labels of its rows, as a matrix does, but its cells are no square of numbers; keep only the matrix".into()
    })
}

/// What would be an objection if there were more rows.
pub fn caution(profile: &Profile<'_>, ends: &Pair<'_>) -> Option<Message> {
    let [from, to] = ends.places.map(|place| profile.describe(place));
    (profile.rows.len() > 2 && has_number_for_each_name(profile, ends)).then(|| {
        message![
            "column {to} may hold a number measured for each row of column {from}, and was read as vertices; say ",
            Setting::InputFormat.to("edges"),
            " if they are"
        ]
    })
}

/// As edges, these would only be stars around the numbers.
fn has_number_for_each_name(profile: &Profile<'_>, ends: &Pair<'_>) -> bool {
    let [from, to] = ends.places;
    profile.kind(from) == CellKind::Text
        && profile.column(from).is_key
        && profile.width == to + 1
        && profile.kind(to).is_number()
        && profile.column(to).variety() > 2
        && ends.shared == 0
        && !names::names_vertices(profile.name(to))
}

/// Whether two columns say where the vertex of each row lies.
pub fn are_coordinates(profile: &Profile<'_>, pair: &Pair<'_>) -> bool {
    let [first, second] = pair.places;
    names::are_coordinates(profile.name(first), profile.name(second))
        && profile.kind(first).is_number()
        && (0..first).any(|place| names::names_vertices(profile.name(place)))
}

/// The name of a study and its date, say, before what the table is about.
fn is_one_edge(_: &Table<'_>, profile: &Profile<'_>, ends: &Pair<'_>) -> bool {
    profile.rows.len() >= FEW_ROWS
        && profile.width > ends.places[1] + 2
        && ends.places.iter().all(|&place| profile.column(place).variety() == 1)
}

/// The ids may have been passed over as an index, and the ends are then two things said of a node.
fn has_header_of_nodes(_: &Table<'_>, profile: &Profile<'_>, ends: &Pair<'_>) -> bool {
    let is_node_table = |[ids, next]: [usize; 2]| names::is_node_table(profile.name(ids), profile.name(next));
    let follows_ids = |key: usize| {
        is_node_table([key, key + 1]) && ends.shared == 0
            || are_coordinates(profile, &profile.pair([key + 1, key + 2]))
    };
    is_node_table(ends.places) || profile.row_key().is_some_and(follows_ids)
}

/// A row a gene and a column a sample, or the like.
fn is_measured(_: &Table<'_>, profile: &Profile<'_>, ends: &Pair<'_>) -> bool {
    let [from, to] = ends.places;
    let rows = profile.rows.len();
    let measured = profile.width.saturating_sub(to);
    let is_series_from = |place: usize| names::is_series(profile.names.get(place..).unwrap_or_default());
    // An index that was passed over may be all that names the rows.
    let has_row_names = profile.column(from).is_key
        || from > 0 && is_series_from(to) && !names::names_vertices(profile.name(from));
    if rows <= 2 || !has_row_names || !profile.are_numbers_from(to) {
        return false;
    }
    match (profile.kind(from), measured) {
        (CellKind::Text, _) if ends.shared > 0 => false,
        (CellKind::Text, 0 | 1) => rows >= FEW_ROWS && has_number_for_each_name(profile, ends),
        (CellKind::Text, 2) => {
            rows > 4 && (!profile.names.is_empty() || 10 * profile.column(to).variety() > 9 * rows)
        }
        (CellKind::Text, _) => true,
        _ => {
            measured.min(rows) > WIDER_THAN_EDGES
                || is_series_from(to)
                    && (!is_series_from(from) || from > 0 && measured > 3 && ends.meet_by_chance())
        }
    }
}

fn lacks_second_end(
    _: &Table<'_>,
    profile: &Profile<'_>,
    &Pair { places: [from, to], .. }: &Pair<'_>,
) -> bool {
    names::names_one_end(profile.name(from))
        && profile.kind(from) == CellKind::Text
        && profile.kind(to).is_number()
        && !names::names_vertices(profile.name(to))
        && profile.names.len() > to + 2
}

/// Each row has its own first cell, and the second is a name or an attribute of it.
fn is_list_of_vertices(_: &Table<'_>, profile: &Profile<'_>, ends: &Pair<'_>) -> bool {
    let [from, to] = ends.places;
    let later = profile.names.len().saturating_sub(to + 1);
    let has_names = profile.rows.len() > 4
        && profile.kind(to) == CellKind::Text
        && profile.column(to).is_key
        && ends.shared == 0;
    let has_only_index = later == 0
        && names::is_added_index(profile.name(from))
        && !profile.name(to).is_empty()
        && ends.shared == 0;
    // Two names for each row, as a gene's id and its symbol, and then more about it.
    let has_two_names = has_names
        && (later > 1 && names::plain(profile.name(from)) == "id"
            || later > 2 && profile.are_numbers_from(to + 1));
    profile.rows.len() > 2
        && profile.column(from).is_key
        && (has_names && profile.column(from).counts_rows
            || has_only_index
            || has_two_names
            || names::names_attribute(profile.name(to)))
}

/// The columns from the second on share their values, as no weight and time do with an end.
fn are_all_alike(_: &Table<'_>, profile: &Profile<'_>, &Pair { places: [_, to], .. }: &Pair<'_>) -> bool {
    profile.width > to + 3
        && profile.rows.len() >= FEW_ROWS
        && profile.are_numbers_from(to)
        && (to + 1..profile.width)
            .take(WIDER_THAN_EDGES)
            .all(|other| profile.pair([to, other]).likeness() > ALIKE)
}

/// Many observations of a few kinds, such as a species and its island.
fn are_categories(_: &Table<'_>, profile: &Profile<'_>, ends: &Pair<'_>) -> bool {
    const MOST_KINDS: usize = 12;
    let kinds = ends.variety();
    profile.names.len() > ends.places[1] + 2
        && kinds <= MOST_KINDS
        && profile.rows.len() > kinds * kinds
        && ends.shared == 0
        && !ends.places.iter().all(|&place| names::names_vertices(profile.name(place)))
}

fn is_transposed(_: &Table<'_>, profile: &Profile<'_>, _: &Pair<'_>) -> bool {
    profile.width > profile.rows.len().max(WIDER_THAN_EDGES)
        && profile.names.is_empty()
        && profile.are_numbers_from(0)
}

/// A square too large to be a few edges with many attributes, with or without labels at its side.
pub fn is_square(table: &Table<'_>, profile: &Profile<'_>) -> bool {
    let rows = profile.rows.len();
    let is_bare = profile.names.iter().all(|name| CellKind::of(name).is_number());
    table.grid.is_whole
        && rows > 5
        && (profile.width == rows && is_bare && profile.are_numbers_from(0)
            || profile.width == rows + 1 && profile.column(0).is_key && profile.are_numbers_from(1))
}

fn single_fields(table: &Table<'_>, profile: &Profile<'_>) -> Message {
    let splits_all = |mark: &&u8| {
        grid::column(profile.rows, 0).all(|cell| cell.iter().filter(|byte| byte == mark).count() == 1)
    };
    let remedy = match b":=>/~_-".iter().find(splits_all) {
        _ if table.is_declared() => "give a column for each end".into(),
        Some(&mark) => {
            message!["say ", Setting::Delimiter.to(char::from(mark)), " if that separates the endpoints"]
        }
        None => message![
            "give the edges, or name their ",
            Setting::Delimiter,
            " if it is not ",
            table.grid.dialect.name()
        ],
    };
    message![
        "every row holds one field, such as ",
        shown(profile.rows[0].cell(0)),
        ", so there is no edge; ",
        remedy
    ]
}
