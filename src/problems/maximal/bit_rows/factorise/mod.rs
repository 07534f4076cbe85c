//! Counts maximal cliques without visiting them.
//!
//! Where the vertices of P and X fall into groups with every pair across groups adjacent, a maximal
//! clique is one maximal clique from each group, so counts multiply and histograms convolve. The
//! dense cores of real networks are close to such products: branching in or out on the candidate
//! with the most non-neighbours breaks the rest apart. What is small, or will not come apart, goes
//! back to the vector kernel.

mod kernel_counts;
mod node;
mod product;
mod prospect;
pub(crate) mod unrank;

use std::cell::RefCell;

pub(super) use prospect::{MOST_EXCLUDED, may_factorise};

use super::squeezed::Squeezed;
use crate::bits::{Bits, Isa, Place, set};
use crate::count::{BigCount, SizeCounts};
use crate::engine::Pause;
use crate::problems::{Detail, Report, SizeRange};
use crate::subproblem::Product;
use kernel_counts::{Discard, KernelCounts, KernelSink};
use node::{DenseNode, View};
use prospect::Prospect;

/// One thread's scratch.
#[derive(Default)]
pub(super) struct Factoriser {
    /// The most candidates of a node that goes straight to the kernel.
    kernel_size: usize,
    /// After this many more, it counts nothing.
    most_nodes: u64,
    kernel: Squeezed,
    counts: RefCell<KernelCounts>,
    rows: Vec<u64>,
    table: Vec<Place>,
    /// For each place: the cliques that hold it, and the size of the largest.
    credits: Vec<(BigCount, u32)>,
}

impl Factoriser {
    /// `least` is the fewest candidates of a node that it is given.
    pub fn new(least: usize) -> Self {
        Self { kernel_size: least * 2 / 3, most_nodes: u64::MAX, ..Self::default() }
    }

    /// Whether the node may have a clique of a wanted size. Bounds are loose on a product, whose groups
    /// each add their slack, but counting is exact. It gives true when that would take long.
    pub fn may_have_wanted<I: Isa>(
        &mut self,
        isa: I,
        bits: &[u64],
        p: &[u64],
        x: &[u32],
        outer: &Report<'_>,
    ) -> bool {
        const MOST_NODES: u64 = 2000;
        let mut sink = Discard;
        let mut subproblems = 0;
        let never = Pause::default();
        let mut trial = Report::new(Some(&mut sink), outer.sizes, &never, &mut subproblems);
        trial.begin(outer.root(), outer.later());
        trial.chosen.clone_from(&outer.chosen);
        self.most_nodes = MOST_NODES;
        self.solve(isa, bits, p, x, None, &mut trial);
        std::mem::replace(&mut self.most_nodes, u64::MAX) == 0
            || trial.unvisited.iter().any(|(size, _)| outer.sizes.contains(size))
    }

    /// Counts the cliques below the node of `p` and `x`, whose rows are in `bits`. With `product`,
    /// the node is one group of it.
    #[inline(never)]
    pub fn solve<I: Isa>(
        &mut self,
        isa: I,
        bits: &[u64],
        p: &[u64],
        x: &[u32],
        product: Option<&Product>,
        outer: &mut Report<'_>,
    ) {
        let wanted = outer.sizes;
        let detail = outer.detail.unwrap_or(Detail::Total);
        let keeps_sizes = detail != Detail::Total || wanted != SizeRange::ALL;
        let is_per_vertex = detail == Detail::Vertices;
        let Self { kernel_size, most_nodes, kernel, counts, rows, table, credits } = self;
        let places = if is_per_vertex { outer.later().len() } else { 0 };
        credits.resize(places, Default::default());
        counts.get_mut().reserve(places);
        let mut sink = KernelSink(isa, counts);
        let mut subproblems = 0;
        let never = Pause::default();
        let pause = outer.pause;
        let mut report = Report::new(keeps_sizes.then_some(&mut sink), wanted, outer.pause, &mut subproblems);
        report.begin(outer.root(), outer.later());
        report.chosen.clone_from(&outer.chosen);
        let mut counting = Counting {
            isa,
            kernel_size: *kernel_size,
            most_nodes,
            kernel,
            counts,
            rows,
            table,
            credits,
            report,
            wanted,
            keeps_sizes,
            pause,
            never: &never,
            is_cut_short: false,
            outside: SizeCounts::one(),
            settled: Vec::new(),
        };
        if let Some(Product { settled, factor }) = product {
            counting.settle(settled.iter().filter_map(|&vertex| Place::of(vertex, outer.later())), factor);
        }
        let node = DenseNode { p: Box::<[u64]>::from_words(p), x: x.to_vec() };
        let inside = counting.count(View { bits, table: None }, node, 0, false);
        let found = inside.times(&counting.outside).shifted(1);
        outer.deferred.append(&mut counting.report.deferred);
        if is_per_vertex {
            let (cliques, largest) = counting.completed(&inside, 0);
            outer.credit(None, &cliques, largest);
            for (at, (cliques, largest)) in credits.iter_mut().map(std::mem::take).enumerate() {
                outer.credit(Some(Place::at(at)), &cliques, largest);
            }
        }
        outer.add_unvisited(found);
    }
}

