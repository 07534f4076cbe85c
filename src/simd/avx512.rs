//! AVX-512 with byte permutes, byte popcounts and GFNI: Ice Lake, Zen 4 and later.
//!
//! A vector holds one byte of 64 rows, so a node's degrees take a few instructions, and a leaf's
//! rows come from one bit transpose of its members' columns.

use std::arch::x86_64::*;

use bytemuck::cast;

use super::subsets::{HOLDING, INSIDE, diagonal};
use super::{Frame, Isa, LEAF, LEAF_CLIQUES, Subsets, Survey, low_bits, portable};
use crate::graph::Rank;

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

        $(#[target_feature(enable = $feature)])*
        #[inline]
        fn enabled<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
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

impl Avx512 {
    /// Up to 16 ranks, with `u32::MAX` in the missing lanes.
    #[inline(always)]
    fn load(self, ranks: &[Rank], first: usize) -> __m512i {
        // SAFETY: `self` proves the features, and the mask covers only what the slice holds.
        unsafe {
            let live = _bzhi_u32(0xffff, ranks.len().saturating_sub(first).min(16) as u32) as u16;
            _mm512_mask_loadu_epi32(_mm512_set1_epi32(-1), live, ranks.as_ptr().wrapping_add(first).cast())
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

    /// Vector k holds byte k of each of the 64 rows.
    #[inline(always)]
    fn planes(self, rows: &[u64; 64]) -> [__m512i; 8] {
        // SAFETY: `self` proves the features.
        unsafe {
            // Each round deals the bytes of two vectors into the even and the odd ones.
            let mut planes: [__m512i; 8] = cast(*rows);
            for _ in 0..3 {
                let before = planes;
                for (pair, [low, high]) in before.as_chunks().0.iter().enumerate() {
                    planes[pair] = _mm512_permutex2var_epi8(*low, bytes!(i => 2 * i), *high);
                    planes[pair + 4] = _mm512_permutex2var_epi8(*low, bytes!(i => 2 * i + 1), *high);
                }
            }
            planes
        }
    }

    #[inline(always)]
    fn columns(self, planes: &[__m512i; 8], width: usize, columns: &mut [u64]) {
        for (&plane, columns) in planes.iter().zip(columns.as_chunks_mut::<8>().0).take(width.div_ceil(8)) {
            // SAFETY: `self` proves the features.
            *columns = cast(unsafe {
                let reversed = _mm512_shuffle_epi8(plane, bytes!(i => i ^ 7));
                let squares = _mm512_gf2p8affine_epi64_epi8::<0>(bytes!(i => 1 << (i % 8)), reversed);
                _mm512_permutexvar_epi8(bytes!(i => i % 8 * 8 + i / 8), squares)
            });
        }
    }

    /// For each row of a group, how many members of `set` it holds.
    #[inline(always)]
    fn degrees<const BYTES: usize>(self, planes: &[[u8; 64]; 8], set: u64) -> __m512i {
        // SAFETY: `self` proves the features.
        unsafe {
            let (set, mut degrees) = (_mm512_set1_epi64(set as i64), _mm512_setzero_si512());
            for (byte, &plane) in planes.iter().enumerate().take(BYTES) {
                let members =
                    _mm512_and_si512(cast(plane), _mm512_shuffle_epi8(set, _mm512_set1_epi8(byte as i8)));
                degrees = _mm512_add_epi8(degrees, _mm512_popcnt_epi8(members));
            }
            degrees
        }
    }

    /// The largest byte, in every lane.
    #[inline(always)]
    fn largest(self, bytes: __m512i) -> __m512i {
        // SAFETY: `self` proves the features.
        unsafe {
            let half = _mm256_max_epu8(_mm512_castsi512_si256(bytes), _mm512_extracti64x4_epi64::<1>(bytes));
            let quarter = _mm_max_epu8(_mm256_castsi256_si128(half), _mm256_extracti128_si256::<1>(half));
            let pairs = _mm_max_epu8(quarter, _mm_slli_epi16::<8>(quarter));
            let ones = _mm_set1_epi8(-1);
            let top = _mm_xor_si128(_mm_minpos_epu16(_mm_xor_si128(pairs, ones)), ones);
            _mm512_broadcastb_epi8(_mm_srli_epi16::<8>(top))
        }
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
}

impl Isa for Avx512 {
    const MATCHED_KEYS: usize = 64;
    const USES_PLANES: bool = true;

    #[inline(always)]
    fn run<R>(self, work: impl FnOnce() -> R) -> R {
        // SAFETY: `self` proves the features.
        unsafe { enabled(work) }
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
    fn matches(self, keys: &[Rank], list: &[Rank]) -> u64 {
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
            } else {
                for chunk in list.chunks(32) {
                    let (low, high) = (self.load(chunk, 0), self.load(chunk, 16));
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
    fn any_holds(self, rows: &[u64], set: u64) -> bool {
        // SAFETY: `self` proves the features, and each mask covers only what its chunk holds.
        unsafe {
            let (set, mut fewest_missing) = (_mm512_set1_epi64(set as i64), _mm512_set1_epi64(-1));
            let (whole, rest) = rows.as_chunks::<8>();
            for &rows in whole {
                fewest_missing = _mm512_min_epu64(fewest_missing, _mm512_andnot_si512(cast(rows), set));
            }
            let live = low_bits(rest.len()) as u8;
            let missing = _mm512_andnot_si512(_mm512_maskz_loadu_epi64(live, rest.as_ptr().cast()), set);
            fewest_missing = _mm512_mask_min_epu64(fewest_missing, live, fewest_missing, missing);
            _mm512_testn_epi64_mask(fewest_missing, fewest_missing) != 0
        }
    }

    #[inline(always)]
    fn transpose(self, rows: &[u64; 64], width: usize) -> [u64; 64] {
        let mut columns = [0; 64];
        self.columns(&self.planes(rows), width, &mut columns);
        columns
    }

    #[inline(always)]
    fn index(self, frame: &mut Frame, groups: usize, width: usize) {
        for group in 0..groups {
            let planes = self.planes(&frame.rows[group]);
            frame.planes[group] = cast(planes);
            self.columns(&planes, width, &mut frame.columns[group]);
        }
    }

    #[inline(always)]
    fn survey<const G: usize, const BYTES: usize>(
        self,
        frame: &Frame,
        p: u64,
        live: &mut [u64; G],
    ) -> Survey {
        // SAFETY: `self` proves the features.
        unsafe {
            let each = |count: u32| _mm512_set1_epi8(count as i8);
            let mut degrees = [_mm512_setzero_si512(); G];
            for (degrees, planes) in degrees.iter_mut().zip(&frame.planes) {
                *degrees = self.degrees::<BYTES>(planes, p);
            }
            let universal = _mm512_mask_cmpeq_epi8_mask(p, degrees[0], each(p.count_ones() - 1));

            let taken = universal.count_ones();
            if universal != 0 {
                for (live, planes) in live.iter_mut().zip(&frame.planes) {
                    *live &= _mm512_cmpeq_epi8_mask(self.degrees::<BYTES>(planes, universal), each(taken));
                }
            }
            let small = _mm512_mask_cmple_epu8_mask(p & !universal, degrees[0], each(LEAF + taken));
            let mut most = _mm512_setzero_si512();
            for (live, &degrees) in live.iter_mut().zip(&degrees) {
                most = _mm512_mask_max_epu8(most, *live, most, degrees);
                *live = _mm512_mask_test_epi8_mask(*live, degrees, degrees);
            }
            let most = self.largest(most);
            let mut pivot = 0;
            for group in (0..G).rev() {
                let best = _mm512_mask_cmpeq_epi8_mask(live[group], degrees[group], most);
                let row = frame.rows[group][best.trailing_zeros() as usize % 64];
                pivot = std::hint::select_unpredictable(best != 0, row, pivot);
            }
            live[0] |= p & !universal;
            Survey { universal, pivot, small }
        }
    }

    #[inline(always)]
    fn weak(self, frame: &Frame, p: u64, least_degree: u32) -> u64 {
        let degrees = self.degrees::<8>(&frame.planes[0], p);
        // SAFETY: `self` proves the features.
        unsafe { _mm512_mask_cmplt_epu8_mask(p, degrees, _mm512_set1_epi8(least_degree.min(64) as i8)) }
    }

    #[inline(always)]
    fn leaf<const G: usize>(self, frame: &Frame, p: u64, mut live: [u64; G]) -> Subsets {
        let members = portable::leaf_members(p);
        let inside = |row: u8| cast::<Subsets, __m256i>(INSIDE[usize::from(row)]);
        live[0] &= !p;
        // SAFETY: `self` proves the features.
        unsafe {
            let first_eight = |rows: __m512i| _mm_cvtsi128_si64(_mm512_castsi512_si128(rows)) as u64;
            let mut bad = _mm256_setzero_si256();
            let mut excluded = [0; 64 * 5];
            let mut count = 0;
            for group in 0..G {
                let rows = self.leaf_rows(&frame.columns[group], &members);
                if group == 0 {
                    let closed = first_eight(_mm512_maskz_compress_epi8(p, rows)) | diagonal(p.count_ones());
                    for (row, holding) in closed.to_le_bytes().into_iter().zip(HOLDING) {
                        bad = _mm256_or_si256(bad, _mm256_xor_si256(inside(row), cast(holding)));
                    }
                }
                let meeting = _mm512_mask_test_epi8_mask(live[group], rows, rows);
                let kept: [u8; 64] = cast(_mm512_maskz_compress_epi8(meeting, rows));
                excluded[count..count + 64].copy_from_slice(&kept);
                count += meeting.count_ones() as usize;
            }
            // Eight at a time keeps the loop predictable; the empty rows past the end exclude nothing.
            for rows in excluded.as_chunks::<8>().0.iter().take(count.div_ceil(8).max(1)) {
                for &row in rows {
                    bad = _mm256_or_si256(bad, inside(row));
                }
            }
            cast(_mm256_xor_si256(bad, _mm256_set1_epi8(-1)))
        }
    }

    #[inline(always)]
    fn count(self, subsets: Subsets) -> u64 {
        // SAFETY: `self` proves the features.
        unsafe {
            let counts = _mm256_cvtepi64_epi8(_mm256_popcnt_epi64(cast(subsets)));
            _mm_cvtsi128_si64(_mm_sad_epu8(counts, _mm_setzero_si128())) as u64
        }
    }

    #[inline(always)]
    fn spell(self, subsets: Subsets, p: u64, r: u64, out: &mut [u64; LEAF_CLIQUES]) -> usize {
        // SAFETY: `self` proves the features.
        unsafe {
            let (mut found, mut count) = (_mm256_setzero_si256(), 0);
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
}
