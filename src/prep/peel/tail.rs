//! The last vertices go one at a time, smallest degree first, which helps the search on dense graphs.

use super::NeighbourSource;
use crate::error::Result;
use crate::prep::storage::Array;

pub(super) const EXACT_TAIL: usize = 2048;

type TailRow = [u64; EXACT_TAIL / 64];

/// The adjacency matrix of `tail`, whose ranks follow the `removed` others.
pub(super) fn tail_rows(
    tail: &[u32],
    removed: usize,
    ranks: &[u32],
    lists: &mut impl NeighbourSource,
) -> Result<Array<TailRow>> {
    let mut rows = Array::<TailRow>::zeroed(tail.len())?;
    for (&id, row) in tail.iter().zip(&mut *rows) {
        lists.visit(&[id], |neighbours| {
            let columns =
                neighbours.iter().filter_map(|&id| (ranks[id as usize] as usize).checked_sub(removed));
            columns.for_each(|column| row[column / 64] |= 1 << (column % 64));
        })?;
    }
    Ok(rows)
}

/// Each row with its remaining degree: the least degree first, and of those the lowest row.
pub(super) fn smallest_last(rows: &[TailRow]) -> impl Iterator<Item = (usize, u32)> {
    let degree = |row: &TailRow| row.iter().map(|word| word.count_ones() as i16).sum();
    let mut degrees: Vec<i16> = rows.iter().map(degree).collect();
    (0..rows.len()).map(move |_| {
        let least = degrees.iter().copied().fold(i16::MAX, i16::min);
        // A whole block is compared in a few vector instructions, where a search that may stop is not.
        let has_least = |block: &[i16]| block.iter().fold(false, |has, &degree| has | (degree == least));
        let block = 64 * degrees.chunks(64).position(has_least).expect("the least is one of them");
        let row = block + degrees[block..].iter().take_while(|&&degree| degree != least).count();
        // Too high for the loss of its neighbours to bring it back.
        degrees[row] = i16::MAX;
        for (degrees, mut word) in degrees.chunks_mut(64).zip(rows[row]) {
            while word != 0 {
                degrees[word.trailing_zeros() as usize] -= 1;
                word &= word - 1;
            }
        }
        (row, least as u32)
    })
}
