//! Whether a table is an adjacency matrix, and where it has its labels.

use std::collections::HashSet;

use super::cells::{MatrixCells, Triangle, is_same_label, mark, value};
use crate::error::{Result, Setting, message};
use crate::input::job::ReadJob;
use crate::input::numbers::{canonical, real};
use crate::input::table::body::Body;
use crate::input::table::dialect::BLANKS;
use crate::input::table::grid::{self, CellKind, Grid, Row};
use crate::input::table::statistics::{counts_rows, is_distinct};

pub struct Matrix {
    pub(super) body: Body,
    pub(super) has_header: bool,
    /// The header has a cell above the first column.
    pub(super) has_corner: bool,
    pub(super) side: FirstColumn,
    pub(super) triangle: Option<Triangle>,
    /// The number of vertices, where a line above gives it.
    pub(super) size: Option<u64>,
    pub(super) spelling: Spelling,
}

/// What the first column holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum FirstColumn {
    Cells,
    /// The labels of any header, perhaps in another order.
    Labels,
    /// Labels that the header spells otherwise, in the same order.
    OtherLabels,
    /// The numbers of the rows.
    Index,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Spelling {
    Numbers,
    Marks,
    /// A digit a cell, with nothing between.
    Bits,
}

impl Matrix {
    fn plain(grid: &Grid<'_>, top: usize, side: FirstColumn) -> Self {
        let (body, spelling) = (Body::at(grid, top), Spelling::Numbers);
        Self { body, has_header: false, has_corner: false, side, triangle: None, size: None, spelling }
    }

    pub fn detect(job: &ReadJob<'_>, grid: &Grid<'_>) -> Result<Option<Self>> {
        // A title, or the number of vertices, may stand above it.
        let is_caption =
            |row: &Row| row.filled().count() == 1 || row.filled().all(|cell| value(cell).is_none());
        let tops = 0..=grid.rows.iter().take(4).take_while(|row| is_caption(row)).count();
        let labelled =
            tops.clone().find_map(|top| Self::labelled(job, grid, top).or_else(|| Self::bits(grid, top)));
        if labelled.is_some() {
            return Ok(labelled);
        }
        for top in tops {
            let found = Self::unlabelled(job, grid, top)?.or_else(|| Self::indexed(job, grid, top));
            if let Some(matrix) =
                found.map_or_else(|| Self::headless_triangle(job, grid, top), |found| Ok(Some(found)))?
            {
                return Ok(Some(matrix));
            }
        }
        Ok(None)
    }

    /// The layout of what the user says is a matrix.
    pub fn assumed(job: &ReadJob<'_>, grid: &Grid<'_>) -> Self {
        if let Ok(Some(matrix)) = Self::detect(job, grid) {
            return matrix;
        }
        let has_text = |row: &Row| row.cells().skip(1).any(|cell| value(cell).is_none());
        let has_header = job.options.header.unwrap_or_else(|| grid.rows.first().is_some_and(has_text));
        let rows = grid.rows.get(usize::from(has_header)..).unwrap_or_default();
        let (header, width) = (grid.rows.first().filter(|_| has_header), grid::usual_width(rows));
        let is_cornered = header.is_some_and(|header| header.cell(0).is_empty());
        let side = match grid.is_whole && width == rows.len() + 1 && is_distinct(rows, 0) {
            true if has_header && counts_rows(rows, 0) => FirstColumn::Index,
            false if !is_cornered && rows.iter().all(|row| value(row.cell(0)).is_some()) => {
                FirstColumn::Cells
            }
            _ => FirstColumn::Labels,
        };
        let has_corner =
            is_cornered || side != FirstColumn::Cells && header.is_some_and(|header| header.width() >= width);
        Self { has_header, has_corner, ..Self::plain(grid, 0, side) }
    }

