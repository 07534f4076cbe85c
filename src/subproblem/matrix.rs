//! A subgraph as an adjacency matrix of bits, and how to cut a smaller, reordered one out of it.

use super::place_table::PlaceTable;
use super::reader::NeighbourReader;
use super::source::Keys;
use crate::bits::{Bits, Isa, Level, Portable, bits, mirror, set, width_for, with_isa};
use crate::error::Result;
use crate::graph::Rank;

/// A vertex is known by its place: the index of its row, and of its bit in the other rows.
#[derive(Clone)]
pub(crate) struct Subgraph {
    pub width: usize,
    pub rows: Vec<u64>,
    pub names: Vec<Rank>,
}

impl Subgraph {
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

    /// The subgraph on `candidates`, which ascend, less some that are in no clique of more than
    /// `slack` of them. `None` when that leaves nothing.
    pub fn load(
        level: Level,
        later: &mut NeighbourReader<'_>,
        table: &mut PlaceTable,
        candidates: &[Rank],
        slack: usize,
    ) -> Result<Option<Self>> {
        if candidates.len() <= slack {
            return Ok(None);
        }
        later.prefetch(candidates);
        with_isa!(level, isa => isa.run(#[inline(always)] || Self::match_lists(isa, later, table, candidates, slack)))
    }

    #[inline(always)]
    fn match_lists(
        isa: impl Isa,
        later: &mut NeighbourReader<'_>,
        table: &mut PlaceTable,
        mut candidates: &[Rank],
        slack: usize,
    ) -> Result<Option<Self>> {
        // The first vertex of a clique has the others in its list. Most roots of a sparse graph
        // have no such candidate, and end here after reading a few lists.
        let keys = Keys::new(isa, candidates, table);
        let mut row = vec![0; set::words_for(candidates.len())];
        loop {
            keys.fill(later.of(candidates[0])?, &mut row);
            if set::len(&row) as usize >= slack {
                break;
            }
            candidates = &candidates[1..];
            if candidates.len() <= slack {
                return Ok(None);
            }
        }
        let keys = Keys::new(isa, candidates, table);
        let mut matrix = Self::without_edges(candidates.to_vec());
        for (row, &vertex) in matrix.rows.chunks_exact_mut(matrix.width).zip(candidates) {
            keys.fill(later.of(vertex)?, &mut row[..set::words_for(candidates.len())]);
        }
        mirror(isa, &mut matrix.rows, matrix.width);
        Ok(Some(matrix))
    }

    pub fn first_places<B: Bits>(&self, count: usize) -> B {
        let mut set = B::from_words(&self.rows[..self.width]);
        for (at, word) in set.as_mut().iter_mut().enumerate() {
            *word = u64::MAX.unbounded_shr((64 * (at + 1)).saturating_sub(count) as u32);
        }
        set
    }

    /// The subgraph on `chosen`, in reverse degeneracy order: the best connected vertices come
    /// first, which is where greedy colouring wants them.
    #[inline(always)]
    pub fn reordered<B: Bits>(&self, chosen: &B) -> Self {
        self.in_order(chosen, &self.peel(chosen))
    }

    /// The subgraph on `chosen`, whose places `order` lists.
    #[inline(always)]
    pub fn in_order<B: Bits>(&self, chosen: &B, order: &[usize]) -> Self {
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
                let tile = Portable.transpose(&tile, 64);
                for bit in bits(wanted) {
                    new.rows[new_place[64 * old_word + bit] * new.width + new_word] = tile[bit];
                }
            }
        }
        new
    }

    /// Removes the vertex with the most non-neighbours again and again; the last one comes first.
    #[inline(always)]
    fn peel<B: Bits>(&self, chosen: &B) -> Vec<usize> {
        const NON_NEIGHBOUR: i32 = 1 << 15;
        let members: Vec<usize> = chosen.places().collect();
        let mut slot = vec![0u16; self.side()];
        let mut keys = Vec::with_capacity(members.len());
        for (at, &place) in members.iter().enumerate() {
            slot[place] = at as u16;
            let non_neighbours = members.len() - chosen.count_in(chosen.row(&self.rows, place));
            keys.push(non_neighbours as i32 * NON_NEIGHBOUR + place as i32);
        }
        let mut left = chosen.clone();
        let mut non_neighbours = chosen.clone();
        let mut order = vec![0; members.len()];
        for last in (0..members.len()).rev() {
            let place = (keys.iter().fold(0, |most, &key| most.max(key)) % NON_NEIGHBOUR) as usize;
            order[last] = place;
            left.remove(place);
            let freed = slot[place];
            keys.swap_remove(freed.into());
            if let Some(moved) = keys.get(usize::from(freed)) {
                slot[(moved % NON_NEIGHBOUR) as usize] = freed;
            }
            for other in non_neighbours.assign(left.words()).subtract(left.row(&self.rows, place)).places() {
                keys[usize::from(slot[other])] -= NON_NEIGHBOUR;
            }
        }
        order
    }
}
