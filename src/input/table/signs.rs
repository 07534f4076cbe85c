//! Signs that a table holds no edges at all, though it has two columns.

use super::columns::{COLUMNS_EXAMINED, Columns};
use super::grid::{self, CellKind, Grid};
use super::names;
use super::statistics::{ALIKE, are_measurements, counts_rows, is_distinct, overlap, variety};
use crate::error::{Message, Setting, message};
use crate::input::job::shown;

/// Edge lists with more numbers than this in a row have a header to say what they are.
const WIDER_THAN_EDGES: usize = 8;

impl Columns<'_> {
    /// Why the guessed `ends` are no endpoints, with the remedy.
    pub fn sign_against(&self, grid: &Grid<'_>, ends: [usize; 2]) -> Option<Message> {
        let otherwise = message!["give the table of edges, or name the endpoints with ", Setting::Columns];
        if self.has_header_of_nodes(ends) {
            return Some(message!["its header is that of a table of nodes; ", otherwise]);
        }
        let first = self.body.first()?;
        if self.is_square(grid) {
            return Some(message![
                "it is a square of numbers that shows no sign of being a graph; say ",
                Setting::InputFormat.to("matrix"),
                " if it is one, or name the endpoints with ",
                Setting::Columns
            ]);
        }
        let [from, to] = ends.map(|end| self.describe(end));
        if self.is_measured(ends) {
            return Some(message![
                "it holds numbers measured for each row of column {from}, not edges; work out the pairs first, such as by correlation, or name the endpoints with ",
                Setting::Columns
            ]);
        }
        let is_weight = |end| {
            let name = self.name(end);
            (names::names_measure(name) || name.len() > 2 && names::names_time(name))
                && self.kind(end).is_number()
        };
        if are_measurements(self.body, ends) && !self.is_transposed() || ends.into_iter().any(is_weight) {
            let column =
                ends.into_iter().find(|&end| is_weight(end) || self.kind(end) == CellKind::Fraction)?;
            return Some(message![
                "column ",
                self.describe(column),
                " holds measurements such as ",
                shown(first.cell(column)),
                ", not vertices; ",
                otherwise
            ]);
        }
        if names::names_one_end(self.name(ends[0]))
            && self.kind(ends[0]) == CellKind::Text
            && self.kind(ends[1]).is_number()
            && !names::names_vertices(self.name(ends[1]))
            && self.names.len() > ends[1] + 2
        {
            return Some(message![
                "column {from} is named as one of two endpoints, and the other is missing; ",
                otherwise
            ]);
        }
        if self.is_list_of_vertices(ends) {
            let tgf = message![", or say ", Setting::InputFormat.to("tgf"), " if edges follow a lone #"];
            let tgf = if grid.is_whole { Message::default() } else { tgf };
            return Some(message![
                "column {from} only names the rows and {to} describes them, as in a table of nodes; ",
                otherwise,
                tgf
            ]);
        }
        if self.are_all_alike(ends[1]) {
            return Some(message![
                "every column after {to} holds the same kind of number as that one; start each row with its vertex and say ",
                Setting::InputFormat.to("adjlist"),
                " if they are neighbours, or name the endpoints with ",
                Setting::Columns
            ]);
        }
        if self.are_categories(ends) {
            return Some(message![
                "columns {from} and {to} only sort the rows into a few groups; ",
                otherwise
            ]);
        }
        self.is_transposed().then(|| {
            message![
                "its rows are long lists of numbers; write an edge a row, or name the endpoints with ",
                Setting::Columns
            ]
        })
    }

    fn is_transposed(&self) -> bool {
        self.body[0].width() > self.body.len().max(WIDER_THAN_EDGES)
            && self.names.is_empty()
            && self.are_numbers_from(0)
    }

    /// The ids may have been passed over as an index, and the ends are then two things said of a node.
    fn has_header_of_nodes(&self, ends @ [from, to]: [usize; 2]) -> bool {
        let follows_ids = |key: usize| {
            let [ids, first, second] = [key, key + 1, key + 2].map(|column| self.name(column));
            names::is_node_table(ids, first) && overlap(self.body, ends) == 0.0
                || names::names_vertices(ids)
                    && names::are_coordinates(first, second)
                    && self.kind(key + 1).is_number()
        };
        names::is_node_table(self.name(from), self.name(to)) || self.row_key().is_some_and(follows_ids)
    }

    /// Many observations of a few kinds, such as a species and its island.
    fn are_categories(&self, ends: [usize; 2]) -> bool {
        const MOST_KINDS: usize = 12;
        let kinds = variety(self.body, &ends);
        self.names.len() > ends[1] + 2
            && kinds <= MOST_KINDS
            && self.body.len() > kinds * kinds
            && overlap(self.body, ends) == 0.0
            && !ends.iter().all(|&end| names::names_vertices(self.name(end)))
    }

    fn are_numbers_from(&self, first: usize) -> bool {
        let width = grid::usual_width(self.body).min(COLUMNS_EXAMINED);
        grid::is_even(self.body) && (first..width).all(|column| self.kind(column) != CellKind::Text)
    }

    /// Whether the columns from `first` on share their values, as no weight and time do with an endpoint.
    fn are_all_alike(&self, first: usize) -> bool {
        const ENOUGH_ROWS: usize = 30;
        let others = first + 1..grid::usual_width(self.body).min(COLUMNS_EXAMINED);
        others.len() > 2
            && self.body.len() >= ENOUGH_ROWS
            && self.are_numbers_from(first)
            && others.into_iter().all(|other| overlap(self.body, [first, other]) > ALIKE)
    }

    fn is_square(&self, grid: &Grid<'_>) -> bool {
        let (rows, width) = (self.body.len(), grid::usual_width(self.body));
        let has_labels = || is_distinct(self.body, 0) && self.are_numbers_from(1);
        let is_bare = self.names.is_empty() || self.names.iter().all(|name| CellKind::of(name).is_number());
        grid.is_whole
            && rows > 5
            && (width == rows && is_bare && self.are_numbers_from(0) || width == rows + 1 && has_labels())
    }

    /// A row a gene and a column a sample, or the like.
    pub fn is_measured(&self, ends @ [from, to]: [usize; 2]) -> bool {
        let body = self.body;
        const MANY_NAMES: usize = 20;
        let (measured, is_named) =
            (grid::usual_width(body).saturating_sub(to), self.kind(from) == CellKind::Text);
        // An index that was passed over may be all that names the rows.
        let is_series = names::is_series(self.names.get(to..).unwrap_or_default());
        let has_row_names =
            is_distinct(body, from) || from > 0 && is_series && !names::names_vertices(self.name(from));
        let is_matching =
            || body.len() > 4 && (!self.names.is_empty() || 10 * variety(body, &[to]) > 9 * body.len());
        // As edges, a number for each name would only be stars around the numbers.
        let is_one_count =
            || body.len() >= MANY_NAMES && variety(body, &[to]) > 2 && !names::names_vertices(self.name(to));
        body.len() > 2
            && has_row_names
            && self.are_numbers_from(to)
            && match is_named {
                true => {
                    overlap(body, ends) == 0.0
                        && (measured > 2 || measured == 2 && is_matching() || measured == 1 && is_one_count())
                }
                false if measured > WIDER_THAN_EDGES && body.len() > WIDER_THAN_EDGES => true,
                false => {
                    is_series && !names::is_series(self.names.get(from..).unwrap_or_default())
                        || is_series && from > 0 && measured > 3
                }
            }
    }

    /// Each row has its own first cell, and the second is a name or an attribute of it.
    fn is_list_of_vertices(&self, [from, to]: [usize; 2]) -> bool {
        let body = self.body;
        let is_numbered = body.len() > 4 && counts_rows(body, from);
        let has_names = self.kind(to) == CellKind::Text && is_distinct(body, to);
        let has_only_index =
            self.names.len() == to + 1 && names::is_added_index(self.name(from)) && !self.name(to).is_empty();
        // Two names for each row, as a gene's id and its symbol, and then more about it.
        let has_two_names = body.len() > 4
            && self.names.len() > to + 2
            && has_names
            && overlap(body, [from, to]) == 0.0
            && (names::plain(self.name(from)) == "id"
                || self.names.len() > to + 3 && self.are_numbers_from(to + 1));
        is_numbered && has_names
            || body.len() > 2
                && is_distinct(body, from)
                && (has_only_index || has_two_names || names::names_attribute(self.name(to)))
    }
}

/// Why rows of one field each are no graph, with the remedy.
pub fn single_fields(columns: &Columns<'_>, grid: &Grid<'_>) -> Option<Message> {
    let rows = columns.body;
    if rows.len() < 2 || rows.iter().any(|row| row.width() > 1) || columns.names.len() > 1 {
        return None;
    }
    let splits_all =
        |mark: &&u8| rows.iter().all(|row| row.cell(0).iter().filter(|byte| byte == mark).count() == 1);
    let remedy = match b":=>/~_-".iter().find(splits_all) {
        Some(&mark) => {
            message!["say ", Setting::Delimiter.to(char::from(mark)), " if that separates the endpoints"]
        }
        None => message![
            "give the edges, or name their ",
            Setting::Delimiter,
            " if it is not ",
            grid.dialect.name()
        ],
    };
    Some(message![
        "every row holds one field, such as ",
        shown(rows[0].cell(0)),
        ", so there is no edge; ",
        remedy
    ])
}
