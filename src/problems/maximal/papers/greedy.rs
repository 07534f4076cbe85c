//! `greedy`: San Segundo, Artieda and Strash, "Efficiently enumerating all maximal cliques with
//! bit-parallelism" (2018).
//!
//! Vertices are put in a fixed maximum-degree-first order, and P and X are bit strings in that
//! order. The pivot is the first vertex of X, or of P when X is empty: a worse pivot than Tomita's,
//! found without a scan. The order is taken within each subproblem.

use std::cmp::Reverse;

use crate::bits::{Isa, Place, set};
use crate::problems::maximal::tree::Node;
use crate::problems::{Deferrals, Report};
use crate::subproblem::Rows;

pub(crate) fn solve<I: Isa>(isa: I, rows: &Rows, node: Node, report: &mut Report<'_>) {
    let mut order: Vec<u32> = set::members(&node.p).map(|place| place.0).chain(node.x).collect();
    order.sort_by_cached_key(|&at| Reverse(set::common(rows.row(at as usize), &node.p)));
    let is_candidate = |at: u32| (at as usize) < rows.candidates() && set::contains(&node.p, Place(at));
    let candidates: Vec<Candidate> = (0..)
        .zip(&order)
        .filter(|&(_, &at)| is_candidate(at))
        .map(|(bit, &at)| Candidate { place: Place(at), bit_in_x: Place(bit) })
        .collect();
    let p_words = set::words_for(candidates.len());
    let x_words = set::words_for(order.len());
    let mut bit_in_p = vec![None; rows.candidates()];
    (0..).zip(&candidates).for_each(|(bit, candidate)| bit_in_p[candidate.place.index()] = Some(Place(bit)));
    let mut in_p = vec![0; order.len() * p_words];
    let mut in_x = vec![0; candidates.len() * x_words];
    for (u, &at) in order.iter().enumerate() {
        for v in set::members(rows.row(at as usize)).filter_map(|place| bit_in_p[place.index()]) {
            set::insert(&mut in_p[u * p_words..], v);
            set::insert(&mut in_x[v.index() * x_words..], Place::at(u));
        }
    }
    let level_words = 2 * p_words + x_words;
    let mut levels = vec![0; (candidates.len() + 1) * level_words];
    levels[..p_words].copy_from_slice(&set::full(candidates.len()));
    let excluded = (0..).zip(&order).filter(|&(_, &at)| !is_candidate(at));
    excluded.for_each(|(bit, _)| set::insert(&mut levels[2 * p_words..], Place(bit)));
    report.chosen = node.chosen;
    Greedy { isa, candidates, p_words, x_words, in_p, in_x }.expand(&mut levels, report);
}

struct Candidate {
    place: Place,
    bit_in_x: Place,
}

/// P has a bit for each candidate, and X one for each vertex.
struct Greedy<I> {
    isa: I,
    candidates: Vec<Candidate>,
    p_words: usize,
    x_words: usize,
    /// Each vertex's neighbours, as a subset of P.
    in_p: Vec<u64>,
    /// Each candidate's neighbours, as a subset of X.
    in_x: Vec<u64>,
}

impl<I: Isa> Greedy<I> {
    /// `levels` starts with this call's P, branches and X, and has room for the deeper calls.
    fn expand(&self, levels: &mut [u64], report: &mut Report<'_>) {
        self.isa.run(
            #[inline(always)]
            || self.branch(levels, report),
        );
    }

    #[inline(always)]
    fn branch(&self, levels: &mut [u64], report: &mut Report<'_>) {
        let (p, levels) = levels.split_at_mut(self.p_words);
        let (branches, levels) = levels.split_at_mut(self.p_words);
        let (x, deeper) = levels.split_at_mut(self.x_words);
        let first_candidate = || set::members(p).next().map(|v| self.candidates[v.index()].bit_in_x);
        let Some(pivot) = set::members(x).next().or_else(first_candidate) else { return report.clique() };
        if !report.is_in_reach(set::len(p)) {
            return;
        }
        branches.copy_from_slice(p);
        set::subtract(branches, &self.in_p[pivot.index() * self.p_words..]);
        let mut deferrals = Deferrals::default();
        for v in set::members(branches) {
            let Candidate { place, bit_in_x } = self.candidates[v.index()];
            let (next_p, rest) = deeper.split_at_mut(self.p_words);
            next_p.copy_from_slice(p);
            set::keep(next_p, &self.in_p[bit_in_x.index() * self.p_words..]);
            if report.should_defer(set::len(next_p)) {
                if deferrals.defer(report, place, self.places(next_p), self.places(p)) {
                    return;
                }
            } else {
                let next_x = &mut rest[self.p_words..][..self.x_words];
                next_x.copy_from_slice(x);
                set::keep(next_x, &self.in_x[v.index() * self.x_words..]);
                report.chosen.push(place);
                self.expand(deeper, report);
                report.chosen.pop();
            }
            set::remove(p, v);
            set::insert(x, bit_in_x);
        }
    }

    fn places(&self, p: &[u64]) -> impl Iterator<Item = Place> {
        set::members(p).map(|v| self.candidates[v.index()].place)
    }
}
