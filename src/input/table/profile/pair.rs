//! The facts about two columns, and how unlikely it is that they look like the ends of edges by chance.

use hashbrown::{HashMap, HashSet};

use super::{ColumnFacts, Profile};
use crate::input::numbers::real;
use crate::input::table::source::cells::CellKind;

/// Two columns that share this much of their values hold the same kind of thing.
pub const ALIKE: f64 = 0.25;

/// Evidence is the natural logarithm of the odds against chance: 3 is about 20 to 1, and 5 is 150 to 1.
pub type Evidence = f64;
/// What it is worth that a word stands in both columns.
const SHARED_WORD: Evidence = 5.0;
/// What it is worth that two columns of whole numbers have the very same values.
const SAME_NUMBERS: Evidence = 4.0;

pub struct Pair<'p> {
    profile: &'p Profile<'p>,
    pub places: [usize; 2],
    columns: [&'p ColumnFacts<'p>; 2],
    /// How many values stand in both.
    pub shared: usize,
    /// The rows with the same value in both.
    pub loops: usize,
    /// How many such rows two unrelated columns with these values would have.
    pub loops_by_chance: f64,
}

impl<'p> Profile<'p> {
    pub fn pair(&'p self, places @ [a, b]: [usize; 2]) -> Pair<'p> {
        let columns = places.map(|place| self.column(place));
        let meetings =
            columns[0].counts.iter().filter_map(|(value, count)| Some(count * columns[1].counts.get(value)?));
        Pair {
            profile: self,
            places,
            columns,
            shared: meetings.clone().count(),
            loops: self.rows.iter().filter(|row| row.cell(a) == row.cell(b)).count(),
            loops_by_chance: meetings.sum::<usize>() as f64 / self.rows.len().max(1) as f64,
        }
    }
}

impl<'p> Pair<'p> {
    fn arcs(&self) -> impl Iterator<Item = [&'p [u8]; 2]> + Clone + use<'p> {
        let places = self.places;
        self.profile.rows.iter().map(move |row| places.map(|place| row.cell(place)))
    }

    /// The kind of both columns, if they are of one.
    pub fn kind(&self) -> Option<CellKind> {
        Some(self.columns[0].kind).filter(|&kind| kind == self.columns[1].kind)
    }

    /// How many different values they have between them.
    pub fn variety(&self) -> usize {
        self.columns[0].variety() + self.columns[1].variety() - self.shared
    }

    /// The shared values, as a share of those in the more varied column.
    pub fn likeness(&self) -> f64 {
        self.shared as f64 / self.columns[0].variety().max(self.columns[1].variety()).max(1) as f64
    }

    /// The shared values, as a share of those in the less varied column.
    pub fn containment(&self) -> f64 {
        self.shared as f64 / self.columns[0].variety().min(self.columns[1].variety()).max(1) as f64
    }

    /// Whether the two are equal about as often as chance would have it, as an end and a count are.
    pub fn meet_by_chance(&self) -> bool {
        self.loops > 0 && 3.0 * self.loops as f64 >= self.loops_by_chance
    }

    /// Whether each label here always comes with the same value in `others`, on either side.
    pub fn determines(&self, others: [usize; 2]) -> bool {
        let mut seen = HashMap::new();
        let mut agrees = |label, other| *seen.entry(label).or_insert(other) == other;
        self.profile
            .rows
            .iter()
            .all(|row| (0..2).all(|side| agrees(row.cell(self.places[side]), row.cell(others[side]))))
    }

    /// Whether they hold measurements. Labels may have a decimal point too, as arXiv's `0704.0001`
    /// and a chapter's `2.1` do, but those are long and of one length, or come back as ends.
    pub fn are_measurements(&self) -> bool {
        let rows = self.profile.rows;
        let point = |cell: &[u8]| cell.iter().position(|&byte| byte == b'.');
        let is_measured = |side: usize| {
            let mut points = rows.iter().map(|row| point(row.cell(self.places[side])));
            let is_code =
                points.next().is_some_and(|first| first > Some(3) && points.all(|other| other == first));
            self.columns[side].kind == CellKind::Fraction && !is_code
        };
        let are_unsigned =
            self.columns.iter().all(|column| column.kind.is_number() && column.numbers[0] >= 0.0);
        let is_star = self.kind() == Some(CellKind::Fraction)
            && self.columns.iter().any(|column| column.variety() == 1);
        let recur = self.shared > 0
            && 2 * self.loops <= rows.len()
            && self.kind().is_some()
            && self.profile.width <= 4;
        (is_measured(0) || is_measured(1)) && !(are_unsigned && (recur || is_star))
    }

    /// If the rows pair every source with every target, as the cells of a matrix do, the number of sources.
    pub fn full_sources(&self, is_whole: bool) -> Option<usize> {
        let arcs: HashSet<_> = self.arcs().collect();
        let last = self.arcs().last()?;
        // The rows may go by either column, and the sample may end among those of one source.
        let by_side = |side: usize| {
            let sources: Vec<_> = self.columns[side]
                .counts
                .keys()
                .filter(|&&source| is_whole || source != last[side])
                .collect();
            let is_paired = |a, b| a == b || arcs.contains(&[a, b]) || arcs.contains(&[b, a]);
            let is_full = |source: &&&'p [u8]| {
                self.columns[1 - side].counts.keys().all(|&target| is_paired(**source, target))
            };
            sources.iter().all(is_full).then_some(sources.len())
        };
        let sources = [0, 1].map(by_side).into_iter().flatten();
        if is_whole { sources.min() } else { sources.max() }
    }

