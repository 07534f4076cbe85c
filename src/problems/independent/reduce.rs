//! Rules that shrink a graph and keep one of its heaviest independent sets, in about linear time.
//!
//! With equal weights they are the rules for degrees 0, 1 and 2, and domination, and the weights stay
//! equal. Trees, cycles and cliques vanish, as does most of a real sparse network.

use super::shrinking::{Piece, ShrinkingGraph};
use super::sparse::SparseGraph;
use super::unfolding::{Reduction, Unfolding};
use crate::engine::Gate;
use crate::problems::maximum::Units;

/// For each neighbour of a vertex, domination may spend this many tests of an edge that lead nowhere.
const TESTS_FOR_A_NEIGHBOUR: usize = 16;
/// A link adds no more edges than this.
const MOST_LINKED_NEIGHBOURS: u32 = 4;

pub(super) struct Kernel {
    /// None of their weights is zero.
    pub pieces: Vec<Piece>,
    pub unfolding: Unfolding,
}

/// Reduces `graph` less the vertices `left_out`. After a stop, the kernel is larger but still right.
pub(super) fn reduce(graph: &SparseGraph, left_out: &[u32], gate: &Gate) -> Kernel {
    let mut reducer = Reducer { graph: ShrinkingGraph::new(graph), unfolding: Unfolding::default() };
    let weightless = graph.vertices().filter(|&vertex| graph.weights[vertex as usize] == 0);
    left_out.iter().copied().chain(weightless).for_each(|vertex| reducer.graph.remove(vertex));
    let mut neighbours = Vec::new();
    while let Some(vertex) = reducer.graph.next_changed().filter(|_| !gate.is_abandoned()) {
        reducer.graph.neighbours(vertex).clone_into(&mut neighbours);
        reducer.look_at(vertex, &mut neighbours);
    }
    Kernel { pieces: reducer.graph.into_pieces(), unfolding: reducer.unfolding }
}

struct Reducer<'a> {
    graph: ShrinkingGraph<'a>,
    unfolding: Unfolding,
}

impl Reducer<'_> {
    fn look_at(&mut self, vertex: u32, neighbours: &mut Vec<u32>) {
        self.drop_dominated(vertex, neighbours);
        let graph = &mut self.graph;
        let weight = graph.weight(vertex);
        if weight >= neighbours.iter().map(|&other| graph.weight(other)).sum() {
            neighbours.iter().for_each(|&other| graph.remove(other));
            self.decide(vertex, Reduction::Take(vertex));
        } else if neighbours.iter().all(|&other| graph.weight(other) > weight) && is_clique(graph, neighbours)
        {
            // A maximal set has exactly one vertex of this clique, so only the neighbours' excess is at stake.
            self.decide(vertex, Reduction::TakeIfFree { vertex, neighbours: neighbours.len() as u32 });
            neighbours
                .iter()
                .for_each(|&other| self.graph.set_weight(other, self.graph.weight(other) - weight));
            self.unfolding.neighbours.extend(&*neighbours);
        } else if let [a, b] = neighbours[..]
            && !graph.has_edge(a, b)
        {
            self.bypass(vertex, a, b);
        }
    }

    /// Removes a vertex that adds its weight to any set, by `reduction`.
    fn decide(&mut self, vertex: u32, reduction: Reduction) {
        self.unfolding.gain += self.graph.weight(vertex);
        self.unfolding.reductions.push(reduction);
        self.graph.remove(vertex);
    }

    /// A neighbour is not needed if `vertex` outweighs it and all the neighbours that could join it.
    fn drop_dominated(&mut self, vertex: u32, neighbours: &mut Vec<u32>) {
        let graph = &mut self.graph;
        let mut tests = TESTS_FOR_A_NEIGHBOUR * neighbours.len();
        for at in (0..neighbours.len()).rev() {
            let rival = neighbours[at];
            let mut tested = 0;
            let mut others = neighbours.iter().filter(|&&other| other != rival).inspect(|_| tested += 1);
            let spend = |spare: Units, &other: &u32| match graph.has_edge(rival, other) {
                true => Some(spare),
                false => spare.checked_sub(graph.weight(other)),
            };
            let spare = graph.weight(vertex).checked_sub(graph.weight(rival));
            if spare.and_then(|spare| others.try_fold(spare, spend)).is_some() {
                graph.remove(neighbours.swap_remove(at));
            } else if let Some(left) = tests.checked_sub(tested) {
                tests = left;
            } else {
                return;
            }
        }
    }

    /// For a vertex between two others that are not adjacent, and together outweigh it.
    fn bypass(&mut self, centre: u32, a: u32, b: u32) {
        let (light, heavy) = if self.graph.weight(a) <= self.graph.weight(b) { (a, b) } else { (b, a) };
        let [weight, least, most] = [centre, light, heavy].map(|vertex| self.graph.weight(vertex));
        if weight >= most {
            // Some heaviest set has either the centre or both its neighbours. The shorter list is moved.
            let (kept, merged) = if self.graph.degree(a) >= self.graph.degree(b) { (a, b) } else { (b, a) };
            self.decide(centre, Reduction::Fold { centre, kept, merged });
            self.graph.copy_neighbours(merged, kept);
            self.graph.remove(merged);
            self.graph.set_weight(kept, least + most - weight);
        } else if weight >= least && self.graph.degree(heavy) <= MOST_LINKED_NEIGHBOURS + 1 {
            // The light neighbour is worth taking only together with the heavy one.
            self.decide(centre, Reduction::Link { centre, light, heavy });
            self.graph.copy_neighbours(heavy, light);
            self.graph.set_weight(heavy, most - weight);
        }
    }
}

fn is_clique(graph: &ShrinkingGraph<'_>, vertices: &[u32]) -> bool {
    vertices.iter().enumerate().all(|(at, &a)| vertices[..at].iter().all(|&b| graph.has_edge(a, b)))
}
