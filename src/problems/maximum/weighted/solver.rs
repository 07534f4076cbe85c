//! Branch and bound on a weighted matrix. As without weights, a costly subproblem becomes a fork: it
//! gets a matrix and an order of its own, and is shared with any thread that is idle.

use std::sync::Arc;

use super::best::{Heaviest, Threshold, Units};
use super::matrix::{SplitColouring, WeightedMatrix};
use super::tabu::WeightedTabu;
use crate::bits::{Bits, Level, Rank, width_for, with_bits};
use crate::engine::{Context, Pause, StopCheck};
use crate::problems::maximum::dense::{
    Branches, FORK_BRANCHES, SHARED_CANDIDATES, SubgraphLimits, greedy_clique,
};
use crate::subproblem::Subgraph;

/// The word operations in a slice of tabu search.
const TABU_WORK: usize = 1 << 13;

pub(crate) struct WeightedFork {
    matrix: WeightedMatrix,
    /// The clique that leads here, and its weight.
    clique: Vec<Rank>,
    weight: Units,
    /// No clique below the first fork of the problem is heavier.
    ceiling: Units,
    branches: Branches,
}

pub(crate) struct WeightedSolver<'a> {
    to_beat: Threshold<'a>,
    level: Level,
    /// What more forks may take.
    spare_bytes: i64,
    pause: &'a Pause,
    share: Option<&'a dyn Fn(Arc<WeightedFork>)>,
    stop: StopCheck<'a>,
    /// The forks that are open, the shallowest first.
    path: Vec<Arc<WeightedFork>>,
    clique: Vec<Rank>,
    colouring: SplitColouring,
    /// It walks the first fork of the path.
    tabu: Option<WeightedTabu>,
    is_helping: bool,
}

impl<'a> WeightedSolver<'a> {
    pub fn new<T>(
        context: &Context<'a, T>,
        best: &'a Heaviest,
        limits: SubgraphLimits,
        share: Option<&'a dyn Fn(Arc<WeightedFork>)>,
    ) -> Self {
        Self {
            to_beat: Threshold::new(best),
            level: context.level,
            spare_bytes: limits.fork_bytes as i64,
            pause: &context.gate.pause,
            share,
            stop: StopCheck::new(context.gate, context.loader.runtime),
            path: Vec::new(),
            clique: Vec::new(),
            colouring: SplitColouring::default(),
            tabu: None,
            is_helping: false,
        }
    }

    /// Offers the cliques that consist of `clique` and vertices of `graph`. `weights` go by rank.
    pub fn solve(&mut self, clique: &[Rank], graph: Subgraph, weights: &[Units]) {
        let weight_of = |vertex: &Rank| weights[vertex.index()];
        let matrix = WeightedMatrix { weights: graph.names.iter().map(weight_of).collect(), graph };
        clique.clone_into(&mut self.clique);
        (self.tabu, self.is_helping) = (None, false);
        with_bits!(matrix.graph.width, self.start(&matrix, clique.iter().map(weight_of).sum()));
    }

    /// Takes branches of another thread's fork until it has none.
    pub fn help(&mut self, fork: &Arc<WeightedFork>) {
        self.clique.clone_from(&fork.clique);
        self.is_helping = true;
        with_bits!(fork.matrix.graph.width, self.take_branches(fork));
    }

    fn start<B: Bits>(&mut self, matrix: &WeightedMatrix, weight: Units) {
        self.expand::<B>(matrix, matrix.graph.first_places(matrix.graph.side()), weight);
    }

    /// Offers the clique so far, and gives the weight that it can gain without beating the best.
    #[inline(always)]
    fn slack(&mut self, weight: Units) -> Units {
        self.to_beat.get().checked_sub(weight).unwrap_or_else(|| {
            self.to_beat.best.raise(self.clique.iter().copied(), weight);
            0
        })
    }

