//! Finds a list's vertices in a small P whose ranks lie close together, as those in a graph's dense
//! cores do. The low half of a rank then names it, so a vertex takes one lookup and no comparison.

use crate::graph::Rank;

const SLOTS: usize = 1 << 16;
/// The most places. As a place, it stands for none.
const NO_PLACE: u8 = u8::MAX;
/// Vertices are taken this many at a time, with no loop for the rest to mispredict.
const BLOCK: usize = 8;

/// Each place's bit in a row of one word.
static BITS: [u64; 256] = {
    let mut bits = [0; 256];
    let mut place = 0;
    while place < 64 {
        bits[place] = 1 << place;
        place += 1;
    }
    bits
};

#[derive(Default)]
pub(super) struct NearTable {
    first: u32,
    /// By the low half of a rank.
    places: Vec<u8>,
    filled: Vec<u16>,
}

impl NearTable {
    /// Gives false when `later` is too large, or its ranks lie too far apart.
    #[inline]
    pub fn fill(&mut self, later: &[Rank]) -> bool {
        let (Some(first), Some(last)) = (later.first(), later.last()) else { return false };
        if later.len() > NO_PLACE.into() || last.0.wrapping_sub(first.0) >= u16::MAX.into() {
            return false;
        }
        self.first = first.0;
        self.places.resize(SLOTS, NO_PLACE);
        let places = &mut self.places[..SLOTS];
        self.filled.drain(..).for_each(|slot| places[usize::from(slot)] = NO_PLACE);
        self.filled.extend(later.iter().map(|vertex| vertex.0 as u16));
        self.filled.iter().enumerate().for_each(|(place, &slot)| places[usize::from(slot)] = place as u8);
        true
    }

    /// The row of `list`, for at most 64 places.
    #[inline(always)]
    pub fn word(&self, list: &[Rank]) -> u64 {
        let mut row = 0;
        self.look_up(
            list,
            #[inline(always)]
            |place| row |= BITS[usize::from(place)],
        );
        row
    }

    /// Overwrites `row` with that of `list`.
    #[inline(always)]
    pub fn mark(&self, list: &[Rank], row: &mut [u64]) {
        // Setting bits would chain the stores to each word, and setting bytes does not.
        let mut marks = [0; 256];
        self.look_up(
            list,
            #[inline(always)]
            |place| marks[usize::from(place)] = u8::MAX,
        );
        marks[usize::from(NO_PLACE)] = 0;
        for (word, marks) in row.iter_mut().zip(marks.as_chunks::<64>().0) {
            let quarters =
                marks.as_chunks().0.iter().map(|&marks| wide::u8x16::from_array(marks).to_bitmask());
            *word = quarters.rev().fold(0, |word, quarter| word << 16 | u64::from(quarter));
        }
    }

    /// Shows each place that `list` holds at least once, and no other but [`NO_PLACE`]. It goes
    /// backwards, to stop where the list falls below P.
    #[inline(always)]
    fn look_up(&self, list: &[Rank], mut see: impl FnMut(u8)) {
        let (Some(places), Some(last)) = (self.places.first_chunk::<SLOTS>(), list.last()) else { return };
        let first = self.first;
        // Any rank out of reach takes the slot just before P's, which is empty.
        let in_reach =
            move |vertex: Rank| vertex.0.wrapping_sub(first).min(u16::MAX.into()).wrapping_add(first);
        let Some(head) = list.first_chunk::<BLOCK>() else {
            for &vertex in list {
                see(places[in_reach(vertex) as usize % SLOTS]);
            }
            return;
        };
        let mut rest = list;
        let is_near = in_reach(*last) == last.0;
        while let Some((before @ [_, ..], block)) = rest.split_last_chunk::<BLOCK>() {
            if block[0].0 < first {
                break;
            } else if is_near {
                for vertex in block {
                    see(places[vertex.index() % SLOTS]);
                }
            } else {
                for &vertex in block {
                    see(places[in_reach(vertex) as usize % SLOTS]);
                }
            }
            rest = before;
        }
        for &vertex in rest.last_chunk().unwrap_or(head) {
            see(places[in_reach(vertex) as usize % SLOTS]);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::random::Random;

    #[test]
    fn rows_hold_exactly_the_shared_ranks() {
        let mut table = NearTable::default();
        let mut checked = 0;
        for seed in 0..3000 {
            let random = &mut Random::new(seed);
            let base = [0, 65_400, 1 << 31, u32::MAX - (4 << 16)][random.below(4) as usize];
            // Steps that make ranks share their low halves, or reach the table's very end.
            let step = [1, 257, 256][random.below(3) as usize];
            let mut ranks = |most: u64, steps: std::ops::Range<u32>| -> Vec<Rank> {
                let count = random.below(most);
                let rank = |_| Rank(base + step * (steps.start + random.below(steps.len() as u64) as u32));
                (0..count).map(rank).collect::<BTreeSet<_>>().into_iter().collect()
            };
            let later = ranks([70, 2000][seed as usize % 2], 300..556);
            let list = ranks([12, 900][seed as usize / 2 % 2], 0..[556, 900][seed as usize / 4 % 2]);
            if !table.fill(&later) {
                continue;
            }
            let shared = |keys: &[Rank]| {
                keys.iter().rev().fold(0, |row, key| row << 1 | u64::from(list.contains(key)))
            };
            let expected: Vec<u64> = later.chunks(64).map(shared).collect();
            let mut row = vec![u64::MAX; expected.len()];
            table.mark(&list, &mut row);
            assert_eq!((table.word(&list), &row), (expected[0], &expected), "seed {seed}");
            checked += 1;
        }
        assert!(checked > 2000);
    }
}
