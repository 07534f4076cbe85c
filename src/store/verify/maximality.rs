//! The definition of a maximal clique: each member is adjacent to all the members before it, and no
//! vertex is adjacent to all the members.
//!
//! The common neighbours are narrowed one member at a time, by binary search in the graph's lists.
//! The only shortcut is that a set which starts like the one before keeps the work for that start.

use crate::error::Result;
use crate::graph::{BLOCK_BYTES, Graph, MappedLists, Rank, Side};

pub(super) const NOT_MAXIMAL: &str = "is not maximal";

/// Reading this many neighbours takes about as long as one more read.
const NEIGHBOURS_A_READ: u64 = 1024;

/// The lists of as many of the top ranks as fit. Those are the cores, where most cliques are.
pub(super) struct DenseEnd {
    first: Rank,
    later: MappedLists,
    earlier: MappedLists,
}

impl DenseEnd {
    pub fn map(graph: &Graph, bytes: u64) -> Result<Self> {
        let end = graph.shape().vertices;
        let (mut first, mut fits) = (0, end);
        while first < fits {
            let middle = first.midpoint(fits);
            match graph.lists_bytes(Side::Later, middle..end)?
                + graph.lists_bytes(Side::Earlier, middle..end)?
                <= bytes
            {
                true => fits = middle,
                false => first = middle + 1,
            }
        }
        let map = |side| graph.map_lists(side, first..end);
        Ok(Self { first: Rank(first), later: map(Side::Later)?, earlier: map(Side::Earlier)? })
    }
}

/// Any vertex's lists: mapped, or else read.
struct AnyList<'a> {
    graph: &'a Graph,
    mapped: &'a DenseEnd,
    read: Vec<Rank>,
}

impl AnyList<'_> {
    fn of(&mut self, side: Side, vertex: Rank) -> Result<&[Rank]> {
        Ok(self.if_within(side, vertex, u64::MAX)?.unwrap_or_default())
    }

    /// `None` if that takes reading more than `longest` neighbours.
    fn if_within(&mut self, side: Side, vertex: Rank, longest: u64) -> Result<Option<&[Rank]>> {
        let DenseEnd { first, later, earlier } = self.mapped;
        if vertex >= *first {
            return Ok(Some(if side == Side::Later { later } else { earlier }.view().of(vertex)));
        }
        let span = self.graph.list_span(side, vertex)?;
        if span.end.saturating_sub(span.start) > longest {
            return Ok(None);
        }
        self.graph.read(side.items(), span, &mut self.read)?;
        Ok(Some(&self.read))
    }

    /// Moves the neighbours of `vertex` to the front of `others`, and gives their number.
    fn neighbours_to_front(&mut self, vertex: Rank, others: &mut [Rank]) -> Result<usize> {
        let later = self.of(Side::Later, vertex)?;
        let found = to_front(others, |other| Ok(other > vertex && later.binary_search(&other).is_ok()))?;
        let rest = &mut others[found..];
        let more = match self.if_within(Side::Earlier, vertex, NEIGHBOURS_A_READ * rest.len() as u64)? {
            Some(earlier) => {
                to_front(rest, |other| Ok(other < vertex && earlier.binary_search(&other).is_ok()))?
            }
            // A hub's edges are also in the short lists at their other ends.
            None => to_front(rest, |other| {
                Ok(other < vertex && self.of(Side::Later, other)?.binary_search(&vertex).is_ok())
            })?,
        };
        Ok(found + more)
    }
}

fn to_front(vertices: &mut [Rank], mut is_picked: impl FnMut(Rank) -> Result<bool>) -> Result<usize> {
    let mut picked = 0;
    for at in 0..vertices.len() {
        if is_picked(vertices[at])? {
            vertices.swap(picked, at);
            picked += 1;
        }
    }
    Ok(picked)
}

pub(super) struct MaximalityTest<'a> {
    lists: AnyList<'a>,
    /// The first member's neighbours, with those that more members share nearer the front.
    common: Vec<Rank>,
    /// Each member so far, and how many of `common` are adjacent to it and to all before it.
    members: Vec<(Rank, usize)>,
}

