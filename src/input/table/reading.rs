//! A way to read a table as a graph, with the words and the flags for it.

use memchr::memmem;

use super::source::Table;
use super::source::cells::value;
use super::source::declared::SizeLine;
use super::source::grid;
use crate::error::{Message, Setting, message};
use crate::input::job::shown;
use crate::input::numbers::is_missing;

#[derive(Clone)]
pub struct Reading {
    pub top: Top,
    pub shape: Shape,
}

/// What stands above the data.
#[derive(Clone, Default)]
pub struct Top {
    /// How many rows are a title.
    pub titles: usize,
    /// The index of the first row of data.
    pub body: usize,
    /// The names of the columns, from a row or a comment; none without a header.
    pub names: Vec<Vec<u8>>,
    /// The row above the data, if it may give their sizes.
    pub sizes: Option<SizeLine>,
}

#[derive(Clone, PartialEq)]
pub enum Shape {
    /// A row an edge.
    Edges(Endpoints),
    /// A row for every pair, which is an edge if its cell in the column `values` would be one in a matrix.
    Pairs {
        ends: Endpoints,
        values: usize,
    },
    Lists(ListLayout),
    Matrix(MatrixLayout),
    /// A vertex, a relation and any number of neighbours a row.
    Sif {
        is_extended: bool,
    },
    /// A row of sources above a row of targets, after `skipped` cells.
    EdgeIndex {
        skipped: usize,
    },
    /// KONECT's rows that add and remove edges.
    Events,
}

