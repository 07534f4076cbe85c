//! Sixteen bytes on x86-64, with SSSE3, SSE4.1 and POPCNT: Nehalem, Bulldozer and later.

use std::arch::x86_64::*;

kernel_trait!("ssse3", "sse4.1", "popcnt");

pub(super) type Bytes = __m128i;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Vec128(());

impl Vec128 {
    pub(in crate::bits::simd) fn new() -> Option<Self> {
        let is_present = is_x86_feature_detected!("ssse3")
            && is_x86_feature_detected!("sse4.1")
            && is_x86_feature_detected!("popcnt");
        is_present.then_some(Self(()))
    }

    #[inline(always)]
    pub(super) fn enabled<R>(self, work: impl FnOnce() -> R) -> R {
        // SAFETY: `self` proves the features.
        unsafe { work.enabled() }
    }

    operations! {
        splat(byte: u8) -> Bytes = _mm_set1_epi8(byte as i8);
        add(a: Bytes, b: Bytes) -> Bytes = _mm_add_epi8(a, b);
        max(a: Bytes, b: Bytes) -> Bytes = _mm_max_epu8(a, b);
        and(a: Bytes, b: Bytes) -> Bytes = _mm_and_si128(a, b);
        or(a: Bytes, b: Bytes) -> Bytes = _mm_or_si128(a, b);
        equal(a: Bytes, b: Bytes) -> Bytes = _mm_cmpeq_epi8(a, b);
        look_up(table: Bytes, places: Bytes) -> Bytes = _mm_shuffle_epi8(table, places);
        high_nibbles(a: Bytes) -> Bytes = _mm_and_si128(_mm_srli_epi16::<4>(a), _mm_set1_epi8(0xf));
        interleave(a: Bytes, b: Bytes) -> [Bytes; 2] = [_mm_unpacklo_epi8(a, b), _mm_unpackhi_epi8(a, b)];
        largest(a: Bytes) -> u8 = {
            let pairs = _mm_max_epu8(a, _mm_slli_epi16::<8>(a));
            !(_mm_cvtsi128_si32(_mm_minpos_epu16(_mm_xor_si128(pairs, _mm_set1_epi8(-1)))) >> 8) as u8
        };
        mask(flags: [Bytes; 4]) -> u64 = {
            let [a, b, c, d] = flags;
            let low = _mm_movemask_epi8(a) as u32 | (_mm_movemask_epi8(b) as u32) << 16;
            let high = _mm_movemask_epi8(c) as u32 | (_mm_movemask_epi8(d) as u32) << 16;
            u64::from(low) | u64::from(high) << 32
        };
    }
}
