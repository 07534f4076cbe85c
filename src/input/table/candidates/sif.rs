//! Cytoscape's simple interaction format: a vertex, a relation and any number of neighbours a row.

use hashbrown::HashSet;

use super::{Candidates, Support};
use crate::input::InputFormat;
use crate::input::bytes::text::words;
use crate::input::table::known;
use crate::input::table::names::{self, Certainty};
use crate::input::table::profile::Profile;
use crate::input::table::reading::{Endpoints, Shape, Top};
use crate::input::table::source::Table;
use crate::input::table::source::cells::CellKind;
use crate::input::table::source::dialect::{BLANKS, Dialect};
use crate::input::table::source::grid::{self, Grid, Row};

const SIF: Shape = Shape::Sif { is_extended: false };

/// The format has no header, no columns of other things and no weights.
pub fn offer(table: &Table<'_>, top: &Top, profile: &Profile<'_>, found: &mut Candidates) {
    if !b" \t".contains(&table.grid.dialect.delimiter) || !has_relations(profile.rows) {
        return;
    }
    if table.is_declared() || !top.names.is_empty() && grid::widest(profile.rows) > 3 {
        return found.add(top, Shape::Edges(Endpoints::plain([0, 2])), Support::Strong);
    }
    offer_rows(top, profile.rows, false, Support::Strong, found);
}

/// The format is stated, or else suggested by the name of the file.
pub fn offer_stated(table: &Table<'_>, found: &mut Candidates) {
    offer_extended(table, found);
    if found.fitting.is_empty() && (table.has_header().is_some() || !has_header(&table.grid)) {
        let body = usize::from(table.has_header() == Some(true)).min(table.grid.rows.len());
        let is_stated = table.job.options.format == Some(InputFormat::Sif);
        offer_rows(
            &Top { body, ..Top::default() },
            &table.grid.rows[body..],
            is_stated,
            Support::Certain,
            found,
        );
    }
}

fn offer_rows(top: &Top, rows: &[Row<'_>], is_stated: bool, support: Support, found: &mut Candidates) {
    let vertices: HashSet<&[u8]> = grid::column(rows, 0).chain(grid::column(rows, 2)).collect();
    let has_notes = |row: &Row| row.width() > 3 && !row.cells().skip(3).any(|cell| vertices.contains(cell));
    if !is_stated && rows.len() > 2 && rows.iter().all(has_notes) {
        let doubt = "the fields after the third never name a vertex";
        found.add_rival(top, Shape::Edges(Endpoints::plain([0, 2])), support, doubt);
    }
    found.add(top, SIF, support);
}

pub fn offer_extended(table: &Table<'_>, found: &mut Candidates) {
    let rows = &table.grid.rows;
    let is_extended =
        rows.first().is_some_and(|header| known::is_extended_sif([header.cell(0), header.cell(2)]));
    if is_extended
        && grid::usual_width(rows) > 1
        && table.job.options.filter.is_none()
        && !table.is_declared()
    {
        found.add(&Top { body: 1, ..Top::default() }, Shape::Sif { is_extended }, Support::Certain);
    }
}

/// Whether the second field is a relation: it has few values, and none of them is a vertex.
fn has_relations(body: &[Row<'_>]) -> bool {
    if body.iter().any(|row| row.width() == 2) || body.iter().all(|row| row.width() == 1) {
        return false;
    }
    let relations: HashSet<&[u8]> = body.iter().filter_map(|row| row.cells().nth(1)).collect();
    let sources: HashSet<&[u8]> = grid::column(body, 0).collect();
    let targets: HashSet<&[u8]> = body.iter().flat_map(|row| row.filled().skip(2)).collect();
    let is_word = |relation: &&[u8]| {
        CellKind::of(relation) == CellKind::Text && !relation.iter().any(u8::is_ascii_digit)
    };
    let is_tidy = body.iter().all(|row| row.width() <= 3)
        && (grid::kind(body, 0) == CellKind::Text) == (grid::kind(body, 2) == CellKind::Text);
    let are_few = relations.len() == 1 && body.len() > 1 || 3 * relations.len() <= body.len();
    relations.is_disjoint(&sources)
        && relations.is_disjoint(&targets)
        && (relations.iter().all(|relation| words(relation).next().is_some_and(names::is_relation))
            || is_tidy && are_few && relations.iter().all(is_word) && !sources.is_disjoint(&targets))
}

/// The rows as the format splits them: at tabs if there are any, and else at spaces.
/// A table of triples that only makes sense with its own delimiter, such as a comma, keeps that.
pub fn split(table: &mut Table<'_>) {
    let Table { job, sample, grid: detected, .. } = &*table;
    if job.options.delimiter.is_some() || job.options.header.is_none() && has_header(detected) {
        return;
    }
    let with = |delimiter| {
        Grid::split(*sample, Dialect { delimiter, is_bracketed: false, ..detected.dialect.clone() }, 0)
    };
    let tabbed = with(b'\t');
    let spaced = with(BLANKS);
    let relations: HashSet<&[u8]> =
        tabbed.rows.iter().filter(|row| row.width() > 2).map(|row| row.cell(1)).collect();
    // Someone typed spaces in some rows, or lined the columns up with tabs.
    let is_mixed = relations.contains(&b""[..])
        || tabbed
            .rows
            .iter()
            .any(|row| words(row.cell(0)).nth(1).is_some_and(|word| relations.contains(word)));
    let is_tabbed = relations.into_iter().next().is_some() && !is_mixed;
    let has_triples =
        spaced.rows.iter().any(|row| row.width() > 2) && spaced.rows.iter().all(|row| row.width() != 2);
    if is_tabbed {
        table.grid = tabbed;
    } else if has_relations(&spaced.rows) || has_triples && !has_relations(&detected.rows) {
        table.grid = spaced;
    }
}

/// Whether the first row names columns, as in a table that only borrows the format's extension.
fn has_header(grid: &Grid<'_>) -> bool {
    let [first, body @ ..] = &grid.rows[..] else { return false };
    let is_vertex = |cell| body.iter().any(|row| row.cells().any(|other| other == cell));
    let is_ends = |pair: &names::NamePair| {
        pair.certainty > Certainty::Low && !pair.columns.iter().any(|&end| is_vertex(first.cell(end)))
    };
    names::pairs(first.cells()).iter().any(is_ends)
        && !is_vertex(first.cell(1))
        && !names::is_relation(first.cell(1))
}
