//! What stands above the data of a table: titles, a header, and a line of sizes.

use hashbrown::HashSet;

use super::first_rows::{FirstRows, MOST_TITLES, PATTERN_ROWS, lacks_index_name};
use super::{Candidates, FEW_ROWS, Support};
use crate::error::message;
use crate::input::Column;
use crate::input::job::shown;
use crate::input::numbers::canonical;
use crate::input::table::names::{self, Certainty};
use crate::input::table::reading::{LabelForm, ListLayout, Shape, Top};
use crate::input::table::source::Table;
use crate::input::table::source::cells::{are_default_names, is_word, unpack};
use crate::input::table::source::declared::SizeLine;
use crate::input::table::source::dialect::BLANKS;
use crate::input::table::source::grid::{self, Grid, Row};

pub fn find(table: &Table<'_>) -> Top {
    let grid = &table.grid;
    let rows = &grid.rows;
    if table.has_header() == Some(false) || rows.is_empty() {
        return Top::default();
    } else if table.is_declared() {
        return header_at(grid, 0);
    }
    let first_rows = FirstRows::new(grid);
    let wanted = wanted_names(table);
    let has_wanted =
        |row: &Row| wanted.iter().all(|name| row.cells().any(|cell| names::plain(cell) == *name));
    let sought = rows.iter().take(MOST_TITLES).position(has_wanted).filter(|_| !wanted.is_empty());
    let stands_apart = |&at: &usize| !rows[..at].iter().any(|row| first_rows.could_be_edge(row));
    let named = sought.or_else(|| {
        (0..rows.len().min(MOST_TITLES)).take_while(stands_apart).find(|&at| first_rows.has_known_names(at))
    });
    let titles = named.unwrap_or_else(|| {
        (0..(rows.len() - 1).min(MOST_TITLES)).take_while(|&at| first_rows.is_title(at)).count()
    });

    let commented = commented_header(grid, &rows[titles..], &wanted);
    if named.is_none()
        && !first_rows.is_header(titles)
        && (table.has_header().is_none() || commented.is_some())
    {
        return Top { titles, body: titles, names: commented.unwrap_or_default(), sizes: None };
    }
    let mut top = header_at(grid, titles);
    // Units, or more names, may stand between a header and numbers.
    let is_wordy = |row: &&Row| row.filled().all(is_word) && !first_rows.could_be_edge(row);
    let between = rows[top.body..].iter().take(3).take_while(is_wordy).count();
    if rows.len() > top.body + between + 2 && first_rows.has_numbers_below() {
        top.body += between;
    }
    if lacks_index_name(&rows[titles], &rows[top.body..]) {
        top.names.insert(0, Vec::new());
    }
    top
}

fn header_at(grid: &Grid<'_>, row: usize) -> Top {
    Top { titles: row, body: row + 1, names: grid.rows[row].cells().map(Vec::from).collect(), sizes: None }
}

/// Holds back a first row that may give the sizes of the graph.
pub fn below_sizes(table: &Table<'_>, mut top: Top) -> Top {
    if table.has_header().is_none() && !top.has_header_row() {
        top.sizes = SizeLine::at(table.job, &table.grid, top.body);
        top.body += usize::from(top.sizes.is_some());
    }
    top
}

