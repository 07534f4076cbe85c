//! The vector operations of the bit-row kernel, in portable, 128-bit, AVX2 and AVX-512 forms.
//!
//! Holding an [`Isa`] value proves that the CPU has its features. The trait's default methods are
//! the portable forms, and every form gives the same results.
#![allow(unsafe_code)]

/// Defines the way to compile a closure with some features. As the closure's own method, the code goes into the
/// compiler's unit for the closure's module, and not into one huge unit with every other kernel.
#[cfg(target_arch = "x86_64")]
macro_rules! kernel_trait {
    ($($feature:tt),*) => {
        trait Kernel<R>: FnOnce() -> R + Sized {
            /// # Safety
            /// The processor must have the features.
            $(#[target_feature(enable = $feature)])*
            unsafe fn enabled(self) -> R {
                self()
            }
        }

        impl<R, F: FnOnce() -> R> Kernel<R> for F {}
    };
}

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod frame;
mod near_keys;
mod portable;
mod prefetch;
mod subsets;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod vec128;

pub(crate) use frame::{FRAME_ROWS, Frame, Open, SHORT_WIDTH, Scan};
pub(crate) use near_keys::NearKeys;
pub(crate) use portable::{Portable, leaf_members, transpose_bytes};
pub(crate) use prefetch::prefetch;
pub(crate) use subsets::{LEAF, Subsets};

use crate::bits::Rank;
use crate::error::{Error, ErrorKind, Result};

/// Room for the cliques of one leaf (at most 18), written several at a time.
pub(crate) const LEAF_CLIQUES: usize = 24;

pub(crate) trait Isa: Copy + Send + Sync {
    /// The most keys that [`Self::matches`] takes; with more, a table is faster.
    const MATCHED_KEYS: usize = 0;
    /// The same for [`Self::matches_near`].
    const NEAR_KEYS: usize = 0;
    /// Whether a short frame is faster to search than another.
    const HAS_SHORT_FRAMES: bool = false;

    /// Calls `work`, compiled with these features if it is `#[inline(always)]`.
    fn run<R>(self, work: impl FnOnce() -> R) -> R;

    /// Whether [`Self::extract`] is one fast instruction.
    #[inline(always)]
    fn has_fast_extract(self) -> bool {
        false
    }

    /// Packs the bits of `word` that `mask` selects into the low end.
    #[inline(always)]
    fn extract(self, word: u64, mask: u64) -> u64 {
        portable::extract(word, mask)
    }

    /// The inverse of [`Self::extract`].
    #[inline(always)]
    fn deposit(self, word: u64, mask: u64) -> u64 {
        portable::deposit(word, mask)
    }

    /// Bit i tells whether `keys[i]` is in `list`. Both ascend, and no key is rank 0.
    #[inline(always)]
    fn matches(self, keys: &[Rank], list: &[Rank]) -> u64 {
        keys.iter().rev().fold(0, |row, key| row << 1 | u64::from(list.binary_search(key).is_ok()))
    }

    /// As [`Self::matches`], for eight keys in any order.
    #[inline(always)]
    fn matches_few(self, keys: &[Rank; 8], list: &[Rank]) -> u8 {
        let mut hits = [0u32; 8];
        for vertex in list {
            for (at, (hit, key)) in hits.iter_mut().zip(keys).enumerate() {
                *hit |= u32::from(key == vertex) << at;
            }
        }
        hits.into_iter().fold(0, |row, hit| row | hit) as u8
    }

    /// As [`Self::matches`], for the 64 keys from `64 * word` on.
    #[inline(always)]
    fn matches_near(self, keys: &NearKeys, word: usize, list: &[Rank]) -> u64 {
        Portable.matches(&keys.ranks().skip(64 * word).take(64).collect::<Vec<_>>(), list)
    }

    /// Whether one of `rows` holds all of `set`.
    #[inline(always)]
    fn any_holds(self, rows: &[u64], set: u64) -> bool {
        rows.chunks(8).any(|rows| rows.iter().fold(false, |any, row| any | (set & !row == 0)))
    }

    /// Transposes a square of bits whose rows use only their low `width` bits.
    #[inline(always)]
    fn transpose(self, rows: &[u64; 64], _width: usize) -> [u64; 64] {
        portable::transpose(rows)
    }

    /// Derives the other views of the first `groups` groups of a frame's rows.
    #[inline(always)]
    fn index(self, frame: &mut Frame, groups: usize, width: usize) {
        for (rows, columns) in frame.rows.iter().zip(&mut frame.columns).take(groups) {
            columns[..64].copy_from_slice(&self.transpose(rows, width));
        }
    }

    /// Scans a node. It removes from `live` the rows that
    /// miss a universal candidate, and those that meet no candidate.
    #[inline(always)]
    fn scan<const GROUPS: usize, const SHORT: bool>(
        self,
        frame: &Frame,
        p: &u64,
        live: &mut [u64; GROUPS],
    ) -> Scan {
        portable::scan(frame, *p, live)
    }

    /// The candidates with fewer than `least_degree` neighbours in `p`.
    #[inline(always)]
    fn weak(self, frame: &Frame, p: u64, least_degree: u32) -> u64 {
        bits(p).fold(0, |weak, v| weak | u64::from((frame.rows[0][v] & p).count_ones() < least_degree) << v)
    }

    /// Gives `take`, for each node of at most [`LEAF`] candidates, the non-empty subsets of P that
    /// are cliques within no live row.
    #[inline(always)]
    fn leaves<const GROUPS: usize, const SHORT: bool>(
        self,
        frame: &Frame,
        leaves: &[Open<GROUPS>],
        mut take: impl FnMut(&Open<GROUPS>, Subsets),
    ) {
        for leaf in leaves {
            take(leaf, portable::leaf(frame, leaf.p, leaf.live));
        }
    }

    /// Adds the number of subsets in each word to that word of `sums`.
    #[inline(always)]
    fn add_counts(self, sums: Subsets, subsets: Subsets) -> Subsets {
        Subsets(std::array::from_fn(|word| sums.0[word] + u64::from(subsets.0[word].count_ones())))
    }

    /// Writes `r` with each of a leaf's `subsets` of `p` added, and gives their number.
    #[inline(always)]
    fn spell(self, subsets: Subsets, p: u64, r: u64, out: &mut [u64; LEAF_CLIQUES]) -> usize {
        let mut written = 0;
        for (mut word, first) in subsets.0.into_iter().zip([0, 64, 128, 192]) {
            // Few words have more than two, so writing two regardless spares most mispredicted branches.
            if self.has_fast_extract() {
                let count = word.count_ones().min(2) as usize;
                for spelled in &mut out[written..written + 2] {
                    *spelled = r | self.deposit(first + u64::from(word.trailing_zeros()), p);
                    word &= word.wrapping_sub(1);
                }
                written += count;
            }
            for subset in bits(word) {
                out[written] = r | self.deposit(first + subset as u64, p);
                written += 1;
            }
        }
        written
    }
}

/// The numbers of the set bits, ascending.
#[inline(always)]
pub(crate) fn bits(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (word != 0).then_some(word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        lowest
    })
}

