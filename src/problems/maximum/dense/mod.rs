//! Branch and bound on a bit matrix.
//!
//! A small subproblem is a set of candidates in its parent's matrix, and allocates nothing. One that
//! looks costly becomes a fork: it is reduced, reordered into a matrix of its own with narrower
//! rows, and shared with any thread that is idle.

mod colouring;
mod fork;
mod partition;
mod reduce;
mod side;
mod tabu;
mod trail;
mod transversal;

use std::borrow::Cow;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

pub(crate) use fork::SubgraphLimits;
pub(super) use fork::{Branches, Fork};

use super::best::Best;
use super::ties::MOST_TIE_CANDIDATES;
use crate::bits::{Bits, Level, Place, Rank, set, width_for, with_bits};
use crate::engine::{Context, Pause, StopCheck};
use crate::subproblem::Subgraph;
use colouring::Colouring;
use reduce::reduce;
use side::SideSearches;
use trail::{Step, unfold};

/// With this many branches, a better order repays the cost of a new matrix.
pub(super) const FORK_BRANCHES: usize = 8;
/// Fewer candidates than this are solved sooner than they are handed to an idle thread.
pub(super) const SHARED_CANDIDATES: usize = 30;

/// Hands a fork to an idle thread.
pub(super) type Share<'a> = &'a dyn Fn(Arc<Fork>);

pub(super) struct DenseSolver<'a> {
    best: Best<'a>,
    level: Level,
    fork_bytes: u64,
    pause: &'a Pause,
    share: Option<Share<'a>>,
    stop: StopCheck<'a>,
    /// The forks that are open, the shallowest first.
    path: Vec<Arc<Fork>>,
    trail: Vec<Step>,
    colouring: Colouring,
    /// The bytes of the forks that are open.
    held_bytes: u64,
    /// They work on the first fork of the current problem.
    side: Option<SideSearches>,
}

impl<'a> DenseSolver<'a> {
    pub fn new<T>(
        context: &Context<'a, T>,
        best: Best<'a>,
        limits: SubgraphLimits,
        share: Option<Share<'a>>,
    ) -> Self {
        Self {
            best,
            level: context.level,
            fork_bytes: limits.fork_bytes,
            pause: &context.gate.pause,
            share,
            stop: StopCheck::new(context.gate, context.loader.runtime),
            path: Vec::new(),
            trail: Vec::new(),
            colouring: Colouring::default(),
            held_bytes: 0,
            side: None,
        }
    }

    /// Offers the cliques that beat the best one and consist of `clique` and vertices of `matrix`.
    pub fn solve(&mut self, clique: &[Rank], matrix: &Subgraph) {
        self.trail.clear();
        self.trail.extend(clique.iter().copied().map(Step::Take));
        with_bits!(matrix.width, self.start(matrix));
        self.side = None;
    }

    /// Takes branches of another thread's fork until it has none.
    pub fn help(&mut self, fork: &Arc<Fork>) {
        self.trail.clone_from(&fork.trail);
        with_bits!(fork.matrix.width, self.take_branches(fork));
    }

    #[inline(always)]
    fn others_are_idle(&self) -> bool {
        self.pause.has(Pause::HUNGRY) && self.share.is_some()
    }

    /// The shallowest fork has the most work.
    #[cold]
    fn share_a_fork(&self) {
        if let Some((share, fork)) = self.share.zip(self.path.iter().find(|fork| fork.branches.are_left())) {
            share(Arc::clone(fork));
        }
    }

    fn start<B: Bits>(&mut self, matrix: &Subgraph) {
        self.fork::<B>(matrix, matrix.first_places(matrix.side()));
    }

    /// How many more vertices the trail can take without beating the best clique.
    #[inline(always)]
    fn slack(&self) -> usize {
        self.best.to_beat().saturating_sub(self.trail.len())
    }

