//! What a search talks to: where cliques go, which sizes are wanted, and when to hand work back.

use serde::{Deserialize, Serialize};

use crate::bits::Place;
use crate::count::{BigCount, SizeCounts};
use crate::engine::Pause;
use crate::graph::Rank;
use crate::subproblem::Task;

/// The clique sizes wanted, inclusive.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct SizeRange {
    pub min: u32,
    pub max: u32,
}

impl SizeRange {
    pub const ALL: Self = Self { min: 1, max: u32::MAX };

    pub fn contains(self, size: u32) -> bool {
        (self.min..=self.max).contains(&size)
    }
}

/// What is wanted of the cliques, when it is not the cliques themselves. They need not be visited then.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Detail {
    Total,
    Sizes,
    /// The sizes, and how many hold each vertex.
    Vertices,
}

/// Cliques that share a root and a base. Each adds the places of `table` that its mask selects.
#[derive(Clone, Copy)]
pub(crate) struct Block<'a> {
    /// Changes whenever `root` or `later` does, so that a sink can keep their labels.
    pub subproblem: u64,
    pub root: Rank,
    /// The vertex at each place, in any order.
    pub later: &'a [Rank],
    pub base: &'a [Place],
    pub table: &'a [Place],
    pub masks: &'a [u64],
}

impl Block<'_> {
    /// The vertices that every clique here holds.
    pub fn shared(&self) -> impl Iterator<Item = Rank> {
        std::iter::once(self.root).chain(self.base.iter().map(|place| self.later[place.index()]))
    }

    /// The vertex that a bit of a mask stands for.
    pub fn vertex(&self, bit: usize) -> Rank {
        self.later[self.table[bit].index()]
    }
}

/// Takes one thread's cliques. Not all are of a wanted size.
pub(crate) trait Sink {
    fn take(&mut self, block: Block<'_>);

    /// A hint that cliques among `vertices` will follow soon.
    fn expect(&self, _vertices: &[Rank]) {}

    /// For a sink that keeps only the largest cliques: the size that it now wants, which only rises.
    fn least_size(&self) -> Option<u32> {
        None
    }

    /// For [`Detail::Vertices`]: `vertex` is in this many more cliques, which are not shown.
    fn credit(&mut self, _vertex: Rank, _cliques: &BigCount, _largest: u32) {}
}

pub(crate) struct Report<'a> {
    /// `None` when the cliques are only counted, which takes every size.
    pub(super) sink: Option<&'a mut dyn Sink>,
    /// The cliques found without a sink.
    pub counted: u64,
    /// `None` when every clique must be shown to the sink.
    pub(super) detail: Option<Detail>,
    /// The cliques that were counted without being found, not all of a wanted size.
    pub(super) unvisited: SizeCounts,
    /// Whether the sink raises the least size as it goes.
    pub(super) is_ranking: bool,
    /// Whether it wants only a few cliques, so that a long search for the next one would show.
    pub(super) wants_few: bool,
    /// Work handed back, the deepest first.
    pub deferred: Vec<Task>,
    pub(super) sizes: SizeRange,
    pub(super) pause: &'a Pause,
    subproblem: &'a mut u64,
    root: Rank,
    later: Vec<Rank>,
    /// R, without the root.
    pub(super) chosen: Vec<Place>,
}

impl<'a> Report<'a> {
    /// `subproblem` counts the subproblems that `sink` has been shown.
    pub fn new(
        sink: Option<&'a mut dyn Sink>,
        sizes: SizeRange,
        pause: &'a Pause,
        subproblem: &'a mut u64,
    ) -> Self {
        debug_assert!(sink.is_some() || sizes == SizeRange::ALL);
        Self {
            is_ranking: sink.as_ref().is_some_and(|sink| sink.least_size().is_some()),
            sink,
            wants_few: false,
            counted: 0,
            detail: None,
            unvisited: SizeCounts::default(),
            deferred: Vec::new(),
            sizes,
            pause,
            subproblem,
            root: Rank(0),
            later: Vec::new(),
            chosen: Vec::new(),
        }
    }

