//! Which keys a sorted list holds. Every key does its own binary search, in a table held in
//! registers, so the comparison mask is the row.

use std::arch::x86_64::*;

use bytemuck::cast;

use super::Avx512;
use crate::bits::simd::avx2::Avx2;
use crate::bits::{NearKeys, Rank, low_bits};

impl Avx512 {
    #[inline(always)]
    pub(super) fn match_ranks(self, keys: &[Rank], list: &[Rank]) -> u64 {
        let mut row = 0;
        // SAFETY: `self` proves the features.
        unsafe {
            if list.len() <= 16 {
                let table = self.load(list, 0);
                for vector in 0..keys.len().div_ceil(16) {
                    let keys = self.load(keys, 16 * vector);
                    row |= self.search(
                        keys,
                        8,
                        #[inline(always)]
                        |at| _mm512_permutexvar_epi32(at, table),
                    ) << (16 * vector);
                }
            } else if keys.len() > 16 {
                for chunk in list.chunks(64) {
                    let first = self.halves(chunk, 0);
                    let second = self.halves(chunk, 32);
                    row |= self.search_halves(self.halves(keys, 0), first, second);
                    if keys.len() > 32 {
                        row |= self.search_halves(self.halves(keys, 32), first, second) << 32;
                    }
                }
            } else {
                for chunk in list.chunks(32) {
                    let low = self.load(chunk, 0);
                    let high = self.load(chunk, 16);
                    for vector in 0..keys.len().div_ceil(16) {
                        let keys = self.load(keys, 16 * vector);
                        row |= self.search(
                            keys,
                            16,
                            #[inline(always)]
                            |at| _mm512_permutex2var_epi32(low, at, high),
                        ) << (16 * vector);
                    }
                }
            }
        }
        row & low_bits(keys.len())
    }

    #[inline(always)]
    pub(super) fn match_few(self, keys: &[Rank; 8], list: &[Rank]) -> u8 {
        if list.len() > 8 {
            return self.match_ranks(keys, list) as u8;
        }
        // SAFETY: `self` proves the features, and the mask covers only what the slice holds.
        unsafe {
            // Missing lanes load as rank 0, which is no key.
            let list = _mm256_maskz_loadu_epi32(low_bits(list.len()) as u8, list.as_ptr().cast());
            let least = Avx2::from(self).least_differences(_mm256_set1_epi32(-1), cast(*keys), list);
            _mm256_testn_epi32_mask(least, least)
        }
    }

    #[inline(always)]
    pub(super) fn match_near(self, keys: &NearKeys, word: usize, list: &[Rank]) -> u64 {
        let mut row = 0;
        let count = keys.count - 64 * word;
        let wanted: [__m512i; 2] = cast(keys.distances[word]);
        // SAFETY: `self` proves the features.
        unsafe {
            let base = _mm512_set1_epi32(keys.base as i32);
            if list.len() <= 16 {
                // Most neighbours of a hub are this short. Missing lanes are the farthest.
                let live = low_bits(list.len()) as u16;
                let farthest = _mm512_set1_epi32(0xffff);
                let ranks = _mm512_maskz_loadu_epi32(live, list.as_ptr().cast());
                let above = _mm512_sub_epi32(_mm512_max_epu32(ranks, base), base);
                let table = _mm512_mask_min_epu32(farthest, live, above, farthest);
                // Each distance is the even half of its lane, so the search takes steps of two.
                return self.search_near(
                    wanted,
                    count,
                    16,
                    2,
                    #[inline(always)]
                    |at| _mm512_permutexvar_epi16(at, table),
                ) & low_bits(count);
            }
            let mut rest = list;
            while rest.len() > 32 {
                let low = self.distances(rest, base);
                let high = self.distances(&rest[32..], base);
                row |= self.search_near(
                    wanted,
                    count,
                    32,
                    1,
                    #[inline(always)]
                    |at| _mm512_permutex2var_epi16(low, at, high),
                );
                match rest.get(64..) {
                    Some(more) if !more.is_empty() => rest = more,
                    _ => return row & low_bits(count),
                }
            }
            let table = self.distances(rest, base);
            row |= self.search_near(
                wanted,
                count,
                16,
                1,
                #[inline(always)]
                |at| _mm512_permutexvar_epi16(at, table),
            );
        }
        row & low_bits(count)
    }

    /// Sixteen of `ranks`, with `u32::MAX` in the missing lanes.
    #[inline(always)]
    fn load(self, ranks: &[Rank], first: usize) -> __m512i {
        // SAFETY: `self` proves the features, and the mask covers only what the slice holds.
        unsafe {
            let live = _bzhi_u32(0xffff, ranks.len().saturating_sub(first).min(16) as u32) as u16;
            // Even a load of no lanes waits for its cache lines, so it goes to lines that are wanted.
            let first = std::hint::select_unpredictable(live == 0, 0, first);
            _mm512_mask_loadu_epi32(_mm512_set1_epi32(-1), live, ranks.as_ptr().add(first).cast())
        }
    }

