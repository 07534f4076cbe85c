//! A root's rows over only the candidates that concern one task. Far fewer of those rows differ.

use super::source::RowSource;
use crate::bits::{Place, set};
use crate::graph::{Rank, Side};

pub(crate) struct Narrowed<'a, S> {
    whole: &'a mut S,
    /// The candidates that are kept: as ranks, and as places and a set of the whole P.
    later: Vec<Rank>,
    places: Vec<Place>,
    kept: Vec<u64>,
    row: Vec<u64>,
}

impl<'a, S: RowSource> Narrowed<'a, S> {
    /// Keeps the candidates that are in `chosen` or adjacent to all of it.
    pub fn around(whole: &'a mut S, chosen: &[Rank]) -> Self {
        let size = whole.later().len();
        let chosen = set::of(size, chosen.iter().filter_map(|&vertex| Place::of(vertex, whole.later())));
        let mut row = vec![0; chosen.len()];
        // A row has only later neighbours, so each edge is looked for in the row of its earlier end.
        let mut possible = set::full(size);
        let mut ahead = chosen.clone();
        let mut places = Vec::new();
        for place in (0..size).map(Place::at) {
            set::remove(&mut ahead, place);
            if !set::contains(&possible, place) {
                continue;
            }
            whole.fill(Side::Later, place.index(), &mut row);
            if set::is_subset(&ahead, &row) {
                places.push(place);
            }
            if set::contains(&chosen, place) {
                set::keep(&mut possible, &row);
            }
        }
        let later = places.iter().map(|place| whole.later()[place.index()]).collect();
        Self { whole, later, kept: set::of(size, places.iter().copied()), places, row }
    }
}

impl<S: RowSource> RowSource for Narrowed<'_, S> {
    fn later(&self) -> &[Rank] {
        &self.later
    }

    fn earlier_count(&self) -> usize {
        self.whole.earlier_count()
    }

    fn word(&mut self, side: Side, at: usize) -> u64 {
        let mut row = [0];
        self.fill(side, at, &mut row);
        row[0]
    }

    fn fill(&mut self, side: Side, at: usize, row: &mut [u64]) {
        let at = if side == Side::Later { self.places[at].index() } else { at };
        self.whole.fill(side, at, &mut self.row);
        set::keep(&mut self.row, &self.kept);
        row.fill(0);
        for place in set::members(&self.row) {
            set::insert(row, Place::at(self.places.partition_point(|&kept| kept < place)));
        }
    }

    fn has_failed(&self) -> bool {
        self.whole.has_failed()
    }
}
