//! Finds the places of a list's vertices in P, in memory that does not grow with the graph.
//!
//! A rank's low bits pick a slot, which holds the rank's high bits and its place. Nearby ranks
//! never collide, and the few that do are looked for in each list by binary search.

use super::near_table::NearTable;
use crate::bits::{NearKeys, Place, set};
use crate::graph::Rank;

#[derive(Default)]
pub(crate) struct PlaceTable {
    /// A power of two of them; an empty one holds the index mask, which is no place.
    slots: Vec<u32>,
    filled: Vec<u32>,
    collided: Vec<(Rank, Place)>,
    /// P for vector matching, where that takes the place of the slots.
    pub(super) near: NearKeys,
    /// The same without vectors.
    pub(super) near_table: NearTable,
}

impl PlaceTable {
    pub fn fill(&mut self, later: &[Rank]) {
        let wanted = (64 * later.len()).clamp(1 << 13, 1 << 16).max(2 * later.len()).next_power_of_two();
        if self.slots.len() < wanted {
            self.slots = vec![(wanted - 1) as u32; wanted];
            self.filled.clear();
        }
        let mask = (self.slots.len() - 1) as u32;
        self.filled.drain(..).for_each(|slot| self.slots[slot as usize] = mask);
        self.collided.clear();
        for (place, &vertex) in (0..).zip(later) {
            let slot = &mut self.slots[(vertex.0 & mask) as usize];
            if *slot == mask {
                *slot = vertex.0 & !mask | place;
                self.filled.push(vertex.0 & mask);
            } else {
                self.collided.push((vertex, Place(place)));
            }
        }
    }

    /// Each vertex's place, or a number at least as large as the index mask.
    #[inline(always)]
    fn look_up(&self, list: &[Rank]) -> impl Iterator<Item = u32> {
        let slots = self.slots.as_slice();
        assert!(!slots.is_empty());
        let mask = slots.len() - 1;
        list.iter().map(move |vertex| slots[vertex.index() & mask] ^ vertex.0 & !(mask as u32))
    }

    /// As [`Self::look_up`], with the vertices that collided.
    #[inline(always)]
    pub fn places(&self, list: &[Rank]) -> impl Iterator<Item = u32> {
        self.look_up(list).zip(list).map(|(place, vertex)| {
            self.collided
                .binary_search_by_key(vertex, |collided| collided.0)
                .map_or(place, |at| self.collided[at].1.0)
        })
    }

    #[inline(always)]
    fn collided_in(&self, list: &[Rank]) -> impl Iterator<Item = Place> {
        self.collided.iter().filter(|(vertex, _)| list.binary_search(vertex).is_ok()).map(|&(_, place)| place)
    }

    /// The row of `list`, for at most 64 places.
    #[inline(always)]
    pub(super) fn word(&self, list: &[Rank]) -> u64 {
        let row = self.look_up(list).fold(0, |row, place| row | u64::from(place < 64).wrapping_shl(place));
        self.collided_in(list).fold(row, |row, place| row | 1 << place.0)
    }

    /// Adds the places of `list` to `row`.
    #[inline(always)]
    pub(super) fn mark(&self, list: &[Rank], places: usize, row: &mut [u64]) {
        // Gathering the hits first keeps the misses from costing a branch or a store to the row.
        let mut hits = [0; 64];
        for chunk in list.chunks(hits.len()) {
            let mut count = 0;
            for place in self.look_up(chunk) {
                hits[count % 64] = place;
                count += usize::from((place as usize) < places);
            }
            hits[..count].iter().for_each(|&place| set::insert(row, Place(place)));
        }
        self.collided_in(list).for_each(|place| set::insert(row, place));
    }
}