    /// Whether every pair that could be listed in both directions is.
    pub fn has_both_directions(&self, is_whole: bool) -> bool {
        let arcs: HashSet<_> = self.arcs().collect();
        let cut_short = self.arcs().last().filter(|_| !is_whole);
        let could_return = |&&[from, to]: &&[&[u8]; 2]| {
            let is_cut = cut_short.is_some_and(|last| last.contains(&from) || last.contains(&to));
            !is_cut && self.columns[0].counts.contains_key(to) && self.columns[1].counts.contains_key(from)
        };
        let mut returning = arcs.iter().filter(could_return).peekable();
        returning.peek().is_some() && returning.all(|&[from, to]| arcs.contains(&[to, from]))
    }

    /// The ends of edges draw on one set of labels, and yet avoid loops and repeats, and often stand in order.
    pub fn evidence(&self) -> Evidence {
        let rows = self.profile.rows.len();
        let different = self.arcs().collect::<HashSet<_>>().len();
        let sharing = match self.kind() {
            Some(CellKind::Text) => SHARED_WORD * self.shared as f64 * self.containment(),
            Some(CellKind::Integer) if !self.meet_by_chance() => self.shared_numbers() + self.order(),
            _ => 0.0,
        };
        let no_loops = if self.loops == 0 { self.loops_by_chance } else { 0.0 };
        let no_repeats = if different == rows { self.repeats_by_chance() } else { 0.0 };
        (sharing + no_loops + no_repeats) * different as f64 / rows.max(1) as f64
    }

    fn repeats_by_chance(&self) -> f64 {
        let couples = |count: usize| (count * count.saturating_sub(1) / 2) as f64;
        let [first, second] =
            self.columns.map(|column| column.counts.values().map(|&count| couples(count)).sum::<f64>());
        first * second / couples(self.profile.rows.len()).max(1.0)
    }

    /// Poisson's likelihood ratio for the shared values, against what their density in the common range would give.
    fn shared_numbers(&self) -> Evidence {
        let [first, second] = self.columns.map(|column| &column.numbers[..]);
        let common = first[0].max(second[0])..=first[first.len() - 1].min(second[second.len() - 1]);
        let inside = |numbers: &[f64]| {
            numbers.chunk_by(|a, b| a == b).filter(|run| common.contains(&run[0])).count() as f64
        };
        let expected = inside(first) * inside(second) / (common.end() - common.start() + 1.0).max(1.0);
        let shared = self.shared as f64;
        let excess =
            if shared > expected { shared * (shared / expected).ln() - (shared - expected) } else { 0.0 };
        excess + self.likeness() * SAME_NUMBERS.min(shared / 2.0)
    }

    /// Against chance putting the smaller number on the same side in every row.
    fn order(&self) -> Evidence {
        let is_all =
            |test: fn(Option<f64>, Option<f64>) -> bool| self.arcs().all(|[a, b]| test(real(a), real(b)));
        let [smaller, larger] = match self.columns.map(|column| &column.numbers) {
            [first, second] if is_all(|a, b| a < b) => [first, second],
            [first, second] if is_all(|a, b| a > b) => [second, first],
            _ => return 0.0,
        };
        let in_order: usize =
            larger.iter().map(|number| smaller.partition_point(|other| other <= number)).sum();
        -(in_order as f64 / (smaller.len() * larger.len()) as f64).ln() * larger.len() as f64
    }
}
