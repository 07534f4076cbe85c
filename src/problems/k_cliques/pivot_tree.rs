//! The pivot tree: Bron–Kerbosch without X, in which every clique lies in exactly one leaf.
//!
//! A clique either holds a non-neighbour of the pivot, which is then a branch that *holds* it, or
//! lies among the pivot's neighbours, with or without the pivot. Candidates adjacent to all the
//! others become pivots without a branch. Where the candidates fall into groups with every pair across groups adjacent,
//! a clique is any clique from each, so the counts multiply.

use super::leaf_tally::LeafTally;
use super::small::cliques_by_size;
use super::vertex_shares::VertexShares;
use crate::bits::{Frame, Isa, LEAF, Place, bits, leaf_members, low_bits, set};
use crate::count::SizeCounts;
use crate::engine::Pause;
use crate::problems::{Detail, Report, SizeRange};
use crate::subproblem::{RowSource, Rows};

/// A group of more candidates may take too long to be counted without a pause.
const MOST_FACTOR: u32 = 40;

/// A node within a frame.
#[derive(Clone, Copy)]
struct FrameNode {
    p: u64,
    held: u64,
    pivots: u64,
}

#[derive(Default)]
pub(super) struct PivotTree {
    tally: LeafTally,
    shares: VertexShares,
    /// The pivots above the node at hand. The held vertices are the report's chosen ones.
    pivots: Vec<Place>,
    /// How many of those are no pivots, but the vertices of groups that have been counted apart.
    factored: u32,
    /// The fewest candidates of a node that is factorised.
    pub least_factorised: u32,
    frame: Box<Frame>,
    stack: Vec<FrameNode>,
}

impl PivotTree {
    /// The cliques since the last call, of at most `largest` vertices.
    pub fn take_counts(&mut self, largest: u32) -> SizeCounts {
        self.tally.take(largest)
    }

    #[inline(always)]
    pub fn count_small_root(&mut self, source: &mut impl RowSource) {
        let size = source.later().len() as u32;
        let rows = source.leaf_rows();
        self.tally.add(1, 0, cliques_by_size(rows.to_le_bytes(), size));
    }

    pub fn count(&mut self, isa: impl Isa, rows: &Rows, p: Vec<u64>, report: &mut Report<'_>) {
        self.wide(isa, rows, p, report);
        self.shares.credit(report);
    }

    fn wide(&mut self, isa: impl Isa, rows: &Rows, mut p: Vec<u64>, report: &mut Report<'_>) {
        let depth = self.pivots.len();
        isa.run(
            #[inline(always)]
            || {
                while set::len(&p) + self.pivots.len() as u32 >= report.needed() {
                    if report.room() == 0 {
                        p.fill(0);
                    }
                    let may_factorise = report.detail != Some(Detail::Vertices) && report.room() > 3;
                    if may_factorise
                        && set::len(&p) >= self.least_factorised
                        && let groups @ [_, ..] = &small_groups(rows, &p)[..]
                    {
                        return self.product(isa, rows, p, groups, report);
                    } else if set::len(&p) <= 64 {
                        return self.narrow(isa, rows, &p, report);
                    }
                    self.branch_wide(isa, rows, &mut p, report);
                }
            },
        );
        self.pivots.truncate(depth);
    }

    /// Counts `groups` apart, and searches the rest of `p` as any node is.
    #[inline(never)]
    fn product(
        &mut self,
        isa: impl Isa,
        rows: &Rows,
        mut p: Vec<u64>,
        groups: &[Vec<u64>],
        report: &mut Report<'_>,
    ) {
        let largest = report.sizes.max;
        let outer = std::mem::take(&mut self.tally);
        let pivots = std::mem::take(&mut self.pivots);
        let factored = std::mem::take(&mut self.factored);
        let never = Pause::default();
        let mut subproblems = 0;
        let mut alone = Report::new(None, SizeRange::ALL, &never, &mut subproblems);
        let mut factor = SizeCounts::one();
        for group in groups {
            self.wide(isa, rows, group.clone(), &mut alone);
            // Each of those cliques has the root, which the rest will bring.
            factor = factor.times(&self.tally.take(u32::MAX).lowered(1));
            set::subtract(&mut p, group);
        }
        self.pivots = pivots;
        let depth = self.pivots.len();
        self.pivots.extend(groups.iter().flat_map(|group| set::members(group)));
        self.factored = factored + (self.pivots.len() - depth) as u32;
        self.wide(isa, rows, p, report);
        let found = std::mem::replace(&mut self.tally, outer).take(largest).times(&factor);
        self.tally.add_product(found);
        self.pivots.truncate(depth);
        self.factored = factored;
    }