    /// Sixteen binary searches at once, in a sorted table of `2 * half` entries that `entry` reads.
    #[inline(always)]
    fn search(self, keys: __m512i, half: i32, entry: impl Fn(__m512i) -> __m512i) -> u64 {
        // SAFETY: `self` proves the features.
        unsafe {
            let mut at = _mm512_setzero_si512();
            for step in [16, 8, 4, 2, 1] {
                if step <= half {
                    let next = _mm512_or_si512(at, _mm512_set1_epi32(step));
                    at = _mm512_mask_mov_epi32(at, _mm512_cmple_epu32_mask(entry(next), keys), next);
                }
            }
            _mm512_cmpeq_epi32_mask(entry(at), keys).into()
        }
    }

    /// The low and the high halves of 32 of `ranks`.
    #[inline(always)]
    fn halves(self, ranks: &[Rank], first: usize) -> [__m512i; 2] {
        let a = self.load(ranks, first);
        let b = self.load(ranks, first + 16);
        // SAFETY: `self` proves the features.
        unsafe {
            [
                _mm512_permutex2var_epi8(a, bytes!(i => i / 2 * 4 + i % 2), b),
                _mm512_permutex2var_epi8(a, bytes!(i => i / 2 * 4 + i % 2 + 2), b),
            ]
        }
    }

    /// As [`Self::search`], for 32 keys in a table of 64, all in halves.
    #[inline(always)]
    fn search_halves(self, [low, high]: [__m512i; 2], first: [__m512i; 2], second: [__m512i; 2]) -> u64 {
        // SAFETY: `self` proves the features.
        unsafe {
            let mut at = _mm512_setzero_si512();
            for step in [32, 16, 8, 4, 2, 1] {
                let next = _mm512_or_si512(at, _mm512_set1_epi16(step));
                let entry_low = _mm512_permutex2var_epi16(first[0], next, second[0]);
                let entry_high = _mm512_permutex2var_epi16(first[1], next, second[1]);
                let is_tied =
                    _mm512_mask_cmple_epu16_mask(_mm512_cmpeq_epi16_mask(entry_high, high), entry_low, low);
                at = _mm512_mask_mov_epi16(at, _mm512_cmplt_epu16_mask(entry_high, high) | is_tied, next);
            }
            let has_high = _mm512_cmpeq_epi16_mask(_mm512_permutex2var_epi16(first[1], at, second[1]), high);
            _mm512_mask_cmpeq_epi16_mask(has_high, _mm512_permutex2var_epi16(first[0], at, second[0]), low)
                .into()
        }
    }

    /// How far the first 32 of `ranks` lie above `base`, in 16 bits, saturating at both ends.
    /// Missing lanes are the farthest.
    #[inline(always)]
    fn distances(self, ranks: &[Rank], base: __m512i) -> __m512i {
        // SAFETY: `self` proves the features, and each mask covers only what the slice holds.
        unsafe {
            let live = _bzhi_u32(u32::MAX, ranks.len().min(32) as u32);
            // Even a load of no lanes waits for its cache lines, so it goes where the first did.
            let second = std::hint::select_unpredictable(ranks.len() > 16, 16, 0);
            let low = _mm512_maskz_loadu_epi32(live as u16, ranks.as_ptr().cast());
            let high = _mm512_maskz_loadu_epi32((live >> 16) as u16, ranks.as_ptr().add(second).cast());
            let farthest = _mm512_set1_epi32(0xffff);
            let low = _mm512_min_epu32(_mm512_sub_epi32(_mm512_max_epu32(low, base), base), farthest);
            let high = _mm512_min_epu32(_mm512_sub_epi32(_mm512_max_epu32(high, base), base), farthest);
            let packed = _mm512_permutex2var_epi8(low, bytes!(i => i / 2 * 4 + i % 2), high);
            _mm512_mask_mov_epi16(_mm512_set1_epi16(-1), live, packed)
        }
    }

    /// As [`Self::search`], for `count` keys of 16 bits, among every `stride`-th entry.
    #[inline(always)]
    fn search_near(
        self,
        keys: [__m512i; 2],
        count: usize,
        half: i16,
        stride: i16,
        entry: impl Fn(__m512i) -> __m512i,
    ) -> u64 {
        let mut row = 0;
        for (vector, keys) in keys.into_iter().enumerate() {
            if vector == 0 || count > 32 {
                // SAFETY: `self` proves the features.
                unsafe {
                    let mut at = _mm512_setzero_si512();
                    for step in [32, 16, 8, 4, 2, 1] {
                        if (stride..=half).contains(&step) {
                            let next = _mm512_or_si512(at, _mm512_set1_epi16(step));
                            at = _mm512_mask_mov_epi16(at, _mm512_cmple_epu16_mask(entry(next), keys), next);
                        }
                    }
                    row |= u64::from(_mm512_cmpeq_epi16_mask(entry(at), keys)) << (32 * vector);
                }
            }
        }
        row
    }
}
