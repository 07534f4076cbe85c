//! Other columns that look more like the endpoints than the leading two, where no names say.

use std::cmp::Reverse;

use super::columns::Columns;
use super::grid::{self, CellKind};
use super::names;
use super::statistics::{ALIKE, counts_rows, is_filled, loops, loops_by_chance, numbers, overlap, variety};
use crate::error::Result;
use crate::input::numbers::canonical;

/// How many columns are compared with each other.
const COLUMNS_COMPARED: usize = 8;
/// A weight that should equal its endpoint this many times, and never does, is no weight: 5% and 2% are chance.
const SUSPICIOUS: f64 = 3.0;
const CONVINCING: f64 = 4.0;

impl Columns<'_> {
    /// `leading`, if nothing rivals it, or else the one pair that fits.
    pub fn unrivalled(&self, leading @ [from, to]: [usize; 2]) -> Result<[usize; 2]> {
        let (body, next) = (self.body, [to, to + 1]);
        if grid::usual_width(body) <= to + 1 || body.len() < 3 {
            return Ok(leading);
        }
        let could_be_ends = (from..=to + 1).all(|column| self.kind(column) == CellKind::Integer)
            && loops(body, next) == 0
            && !names::names_weight(self.name(to + 1));
        if could_be_ends && overlap(body, next) > ALIKE.max(8.0 * overlap(body, leading)) {
            let (is_time, chance) = (self.is_time(from), loops_by_chance(body, next));
            if is_time && chance >= CONVINCING {
                return Ok(next);
            }
            if is_time || chance >= SUSPICIOUS && self.rises(from) {
                return Err(self.doubt(next, leading));
            }
        }
        let is_indexed =
            could_be_ends && body.len() > 4 && counts_rows(body, from) && self.is_no_tree(leading);
        match is_indexed.then_some(next).or_else(|| self.closer_pair(leading)) {
            Some(rival) => Err(self.doubt(rival, leading)),
            None => Ok(leading),
        }
    }

    fn rises(&self, column: usize) -> bool {
        self.body.is_sorted_by_key(|row| canonical(row.cell(column))) && variety(self.body, &[column]) > 3
    }

    /// Lists of contacts start with the time: by name, in seconds since 1970, or in the steps of a sensor.
    fn is_time(&self, column: usize) -> bool {
        let times = || self.body.iter().map(|row| canonical(row.cell(column)).unwrap_or(1));
        let first = times().next().unwrap_or_default();
        let step = times().map(|time| time.abs_diff(first)).fold(0, greatest_common_divisor);
        names::names_time(self.name(column)) || self.rises(column) && (step >= 5 || first > 100_000_000)
    }

    /// A column that counts the rows is an index, or else a tree lists each vertex once, with a weight.
    /// This looks for what the two numbers after an index show, and a parent and a weight do not.
    fn is_no_tree(&self, leading @ [_, to]: [usize; 2]) -> bool {
        let (body, next) = (self.body, [to, to + 1]);
        let pairs = |[a, b]: [usize; 2]| numbers(body, a).zip(numbers(body, b));
        let is_ordered = |columns| pairs(columns).all(|(a, b)| a < b) || pairs(columns).all(|(a, b)| a > b);
        let largest = |column| numbers(body, column).fold(0.0, f64::max);
        let are_alike = overlap(body, next) > ALIKE;
        let is_sorted = body.len() >= variety(body, &[to]) + 8 && pairs(next).is_sorted_by(|a, b| a < b);
        let have_one_range = body.len() >= 100
            && (largest(to) / largest(to + 1) - 1.0).abs() < 0.1
            && largest(to) > 2.0 * body.len() as f64;
        is_sorted
            || have_one_range
            || are_alike && (loops(body, leading) > 0 || loops_by_chance(body, next) >= CONVINCING)
            || are_alike && body.len() >= 8 && is_ordered(next) && !is_ordered(leading)
    }

    /// Two columns that share their values, where the leading ones do not, or hold mostly loops.
    fn closer_pair(&self, leading @ [from, to]: [usize; 2]) -> Option<[usize; 2]> {
        let body = self.body;
        let is_looped = |pair| 2 * loops(body, pair) > body.len();
        if overlap(body, leading) > 0.0 && self.kind(from) == self.kind(to) && !is_looped(leading) {
            return None;
        }
        let varieties = |pair: [usize; 2]| pair.map(|column| variety(body, &[column]));
        let [fewer, more] =
            [usize::min, usize::max].map(|pick| pick(varieties(leading)[0], varieties(leading)[1]));
        let is_poor =
            self.kind(from) != self.kind(to) || self.kind(from) == CellKind::Fraction || is_looped(leading);
        let repeats_a_star = fewer == 1 && 2 * more <= body.len();
        let is_rival = |&pair @ [a, b]: &[usize; 2]| {
            let avoids_loops = || loops(body, pair) == 0 && loops_by_chance(body, pair) >= 1.0;
            let is_plausible = match self.kind(a) {
                CellKind::Text => true,
                CellKind::Integer => is_poor || repeats_a_star && avoids_loops(),
                CellKind::Empty | CellKind::Fraction => false,
            };
            // Two attributes with a few values each, such as the genders of the endpoints, overlap too.
            let is_varied = || varieties(pair).iter().any(|&variety| variety >= fewer.max(3));
            self.kind(a) == self.kind(b)
                && is_plausible
                && is_varied()
                && overlap(body, pair) > ALIKE
                && !is_looped(pair)
                && is_filled(body, a)
                && is_filled(body, b)
        };
        let width = grid::usual_width(body).min(from + COLUMNS_COMPARED);
        let pairs =
            (from..width).flat_map(|a| (a + 1..width).map(move |b| [a, b])).filter(|&pair| pair != leading);
        // Of two pairs, the less varied holds an attribute of the other, as a family is of a person.
        pairs.filter(is_rival).min_by_key(|pair| Reverse(variety(body, pair)))
    }
}

fn greatest_common_divisor(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}
