//! Leaves. One bit transpose of the members' columns gives every row's bits on a leaf at once.

use std::arch::x86_64::*;

use bytemuck::cast;

use super::Avx512;
use crate::bits::simd::subsets::{HOLDING, INSIDE, diagonal};
use crate::bits::simd::{Frame, LEAF_CLIQUES, Open, SHORT_WIDTH, Subsets, portable};

/// A leaf's rows, a byte each.
#[derive(Clone, Copy)]
struct LeafRows {
    /// Each also holds its own candidate.
    candidates: [u8; 8],
    /// The rows of X that are not empty, if there are at most eight.
    excluded: [u8; 8],
    excluded_count: u32,
}

impl Avx512 {
    #[inline(always)]
    pub(super) fn solve_leaves<const G: usize, const SHORT: bool>(
        self,
        frame: &Frame,
        leaves: &[Open<G>],
        mut take: impl FnMut(&Open<G>, Subsets),
    ) {
        // Finding a leaf's rows and looking them up are each a long chain, so each gets its own loop.
        let mut found = [LeafRows { candidates: [0; 8], excluded: [0; 8], excluded_count: 0 }; 32];
        for leaves in leaves.chunks(found.len()) {
            for (found, leaf) in found.iter_mut().zip(leaves) {
                *found = self.first_leaf_rows::<G, SHORT>(frame, leaf);
            }
            for (rows, leaf) in found.iter().zip(leaves) {
                // An empty row excludes nothing, and few leaves have more than four that are not.
                let mut bad = self.inside_any(&rows.excluded[..4], cast([0u64; 4]));
                if rows.excluded_count > 8 {
                    bad = self.inside_all_excluded(frame, leaf);
                } else if rows.excluded_count > 4 {
                    bad = self.inside_any(&rows.excluded[4..], bad);
                }
                // SAFETY: `self` proves the features.
                let good = unsafe {
                    for (&row, holding) in rows.candidates.iter().zip(HOLDING) {
                        bad = _mm256_or_si256(
                            bad,
                            _mm256_xor_si256(cast(INSIDE[usize::from(row)]), cast(holding)),
                        );
                    }
                    _mm256_xor_si256(bad, _mm256_set1_epi8(-1))
                };
                take(leaf, cast(good));
            }
        }
    }

    #[inline(always)]
    pub(super) fn spell_subsets(
        self,
        subsets: Subsets,
        p: u64,
        r: u64,
        out: &mut [u64; LEAF_CLIQUES],
    ) -> usize {
        // SAFETY: `self` proves the features.
        unsafe {
            let mut found = _mm256_setzero_si256();
            let mut count = 0;
            for (word, first) in subsets.0.into_iter().zip([0, 64, 128, 192]) {
                let numbers = _mm512_add_epi8(bytes!(i => i), _mm512_set1_epi8(first as u8 as i8));
                let packed = _mm512_castsi512_si256(_mm512_maskz_compress_epi8(word, numbers));
                found = _mm256_mask_expand_epi8(found, u32::MAX << (count % 32), packed);
                count += word.count_ones() as usize;
            }
            let found: [[u8; 4]; 8] = cast(found);
            for (out, found) in
                out.as_chunks_mut::<4>().0.iter_mut().zip(found).take(count.div_ceil(4).max(1))
            {
                for (out, subset) in out.iter_mut().zip(found) {
                    *out = r | _pdep_u64(subset.into(), p);
                }
            }
            count
        }
    }

