//! Building and scanning frames. A vector holds four bits of 32 rows, so one table lookup counts
//! what each of those rows shares with four candidates.

use std::arch::x86_64::*;

use bytemuck::cast;

use super::Avx2;
use crate::bits::simd::{FRAME_ROWS, Frame, Isa, Portable, SHORT_WIDTH, Scan};

/// `SHARED[a][b]`: how many bits two nibbles have in common, once for each half of a vector.
static SHARED: Aligned<[[u8; 32]; 16]> = {
    let mut table = [[0; 32]; 16];
    let mut at = 0;
    while at < 16 * 32 {
        table[at / 32][at % 32] = ((at / 32) & (at % 16)).count_ones() as u8;
        at += 1;
    }
    Aligned(table)
};

#[repr(align(32))]
struct Aligned<T>(T);

/// A byte for each row of a group.
type Bytes = [__m256i; 2];

impl Avx2 {
    #[inline(always)]
    pub(super) fn find_superset(self, rows: &[u64], set: u64) -> bool {
        let Some(last) = rows.last_chunk::<4>() else { return Portable.any_holds(rows, set) };
        // SAFETY: `self` proves the features.
        unsafe {
            let set = _mm256_set1_epi64x(set as i64);
            let none = _mm256_setzero_si256();
            let mut holding = _mm256_cmpeq_epi64(_mm256_andnot_si256(cast(*last), set), none);
            for &rows in rows.as_chunks::<4>().0 {
                holding =
                    _mm256_add_epi64(holding, _mm256_cmpeq_epi64(_mm256_andnot_si256(cast(rows), set), none));
            }
            _mm256_testz_si256(holding, holding) == 0
        }
    }

    #[inline(always)]
    pub(super) fn transposed(self, rows: &[u64; 64], width: usize) -> [u64; 64] {
        let mut columns = [0; 64];
        // Left to itself, the compiler keeps every half column as a vector of its own.
        let out = std::hint::black_box(&mut columns);
        for (half, rows) in rows.as_chunks().0.iter().enumerate() {
            if half == 0 || rows.iter().fold(0, |any, row| any | row) != 0 {
                self.columns(&self.planes(rows), width, half, out);
            }
        }
        columns
    }

    #[inline(always)]
    pub(super) fn index_frame(self, frame: &mut Frame, groups: usize, width: usize) {
        let bytes = if groups == 1 && width <= SHORT_WIDTH { 4 } else { 8 };
        for group in 0..groups {
            for (half, rows) in frame.rows[group].as_chunks().0.iter().enumerate() {
                let planes = self.planes(rows);
                self.columns(&planes, width, half, &mut frame.columns[group]);
                for (nibbles, &plane) in
                    frame.nibbles[group][half].as_chunks_mut::<2>().0.iter_mut().zip(&planes[..bytes])
                {
                    // SAFETY: `self` proves the features.
                    *nibbles = cast(unsafe {
                        let low = _mm256_set1_epi8(0xf);
                        [_mm256_and_si256(plane, low), _mm256_and_si256(_mm256_srli_epi16::<4>(plane), low)]
                    });
                }
            }
        }
        for v in 0..64 {
            frame.closed[v] = frame.columns[0][v] | 1 << v;
        }
    }

    #[inline(always)]
    pub(super) fn scan_node<const G: usize, const SHORT: bool>(
        self,
        frame: &Frame,
        p: u64,
        live: &mut [u64; G],
    ) -> Scan {
        let mut degrees: [Bytes; G] = self.degrees(frame, p, if SHORT { 8 } else { 16 });
        // SAFETY: `self` proves the features.
        unsafe {
            let universal = p & self.equal(degrees[0], _mm256_set1_epi8(p.count_ones() as i8 - 1));
            *live = frame.common_neighbours(universal, *live);
            let mut most = _mm256_setzero_si256();
            for (&live, degrees) in live.iter().zip(&mut degrees) {
                *degrees = self.only(live, *degrees);
                most = _mm256_max_epu8(most, _mm256_max_epu8(degrees[0], degrees[1]));
            }
            let most = _mm256_broadcastb_epi8(self.largest(most));
            let mut first = 0;
            for (live, &degrees) in live.iter_mut().zip(&degrees).rev() {
                let at = (*live & self.equal(degrees, most)).trailing_zeros() as usize;
                first = at + first * (at / 64);
                *live = !self.equal(degrees, _mm256_setzero_si256());
            }
            let pivot = frame.rows.as_flattened()[first % FRAME_ROWS];
            live[0] |= p & !universal;
            Scan { universal, pivot }
        }
    }

