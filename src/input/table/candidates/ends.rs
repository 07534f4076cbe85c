//! The columns that the user, the header or custom gives as the ends of edges.

use hashbrown::HashSet;

use super::Support;
use crate::error::{Result, Setting, message};
use crate::input::Column;
use crate::input::job::shown;
use crate::input::table::known::LAYOUTS;
use crate::input::table::names::{self, Certainty, NamePair};
use crate::input::table::profile::Profile;
use crate::input::table::profile::pair::Pair;
use crate::input::table::reading::{Endpoints, LabelForm, split_joined};
use crate::input::table::source::Table;
use crate::input::table::source::cells::CellKind;
use crate::input::table::source::grid;

const PAIRS_EXAMINED: usize = 16;

pub struct NamedEnds {
    pub ends: Endpoints,
    /// Another named pair, of which these ends may be only an attribute.
    pub finer: Option<([usize; 2], Support)>,
}

pub fn stated_or_named(table: &Table<'_>, profile: &Profile<'_>) -> Result<Option<NamedEnds>> {
    if let Some([from, to]) = &table.job.options.columns {
        let (from_scope, from) = resolve_end(table, profile.names, from)?;
        let (to_scope, to) = resolve_end(table, profile.names, to)?;
        if from == to {
            return Err(table.job.fault(message![Setting::Columns, " names one column twice; name two"]));
        }
        let is_plain = from_scope.is_empty() && to_scope.is_empty();
        let form = if is_plain { LabelForm::Plain } else { LabelForm::Prefixed([from_scope, to_scope]) };
        return Ok(Some(NamedEnds { ends: Endpoints { columns: [from, to], form }, finer: None }));
    }
    let pairs = name_pairs(profile);
    let first = customary(table, profile)[0];
    let best = pairs.iter().copied().find(|pair| is_credible(profile, pair, first));
    if let Some(ends) = known(profile, best) {
        return Ok(Some(NamedEnds { ends, finer: None }));
    }
    Ok(best.map(|best| finest(table, profile, best, &pairs)))
}

/// A column, and any before it in `FID1+IID1`.
fn resolve_end(table: &Table<'_>, names: &[Vec<u8>], column: &Column) -> Result<(Vec<usize>, usize)> {
    if let Column::Name(name) = column
        && !names.iter().any(|known| known.eq_ignore_ascii_case(name.as_bytes()))
        && let Some((scope, last)) = name.rsplit_once('+')
    {
        let scope =
            scope.split('+').map(|part| resolve(table, names, &part.into())).collect::<Result<_>>()?;
        return Ok((scope, resolve(table, names, &last.into())?));
    }
    Ok((Vec::new(), resolve(table, names, column)?))
}

pub fn resolve(table: &Table<'_>, names: &[Vec<u8>], column: &Column) -> Result<usize> {
    let name = match (column, table.schema.size) {
        (Column::Number(0), _) => return Err(table.job.fault("columns are numbered from 1")),
        (&Column::Number(number), Some([_, width])) if number > width => {
            return Err(table.job.fault(format_args!("it has no column {number}; it has {width}")));
        }
        (&Column::Number(number), _) => return Ok(table.schema.place(number)),
        (Column::Name(name), _) => name,
    };
    let plain = names::plain(name.as_bytes());
    let exact = names.iter().position(|known| known == name.as_bytes());
    exact.or_else(|| names.iter().position(|known| names::plain(known) == plain)).ok_or_else(|| {
        let known: Vec<String> = names.iter().take(40).map(|known| shown(known)).collect();
        table.job.fault(match known.is_empty() {
            true => format!("found no header with a column \"{name}\"; give the column's number, from 1"),
            false => format!("has no column \"{name}\"; choose from {}", known.join(", ")),
        })
    })
}

fn name_pairs(profile: &Profile<'_>) -> Vec<NamePair> {
    let mut pairs = names::pairs(profile.names.iter().map(Vec::as_slice));
    pairs.extend(names::repeated(profile.names));
    pairs.truncate(PAIRS_EXAMINED);
    pairs
}

/// Whether the names of two columns go together, and are not just two of a series.
pub fn are_paired(profile: &Profile<'_>, pair: &Pair<'_>) -> bool {
    let two = pair.places.map(|place| profile.name(place).to_vec());
    let is_any = !names::pairs(two.iter().map(Vec::as_slice)).is_empty() || !names::repeated(&two).is_empty();
    is_any
        && name_pairs(profile)
            .iter()
            .any(|named| !named.is_in_series && named.columns.iter().all(|place| pair.places.contains(place)))
}

/// Whether the values bear a pair of names out. `first` are the customary columns.
fn is_credible(profile: &Profile<'_>, named: &NamePair, first: [usize; 2]) -> bool {
    let pair = profile.pair(named.columns);
    let [from, to] = named.columns.map(|place| profile.kind(place) == CellKind::Text);
    // `sample1`, `sample2` and `sample3` head numbers that were measured.
    let is_long_series = profile.names.len() > first[0] + 4 && names::is_series(&profile.names[first[0]..]);
    let is_measured = pair.are_measurements()
        || named.is_in_series && !to && (named.columns != first || is_long_series || from);
    match named.certainty {
        Certainty::High => true,
        // A program that has no names numbers all the columns, and that says nothing about any two.
        _ if named.is_in_series && names::is_series(&profile.names[first[0].min(profile.names.len())..]) => {
            false
        }
        // `from_all` and `to_all` are two flags.
        Certainty::Likely => !is_measured && (pair.variety() > 2 || 2 * pair.loops <= profile.rows.len()),
        Certainty::Low => !is_measured && named.columns == first && !is_constant(profile, first),
    }
}