    #[inline(always)]
    fn first_leaf_rows<const G: usize, const SHORT: bool>(self, frame: &Frame, leaf: &Open<G>) -> LeafRows {
        let members = portable::leaf_members(leaf.p);
        let p = leaf.p;
        let mut candidates = 0;
        let mut excluded = 0;
        let mut excluded_count = 0;
        for (group, live) in leaf.live.into_iter().enumerate() {
            let rows = if SHORT {
                self.short_leaf_rows(&frame.gathered, p)
            } else {
                self.leaf_rows(&frame.columns[group], &members)
            };
            // SAFETY: `self` proves the features.
            unsafe {
                if group == 0 {
                    candidates = cast::<__m512i, [u64; 8]>(_mm512_maskz_compress_epi8(p, rows))[0];
                }
                let meeting =
                    _mm512_mask_test_epi8_mask(if group == 0 { live & !p } else { live }, rows, rows);
                excluded |= cast::<__m512i, [u64; 8]>(_mm512_maskz_compress_epi8(meeting, rows))[0]
                    .wrapping_shl(8 * excluded_count);
                excluded_count += meeting.count_ones();
            }
        }
        let candidates = if SHORT { candidates } else { candidates | diagonal(p.count_ones()) };
        LeafRows { candidates: candidates.to_le_bytes(), excluded: excluded.to_le_bytes(), excluded_count }
    }

    /// Byte i holds the bits that row i of a group has on the leaf's members.
    #[inline(always)]
    fn leaf_rows(self, columns: &[u64; 65], members: &[usize; 8]) -> __m512i {
        let column = |at: usize| columns[members[at]] as i64;
        // SAFETY: `self` proves the features.
        unsafe {
            let gathered = _mm512_setr_epi64(
                column(0),
                column(1),
                column(2),
                column(3),
                column(4),
                column(5),
                column(6),
                column(7),
            );
            let squares = _mm512_permutexvar_epi8(bytes!(i => (7 - i % 8) * 8 + i / 8), gathered);
            _mm512_gf2p8affine_epi64_epi8::<0>(bytes!(i => 1 << (i % 8)), squares)
        }
    }

    /// As [`Self::leaf_rows`] in a short frame, where a member's row also holds the member.
    #[inline(always)]
    fn short_leaf_rows(self, gathered: &[[u8; 32]; 8], p: u64) -> __m512i {
        let [a, b, c, d]: [__m512i; 4] = cast(*gathered);
        // SAFETY: `self` proves the features.
        unsafe {
            let nobody = _mm256_set1_epi8(SHORT_WIDTH as i8);
            let members = _mm256_mask_compress_epi8(nobody, p as u32, _mm512_castsi512_si256(bytes!(i => i)));
            let members = _mm512_permutexvar_epi8(bytes!(i => 7 - i % 8), _mm512_castsi256_si512(members));
            let places = _mm512_or_si512(members, bytes!(i => i / 8 % 4 * 32));
            let low = _mm512_permutex2var_epi8(a, places, b);
            let high = _mm512_permutex2var_epi8(c, places, d);
            _mm512_gf2p8affine_epi64_epi8::<0>(
                bytes!(i => 1 << (i % 8)),
                _mm512_mask_blend_epi64(0xf0, low, high),
            )
        }
    }

    /// Adds the subsets that lie in one of `rows`.
    #[inline(always)]
    fn inside_any(self, rows: &[u8], mut subsets: __m256i) -> __m256i {
        for &row in rows {
            // SAFETY: `self` proves the features.
            subsets = unsafe { _mm256_or_si256(subsets, cast(INSIDE[usize::from(row)])) };
        }
        subsets
    }

    /// The subsets that lie in a row of X, however many rows there are.
    #[inline(always)]
    fn inside_all_excluded<const G: usize>(self, frame: &Frame, leaf: &Open<G>) -> __m256i {
        let members = portable::leaf_members(leaf.p);
        let mut subsets = cast([0u64; 4]);
        for (group, live) in leaf.live.into_iter().enumerate() {
            let rows = self.leaf_rows(&frame.columns[group], &members);
            let excluded = if group == 0 { live & !leaf.p } else { live };
            // SAFETY: `self` proves the features.
            let kept: [[u8; 8]; 8] = cast(unsafe { _mm512_maskz_compress_epi8(excluded, rows) });
            for rows in kept.iter().take(excluded.count_ones().div_ceil(8) as usize) {
                subsets = self.inside_any(rows, subsets);
            }
        }
        subsets
    }
}