struct Counting<'a, I> {
    isa: I,
    kernel_size: usize,
    most_nodes: &'a mut u64,
    kernel: &'a mut Squeezed,
    counts: &'a RefCell<KernelCounts>,
    rows: &'a mut Vec<u64>,
    table: &'a mut Vec<Place>,
    /// Empty unless vertices are counted.
    credits: &'a mut [(BigCount, u32)],
    /// The kernel's own. Its sizes are those that the node at hand must give, for `wanted` in all.
    report: Report<'a>,
    wanted: SizeRange,
    /// If not, every clique is counted as of size 0.
    keeps_sizes: bool,
    pause: &'a Pause,
    /// The report's pause while its work cannot be handed back.
    never: &'a Pause,
    /// The run is ending, and the group that was being counted is given up.
    is_cut_short: bool,
    /// The cliques of the other groups of the products that the node at hand lies in, and their vertices.
    outside: SizeCounts,
    settled: Vec<Place>,
}

impl<I: Isa> Counting<'_, I> {
    /// The maximal cliques of `node`, each with the chosen vertices from `depth` on, which it takes off again.
    fn count<B: Bits>(
        &mut self,
        view: View<'_>,
        node: DenseNode<B>,
        depth: usize,
        is_group: bool,
    ) -> SizeCounts {
        let found = self.isa.run(
            #[inline(always)]
            || self.search(view, node, is_group),
        );
        let held = self.report.chosen.len() - depth;
        let found = found.shifted(if self.keeps_sizes { held as u32 } else { 0 });
        if !self.credits.is_empty() && held > 0 {
            let share = self.completed(&found, depth);
            (depth..depth + held).for_each(|at| self.credit(self.report.chosen[at], &share));
        }
        self.report.chosen.truncate(depth);
        found
    }

    #[inline(always)]
    fn search<B: Bits>(&mut self, view: View<'_>, mut node: DenseNode<B>, is_group: bool) -> SizeCounts {
        let depth = self.report.chosen.len();
        let kernel_size = self.kernel_size;
        if node.p.words().len() > 1 && node.p.count() <= 64 {
            let mut rows = Vec::new();
            let mut table = Vec::new();
            let Some(narrow) = node.squeeze(self.isa, view, &mut rows, &mut table) else {
                return SizeCounts::default();
            };
            return self.count(View { bits: &rows, table: Some(&table) }, narrow.node(), depth, is_group);
        }
        let is_small = |node: &DenseNode<B>| node.p.count() <= kernel_size;
        if !is_group && !is_small(&node) && !node.take_forced(view, &mut self.report.chosen) {
            return SizeCounts::default();
        }
        if !self.is_in_reach(view, &node.p) {
            return SizeCounts::default();
        }
        if is_small(&node)
            && let Some(found) = self.by_kernel(view, &node)
        {
            return found;
        }
        let prospect = Prospect::of(view.bits, &node.p);
        if !is_group {
            node.drop_dominated(view);
            if let Some(groups) = node.groups(view) {
                return self.product(view, &node, groups);
            }
        }
        if prospect.may_break() {
            let vertex = node.most_entangled(view);
            let taken = self.branch(view, &mut node, vertex);
            return taken.plus(self.descend(view, node, None));
        }
        self.by_kernel(view, &node).unwrap_or_else(|| {
            let branches = node.pivot_branches(view);
            branches
                .places()
                .fold(SizeCounts::default(), |sum, vertex| sum.plus(self.branch(view, &mut node, vertex)))
        })
    }

    #[inline(always)]
    fn is_in_reach<B: Bits>(&mut self, view: View<'_>, p: &B) -> bool {
        self.is_cut_short |= std::ptr::eq(self.report.pause, self.never) && self.pause.has(Pause::QUIT);
        let needed = self.report.needed();
        *self.most_nodes = self.most_nodes.saturating_sub(1);
        !self.is_cut_short
            && *self.most_nodes > 0
            && self.report.is_in_reach(p.count() as u32)
            && (needed <= 2 || set::needs_colours(p, needed, |vertex| p.row(view.bits, vertex.index())))
    }

    /// The cliques that hold `vertex`, which is excluded from then on.
    #[inline(always)]
    fn branch<B: Bits>(&mut self, view: View<'_>, node: &mut DenseNode<B>, vertex: usize) -> SizeCounts {
        let child = node.exclude(view, vertex);
        self.descend(view, child, Some(view.place(vertex)))
    }

    fn descend<B: Bits>(&mut self, view: View<'_>, node: DenseNode<B>, added: Option<Place>) -> SizeCounts {
        if self.report.should_defer(node.p.count() as u32) {
            self.defer(view, &node.p, added);
            return SizeCounts::default();
        }
        let depth = self.report.chosen.len();
        self.report.chosen.extend(added);
        self.count(view, node, depth, false)
    }

    #[cold]
    fn defer<B: Bits>(&mut self, view: View<'_>, p: &B, added: Option<Place>) {
        let first = self.report.deferred.len();
        self.report.defer(&mut added.into_iter(), &mut p.places().map(|vertex| view.place(vertex)));
        self.mark_product(first);
    }

    /// `None` when the node is too large for a frame.
    #[inline(always)]
    fn by_kernel<B: Bits>(&mut self, view: View<'_>, node: &DenseNode<B>) -> Option<SizeCounts> {
        if node.p.is_empty() || node.p.count() > 64 {
            return node.p.is_empty().then(|| SizeCounts::of_words(&[node.x.is_empty().into()]));
        }
        if node.squeeze(self.isa, view, self.rows, self.table).is_none() {
            return Some(SizeCounts::default());
        }
        let depth = self.report.chosen.len();
        let first_deferred = self.report.deferred.len();
        self.counts.borrow_mut().begin(depth, !self.credits.is_empty());
        if !self.kernel.solve(self.isa, self.table, self.rows, &mut self.report) {
            return None;
        }
        self.mark_product(first_deferred);
        if !self.keeps_sizes {
            return Some(SizeCounts::of_words(&[std::mem::take(&mut self.report.counted)]));
        }
        let mut counts = self.counts.borrow_mut();
        let size = self.table.len();
        for at in 0..if self.credits.is_empty() { 0 } else { size } {
            let place = self.table[at];
            let share = self.completed(&counts.take_holding(place, size), depth);
            self.credit(place, &share);
        }
        Some(counts.take_all(size))
    }

    /// The wanted cliques that `inside` makes with the root, `depth` chosen vertices and the other
    /// groups, and the size of the largest.
    fn completed(&self, inside: &SizeCounts, depth: usize) -> (BigCount, u32) {
        let held = 1 + depth as u32;
        if self.wanted == SizeRange::ALL {
            return (&inside.total() * &self.outside.total(), held + inside.most() + self.outside.most());
        }
        let all = inside.times(&self.outside).shifted(held);
        let wanted = || all.iter().filter(|&(size, _)| self.wanted.contains(size));
        (wanted().map(|(_, count)| count).sum(), wanted().last().map_or(0, |(size, _)| size))
    }

    fn credit(&mut self, place: Place, (cliques, largest): &(BigCount, u32)) {
        if !cliques.is_zero() {
            let credit = &mut self.credits[place.index()];
            credit.0 += cliques;
            credit.1 = credit.1.max(*largest);
        }
    }
}
