//! The search within one frame, where most of the time goes on a dense graph.
//!
//! A node is two bit sets: P, and the live rows, which are P and X together. Branching on v is
//! one AND with v's column, and moving v to X only takes it out of P.
//!
//! A recursion would wait for each pivot and then mispredict on it. Nodes are independent, so this
//! takes several off a stack at once and does one step for all of them, in loops that seldom branch.

use std::hint::select_unpredictable;

use crate::bits::{Frame, Isa, LEAF, LEAF_CLIQUES, Open, Place, SHORT_WIDTH, Subsets, bits, low_bits, set};
use crate::problems::Report;

const NODES_AT_ONCE: usize = 16;
const LEAVES_AT_ONCE: usize = 64;
/// The most that one step adds to the nodes or to the leaves.
const MOST_CHILDREN: usize = 64 * NODES_AT_ONCE;
/// The waiting leaves lie below this place in the stack, and the nodes from it on.
const FIRST_NODE: usize = LEAVES_AT_ONCE + MOST_CHILDREN;
const BLOCK_CLIQUES: usize = 1024;
/// With fewer candidates, a subtree is too small to repay a short frame of its own.
const LEAST_REFRAMED: u32 = 18;

/// Only grows, and holds nodes of whichever width is in use.
#[derive(Default)]
struct Stack(Vec<u64>);

impl Stack {
    #[inline(always)]
    fn with_room<const G: usize>(&mut self, nodes: usize) -> &mut [Open<G>] {
        let words = nodes * size_of::<Open<G>>() / 8;
        if self.0.len() < words {
            self.0.resize(2 * words, 0);
        }
        bytemuck::cast_slice_mut(&mut self.0[..words])
    }
}

/// A frame, and what searching it takes.
#[derive(Default)]
pub(super) struct Narrow {
    pub frame: Box<Frame>,
    stack: Stack,
    /// Cliques on their way to the sink.
    masks: Vec<u64>,
    /// For the subtrees that fit a short frame.
    inner: Option<Box<Narrow>>,
}

impl Narrow {
    /// Searches the first `rows` rows of the frame, which start with more than a leaf's candidates.
    #[inline(always)]
    pub fn solve<I: Isa>(&mut self, isa: I, rows: usize, table: &[Place], report: &mut Report<'_>) {
        if const { I::HAS_SHORT_FRAMES } && rows <= 64 && table.len() <= SHORT_WIDTH {
            return self.start::<I, 1, true>(isa, rows, table, report);
        }
        match rows.div_ceil(64) {
            1 => self.start::<I, 1, false>(isa, rows, table, report),
            2 => self.start::<I, 2, false>(isa, rows, table, report),
            _ => self.start::<I, 4, false>(isa, rows, table, report),
        }
    }

    #[inline(never)]
    fn start<I: Isa, const G: usize, const SHORT: bool>(
        &mut self,
        isa: I,
        rows: usize,
        table: &[Place],
        report: &mut Report<'_>,
    ) {
        isa.run(
            #[inline(always)]
            || {
                let Self { frame, stack, masks, inner } = self;
                isa.index(frame, rows.div_ceil(64), table.len());
                let live = std::array::from_fn(|group| low_bits(rows.saturating_sub(64 * group)));
                let top = Open { p: low_bits(table.len()), r: 0, live };
                FrameSearch::<I, G, SHORT> { isa, frame, table, masks, written: 0, inner, report }
                    .run(top, stack);
            },
        );
    }
}

struct FrameSearch<'a, 'r, I, const G: usize, const SHORT: bool> {
    isa: I,
    frame: &'a Frame,
    table: &'a [Place],
    masks: &'a mut Vec<u64>,
    written: usize,
    inner: &'a mut Option<Box<Narrow>>,
    report: &'a mut Report<'r>,
}

