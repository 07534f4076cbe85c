//! Whether one of the first rows is a title, a header or data.
//!
//! Labels come back in later rows and names do not; names stand above numbers; and some names are known.

use hashbrown::{HashMap, HashSet};

use crate::input::numbers::canonical;
use crate::input::table::names::{self, Certainty};
use crate::input::table::profile::Profile;
use crate::input::table::source::cells::{CellKind, are_counting, are_default_names, is_word};
use crate::input::table::source::dialect::BLANKS;
use crate::input::table::source::grid::{self, Grid, Row};

/// How far down a header may stand.
pub const MOST_TITLES: usize = 20;
/// How many rows it takes to show what the cells of a column are like.
pub const PATTERN_ROWS: usize = 4;
const COLUMNS_EXAMINED: usize = 64;

pub struct FirstRows<'g> {
    grid: &'g Grid<'g>,
    /// In how many rows each cell occurs, apart from copies of the first row.
    occurrences: HashMap<&'g [u8], u32>,
    /// Rows that are surely data.
    lower: &'g [Row<'g>],
}

impl<'g> FirstRows<'g> {
    pub fn new(grid: &'g Grid<'g>) -> Self {
        let rows = &grid.rows;
        let mut occurrences = HashMap::new();
        for row in rows.iter().filter(|row| row.line == rows[0].line || row.fields != rows[0].fields) {
            let mut cells: Vec<&[u8]> = row.filled().collect();
            cells.sort_unstable();
            cells.dedup();
            cells.into_iter().for_each(|cell| *occurrences.entry(cell).or_insert(0) += 1);
        }
        Self { grid, occurrences, lower: &rows[(rows.len() / 2).min(MOST_TITLES)..] }
    }

    pub fn recurs(&self, cell: &[u8]) -> bool {
        self.occurrences.get(cell).is_some_and(|&rows| rows > 1)
    }

    pub fn is_new_word(&self, cell: &[u8]) -> bool {
        is_word(cell) && !self.recurs(cell)
    }

    pub fn could_be_edge(&self, row: &Row<'_>) -> bool {
        row.filled().take(2).filter(|cell| CellKind::of(cell).is_number() || self.recurs(cell)).count() == 2
    }

    pub fn has_numbers_below(&self) -> bool {
        grid::filled_columns(self.lower).take(2).all(|column| grid::kind(self.lower, column).is_number())
    }

    pub fn has_known_names(&self, at: usize) -> bool {
        let [row, body @ ..] = &self.grid.rows[at..] else { return false };
        // A sentence with `from` and `to` in it is a title.
        if self.grid.dialect.delimiter == BLANKS && !body.is_empty() && grid::widest(body) < row.width() {
            return false;
        }
        names::pairs(row.cells()).iter().any(|pair| {
            let cells = pair.columns.map(|column| row.cell(column));
            let is_plausible = match pair.certainty {
                Certainty::High => return !cells.iter().all(|cell| self.recurs(cell)),
                Certainty::Likely if at == 0 => !self.could_be_edge(row) || row.filled().all(is_word),
                Certainty::Likely => row.filled().all(is_word),
                // An edge has no more fields that are alike in this way.
                Certainty::Low => {
                    at == 0
                        && pair.columns.iter().any(|&column| column > 1)
                        && row.filled().all(|cell| self.is_new_word(cell))
                        && cells.iter().all(|cell| cell.len() > 3)
                }
            };
            is_plausible && self.are_names(cells, body)
        })
    }