    fn offer<'p>(&self, trail: &[Step], matrix: &Subgraph, places: impl IntoIterator<Item = &'p usize>) {
        let taken = places.into_iter().map(|&place| Step::Take(matrix.names[place]));
        self.best.offer(&unfold(&trail.iter().copied().chain(taken).collect::<Vec<_>>()));
    }

    fn expand<B: Bits>(&mut self, matrix: &Subgraph, mut candidates: B) {
        self.level.run(
            #[inline(always)]
            || {
                let mut count = candidates.count();
                if self.stop.step(count * candidates.words().len()) {
                    self.search_aside();
                }
                if self.others_are_idle() {
                    self.share_a_fork();
                }
                if self.lists_ties(matrix, &candidates, count) {
                    return;
                }
                if count == 0 && self.trail.len() > self.best.to_beat() {
                    return self.offer(&self.trail, matrix, []);
                }
                'bound: while count > self.slack() {
                    let slack = self.slack();
                    let mut branches = self.colouring.branches(matrix, &candidates, slack);
                    if self.deserves_fork(matrix, count, branches.count(), slack) {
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
            },
        );
    }

    #[inline(always)]
    fn descend<B: Bits>(&mut self, matrix: &Subgraph, candidates: &B, vertex: usize) {
        let mut common = candidates.clone();
        common.keep(candidates.row(&matrix.rows, vertex));
        self.trail.push(Step::Take(matrix.names[vertex]));
        self.expand(matrix, common);
        self.trail.pop();
    }

    #[inline(always)]
    fn deserves_fork(&self, matrix: &Subgraph, count: usize, branches: usize, slack: usize) -> bool {
        // A clique of a third of the candidates leaves many of them with few non-neighbours to reduce by.
        let is_near_complete = 5 * count <= 16 * slack;
        let narrows = width_for(count) < matrix.width;
        let pays =
            (count > 64 || narrows) && (branches >= FORK_BRANCHES || (branches > 0 && is_near_complete));
        let is_wanted = || branches > 1 && count >= SHARED_CANDIDATES && self.others_are_idle();
        (pays || is_wanted()) && self.held_bytes + Subgraph::bytes_for(matrix.side()) <= self.fork_bytes
    }

    fn fork<B: Bits>(&mut self, matrix: &Subgraph, mut candidates: B) {
        let decided = self.trail.len();
        let reduced = self.level.run(
            #[inline(always)]
            || {
                let mut matrix = Cow::Borrowed(matrix);
                let to_beat = self.best.to_beat();
                let keep_ties = self.best.keeps_ties();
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
            None if self.trail.len() > self.best.to_beat() => self.offer(&self.trail, matrix, []),
            None => {}
        }
        self.trail.truncate(decided);
    }

    fn open<B: Bits>(&mut self, matrix: Subgraph) {
        let everyone: B = matrix.first_places(matrix.side());
        let (colours, branches) = self.level.run(
            #[inline(always)]
            || {
                if !self.best.keeps_ties() {
                    self.offer_greedy(&matrix, everyone.clone());
                }
                let colours = if self.path.is_empty() { Colouring::count(&matrix, &everyone) } else { 0 };
                (colours, self.colouring.branches(&matrix, &everyone, self.slack().min(matrix.side())))
            },
        );
        if branches.is_empty() {
            return;
        }
        let ceiling = match self.path.last() {
            Some(parent) => Arc::clone(&parent.ceiling),
            None => Arc::new((self.trail.len() + colours).into()),
        };
        let fork =
            Arc::new(Fork { matrix, trail: self.trail.clone(), ceiling, branches: Branches::of(&branches) });
        if self.path.is_empty() && !self.best.keeps_ties() {
            self.side = Some(SideSearches::new(Arc::clone(&fork)));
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
        let Some(ties) = self.best.ties.filter(|_| is_small) else { return false };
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

    fn take_branches<B: Bits>(&mut self, fork: &Arc<Fork>) {
        self.path.push(Arc::clone(fork));
        self.held_bytes += fork.bytes();
        fork.branches.take_each(fork.matrix.first_places::<B>(fork.matrix.side()), |candidates, vertex| {
            self.descend(&fork.matrix, candidates, vertex);
            let ceiling = fork.ceiling.load(Relaxed);
            if self.stop.is_stopped() || self.best.to_beat() >= ceiling {
                self.best.leave_open(ceiling);
                fork.branches.close();
            }
        });
        self.held_bytes -= fork.bytes();
        self.path.pop();
    }

    /// Gives the side searches a slice, so that they cost a fixed share of a long search.
    #[cold]
    fn search_aside(&mut self) {
        let level = self.level;
        let to_beat = self.best.to_beat();
        let Some(side) = &mut self.side else { return };
        let top = Arc::clone(&side.top);
        if let Some(clique) = with_bits!(top.matrix.width, side.advance(level, to_beat)) {
            self.offer(&top.trail, &top.matrix, &clique);
        }
    }
}

#[inline(always)]
pub(super) fn greedy_clique<B: Bits>(matrix: &Subgraph, mut candidates: B) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let vertex = candidates.first()?;
        candidates.keep(candidates.row(&matrix.rows, vertex));
        Some(vertex)
    })
}
