//! Rules that shrink a subproblem without branching.
//!
//! A clique is what a vertex cover of the complement leaves out, so the rules for vertex cover
//! apply to a vertex with few strangers (non-neighbours). They make near-complete graphs easy.

use std::borrow::Cow;

use super::bits::{self, Bits};
use super::matrix::Matrix;
use super::trail::Step;

/// Beyond this many strangers, a vertex too seldom dominates one to pay for looking.
const DOMINATION_STRANGERS: usize = 16;

/// Shrinks `candidates` while they still give a clique above `to_beat`, if they did before.
/// With `keep_ties` every such clique survives, and otherwise one of the largest.
#[inline(always)]
pub(super) fn reduce<B: Bits>(
    matrix: &mut Cow<'_, Matrix>,
    candidates: &mut B,
    trail: &mut Vec<Step>,
    to_beat: usize,
    keep_ties: bool,
) {
    let (mut strangers, mut sweep) = (candidates.clone(), candidates.clone());
    let mut count = candidates.count();
    let most_strangers = if keep_ties { 0 } else { DOMINATION_STRANGERS };
    loop {
        let count_before = count;
        for vertex in sweep.assign(candidates.words()).places() {
            if !bits::contains(candidates.words(), vertex) {
                continue;
            }
            let degree = candidates.count_in(candidates.row(&matrix.rows, vertex));
            if trail.len() + degree < to_beat {
                candidates.remove(vertex);
                count -= 1;
                continue;
            }
            if count - 1 - degree > most_strangers {
                continue;
            }
            strangers
                .assign(candidates.words())
                .subtract(candidates.row(&matrix.rows, vertex))
                .remove(vertex);
            drop_dominated(matrix, candidates, &mut strangers);
            match (strangers.count(), strangers.first(), strangers.last()) {
                (0, ..) => {
                    trail.push(Step::Take(matrix.names[vertex]));
                    candidates.remove(vertex);
                }
                (2, Some(kept), Some(merged)) => {
                    let name = |place: usize| matrix.names[place];
                    trail.push(Step::Fold { centre: name(vertex), kept: name(kept), merged: name(merged) });
                    candidates.remove(vertex);
                    candidates.remove(merged);
                    merge(matrix.to_mut(), candidates, kept, merged);
                }
                _ => {}
            }
            count = candidates.count();
        }
        if count == count_before {
            return;
        }
    }
}

/// A stranger that is adjacent to no other stranger can be swapped for the vertex in any clique.
#[inline(always)]
fn drop_dominated<B: Bits>(matrix: &Matrix, candidates: &mut B, strangers: &mut B) {
    for stranger in strangers.clone().places() {
        if !strangers.meets(strangers.row(&matrix.rows, stranger)) {
            strangers.remove(stranger);
            candidates.remove(stranger);
        }
    }
}

/// With two adjacent strangers, some largest clique holds either the vertex or both of them.
/// So the pair becomes one vertex, adjacent to their common neighbours.
#[inline(always)]
fn merge<B: Bits>(matrix: &mut Matrix, candidates: &B, kept: usize, merged: usize) {
    let mut lost = candidates.clone();
    lost.keep(candidates.row(&matrix.rows, kept)).subtract(candidates.row(&matrix.rows, merged));
    for other in lost.places() {
        bits::clear(lost.row_mut(&mut matrix.rows, other), kept);
        bits::clear(lost.row_mut(&mut matrix.rows, kept), other);
    }
}
