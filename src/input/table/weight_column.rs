//! The column that a filter of weights goes by.

use super::columns::{COLUMNS_EXAMINED, Columns};
use super::endpoints::Endpoints;
use super::grid::{self, CellKind};
use super::names;
use super::statistics::{numbers, variety};
use crate::error::{Error, Message, Result, Setting, message};
use crate::input::job::filter::WeightFilter;

/// Names of which the first that is found is the weight, whatever stands beside it.
const WEIGHTS: &str = "weight weights";
const SCORES: &str = "combinedscore score";
/// Names for what grows with closeness, and for what shrinks with it.
const SIMILARITIES: &str = "w wt confidence confidencevalues strength similarity correlation cor corr r rho r2 phasedr2 \
    unphasedr2 jaccard cosine identity pident ani kinship kin propibd pihat relatedness relatednessphi relatednessajk";
const DISTANCES: &str = "distance dist cost length p pval pvalue padj fdr qval qvalue evalue";
/// Names that could be any number's.
const VAGUE: &str = "value count";

impl Columns<'_> {
    pub fn weight(&self, ends: &Endpoints) -> Result<Option<usize>> {
        let Some(filter) = self.job.options.filter else { return Ok(None) };
        if let Some(column) = &self.job.options.weight_column {
            return self.resolve(column).map(Some);
        }
        let after = ends.columns[0].max(ends.columns[1]) + 1;
        let is_free = |column: &usize| {
            !ends.columns.contains(column) && !(0..2).any(|end| ends.scope(end).contains(column))
        };
        let width = grid::usual_width(self.body).max(self.names.len());
        let named = |list: &str| -> Vec<usize> {
            let with_name = |name| {
                (0..self.names.len()).filter(is_free).find(|&column| names::plain(self.name(column)) == name)
            };
            list.split(' ').filter_map(with_name).collect()
        };
        let is_numeric = |&column: &usize| self.kind(column).is_number();
        let numeric: Vec<usize> =
            (after..width).take(COLUMNS_EXAMINED).filter(is_free).filter(is_numeric).collect();
        let distances = if filter.least.is_none() { named(DISTANCES) } else { Vec::new() };
        let tiers = [named(WEIGHTS), distances, named(SCORES), named(SIMILARITIES), named(VAGUE)];
        let (column, is_guessed) = match tiers.iter().enumerate().find(|(_, tier)| !tier.is_empty()) {
            Some((0 | 2, tier)) => (tier[0], false),
            Some((rank, tier)) if tier.len() == 1 => (tier[0], rank == tiers.len() - 1),
            Some((_, tier)) => return Err(self.weight_doubt(tier)),
            None if self.names.len() <= after => (after, true),
            None if numeric.len() == 1 => (numeric[0], false),
            None => return Err(self.weight_doubt(&numeric)),
        };
        if is_guessed { self.borne_out(column, &numeric, filter).map(Some) } else { Ok(Some(column)) }
    }

    /// A bound is meant for a column whose values lie on both sides of it.
    fn borne_out(&self, guess: usize, numeric: &[usize], filter: WeightFilter) -> Result<usize> {
        let is_divided = |&column: &usize| {
            let kept = numbers(self.body, column).map(|weight| filter.keeps(weight));
            kept.clone().any(|kept| kept) && kept.clone().any(|kept| !kept)
        };
        let fractions = numeric
            .iter()
            .copied()
            .filter(|&column| column != guess && self.kind(column) == CellKind::Fraction);
        let is_no_weight =
            !self.kind(guess).is_number() || self.body.len() > 2 && variety(self.body, &[guess]) == 1;
        let mut rivals: Vec<usize> = fractions.filter(|column| is_no_weight || is_divided(column)).collect();
        match rivals[..] {
            _ if is_divided(&guess) || self.body.iter().any(|row| row.cell(guess).starts_with(b"{")) => {
                Ok(guess)
            }
            [] => Ok(guess),
            [rival] if is_no_weight && is_divided(&rival) => Ok(rival),
            _ => {
                rivals.extend(self.kind(guess).is_number().then_some(guess));
                Err(self.weight_doubt(&rivals))
            }
        }
    }

    fn weight_doubt(&self, candidates: &[usize]) -> Error {
        let cause = "cannot tell which column is the weight; ";
        let choice = |(place, &column): (usize, &usize)| {
            let name = if self.name(column).is_empty() {
                String::new()
            } else {
                format!(" for {}", self.describe(column))
            };
            message![if place == 0 { "say " } else { " or " }, Setting::WeightColumn.to(column + 1), name]
        };
        self.job.fault(match candidates.len() {
            2..=6 => message![
                cause,
                candidates.iter().enumerate().map(choice).fold(Message::default(), Message::and)
            ],
            _ => message![cause, "name it with ", Setting::WeightColumn],
        })
    }
}
