//! The bound on a clique's size: colouring, with reductions at each fork.

mod colouring;
mod partition;
mod reduce;
mod side;
mod tabu;
mod trail;
mod transversal;

use std::borrow::Cow;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::best::Best;
use super::solver::{Bound, FORK_BRANCHES, SHARED_CANDIDATES, Solver, greedy_clique};
use super::ties::MOST_TIE_CANDIDATES;
use crate::bits::{Bits, Place, Rank, set, width_for, with_bits};
use crate::subproblem::Subgraph;
use colouring::Colouring;
use reduce::reduce;
use side::SideSearches;
pub(crate) use side::SizeFork;
use trail::{Step, unfold};

pub(super) struct BySize<'a> {
    best: Best<'a>,
    colouring: Colouring,
    /// They work on the first fork of the current problem.
    side: Option<SideSearches>,
}

impl<'a> BySize<'a> {
    pub fn new(best: Best<'a>) -> Self {
        Self { best, colouring: Colouring::default(), side: None }
    }
}

impl Bound for BySize<'_> {
    type Matrix = Subgraph;
    type Step = Step;
    type Ceiling = Arc<AtomicUsize>;

    fn bytes_for(side: usize) -> u64 {
        Subgraph::bytes_for(side)
    }

    #[inline(always)]
    fn take(_trail: &[Step], matrix: &Subgraph, vertex: usize) -> Step {
        Step::Take(matrix.names[vertex])
    }

    fn expand<B: Bits>(solver: &mut Solver<'_, Self>, matrix: &Subgraph, candidates: B) {
        solver.level.run(
            #[inline(always)]
            || solver.branch(matrix, candidates),
        );
    }

    fn gives_up(&mut self, ceiling: &Arc<AtomicUsize>, is_stopped: bool) -> bool {
        let ceiling = ceiling.load(Relaxed);
        (is_stopped || self.best.to_beat() >= ceiling).then(|| self.best.leave_open(ceiling)).is_some()
    }
}

impl Solver<'_, BySize<'_>> {
    /// Offers the cliques that beat the best one and consist of `clique` and vertices of `matrix`.
    pub(super) fn solve(&mut self, clique: &[Rank], matrix: &Subgraph) {
        self.trail.clear();
        self.trail.extend(clique.iter().copied().map(Step::Take));
        with_bits!(matrix.width, self.start(matrix));
        self.bound.side = None;
    }

    fn start<B: Bits>(&mut self, matrix: &Subgraph) {
        self.fork::<B>(matrix, matrix.first_places(matrix.side()));
    }

    /// How many more vertices the trail can take without beating the best clique.
    #[inline(always)]
    fn slack(&self) -> usize {
        self.bound.best.to_beat().saturating_sub(self.trail.len())
    }

