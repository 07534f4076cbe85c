//! The column that a bound on the weights goes by.

use super::ends;
use crate::error::{Message, Result, Setting, message};
use crate::input::table::names;
use crate::input::table::profile::{COLUMNS_PROFILED, Profile};
use crate::input::table::reading::Endpoints;
use crate::input::table::source::Table;
use crate::input::table::source::cells::CellKind;
use crate::input::table::source::grid;

/// Names of which the first that is found is the weight, whatever stands beside it.
const WEIGHTS: &str = "weight weights";
const SCORES: &str = "combinedscore score";
/// Names for what grows with closeness, and for what shrinks with it.
const SIMILARITIES: &str = "w wt confidence confidencevalues strength similarity correlation cor corr r rho r2 phasedr2 \
    unphasedr2 jaccard cosine identity pident ani kinship kin propibd pihat relatedness relatednessphi relatednessajk";
const DISTANCES: &str = "distance dist cost length p pval pvalue padj fdr qval qvalue evalue";
/// Names that could be any number's.
const VAGUE: &str = "value count";

/// How many columns a message lists.
const COLUMNS_LISTED: usize = 6;

/// The columns that have no part in a label.
fn free_columns<'p>(profile: &Profile<'_>, ends: &'p Endpoints) -> impl Iterator<Item = usize> + use<'p> {
    let is_free =
        |place: &usize| (0..2).all(|end| ends.columns[end] != *place && !ends.scope(end).contains(place));
    (0..grid::widest(profile.rows).max(profile.names.len())).filter(is_free)
}

fn named(profile: &Profile<'_>, ends: &Endpoints, list: &str) -> Vec<usize> {
    let with_name =
        |name| free_columns(profile, ends).find(|&place| names::plain(profile.name(place)) == name);
    list.split(' ').filter_map(with_name).collect()
}

/// The columns of numbers or truth values, but for an index.
fn numeric(profile: &Profile<'_>, ends: &Endpoints) -> Vec<usize> {
    let is_index = |place: usize| {
        let is_unnamed = !profile.names.is_empty() && names::is_added_index(profile.name(place));
        place < ends.columns[0] && (is_unnamed || profile.column(place).counts_rows)
    };
    let is_numeric =
        |&place: &usize| !matches!(profile.kind(place), CellKind::Text | CellKind::Empty) && !is_index(place);
    free_columns(profile, ends).take(COLUMNS_PROFILED).filter(is_numeric).collect()
}

/// The column of values that any bound would go by, if the table leaves no doubt of it.
pub fn plain_column(profile: &Profile<'_>, ends: &Endpoints) -> Option<usize> {
    let only = Some(numeric(profile, ends)).filter(|numeric| numeric.len() == 1);
    named(profile, ends, WEIGHTS).into_iter().chain(only.into_iter().flatten()).next()
}

/// The column that the user states, or else the header names, or else the bound is evidently meant for.
pub fn column(table: &Table<'_>, profile: &Profile<'_>, ends: &Endpoints) -> Result<Option<usize>> {
    let options = table.job.options;
    let Some(filter) = options.filter else { return Ok(None) };
    if let Some(column) = &options.weight_column {
        return ends::resolve(table, profile.names, column).map(Some);
    }
    let doubt = |places: &[usize]| {
        table.job.fault(message!["cannot tell which column is the weight; ", choices(table, profile, places)])
    };
    if filter.is_unbounded() && named(profile, ends, WEIGHTS).is_empty() {
        // Only a bound would tell whether large values are wanted or small ones.
        let closeness = [SCORES, SIMILARITIES].map(|list| named(profile, ends, list)).concat();
        let distances = named(profile, ends, DISTANCES);
        if !closeness.is_empty() && !distances.is_empty() {
            return Err(doubt(&[closeness, distances].concat()));
        }
    }
    let distances = if filter.least.is_none() { DISTANCES } else { WEIGHTS };
    for list in [WEIGHTS, distances, SCORES, SIMILARITIES] {
        match named(profile, ends, list)[..] {
            [] => {}
            [place, ref others @ ..] if others.is_empty() || [WEIGHTS, SCORES].contains(&list) => {
                return Ok(Some(place));
            }
            ref several => return Err(doubt(several)),
        }
    }

    let numeric = numeric(profile, ends);
    let after = ends.columns[0].max(ends.columns[1]) + 1;
    let later: Vec<usize> = numeric.iter().copied().filter(|&place| place >= after).collect();
    let customary = match (&named(profile, ends, VAGUE)[..], &later[..]) {
        (&[place], _) => Some(place),
        _ if profile.names.len() <= after && (grid::widest(profile.rows) > after || numeric.is_empty()) => {
            Some(after)
        }
        ([], &[place]) => Some(place),
        _ => None,
    };
    if let Some(place) =
        customary.filter(|&place| grid::column(profile.rows, place).any(|cell| cell.starts_with(b"{")))
    {
        return Ok(Some(place));
    }
    // A bound is meant for a column whose values lie on both sides of it, and a fraction for fractions.
    let is_divided = |&place: &usize| {
        let mut kept = profile.column(place).numbers.iter().map(|&weight| filter.keeps(weight));
        kept.clone().any(|is_kept| is_kept) && kept.any(|is_kept| !is_kept)
    };
    let is_fractional = filter.least.into_iter().chain(filter.most).any(|bound| bound.fract() != 0.0);
    let is_fraction = |&place: &usize| profile.kind(place) == CellKind::Fraction;
    let mut fitting: Vec<usize> = numeric.iter().copied().filter(is_divided).collect();
    if fitting.is_empty() && is_fractional {
        fitting = numeric.iter().copied().filter(is_fraction).collect();
    }
    let is_no_weight = |place: usize| {
        !numeric.contains(&place)
            || profile.column(place).variety() == 1
            || is_fractional && !is_fraction(&place)
    };
    let chosen = match (customary, &fitting[..]) {
        (Some(place), _) if fitting.is_empty() || fitting.contains(&place) => place,
        (_, &[only]) if customary.is_none_or(is_no_weight) && (is_fraction(&only) || customary.is_none()) => {
            return Ok(Some(only));
        }
        (Some(place), _) if !fitting.iter().any(is_fraction) => place,
        (None, []) if numeric.len() == 1 => numeric[0],
        _ => return Err(doubt(&numeric)),
    };
    fitting.retain(|&place| place != chosen);
    if !fitting.is_empty() {
        fitting.insert(0, chosen);
        table.job.warn(message![
            "the bound fits more than one column; ",
            choices(table, profile, &fitting),
            ". The first of these was read"
        ]);
    }
    Ok(Some(chosen))
}

fn choices(table: &Table<'_>, profile: &Profile<'_>, places: &[usize]) -> Message {
    let choice = |(at, &place): (usize, &usize)| {
        let name = if profile.name(place).is_empty() {
            String::new()
        } else {
            format!(" for {}", profile.describe(place))
        };
        message![
            if at == 0 { "say " } else { ", or " },
            Setting::WeightColumn.to(table.schema.number(place)),
            name
        ]
    };
    match places.len() {
        2..=COLUMNS_LISTED => places.iter().enumerate().map(choice).fold(Message::default(), Message::and),
        _ => message!["name it with ", Setting::WeightColumn],
    }
}
