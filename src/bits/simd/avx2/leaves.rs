//! Leaves, by one PEXT and one table lookup a row.
//!
//! Leaves differ in how many rows of X they have, so a loop over one leaf's rows would mispredict
//! its end. Instead each round takes two rows from every leaf that still has some.

use std::arch::x86_64::*;
use std::mem::MaybeUninit;

use bytemuck::{Zeroable, cast};

use super::Avx2;
use crate::bits::simd::subsets::{HOLDING, INSIDE};
use crate::bits::simd::{Frame, Open, Subsets, portable};

const LEAVES: usize = 64;

/// The rows of X in one group that a leaf has not yet applied; never none.
#[derive(Clone, Copy)]
struct Pending {
    rows: u64,
    leaf: u32,
    group: u32,
}

impl Avx2 {
    #[inline(always)]
    pub(super) fn solve_leaves<const G: usize>(
        self,
        frame: &Frame,
        leaves: &[Open<G>],
        mut take: impl FnMut(&Open<G>, Subsets),
    ) {
        // Most calls have a few leaves, and clearing these would take longer than solving those.
        let mut bad = [MaybeUninit::<__m256i>::uninit(); LEAVES];
        let mut pending = [[MaybeUninit::<Pending>::uninit(); LEAVES]; G];
        let pending = pending.as_flattened_mut();
        for leaves in leaves.chunks(LEAVES) {
            let mut count = 0;
            for ((leaf, &Open { p, live, .. }), bad) in (0..).zip(leaves).zip(&mut bad) {
                let members = portable::leaf_members(p);
                let mut meeting = [0; G];
                let mut found = __m256i::zeroed();
                for (member, holding) in members.into_iter().zip(HOLDING) {
                    let closed = frame.closed[member];
                    // SAFETY: `self` proves the features.
                    found = unsafe {
                        _mm256_or_si256(found, _mm256_xor_si256(self.inside(closed, p), cast(holding)))
                    };
                    meeting[0] |= closed;
                    for (meeting, columns) in meeting[1..].iter_mut().zip(&frame.columns[1..]) {
                        *meeting |= columns[member];
                    }
                }
                bad.write(found);
                meeting[0] &= !p;
                for (group, (live, meeting)) in (0..).zip(live.into_iter().zip(meeting)) {
                    pending[count % (G * LEAVES)].write(Pending { rows: live & meeting, leaf, group });
                    count += usize::from(live & meeting != 0);
                }
            }
            // SAFETY: the loop above wrote one for each leaf.
            let bad = unsafe { bad[..leaves.len()].assume_init_mut() };
            while count > 0 {
                for at in 0..std::mem::take(&mut count) {
                    // SAFETY: `count` only ever passes an entry that was just written.
                    let Pending { rows, leaf, group } = unsafe { pending[at].assume_init() };
                    let first = rows.trailing_zeros() % 64;
                    let last = (rows | 1).ilog2();
                    let p = leaves[leaf as usize].p;
                    let bad = &mut bad[leaf as usize];
                    let row = |at: u32| frame.rows[group as usize % G][at as usize];
                    // SAFETY: `self` proves the features.
                    *bad = unsafe {
                        _mm256_or_si256(
                            *bad,
                            _mm256_or_si256(self.inside(row(first), p), self.inside(row(last), p)),
                        )
                    };
                    let rows = rows & rows.wrapping_sub(1) & !(1 << last);
                    pending[count % (G * LEAVES)].write(Pending { rows, leaf, group });
                    count += usize::from(rows != 0);
                }
            }
            for (leaf, &bad) in leaves.iter().zip(&*bad) {
                // SAFETY: `self` proves the features.
                take(leaf, cast(unsafe { _mm256_xor_si256(bad, _mm256_set1_epi8(-1)) }));
            }
        }
    }

    /// The subsets of the leaf `p` that lie in `row`.
    #[inline(always)]
    fn inside(self, row: u64, p: u64) -> __m256i {
        // SAFETY: `self` proves BMI2.
        cast(INSIDE[unsafe { _pext_u64(row, p) } as usize % 256])
    }

    #[inline(always)]
    pub(super) fn count_subsets(self, sums: Subsets, subsets: Subsets) -> Subsets {
        // SAFETY: `self` proves the features.
        cast(unsafe {
            let ones = bytes!(i => (i % 16_usize).count_ones());
            let low = _mm256_set1_epi8(0xf);
            let lows = _mm256_shuffle_epi8(ones, _mm256_and_si256(cast(subsets), low));
            let highs =
                _mm256_shuffle_epi8(ones, _mm256_and_si256(_mm256_srli_epi16::<4>(cast(subsets)), low));
            _mm256_add_epi64(
                cast(sums),
                _mm256_sad_epu8(_mm256_add_epi8(lows, highs), _mm256_setzero_si256()),
            )
        })
    }
}
