//! Sixteen bytes on 64-bit ARM, where every processor has NEON.

use std::arch::aarch64::*;

pub(super) type Bytes = uint8x16_t;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Vec128(());

impl Vec128 {
    pub(in crate::bits::simd) fn new() -> Option<Self> {
        cfg!(target_feature = "neon").then_some(Self(()))
    }

    #[inline(always)]
    pub(super) fn enabled<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    operations! {
        splat(byte: u8) -> Bytes = vdupq_n_u8(byte);
        add(a: Bytes, b: Bytes) -> Bytes = vaddq_u8(a, b);
        max(a: Bytes, b: Bytes) -> Bytes = vmaxq_u8(a, b);
        and(a: Bytes, b: Bytes) -> Bytes = vandq_u8(a, b);
        or(a: Bytes, b: Bytes) -> Bytes = vorrq_u8(a, b);
        equal(a: Bytes, b: Bytes) -> Bytes = vceqq_u8(a, b);
        look_up(table: Bytes, places: Bytes) -> Bytes = vqtbl1q_u8(table, places);
        high_nibbles(a: Bytes) -> Bytes = vshrq_n_u8::<4>(a);
        interleave(a: Bytes, b: Bytes) -> [Bytes; 2] = [vzip1q_u8(a, b), vzip2q_u8(a, b)];
        largest(a: Bytes) -> u8 = vmaxvq_u8(a);
        mask(flags: [Bytes; 4]) -> u64 = {
            // Each byte keeps its own bit, and three rounds of pairwise sums gather eight into one.
            let own = vreinterpretq_u8_u64(vdupq_n_u64(0x8040_2010_0804_0201));
            let [a, b, c, d] = flags;
            let low = vpaddq_u8(vandq_u8(a, own), vandq_u8(b, own));
            let high = vpaddq_u8(vandq_u8(c, own), vandq_u8(d, own));
            let all = vpaddq_u8(low, high);
            vgetq_lane_u64::<0>(vreinterpretq_u64_u8(vpaddq_u8(all, all)))
        };
    }
}
