//! A matrix: every place where its cells could start is tried, and the one with the best sign is offered.

use hashbrown::HashSet;

use super::matrix_fit::{Fit, SMALL, corners};
use super::{Candidates, Support};
use crate::error::Result;
use crate::input::table::reading::{Shape, Side, Spelling, Top, Triangle};
use crate::input::table::source::Table;
use crate::input::table::source::cells::{CellKind, are_counting, value};
use crate::input::table::source::grid::{self, Row};

/// What shows that a block is a matrix, from the weakest to the strongest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Sign {
    None,
    /// It is square, and no more.
    Square,
    /// It is small, and its diagonal is empty.
    SmallWithoutLoops,
    /// It has the cells of a matrix and not the shape, which the reader will refuse.
    Misshapen,
    /// It is large, and its diagonal or its first two columns are not those of edges.
    Diagonal,
    Binary,
    /// The same labels stand along the top and the side, and their order does not make it symmetric.
    Matched,
    /// It is symmetric, or one triangle.
    Undirected,
    MatchedAndUndirected,
}

pub fn offer(table: &Table<'_>, is_stated: bool, found: &mut Candidates) -> Result<()> {
    let fits = corners(table).filter_map(|corner| Some((corner, Fit::new(table, corner, is_stated)?)));
    // Of equals the first is taken, which is the plainest.
    let best = fits
        .map(|(corner, fit)| (fit.sign(), corner, fit))
        .reduce(|best, next| if next.0 > best.0 { next } else { best });
    let Some((sign, corner, fit)) = best else {
        if is_stated {
            found.objection = Some(
                "it is no square of numbers; check that the file is whole, or write it as an edge list"
                    .into(),
            );
        }
        return Ok(());
    };
    let support = match sign {
        _ if is_stated => Support::Certain,
        Sign::None => return Ok(()),
        Sign::Square => Support::Possible,
        Sign::SmallWithoutLoops => Support::Customary,
        _ => Support::Certain,
    };
    if support == Support::Certain && !fit.shows_its_diagonal() {
        let cause = "it is one triangle of a matrix, and nothing shows whether that has the diagonal";
        return Err(table.job.fault(format_args!("{cause}; write the whole matrix")));
    }
    let top =
        Top { titles: corner.top, body: corner.top + usize::from(corner.header.is_some()), ..Top::default() };
    found.add_rival(&top, Shape::Matrix(fit.layout), support, "it could be a matrix or edges with numbers");
    Ok(())
}

