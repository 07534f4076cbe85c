//! A subgraph as an adjacency matrix of bits, and how to cut a smaller, reordered one out of it.

use super::bits::{self, Bits, width_for};
use crate::graph::Rank;

/// A vertex is known by its place: the index of its row, and of its bit in the other rows.
#[derive(Clone)]
pub(crate) struct Matrix {
    pub(super) width: usize,
    pub(super) rows: Vec<u64>,
    pub(super) names: Vec<Rank>,
}

impl Matrix {
    /// A place must fit in 15 bits, so that it packs into one sort key with a degree.
    pub const MAX_SIDE: usize = 1 << 15;

    pub fn bytes_for(side: usize) -> u64 {
        (side * (8 * width_for(side) + size_of::<Rank>())) as u64
    }

    pub fn without_edges(names: Vec<Rank>) -> Self {
        let width = width_for(names.len());
        Self { width, rows: vec![0; names.len() * width], names }
    }

    pub fn side(&self) -> usize {
        self.names.len()
    }

    #[inline(always)]
    pub fn join(&mut self, a: usize, b: usize) {
        bits::set(&mut self.rows[a * self.width..], b);
        bits::set(&mut self.rows[b * self.width..], a);
    }

    pub(super) fn first_places<B: Bits>(&self, count: usize) -> B {
        let mut set = B::from_words(&self.rows[..self.width]);
        for (at, word) in set.as_mut().iter_mut().enumerate() {
            *word = u64::MAX.unbounded_shr((64 * (at + 1)).saturating_sub(count) as u32);
        }
        set
    }

    /// The subgraph on `chosen`, in reverse degeneracy order: the best connected vertices come
    /// first, which is where greedy colouring wants them.
    #[inline(always)]
    pub(super) fn reordered<B: Bits>(&self, chosen: &B) -> Self {
        let order = self.peel(chosen);
        let mut new = Self::without_edges(order.iter().map(|&old| self.names[old]).collect());
        let mut new_place = vec![0; self.side()];
        order.iter().enumerate().for_each(|(place, &old)| new_place[old] = place);
        // The matrix is symmetric, so picking rows and transposing them also picks the columns.
        for (new_word, group) in order.chunks(64).enumerate() {
            for (old_word, &wanted) in chosen.words().iter().enumerate().filter(|&(_, &word)| word != 0) {
                let mut tile = [0; 64];
                for (line, &old) in tile.iter_mut().zip(group) {
                    *line = self.rows[old * self.width + old_word];
                }
                transpose(&mut tile);
                for bit in bits::places(&[wanted]) {
                    new.rows[new_place[64 * old_word + bit] * new.width + new_word] = tile[bit];
                }
            }
        }
        new
    }

    /// Removes the vertex with the most non-neighbours again and again; the last one comes first.
    #[inline(always)]
    fn peel<B: Bits>(&self, chosen: &B) -> Vec<usize> {
        const STRANGER: i32 = 1 << 15;
        let members: Vec<usize> = chosen.places().collect();
        let mut slot = vec![0u16; self.side()];
        let mut keys = Vec::with_capacity(members.len());
        for (at, &place) in members.iter().enumerate() {
            slot[place] = at as u16;
            let strangers = members.len() - chosen.count_in(chosen.row(&self.rows, place));
            keys.push(strangers as i32 * STRANGER + place as i32);
        }
        let (mut left, mut strangers) = (chosen.clone(), chosen.clone());
        let mut order = vec![0; members.len()];
        for last in (0..members.len()).rev() {
            let place = (keys.iter().fold(0, |most, &key| most.max(key)) % STRANGER) as usize;
            order[last] = place;
            left.remove(place);
            let freed = slot[place];
            keys.swap_remove(freed.into());
            if let Some(moved) = keys.get(usize::from(freed)) {
                slot[(moved % STRANGER) as usize] = freed;
            }
            for other in strangers.assign(left.words()).subtract(left.row(&self.rows, place)).places() {
                keys[usize::from(slot[other])] -= STRANGER;
            }
        }
        order
    }
}

#[inline(always)]
fn transpose(tile: &mut [u64; 64]) {
    swap_quarters::<32>(tile, 0x0000_0000_ffff_ffff);
    swap_quarters::<16>(tile, 0x0000_ffff_0000_ffff);
    swap_quarters::<8>(tile, 0x00ff_00ff_00ff_00ff);
    swap_quarters::<4>(tile, 0x0f0f_0f0f_0f0f_0f0f);
    swap_quarters::<2>(tile, 0x3333_3333_3333_3333);
    swap_quarters::<1>(tile, 0x5555_5555_5555_5555);
}

/// Swaps the two off-diagonal quarters of every square of side `2 * HALF`.
#[inline(always)]
fn swap_quarters<const HALF: usize>(tile: &mut [u64; 64], low_columns: u64) {
    for square in tile.chunks_exact_mut(2 * HALF) {
        let (upper, lower) = square.split_at_mut(HALF);
        for (upper, lower) in upper.iter_mut().zip(lower) {
            let differing = (*upper >> HALF ^ *lower) & low_columns;
            *upper ^= differing << HALF;
            *lower ^= differing;
        }
    }
}
