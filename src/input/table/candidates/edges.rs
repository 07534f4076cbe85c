//! A row an edge: which two columns are the ends, and whether every row is an edge.

use super::ends::{self, NamedEnds};
use super::{Candidates, FEW_ROWS, Support, objections, sections, weight};
use crate::error::{Result, message};
use crate::input::numbers::is_missing;
use crate::input::table::names;
use crate::input::table::profile::Profile;
use crate::input::table::profile::pair::{ALIKE, Evidence, Pair};
use crate::input::table::reading::{Endpoints, LabelForm, Shape, Top};
use crate::input::table::source::Table;
use crate::input::table::source::cells::{CellKind, value};
use crate::input::table::source::declared::Declared;
use crate::input::table::source::dialect::BLANKS;
use crate::input::table::source::grid;

/// How much more evidence than the customary columns another pair needs to be mentioned, to stand level with
/// them, and to be read in their place.
const NOTABLE: Evidence = 1.0;
const LEVEL: Evidence = 3.0;
const CONVINCING: Evidence = 5.0;
/// What a name is worth that is a noun for a vertex, or one of a pair such as `p1` and `p2`.
const NAME: Evidence = 2.0;
/// How many columns that could hold labels are compared with each other.
const COLUMNS_COMPARED: usize = 16;
/// How many other pairs a message lists.
const RIVALS_LISTED: usize = 3;

pub fn offer(
    table: &Table<'_>,
    top: &Top,
    profile: &Profile<'_>,
    named: Option<NamedEnds>,
    is_stated: bool,
    found: &mut Candidates,
) -> Result<()> {
    let options = table.job.options;
    if Declared::new(&table.grid).is_dynamic && options.filter.is_none() && options.columns.is_none() {
        found.settle(top, Shape::Events);
        return Ok(());
    }
    let customary = ends::customary(table, profile);
    match (named, &ends::joined(profile, customary[0])[..]) {
        (Some(NamedEnds { ends, finer }), _) => {
            found.add(top, Shape::Edges(ends), Support::Likely);
            if let Some((columns, support)) = finer {
                let doubt = "another pair of columns tells more vertices apart";
                found.add_rival(top, Shape::Edges(Endpoints::plain(columns)), support, doubt);
            }
        }
        (None, [_, _, ..]) if table.grid.dialect.delimiter == BLANKS && !is_stated => {
            found.objection = Some("each field is an edge of its own; write one a line".into());
        }
        (None, &[column, ..]) if !is_stated || profile.width == 1 => {
            let ends = Endpoints { columns: [column; 2], form: LabelForm::Joined };
            found.add(top, Shape::Edges(ends), Support::Likely);
        }
        (None, _) => offer_by_values(table, top, profile, &customary, is_stated, found),
    }
    if let Some(Shape::Edges(ends)) =
        found.best().filter(|best| best.support > Support::Possible).map(|best| best.reading.shape.clone())
    {
        if !is_stated {
            sections::check_second_header(table.job, profile, ends.columns)?;
        }
        offer_pairs(table, top, profile, ends, found);
    }
    Ok(())
}