    /// A matrix whose header, at row `top`, has the same labels as its first column.
    fn labelled(job: &ReadJob<'_>, grid: &Grid<'_>, top: usize) -> Option<Self> {
        let [header, rows @ ..] = grid.rows.get(top..)? else { return None };
        let is_in_order = |corner| {
            header.cells().skip(corner).zip(rows).all(|(label, row)| is_same_label(label, row.cell(0)))
        };
        let is_short = rows.len() > 2 && !grid::is_even(rows) && is_in_order(0) && !is_in_order(1);
        let has_corner = grid::widest(rows) <= header.width() && !is_short;
        let labels: Vec<&[u8]> = header.cells().skip(usize::from(has_corner)).collect();
        let cells = MatrixCells { rows, first: 1, size: labels.len() };
        let known: HashSet<&[u8]> = labels.iter().copied().collect();
        let is_matched = is_in_order(usize::from(has_corner))
            || (rows.len() > 2 && rows.iter().all(|row| known.contains(row.cell(0))));
        // `0 1 2`, `1 2 5`, `2 0 1` is a weighted edge list, so numbers for labels need more to go by.
        // `,0,1` is also how pandas heads an edge list whose columns have no names.
        let is_matrix_like =
            labels.len() > 3 || cells.is_symmetric() || cells.has_empty_diagonal() || cells.are_binary();
        let has_words = labels.iter().any(|label| real(label).is_none())
            || (real(header.cell(0)).is_none() && is_matrix_like);
        let is_marked = has_words
            || !has_corner && rows.len() > 2 && grid::is_even(rows) && cells.has_empty_diagonal()
            || labels.len() > 4 && cells.lacks_endpoints();
        let is_square = cells.is_square(grid.is_whole) || (3..labels.len()).contains(&rows.len());
        let has_distinct_labels = known.len() == labels.len() && is_distinct(rows, 0);
        // Unlike labels on the two sides make a table of incidences, which the reader refuses.
        let is_incidence = header.cell(0).is_empty()
            && labels.len() > 2
            && CellKind::of_column(rows, 0) == CellKind::Text
            && cells.are_binary();
        let is_tick = |cell| value(cell).is_some() || mark(cell).is_some() && !known.contains(cell);
        let spelling = match cells.are_numbers() {
            true => Spelling::Numbers,
            false if grid.dialect.delimiter != BLANKS && cells.all().all(is_tick) => Spelling::Marks,
            false => return None,
        };
        let is_matrix = is_matched && is_marked && is_square && has_distinct_labels || is_incidence;
        (is_matrix && labels.len() > 1 && !rows.is_empty() && job.options.header != Some(false)).then(|| {
            Self {
                has_header: true,
                has_corner,
                triangle: cells.triangle().filter(|_| rows.len() > 1),
                spelling,
                ..Self::plain(grid, top, FirstColumn::Labels)
            }
        })
    }

    /// A matrix with labels on one side at most, whose header or first row is row `top`.
    fn unlabelled(job: &ReadJob<'_>, grid: &Grid<'_>, top: usize) -> Result<Option<Self>> {
        const WIDER_THAN_EDGES: usize = 4;
        let Some(all @ [first, _, ..]) = grid.rows.get(top..).filter(|all| grid::is_even(all)) else {
            return Ok(None);
        };
        let counts_from =
            |start: u32| first.cells().zip(start..).all(|(cell, at)| real(cell) == Some(at.into()));
        let is_numbered =
            (counts_from(0) || counts_from(1)) && (all.len() == first.width() + 1 || !grid.is_whole);
        let has_header =
            job.options.header.unwrap_or(is_numbered || first.cells().all(|cell| value(cell).is_none()));
        let rows = &all[usize::from(has_header)..];
        let has_labels = !has_header && rows.iter().all(|row| value(row.cell(0)).is_none());
        let cells = MatrixCells {
            rows,
            first: usize::from(has_labels),
            size: first.width() - usize::from(has_labels),
        };
        if cells.size < 3
            || !cells.are_numbers()
            || rows.len() > 2 && cells.size > WIDER_THAN_EDGES && !has_labels && counts_rows(rows, 0)
        {
            return Ok(None);
        }
        let is_wide = cells.size > WIDER_THAN_EDGES;
        let is_matrix = match cells.is_square(grid.is_whole) {
            true if cells.are_binary() => true,
            true if cells.is_symmetric()
                && (cells.has_empty_diagonal() || is_wide || cells.lacks_endpoints()) =>
            {
                true
            }
            true if is_wide && count_above(grid, top) == Some(cells.size as u64) => true,
            true if is_wide && cells.has_constant_diagonal() && cells.lacks_endpoints() => true,
            true if is_wide => {
                cells.has_empty_diagonal() || cells.lacks_endpoints() && !has_labels && !has_header
            }
            true if cells.has_empty_diagonal() && !has_header => {
                return Err(job.fault(message![
                    "it could be a matrix or weighted edges; say which with ",
                    Setting::InputFormat.to("matrix"),
                    " or ",
                    Setting::InputFormat.to("edges")
                ]));
            }
            true => false,
            // The reader says that it is not square.
            false => {
                rows.len() > 2
                    && cells.size > 3
                    && (cells.are_binary() || is_wide && cells.is_symmetric() && cells.has_empty_diagonal())
            }
        };
        let side = if has_labels { FirstColumn::Labels } else { FirstColumn::Cells };
        Ok(is_matrix.then(|| Self { has_header, ..Self::plain(grid, top, side) }))
    }

