//! AVX2 with BMI2 and POPCNT: Haswell, Zen and later.

use std::arch::x86_64::*;

use bytemuck::cast;
use once_cell::race::OnceBool;

use super::{Frame, Isa, Open, Portable, Scan, Subsets, portable};
use crate::bits::Rank;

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
        // CPUID traps in a virtual machine, which a search of a small graph would notice.
        static IS_EARLY_ZEN: OnceBool = OnceBool::new();
        present.then(|| Self { fast_bit_packing: !IS_EARLY_ZEN.get_or_init(is_early_zen) })
    }

    /// # Safety
    /// The processor must have all the features that [`Self::new`] asks for.
    #[inline(always)]
    pub(super) unsafe fn with_fast_bit_packing() -> Self {
        Self { fast_bit_packing: true }
    }

    /// The form that an early Zen runs.
    #[cfg(test)]
    pub(super) fn with_slow_bit_packing() -> Option<Self> {
        Self::new().map(|_| Self { fast_bit_packing: false })
    }
}

fn is_early_zen() -> bool {
    let is_amd = [b"Auth", b"Hygo"].contains(&&__cpuid(0).ebx.to_le_bytes());
    let signature = __cpuid(1).eax;
    let family = (signature >> 8 & 0xf) + (signature >> 20 & 0xff);
    is_amd && family < 0x19
}

kernel_trait!("avx2", "bmi1", "bmi2", "lzcnt", "popcnt");

/// A vector whose byte i is `$byte`.
macro_rules! bytes {
    ($i:ident => $byte:expr) => {
        cast::<[u8; 32], __m256i>(
            const {
                let (mut bytes, mut $i) = ([0; 32], 0);
                while $i < 32 {
                    bytes[$i] = ($byte) as u8;
                    $i += 1;
                }
                bytes
            },
        )
    };
}

// After the macro, which they use.
mod frames;
mod leaves;
mod matching;

impl Isa for Avx2 {
    const MATCHED_KEYS: usize = matching::COMPARED_KEYS;
    const HAS_SHORT_FRAMES: bool = true;

    #[inline(always)]
    fn run<R>(self, work: impl FnOnce() -> R) -> R {
        // SAFETY: `self` proves the features.
        unsafe { work.enabled() }
    }

    #[inline(always)]
    fn has_fast_extract(self) -> bool {
        self.fast_bit_packing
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
        self.match_ranks(keys, list)
    }

    #[inline(always)]
    fn matches_few(self, keys: &[Rank; 8], list: &[Rank]) -> u8 {
        self.compare([cast(*keys)], list) as u8
    }

    #[inline(always)]
    fn any_holds(self, rows: &[u64], set: u64) -> bool {
        self.find_superset(rows, set)
    }

    #[inline(always)]
    fn transpose(self, rows: &[u64; 64], width: usize) -> [u64; 64] {
        self.transposed(rows, width)
    }

    #[inline(always)]
    fn index(self, frame: &mut Frame, groups: usize, width: usize) {
        self.index_frame(frame, groups, width)
    }

    #[inline(always)]
    fn scan<const G: usize, const SHORT: bool>(self, frame: &Frame, p: &u64, live: &mut [u64; G]) -> Scan {
        self.scan_node::<G, SHORT>(frame, *p, live)
    }

    #[inline(always)]
    fn weak(self, frame: &Frame, p: u64, least_degree: u32) -> u64 {
        self.weak_candidates(frame, p, least_degree)
    }

    #[inline(always)]
    fn leaves<const G: usize, const SHORT: bool>(
        self,
        frame: &Frame,
        leaves: &[Open<G>],
        take: impl FnMut(&Open<G>, Subsets),
    ) {
        if self.fast_bit_packing {
            self.solve_leaves(frame, leaves, take)
        } else {
            Portable.leaves::<G, SHORT>(frame, leaves, take)
        }
    }

    #[inline(always)]
    fn add_counts(self, sums: Subsets, subsets: Subsets) -> Subsets {
        self.count_subsets(sums, subsets)
    }
}
