//! Cytoscape's simple interaction format: a vertex, a relation and any number of neighbours a row.

use hashbrown::HashSet;

use super::body::Body;
use super::dialect::{BLANKS, Dialect};
use super::grid::{self, CellKind, Grid, Row};
use super::names::{self, Certainty};
use super::statistics::values;
use crate::error::{Result, Setting, message};
use crate::input::bytes::text::{Sample, Text, words};
use crate::input::edges::emitter::Emitter;
use crate::input::job::{ReadJob, shown};

pub struct Sif {
    body: Body,
    /// As Pathway Commons extends it: a row has one neighbour and then notes, and a table of the vertices may follow.
    is_extended: bool,
    /// Blanks split the rows only for want of a tab in the sample.
    forbids_tabs: bool,
}

/// Whether the second field is a relation: it has few values, and none of them is a vertex.
pub fn has_relations(body: &[Row<'_>]) -> bool {
    if body.iter().any(|row| row.width() == 2) || body.iter().all(|row| row.width() == 1) {
        return false;
    }
    let relations: HashSet<&[u8]> = body.iter().filter_map(|row| row.cells().nth(1)).collect();
    let sources = values(body, 0);
    let targets: HashSet<&[u8]> = body.iter().flat_map(|row| row.filled().skip(2)).collect();
    let is_word = |relation: &&[u8]| {
        CellKind::of(relation) == CellKind::Text && !relation.iter().any(u8::is_ascii_digit)
    };
    let is_tidy = body.iter().all(|row| row.width() <= 3)
        && (CellKind::of_column(body, 0) == CellKind::Text)
            == (CellKind::of_column(body, 2) == CellKind::Text);
    let are_few = relations.len() == 1 && body.len() > 1 || 3 * relations.len() <= body.len();
    relations.is_disjoint(&sources)
        && relations.is_disjoint(&targets)
        && (relations.iter().all(|relation| words(relation).next().is_some_and(names::is_relation))
            || is_tidy && are_few && relations.iter().all(is_word) && !sources.is_disjoint(&targets))
}

/// The rows as the format splits them: at tabs if there are any, and else at spaces.
/// A table of triples that only makes sense with its own delimiter, such as a comma, keeps that.
pub fn split<'t>(job: &ReadJob<'_>, sample: Sample<'t>, detected: Grid<'t>) -> Grid<'t> {
    if job.options.delimiter.is_some() {
        return detected;
    }
    let with = |delimiter| {
        Grid::split(sample, Dialect { delimiter, is_bracketed: false, ..detected.dialect.clone() }, 0)
    };
    let (tabbed, spaced) = (with(b'\t'), with(BLANKS));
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
    match () {
        () if is_tabbed => tabbed,
        () if has_relations(&spaced.rows) || has_triples && !has_relations(&detected.rows) => spaced,
        () => detected,
    }
}

/// Whether the first row names columns, as in a table that only borrows the format's extension.
pub fn has_header(grid: &Grid<'_>) -> bool {
    let [first, body @ ..] = &grid.rows[..] else { return false };
    let is_vertex = |cell| body.iter().any(|row| row.cells().any(|other| other == cell));
    let is_ends = |pair: &names::NamePair| {
        pair.certainty > Certainty::Low && !pair.columns.iter().any(|&end| is_vertex(first.cell(end)))
    };
    names::pairs(first.cells()).iter().any(is_ends)
        && !is_vertex(first.cell(1))
        && !names::is_relation(first.cell(1))
}

impl Sif {
    /// The first row is row `top`.
    pub fn new(job: &ReadJob<'_>, grid: &Grid<'_>, top: usize) -> Result<Self> {
        let rows = grid.rows.get(top..).unwrap_or_default();
        let is_vertex = {
            let vertices = &values(rows, 0) | &values(rows, 2);
            move |cell| vertices.contains(cell)
        };
        let has_notes =
            rows.len() > 2 && rows.iter().all(|row| row.width() > 3 && !row.cells().skip(3).any(&is_vertex));
        if has_notes && job.options.format.is_none() {
            return Err(job.fault(message![
                "the fields after the third never name a vertex; say ",
                Setting::Columns.to("1,3"),
                " if they describe the edge, or ",
                Setting::InputFormat.to("sif"),
                " if they are more neighbours"
            ]));
        }
        let has_tab = rows.iter().any(|row| row.text.trim_ascii().contains(&b'\t'));
        let forbids_tabs = grid.dialect.delimiter == BLANKS && job.options.delimiter.is_none() && !has_tab;
        Ok(Self { body: Body::at(grid, top), is_extended: false, forbids_tabs })
    }

    pub fn extended(grid: &Grid<'_>) -> Option<Self> {
        let header = grid.rows.first()?;
        let is_extended =
            [0, 2].map(|end| names::plain(header.cell(end))) == ["participanta", "participantb"];
        (is_extended && grid::usual_width(&grid.rows) > 1).then(|| Self {
            body: Body::at(grid, 1),
            is_extended,
            forbids_tabs: false,
        })
    }

    pub fn read(&self, text: &mut Text<'_>, out: &mut Emitter<'_>) -> Result<String> {
        out.job.forbid_weights()?;
        let mut lists_vertices = false;
        self.body.for_each_row(text, out, |fields, out| {
            if self.forbids_tabs && has_spaced_label(fields.line()) {
                return Err(out.fault(message![
                    "this row has tabs, and in SIF that makes spaces a part of every label; say ",
                    Setting::Delimiter.to("tab"),
                    " if they are, or ",
                    Setting::Delimiter.to("space"),
                    " if not"
                ]));
            }
            let Some(source) = fields.next().filter(|source| !source.is_empty()) else {
                return match fields.find(|field| !field.is_empty()) {
                    Some(_) => {
                        Err(out.fault("expected a vertex before the relation; remove the leading tab"))
                    }
                    None => Ok(()),
                };
            };
            if lists_vertices {
                return out.vertex(&source);
            } else if self.is_extended && source.eq_ignore_ascii_case(b"participant") {
                lists_vertices = true;
                return Ok(());
            }
            let relation = fields.next().unwrap_or_default();
            let most = if self.is_extended { 1 } else { usize::MAX };
            let mut targets = fields.take(most).filter(|field| !field.is_empty()).peekable();
            match targets.peek() {
                Some(_) => targets.try_for_each(|target| out.edge(&source, &target, true)),
                None if relation.is_empty() => out.vertex(&source),
                None => Err(out.fault(message![
                    "expected a vertex after the relation ",
                    shown(&relation),
                    "; use ",
                    Setting::InputFormat.to("edges"),
                    " if rows have no relation"
                ])),
            }
        })?;
        let kind = if self.is_extended { "extended SIF" } else { "SIF" };
        Ok(format!("{kind} separated by {}", self.body.dialect.name()))
    }
}

fn has_spaced_label(line: &[u8]) -> bool {
    line.contains(&b'\t') && line.split(|&byte| byte == b'\t').any(|field| field.trim_ascii().contains(&b' '))
}
