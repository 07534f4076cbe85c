//! Tells the title and the header of a table from its data.
//!
//! Labels come back in later rows and names do not; names stand above numbers; and some names are known.

use hashbrown::HashMap;

use super::dialect::BLANKS;
use super::grid::{self, CellKind, Grid, Row};
use super::names::{self, Certainty};
use super::statistics::{counts_rows, overlap};
use crate::error::{Result, Setting, message};
use crate::input::Column;
use crate::input::job::{ReadJob, shown};

/// How far down a header may stand.
const MOST_TITLES: usize = 20;

#[derive(Default)]
pub struct Top {
    /// How many rows are a title.
    pub titles: usize,
    /// The index of the first row of data.
    pub body: usize,
    /// The names of the columns; none without a header.
    pub names: Vec<Vec<u8>>,
}

impl Top {
    pub fn has_header_row(&self) -> bool {
        self.body > self.titles
    }
}

pub fn find(job: &ReadJob<'_>, grid: &Grid<'_>) -> Top {
    if job.options.header == Some(false) || grid.rows.is_empty() {
        return Top::default();
    }
    let judge = Judge::new(grid);
    let rows = &grid.rows;
    let wanted = wanted_names(job);
    let has_wanted =
        |row: &Row| wanted.iter().all(|name| row.cells().any(|cell| names::plain(cell) == *name));
    let is_sought = !wanted.is_empty() && rows.iter().take(MOST_TITLES).any(has_wanted);
    let is_named = |at: usize| if is_sought { has_wanted(&rows[at]) } else { judge.has_known_names(at) };
    let stands_apart = |at: usize| rows[..at].iter().all(|row| !judge.could_be_edge(row));
    let named = (0..rows.len().min(MOST_TITLES))
        .take_while(|&at| is_sought || stands_apart(at))
        .find(|&at| is_named(at));
    let titles = named.unwrap_or_else(|| {
        (0..(rows.len() - 1).min(MOST_TITLES)).take_while(|&at| judge.is_title(at)).count()
    });

    let commented = commented_header(grid, &rows[titles..], &wanted);
    let is_header =
        named.is_some() || judge.is_header(titles) || (job.options.header.is_some() && commented.is_none());
    // Units, or more names, may stand between a header and numbers.
    let is_wordy = |row: &&Row| {
        row.filled().all(|cell| CellKind::of(cell) == CellKind::Text) && !judge.could_be_edge(row)
    };
    let between = rows[titles + 1..].iter().take(3).take_while(is_wordy).count();
    let has_subheader = is_header && rows.len() > titles + between + 3 && judge.has_numbers_below();
    let body = titles + usize::from(is_header) + if has_subheader { between } else { 0 };
    let mut names = if is_header { owned(&rows[titles]) } else { commented.unwrap_or_default() };
    if is_header && lacks_index_name(&rows[titles], &rows[body..]) {
        names.insert(0, Vec::new());
    }
    Top { titles, body, names }
}

fn owned(row: &Row<'_>) -> Vec<Vec<u8>> {
    row.cells().map(Vec::from).collect()
}

fn wanted_names(job: &ReadJob<'_>) -> Vec<String> {
    let parts = job.options.columns.iter().flatten().flat_map(|column| match column {
        Column::Name(name) => name.split('+').map(Column::from).collect(),
        Column::Number(_) => Vec::new(),
    });
    let name =
        |column| if let Column::Name(name) = column { Some(names::plain(name.as_bytes())) } else { None };
    parts.filter_map(name).collect()
}

/// R's `write.table` gives its column of row names no name at all.
fn lacks_index_name(header: &Row<'_>, body: &[Row<'_>]) -> bool {
    let rises = || body.is_sorted_by(|a, b| (a.cell(0).len(), a.cell(0)) < (b.cell(0).len(), b.cell(0)));
    let is_index = || match [0, 1, 2].map(|column| CellKind::of_column(body, column)) {
        // It quotes names, and separates with a space or a tab.
        _ if header.text.starts_with(b"\"")
            && !header.text.contains(&b',')
            && body[0].text.starts_with(b"\"") =>
        {
            true
        }
        [CellKind::Text, CellKind::Integer, CellKind::Integer]
            if overlap(body, [1, 2]) > 0.0 && !names::pairs(header.cells()).is_empty() =>
        {
            true
        }
        [first, CellKind::Text, _] => first == CellKind::Integer && rises() || counts_rows(body, 0),
        [.., third] => counts_rows(body, 0) && third == CellKind::Integer,
    };
    !body.is_empty() && header.width() > 1 && grid::usual_width(body) == header.width() + 1 && is_index()
}

