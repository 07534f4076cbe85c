//! The forms that run anywhere.

use super::{Frame, Isa, Scan, Subsets, bits};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Portable;

impl Isa for Portable {
    #[inline(always)]
    fn run<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }
}

#[inline(always)]
pub(super) fn extract(word: u64, mask: u64) -> u64 {
    bits(mask).enumerate().fold(0, |packed, (to, from)| packed | (word >> from & 1) << to)
}

#[inline(always)]
pub(super) fn deposit(word: u64, mask: u64) -> u64 {
    bits(mask).enumerate().fold(0, |spread, (from, to)| spread | (word >> from & 1) << to)
}

/// Transposes every square of N by N bits in `words`, by swapping ever smaller corners.
#[inline(always)]
fn transpose_squares<const N: usize>(mut words: [u64; N]) -> [u64; N] {
    for step in (0..N.ilog2()).rev() {
        let half = 1 << step;
        let low_halves = u64::MAX / ((1 << half) + 1);
        for square in words.chunks_exact_mut(2 * half) {
            let (upper, lower) = square.split_at_mut(half);
            for (upper, lower) in upper.iter_mut().zip(lower) {
                let swapped = (*upper >> half ^ *lower) & low_halves;
                *upper ^= swapped << half;
                *lower ^= swapped;
            }
        }
    }
    words
}

#[inline(always)]
pub(super) fn transpose(rows: &[u64; 64]) -> [u64; 64] {
    transpose_squares(*rows)
}

/// Transposes a square of 8 by 8 bits, a row a byte.
#[inline(always)]
pub(crate) fn transpose_bytes(mut square: u64) -> u64 {
    for (distance, corner) in [(7, 0x00aa_00aa_00aa_00aa), (14, 0x0000_cccc_0000_cccc), (28, 0xf0f0_f0f0)] {
        let swapped = (square ^ square >> distance) & corner;
        square ^= swapped ^ swapped << distance;
    }
    square
}

#[inline(always)]
pub(super) fn scan<const G: usize>(frame: &Frame, p: u64, live: &mut [u64; G]) -> Scan {
    let size = p.count_ones();
    let mut universal = 0;
    for candidate in bits(p) {
        let degree = (frame.rows[0][candidate] & p).count_ones();
        universal |= u64::from(degree + 1 == size) << candidate;
    }
    for candidate in bits(universal) {
        *live = frame.neighbours(candidate, *live);
    }
    let mut most = 0;
    let mut pivot = 0;
    for (group, live) in live.iter_mut().enumerate() {
        for at in bits(*live) {
            let row = frame.rows[group][at];
            let degree = (row & p).count_ones();
            *live ^= u64::from(degree == 0 && (group > 0 || p >> at & 1 == 0)) << at;

            (most, pivot) = if degree > most { (degree, row) } else { (most, pivot) };
        }
    }
    Scan { universal, pivot }
}

/// The members of `p`, and 64 for each one short of a full leaf.
#[inline(always)]
pub(crate) fn leaf_members(mut p: u64) -> [usize; 8] {
    let mut members = [0; 8];
    for member in &mut members {
        *member = p.trailing_zeros() as usize;
        p &= p.wrapping_sub(1);
    }
    members
}

/// Transposing the members' columns gives every row's bits on the leaf at once, without PEXT.
#[inline(never)]
pub(super) fn leaf<const G: usize>(frame: &Frame, p: u64, live: [u64; G]) -> Subsets {
    let members = leaf_members(p);
    let mut found = Subsets::ALL;
    for (group, live) in live.into_iter().enumerate() {
        let columns = members.map(|member| frame.columns[group][member]);
        let rows: [u8; 64] = bytemuck::cast(transpose_squares(columns));
        let row = |at: usize| rows[(at % 8 * 8 + at / 8) % 64];
        let mut excluded = live & columns.into_iter().fold(0, |any, column| any | column);
        if group == 0 {
            excluded &= !p;
            let candidates =
                u64::from_le_bytes(members.map(row)) & super::low_bits(8 * p.count_ones() as usize);
            found.keep_maximal_cliques(candidates, p.count_ones());
        }
        for at in bits(excluded) {
            found.exclude(row(at));
        }
    }
    found
}
