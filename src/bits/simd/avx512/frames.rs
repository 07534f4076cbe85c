//! Building and scanning frames. A vector holds one byte of 64 rows, so a node's degrees take a
//! few instructions.

use std::arch::x86_64::*;

use bytemuck::cast;

use super::Avx512;
use crate::bits::simd::avx2::Avx2;
use crate::bits::simd::{FRAME_ROWS, Frame, SHORT_WIDTH, Scan, low_bits};

impl Avx512 {
    #[inline(always)]
    pub(super) fn find_superset(self, rows: &[u64], set: u64) -> bool {
        // SAFETY: `self` proves the features, and each mask covers only what its chunk holds.
        unsafe {
            let set = _mm512_set1_epi64(set as i64);
            let mut fewest_missing = _mm512_set1_epi64(-1);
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
    pub(super) fn transposed(self, rows: &[u64; 64], width: usize) -> [u64; 64] {
        let mut columns = [0; 64];
        self.columns(&self.planes(rows), width, &mut columns);
        columns
    }

    #[inline(always)]
    pub(super) fn index_frame(self, frame: &mut Frame, groups: usize, width: usize) {
        for group in 0..groups {
            let planes = self.planes(&frame.rows[group]);
            frame.planes[group] = cast(planes);
            self.columns(&planes, width, &mut frame.columns[group]);
        }
        if groups == 1 && width <= SHORT_WIDTH {
            let mut closed = [0; 64];
            for (v, (closed, column)) in closed.iter_mut().zip(frame.columns[0]).enumerate().take(SHORT_WIDTH)
            {
                *closed = column | 1 << v;
            }
            for (gathered, plane) in frame.gathered.iter_mut().zip(self.planes(&closed)) {
                *gathered = cast::<__m512i, [[u8; 32]; 2]>(plane)[0];
            }
        }
    }

    #[inline(always)]
    pub(super) fn scan_node<const G: usize, const SHORT: bool>(
        self,
        frame: &Frame,
        p: &u64,
        live: &mut [u64; G],
    ) -> Scan {
        let spread = self.spread(p, if SHORT { 4 } else { 8 });
        let p = *p;
        // SAFETY: `self` proves the features.
        unsafe {
            let mut degrees = [_mm512_setzero_si512(); G];
            for (degrees, planes) in degrees.iter_mut().zip(&frame.planes) {
                *degrees = self.degrees(planes, &spread);
            }
            let all_others = _mm512_set1_epi8(p.count_ones() as i8 - 1);
            let universal = _mm512_mask_cmpeq_epi8_mask(p, degrees[0], all_others);
            *live = frame.common_neighbours(universal, *live);
            let mut most = _mm512_setzero_si512();
            for (&live, &degrees) in live.iter().zip(&degrees) {
                most = _mm512_mask_max_epu8(most, live, most, degrees);
            }
            let most = self.largest(most);
            let mut first = 0;
            for (live, &degrees) in live.iter_mut().zip(&degrees).rev() {
                let at = _mm512_mask_cmpeq_epi8_mask(*live, degrees, most).trailing_zeros() as usize;
                first = at + first * (at / 64);
                *live = _mm512_mask_test_epi8_mask(*live, degrees, degrees);
            }
            let pivot = frame.rows.as_flattened()[first % FRAME_ROWS];
            live[0] |= p & !universal;
            Scan { universal, pivot }
        }
    }

    #[inline(always)]
    pub(super) fn weak_candidates(self, frame: &Frame, p: u64, least_degree: u32) -> u64 {
        let degrees = self.degrees(&frame.planes[0], &self.spread(&p, 8));
        // SAFETY: `self` proves the features.
        unsafe { _mm512_mask_cmplt_epu8_mask(p, degrees, _mm512_set1_epi8(least_degree.min(64) as i8)) }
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

    /// Each byte of `set`, in every lane. Read from memory, a broadcast costs only a load.
    #[inline(always)]
    fn spread(self, set: &u64, count: usize) -> [__m512i; 8] {
        let bytes: &[u8; 8] = bytemuck::cast_ref(set);
        let mut spread = [bytemuck::Zeroable::zeroed(); 8];
        for (vector, byte) in spread.iter_mut().zip(&bytes[..count]) {
            // SAFETY: `self` proves the features, and a reference is valid to read. The read is
            // volatile only to keep the compiler from taking the bytes out of a register.
            *vector = unsafe { _mm512_set1_epi8(std::ptr::read_volatile(byte) as i8) };
        }
        spread
    }

    /// For each row of a group, how many members of `set` it holds.
    #[inline(always)]
    fn degrees(self, planes: &[[u8; 64]; 8], set: &[__m512i]) -> __m512i {
        // SAFETY: `self` proves the features.
        unsafe {
            let mut degrees = _mm512_setzero_si512();
            for (&plane, &set) in planes.iter().zip(set) {
                degrees = _mm512_add_epi8(degrees, _mm512_popcnt_epi8(_mm512_and_si512(cast(plane), set)));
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
            _mm512_broadcastb_epi8(Avx2::from(self).largest(half))
        }
    }
}
