//! The definition of a maximal clique: each member is adjacent to all the members before it, and no
//! vertex is adjacent to all the members.
//!
//! Both conditions speak of one vertex at a time, the *witness*, which must be a neighbour of the set's
//! earliest member. So the witnesses can be taken a slice of the graph at a time, and a group at a time.
//! Each member has a bit for each witness, and the common neighbours are narrowed member by member.
//! The only shortcut is that a set which starts like the one before keeps the work for that start.

use std::ops::Range;

use crate::error::Result;
use crate::graph::{Graph, ListReader, MappedLists, Rank, Side};

pub(super) const NOT_A_CLIQUE: &str = "is not a clique";
const NOT_MAXIMAL: &str = "is not maximal";
/// A hub's witnesses come in groups of this many, unless it has more later neighbours.
const GROUP_WITNESSES: usize = 4096;
const NO_PLACE: (Rank, u32) = (Rank(u32::MAX), 0);

/// Both lists of some consecutive ranks.
pub(super) struct Slice {
    pub ranks: Range<u32>,
    later: MappedLists,
    earlier: MappedLists,
}

impl Slice {
    /// As many ranks from `start` on as fit in `bytes`, and at least one.
    pub fn map(graph: &Graph, start: u32, bytes: u64) -> Result<Self> {
        let mut too_far = u64::from(graph.shape().vertices) + 1;
        let mut end = graph.shape().vertices.min(start + 1);
        while u64::from(end) + 1 < too_far {
            let middle = u64::from(end).midpoint(too_far) as u32;
            let lists = |side| graph.lists_bytes(side, start..middle);
            match lists(Side::Later)?.saturating_add(lists(Side::Earlier)?) <= bytes {
                true => end = middle,
                false => too_far = middle.into(),
            }
        }
        let map = |side| graph.map_lists(side, start..end);
        Ok(Self { ranks: start..end, later: map(Side::Later)?, earlier: map(Side::Earlier)? })
    }

    /// Where the slice's vertices lie in an ascending list.
    fn within(&self, list: &[Rank]) -> Range<usize> {
        let place = |rank: u32| list.partition_point(|vertex| vertex.0 < rank);
        place(self.ranks.start)..place(self.ranks.end).max(place(self.ranks.start))
    }
}

/// A set, as its change from the one before, and without its earliest member.
pub(super) struct SetChange<'a> {
    /// How many members stay.
    pub kept: usize,
    /// The others, by [`Neighbourhood::place_of`].
    pub added: &'a [u32],
}

/// The neighbours of one earliest member.
pub(super) struct Neighbourhood<'a> {
    slice: &'a Slice,
    readers: [ListReader<'a>; 2],
    must_be_maximal: bool,
    pub earliest: Option<Rank>,
    /// The other members must be among these.
    later: Vec<Rank>,
    /// An open hash table of their places.
    places: Vec<(Rank, u32)>,
    /// The later neighbours that are in the slice, which have the places `inside`, and then the earlier ones.
    witnesses: Vec<Rank>,
    inside: Range<usize>,
    /// The witnesses that `adjacent` describes.
    group: Range<usize>,
    /// For each place, a bit for each witness that is its neighbour.
    adjacent: Vec<u64>,
    /// For each number of members, a bit for each witness that is a neighbour of them all.
    common: Vec<u64>,
    lists: Vec<&'a [Rank]>,
}

impl<'a> Neighbourhood<'a> {
    pub fn bytes(graph: &Graph) -> u64 {
        let group = graph.degeneracy().max(GROUP_WITNESSES as u64);
        8 * graph.max_degree() + (graph.degeneracy() + 2) * (group / 4 + 160) + 16 * group
    }

    pub fn new(graph: &'a Graph, slice: &'a Slice, must_be_maximal: bool) -> Self {
        Self {
            slice,
            readers: [graph.list_reader(), graph.list_reader()],
            must_be_maximal,
            earliest: None,
            later: Vec::new(),
            places: Vec::new(),
            witnesses: Vec::new(),
            inside: 0..0,
            group: 0..0,
            adjacent: Vec::new(),
            common: Vec::new(),
            lists: Vec::new(),
        }
    }

