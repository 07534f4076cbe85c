//! Picks the columns of an edge list: the endpoints and the weight.

use super::grid::{self, Kind, Row};
use super::names::{self, Certainty};
use crate::error::{Result, Setting, message};
use crate::input::Column;
use crate::input::job::{Job, shown};
use crate::input::numbers::canonical;

/// How many columns are compared with each other.
const COLUMNS_COMPARED: usize = 8;
/// Two columns that share this much of their values hold the same kind of thing.
const ALIKE: f64 = 0.25;

pub struct Columns<'c> {
    pub job: &'c Job<'c>,
    /// None without a header.
    pub names: &'c [Vec<u8>],
    pub body: &'c [Row<'c>],
}

impl Columns<'_> {
    /// A column as a message names it.
    pub fn describe(&self, column: usize) -> String {
        match self.names.get(column).filter(|name| !name.is_empty()) {
            Some(name) => shown(name),
            None => (column + 1).to_string(),
        }
    }

    /// The endpoints, where the user or the header says which they are.
    pub fn stated_ends(&self) -> Result<Option<[usize; 2]>> {
        if let Some([from, to]) = &self.job.options.columns {
            let ends = [self.resolve(from)?, self.resolve(to)?];
            if ends[0] == ends[1] {
                return Err(self.job.fault(message![Setting::Columns, " names one column twice; name two"]));
            }
            return Ok(Some(ends));
        }
        let leading = self.leading();
        let pairs = names::pairs(self.names.iter().map(Vec::as_slice));
        let is_credible = |pair: &&names::Pair| {
            let is_closer =
                || grid::overlap(self.body, pair.columns) > 0.0 && grid::overlap(self.body, leading) == 0.0;
            let are_labels =
                || pair.columns.iter().all(|&column| Kind::of_column(self.body, column) != Kind::Fraction);
            let follows_index = || pair.columns[0] == leading[1] && self.is_serial(leading[0]);
            pair.certainty > Certainty::Low
                || pair.columns == leading
                || (are_labels() && (is_closer() || follows_index()))
        };
        Ok(pairs.iter().take(COLUMNS_COMPARED).find(is_credible).map(|pair| pair.columns))
    }

    fn is_serial(&self, column: usize) -> bool {
        grid::counts_rows(self.body, column)
    }

    /// The first two columns, after any margin and any index.
    fn leading(&self) -> [usize; 2] {
        let width = grid::usual_width(self.body);
        let is_index = |&column: &usize| {
            let is_index = match self.names.get(column) {
                Some(name) => {
                    names::is_added_index(name)
                        || names::names_index(name)
                            && self.is_serial(column)
                            && Kind::of_column(self.body, column + 2)
                                == Kind::of_column(self.body, column + 1)
                }
                None => {
                    let are_text = (1..3).all(|next| Kind::of_column(self.body, column + next) == Kind::Text);
                    self.is_serial(column)
                        && are_text
                        && grid::overlap(self.body, [column + 1, column + 2]) > 0.0
                }
            };
            is_index && column + 2 < width
        };
        let mut columns = grid::filled_columns(self.body).skip_while(is_index);
        [(); 2].map(|()| columns.next().unwrap_or_default())
    }

    /// The leading columns, unless their values suggest that they are not the endpoints.
    pub fn guessed_ends(&self) -> Result<[usize; 2]> {
        let ends @ [from, to] = self.leading();
        if self.job.options.format.is_some() {
            return Ok(ends);
        }
        let name = |column: usize| self.names.get(column).map_or(&[][..], Vec::as_slice);
        if names::is_node_table(name(from), name(to)) {
            let remedy = message!["give the table of edges, or name the endpoints with ", Setting::Columns];
            return Err(self.job.fault(message!["its header is that of a table of nodes; ", remedy]));
        }
        match self.rival(ends) {
            None => Ok(ends),
            Some([a, b]) => Err(self.job.fault(message![
                "the endpoints could be columns ",
                self.describe(from),
                " and ",
                self.describe(to),
                ", or ",
                self.describe(a),
                " and ",
                self.describe(b),
                "; say which with ",
                Setting::Columns.to(format_args!("{},{}", from + 1, to + 1)),
                " or ",
                Setting::Columns.to(format_args!("{},{}", a + 1, b + 1))
            ])),
        }
    }

    /// Two other columns that look more like the endpoints than `ends` do.
    fn rival(&self, ends @ [from, to]: [usize; 2]) -> Option<[usize; 2]> {
        let body = self.body;
        let width = grid::usual_width(body).min(from + COLUMNS_COMPARED);
        let kind = |column| Kind::of_column(body, column);
        if width <= to + 1 || body.len() < 3 {
            return None;
        }
        // An index among numbers looks like a tree that lists each vertex once, with a weight.
        let steps_along = || body.windows(2).all(|pair| pair[0].cell(to) == pair[1].cell(from));
        let next = [to, to + 1];
        let has_loop = body.iter().any(|row| row.cell(to) == row.cell(to + 1));

        if body.len() > 4 && self.is_serial(from) && next.iter().all(|&column| kind(column) == Kind::Integer)
        {
            let is_weight = self.names.get(to + 1).is_some_and(|name| names::names_weight(name));
            if !is_weight && !has_loop && !steps_along() && grid::overlap(body, next) > ALIKE {
                return Some(next);
            }
        }
        // Lists of contacts start with the time.
        let is_time =
            body.is_sorted_by_key(|row| canonical(row.cell(from))) && grid::values(body, from).len() > 3;
        let are_integers = (from..=to + 1).all(|column| kind(column) == Kind::Integer);
        let is_closer = || grid::overlap(body, next) > ALIKE.max(8.0 * grid::overlap(body, ends));
        if is_time && are_integers && !has_loop && is_closer() {
            return Some(next);
        }
        if grid::overlap(body, ends) > 0.0 && kind(from) == kind(to) {
            return None;
        }
        let pairs =
            (from..width).flat_map(|a| (a + 1..width).map(move |b| [a, b])).filter(|&pair| pair != ends);
        let is_rival = |&pair @ [a, b]: &[usize; 2]| {
            let is_plausible = kind(a) == Kind::Text
                || (kind(a) == Kind::Integer && (kind(from) != kind(to) || kind(from) == Kind::Fraction));
            // Two attributes with a few values each, such as the genders of the endpoints, overlap too.
            let variety = |column| grid::values(body, column).len();
            let is_varied = variety(a).max(variety(b)) >= variety(from).min(variety(to)).max(3);
            kind(a) == kind(b) && is_plausible && is_varied && grid::overlap(body, pair) > ALIKE
        };
        pairs.into_iter().find(is_rival)
    }

    /// The column that the filter of weights goes by.
    pub fn weight(&self, ends: [usize; 2]) -> Result<Option<usize>> {
        if self.job.filter.is_none() {
            return Ok(None);
        }
        if let Some(column) = &self.job.options.weight_column {
            return self.resolve(column).map(Some);
        }
        let after = ends[0].max(ends[1]) + 1;
        let is_numeric = |&column: &usize| Kind::of_column(self.body, column).is_number();
        let numeric: Vec<usize> = (after..self.names.len()).filter(is_numeric).take(2).collect();
        match (names::weight(self.names, ends), &numeric[..]) {
            (Some(column), _) | (None, &[column]) => Ok(Some(column)),
            _ if self.names.len() <= after => Ok(Some(after)),
            _ => Err(self.job.fault(message![
                "cannot tell which column is the weight; name it with ",
                Setting::WeightColumn
            ])),
        }
    }

    fn resolve(&self, column: &Column) -> Result<usize> {
        let name = match column {
            Column::Number(number) => return Ok(number - 1),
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
}