/// SNAP, STRING and BioGRID put the header in a comment.
fn commented_header(grid: &Grid<'_>, rows: &[Row<'_>], wanted: &[String]) -> Option<Vec<Vec<u8>>> {
    let widths = grid::usual_width(rows)..=rows.iter().map(Row::width).max()?;
    grid.preamble.iter().rev().take(3).find_map(|comment| {
        let text = &comment[comment.iter().take_while(|byte| b"#% ".contains(byte)).count()..];
        let fields: Vec<Vec<u8>> = grid.dialect.row(text).take(1024).map(Vec::from).collect();
        let is_named = match wanted {
            [] => {
                // A sentence such as `edges from to` is no header, so between blanks a paired name must lead.
                let pairs = names::pairs(fields.iter().map(Vec::as_slice));
                (pairs.len() > 2 || pairs.iter().any(|pair| pair.certainty > Certainty::Low))
                    && (grid.dialect.delimiter != BLANKS
                        || pairs.iter().any(|pair| pair.columns.contains(&0)))
            }
            _ => wanted.iter().all(|name| fields.iter().any(|field| names::plain(field) == *name)),
        };
        let fits = widths.contains(&fields.len())
            || (grid.dialect.delimiter != BLANKS && fields.len() > *widths.end());
        (is_named && fits).then_some(fields)
    })
}

/// Refuses, or warns of, a first row that was taken for an edge but shares no label with any other.
pub fn check_first_edge(job: &ReadJob<'_>, grid: &Grid<'_>, top: &Top, ends: [usize; 2]) -> Result<()> {
    let [first, body @ ..] = &grid.rows[top.body..] else { return Ok(()) };
    let is_wordy = |cell: &[u8]| CellKind::of(cell) == CellKind::Text && !cell.iter().any(u8::is_ascii_digit);
    if job.options.header.is_some()
        || !top.names.is_empty()
        || body.len() < 4
        || !ends.iter().all(|&end| is_wordy(first.cell(end)))
    {
        return Ok(());
    }
    let judge = Judge::new(grid);
    let is_lonely = |row: &Row| ends.iter().all(|&end| !judge.recurs(row.cell(end)));
    if !is_lonely(first) || 20 * body.iter().filter(|row| is_lonely(row)).count() > body.len() {
        return Ok(());
    }
    let [from, to] = ends.map(|end| shown(first.cell(end)));
    let doubt = message![
        "{from} and {to} could be a header or an edge; say which with ",
        Setting::Header.switched(true),
        " or ",
        Setting::Header.switched(false)
    ];
    if grid.is_whole && grid.dialect.delimiter != BLANKS {
        return Err(job.fault_at(first.line, doubt));
    }
    job.warn(message!["line ", first.line, " was read as an edge: ", doubt]);
    Ok(())
}

struct Judge<'g> {
    grid: &'g Grid<'g>,
    /// In how many rows each cell occurs, apart from copies of the first row.
    occurrences: HashMap<&'g [u8], u32>,
    /// Rows that are surely data.
    lower: &'g [Row<'g>],
}

impl<'g> Judge<'g> {
    fn new(grid: &'g Grid<'g>) -> Self {
        let rows = &grid.rows;
        let mut occurrences = HashMap::new();
        let is_copy = |at: usize| at > 0 && rows[at].fields == rows[0].fields;
        for row in (0..rows.len()).filter(|&at| !is_copy(at)).map(|at| &rows[at]) {
            let mut cells: Vec<&[u8]> = row.filled().collect();
            cells.sort_unstable();
            cells.dedup();
            cells.into_iter().for_each(|cell| *occurrences.entry(cell).or_insert(0) += 1);
        }
        Self { grid, occurrences, lower: &rows[(rows.len() / 2).min(MOST_TITLES)..] }
    }

    fn recurs(&self, cell: &[u8]) -> bool {
        self.occurrences.get(cell).is_some_and(|&rows| rows > 1)
    }

    fn could_be_edge(&self, row: &Row<'_>) -> bool {
        let mut ends = row.filled().take(2);
        ends.clone().count() == 2 && ends.all(|cell| CellKind::of(cell).is_number() || self.recurs(cell))
    }

    fn has_numbers_below(&self) -> bool {
        grid::filled_columns(self.lower)
            .take(2)
            .all(|column| CellKind::of_column(self.lower, column).is_number())
    }

    fn has_known_names(&self, at: usize) -> bool {
        let (row, body) = (&self.grid.rows[at], &self.grid.rows[at + 1..]);
        // A sentence with `from` and `to` in it is a title.
        let is_sentence = self.grid.dialect.delimiter == BLANKS
            && !body.is_empty()
            && body.iter().all(|below| below.width() < row.width());
        !is_sentence
            && names::pairs(row.cells()).iter().any(|pair| {
                let cells = pair.columns.map(|column| row.cell(column));
                match pair.certainty {
                    Certainty::High => !cells.iter().all(|cell| self.recurs(cell)),
                    Certainty::Likely => {
                        at == 0 && !self.could_be_edge(row) && self.are_names(cells, body)
                            || at > 0
                                && row.filled().all(|cell| CellKind::of(cell) == CellKind::Text)
                                && self.are_names(cells, body)
                    }
                    // An edge has no more fields that are alike in this way.
                    Certainty::Low => {
                        at == 0
                            && pair.columns.iter().any(|&column| column > 1)
                            && row
                                .filled()
                                .all(|cell| CellKind::of(cell) == CellKind::Text && !self.recurs(cell))
                            && cells.iter().all(|cell| cell.len() > 3)
                            && self.are_names(cells, body)
                    }
                }
            })
    }