    pub fn move_to(&mut self, earliest: Rank) -> Result<()> {
        let slice = self.slice;
        let [later_reader, earlier_reader] = &mut self.readers;
        let (later, earlier) = match slice.ranks.contains(&earliest.0) {
            true => (slice.later.view().of(earliest), slice.earlier.view().of(earliest)),
            // Every earlier neighbour lies before the slice.
            false if earliest.0 < slice.ranks.start => (later_reader.of(Side::Later, earliest)?, &[][..]),
            false => (later_reader.of(Side::Later, earliest)?, earlier_reader.of(Side::Earlier, earliest)?),
        };
        self.earliest = Some(earliest);
        self.group = 0..0;
        self.inside = slice.within(later);
        later.clone_into(&mut self.later);
        later[self.inside.clone()].clone_into(&mut self.witnesses);
        if self.must_be_maximal {
            self.witnesses.extend_from_slice(&earlier[slice.within(earlier)]);
        }
        self.places.clear();
        self.places.resize((8 * self.later.len()).next_power_of_two().max(2), NO_PLACE);
        for (place, &vertex) in (0..).zip(&self.later) {
            let slot = slot_of(&self.places, vertex);
            self.places[slot] = (vertex, place);
        }
        Ok(())
    }

    /// `None` unless `vertex` is a later neighbour.
    #[inline]
    pub fn place_of(&self, vertex: Rank) -> Option<u32> {
        let (found, place) = self.places[slot_of(&self.places, vertex)];
        (found == vertex).then_some(place)
    }

    /// The number of a set that a witness refutes, with the reason. The first set keeps nothing.
    pub fn refute<'s>(
        &mut self,
        sets: impl Iterator<Item = SetChange<'s>> + Clone,
    ) -> Option<(usize, &'static str)> {
        let group_size = self.later.len().max(GROUP_WITNESSES);
        (0..self.witnesses.len()).step_by(group_size).find_map(|start| {
            let group = start..self.witnesses.len().min(start + group_size);
            if self.group != group {
                self.describe(group);
            }
            sets.clone().enumerate().find_map(|(number, set)| Some((number, self.objection(set)?)))
        })
    }

    fn describe(&mut self, group: Range<usize>) {
        let words = group.len().div_ceil(64);
        let witnesses = &self.witnesses[group.clone()];
        let mut adjacent = std::mem::take(&mut self.adjacent);
        adjacent.clear();
        adjacent.resize(self.later.len() * words, 0);
        let mut join =
            |place: usize, witness: usize| adjacent[place * words + witness / 64] |= 1 << (witness % 64);
        // The lists are fetched first, so that their cache misses overlap.
        let later_lists = self.slice.later.view();
        self.lists.clear();
        witnesses.iter().for_each(|&witness| later_lists.prefetch_short(later_lists.span(witness).start));
        self.lists.extend(witnesses.iter().map(|&witness| later_lists.of(witness)));
        for (witness, list) in self.lists.iter().enumerate() {
            let own_place = self.inside.start + group.start + witness;
            let is_later = own_place < self.inside.end;
            for place in list.iter().filter_map(|&vertex| self.place_of(vertex)).map(|place| place as usize) {
                join(place, witness);
                if is_later && self.inside.contains(&place) {
                    join(own_place, place - self.inside.start);
                }
            }
            if is_later {
                // The lists of the vertices before the slice are not at hand, so the witness's own say.
                let earlier = self.slice.earlier.view().of(witnesses[witness]);
                let places =
                    (0..self.inside.start).filter(|&place| earlier.binary_search(&self.later[place]).is_ok());
                places.for_each(|place| join(place, witness));
            }
        }
        self.common.resize(self.common.len().max((self.later.len() + 2) * words), 0);
        self.common[..words].fill(u64::MAX);
        self.adjacent = adjacent;
        self.group = group;
    }

    #[inline]
    fn objection(&mut self, SetChange { kept, added }: SetChange<'_>) -> Option<&'static str> {
        if kept + added.len() > self.later.len() {
            return Some(NOT_A_CLIQUE);
        }
        let words = self.group.len().div_ceil(64);
        for (depth, &place) in (kept..).zip(added) {
            let place = place as usize;
            let (before, after) = self.common[depth * words..].split_at_mut(words);
            if self.group.start == 0 && self.inside.contains(&place) {
                let witness = place - self.inside.start;
                if before[witness / 64] >> (witness % 64) & 1 == 0 {
                    return Some(NOT_A_CLIQUE);
                }
            }
            let own = &self.adjacent[place * words..][..words];
            for ((after, before), own) in after.iter_mut().zip(&*before).zip(own) {
                *after = before & own;
            }
        }
        let common = &self.common[(kept + added.len()) * words..][..words];
        (self.must_be_maximal && common.iter().fold(0, |any, word| any | word) != 0).then_some(NOT_MAXIMAL)
    }
}