impl<I: Isa, const G: usize, const SHORT: bool> FrameSearch<'_, '_, I, G, SHORT> {
    #[inline(always)]
    fn run(&mut self, top: Open<G>, stack: &mut Stack) {
        let is_bounded = self.report.needed() > 2
            || self.report.is_ranking
            || (self.report.room() as usize) < self.table.len();
        stack.with_room::<G>(FIRST_NODE + 1)[FIRST_NODE] = top;
        let mut node_end = FIRST_NODE + 1;
        let mut leaf_end = 0;
        let mut branches = [0; NODES_AT_ONCE];
        let mut forks = [top; NODES_AT_ONCE];
        while node_end > FIRST_NODE {
            let stack = stack.with_room::<G>(node_end + MOST_CHILDREN);
            if self.report.is_paused() {
                node_end = FIRST_NODE + self.defer_large(&mut stack[FIRST_NODE..node_end]);
            }
            let first = (node_end - NODES_AT_ONCE).max(FIRST_NODE);
            if is_bounded {
                node_end = first + self.keep_in_reach(&mut stack[first..node_end]);
            }
            if const { I::HAS_SHORT_FRAMES && !SHORT } && self.isa.has_fast_extract() {
                node_end = first + self.reframe_small(&mut stack[first..node_end]);
            }
            for ((fork, branches), node) in forks.iter_mut().zip(&mut branches).zip(&stack[first..node_end]) {
                let mut live = node.live;
                let scan = self.isa.scan::<G, SHORT>(self.frame, &node.p, &mut live);
                *fork = Open { p: node.p & !scan.universal, r: node.r | scan.universal, live };
                *branches = fork.p & !scan.pivot;
            }
            if is_bounded {
                self.branch_by_colour(&forks[..node_end - first], &mut branches);
            }
            (node_end, leaf_end) =
                branch(self.isa, self.frame, &forks[..node_end - first], &branches, stack, first, leaf_end);
            if leaf_end >= LEAVES_AT_ONCE || node_end == FIRST_NODE {
                let leaves = &stack[..std::mem::take(&mut leaf_end)];
                if self.report.sink.is_some() { self.list(leaves) } else { self.count(leaves) }
            }
        }
        self.report.cliques(self.table, &self.masks[..self.written]);
    }

    #[inline(always)]
    fn count(&mut self, leaves: &[Open<G>]) {
        let mut sums = Subsets::default();
        let mut without_candidates = 0;
        let isa = self.isa;
        isa.leaves::<G, SHORT>(
            self.frame,
            leaves,
            #[inline(always)]
            |leaf, found| {
                sums = isa.add_counts(sums, found);
                without_candidates += u64::from(set::is_empty(&leaf.live));
            },
        );
        self.report.counted += sums.0.iter().sum::<u64>() + without_candidates;
    }

    #[inline(always)]
    fn list(&mut self, leaves: &[Open<G>]) {
        self.masks.resize(BLOCK_CLIQUES + LEAF_CLIQUES, 0);
        let masks = self.masks.as_mut_slice();
        let mut written = self.written;
        self.isa.leaves::<G, SHORT>(
            self.frame,
            leaves,
            #[inline(always)]
            |&Open { p, r, live }, found| {
                let out = masks[written..].first_chunk_mut().expect("room for a leaf");
                let count = self.isa.spell(found, p, r, out);
                out[count] = r;
                written += count + usize::from(set::is_empty(&live));
                if written >= BLOCK_CLIQUES {
                    self.report.cliques(self.table, &masks[..std::mem::take(&mut written)]);
                }
            },
        );
        self.written = written;
    }

    /// Solves the nodes that are better off in a short frame. Like the next two, it moves the nodes
    /// that are left to the front, and gives their number.
    #[inline(always)]
    fn reframe_small(&mut self, nodes: &mut [Open<G>]) -> usize {
        let mut kept = 0;
        for at in 0..nodes.len() {
            let node = nodes[at];
            if (LEAST_REFRAMED..=SHORT_WIDTH as u32).contains(&node.p.count_ones())
                & (set::len(&node.live) <= 64)
            {
                self.reframe(node);
            } else {
                nodes[kept] = node;
                kept += 1;
            }
        }
        kept
    }

