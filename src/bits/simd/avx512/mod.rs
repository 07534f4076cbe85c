//! AVX-512 with byte permutes, byte popcounts and GFNI: Ice Lake, Zen 4 and later.

use std::arch::x86_64::*;

use bytemuck::cast;

use super::avx2::Avx2;
use super::{Frame, Isa, LEAF_CLIQUES, NearKeys, Open, Scan, Subsets};
use crate::bits::Rank;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Avx512(());

/// Defines the proof and the functions that need it from one list of features.
macro_rules! requiring {
    ($($feature:tt),*) => {
        impl Avx512 {
            pub(super) fn new() -> Option<Self> {
                ($(is_x86_feature_detected!($feature))&&*).then_some(Self(()))
            }
        }

        kernel_trait!($($feature),*);
    };
}

requiring!(
    "avx2",
    "bmi1",
    "bmi2",
    "lzcnt",
    "popcnt",
    "gfni",
    "avx512f",
    "avx512bw",
    "avx512dq",
    "avx512vl",
    "avx512vbmi",
    "avx512vbmi2",
    "avx512bitalg",
    "avx512vpopcntdq"
);

/// A vector whose byte i is `$byte`.
macro_rules! bytes {
    ($i:ident => $byte:expr) => {
        cast::<[u8; 64], __m512i>(
            const {
                let (mut bytes, mut $i) = ([0; 64], 0);
                while $i < 64 {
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

impl From<Avx512> for Avx2 {
    #[inline(always)]
    fn from(_: Avx512) -> Self {
        // SAFETY: the features of `Avx512` include these.
        unsafe { Self::with_fast_bit_packing() }
    }
}

impl Isa for Avx512 {
    const MATCHED_KEYS: usize = 64;
    const NEAR_KEYS: usize = 320;
    const HAS_SHORT_FRAMES: bool = true;

    #[inline(always)]
    fn run<R>(self, work: impl FnOnce() -> R) -> R {
        // SAFETY: `self` proves the features.
        unsafe { work.enabled() }
    }

    #[inline(always)]
    fn has_fast_extract(self) -> bool {
        true
    }

    #[inline(always)]
    fn extract(self, word: u64, mask: u64) -> u64 {
        // SAFETY: `self` proves BMI2.
        unsafe { _pext_u64(word, mask) }
    }

    #[inline(always)]
    fn deposit(self, word: u64, mask: u64) -> u64 {
        // SAFETY: `self` proves BMI2.
        unsafe { _pdep_u64(word, mask) }
    }

    #[inline(always)]
    fn add_counts(self, sums: Subsets, subsets: Subsets) -> Subsets {
        // SAFETY: `self` proves the features.
        cast(unsafe { _mm256_add_epi64(cast(sums), _mm256_popcnt_epi64(cast(subsets))) })
    }

    #[inline(always)]
    fn matches(self, keys: &[Rank], list: &[Rank]) -> u64 {
        self.match_ranks(keys, list)
    }

    #[inline(always)]
    fn matches_few(self, keys: &[Rank; 8], list: &[Rank]) -> u8 {
        self.match_few(keys, list)
    }

    #[inline(always)]
    fn matches_near(self, keys: &NearKeys, word: usize, list: &[Rank]) -> u64 {
        self.match_near(keys, word, list)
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
        self.scan_node::<G, SHORT>(frame, p, live)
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
        self.solve_leaves::<G, SHORT>(frame, leaves, take)
    }

    #[inline(always)]
    fn spell(self, subsets: Subsets, p: u64, r: u64, out: &mut [u64; LEAF_CLIQUES]) -> usize {
        self.spell_subsets(subsets, p, r, out)
    }
}