/// Sets the customary columns against every other pair that could hold labels.
fn offer_by_values(
    table: &Table<'_>,
    top: &Top,
    profile: &Profile<'_>,
    customary: &[[usize; 2]],
    is_stated: bool,
    found: &mut Candidates,
) {
    let edges = |columns| Shape::Edges(Endpoints::plain(columns));
    let usual = profile.pair(customary[0]);
    let objection = objections::against(table, profile, &usual).filter(|_| !is_stated);
    let mut rivals: Vec<(Evidence, Pair)> = rivals(table, profile, &usual, customary, objection.is_some())
        .into_iter()
        .map(|pair| (evidence(profile, &pair), pair))
        .collect();
    rivals.sort_by(|a, b| b.0.total_cmp(&a.0));
    let to_beat = if objection.is_some() || rivals.is_empty() { 0.0 } else { evidence(profile, &usual) };
    let best = rivals.first().map_or(0.0, |rival| rival.0);
    // With nothing to choose between, the only columns of labels need only have labels in common.
    let is_alone = objection.as_ref().is_some_and(|objection| objection.is_of_a_column)
        && matches!(&rivals[..], [(_, only)] if only.shared > 0 || only.kind() == Some(CellKind::Text));
    let is_star = usual.places.iter().any(|&place| profile.column(place).variety() == 1);
    let shares_nothing = usual.shared == 0 && !is_star;
    // A tree has each vertex once in its first column too, but no loop.
    let may_be_index = profile.column(usual.places[0]).counts_rows && usual.loops > 0;
    let support = |evidence: Evidence, pair: &Pair| {
        let lead = evidence - to_beat;
        let may_overrule = match &objection {
            Some(objection) => {
                objection.is_of_a_column
                    || pair.kind() == Some(CellKind::Text)
                    || ends::are_paired(profile, pair)
            }
            None => !is_stated && profile.rows.len() > 2,
        };
        match () {
            () if best - evidence >= LEVEL => None,
            () if is_alone || may_overrule && lead >= CONVINCING && pair.containment() >= ALIKE => {
                Some(Support::Likely)
            }
            () if customary.contains(&pair.places) && lead > -LEVEL => Some(Support::Customary),
            () if objection.is_none()
                && !is_stated
                && (shares_nothing && lead >= LEVEL || may_be_index && lead >= NOTABLE) =>
            {
                Some(Support::Customary)
            }
            () => (lead >= NOTABLE).then_some(Support::Possible),
        }
    };
    let mut offers: Vec<_> =
        rivals.iter().filter_map(|(evidence, pair)| Some((pair.places, support(*evidence, pair)?))).collect();
    offers.truncate(RIVALS_LISTED);

    let is_overruled = offers.iter().any(|&(_, support)| support == Support::Likely);
    match objection {
        Some(objection) => found.objection = Some(objection.cause),
        None if is_overruled => {}
        None => found.add(top, edges(usual.places), Support::Customary),
    }
    for (columns, support) in offers {
        found.add_rival(top, edges(columns), support, "more than one pair of columns could be the endpoints");
    }
    if !is_stated && found.fitting.len() == 1 && found.objection.is_none() && !is_overruled {
        found.caution = objections::caution(profile, &usual);
    }
}

fn evidence(profile: &Profile<'_>, pair: &Pair<'_>) -> Evidence {
    let nouns = pair.places.iter().filter(|&&place| names::names_vertices(profile.name(place))).count();
    let names = nouns + 2 * usize::from(ends::are_paired(profile, pair));
    // Two columns of words go together sooner than a word and a number do.
    pair.evidence() + NAME * (names + usize::from(pair.kind() == Some(CellKind::Text))) as f64
}