    #[inline(always)]
    pub fn expect<'v>(&self, vertices: impl FnOnce() -> &'v [Rank]) {
        if let Some(sink) = &self.sink {
            sink.expect(vertices());
        }
    }

    #[inline(always)]
    pub fn begin(&mut self, root: Rank, later: &[Rank]) {
        *self.subproblem += 1;
        self.root = root;
        self.later.clear();
        self.later.extend_from_slice(later);
        self.chosen.clear();
        self.raise_least_size();
    }

    #[inline(always)]
    fn raise_least_size(&mut self) {
        if self.is_ranking
            && let Some(least) = self.sink.as_ref().and_then(|sink| sink.least_size())
        {
            self.sizes.min = self.sizes.min.max(least);
        }
    }

    pub(super) fn root(&self) -> Rank {
        self.root
    }

    pub(super) fn add_unvisited(&mut self, cliques: SizeCounts) {
        self.unvisited = std::mem::take(&mut self.unvisited).plus(cliques);
    }

    /// As [`Sink::credit`]. `None` is the root.
    pub(super) fn credit(&mut self, place: Option<Place>, cliques: &BigCount, largest: u32) {
        if let Some(sink) = self.sink.as_mut().filter(|_| !cliques.is_zero()) {
            sink.credit(place.map_or(self.root, |place| self.later[place.index()]), cliques, largest);
        }
    }

    pub(super) fn later(&self) -> &[Rank] {
        &self.later
    }

    /// How many more vertices R needs to reach the least size.
    #[inline(always)]
    pub(super) fn needed(&self) -> u32 {
        self.sizes.min.saturating_sub(1 + self.chosen.len() as u32)
    }

    /// How many more vertices R may take.
    #[inline(always)]
    pub(super) fn room(&self) -> u32 {
        self.sizes.max.saturating_sub(1 + self.chosen.len() as u32)
    }

    /// Whether R and this many candidates could still give a maximal clique of a wanted size.
    #[inline(always)]
    pub(super) fn is_in_reach(&self, candidates: u32) -> bool {
        candidates >= self.needed() && (candidates == 0 || self.room() > 0)
    }

    /// R is a maximal clique.
    pub(super) fn clique(&mut self) {
        self.cliques(&[], &[0]);
    }

    #[inline(always)]
    pub(super) fn cliques(&mut self, table: &[Place], masks: &[u64]) {
        let subproblem = *self.subproblem;
        let root = self.root;
        let later = &self.later;
        let base = &self.chosen;
        match &mut self.sink {
            Some(_) if masks.is_empty() => {}
            Some(sink) => sink.take(Block { subproblem, root, later, base, table, masks }),
            None => self.counted += masks.len() as u64,
        }
        self.raise_least_size();
    }

    #[inline(always)]
    pub(super) fn is_paused(&self) -> bool {
        self.pause.is_raised()
    }

    #[inline(always)]
    pub(super) fn should_defer(&self, candidates: u32) -> bool {
        self.pause.should_defer(candidates)
    }

    /// Hands back the branch that adds `added` to R and keeps `candidates`.
    #[cold]
    pub(super) fn defer(
        &mut self,
        added: &mut dyn Iterator<Item = Place>,
        candidates: &mut dyn Iterator<Item = Place>,
    ) {
        let rank = |place: Place| self.later[place.index()];
        let chosen = self.chosen.iter().copied().chain(added).map(rank).collect();
        self.deferred.push(Task {
            root: self.root,
            chosen,
            candidates: Some(candidates.map(rank).collect()),
            product: None,
        });
    }
}

/// Hands a node's branches back one by one, so that other threads can share them, and after a few
/// the rest as one task, so that a wide node does not flood the queues.
#[derive(Default)]
pub(super) struct Deferrals(u32);

impl Deferrals {
    const SINGLE_BRANCHES: u32 = 16;

    /// Gives true when the rest of the node went too. `rest` is the node's P, with `branch` still in it.
    pub fn defer(
        &mut self,
        report: &mut Report<'_>,
        branch: Place,
        mut candidates: impl Iterator<Item = Place>,
        mut rest: impl Iterator<Item = Place>,
    ) -> bool {
        self.0 += 1;
        let is_last = self.0 > Self::SINGLE_BRANCHES;
        if is_last {
            report.defer(&mut std::iter::empty(), &mut rest);
        } else {
            report.defer(&mut std::iter::once(branch), &mut candidates);
        }
        is_last
    }
}
