//! Branch and bound on a bit matrix.
//!
//! A small subproblem is a set of candidates in its parent's matrix, and allocates nothing. One that
//! looks costly becomes a fork: it is reduced, reordered into a matrix of its own with narrower
//! rows, and shown to the other threads.

mod bits;
mod colouring;
mod crew;
mod matrix;
mod reduce;
mod trail;
mod walk;

use std::borrow::Cow;
use std::sync::Arc;

pub(super) use crew::{Crew, Seat};
pub(super) use matrix::Matrix;

use super::best::Best;
use super::job::{Job, Pulse};
use crate::graph::Rank;
use bits::{Bits, width_for, with_bits};
use colouring::Colouring;
use crew::Fork;
use reduce::reduce;
use trail::{Step, unfold};
use walk::Walk;

/// With this many branches, a better order repays the cost of a new matrix.
const FORK_BRANCHES: usize = 8;
/// Fewer candidates than this are solved sooner than they are handed to an idle thread.
const SHARED_CANDIDATES: usize = 30;
/// The work of one slice of tabu search, and for how many slices it gets more.
const WALK_WORK: usize = 1 << 13;
const EAGER_WALKS: u32 = 32;

/// One thread's solver.
pub(super) struct Solver<'a> {
    job: &'a Job<'a>,
    best: &'a Best<'a>,
    seat: Seat<'a>,
    pulse: Pulse<'a>,
    trail: Vec<Step>,
    colouring: Colouring,
    /// The depth and the ceiling of a fork that is opened now, and the bytes of those above it.
    depth: usize,
    ceiling: usize,
    held_bytes: u64,
    /// The first fork of the current problem, which the tabu search walks.
    top: Option<Arc<Fork>>,
    walk: Option<Walk>,
    walks: u32,
}

impl<'a> Solver<'a> {
    pub fn new(job: &'a Job<'a>, best: &'a Best<'a>, seat: Seat<'a>) -> Self {
        Self {
            job,
            best,
            seat,
            pulse: job.pulse(),
            trail: Vec::new(),
            colouring: Colouring::default(),
            depth: 0,
            ceiling: usize::MAX,
            held_bytes: 0,
            top: None,
            walk: None,
            walks: 0,
        }
    }

    /// Offers the cliques that beat the best one and consist of `clique` and vertices of `matrix`.
    pub fn solve(&mut self, clique: &[Rank], matrix: &Matrix) {
        self.trail.clear();
        self.trail.extend(clique.iter().copied().map(Step::Take));
        (self.depth, self.ceiling, self.walks) = (0, usize::MAX, 0);
        with_bits!(matrix.width, self.start(matrix));
        (self.top, self.walk) = (None, None);
    }

    /// Works on the forks of other threads until all of them are done.
    pub fn help(&mut self) {
        while let Some(fork) = self.seat.find_work() {
            self.trail.clone_from(&fork.trail);
            with_bits!(fork.matrix.width, self.take_branches(&fork));
        }
    }

    fn start<B: Bits>(&mut self, matrix: &Matrix) {
        self.fork::<B>(matrix, matrix.first_places(matrix.side()));
    }

    /// How many more vertices the trail can take without beating the best clique.
    #[inline(always)]
    fn slack(&self) -> usize {
        self.best.to_beat().saturating_sub(self.trail.len())
    }

