//! Every place where the cells of a matrix could start, and whether its labels are labels from there.

use hashbrown::HashMap;

use super::WIDER_THAN_EDGES;
use crate::input::numbers::canonical;
use crate::input::table::names::{self, Certainty, is_same_label};
use crate::input::table::profile::block::Block;
use crate::input::table::reading::{MatrixLayout, Side, Spelling, Triangle};
use crate::input::table::source::Table;
use crate::input::table::source::cells::{CellKind, are_counting, are_default_names, is_word, mark, value};
use crate::input::table::source::dialect::BLANKS;
use crate::input::table::source::grid::{self, Row};

/// How many rows of titles, or of the number of vertices, may stand above a matrix.
const MOST_CAPTIONS: usize = 4;
/// A square of this size or less may be a few edges with a weight and a time.
pub const SMALL: usize = 4;

/// One guess at where the cells start.
#[derive(Clone, Copy)]
pub struct Corner {
    /// The row of the header, or else the first row.
    pub top: usize,
    /// With a header, how many of its cells come before the first label.
    pub header: Option<usize>,
    /// The empty columns at the left.
    margin: usize,
    first: usize,
}

pub fn corners(table: &Table<'_>) -> impl Iterator<Item = Corner> {
    let rows = &table.grid.rows;
    let is_caption = |row: &&Row| row.filled().count() == 1 || row.filled().all(|cell| value(cell).is_none());
    let captions =
        rows.iter().take(if table.is_declared() { 0 } else { MOST_CAPTIONS }).take_while(is_caption).count();
    let mut corners = Vec::new();
    for top in (0..=captions).filter(|&top| top < rows.len()) {
        let margin = grid::filled_columns(&rows[top..]).next().unwrap_or(0);
        // Labels may stand at the side, and the numbers of the rows before them.
        let starts =
            [(0, 0)].into_iter().filter(|_| margin > 0).chain((0..3).map(|side| (margin, margin + side)));
        for (margin, first) in starts.filter(|&(_, first)| first >= table.schema.index) {
            // R gives the column of labels no name at all.
            let headers = [None, Some(first)]
                .into_iter()
                .chain((first > margin && !table.is_declared()).then(|| Some(first - 1)));
            let allowed =
                headers.filter(|header| table.has_header().is_none_or(|stated| stated == header.is_some()));
            corners.extend(allowed.map(|header| Corner { top, header, margin, first }));
        }
    }
    corners.into_iter()
}

/// A guess under which every row and column has a meaning.
pub struct Fit<'t> {
    pub table: &'t Table<'t>,
    pub layout: MatrixLayout,
    pub block: Block<'t>,
    pub size: usize,
    pub is_square: bool,
    /// Whether a row above gives the size.
    pub is_counted: bool,
    /// Whether words head the columns, and whether they or the numbers of the rows stand at the side.
    pub has_names: bool,
    pub has_plain_side: bool,
    /// It has other labels at the side than at the top.
    pub has_two_modes: bool,
    pub has_numbered_header: bool,
}