/// The other pairs of columns that could be the ends.
fn rivals<'p>(
    table: &Table<'_>,
    profile: &'p Profile<'p>,
    usual: &Pair<'_>,
    customary: &[[usize; 2]],
    is_objected: bool,
) -> Vec<Pair<'p>> {
    let rows = profile.rows.len();
    let could_hold_labels = |&place: &usize| {
        let column = profile.column(place);
        // A column that counts the rows has the numbers of an end by its nature.
        let is_index =
            column.counts_rows && (place < usual.places[0] || place > usual.places[1] && !is_objected);
        let is_time =
            column.kind.is_number() && names::names_time(profile.name(place)) || column.holds_times();
        let is_quantity = profile.is_named_quantity(place) || is_time;
        matches!(column.kind, CellKind::Integer | CellKind::Text)
            && column.is_filled
            && !is_index
            && !is_quantity
    };
    let places: Vec<usize> = (0..profile.width).filter(could_hold_labels).take(COLUMNS_COMPARED).collect();
    let starts_with_index =
        profile.column(usual.places[0]).counts_rows && names::names_index(profile.name(usual.places[0]));
    // Columns that share their labels explain themselves. Only one that has those labels too can contest them.
    let is_coherent = !is_objected
        && !starts_with_index
        && usual.shared > 0
        && 2 * usual.loops <= rows
        && match usual.kind() {
            Some(CellKind::Text) => true,
            Some(_) => (usual.likeness() >= ALIKE || !table.grid.is_whole) && !usual.meet_by_chance(),
            None => false,
        };
    let fewest = usual.places.map(|place| profile.column(place).variety()).into_iter().min().unwrap_or(0);
    let is_rival = |pair: &Pair| {
        let is_apart = pair.places.iter().all(|place| !usual.places.contains(place));
        // The genders of the two ends share their values too, and so do their names where the ends are ids.
        let is_coarse = pair.variety() < fewest || usual.shared > 0 && usual.determines(pair.places);
        // The ends of a star or a matching share no label, and then one of them has each label once.
        let may_be_star = pair.places.iter().any(|&place| profile.column(place).is_key);
        let is_related = pair.shared > 0
            || ends::are_paired(profile, pair)
            || pair.kind() == Some(CellKind::Text) && (is_objected || usual.kind().is_none() && may_be_star);
        pair.kind().is_some()
            && is_related
            && 2 * pair.loops <= rows
            && (is_objected || !is_apart || !is_coherent && !is_coarse)
            && !objections::are_coordinates(profile, pair)
    };
    let pairs = places.iter().enumerate().flat_map(|(at, &a)| places[at + 1..].iter().map(move |&b| [a, b]));
    let others = pairs
        .filter(|places| !customary.contains(places))
        .map(|places| profile.pair(places))
        .filter(is_rival);
    others.chain(customary[1..].iter().map(|&places| profile.pair(places))).collect()
}

/// A table of every pair is a matrix written out, and its zeros and gaps are no edges. A bound has its own say.
fn offer_pairs(table: &Table<'_>, top: &Top, profile: &Profile<'_>, ends: Endpoints, found: &mut Candidates) {
    let options = table.job.options;
    if options.filter.is_some() || options.format.is_some() || ends.form == LabelForm::Joined {
        return;
    }
    let pair = profile.pair(ends.columns);
    let Some(values) = weight::plain_column(profile, &ends) else { return };
    let proper = profile.rows.iter().filter(|row| row.cell(ends.columns[0]) != row.cell(ends.columns[1]));
    let Some(gap) = proper.clone().map(|row| row.cell(values)).find(|cell| value(cell) == Some(0.0)) else {
        return;
    };
    let has_values = grid::column(profile.rows, values).any(|cell| value(cell) != Some(0.0));
    let support = match pair.full_sources(table.grid.is_whole) {
        _ if table.grid.is_whole && !has_values => return,
        _ if pair.loops == 0 && ends.columns.iter().any(|&end| profile.column(end).variety() == 1) => return,
        Some(3..) if pair.has_both_directions(table.grid.is_whole) => Support::Strong,
        Some(2..) if profile.kind(values) == CellKind::Truth => Support::Strong,
        // One triangle of few pairs may be a complete graph, and a zero among them a weight.
        Some(2..)
            if profile.rows.len() >= FEW_ROWS
                && (is_missing(gap) || profile.column(values).variety() == 2) =>
        {
            Support::Strong
        }
        Some(2..) => Support::Possible,
        Some(_) if !table.grid.is_whole && pair.loops > 0 => Support::Possible,
        _ => return,
    };
    let support =
        if options.columns.is_some() || found.fitting.len() > 1 { Support::Possible } else { support };
    if support == Support::Strong {
        found.fitting.clear();
    }
    let doubt = message![
        "it lists every pair, and column ",
        top.describe(table, values),
        " is zero, false or missing for some"
    ];
    found.add_rival(top, Shape::Pairs { ends, values }, support, doubt);
}