    fn offer<'p>(&self, trail: &[Step], matrix: &Subgraph, places: impl IntoIterator<Item = &'p usize>) {
        let taken = places.into_iter().map(|&place| Step::Take(matrix.names[place]));
        self.bound.best.offer(&unfold(&trail.iter().copied().chain(taken).collect::<Vec<_>>()));
    }

    #[inline(always)]
    fn branch<B: Bits>(&mut self, matrix: &Subgraph, mut candidates: B) {
        let mut count = candidates.count();
        if self.stop.step(count * candidates.words().len()) {
            self.search_aside();
        }
        let is_wanted = self.feed_idle_threads() && count >= SHARED_CANDIDATES;
        if self.lists_ties(matrix, &candidates, count) {
            return;
        }
        if count == 0 && self.trail.len() > self.bound.best.to_beat() {
            return self.offer(&self.trail, matrix, []);
        }
        'bound: while count > self.slack() {
            let slack = self.slack();
            let mut branches = self.bound.colouring.branches(matrix, &candidates, slack);
            if self.deserves_fork(matrix, count, branches.count(), slack, is_wanted) {
                return self.fork(matrix, candidates);
            }
            while let Some(vertex) = branches.last().filter(|_| !self.stop.is_stopped()) {
                branches.remove(vertex);
                candidates.remove(vertex);
                count -= 1;
                self.descend(matrix, &candidates, vertex);
                if self.slack() != slack {
                    continue 'bound;
                }
            }
            break;
        }
    }

    #[inline(always)]
    fn deserves_fork(
        &self,
        matrix: &Subgraph,
        count: usize,
        branches: usize,
        slack: usize,
        is_wanted: bool,
    ) -> bool {
        // A clique of a third of the candidates leaves many of them with few non-neighbours to reduce by.
        let is_near_complete = 5 * count <= 16 * slack;
        let narrows = width_for(count) < matrix.width;
        let pays =
            (count > 64 || narrows) && (branches >= FORK_BRANCHES || (branches > 0 && is_near_complete));
        (pays || (is_wanted && branches > 1)) && self.has_room_for(matrix.side())
    }

    fn fork<B: Bits>(&mut self, matrix: &Subgraph, mut candidates: B) {
        let decided = self.trail.len();
        let reduced = self.level.run(
            #[inline(always)]
            || {
                let mut matrix = Cow::Borrowed(matrix);
                let to_beat = self.bound.best.to_beat();
                let keep_ties = self.bound.best.keeps_ties();
                reduce(&mut matrix, &mut candidates, &mut self.trail, to_beat, keep_ties);
                self.stop.add(candidates.count() * candidates.count() / 4);
                (!candidates.is_empty()).then(
                    #[inline(always)]
                    || matrix.reordered(&candidates),
                )
            },
        );
        match reduced {
            Some(matrix) => with_bits!(matrix.width, self.open(matrix)),
            None if self.trail.len() > self.bound.best.to_beat() => self.offer(&self.trail, matrix, []),
            None => {}
        }
        self.trail.truncate(decided);
    }

    fn open<B: Bits>(&mut self, matrix: Subgraph) {
        let everyone: B = matrix.first_places(matrix.side());
        let (colours, branches) = self.level.run(
            #[inline(always)]
            || {
                if !self.bound.best.keeps_ties() {
                    self.offer_greedy(&matrix, everyone.clone());
                }
                let colours = if self.path.is_empty() { Colouring::count(&matrix, &everyone) } else { 0 };
                (colours, self.bound.colouring.branches(&matrix, &everyone, self.slack().min(matrix.side())))
            },
        );
        if branches.is_empty() {
            return;
        }
        let ceiling = match self.path.last() {
            Some(parent) => Arc::clone(&parent.ceiling),
            None => Arc::new((self.trail.len() + colours).into()),
        };
        let fork = self.new_fork(matrix, ceiling, &branches);
        if self.path.is_empty() && !self.bound.best.keeps_ties() {
            self.bound.side = Some(SideSearches::new(Arc::clone(&fork)));
        }
        self.take_branches::<B>(&fork);
    }

    #[inline(always)]
    fn offer_greedy<B: Bits>(&self, matrix: &Subgraph, candidates: B) {
        let clique: Vec<usize> = greedy_clique(matrix, candidates).collect();
        if clique.len() > self.slack() {
            self.offer(&self.trail, matrix, &clique);
        }
    }

    /// Where even a greedy clique is a maximum one, there are likely many, and bounds cut little.
    #[inline(always)]
    fn lists_ties<B: Bits>(&self, matrix: &Subgraph, candidates: &B, count: usize) -> bool {
        let is_small = (1..=MOST_TIE_CANDIDATES).contains(&count);
        let Some(ties) = self.bound.best.ties.filter(|_| is_small) else { return false };
        if greedy_clique(matrix, candidates.clone()).count() <= self.slack() {
            return false;
        }
        let row = |vertex: usize| {
            let row = candidates.row(&matrix.rows, vertex);
            let bit = |(bit, other): (usize, usize)| u64::from(set::contains(row, Place::at(other))) << bit;
            candidates.places().enumerate().map(bit).sum::<u64>()
        };
        let (names, rows): (Vec<Rank>, Vec<u64>) =
            candidates.places().map(|vertex| (matrix.names[vertex], row(vertex))).unzip();
        ties.take(&unfold(&self.trail), &names, &rows);
        true
    }

    /// Gives the side searches a slice, so that they cost a fixed share of a long search.
    #[cold]
    fn search_aside(&mut self) {
        let level = self.level;
        let to_beat = self.bound.best.to_beat();
        let Some(side) = &mut self.bound.side else { return };
        let top = Arc::clone(&side.top);
        if let Some(clique) = with_bits!(top.matrix.width, side.advance(level, to_beat)) {
            self.offer(&top.trail, &top.matrix, &clique);
        }
    }
}