impl<'t> Fit<'t> {
    pub fn new(
        table: &'t Table<'t>,
        Corner { top, header, margin, first }: Corner,
        is_stated: bool,
    ) -> Option<Self> {
        let grid = &table.grid;
        let above = header.map(|_| &grid.rows[top]);
        let rows = Some(&grid.rows[top + usize::from(header.is_some())..]).filter(|rows| !rows.is_empty())?;
        let labels: Vec<&[u8]> =
            above.iter().flat_map(|above| above.cells().skip(header.unwrap_or(0))).collect();
        let count =
            top.checked_sub(1).and_then(|row| canonical(grid.rows[row].cell(0))).map(|count| count as usize);
        let mut block = Block { rows, first, own_columns: Vec::new() };

        let bits = rows[0].cell(0).len();
        let is_bits = |row: &Row| {
            row.width() == 1 && row.cell(0).len() == bits && row.cell(0).iter().all(|bit| b"01".contains(bit))
        };
        let spelling = match () {
            () if bits > 1 && first == 0 && header.is_none() && rows.iter().all(is_bits) => Spelling::Bits,
            () if block.are_numbers() => Spelling::Numbers,
            () if grid.dialect.delimiter == BLANKS || header.is_none() || first == margin => return None,
            () if block
                .cells()
                .all(|cell| value(cell).is_some() || mark(cell).is_some() && !labels.contains(&cell)) =>
            {
                Spelling::Marks
            }
            () => return None,
        };

        let known_rows = table.schema.size.map(|[rows, _]| rows).or(grid.is_whole.then_some(rows.len()));
        let full_size = if header.is_some() { Some(labels.len()) } else { count.or(known_rows) };
        let is_padded = rows.iter().all(|row| row.full_width == rows[0].full_width);
        let triangle = block
            .triangle(full_size.unwrap_or(0))
            .filter(|triangle| !is_padded || header.is_some() || matches!(triangle, Triangle::Upper { .. }));
        let size = match (table.schema.size, triangle) {
            (Some([_, width]), _) => width.checked_sub(first)?,
            _ if header.is_some() => labels.len(),
            _ if spelling == Spelling::Bits => bits,
            (_, Some(_)) => full_size.unwrap_or(usize::MAX),
            _ if grid::is_even(rows) && known_rows != Some(rows[0].full_width.saturating_sub(first)) => {
                rows[0].width().checked_sub(first)?
            }
            _ if is_padded => rows[0].full_width.checked_sub(first)?,
            _ if is_stated => grid::usual_width(rows).checked_sub(first)?,
            _ => return None,
        };
        if size == 0 || grid::widest(rows) > size.saturating_add(first) && !is_stated {
            return None;
        }
        let short_rows = rows.iter().filter(|row| row.full_width < size.saturating_add(first)).count();
        let is_cut = !grid.is_whole && rows.len() <= 2 && size > WIDER_THAN_EDGES;
        if triangle.is_none()
            && spelling != Spelling::Bits
            && 2 * short_rows >= rows.len()
            && !is_cut
            && !is_stated
            && !table.is_declared()
        {
            return None;
        }
        // A row of empty cells is missing from the sample, unless it has a label.
        let blank_rows = (first == margin && grid.is_whole && rows.len() < size && is_padded)
            .then_some(rows[0].blanks_above);
        let places = rows.iter().scan(0, |next, row| {
            let place = *next + blank_rows.map_or(0, |_| row.blanks_above);
            *next = place + 1;
            Some(place)
        });
        block.own_columns = places.collect();
        let last = block.own_columns[rows.len() - 1];
        let is_strictly_upper = rows
            .iter()
            .zip(&block.own_columns)
            .all(|(row, &own)| row.cells().skip(first).take(own + 1).all(<[u8]>::is_empty));
        let is_square = match known_rows {
            Some(known) => {
                known == size
                    || blank_rows.is_some() && (last + 1 == size || last + 2 == size && is_strictly_upper)
            }
            None => rows.len() <= size,
        };

        let places: HashMap<&[u8], usize> = labels.iter().copied().zip(0..).collect();
        let has_numbered_header = above.is_some_and(|above| {
            are_default_names(labels.iter().copied()) || are_default_names(above.cells())
        });
        let has_names = labels.iter().any(|label| value(label).is_none());
        let side = (first > margin).then(|| grid::column(rows, first - 1));
        let is_numbered = side.clone().is_some_and(are_counting);
        let is_side_text = side.clone().is_some_and(|side| CellKind::of_all(side) == CellKind::Text);
        let in_order = side.clone().is_some_and(|side| {
            !labels.is_empty() && labels.iter().zip(side).all(|(label, own)| is_same_label(label, own))
        });
        let reordered: Option<Vec<usize>> = side
            .clone()
            .filter(|_| !in_order && rows.len() > 2)
            .and_then(|side| side.map(|own| places.get(own).copied()).collect());
        let mut is_matched = in_order;
        if let Some(own_columns) = reordered {
            let permuted = Block { rows, first, own_columns };
            // The numbers of the rows may by chance be the labels of the columns, in another order.
            is_matched = !is_numbered || permuted.is_undirected() || !block.is_undirected();
            block = if is_matched { permuted } else { block };
        }

        // Labels differ from each other, and are no measurements.
        let corner = above.filter(|_| header > Some(margin)).map(|above| above.cell(first - 1));
        let are_measured = |cells: &mut dyn Iterator<Item = &[u8]>| {
            cells.filter(|cell| !is_word(cell)).any(|cell| cell.contains(&b'.'))
                && !(is_matched
                    && corner.is_none_or(|corner| {
                        is_word(corner) || corner.is_empty() && !block.has_missing_diagonal()
                    }))
        };
        let is_side_valid = side.is_none_or(|mut side| {
            grid::is_key(rows, first - 1)
                && (is_side_text || is_numbered || table.schema.index > 0 || !are_measured(&mut side))
        });
        let is_header_valid = table.has_header().is_some()
            || has_names
                && (places.len() == labels.len() || labels.iter().all(|label| canonical(label).is_none()))
            || places.len() == labels.len()
                && !are_measured(&mut labels.iter().copied())
                && !labels.contains(&&b""[..]);
        // A number in the corner is a cell, unless the numbers beside it are plainly of another kind than the cells.
        let is_corner_valid = table.has_header().is_some()
            || has_numbered_header && !is_matched
            || corner.is_none_or(|corner| !CellKind::of(corner).is_number())
            || is_matched && size > SMALL && (block.are_binary() || block.holds(CellKind::Fraction));
        let is_index_valid = first < margin + 2 || are_counting(grid::column(rows, margin));
        let is_stated_loosely = is_stated && (is_side_text || first == margin);
        if !((is_side_valid || is_stated_loosely) && is_header_valid && is_corner_valid && is_index_valid) {
            return None;
        }

        let is_index = is_numbered && header.is_some() && !has_numbered_header;
        let has_two_modes = header.is_some()
            && !is_matched
            && is_side_text
            && !is_numbered
            && has_names
            && !names::is_series(&labels.iter().map(|label| label.to_vec()).collect::<Vec<_>>());
        let side = match () {
            () if is_matched || has_two_modes && !(is_square && block.is_undirected()) => Side::Matched,
            () if first == margin || is_index => Side::Unlabelled,
            () => Side::Labelled,
        };
        let names_ends =
            names::pairs(labels.iter().copied()).iter().any(|pair| pair.certainty == Certainty::High);
        if names_ends && !is_matched && !is_stated {
            return None;
        }
        let own_size = Some(size).filter(|_| {
            header.is_none()
                && (triangle.is_some() && count.is_some() || triangle.is_none() && rows.len() > 2)
        });
        Some(Self {
            table,
            layout: MatrixLayout {
                corner: header,
                first,
                side,
                triangle,
                size: own_size,
                spelling,
                blank_rows,
            },
            block,
            size,
            is_square: is_square
                && count.is_none_or(|count| {
                    triangle.is_none() || header.is_some() || known_rows.is_none_or(|known| known == count)
                }),
            is_counted: count == Some(size),
            has_names,
            has_plain_side: first == margin
                || first == margin + 1 && (is_side_text || table.schema.index > 0),
            has_two_modes,
            has_numbered_header,
        })
    }
}