    fn expand<B: Bits>(&mut self, matrix: &WeightedMatrix, mut candidates: B, weight: Units) {
        self.level.run(
            #[inline(always)]
            || {
                let count = candidates.count();
                if self.stop.step(count * (8 + candidates.words().len())) {
                    self.walk();
                }
                let is_wanted = self.pause.has(Pause::HUNGRY) && !self.shares_a_fork();
                let slack = self.slack(weight);
                let (mut branches, _) = self.colouring.branches(matrix, &candidates, slack);
                let pays = match branches.count() {
                    0 => return,
                    1 => false,
                    FORK_BRANCHES.. if count > 64 || width_for(count) < matrix.graph.width => true,
                    _ => is_wanted && self.share.is_some() && count >= SHARED_CANDIDATES,
                };
                if self.path.is_empty()
                    || (pays && WeightedMatrix::bytes_for(count) as i64 <= self.spare_bytes)
                {
                    self.stop.add(count * count);
                    let matrix = matrix.reordered(&candidates);
                    return with_bits!(matrix.graph.width, self.open(matrix, weight));
                }
                candidates.subtract(branches.words());
                while let Some(vertex) = branches.first().filter(|_| !self.stop.is_stopped()) {
                    self.descend(matrix, &candidates, vertex, weight);
                    branches.remove(vertex);
                    candidates.insert(vertex);
                }
            },
        );
    }

    #[inline(always)]
    fn descend<B: Bits>(&mut self, matrix: &WeightedMatrix, candidates: &B, vertex: usize, weight: Units) {
        let mut common = candidates.clone();
        common.keep(candidates.row(&matrix.graph.rows, vertex));
        self.clique.push(matrix.graph.names[vertex]);
        self.expand(matrix, common, weight + matrix.weights[vertex]);
        self.clique.pop();
    }

    /// The shallowest fork has the most work.
    #[cold]
    fn shares_a_fork(&self) -> bool {
        let shared = self.share.zip(self.path.iter().find(|fork| fork.branches.are_left()));
        shared.map(|(share, fork)| share(Arc::clone(fork))).is_some()
    }

    fn open<B: Bits>(&mut self, matrix: WeightedMatrix, weight: Units) {
        let everyone: B = matrix.graph.first_places(matrix.graph.side());
        let greedy: Vec<usize> = greedy_clique(&matrix.graph, everyone.clone()).collect();
        let gain: Units = greedy.iter().map(|&place| matrix.weights[place]).sum();
        offer(&mut self.to_beat, &self.clique, &matrix, &greedy, weight + gain);
        let slack = self.slack(weight);
        let mut bound = |limit| self.colouring.branches(&matrix, &everyone, limit);
        let (branches, _) = bound(slack);
        if !branches.is_empty() {
            let ceiling =
                self.path.last().map_or_else(|| weight + bound(Units::MAX).1, |parent| parent.ceiling);
            let clique = self.clique.clone();
            let branches = Branches::of(&branches);
            self.take_branches::<B>(&Arc::new(WeightedFork { matrix, clique, weight, ceiling, branches }));
        }
    }

    fn take_branches<B: Bits>(&mut self, fork: &Arc<WeightedFork>) {
        let side = fork.matrix.graph.side();
        let bytes =
            WeightedMatrix::bytes_for(side) + fork.branches.bytes() + size_of_val(&*fork.clique) as u64;
        self.path.push(Arc::clone(fork));
        self.spare_bytes -= bytes as i64;
        fork.branches.take_each(fork.matrix.graph.first_places::<B>(side), |candidates, vertex| {
            self.descend(&fork.matrix, candidates, vertex, fork.weight);
            if self.stop.is_stopped() || self.to_beat.get() >= fork.ceiling {
                self.to_beat.best.leave_open(fork.ceiling);
                fork.branches.close();
            }
        });
        self.spare_bytes += bytes as i64;
        self.path.pop();
    }

    /// Gives the tabu search a slice, so that it costs a fixed share of a long search.
    #[cold]
    fn walk(&mut self) {
        let Some(top) = self.path.first().filter(|_| !self.is_helping) else { return };
        let matrix = &top.matrix;
        let to_beat = &mut self.to_beat;
        let tabu = self.tabu.get_or_insert_with(|| WeightedTabu::new(matrix.graph.side()));
        let take =
            &mut |places: &[usize], gain| offer(to_beat, &top.clique, matrix, places, top.weight + gain);
        with_bits!(matrix.graph.width, tabu.advance(matrix, TABU_WORK, take));
    }
}

/// `weight` is that of `clique` and `places` together.
fn offer(
    to_beat: &mut Threshold<'_>,
    clique: &[Rank],
    matrix: &WeightedMatrix,
    places: &[usize],
    weight: Units,
) {
    if weight > to_beat.get() {
        let added = places.iter().map(|&place| matrix.graph.names[place]);
        to_beat.best.raise(clique.iter().copied().chain(added), weight);
    }
}