    #[inline(always)]
    fn reframe(&mut self, Open { p, r, mut live }: Open<G>) {
        let inner = self.inner.get_or_insert_default();
        let rows = &mut inner.frame.rows[0];
        let mut table = [Place(0); 64];
        let mut count = 0;
        for v in bits(p) {
            (table[count % 64], rows[count % 64]) =
                (self.table[v], self.isa.extract(self.frame.rows[0][v], p));
            count += 1;
        }
        live[0] &= !p;
        for (live, outer) in live.into_iter().zip(&self.frame.rows) {
            for at in bits(live) {
                rows[count % 64] = self.isa.extract(outer[at], p);
                count += usize::from(rows[count % 64] != 0);
            }
        }
        let depth = self.report.chosen.len();
        self.report.chosen.extend(bits(r).map(|v| self.table[v]));
        inner.start::<I, 1, true>(self.isa, count, &table[..p.count_ones() as usize], self.report);
        self.report.chosen.truncate(depth);
    }

    /// Takes out of P the candidates that cannot be in a clique of a wanted size. They stay live, as excluded.
    #[inline(never)]
    fn keep_in_reach(&self, nodes: &mut [Open<G>]) -> usize {
        let row = |place: Place| std::slice::from_ref(&self.frame.rows[0][place.index()]);
        let mut kept = 0;
        self.isa.run(
            #[inline(always)]
            || {
                for at in 0..nodes.len() {
                    let mut p = nodes[at].p;
                    let chosen = nodes[at].r.count_ones();
                    let needed = self.report.needed().saturating_sub(chosen);
                    let mut weak = u64::MAX;
                    while weak != 0 && p.count_ones() >= needed {
                        weak = self.isa.weak(self.frame, p, needed.saturating_sub(1));
                        p &= !weak;
                    }
                    nodes[kept] = Open { p, ..nodes[at] };
                    kept += usize::from(chosen < self.report.room() && set::needs_colours(&[p], needed, row));
                }
            },
        );
        kept
    }

    /// A clique of a wanted size has a vertex that fewer colours leave over. Those may be fewer than the pivot's branches.
    #[inline(never)]
    fn branch_by_colour(&self, forks: &[Open<G>], branches: &mut [u64]) {
        let row = |place: Place| std::slice::from_ref(&self.frame.rows[0][place.index()]);
        self.isa.run(
            #[inline(always)]
            || {
                for (fork, branches) in forks.iter().zip(branches) {
                    let colours = self.report.needed().saturating_sub(fork.r.count_ones() + 1);
                    if colours > 1 && branches.count_ones() > 1 && fork.p.count_ones() > LEAF {
                        let [uncoloured] = set::uncoloured(&[fork.p], colours, row);
                        *branches = std::cmp::min_by_key(*branches, uncoloured, |set| set.count_ones());
                    }
                }
            },
        );
    }

    /// Hands back the nodes that are worth it, except the top one, which would come back as the same task.
    #[cold]
    fn defer_large(&mut self, nodes: &mut [Open<G>]) -> usize {
        let table = self.table;
        let mut kept = 0;
        for at in 0..nodes.len() {
            let Open { p, r, .. } = nodes[at];
            if r != 0 && self.report.should_defer(p.count_ones()) {
                self.report.defer(&mut bits(r).map(|v| table[v]), &mut bits(p).map(|v| table[v]));
            } else {
                nodes[kept] = nodes[at];
                kept += 1;
            }
        }
        kept
    }
}

/// Adds the children of `forks` to the nodes and the leaves of `stack`, and gives where those now end.
/// It stands alone so that its few values stay in registers.
#[inline(never)]
fn branch<const G: usize>(
    isa: impl Isa,
    frame: &Frame,
    forks: &[Open<G>],
    branches: &[u64],
    stack: &mut [Open<G>],
    mut node_end: usize,
    mut leaf_end: usize,
) -> (usize, usize) {
    isa.run(
        #[inline(always)]
        move || {
            for (&fork, &branches) in forks.iter().zip(branches) {
                let Open { mut p, r, live } = fork;
                if p.count_ones() <= LEAF {
                    stack[leaf_end] = fork;
                    leaf_end += 1;
                    continue;
                }
                for v in bits(branches) {
                    let child =
                        Open { p: p & frame.columns[0][v], r: r | 1 << v, live: frame.neighbours(v, live) };
                    let is_leaf = child.p.count_ones() <= LEAF;
                    stack[select_unpredictable(is_leaf, leaf_end, node_end)] = child;
                    node_end += usize::from(!is_leaf);
                    leaf_end += usize::from(is_leaf);
                    p ^= 1 << v;
                }
            }
            (node_end, leaf_end)
        },
    )
}