    /// Takes some pivots out of `p`, and searches the branches that they leave.
    #[inline(always)]
    fn branch_wide(&mut self, isa: impl Isa, rows: &Rows, p: &mut [u64], report: &mut Report<'_>) {
        let size = set::len(p);
        let depth = self.pivots.len();
        let mut best = (0, Place(0));
        for vertex in set::members(p) {
            let degree = set::common(rows.row(vertex.index()), p);
            self.pivots.extend((degree + 1 == size).then_some(vertex));
            best = best.max((degree, vertex));
        }
        if self.pivots.len() > depth {
            return self.pivots[depth..].iter().for_each(|&pivot| set::remove(p, pivot));
        }
        let pivot = best.1;
        let mut branches = p.to_vec();
        set::subtract(&mut branches, rows.row(pivot.index()));
        for vertex in set::members(&branches).filter(|&vertex| vertex != pivot) {
            set::remove(p, vertex);
            let mut child = p.to_vec();
            set::keep(&mut child, rows.row(vertex.index()));
            if report.should_defer(set::len(&child)) {
                report.defer(
                    &mut [vertex].into_iter(),
                    &mut set::members(&child).chain(self.pivots.iter().copied()),
                );
            } else {
                report.chosen.push(vertex);
                self.wide(isa, rows, child, report);
                report.chosen.pop();
            }
        }
        set::remove(p, pivot);
        self.pivots.push(pivot);
    }

    #[inline(always)]
    fn narrow(&mut self, isa: impl Isa, rows: &Rows, p: &[u64], report: &mut Report<'_>) {
        let mut table = [Place(0); 64];
        let size = rows.squeeze(isa, p, &mut table, &mut self.frame.rows[0]);
        isa.index(&mut self.frame, 1, size.max(1));
        self.stack.push(FrameNode { p: low_bits(size), held: 0, pivots: 0 });
        let is_per_vertex = report.detail == Some(Detail::Vertices);
        let held_above = 1 + report.chosen.len() as u32;
        let pivots_above = self.pivots.len() as u32;
        let needed = report.needed().saturating_sub(pivots_above);
        let room = report.room();
        while let Some(node) = self.stack.pop() {
            let FrameNode { p, held, pivots } = node;
            let size = p.count_ones();
            let room = room - held.count_ones();
            let all_held = held_above + held.count_ones();
            let all_pivots = pivots_above - self.factored + pivots.count_ones();
            let places = |set: u64| bits(set).map(|bit| table[bit]);
            if (p | held | pivots).count_ones() < needed {
                continue;
            } else if is_per_vertex && (size == 0 || room == 0) {
                self.tally.add(all_held, all_pivots, [1]);
                let held = report.chosen.iter().copied().chain(places(held));
                let pivots = self.pivots.iter().copied().chain(places(pivots));
                self.shares.add((all_held, held), (all_pivots, pivots), report.sizes);
            } else if !is_per_vertex && size <= LEAF {
                let mut leaf = [0; 8];
                for (row, member) in leaf.iter_mut().zip(leaf_members(p)) {
                    *row = isa.extract(self.frame.columns[0][member], p) as u8;
                }
                self.tally.add(all_held, all_pivots, cliques_by_size(leaf, size));
            } else if !is_per_vertex && room <= 2 {
                let mut ends = 0;
                for vertex in bits(p) {
                    ends += (self.frame.rows[0][vertex] & p).count_ones();
                }
                self.tally.add(all_held, all_pivots, [1, size.into(), (ends / 2).into()]);
            } else if held != 0 && report.should_defer(size) {
                report.defer(&mut places(held), &mut places(p | pivots).chain(self.pivots.iter().copied()));
            } else {
                self.branch_narrow(isa, node);
            }
        }
    }

    #[inline(always)]
    fn branch_narrow(&mut self, isa: impl Isa, FrameNode { p, held, pivots }: FrameNode) {
        let scan = isa.scan::<1, false>(&self.frame, &p, &mut [p]);
        let mut p = p & !scan.universal;
        let pivots = pivots | scan.universal;
        let mut pivot = 0;
        if scan.universal != 0 && p.count_ones() <= LEAF {
            return self.stack.push(FrameNode { p, held, pivots });
        }
        for vertex in bits(p & !scan.pivot) {
            let row = self.frame.rows[0][vertex];
            let bit = 1 << vertex;
            p ^= bit;
            // The scan gives the pivot's row, and any vertex with that row will do.
            if row == scan.pivot && pivot == 0 {
                pivot = bit;
            } else {
                self.stack.push(FrameNode { p: p & row, held: held | bit, pivots });
            }
        }
        self.stack.push(FrameNode { p, held, pivots: pivots | pivot });
    }
}

/// The components of the complement on `p` that have a non-edge and are small, unless that is all of `p`.
#[inline(always)]
fn small_groups(rows: &Rows, p: &[u64]) -> Vec<Vec<u64>> {
    let mut groups = Vec::new();
    let mut rest = p.to_vec();
    let mut reached = Vec::new();
    let size = set::len(p);
    while let Some(first) = set::last(&rest) {
        set::remove(&mut rest, first);
        reached.clear();
        reached.push(first);
        let mut at = 0;
        while let Some(&vertex) = reached.get(at).filter(|_| !set::is_empty(&rest)) {
            for (word, (rest, row)) in rest.iter_mut().zip(rows.row(vertex.index())).enumerate() {
                reached.extend(bits(*rest & !row).map(|bit| Place::at(64 * word + bit)));
                *rest &= row;
            }
            at += 1;
        }
        if (2..=MOST_FACTOR.min(size - 1)).contains(&(reached.len() as u32)) {
            groups.push(set::of(64 * p.len(), reached.iter().copied()));
        }
    }
    groups
}
