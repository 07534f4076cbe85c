//! Vectors of 128 bits with byte shuffles: NEON on ARM, and SSSE3 on x86-64. The two differ only in a few operations.
//!
//! As with AVX2, a vector holds four bits of each of some rows, so one table lookup counts what those rows share with
//! four candidates.

use bytemuck::cast;
use wide::u32x4;

use super::subsets::diagonal;
use super::{FRAME_ROWS, Frame, Isa, Open, Scan, Subsets, leaf_members};
use crate::bits::Rank;

/// Defines each operation on bytes by its intrinsics. `look_up` takes places below 16, `equal` gives all ones or all
/// zeros in each byte, and `mask` gathers 64 such bytes into as many bits.
macro_rules! operations {
    ($($name:ident($($argument:ident: $type:ty),*) -> $result:ty = $body:expr;)*) => {$(
        #[inline(always)]
        pub(super) fn $name(self, $($argument: $type),*) -> $result {
            // SAFETY: `self` proves the features.
            unsafe { $body }
        }
    )*};
}

#[cfg_attr(target_arch = "x86_64", path = "ssse3.rs")]
#[cfg_attr(target_arch = "aarch64", path = "neon.rs")]
mod bytes;

use bytes::Bytes;
pub(crate) use bytes::Vec128;

/// A byte for each row of a group.
type Group = [Bytes; 4];

/// `SHARED[a][b]`: how many bits two nibbles have in common.
static SHARED: [[u8; 16]; 16] = {
    let mut table = [[0; 16]; 16];
    let mut at = 0;
    while at < 256 {
        table[at / 16][at % 16] = ((at / 16) & (at % 16)).count_ones() as u8;
        at += 1;
    }
    table
};

/// `PLACED[to][from][nibble]`: bit `from` of the nibble, moved to bit `to`. A nibble has no bit 4.
static PLACED: [[[u8; 16]; 5]; 8] = {
    let mut table = [[[0; 16]; 5]; 8];
    let mut at = 0;
    while at < 8 * 5 * 16 {
        table[at / 80][at / 16 % 5][at % 16] = (((at % 16) >> (at / 16 % 5) & 1) << (at / 80)) as u8;
        at += 1;
    }
    table
};

impl Isa for Vec128 {
    #[inline(always)]
    fn run<R>(self, work: impl FnOnce() -> R) -> R {
        self.enabled(work)
    }

    #[inline(always)]
    fn matches_few(self, keys: &[Rank; 8], list: &[Rank]) -> u8 {
        let keys: [u32x4; 2] = cast(*keys);
        let mut hits = [u32x4::ZERO; 2];
        // A short list repeats its last vertex, since a loop over its length would be mispredicted.
        for eight in list.chunks(8) {
            for at in 0..8 {
                let vertex = u32x4::splat(eight[at.min(eight.len() - 1)].0);
                hits = [hits[0] | keys[0].simd_eq(vertex), hits[1] | keys[1].simd_eq(vertex)];
            }
        }
        (hits[0].to_bitmask() | hits[1].to_bitmask() << 4) as u8
    }

    #[inline(always)]
    fn transpose(self, rows: &[u64; 64], width: usize) -> [u64; 64] {
        let mut columns = [0; 64];
        self.write_columns(&self.planes(rows), width, &mut columns);
        columns
    }

    #[inline(always)]
    fn index(self, frame: &mut Frame, groups: usize, width: usize) {
        frame.nibbles_used = width.div_ceil(4).min(16);
        for group in 0..groups {
            let planes = self.planes(&frame.rows[group]);
            self.write_columns(&planes, width, &mut frame.columns[group]);
            for (at, plane) in planes.iter().enumerate().take(width.div_ceil(8)) {
                for (nibbles, &[a, b]) in frame.nibbles[group].iter_mut().zip(plane.as_chunks().0) {
                    nibbles[2 * at] = cast([self.and(a, self.splat(0xf)), self.and(b, self.splat(0xf))]);
                    nibbles[2 * at + 1] = cast([self.high_nibbles(a), self.high_nibbles(b)]);
                }
            }
        }
    }

    #[inline(always)]
    fn scan<const G: usize, const SHORT: bool>(self, frame: &Frame, &p: &u64, live: &mut [u64; G]) -> Scan {
        let mut degrees = [[self.splat(0); 4]; G];
        for at in 0..frame.nibbles_used.min(16) {
            let shared = cast(SHARED[(p >> (4 * at) & 0xf) as usize]);
            for (group, degrees) in degrees.iter_mut().enumerate() {
                for (degree, nibbles) in degrees.iter_mut().zip(nibbles_of(frame, group, at)) {
                    *degree = self.add(*degree, self.look_up(shared, nibbles));
                }
            }
        }
        let universal = p & self.rows_with(degrees[0], (p.count_ones() as u8).wrapping_sub(1));
        *live = frame.common_neighbours(universal, *live);
        let mut most = self.splat(0);
        for (&live, degrees) in live.iter().zip(&mut degrees) {
            for (degree, is_live) in degrees.iter_mut().zip(self.spread(live)) {
                *degree = self.and(*degree, is_live);
                most = self.max(most, *degree);
            }
        }
        let most = self.largest(most);
        let mut first = 0;
        for (live, &degrees) in live.iter_mut().zip(&degrees).rev() {
            let at = (*live & self.rows_with(degrees, most)).trailing_zeros() as usize;
            first = at + first * (at / 64);
            *live = !self.rows_with(degrees, 0);
        }
        live[0] |= p & !universal;
        Scan { universal, pivot: frame.rows.as_flattened()[first % FRAME_ROWS] }
    }