/// Whether the columns say the same in every row, as those for the kinds of the ends may.
fn is_constant(profile: &Profile<'_>, columns: [usize; 2]) -> bool {
    profile.rows.len() > 2 && columns.iter().all(|&place| profile.column(place).variety() == 1)
}

/// The ends in a tool's layout, unless the header plainly names others.
fn known(profile: &Profile<'_>, best: Option<NamePair>) -> Option<Endpoints> {
    LAYOUTS.iter().find_map(|layout| {
        let (columns, owners) = layout.columns(profile.names)?;
        if owners.is_empty() {
            return Some(Endpoints::plain(columns));
        }
        let scopes = [0, 1].map(|end| owners.iter().map(|owner| owner[end]).collect());
        let stand_alone =
            layout.may_stand_alone && owners.iter().all(|&owner| profile.pair(columns).determines(owner));
        let form = if stand_alone { LabelForm::Owned(scopes) } else { LabelForm::Prefixed(scopes) };
        best.is_none_or(|best| best.certainty == Certainty::Low || best.columns == columns)
            .then_some(Endpoints { columns, form })
    })
}

/// `best`, unless it only holds an attribute of the vertices in another pair, as a class is of its pupils.
fn finest(table: &Table<'_>, profile: &Profile<'_>, best: NamePair, pairs: &[NamePair]) -> NamedEnds {
    let coarse = profile.pair(best.columns);
    let rows = profile.rows.len();
    let is_finer = |fine: &Pair| {
        fine.places.iter().all(|place| !coarse.places.contains(place))
            && fine.variety() > coarse.variety()
            && !fine.are_measurements()
            && fine.determines(coarse.places)
    };
    let named = |columns, finer| NamedEnds { ends: Endpoints::plain(columns), finer };
    let Some(fine) = pairs.iter().map(|pair| profile.pair(pair.columns)).find(is_finer) else {
        return named(coarse.places, None);
    };
    let is_much_finer = 2 * fine.variety() >= 3 * coarse.variety() && !best.is_preferred;
    let has_many_loops = coarse.loops > (rows / 10).max(2 * fine.loops).max(1);
    if is_much_finer && (has_many_loops || is_constant(profile, coarse.places)) {
        return named(fine.places, None);
    }
    let recurs = 2 * fine.variety() <= 3 * rows && table.job.options.format.is_none();
    let support = if is_much_finer { Support::Likely } else { Support::Possible };
    named(coarse.places, recurs.then_some((fine.places, support)))
}

/// The first two columns, after any margin and any index. A declared index that could as well hold ends
/// gives a second pair.
pub fn customary(table: &Table<'_>, profile: &Profile<'_>) -> Vec<[usize; 2]> {
    let width = profile.width.max(profile.names.len());
    let index = table.schema.index;
    let leading = |first: usize| {
        let is_index = |&place: &usize| place + 2 < profile.width && is_index(profile, place);
        let mut columns =
            grid::filled_columns(profile.rows).skip_while(|&place| place < first).skip_while(is_index);
        [(); 2].map(|()| columns.next().unwrap_or_default())
    };
    let is_mere_index =
        |place| profile.column(place).is_key || index == 1 && names::is_added_index(profile.name(place));
    match index {
        _ if index == 0 || index + 2 > width => vec![leading(0)],
        _ if profile.rows.is_empty() || (0..index).any(is_mere_index) => vec![leading(index)],
        _ => vec![[0, 1], leading(index)],
    }
}

fn is_index(profile: &Profile<'_>, place: usize) -> bool {
    let column = profile.column(place);
    let next = [place + 1, place + 2];
    let are_alike = profile.kind(next[0]) == profile.kind(next[1]);
    let is_added = |place: usize| profile.names.get(place).is_some_and(|name| names::is_added_index(name));
    match profile.names.get(place) {
        // pandas leaves both ends of a stacked matrix unnamed, as the two levels of its index.
        Some(_) if is_added(place) && is_added(next[0]) => {
            place + 3 < profile.width && column.kind == CellKind::Integer && column.is_key
        }
        // Names before nothing but numbers are what was measured.
        Some(_) if is_added(place) && column.kind == CellKind::Text && profile.are_numbers_from(next[0]) => {
            false
        }
        Some(_) if is_added(place) => are_alike || column.is_key || column.kind != profile.kind(next[0]),
        Some(name) => names::names_index(name) && column.counts_rows && are_alike,
        None => {
            column.counts_rows
                && are_alike
                && profile.kind(next[0]) == CellKind::Text
                && profile.pair(next).shared > 0
        }
    }
}

/// The columns in which every cell is the name of an edge, unless the `first` two are plainly ends.
pub fn joined(profile: &Profile<'_>, first: [usize; 2]) -> Vec<usize> {
    let is_joined = |&place: &usize| {
        let ends: Option<Vec<_>> = grid::column(profile.rows, place).map(split_joined).collect();
        ends.is_some_and(|ends| {
            let sources: HashSet<_> = ends.iter().map(|[from, _]| from).collect();
            profile.width == 1
                || names::names_edges(profile.name(place))
                || ends.iter().any(|[_, to]| sources.contains(to))
        })
    };
    let joined: Vec<usize> = (0..profile.width).filter(is_joined).collect();
    if joined.is_empty() || profile.width > 1 && profile.pair(first).shared > 0 { Vec::new() } else { joined }
}