impl Fit<'_> {
    fn sign(&self) -> Sign {
        let Self { block, layout, size, is_square, .. } = self;
        let rows = block.rows.len();
        let is_small = *size <= SMALL;
        let is_array = self.table.schema.is_array || self.has_numbered_header && self.table.is_declared();
        if layout.spelling == Spelling::Bits {
            return if *is_square { Sign::Binary } else { Sign::None };
        }
        if layout.side == Side::Matched && !self.has_two_modes {
            // `,0,1` is also how pandas heads an edge list whose columns have no names.
            let has_pattern = block.is_undirected() && block.has_constant_diagonal()
                || block.has_empty_diagonal()
                || block.are_binary();
            let is_like_matrix = match layout.corner {
                _ if self.has_names => true,
                Some(0) => {
                    *size > 2 && layout.triangle.is_none() && (has_pattern || !is_small && block.lacks_ends())
                }
                _ => !self.has_numbered_header || *size > 3 || has_pattern,
            };
            return match () {
                () if !is_like_matrix || *size == 1 && !self.table.is_declared() => Sign::None,
                () if *is_square && block.is_undirected() => Sign::MatchedAndUndirected,
                () if *is_square => Sign::Matched,
                () if (3..*size).contains(&rows) && !self.has_numbered_header => Sign::Misshapen,
                () => Sign::None,
            };
        }
        let is_true_or_false = block.cells().all(|cell| CellKind::of(cell) == CellKind::Truth);
        if layout.spelling == Spelling::Marks || *size < if is_true_or_false { 2 } else { 3 } {
            return Sign::None;
        }
        if layout.triangle.is_some() && layout.corner.is_none() {
            // The lists of neighbours of a complete graph make a triangle too, but name no vertex twice.
            let is_no_list = grid::kind(block.rows, 0) == CellKind::Text
                || block.holds(CellKind::Fraction)
                || rows > 3 && block.repeats_in_a_row();
            let is_long = rows > 3 || self.is_counted && rows == 3;
            return match () {
                () if !is_long || !is_no_list => Sign::None,
                () if !is_square => Sign::Misshapen,
                () if layout.side == Side::Labelled => Sign::Undirected,
                () => Sign::Binary,
            };
        }
        let is_incidence = self.has_two_modes
            && block.are_binary()
            && (self.table.grid.rows[0].cell(0).is_empty() || *size > 3);
        if !is_square || layout.side == Side::Matched {
            let is_adjacency = || {
                block.are_binary()
                    || !is_small && rows < *size && block.is_undirected() && block.has_empty_diagonal()
            };
            let is_misshapen = is_incidence
                || self.has_plain_side
                    && !self.has_two_modes
                    && rows > 2
                    && *size > 3
                    && grid::is_even(block.rows)
                    && is_adjacency();
            return if is_misshapen { Sign::Misshapen } else { Sign::None };
        }
        let is_bare = layout.corner.is_none() && layout.first == 0;
        let is_framed =
            self.has_plain_side && (layout.corner.is_none() || self.has_names || self.has_numbered_header);
        let is_numbered = layout.first > 0 && are_counting(grid::column(block.rows, layout.first - 1));
        let is_undirected =
            (layout.triangle.is_some() || block.is_undirected()) && (rows > 2 || self.table.is_declared());
        let has_edge_like_start = !block.lacks_ends();
        match () {
            () if is_undirected && (!is_small || block.has_constant_diagonal() || !has_edge_like_start) => {
                Sign::Undirected
            }
            () if block.are_binary() && (is_framed || !is_small || layout.corner.is_some()) => Sign::Binary,
            () if is_array && *size > 3 && self.has_plain_side => Sign::Diagonal,
            () if is_small && block.has_empty_diagonal() && is_numbered && layout.corner.is_some() => {
                Sign::Diagonal
            }
            () if is_small && block.has_empty_diagonal() && is_framed && !is_array => Sign::SmallWithoutLoops,
            () if is_small => Sign::None,
            () if (is_framed || is_numbered)
                && (self.is_counted || block.has_empty_diagonal())
                && rows > 1 =>
            {
                Sign::Diagonal
            }
            () if is_framed
                && !has_edge_like_start
                && (is_bare && rows > 1 || block.has_constant_diagonal() && rows > 2) =>
            {
                Sign::Diagonal
            }
            () if self.table.grid.is_whole && *size > SMALL + 1 && (is_bare || layout.first == 1) => {
                Sign::Square
            }
            () => Sign::None,
        }
    }

    /// Without labels, a triangle with its diagonal looks like a larger one without.
    fn shows_its_diagonal(&self) -> bool {
        let Some(triangle) = self.layout.triangle.filter(|_| self.layout.corner.is_none()) else {
            return true;
        };
        let is_lower = matches!(triangle, Triangle::Lower { .. });
        let diagonal = |row: &Row| value(row.cell(if is_lower { row.width() - 1 } else { 0 }));
        let ends: HashSet<_> = self.block.rows.iter().map(|row| diagonal(row).map(f64::to_bits)).collect();
        let is_all = |expected: f64| ends.len() == 1 && ends.contains(&Some(expected.to_bits()));
        match self.layout.side {
            Side::Unlabelled => {
                self.is_counted || is_all(0.0) || is_all(1.0) && self.block.holds(CellKind::Fraction)
            }
            _ => is_lower || self.size != usize::MAX,
        }
    }
}