impl<'a> MaximalityTest<'a> {
    pub fn bytes(graph: &Graph) -> u64 {
        8 * graph.max_degree() + BLOCK_BYTES
    }

    pub fn new(graph: &'a Graph, mapped: &'a DenseEnd) -> Self {
        Self { lists: AnyList { graph, mapped, read: Vec::new() }, common: Vec::new(), members: Vec::new() }
    }

    /// Why `set`, which it may reorder, is not a maximal clique.
    pub fn objection(&mut self, set: &mut [Rank]) -> Result<Option<&'static str>> {
        // Starting from a hub would mean going through its neighbours for each of its edges.
        let Some(earliest) = (0..set.len()).min_by_key(|&at| set[at]) else { return Ok(Some("is empty")) };
        set.swap(0, earliest);
        let shared =
            self.members.iter().zip(&*set).take_while(|&(member, vertex)| member.0 == *vertex).count();
        self.members.truncate(shared);
        for &vertex in &set[shared..] {
            let common = match self.members.last() {
                None => self.start_from(vertex)?,
                Some(&(_, common)) if !self.common[..common].contains(&vertex) => {
                    return Ok(Some("is not a clique"));
                }
                Some(&(_, common)) => self.lists.neighbours_to_front(vertex, &mut self.common[..common])?,
            };
            self.members.push((vertex, common));
        }
        Ok(self.members.last().filter(|&&(_, common)| common > 0).map(|_| NOT_MAXIMAL))
    }

    fn start_from(&mut self, vertex: Rank) -> Result<usize> {
        self.common.clear();
        for side in [Side::Later, Side::Earlier] {
            self.common.extend_from_slice(self.lists.of(side, vertex)?);
        }
        Ok(self.common.len())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;
    use crate::testing::NaiveGraph;

    fn objection(test: &mut MaximalityTest<'_>, set: &[u64]) -> Option<&'static str> {
        test.objection(&mut Vec::from_iter(set.iter().map(|&vertex| Rank(vertex as u32)))).unwrap()
    }

    #[test]
    fn a_set_passes_exactly_when_it_is_a_maximal_clique_however_much_is_mapped() {
        for seed in 0..30 {
            let (naive, mut random) =
                (NaiveGraph::random(24, [0.1, 0.5, 0.8][seed as usize % 3], seed), Random::new(seed));
            let (graph, cliques) = (naive.to_graph_in_label_order(), naive.maximal_cliques());
            let mapped = DenseEnd::map(&graph, random.below(2500)).unwrap();
            let test = &mut MaximalityTest::new(&graph, &mapped);
            for clique in &cliques {
                assert_eq!(objection(test, clique), None);
                assert_eq!(
                    objection(test, &[&clique[..], &[random.below(24)]].concat()),
                    Some("is not a clique")
                );
                let mut changed = clique.clone();
                changed.swap_remove(random.below(clique.len() as u64) as usize);
                assert!(changed.is_empty() || objection(test, &changed) == Some("is not maximal"));
                changed.push(random.below(24));
                let passes = objection(test, &changed).is_none();
                changed.sort_unstable();
                assert_eq!(passes, cliques.contains(&changed));
            }
        }
    }

    #[test]
    fn the_edges_of_a_hub_too_large_to_read_are_found_from_their_other_ends() {
        let hub = 3 * NEIGHBOURS_A_READ;
        let graph = NaiveGraph::from_rule(hub as usize + 1, |a, b| b as u64 == hub || (a, b) == (0, 1))
            .to_graph_in_label_order();
        let mapped = DenseEnd::map(&graph, 0).unwrap();
        let test = &mut MaximalityTest::new(&graph, &mapped);
        assert_eq!(objection(test, &[1, hub]), Some("is not maximal"));
        assert_eq!(objection(test, &[hub, 1, 0]), None);
    }
}