/// A word with its `count` lowest bits set, or all of them.
#[inline(always)]
pub(crate) fn low_bits(count: usize) -> u64 {
    if count >= 64 { u64::MAX } else { (1 << count) - 1 }
}

/// An instruction set, chosen at run time.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Level {
    Portable(Portable),
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    Vec128(vec128::Vec128),
    #[cfg(target_arch = "x86_64")]
    Avx2(avx2::Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(avx512::Avx512),
}

/// Evaluates `$body` with `$isa` bound to the [`Isa`] of a [`Level`].
macro_rules! with_isa {
    ($level:expr, $isa:ident => $body:expr) => {
        match $level {
            $crate::bits::Level::Portable($isa) => $body,
            #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
            $crate::bits::Level::Vec128($isa) => $body,
            #[cfg(target_arch = "x86_64")]
            $crate::bits::Level::Avx2($isa) => $body,
            #[cfg(target_arch = "x86_64")]
            $crate::bits::Level::Avx512($isa) => $body,
        }
    };
}
pub(crate) use with_isa;

impl Level {
    /// What this CPU has, the slowest first.
    pub fn available() -> Vec<Self> {
        let portable = std::iter::once(Self::Portable(Portable));
        #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
        let portable = portable.chain(vec128::Vec128::new().map(Self::Vec128));
        #[cfg(target_arch = "x86_64")]
        let portable =
            portable.chain(avx2::Avx2::new().map(Self::Avx2)).chain(avx512::Avx512::new().map(Self::Avx512));
        portable.collect()
    }

    /// The best that this CPU has and `MCE_SIMD` allows.
    pub fn detect() -> Result<Self> {
        let cap = std::env::var_os("MCE_SIMD").unwrap_or_default();
        let allowed = match cap.to_ascii_lowercase().to_str() {
            Some("portable") => 1,
            Some("ssse3" | "neon") => 2,
            Some("avx2") => 3,
            Some("avx512" | "") => 4,
            _ => {
                let message =
                    format_args!("MCE_SIMD is {cap:?}; set it to portable, neon, ssse3, avx2 or avx512");
                return Err(Error::new(ErrorKind::Usage, message));
            }
        };
        Ok(Self::available().into_iter().take(allowed).next_back().unwrap_or(Self::Portable(Portable)))
    }

    /// As [`Isa::run`].
    #[inline(always)]
    pub fn run<R>(self, work: impl FnOnce() -> R) -> R {
        with_isa!(self, isa => isa.run(work))
    }
}

#[cfg(test)]
mod tests;
