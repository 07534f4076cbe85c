//! The last vertices go one at a time, smallest degree first, which helps the search on dense graphs.

use super::log::Log;
use super::state::{NeighbourSource, PeelState};
use crate::bits::{Place, set};
use crate::error::Result;
use crate::prep::storage::Array;

pub(super) const EXACT_TAIL: usize = 2048;

type TailRow = [u64; EXACT_TAIL / 64];

/// Puts the live vertices in `ids`, ranks them from `first_rank` on, and returns the degree that each had left.
pub(super) fn peel_tail(
    ids: &mut [u32],
    first_rank: u32,
    state: &mut PeelState,
    lists: &impl NeighbourSource,
    log: &Log,
) -> Result<Vec<u32>> {
    let tail: Vec<u32> = set::members(&state.live).map(|id| id.0).collect();
    let rows = adjacency_matrix(&tail, state, lists)?;
    let mut left = [u64::MAX; EXACT_TAIL / 64];
    let mut degrees = Vec::new();
    for (((row, degree), id), rank) in
        smallest_last(rows.as_flattened(), EXACT_TAIL / 64).zip(ids).zip(first_rank..)
    {
        *id = tail[row];
        state.cells[*id as usize] = rank;
        set::remove(&mut left, Place::at(row));
        let later: TailRow = std::array::from_fn(|word| rows[row][word] & left[word]);
        log.append(rank, |draft| {
            draft.lengths.push(degree);
            draft.items.extend(set::members(&later).map(|row| tail[row.index()]));
            Ok(())
        })?;
        degrees.push(degree);
    }
    Ok(degrees)
}

/// Leaves each vertex's row number in its cell.
fn adjacency_matrix(
    tail: &[u32],
    state: &mut PeelState,
    lists: &impl NeighbourSource,
) -> Result<Array<TailRow>> {
    let cells = &mut *state.cells;
    let degrees: Vec<u32> =
        tail.iter().zip(0..).map(|(&id, row)| std::mem::replace(&mut cells[id as usize], row)).collect();
    let mut rows = Array::<TailRow>::zeroed(tail.len())?;
    let mut neighbours = vec![0; tail.len()];
    for ((&id, degree), row) in tail.iter().zip(degrees).zip(&mut *rows) {
        let neighbours = &mut neighbours[..degree as usize];
        lists.gather(&[id], &[degree], &state.live, neighbours)?;
        neighbours.iter().for_each(|&other| set::insert(row, Place(cells[other as usize])));
    }
    Ok(rows)
}

/// Each row of `width` words with its remaining degree: the least degree first, and of those the lowest row.
pub(crate) fn smallest_last(rows: &[u64], width: usize) -> impl Iterator<Item = (usize, u32)> {
    let mut degrees: Vec<i16> = rows.chunks(width).map(|row| set::len(row) as i16).collect();
    (0..degrees.len()).map(move |_| {
        let least = degrees.iter().copied().fold(i16::MAX, i16::min);
        // A whole block is compared in a few vector instructions, where a search that may stop is not.
        let has_least = |block: &[i16]| block.iter().fold(false, |has, &degree| has | (degree == least));
        let block = 64 * degrees.chunks(64).position(has_least).expect("the least is one of them");
        let row = block + degrees[block..].iter().take_while(|&&degree| degree != least).count();
        // Too high for the loss of its neighbours to bring it back.
        degrees[row] = i16::MAX;
        set::members(&rows[row * width..][..width]).for_each(|neighbour| degrees[neighbour.index()] -= 1);
        (row, least as u32)
    })
}