/// Where `vertex` is in the table, or else would go.
#[inline]
fn slot_of(places: &[(Rank, u32)], vertex: Rank) -> usize {
    let mask = places.len() - 1;
    let mut slot = (u64::from(vertex.0).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as usize & mask;
    while places[slot].0 != vertex && places[slot] != NO_PLACE {
        slot = (slot + 1) & mask;
    }
    slot
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;
    use crate::testing::NaiveGraph;

    /// What any slice of `bytes` has against `set`, which starts with its earliest member.
    fn objection(graph: &Graph, bytes: u64, set: &[u64]) -> Option<&'static str> {
        let mut start = 0;
        while start < graph.shape().vertices {
            let slice = Slice::map(graph, start, bytes).unwrap();
            let mut neighbourhood = Neighbourhood::new(graph, &slice, true);
            neighbourhood.move_to(Rank(set[0] as u32)).unwrap();
            let places = set[1..].iter().map(|&vertex| neighbourhood.place_of(Rank(vertex as u32)));
            let Some(added) = places.collect::<Option<Vec<_>>>() else { return Some(NOT_A_CLIQUE) };
            if let Some((_, cause)) =
                neighbourhood.refute([&added].into_iter().map(|added| SetChange { kept: 0, added }))
            {
                return Some(cause);
            }
            start = slice.ranks.end;
        }
        None
    }

    #[test]
    fn a_set_passes_exactly_when_it_is_a_maximal_clique_however_the_graph_is_sliced() {
        for seed in 0..30 {
            let mut random = Random::new(seed);
            let naive = NaiveGraph::random(20, [0.1, 0.5, 0.8][seed as usize % 3], seed);
            let graph = naive.to_graph_in_label_order();
            let cliques = naive.maximal_cliques();
            let bytes = random.below(2000);
            for clique in &cliques {
                assert_eq!(objection(&graph, bytes, clique), None);
                let mut changed = clique.clone();
                changed.remove(random.below(clique.len() as u64) as usize);
                assert!(changed.is_empty() || objection(&graph, bytes, &changed) == Some(NOT_MAXIMAL));
                for _ in 0..2 {
                    changed.push(random.below(20));
                    changed.sort_unstable();
                    let is_clique = cliques.contains(&changed);
                    changed[1..].reverse();
                    assert_eq!(objection(&graph, bytes, &changed).is_none(), is_clique);
                }
            }
        }
    }

    #[test]
    fn a_hub_has_witnesses_in_every_group() {
        let hub = 2 * GROUP_WITNESSES;
        let set = [hub as u64, hub as u64 + 1];
        for (witness, expected) in [(0, Some(NOT_MAXIMAL)), (hub - 1, Some(NOT_MAXIMAL)), (hub, None)] {
            let edges = (0..hub).map(|leaf| (leaf, hub)).chain([(hub, hub + 1), (witness, hub + 1)]);
            let mut neighbours = vec![std::collections::BTreeSet::new(); hub + 2];
            for (a, b) in edges {
                neighbours[a].insert(b);
                neighbours[b].insert(a);
            }
            assert_eq!(
                objection(&NaiveGraph { neighbours }.to_graph_in_label_order(), u64::MAX, &set),
                expected
            );
        }
    }
}
