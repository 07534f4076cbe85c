//! The columns of an edge list: their names, those that the user states, and those that lead.

use super::endpoints::{Endpoints, LabelForm, split_joined};
use super::grid::{self, CellKind, Row};
use super::names;
use super::statistics::{counts_rows, is_distinct, overlap};
use crate::error::{Error, Result, Setting, message};
use crate::input::Column;
use crate::input::job::{ReadJob, shown};

/// How many columns are examined for the endpoints or the weight.
pub const COLUMNS_EXAMINED: usize = 64;

pub struct Columns<'c> {
    pub job: &'c ReadJob<'c>,
    /// None without a header.
    pub names: &'c [Vec<u8>],
    pub body: &'c [Row<'c>],
}

impl Columns<'_> {
    pub fn name(&self, column: usize) -> &[u8] {
        self.names.get(column).map_or(&[], Vec::as_slice)
    }

    pub fn kind(&self, column: usize) -> CellKind {
        CellKind::of_column(self.body, column)
    }

    /// A column as a message names it.
    pub fn describe(&self, column: usize) -> String {
        match self.name(column) {
            [] => (column + 1).to_string(),
            name => shown(name),
        }
    }

    /// Completes "endpoints in ...".
    pub fn describe_ends(&self, ends: &Endpoints) -> String {
        let end = |end: usize| {
            let scope = if matches!(ends.form, LabelForm::Prefixed(_)) { ends.scope(end) } else { &[] };
            scope
                .iter()
                .chain([&ends.columns[end]])
                .map(|&column| self.describe(column))
                .collect::<Vec<_>>()
                .join(":")
        };
        match ends.form {
            LabelForm::Joined => format!("column {}", end(0)),
            _ => format!("columns {} and {}", end(0), end(1)),
        }
    }

    /// Refuses a table in which two pairs of columns fit.
    pub fn doubt(&self, likelier: [usize; 2], other: [usize; 2]) -> Error {
        let [likelier, other] = [likelier, other].map(Endpoints::plain);
        self.job.fault(message![
            "the endpoints could be ",
            self.describe_ends(&likelier),
            ", or ",
            self.describe_ends(&other),
            "; say which with ",
            Setting::Columns.to(likelier.as_option()),
            " or ",
            Setting::Columns.to(other.as_option())
        ])
    }

    /// The endpoints, where the user says which they are.
    pub fn stated_ends(&self) -> Result<Option<Endpoints>> {
        let Some([from, to]) = &self.job.options.columns else { return Ok(None) };
        let [(from_scope, from), (to_scope, to)] = [self.resolve_end(from)?, self.resolve_end(to)?];
        if from == to {
            return Err(self.job.fault(message![Setting::Columns, " names one column twice; name two"]));
        }
        let is_plain = from_scope.is_empty() && to_scope.is_empty();
        let form = if is_plain { LabelForm::Plain } else { LabelForm::Prefixed([from_scope, to_scope]) };
        Ok(Some(Endpoints { columns: [from, to], form }))
    }

    /// A column, and any before it in `FID1+IID1`.
    fn resolve_end(&self, column: &Column) -> Result<(Vec<usize>, usize)> {
        if let Column::Name(name) = column
            && !self.names.iter().any(|known| known.eq_ignore_ascii_case(name.as_bytes()))
            && let Some((scope, last)) = name.rsplit_once('+')
        {
            let scope = scope.split('+').map(|part| self.resolve(&part.into())).collect::<Result<_>>()?;
            return Ok((scope, self.resolve(&last.into())?));
        }
        Ok((Vec::new(), self.resolve(column)?))
    }

    pub fn resolve(&self, column: &Column) -> Result<usize> {
        let name = match column {
            Column::Number(number) => {
                return number.checked_sub(1).ok_or_else(|| self.job.fault("columns are numbered from 1"));
            }
            Column::Name(name) => name,
        };
        let plain = names::plain(name.as_bytes());
        let exact = self.names.iter().position(|known| known == name.as_bytes());
        exact.or_else(|| self.names.iter().position(|known| names::plain(known) == plain)).ok_or_else(|| {
            let known: Vec<String> = self.names.iter().take(40).map(|known| shown(known)).collect();
            self.job.fault(match known.is_empty() {
                true => format!("found no header with a column \"{name}\"; give the column's number, from 1"),
                false => format!("has no column \"{name}\"; choose from {}", known.join(", ")),
            })
        })
    }

    /// The first two columns, after any margin and any index.
    pub fn leading(&self) -> [usize; 2] {
        let width = grid::usual_width(self.body);
        let is_index = |&column: &usize| column + 2 < width && self.is_index(column, width);
        let mut columns = grid::filled_columns(self.body).skip_while(is_index);
        [(); 2].map(|()| columns.next().unwrap_or_default())
    }

    /// The first column, if no two rows agree in it.
    pub fn row_key(&self) -> Option<usize> {
        grid::filled_columns(self.body)
            .next()
            .filter(|&key| self.body.len() > 2 && is_distinct(self.body, key))
    }

    fn is_index(&self, column: usize, width: usize) -> bool {
        let (body, next) = (self.body, [column + 1, column + 2]);
        let are_alike = self.kind(next[0]) == self.kind(next[1]);
        match self.names.get(column) {
            // pandas leaves both endpoints of a stacked matrix unnamed, as the two levels of its index.
            Some(name) if names::is_added_index(name) => match self.names.get(column + 1) {
                Some(second) if names::is_added_index(second) => {
                    column + 3 < width && self.kind(column) == CellKind::Integer && is_distinct(body, column)
                }
                // Names before nothing but numbers are what was measured.
                _ if self.kind(column) == CellKind::Text
                    && (next[0]..width).take(COLUMNS_EXAMINED).all(|other| self.kind(other).is_number()) =>
                {
                    false
                }
                _ => are_alike || is_distinct(body, column) || self.kind(column) != self.kind(next[0]),
            },
            Some(name) => names::names_index(name) && counts_rows(body, column) && are_alike,
            None => {
                counts_rows(body, column)
                    && are_alike
                    && self.kind(next[0]) == CellKind::Text
                    && overlap(body, next) > 0.0
            }
        }
    }

    /// The columns in which every cell is the name of an edge, unless the leading ones are plainly endpoints.
    pub fn joined(&self) -> Vec<usize> {
        let (body, width) = (self.body, grid::usual_width(self.body));
        if width > 1 && overlap(body, self.leading()) > 0.0 {
            return Vec::new();
        }
        let is_joined = |&column: &usize| {
            let ends: Option<Vec<_>> = body.iter().map(|row| split_joined(row.cell(column))).collect();
            ends.is_some_and(|ends| {
                let sources: std::collections::HashSet<_> = ends.iter().map(|[from, _]| from).collect();
                width == 1
                    || names::names_edges(self.name(column))
                    || ends.iter().any(|[_, to]| sources.contains(to))
            })
        };
        (0..width.min(COLUMNS_EXAMINED)).filter(is_joined).collect()
    }
}