    /// Whether two cells that read like names are unlike the labels below, as `node1` is like `node3`.
    fn are_names(&self, cells: [&[u8]; 2], body: &[Row<'_>]) -> bool {
        let shared = cells[0].iter().zip(cells[1]).take_while(|(a, b)| a == b).count();
        let stem = |cell: &[u8]| match cell.iter().rposition(|byte| !byte.is_ascii_digit()) {
            Some(last) if last + 1 < cell.len() => last + 1,
            _ if shared + 1 == cell.len() => shared,
            _ => cell.len(),
        };
        let has_sibling = |cell: &[u8]| {
            let (stem, is_numbered) = (&cell[..stem(cell)], stem(cell) < cell.len());
            let is_sibling = |label: &[u8]| {
                label
                    .strip_prefix(stem)
                    .is_some_and(|rest| rest.len() == 1 || rest.iter().all(u8::is_ascii_digit))
            };
            is_numbered && body.iter().flat_map(Row::cells).any(is_sibling)
        };
        !cells.iter().any(|cell| self.recurs(cell) || has_sibling(cell))
    }

    fn is_title(&self, at: usize) -> bool {
        let (row, next) = (&self.grid.rows[at], &self.grid.rows[at + 1]);
        let below = &self.grid.rows[at + 1..];
        let (width, usual) = (row.filled().count(), grid::usual_width(self.lower));
        let is_foreign =
            row.filled().take(2).all(|cell| !self.recurs(cell) || CellKind::of(cell).is_number());
        let starts_with_text = row.filled().next().is_some_and(|cell| CellKind::of(cell) == CellKind::Text);
        if !is_foreign || !starts_with_text || usual < 2 || self.grid.rows.len() < 3 {
            return false;
        }
        let is_set_off = next.line > row.line + 1
            && below.len() > 2
            && below.windows(2).skip(1).all(|pair| pair[1].line == pair[0].line + 1);
        let is_numeric = self.has_numbers_below();
        if width == 1 {
            let is_phrase = row.filled().any(|cell| cell.contains(&b' '));
            return self.lower.iter().all(|row| row.width() > 1)
                && (is_numeric || is_phrase || is_set_off || self.is_header(at + 1));
        }
        let is_wordy =
            row.filled().take(3).filter(|cell| CellKind::of(cell) == CellKind::Text).count() == width.min(3);
        match self.grid.dialect.delimiter {
            _ if is_numeric && self.is_header(at + 1) => true,
            BLANKS if is_numeric => width != usual && !lacks_index_name(row, below),
            BLANKS => {
                grid::is_even(self.lower)
                    && !lacks_index_name(row, below)
                    && row.filled().all(|cell| !self.recurs(cell))
                    && (width > usual && is_wordy
                        || width < usual && self.is_header(at + 1)
                        || is_set_off && is_wordy)
            }
            _ => row.width() < usual && self.is_header(at + 1),
        }
    }

    fn is_header(&self, at: usize) -> bool {
        let (row, body) = (&self.grid.rows[at], &self.grid.rows[at + 1..]);
        let columns: Vec<usize> =
            grid::filled_columns(body).take_while(|&column| column < row.width()).take(64).collect();
        if row.width() > 2
            && columns.first() == Some(&0)
            && names::is_added_index(row.cell(0))
            && !body.is_empty()
        {
            return true;
        }
        let [from, to, ..] = columns[..] else { return false };
        let ends = [row.cell(from), row.cell(to)];
        let is_text = |column: usize| CellKind::of(row.cell(column)) == CellKind::Text;
        let tops_numbers = |column: usize| is_text(column) && CellKind::of_column(body, column).is_number();
        // pandas names columns by their numbers when it is given no names.
        let is_numbered = row.cells().zip(0u32..).all(|(cell, number)| cell == number.to_string().as_bytes());
        if is_numbered {
            return body.len() > 1
                && body
                    .iter()
                    .all(|row| [from, to].iter().all(|&end| CellKind::of(row.cell(end)) == CellKind::Text));
        }
        if !is_text(from) || !is_text(to) || ends.iter().all(|cell| self.recurs(cell)) {
            return false;
        }
        if columns[2..].iter().any(|&column| tops_numbers(column) && !self.recurs(row.cell(column)))
            && grid::usual_width(body) > 2
        {
            return true;
        }
        let are_letters =
            names::pairs(ends.into_iter()).iter().any(|_| ends.iter().all(|cell| cell.len() == 1));
        let is_long = |row: &Row| row.cell(from).len() > 2 && row.cell(to).len() > 2;
        !ends.iter().any(|cell| self.recurs(cell))
            && (tops_numbers(from) && tops_numbers(to)
                || (tops_numbers(from) || tops_numbers(to)) && body.len() > 2
                || lacks_index_name(row, body)
                || ends.iter().all(|cell| names::names_vertices(cell)) && self.are_names(ends, body)
                || row.cells().skip(2).any(|cell| names::names_weight(cell) && !self.recurs(cell))
                || are_letters && body.len() > 2 && body.iter().all(is_long))
    }
}