    fn offer<'p>(&self, trail: &[Step], matrix: &Matrix, places: impl IntoIterator<Item = &'p usize>) {
        let taken = places.into_iter().map(|&place| Step::Take(matrix.names[place]));
        self.best.offer(&unfold(&trail.iter().copied().chain(taken).collect::<Vec<_>>()));
    }

    fn expand<B: Bits>(&mut self, matrix: &Matrix, mut candidates: B) {
        self.job.level.run(
            #[inline(always)]
            || {
                let mut count = candidates.count();
                if self.pulse.beat(count * candidates.words().len()) {
                    self.walk_on();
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
                    while let Some(vertex) = branches.last().filter(|_| !self.job.is_halted()) {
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
    fn descend<B: Bits>(&mut self, matrix: &Matrix, candidates: &B, vertex: usize) {
        let mut common = candidates.clone();
        common.keep(candidates.row(&matrix.rows, vertex));
        self.trail.push(Step::Take(matrix.names[vertex]));
        self.expand(matrix, common);
        self.trail.pop();
    }

    #[inline(always)]
    fn deserves_fork(&self, matrix: &Matrix, count: usize, branches: usize, slack: usize) -> bool {
        // A clique of a third of the candidates leaves many of them with few strangers to reduce by.
        let is_near_complete = 5 * count <= 16 * slack;
        let narrows = width_for(count) < matrix.width;
        let pays =
            (count > 64 || narrows) && (branches >= FORK_BRANCHES || (branches > 0 && is_near_complete));
        let is_wanted = || branches > 1 && count >= SHARED_CANDIDATES && self.seat.others_are_idle();
        (pays || is_wanted())
            && self.held_bytes + Matrix::bytes_for(matrix.side()) <= self.job.plan.fork_bytes
    }

    fn fork<B: Bits>(&mut self, matrix: &Matrix, mut candidates: B) {
        let decided = self.trail.len();
        let reduced = self.job.level.run(
            #[inline(always)]
            || {
                let mut matrix = Cow::Borrowed(matrix);
                let (to_beat, keep_ties) = (self.best.to_beat(), self.best.keeps_ties());
                reduce(&mut matrix, &mut candidates, &mut self.trail, to_beat, keep_ties);
                self.pulse.add(candidates.count() * candidates.count() / 4);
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

    fn open<B: Bits>(&mut self, matrix: Matrix) {
        let everyone: B = matrix.first_places(matrix.side());
        let (ceiling, branches) = self.job.level.run(
            #[inline(always)]
            || {
                if !self.best.keeps_ties() {
                    self.offer_greedy(&matrix, everyone.clone());
                }
                let ceiling = match self.depth {
                    0 => self.trail.len() + Colouring::count(&matrix, &everyone),
                    _ => self.ceiling,
                };
                (ceiling, self.colouring.branches(&matrix, &everyone, self.slack().min(matrix.side())))
            },
        );
        if branches.is_empty() {
            return;
        }
        let (trail, depth, branches) = (self.trail.clone(), self.depth, branches.places().collect());
        let fork = Arc::new(Fork { matrix, trail, ceiling, depth, branches, taken: 0.into() });
        if depth == 0 && !self.best.keeps_ties() {
            self.top = Some(Arc::clone(&fork));
        }
        self.seat.show(&fork);
        self.take_branches::<B>(&fork);
        self.seat.withdraw();
    }

    #[inline(always)]
    fn offer_greedy<B: Bits>(&self, matrix: &Matrix, mut candidates: B) {
        let mut clique = Vec::with_capacity(matrix.side());
        while let Some(vertex) = candidates.first() {
            clique.push(vertex);
            candidates.keep(B::from_words(candidates.row(&matrix.rows, vertex)).words());
        }
        if clique.len() > self.slack() {
            self.offer(&self.trail, matrix, &clique);
        }
    }

    fn take_branches<B: Bits>(&mut self, fork: &Fork) {
        (self.depth, self.ceiling) = (fork.depth + 1, fork.ceiling);
        self.held_bytes += fork.bytes();
        let mut candidates: B = fork.matrix.first_places(fork.matrix.side());
        fork.branches.iter().for_each(|&vertex| candidates.remove(vertex));
        let mut restored = 0;
        while let Some(index) = fork.take() {
            fork.branches[restored..index].iter().for_each(|&vertex| candidates.insert(vertex));
            restored = index;
            self.descend(&fork.matrix, &candidates, fork.branches[index]);
            if self.job.is_halted() || self.best.to_beat() >= fork.ceiling {
                self.best.leave_open(fork.ceiling);
                fork.close();
            }
        }
        self.held_bytes -= fork.bytes();
        self.depth = fork.depth;
    }

    /// Gives the tabu search a slice, so that it costs a fixed share of a long search.
    #[cold]
    fn walk_on(&mut self) {
        if let Some(top) = self.top.clone() {
            with_bits!(top.matrix.width, self.walk_in(&top));
        }
    }

    fn walk_in<B: Bits>(&mut self, top: &Fork) {
        self.walks = self.walks.saturating_add(1);
        let work = if self.walks <= EAGER_WALKS { 8 * WALK_WORK } else { WALK_WORK };
        let to_beat = self.best.to_beat().saturating_sub(top.trail.len());
        let walk = self.walk.get_or_insert_with(|| Walk::new(&top.matrix));
        let found = self.job.level.run(
            #[inline(always)]
            || walk.advance::<B>(&top.matrix, work, to_beat),
        );
        if let Some(clique) = found {
            self.offer(&top.trail, &top.matrix, &clique);
        }
    }
}