#[derive(Clone, Default, PartialEq)]
pub struct ListLayout {
    /// The column of the row's own vertex, unless that is the first cell that is filled.
    pub head: Option<usize>,
    /// The columns of the neighbours, unless those are all that follow.
    pub neighbours: Option<Vec<usize>>,
    /// The separators inside a cell that holds several neighbours.
    pub packed: Option<&'static [u8]>,
    /// Whether `3.0` is the vertex `3`. pandas writes so the integers of a column with gaps.
    pub has_float_labels: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub struct MatrixLayout {
    /// With a header, how many of its cells come before the first label.
    pub corner: Option<usize>,
    /// The column at which the cells start. Any labels are in the one before it.
    pub first: usize,
    pub side: Side,
    pub triangle: Option<Triangle>,
    /// The number of vertices, where the sample shows it and no header does.
    pub size: Option<usize>,
    pub spelling: Spelling,
    /// With no labels at the side, how many empty rows come first, if an empty row is a vertex.
    pub blank_rows: Option<usize>,
}

/// What stands before the cells of each row.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    /// Nothing, or only the numbers of the rows.
    Unlabelled,
    /// The labels of the header, perhaps in another order.
    Matched,
    /// Labels in the order of the columns, whatever any header calls those.
    Labelled,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Triangle {
    Lower { has_diagonal: bool },
    Upper { has_diagonal: bool },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Spelling {
    Numbers,
    Marks,
    /// A digit a cell, with nothing between.
    Bits,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Endpoints {
    pub columns: [usize; 2],
    pub form: LabelForm,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum LabelForm {
    Plain,
    /// Both labels are in one column, as `a (pp) b` or `a--b`.
    Joined,
    /// A label counts only within these other columns, as a position does within its chromosome,
    /// so their cells go before it: `chr1:1000`.
    Prefixed([Vec<usize>; 2]),
    /// A label stands alone for as long as it always comes with the same cells in these other columns,
    /// as a person does with one family.
    Owned([Vec<usize>; 2]),
}

impl Endpoints {
    pub fn plain(columns: [usize; 2]) -> Self {
        Self { columns, form: LabelForm::Plain }
    }

    /// The other columns that bear on one end.
    pub fn scope(&self, end: usize) -> &[usize] {
        match &self.form {
            LabelForm::Plain | LabelForm::Joined => &[],
            LabelForm::Prefixed(scopes) | LabelForm::Owned(scopes) => &scopes[end],
        }
    }

    /// As the option that names columns takes them: `2,3`, or `1+2,3+4` with their scopes.
    pub fn as_option(&self, table: &Table<'_>) -> String {
        let end = |end: usize| {
            let columns = self.scope(end).iter().chain([&self.columns[end]]);
            columns.map(|&column| table.schema.number(column).to_string()).collect::<Vec<_>>().join("+")
        };
        format!("{},{}", end(0), end(1))
    }

    /// Completes "endpoints in ...".
    pub fn describe(&self, table: &Table<'_>, top: &Top) -> String {
        let end = |end: usize| {
            let scope = if matches!(self.form, LabelForm::Prefixed(_)) { self.scope(end) } else { &[] };
            let columns = scope.iter().chain([&self.columns[end]]);
            columns.map(|&column| top.describe(table, column)).collect::<Vec<_>>().join(":")
        };
        match self.form {
            LabelForm::Joined => format!("column {}", end(0)),
            _ => format!("columns {} and {}", end(0), end(1)),
        }
    }
}

impl Top {
    pub fn has_header_row(&self) -> bool {
        self.above_sizes() > self.titles
    }

    /// The index of the first row after the header.
    pub fn above_sizes(&self) -> usize {
        self.body - usize::from(self.sizes.is_some())
    }

    /// A column as a message names it.
    pub fn describe(&self, table: &Table<'_>, column: usize) -> String {
        match self.names.get(column) {
            Some(name) if !name.is_empty() => shown(name),
            _ => table.schema.number(column).to_string(),
        }
    }
}

impl Reading {
    /// The flags that give this reading and not `others`, and then what it is.
    pub fn advice(&self, table: &Table<'_>, others: &[&Self]) -> Message {
        let format = |name: &str| message![Setting::InputFormat.to(name)];
        let (flags, words) = match &self.shape {
            Shape::Edges(ends) => (
                message![Setting::Columns.to(ends.as_option(table))],
                format!("edges in {}", ends.describe(table, &self.top)),
            ),
            Shape::Pairs { values, .. } => (
                flags_that_drop_gaps(table, &self.top, *values),
                format!("only the pairs with a value in column {}", self.top.describe(table, *values)),
            ),
            Shape::Lists(_) => (format("adjlist"), "a vertex and its neighbours a row".to_owned()),
            Shape::Matrix(_) => (format("matrix"), "a matrix".to_owned()),
            Shape::Sif { .. } => (format("sif"), "a vertex, a relation and neighbours a row".to_owned()),
            Shape::EdgeIndex { .. } | Shape::Events => {
                unreachable!("these shapes have no rival")
            }
        };
        let has_header = self.top.has_header_row();
        if others.iter().all(|other| other.top.has_header_row() == has_header) {
            return message![flags, " for {words}"];
        }
        let header = Setting::Header.switched(has_header);
        let first_row = if has_header { "is a header" } else { "is data" };
        if others.iter().all(|other| other.shape == self.shape) {
            return message![header, " if the first row {first_row}"];
        }
        message![flags, " ", header, " for {words}, where the first row {first_row}"]
    }
}

/// The fewest flags that drop the rows whose cell in the column `values` is zero, false or missing.
fn flags_that_drop_gaps(table: &Table<'_>, top: &Top, values: usize) -> Message {
    let cells = grid::column(&table.grid.rows[top.body..], values);
    let mut numbers = cells.clone().filter_map(value);
    let are_whole = numbers.clone().all(|number| number.fract() == 0.0);
    let switches = [
        (Setting::AbsWeight, numbers.any(|number| number < 0.0)),
        (Setting::DropMissing, cells.clone().any(is_missing)),
    ];
    let needed = switches.into_iter().filter(|&(_, is_needed)| is_needed);
    let bound = message![Setting::MinWeight.to(if are_whole { "1" } else { "1e-300" })];
    needed.fold(bound, |flags, (setting, _)| message![flags, " ", setting.switched(true)])
}

/// The two labels of an edge's name, as Cytoscape and igraph write one.
pub fn split_joined(cell: &[u8]) -> Option<[&[u8]; 2]> {
    let only = |mark: &[u8]| {
        let mut places = memmem::find_iter(cell, mark);
        places.next().filter(|_| places.next().is_none())
    };
    let is_relation = |&(open, close): &(usize, usize)| open + 2 < close && !cell[open + 2].is_ascii_digit();
    let arrow = || only(b"--").or_else(|| only(b"->")).map(|at| (at, at));
    let (start, end) = only(b" (").zip(only(b") ")).filter(is_relation).or_else(arrow)?;
    Some([cell[..start].trim_ascii(), cell[end + 2..].trim_ascii()])
        .filter(|ends| ends.iter().all(|end| !end.is_empty()))
}
