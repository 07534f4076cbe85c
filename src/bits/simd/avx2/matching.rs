//! Which keys a list holds, by comparing every key with every vertex.

use std::arch::x86_64::*;

use bytemuck::cast;

use super::Avx2;
use crate::bits::{Rank, low_bits};

/// With more keys, a table is as fast.
pub(super) const COMPARED_KEYS: usize = 16;

impl Avx2 {
    #[inline(always)]
    pub(super) fn match_ranks(self, keys: &[Rank], list: &[Rank]) -> u64 {
        let row = match keys.split_at_checked(8) {
            Some((low, high @ [_, ..])) => self.compare([self.load(low), self.load(high)], list),
            _ => self.compare([self.load(keys)], list),
        };
        row & low_bits(keys.len())
    }

    #[inline(always)]
    pub(super) fn compare<const N: usize>(self, keys: [__m256i; N], list: &[Rank]) -> u64 {
        // SAFETY: `self` proves the features.
        unsafe {
            let mut least = [_mm256_set1_epi32(-1); N];
            self.for_eights(
                list,
                #[inline(always)]
                |eight| {
                    for (least, keys) in least.iter_mut().zip(keys) {
                        *least = self.least_differences(*least, keys, eight);
                    }
                },
            );
            let mut row = 0;
            for (at, least) in least.into_iter().enumerate() {
                let hits = _mm256_cmpeq_epi32(least, _mm256_setzero_si256());
                row |= (_mm256_movemask_ps(_mm256_castsi256_ps(hits)) as u64) << (8 * at);
            }
            row
        }
    }

    /// Lowers each lane of `least`, to zero where its key is among `eight`. With comparisons instead,
    /// the compiler would narrow their masks at every step.
    #[inline(always)]
    pub(in crate::bits::simd) fn least_differences(
        self,
        mut least: __m256i,
        keys: __m256i,
        eight: __m256i,
    ) -> __m256i {
        // SAFETY: `self` proves the features.
        unsafe {
            for half in [eight, _mm256_permute2x128_si256::<1>(eight, eight)] {
                let turns = [
                    half,
                    _mm256_shuffle_epi32::<0b00_11_10_01>(half),
                    _mm256_shuffle_epi32::<0b01_00_11_10>(half),
                    _mm256_shuffle_epi32::<0b10_01_00_11>(half),
                ];
                for turn in turns {
                    least = _mm256_min_epu32(least, _mm256_xor_si256(keys, turn));
                }
            }
        }
        least
    }

    /// Shows `list` eight vertices at a time, and at least once.
    #[inline(always)]
    fn for_eights(self, list: &[Rank], mut see: impl FnMut(__m256i)) {
        let mut rest = list;
        while let Some((eight, more @ [_, ..])) = rest.split_first_chunk::<8>() {
            see(cast(*eight));
            rest = more;
        }
        see(self.load(rest));
    }

    /// At most eight ranks. Missing lanes load as rank 0, which is no key.
    #[inline(always)]
    fn load(self, ranks: &[Rank]) -> __m256i {
        // SAFETY: `self` proves the features, and the mask covers only what the slice holds.
        unsafe {
            let lanes = _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7);
            let live = _mm256_cmpgt_epi32(_mm256_set1_epi32(ranks.len() as i32), lanes);
            _mm256_maskload_epi32(ranks.as_ptr().cast(), live)
        }
    }
}