    #[inline(always)]
    pub(super) fn weak_candidates(self, frame: &Frame, p: u64, least_degree: u32) -> u64 {
        let [[low, high]] = self.degrees(frame, p, 16);
        // SAFETY: `self` proves the features.
        unsafe {
            let least = _mm256_set1_epi8(least_degree.min(64) as i8);
            p & self.top_bits([_mm256_cmpgt_epi8(least, low), _mm256_cmpgt_epi8(least, high)])
        }
    }

    /// Vector k holds byte k of each of the 32 rows.
    #[inline(always)]
    fn planes(self, rows: &[u64; 32]) -> [__m256i; 8] {
        let pairs: [__m128i; 16] = cast(*rows);
        let mut planes = [bytemuck::Zeroable::zeroed(); 8];
        // SAFETY: `self` proves the features.
        unsafe {
            for (at, plane) in planes.iter_mut().enumerate() {
                *plane = _mm256_set_m128i(pairs[at + 8], pairs[at]);
            }
            // Each round is a perfect shuffle of the 128 bytes in each half of the vectors.
            for _ in 0..4 {
                let before = planes;
                for at in 0..4 {
                    planes[2 * at] = _mm256_unpacklo_epi8(before[at], before[at + 4]);
                    planes[2 * at + 1] = _mm256_unpackhi_epi8(before[at], before[at + 4]);
                }
            }
        }
        planes
    }

    /// Writes one half of each of the first `width` columns.
    #[inline(always)]
    fn columns(self, planes: &[__m256i; 8], width: usize, half: usize, columns: &mut [u64]) {
        let columns: &mut [[u32; 2]] = bytemuck::cast_slice_mut(columns);
        for (&plane, columns) in planes.iter().zip(columns.as_chunks_mut::<8>().0).take(width.div_ceil(8)) {
            let mut plane = plane;
            for column in columns.iter_mut().rev() {
                // SAFETY: `self` proves the features.
                (column[half], plane) =
                    unsafe { (_mm256_movemask_epi8(plane) as u32, _mm256_add_epi8(plane, plane)) };
            }
        }
    }

    /// For each row of the first `G` groups, how many members of `set` it holds in its first `nibbles`.
    #[inline(always)]
    fn degrees<const G: usize>(self, frame: &Frame, set: u64, nibbles: usize) -> [Bytes; G] {
        // SAFETY: `self` proves the features.
        unsafe {
            let mut degrees = [[_mm256_setzero_si256(); 2]; G];
            for at in 0..nibbles {
                let shared = cast(SHARED.0[(set >> (4 * at) & 0xf) as usize]);
                for (sum, rows) in degrees.as_flattened_mut().iter_mut().zip(frame.nibbles.as_flattened()) {
                    *sum = _mm256_add_epi8(*sum, _mm256_shuffle_epi8(shared, cast(rows[at])));
                }
            }
            degrees
        }
    }

    /// Zeroes the bytes of the rows outside `rows`.
    #[inline(always)]
    fn only(self, rows: u64, [low, high]: Bytes) -> Bytes {
        // SAFETY: `self` proves the features.
        unsafe {
            let rows = _mm256_set1_epi64x(rows as i64);
            let own = bytes!(i => 1 << (i % 8));
            let low_bits = _mm256_and_si256(_mm256_shuffle_epi8(rows, bytes!(i => i / 8)), own);
            let high_bits = _mm256_and_si256(_mm256_shuffle_epi8(rows, bytes!(i => i / 8 + 4)), own);
            [
                _mm256_and_si256(low, _mm256_cmpeq_epi8(low_bits, own)),
                _mm256_and_si256(high, _mm256_cmpeq_epi8(high_bits, own)),
            ]
        }
    }

    /// The rows whose byte is that of `wanted`.
    #[inline(always)]
    fn equal(self, [low, high]: Bytes, wanted: __m256i) -> u64 {
        // SAFETY: `self` proves the features.
        self.top_bits(unsafe { [_mm256_cmpeq_epi8(low, wanted), _mm256_cmpeq_epi8(high, wanted)] })
    }

    #[inline(always)]
    fn top_bits(self, [low, high]: Bytes) -> u64 {
        // SAFETY: `self` proves the features.
        unsafe {
            u64::from(_mm256_movemask_epi8(low) as u32) | u64::from(_mm256_movemask_epi8(high) as u32) << 32
        }
    }

    /// The largest byte, in the first lane.
    #[inline(always)]
    pub(in crate::bits::simd) fn largest(self, bytes: __m256i) -> __m128i {
        // SAFETY: `self` proves the features.
        unsafe {
            let half = _mm_max_epu8(_mm256_castsi256_si128(bytes), _mm256_extracti128_si256::<1>(bytes));
            let pairs = _mm_max_epu8(half, _mm_slli_epi16::<8>(half));
            let ones = _mm_set1_epi8(-1);
            let top = _mm_xor_si128(_mm_minpos_epu16(_mm_xor_si128(pairs, ones)), ones);
            _mm_srli_epi16::<8>(top)
        }
    }
}
