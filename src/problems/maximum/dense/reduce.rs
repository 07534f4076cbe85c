//! Rules that shrink a subproblem without branching.
//!
//! A clique is what a vertex cover of the complement leaves out, so the rules for vertex cover
//! apply to a vertex with few non-neighbours. They make near-complete graphs easy.

use std::borrow::Cow;

use super::trail::Step;
use crate::bits::{Bits, Place, set};
use crate::subproblem::Subgraph;

/// Beyond this many non-neighbours, a vertex too seldom dominates one to pay for looking.
const DOMINATION_NON_NEIGHBOURS: usize = 16;

/// Shrinks `candidates` while they still give a clique above `to_beat`, if they did before.
/// With `keep_ties` every such clique survives, and otherwise one of the largest.
#[inline(always)]
pub(super) fn reduce<B: Bits>(
    matrix: &mut Cow<'_, Subgraph>,
    candidates: &mut B,
    trail: &mut Vec<Step>,
    to_beat: usize,
    keep_ties: bool,
) {
    let mut non_neighbours = candidates.clone();
    let mut sweep = candidates.clone();
    let mut count = candidates.count();
    let most_non_neighbours = if keep_ties { 0 } else { DOMINATION_NON_NEIGHBOURS };
    loop {
        let count_before = count;
        for vertex in sweep.assign(candidates.words()).places() {
            if !set::contains(candidates.words(), Place::at(vertex)) {
                continue;
            }
            let degree = candidates.count_in(candidates.row(&matrix.rows, vertex));
            if trail.len() + degree < to_beat {
                candidates.remove(vertex);
                count -= 1;
                continue;
            }
            if count - 1 - degree > most_non_neighbours {
                continue;
            }
            non_neighbours
                .assign(candidates.words())
                .subtract(candidates.row(&matrix.rows, vertex))
                .remove(vertex);
            drop_dominated(matrix, candidates, &mut non_neighbours);
            match (non_neighbours.count(), non_neighbours.first(), non_neighbours.last()) {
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

/// A non-neighbour that is adjacent to no other non-neighbour can be swapped for the vertex in any clique.
#[inline(always)]
fn drop_dominated<B: Bits>(matrix: &Subgraph, candidates: &mut B, non_neighbours: &mut B) {
    for non_neighbour in non_neighbours.clone().places() {
        if !non_neighbours.meets(non_neighbours.row(&matrix.rows, non_neighbour)) {
            non_neighbours.remove(non_neighbour);
            candidates.remove(non_neighbour);
        }
    }
}

/// With two adjacent non-neighbours, some largest clique holds either the vertex or both of them.
/// So the pair becomes one vertex, adjacent to their common neighbours.
#[inline(always)]
fn merge<B: Bits>(matrix: &mut Subgraph, candidates: &B, kept: usize, merged: usize) {
    let mut lost = candidates.clone();
    lost.keep(candidates.row(&matrix.rows, kept)).subtract(candidates.row(&matrix.rows, merged));
    for other in lost.places() {
        set::remove(lost.row_mut(&mut matrix.rows, other), Place::at(kept));
        set::remove(lost.row_mut(&mut matrix.rows, kept), Place::at(other));
    }
}