    #[inline(always)]
    fn leaves<const G: usize, const SHORT: bool>(
        self,
        frame: &Frame,
        leaves: &[Open<G>],
        mut take: impl FnMut(&Open<G>, Subsets),
    ) {
        for leaf in leaves {
            let members = leaf_members(leaf.p);
            let size = leaf.p.count_ones();
            let mut found = Subsets::ALL;
            for (group, live) in leaf.live.into_iter().enumerate() {
                let (rows, meeting) = self.squeezed(frame, group, &members);
                let mut excluded = live & meeting;
                if group == 0 {
                    excluded &= !leaf.p;
                    let candidates =
                        members.iter().rev().fold(0, |all, &member| all << 8 | u64::from(rows[member % 64]));
                    found.keep_maximal_cliques(candidates & super::low_bits(8 * size as usize), size);
                }
                // Taking rows from both ends halves the turns of a loop whose length is hard to predict.
                while excluded != 0 {
                    let last = excluded.ilog2();
                    found.exclude(rows[excluded.trailing_zeros() as usize]);
                    found.exclude(rows[last as usize]);
                    excluded &= (excluded - 1) & !(1 << last);
                }
            }
            take(leaf, found);
        }
    }
}

impl Vec128 {
    /// Group k holds byte k of each of the rows.
    #[inline(always)]
    fn planes(self, rows: &[u64; 64]) -> [Group; 8] {
        let mut planes = [[self.splat(0); 4]; 8];
        for (quarter, &rows) in rows.as_chunks::<16>().0.iter().enumerate() {
            let mut bytes: [Bytes; 8] = cast(rows);
            // Each round is a perfect shuffle of the 128 bytes.
            for _ in 0..4 {
                let before = bytes;
                for at in 0..4 {
                    [bytes[2 * at], bytes[2 * at + 1]] = self.interleave(before[at], before[at + 4]);
                }
            }
            planes.iter_mut().zip(bytes).for_each(|(plane, bytes)| plane[quarter] = bytes);
        }
        planes
    }

    #[inline(always)]
    fn write_columns(self, planes: &[Group; 8], width: usize, columns: &mut [u64]) {
        for (&plane, columns) in planes.iter().zip(columns.as_chunks_mut::<8>().0).take(width.div_ceil(8)) {
            for (at, column) in columns.iter_mut().enumerate() {
                let bit = self.splat(1 << at);
                let [a, b, c, d] = plane;
                *column = self.rows_with(
                    [self.and(a, bit), self.and(b, bit), self.and(c, bit), self.and(d, bit)],
                    1 << at,
                );
            }
        }
    }

    /// The rows whose byte is `wanted`.
    #[inline(always)]
    fn rows_with(self, [a, b, c, d]: Group, wanted: u8) -> u64 {
        let wanted = self.splat(wanted);
        self.mask([
            self.equal(a, wanted),
            self.equal(b, wanted),
            self.equal(c, wanted),
            self.equal(d, wanted),
        ])
    }

    /// The inverse of [`Self::mask`].
    #[inline(always)]
    fn spread(self, rows: u64) -> Group {
        const ONES: u64 = u64::MAX / 255;
        let own = cast([diagonal(8); 2]);
        let mut flags: Group = cast([0, ONES, 2 * ONES, 3 * ONES, 4 * ONES, 5 * ONES, 6 * ONES, 7 * ONES]);
        for flag in &mut flags {
            *flag = self.equal(self.and(self.look_up(cast([rows; 2]), *flag), own), own);
        }
        flags
    }

    /// Each row of a group as a byte with a bit for each of `members`, and the rows that have any.
    #[inline(always)]
    fn squeezed(self, frame: &Frame, group: usize, members: &[usize; 8]) -> ([u8; 64], u64) {
        let mut rows = [self.splat(0); 4];
        let mut meeting = 0;
        for (&member, tables) in members.iter().zip(&PLACED) {
            let table = cast(tables[if member < 64 { member % 4 } else { 4 }]);
            for (row, nibbles) in rows.iter_mut().zip(nibbles_of(frame, group, member / 4 % 16)) {
                *row = self.or(*row, self.look_up(table, nibbles));
            }
            meeting |= frame.columns[group][member];
        }
        (cast(rows), meeting)
    }
}

/// Nibble `at` of each row of a group.
#[inline(always)]
fn nibbles_of(frame: &Frame, group: usize, at: usize) -> Group {
    cast([frame.nibbles[group][0][at], frame.nibbles[group][1][at]])
}