    /// A square after a first column of numbers, or of other labels than the header's.
    fn indexed(job: &ReadJob<'_>, grid: &Grid<'_>, top: usize) -> Option<Self> {
        let all @ [first, _, _, ..] = grid.rows.get(top..)? else { return None };
        let has_header =
            job.options.header.unwrap_or_else(|| first.cells().skip(1).all(|cell| value(cell).is_none()));
        let rows = &all[usize::from(has_header)..];
        let cells = MatrixCells { rows, first: 1, size: rows[0].width() - 1 };
        let has_corner = has_header && first.width() > cells.size;
        let fits = cells.size > 2
            && grid::is_even(rows)
            && (!has_header || first.width() == cells.size + usize::from(has_corner))
            && cells.is_square(grid.is_whole)
            && cells.are_numbers()
            && is_distinct(rows, 0);
        let is_counted = counts_rows(rows, 0);
        let is_adjacency = || cells.are_binary() || cells.has_empty_diagonal();
        let is_matrix = fits
            && match (has_header, cells.size) {
                (true, _) => cells.is_symmetric() || is_counted && is_adjacency(),
                (false, 3) => cells.is_symmetric() && cells.has_empty_diagonal(),
                (false, 4) => cells.is_symmetric() && is_adjacency(),
                (false, _) => cells.is_symmetric() || is_counted && is_adjacency(),
            };
        let side = if has_header && is_counted { FirstColumn::Index } else { FirstColumn::OtherLabels };
        is_matrix.then(|| Self { has_header, has_corner, ..Self::plain(grid, top, side) })
    }

    /// One triangle without a header, perhaps below the number of vertices, as PHYLIP has it.
    fn headless_triangle(job: &ReadJob<'_>, grid: &Grid<'_>, top: usize) -> Result<Option<Self>> {
        let rows = grid.rows.get(top..).unwrap_or_default();
        let size = count_above(grid, top);
        let is_counted = size == Some(rows.len() as u64);
        let has_labels = rows.iter().all(|row| value(row.cell(0)).is_none())
            || size.is_some()
                && rows.len() > 2
                && is_distinct(rows, 0)
                && CellKind::of_column(rows, 0) == CellKind::Integer;
        let whole = size.map(|size| size as usize).or(grid.is_whole.then_some(rows.len()));
        let cells = MatrixCells { rows, first: usize::from(has_labels), size: whole.unwrap_or(0) };
        let is_long = rows.len() > 3 || is_counted && rows.len() == 3;
        // The lists of neighbours of a complete graph make a triangle too.
        let is_no_list = || {
            CellKind::of_column(rows, 0) == CellKind::Text
                || cells.has_fraction()
                || rows.len() > 3 && cells.are_binary()
        };
        let Some(triangle) = cells.triangle().filter(|_| is_long && cells.are_numbers() && is_no_list())
        else {
            return Ok(None);
        };
        let diagonal = |row: &Row| {
            value(row.cell(if matches!(triangle, Triangle::Lower { .. }) { row.width() - 1 } else { 0 }))
        };
        let is_all = |expected| rows.iter().all(|row| diagonal(row) == Some(expected));
        let is_sure = match triangle {
            _ if !has_labels => is_counted || is_all(0.0) || is_all(1.0) && cells.has_fraction(),
            Triangle::Lower { .. } => true,
            Triangle::Upper { .. } => whole.is_some(),
        };
        if !is_sure {
            return Err(job.fault("it is one triangle of a matrix, and nothing shows whether that has the diagonal; write the whole matrix"));
        }
        let side = if has_labels { FirstColumn::Labels } else { FirstColumn::Cells };
        Ok(Some(Self { triangle: Some(triangle), size, ..Self::plain(grid, top, side) }))
    }

    fn bits(grid: &Grid<'_>, top: usize) -> Option<Self> {
        let rows = grid.rows.get(top..)?;
        let size = rows.first()?.cell(0).len();
        let is_bits = |row: &Row| {
            row.width() == 1 && row.cell(0).len() == size && row.cell(0).iter().all(|bit| b"01".contains(bit))
        };
        let is_square = MatrixCells { rows, first: 0, size }.is_square(grid.is_whole);
        (size > 1 && is_square && rows.iter().all(is_bits))
            .then(|| Self { spelling: Spelling::Bits, ..Self::plain(grid, top, FirstColumn::Cells) })
    }
}

/// The number on the row above row `top`.
fn count_above(grid: &Grid<'_>, top: usize) -> Option<u64> {
    canonical(grid.rows.get(top.checked_sub(1)?)?.cell(0))
}