    /// Whether two cells that read like names are unlike the labels below, as `node1` is like `node3`.
    pub fn are_names(&self, cells: [&[u8]; 2], body: &[Row<'_>]) -> bool {
        let shared = cells[0].iter().zip(cells[1]).take_while(|(a, b)| a == b).count();
        let has_sibling = |cell: &[u8]| {
            let stem = match cell.iter().rposition(|byte| !byte.is_ascii_digit()) {
                Some(last) if last + 1 < cell.len() => &cell[..=last],
                _ if shared + 1 == cell.len() => &cell[..shared],
                _ => return false,
            };
            let is_suffix = |rest: &[u8]| rest.len() == 1 || rest.iter().all(u8::is_ascii_digit);
            body.iter().flat_map(Row::cells).any(|label| label.strip_prefix(stem).is_some_and(is_suffix))
        };
        !cells.iter().any(|cell| self.recurs(cell) || has_sibling(cell))
    }

    pub fn is_title(&self, at: usize) -> bool {
        let [row, below @ ..] = &self.grid.rows[at..] else { return false };
        let width = row.filled().count();
        let usual = grid::usual_width(self.lower);
        let is_foreign =
            row.filled().take(2).all(|cell| !self.recurs(cell) || CellKind::of(cell).is_number());
        if !is_foreign || !row.filled().take(1).all(is_word) || usual < 2 || self.grid.rows.len() < 3 {
            return false;
        }
        let is_set_off = below.len() > 2
            && below[0].line > row.line + 1
            && below[1..].windows(2).all(|pair| pair[1].line == pair[0].line + 1);
        let is_numeric = self.has_numbers_below();
        let tops_header = self.is_header(at + 1);
        let is_wordy = row.filled().take(3).all(is_word);
        match self.grid.dialect.delimiter {
            _ if width == 1 => {
                let is_phrase = row.filled().any(|cell| cell.contains(&b' '));
                self.lower.iter().all(|row| row.width() > 1)
                    && (is_numeric || is_phrase || is_set_off || tops_header)
            }
            _ if is_numeric && tops_header => true,
            BLANKS if lacks_index_name(row, below) => false,
            BLANKS if is_numeric => width != usual,
            BLANKS => {
                grid::is_even(self.lower)
                    && row.filled().all(|cell| !self.recurs(cell))
                    && (is_wordy && (width > usual || is_set_off) || width < usual && tops_header)
            }
            _ => row.width() < usual && tops_header,
        }
    }

    /// Whether the row cannot be data, being unlike the rows below it.
    pub fn is_header(&self, at: usize) -> bool {
        let [row, body @ ..] = &self.grid.rows[at..] else { return false };
        let columns: Vec<usize> = grid::filled_columns(body)
            .take_while(|&column| column < row.width())
            .take(COLUMNS_EXAMINED)
            .collect();
        let [from, to, ..] = columns[..] else { return false };
        let is_all = |column, test: &dyn Fn(&[u8]) -> bool| grid::column(body, column).all(test);
        let count = |test: &dyn Fn(usize) -> bool| columns.iter().filter(|&&column| test(column)).count();
        let has_pattern = body.len() >= PATTERN_ROWS;
        if from == 0 && row.width() > 2 && names::is_added_index(row.cell(0)) && !body.is_empty() {
            return true;
        }
        if row.width() > 2
            && names::names_index(row.cell(0))
            && is_word(row.cell(0))
            && are_default_names(row.cells().skip(1))
            && are_counting(grid::column(body, 0))
            && !body.is_empty()
        {
            return true;
        }
        if are_default_names(row.cells()) {
            let is_no_integer = |cell: &[u8]| canonical(cell).is_none() && !is_word(cell);
            // The longest list of neighbours has columns to itself, and their emptiness shows nothing.
            let is_measured =
                |column| grid::kind(body, column) != CellKind::Empty && is_all(column, &is_no_integer);
            return body.len() > 1
                && count(&|column| is_all(column, &is_word)) > usize::from(row.width() == 2 && !has_pattern)
                || has_pattern && count(&is_measured) > 0;
        }
        let ends = [row.cell(from), row.cell(to)];
        if !ends.into_iter().all(is_word) || ends.iter().all(|cell| self.recurs(cell)) {
            return false;
        }
        let is_new = |column: usize| self.is_new_word(row.cell(column));
        let tops_values =
            |column| is_new(column) && !matches!(grid::kind(body, column), CellKind::Text | CellKind::Empty);
        if count(&|column| column > to && tops_values(column)) > 0 && grid::usual_width(body) > 2 {
            return true;
        }
        let has_digit = |cell: &[u8]| cell.iter().any(u8::is_ascii_digit);
        let tops_codes =
            |column| is_new(column) && !has_digit(row.cell(column)) && is_all(column, &has_digit);
        let tops_kinds =
            |column| PATTERN_ROWS * grid::column(body, column).collect::<HashSet<_>>().len() <= body.len();
        let are_letters =
            ends.iter().all(|cell| cell.len() == 1) && !names::pairs(ends.into_iter()).is_empty();
        is_new(from)
            && is_new(to)
            && (count(&tops_values) > usize::from(body.len() <= 2)
                || has_pattern && count(&tops_codes) > 1
                || has_pattern && count(&is_new) == columns.len().max(3) && count(&tops_kinds) > 0
                || lacks_index_name(row, body)
                || ends.iter().all(|cell| names::names_vertices(cell)) && self.are_names(ends, body)
                || row.cells().skip(2).any(|cell| names::names_weight(cell) && !self.recurs(cell))
                || are_letters
                    && body.len() > 2
                    && [from, to].iter().all(|&end| is_all(end, &|cell| cell.len() > 2)))
    }
}

/// Whether two tables start with the same words, and neither has those again.
pub fn repeats_header(first: &Grid<'_>, second: &Grid<'_>) -> bool {
    let is_headed = |grid: &Grid<'_>| {
        let first_rows = FirstRows::new(grid);
        let [row, body @ ..] = &grid.rows[..] else { return false };
        row.filled().all(|cell| first_rows.is_new_word(cell))
            && first_rows.are_names([row.cell(0), row.cell(1)], body)
    };
    is_headed(first) && is_headed(second) && first.rows[0].fields == second.rows[0].fields
}

/// R's `write.table` gives its column of row names no name at all.
pub fn lacks_index_name(header: &Row<'_>, body: &[Row<'_>]) -> bool {
    if body.is_empty() || header.width() < 2 || grid::usual_width(body) != header.width() + 1 {
        return false;
    }
    // It quotes names, and separates with a space or a tab.
    let is_quoted =
        header.text.starts_with(b"\"") && !header.text.contains(&b',') && body[0].text.starts_with(b"\"");
    let rises = || body.is_sorted_by(|a, b| (a.cell(0).len(), a.cell(0)) < (b.cell(0).len(), b.cell(0)));
    let counts_rows = are_counting(grid::column(body, 0));
    is_quoted
        || match [0, 1, 2].map(|column| grid::kind(body, column)) {
            [CellKind::Text, CellKind::Integer, CellKind::Integer] if !counts_rows => {
                Profile::new(body, &[]).pair([1, 2]).shared > 0 && !names::pairs(header.cells()).is_empty()
            }
            [first, CellKind::Text, _] => first == CellKind::Integer && rises() || counts_rows,
            [.., third] => counts_rows && third == CellKind::Integer,
        }
}
