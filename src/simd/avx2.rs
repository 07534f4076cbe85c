//! AVX2 with BMI2 and POPCNT: Haswell, Zen and later.

use std::arch::x86_64::*;

use super::{Frame, Isa, Open, Subsets, bits, low_bits, portable};
use crate::graph::Rank;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Avx2 {
    /// Before Zen 3, AMD runs PEXT and PDEP as slow microcode.
    fast_bit_packing: bool,
}

impl Avx2 {
    pub(super) fn new() -> Option<Self> {
        let present = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt")
            && is_x86_feature_detected!("popcnt");
        let is_amd = [b"Auth", b"Hygo"].contains(&&__cpuid(0).ebx.to_le_bytes());
        let signature = __cpuid(1).eax;
        let family = (signature >> 8 & 0xf) + (signature >> 20 & 0xff);
        present.then_some(Self { fast_bit_packing: !is_amd || family >= 0x19 })
    }
}

#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
#[inline]
fn enabled<R>(work: impl FnOnce() -> R) -> R {
    work()
}

impl Isa for Avx2 {
    const MATCHED_KEYS: usize = 8;

    #[inline(always)]
    fn run<R>(self, work: impl FnOnce() -> R) -> R {
        // SAFETY: `self` proves the features.
        unsafe { enabled(work) }
    }

    #[inline(always)]
    fn extract(self, word: u64, mask: u64) -> u64 {
        // SAFETY: `self` proves BMI2.
        if self.fast_bit_packing { unsafe { _pext_u64(word, mask) } } else { portable::extract(word, mask) }
    }

    #[inline(always)]
    fn deposit(self, word: u64, mask: u64) -> u64 {
        // SAFETY: `self` proves BMI2.
        if self.fast_bit_packing { unsafe { _pdep_u64(word, mask) } } else { portable::deposit(word, mask) }
    }

    #[inline(always)]
    fn matches(self, keys: &[Rank], list: &[Rank]) -> u64 {
        // SAFETY: `self` proves AVX2, and the masked loads read only within their slices.
        unsafe {
            let lanes = _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7);
            let live = |ranks: &[Rank]| _mm256_cmpgt_epi32(_mm256_set1_epi32(ranks.len() as i32), lanes);
            let wanted = _mm256_maskload_epi32(keys.as_ptr().cast(), live(keys));
            let mut hits = _mm256_setzero_si256();
            for chunk in list.chunks(8) {
                // Missing lanes load as rank 0, which is no key.
                let chunk = _mm256_maskload_epi32(chunk.as_ptr().cast(), live(chunk));
                for half in [chunk, _mm256_permute2x128_si256::<1>(chunk, chunk)] {
                    let turns = [
                        half,
                        _mm256_shuffle_epi32::<0b00_11_10_01>(half),
                        _mm256_shuffle_epi32::<0b01_00_11_10>(half),
                        _mm256_shuffle_epi32::<0b10_01_00_11>(half),
                    ];
                    for turn in turns {
                        hits = _mm256_or_si256(hits, _mm256_cmpeq_epi32(wanted, turn));
                    }
                }
            }
            _mm256_movemask_ps(_mm256_castsi256_ps(hits)) as u64 & low_bits(keys.len())
        }
    }

    #[inline(always)]
    fn matches_few(self, keys: &[Rank; 8], list: &[Rank]) -> u8 {
        self.matches(keys, list) as u8
    }

    #[inline(always)]
    fn leaves<const G: usize, const SHORT: bool>(
        self,
        frame: &Frame,
        leaves: &[Open<G>],
        mut take: impl FnMut(&Open<G>, Subsets),
    ) {
        for leaf in leaves {
            take(
                leaf,
                if self.fast_bit_packing {
                    self.leaf(frame, leaf.p, leaf.live)
                } else {
                    portable::leaf(frame, leaf.p, leaf.live)
                },
            );
        }
    }
}

impl Avx2 {
    #[inline(always)]
    fn leaf<const G: usize>(self, frame: &Frame, p: u64, mut live: [u64; G]) -> Subsets {
        let mut found = Subsets::ALL;
        let mut candidates = 0;
        for (at, member) in portable::leaf_members(p).into_iter().enumerate() {
            candidates |= self.extract(frame.columns[0][member], p) << (8 * at);
        }
        found.keep_maximal_cliques(candidates, p.count_ones());
        live[0] &= !p;
        for (live, rows) in live.into_iter().zip(&frame.rows) {
            for at in bits(live) {
                found.exclude(self.extract(rows[at], p) as u8);
            }
        }
        found
    }
}