/// Offers the best reading again below a header, if nothing shows that its first row is data.
pub fn offer_header(table: &Table<'_>, found: &mut Candidates) {
    let Some(best) = found.best().filter(|best| best.support > Support::Possible).cloned() else { return };
    let top = &best.reading.top;
    let ends = match &best.reading.shape {
        Shape::Edges(ends) | Shape::Pairs { ends, .. } if ends.form != LabelForm::Joined => ends.columns,
        Shape::Lists(_) => [0, 1],
        _ => return,
    };
    let [first, body @ ..] = &table.grid.rows[top.body..] else { return };
    if table.has_header().is_some() || !top.names.is_empty() || top.sizes.is_some() || body.is_empty() {
        return;
    }
    if let Shape::Lists(ListLayout { packed: Some(separators), .. }) = best.reading.shape {
        let heads: HashSet<&[u8]> = grid::column(body, 0).collect();
        let items = |row| unpack(Row::cell(row, 1), separators);
        if items(first).any(|item| heads.contains(item))
            || body.iter().flat_map(items).any(|item| item == first.cell(0))
        {
            return;
        }
        // Where every other neighbour heads a row, a list does not explain the first.
        if first.filled().all(is_word)
            && items(first).count() == 1
            && body.iter().flat_map(items).all(|item| heads.contains(item))
        {
            found.fitting.clear();
            return found.add(&header_at(&table.grid, top.body), best.reading.shape.clone(), best.support);
        }
    }
    let first_rows = FirstRows::new(&table.grid);
    let is_lonely = |row: &Row| ends.iter().all(|&end| !first_rows.recurs(row.cell(end)));
    // pandas calls a column of values that has no name `0`.
    let are_words = ends.iter().all(|&end| is_word(first.cell(end)))
        && first.filled().all(|cell| cell == b"0" || is_word(cell) && !first_rows.recurs(cell))
        && first_rows.are_names(ends.map(|end| first.cell(end)), body)
        && ends
            .iter()
            .any(|&end| first.cell(end).len() > 1 || body.iter().all(|row| row.cell(end).len() > 1));
    let are_numbered = are_default_names(first.cells())
        && table.grid.dialect.delimiter != BLANKS
        && (first.width() > 2 || is_lonely(first) || body.iter().any(|row| row.fields == first.fields));
    let are_sizes = first.cells().all(|cell| canonical(cell).is_some())
        && canonical(first.cell(1)) == Some(body.len() as u64)
        && body.iter().flat_map(Row::cells).all(is_word);
    if !are_words && !are_numbered && !are_sizes {
        return;
    }
    // People head the tables that they make by hand, and seldom start one with its only stray edge.
    let is_as_likely = are_words
        && table.grid.is_whole
        && table.grid.dialect.delimiter != BLANKS
        && !ends.iter().any(|&end| first.cell(end).iter().any(u8::is_ascii_digit))
        && body.len() >= PATTERN_ROWS
        && FEW_ROWS * body.iter().filter(|row| is_lonely(row)).count() <= body.len();
    let [from, to] = ends.map(|end| shown(first.cell(end)));
    found.add_rival(
        &header_at(&table.grid, top.body),
        best.reading.shape.clone(),
        if is_as_likely { best.support } else { Support::Possible },
        message!["on line ", first.line, ", {from} and {to} could be a header or an edge"],
    );
}

fn wanted_names(table: &Table<'_>) -> Vec<String> {
    let parts = table.job.options.columns.iter().flatten().flat_map(|column| match column {
        Column::Name(name) => name.split('+').map(Column::from).collect(),
        Column::Number(_) => Vec::new(),
    });
    let name =
        |column| if let Column::Name(name) = column { Some(names::plain(name.as_bytes())) } else { None };
    parts.filter_map(name).collect()
}

/// SNAP, STRING and BioGRID put the header in a comment.
fn commented_header(grid: &Grid<'_>, rows: &[Row<'_>], wanted: &[String]) -> Option<Vec<Vec<u8>>> {
    let is_blank_separated = grid.dialect.delimiter == BLANKS;
    let widths = grid::usual_width(rows)..=if is_blank_separated { grid::widest(rows) } else { usize::MAX };
    grid.preamble.iter().rev().take(3).find_map(|comment| {
        let text = &comment[comment.iter().take_while(|byte| b"#% ".contains(byte)).count()..];
        let fields: Vec<Vec<u8>> = grid.dialect.row(text).take(1024).map(Vec::from).collect();
        let pairs = names::pairs(fields.iter().map(Vec::as_slice));
        let is_named = match wanted {
            // A sentence such as `edges from to` is no header, so between blanks a paired name must lead.
            [] if is_blank_separated && !pairs.iter().any(|pair| pair.columns.contains(&0)) => false,
            [] => pairs.len() > 2 || pairs.iter().any(|pair| pair.certainty > Certainty::Low),
            _ => wanted.iter().all(|name| fields.iter().any(|field| names::plain(field) == *name)),
        };
        (is_named && widths.contains(&fields.len())).then_some(fields)
    })
}
