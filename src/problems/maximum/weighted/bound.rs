//! The bound on a clique's weight: colouring with split weights.

use super::best::{Heaviest, Threshold, Units};
use super::matrix::{SplitColouring, WeightedMatrix};
use super::tabu::WeightedTabu;
use crate::bits::{Bits, Rank, width_for, with_bits};
use crate::problems::maximum::solver::{
    Bound, FORK_BRANCHES, Fork, SHARED_CANDIDATES, Solver, greedy_clique,
};
use crate::subproblem::Subgraph;

/// The word operations in a slice of tabu search.
const TABU_WORK: usize = 1 << 13;

/// A vertex, and the weight of the clique up to it.
type Step = (Rank, Units);

pub(crate) type WeightedFork = Fork<WeightedMatrix, Step, Units>;

pub(crate) struct ByWeight<'a> {
    to_beat: Threshold<'a>,
    colouring: SplitColouring,
    /// It walks the first fork of the path.
    tabu: Option<WeightedTabu>,
    /// A thread that helps with another's fork leaves the walk to that one.
    walks: bool,
}

impl<'a> ByWeight<'a> {
    pub fn new(best: &'a Heaviest) -> Self {
        Self { to_beat: Threshold::new(best), colouring: SplitColouring::default(), tabu: None, walks: false }
    }
}

impl Bound for ByWeight<'_> {
    type Matrix = WeightedMatrix;
    type Step = Step;
    type Ceiling = Units;

    fn bytes_for(side: usize) -> u64 {
        Subgraph::bytes_for(side) + (side * size_of::<Units>()) as u64
    }

    #[inline(always)]
    fn take(trail: &[Step], matrix: &WeightedMatrix, vertex: usize) -> Step {
        (matrix.graph.names[vertex], weight_of(trail) + matrix.weights[vertex])
    }

    fn expand<B: Bits>(solver: &mut Solver<'_, Self>, matrix: &WeightedMatrix, candidates: B) {
        solver.level.run(
            #[inline(always)]
            || solver.branch(matrix, candidates),
        );
    }

    fn gives_up(&mut self, &ceiling: &Units, is_stopped: bool) -> bool {
        (is_stopped || self.to_beat.get() >= ceiling).then(|| self.to_beat.best.leave_open(ceiling)).is_some()
    }
}

impl Solver<'_, ByWeight<'_>> {
    /// Offers the cliques that consist of `clique` and vertices of `graph`. `weights` go by rank.
    pub(crate) fn solve(&mut self, clique: &[Rank], graph: Subgraph, weights: &[Units]) {
        self.trail.clear();
        for &vertex in clique {
            self.trail.push((vertex, weight_of(&self.trail) + weights[vertex.index()]));
        }
        let matrix = WeightedMatrix {
            weights: graph.names.iter().map(|vertex| weights[vertex.index()]).collect(),
            graph,
        };
        self.bound.walks = true;
        with_bits!(matrix.graph.width, self.start(&matrix));
        self.bound.walks = false;
        self.bound.tabu = None;
    }

    fn start<B: Bits>(&mut self, matrix: &WeightedMatrix) {
        ByWeight::expand::<B>(self, matrix, matrix.graph.first_places(matrix.graph.side()));
    }

    /// Offers the clique so far, and gives the weight that it can gain without beating the best.
    #[inline(always)]
    fn slack(&mut self) -> Units {
        let weight = weight_of(&self.trail);
        self.bound.to_beat.get().checked_sub(weight).unwrap_or_else(|| {
            self.bound.to_beat.best.raise(self.trail.iter().map(|&(vertex, _)| vertex), weight);
            0
        })
    }

    #[inline(always)]
    fn branch<B: Bits>(&mut self, matrix: &WeightedMatrix, mut candidates: B) {
        let count = candidates.count();
        if self.stop.step(count * (8 + candidates.words().len())) {
            self.walk();
        }
        let is_wanted = self.feed_idle_threads() && count >= SHARED_CANDIDATES;
        let slack = self.slack();
        let (mut branches, _) = self.bound.colouring.branches(matrix, &candidates, slack);
        let pays = match branches.count() {
            0 => return,
            1 => false,
            FORK_BRANCHES.. if count > 64 || width_for(count) < matrix.graph.width => true,
            _ => is_wanted,
        };
        if self.path.is_empty() || (pays && self.has_room_for(count)) {
            self.stop.add(count * count);
            let matrix = matrix.reordered(&candidates);
            return with_bits!(matrix.graph.width, self.open(matrix));
        }
        candidates.subtract(branches.words());
        while let Some(vertex) = branches.first().filter(|_| !self.stop.is_stopped()) {
            self.descend(matrix, &candidates, vertex);
            branches.remove(vertex);
            candidates.insert(vertex);
        }
    }

    fn open<B: Bits>(&mut self, matrix: WeightedMatrix) {
        let everyone: B = matrix.graph.first_places(matrix.graph.side());
        let greedy: Vec<usize> = greedy_clique(&matrix.graph, everyone.clone()).collect();
        let gain: Units = greedy.iter().map(|&place| matrix.weights[place]).sum();
        offer(&mut self.bound.to_beat, &self.trail, &matrix, &greedy, gain);
        let slack = self.slack();
        let mut colour = |limit| self.bound.colouring.branches(&matrix, &everyone, limit);
        let (branches, _) = colour(slack);
        if !branches.is_empty() {
            let ceiling = self
                .path
                .last()
                .map_or_else(|| weight_of(&self.trail) + colour(Units::MAX).1, |parent| parent.ceiling);
            self.take_branches::<B>(&self.new_fork(matrix, ceiling, &branches));
        }
    }

    /// Gives the tabu search a slice, so that it costs a fixed share of a long search.
    #[cold]
    fn walk(&mut self) {
        let ByWeight { to_beat, tabu, walks, .. } = &mut self.bound;
        let Some(top) = self.path.first().filter(|_| *walks) else { return };
        let matrix = &top.matrix;
        let tabu = tabu.get_or_insert_with(|| WeightedTabu::new(matrix.graph.side()));
        let take = &mut |places: &[usize], gain| offer(to_beat, &top.trail, matrix, places, gain);
        with_bits!(matrix.graph.width, tabu.advance(matrix, TABU_WORK, take));
    }
}

#[inline(always)]
fn weight_of(trail: &[Step]) -> Units {
    trail.last().map_or(0, |&(_, weight)| weight)
}

/// `gain` is the weight of `places`.
fn offer(
    to_beat: &mut Threshold<'_>,
    trail: &[Step],
    matrix: &WeightedMatrix,
    places: &[usize],
    gain: Units,
) {
    let weight = weight_of(trail) + gain;
    if weight > to_beat.get() {
        let added = places.iter().map(|&place| matrix.graph.names[place]);
        to_beat.best.raise(trail.iter().map(|&(vertex, _)| vertex).chain(added), weight);
    }
}
