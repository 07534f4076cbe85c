//! The endpoints that a header names, judged by the values below.

use super::columns::Columns;
use super::endpoints::{Endpoints, LabelForm};
use super::grid::CellKind;
use super::names::{self, Certainty, NamePair};
use super::statistics::{
    are_measurements, counts_rows, determines, is_distinct, is_filled, loops, loops_by_chance, overlap,
    variety,
};
use crate::error::Result;

const PAIRS_EXAMINED: usize = 16;
/// Names that count only within a family, or within a chromosome.
const PEOPLE: &str = "iid id";
const FAMILIES: &str = "fid famid family";
const VARIANTS: &str = "snp id rsid variant marker";
const POSITIONS: &str = "pos bp position start";
const CHROMOSOMES: &str = "chr chrom chromosome scaffold contig";

impl Columns<'_> {
    pub fn named_ends(&self) -> Result<Option<Endpoints>> {
        let mut pairs = names::pairs(self.names.iter().map(Vec::as_slice));
        pairs.extend(names::repeated(self.names));
        pairs.truncate(PAIRS_EXAMINED);
        let scoped = |best: Option<NamePair>, stems, scopes| {
            let columns = names::paired(self.names, stems)?;
            best.is_none_or(|best| best.certainty == Certainty::Low || best.columns == columns)
                .then_some(())?;
            Some((columns, self.scope(scopes)?))
        };
        let best = pairs.iter().copied().find(|pair| self.is_credible(pair, &pairs));
        let places = scoped(None, POSITIONS, CHROMOSOMES);
        if let Some((columns, families)) = scoped(best, PEOPLE, FAMILIES) {
            return Ok(Some(self.owned(columns, vec![families])));
        }
        if let Some((positions, chromosomes)) = places {
            if let Some((columns, _)) = scoped(best, VARIANTS, CHROMOSOMES) {
                return Ok(Some(self.owned(columns, vec![chromosomes, positions])));
            }
            if scoped(best, POSITIONS, CHROMOSOMES).is_some() {
                let form = LabelForm::Prefixed(chromosomes.map(|column| vec![column]));
                return Ok(Some(Endpoints { columns: positions, form }));
            }
        }
        best.map(|best| self.finest(best, &pairs).map(Endpoints::plain)).transpose()
    }

    /// The columns with one of these names: a pair, or one that serves both ends.
    fn scope(&self, stems: &str) -> Option<[usize; 2]> {
        let shared = || self.names.iter().position(|name| names::is_listed(stems, &names::plain(name)));
        names::paired(self.names, stems).or_else(|| shared().map(|column| [column; 2]))
    }

    /// Labels stand alone, unless one is already seen with two owners.
    fn owned(&self, columns: [usize; 2], owners: Vec<[usize; 2]>) -> Endpoints {
        let scopes = [0, 1].map(|end| owners.iter().map(|owner| owner[end]).collect());
        let stand_alone = owners.iter().all(|&owner| determines(self.body, columns, owner));
        Endpoints {
            columns,
            form: if stand_alone { LabelForm::Owned(scopes) } else { LabelForm::Prefixed(scopes) },
        }
    }

    fn is_credible(&self, pair: &NamePair, pairs: &[NamePair]) -> bool {
        let (body, leading, columns) = (self.body, self.leading(), pair.columns);
        let is_text = |column| self.kind(column) == CellKind::Text;
        if pair.certainty == Certainty::High {
            return true;
        }
        // `sample1`, `sample2` and `sample3` head numbers that were measured.
        let is_long_series = self.names.len() > leading[0] + 4 && names::is_series(&self.names[leading[0]..]);
        let is_measured = pair.is_in_series
            && !is_text(columns[1])
            && (columns != leading || is_long_series || is_text(columns[0]));
        if are_measurements(body, columns) || is_measured || self.describe_rows(pair) {
            return false;
        }
        if pair.certainty == Certainty::Likely || columns == leading {
            return pair.certainty == Certainty::Likely || !self.are_constant(columns);
        }
        let is_one_side =
            pairs.iter().any(|pair| leading.contains(&pair.columns[0]) != leading.contains(&pair.columns[1]));
        let are_coordinates =
            columns.iter().all(|&column| ["x", "y"].contains(&&*names::plain(self.name(column))))
                && !is_text(columns[0])
                && !is_one_side;
        let lead_vertices = are_coordinates
            || leading
                .iter()
                .all(|&column| names::names_vertices(self.name(column)) && is_filled(body, column));
        let is_closer =
            overlap(body, columns) > 4.0 * overlap(body, leading) && (is_one_side || !lead_vertices);
        let follows_index = columns[0] == leading[1] && counts_rows(body, leading[0]);
        let is_apart =
            is_one_side && self.kind(leading[0]) != self.kind(leading[1]) && !is_distinct(body, leading[0]);
        (is_closer || follows_index || is_apart) && !self.are_constant(columns)
    }

    /// Whether the pair holds two numbers about the thing that each row names, such as two counts of a gene.
    /// An edge may have a name too, but its ends are not equal as often as chance would have it.
    fn describe_rows(&self, &NamePair { columns, certainty, .. }: &NamePair) -> bool {
        const ENOUGH_LOOPS: usize = 3;
        if certainty != Certainty::Low || !columns.iter().all(|&column| self.kind(column).is_number()) {
            return false;
        }
        let Some(key) = self.row_key().filter(|key| !columns.contains(key)) else { return false };
        let loops = loops(self.body, columns);
        let meet_by_chance =
            loops >= ENOUGH_LOOPS && 2.0 * loops as f64 > loops_by_chance(self.body, columns);
        names::names_things(self.name(key)) || self.kind(key) == CellKind::Text && meet_by_chance
    }

    /// Whether the columns say the same in every row, as those for the kinds of the endpoints may.
    fn are_constant(&self, columns: [usize; 2]) -> bool {
        self.body.len() > 2 && columns.iter().all(|&column| variety(self.body, &[column]) == 1)
    }

    /// `best`, unless it only holds an attribute of the vertices in another pair, as a class is of its pupils.
    fn finest(&self, best: NamePair, pairs: &[NamePair]) -> Result<[usize; 2]> {
        let (body, coarse) = (self.body, best.columns);
        let is_finer = |pair: &&NamePair| {
            let fine = pair.columns;
            let is_apart = fine.iter().all(|column| !coarse.contains(column));
            is_apart
                && 2 * variety(body, &fine) >= 3 * variety(body, &coarse)
                && !are_measurements(body, fine)
                && determines(body, fine, coarse)
        };
        let Some(fine) = pairs.iter().find(is_finer).map(|pair| pair.columns).filter(|_| !best.is_preferred)
        else {
            return Ok(coarse);
        };
        let has_many_loops = loops(body, coarse) > (body.len() / 10).max(2 * loops(body, fine)).max(1);
        let recurs = 2 * variety(body, &fine) <= 3 * body.len();
        match (has_many_loops || self.are_constant(coarse), recurs && self.job.options.format.is_none()) {
            (true, _) => Ok(fine),
            (false, true) => Err(self.doubt(fine, coarse)),
            (false, false) => Ok(coarse),
        }
    }
}
