//! A seeded permutation that takes no memory: a Feistel network on a grid that just covers the range.

use crate::random::{Random, mix};

pub(super) struct Permutation {
    length: u64,
    column_bits: u32,
    rows: u64,
    keys: [[u64; 2]; 2],
}

impl Permutation {
    pub fn new(length: u64, random: &mut Random) -> Self {
        let column_bits = length.max(1).ilog2().div_ceil(2);
        let keys = [(); 2].map(|()| [random.word(), random.word()]);
        Self { length, column_bits, rows: length.div_ceil(1 << column_bits), keys }
    }

    /// Where `index`, which must be below the length, goes.
    pub fn of(&self, mut index: u64) -> u64 {
        let column_mask = (1 << self.column_bits) - 1;
        // Less than one row of the grid lies past the end, so a second turn is rare.
        loop {
            let mut row = index >> self.column_bits;
            let mut column = index & column_mask;
            for [column_key, row_key] in self.keys {
                column = (column ^ mix(row ^ column_key)) & column_mask;
                row += ((u128::from(mix(column ^ row_key)) * u128::from(self.rows)) >> 64) as u64;
                row = row.min(row.wrapping_sub(self.rows));
            }
            index = row << self.column_bits | column;
            if index < self.length {
                return index;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_index_is_reached_once() {
        for length in (0..300).chain([4095, 4096, 4097, 100_003]) {
            let permutation = Permutation::new(length, &mut Random::new(length));
            let mut places: Vec<u64> = (0..length).map(|index| permutation.of(index)).collect();
            places.sort_unstable();
            assert!(places.into_iter().eq(0..length), "length {length}");
        }
    }

    #[test]
    fn neighbours_land_a_third_of_the_range_apart() {
        const LENGTH: u64 = 5 << 32;
        let permutation = Permutation::new(LENGTH, &mut Random::new(1));
        let apart: u64 = (0..10_000).map(|i| permutation.of(i).abs_diff(permutation.of(i + 1))).sum();
        assert!((0.31..0.36).contains(&(apart as f64 / 10_000.0 / LENGTH as f64)));
    }
}
