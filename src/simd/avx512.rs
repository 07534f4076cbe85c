//! AVX-512 with byte permutes, byte popcounts and GFNI: Ice Lake, Zen 4 and later.
//!
//! A vector holds one byte of 64 rows, so a node's degrees take a few instructions, and a leaf's
//! rows come from one bit transpose of its members' columns.

use std::arch::x86_64::*;

use bytemuck::cast;

use super::subsets::{HOLDING, INSIDE, diagonal};
use super::{
    FRAME_ROWS, Frame, Isa, LEAF_CLIQUES, NearKeys, Open, SHORT_WIDTH, Subsets, Survey, bits, low_bits,
    portable,
};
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

    /// The low and the high halves of 32 of `ranks`.
    #[inline(always)]
    fn halves(self, ranks: &[Rank], first: usize) -> [__m512i; 2] {
        let (a, b) = (self.load(ranks, first), self.load(ranks, first + 16));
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

    /// As [`Self::search`], for `count` keys of 16 bits.
    #[inline(always)]
    fn search_near(
        self,
        keys: [__m512i; 2],
        count: usize,
        half: i16,
        entry: impl Fn(__m512i) -> __m512i,
    ) -> u64 {
        let mut row = 0;
        for (vector, keys) in keys.into_iter().enumerate() {
            if vector == 0 || count > 32 {
                // SAFETY: `self` proves the features.
                unsafe {
                    let mut at = _mm512_setzero_si512();
                    for step in [32, 16, 8, 4, 2, 1] {
                        if step <= half {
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

/// A leaf's rows, a byte each.
#[derive(Clone, Copy)]
struct LeafRows {
    /// Each also holds its own candidate.
    candidates: [u8; 8],
    /// The rows of X that are not empty, if there are at most eight.
    excluded: [u8; 8],
    excluded_count: u32,
}

impl Avx512 {
    #[inline(always)]
    fn first_leaf_rows<const G: usize, const SHORT: bool>(self, frame: &Frame, leaf: &Open<G>) -> LeafRows {
        let (members, p) = (portable::leaf_members(leaf.p), leaf.p);
        let (mut candidates, mut excluded, mut excluded_count) = (0, 0, 0);
        for (group, live) in leaf.live.into_iter().enumerate() {
            let rows = if SHORT {
                self.short_leaf_rows(&frame.gathered, p)
            } else {
                self.leaf_rows(&frame.columns[group], &members)
            };
            // SAFETY: `self` proves the features.
            unsafe {
                if group == 0 {
                    candidates = cast::<__m512i, [u64; 8]>(_mm512_maskz_compress_epi8(p, rows))[0];
                }
                let meeting =
                    _mm512_mask_test_epi8_mask(if group == 0 { live & !p } else { live }, rows, rows);
                excluded |= cast::<__m512i, [u64; 8]>(_mm512_maskz_compress_epi8(meeting, rows))[0]
                    .wrapping_shl(8 * excluded_count);
                excluded_count += meeting.count_ones();
            }
        }
        let candidates = if SHORT { candidates } else { candidates | diagonal(p.count_ones()) };
        LeafRows { candidates: candidates.to_le_bytes(), excluded: excluded.to_le_bytes(), excluded_count }
    }

    /// Adds the subsets that lie in one of `rows`.
    #[inline(always)]
    fn inside_any(self, rows: &[u8], mut subsets: __m256i) -> __m256i {
        for &row in rows {
            // SAFETY: `self` proves the features.
            subsets = unsafe { _mm256_or_si256(subsets, cast(INSIDE[usize::from(row)])) };
        }
        subsets
    }

    /// The subsets that lie in a row of X, however many rows there are.
    #[inline(always)]
    fn inside_all_excluded<const G: usize>(self, frame: &Frame, leaf: &Open<G>) -> __m256i {
        let (members, mut subsets) = (portable::leaf_members(leaf.p), cast([0u64; 4]));
        for (group, live) in leaf.live.into_iter().enumerate() {
            let (rows, excluded) = (
                self.leaf_rows(&frame.columns[group], &members),
                if group == 0 { live & !leaf.p } else { live },
            );
            // SAFETY: `self` proves the features.
            let kept: [[u8; 8]; 8] = cast(unsafe { _mm512_maskz_compress_epi8(excluded, rows) });
            for rows in kept.iter().take(excluded.count_ones().div_ceil(8) as usize) {
                subsets = self.inside_any(rows, subsets);
            }
        }
        subsets
    }

    /// As [`Self::leaf_rows`] in a short frame, where a member's row also holds the member.
    #[inline(always)]
    fn short_leaf_rows(self, gathered: &[[u8; 32]; 8], p: u64) -> __m512i {
        let [a, b, c, d]: [__m512i; 4] = cast(*gathered);
        // SAFETY: `self` proves the features.
        unsafe {
            let nobody = _mm256_set1_epi8(SHORT_WIDTH as i8);
            let members = _mm256_mask_compress_epi8(nobody, p as u32, _mm512_castsi512_si256(bytes!(i => i)));
            let members = _mm512_permutexvar_epi8(bytes!(i => 7 - i % 8), _mm512_castsi256_si512(members));
            let places = _mm512_or_si512(members, bytes!(i => i / 8 % 4 * 32));
            let (low, high) =
                (_mm512_permutex2var_epi8(a, places, b), _mm512_permutex2var_epi8(c, places, d));
            _mm512_gf2p8affine_epi64_epi8::<0>(
                bytes!(i => 1 << (i % 8)),
                _mm512_mask_blend_epi64(0xf0, low, high),
            )
        }
    }
}

impl Isa for Avx512 {
    const MATCHED_KEYS: usize = 64;
    const NEAR_KEYS: usize = 320;
    const HAS_SHORT_FRAMES: bool = true;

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
            } else if keys.len() > 16 {
                for chunk in list.chunks(64) {
                    let (first, second) = (self.halves(chunk, 0), self.halves(chunk, 32));
                    row |= self.search_halves(self.halves(keys, 0), first, second);
                    if keys.len() > 32 {
                        row |= self.search_halves(self.halves(keys, 32), first, second) << 32;
                    }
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
    fn matches_few(self, keys: &[Rank; 8], list: &[Rank]) -> u8 {
        if list.len() > 8 {
            return self.matches(keys, list) as u8;
        }
        // SAFETY: `self` proves the features, and the mask covers only what the slice holds.
        unsafe {
            // Missing lanes load as rank 0, which is no key.
            let list = _mm256_maskz_loadu_epi32(low_bits(list.len()) as u8, list.as_ptr().cast());
            let (keys, mut least) = (cast::<[Rank; 8], __m256i>(*keys), _mm256_set1_epi32(-1));
            for half in [list, _mm256_permute2x128_si256::<1>(list, list)] {
                let turns = [
                    half,
                    _mm256_shuffle_epi32::<0b00_11_10_01>(half),
                    _mm256_shuffle_epi32::<0b01_00_11_10>(half),
                    _mm256_shuffle_epi32::<0b10_01_00_11>(half),
                ];
                for turn in turns {
                    least = _mm256_min_epu32(least, _mm256_xor_si256(keys, turn));
                }
            }
            _mm256_testn_epi32_mask(least, least)
        }
    }

    #[inline(always)]
    fn matches_near(self, keys: &NearKeys, word: usize, list: &[Rank]) -> u64 {
        let (mut row, count) = (0, keys.count - 64 * word);
        let wanted: [__m512i; 2] = cast(keys.distances[word]);
        // SAFETY: `self` proves the features.
        unsafe {
            let base = _mm512_set1_epi32(keys.base as i32);
            let mut rest = list;
            while rest.len() > 32 {
                let (low, high) = (self.distances(rest, base), self.distances(&rest[32..], base));
                row |= self.search_near(
                    wanted,
                    count,
                    32,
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
                #[inline(always)]
                |at| _mm512_permutexvar_epi16(at, table),
            );
        }
        row & low_bits(count)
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
    fn survey<const G: usize, const SHORT: bool>(
        self,
        frame: &Frame,
        p: &u64,
        live: &mut [u64; G],
    ) -> Survey {
        let (spread, p) = (self.spread(p, if SHORT { 4 } else { 8 }), *p);
        // SAFETY: `self` proves the features.
        unsafe {
            let mut degrees = [_mm512_setzero_si512(); G];
            for (degrees, planes) in degrees.iter_mut().zip(&frame.planes) {
                *degrees = self.degrees(planes, &spread);
            }
            let all_others = _mm512_set1_epi8(p.count_ones() as i8 - 1);
            let universal = _mm512_mask_cmpeq_epi8_mask(p, degrees[0], all_others);
            // Nearly always there is at most one, and then there is nothing to mispredict.
            *live = frame.neighbours_or_all(universal.trailing_zeros() as usize, *live);
            for v in bits(universal & universal.wrapping_sub(1)) {
                *live = frame.neighbours(v, *live);
            }
            let mut most = _mm512_setzero_si512();
            for (&live, &degrees) in live.iter().zip(&degrees) {
                most = _mm512_mask_max_epu8(most, live, most, degrees);
            }
            let (most, mut first) = (self.largest(most), 0);
            for (live, &degrees) in live.iter_mut().zip(&degrees).rev() {
                let at = _mm512_mask_cmpeq_epi8_mask(*live, degrees, most).trailing_zeros() as usize;
                first = at + first * (at / 64);
                *live = _mm512_mask_test_epi8_mask(*live, degrees, degrees);
            }
            let pivot = frame.rows.as_flattened()[first % FRAME_ROWS];
            live[0] |= p & !universal;
            Survey { universal, pivot }
        }
    }

    #[inline(always)]
    fn weak(self, frame: &Frame, p: u64, least_degree: u32) -> u64 {
        let degrees = self.degrees(&frame.planes[0], &self.spread(&p, 8));
        // SAFETY: `self` proves the features.
        unsafe { _mm512_mask_cmplt_epu8_mask(p, degrees, _mm512_set1_epi8(least_degree.min(64) as i8)) }
    }

    #[inline(always)]
    fn leaves<const G: usize, const SHORT: bool>(
        self,
        frame: &Frame,
        leaves: &[Open<G>],
        mut take: impl FnMut(&Open<G>, Subsets),
    ) {
        // Finding a leaf's rows and looking them up are each a long chain, so each gets its own loop.
        let mut found = [LeafRows { candidates: [0; 8], excluded: [0; 8], excluded_count: 0 }; 32];
        for leaves in leaves.chunks(found.len()) {
            for (found, leaf) in found.iter_mut().zip(leaves) {
                *found = self.first_leaf_rows::<G, SHORT>(frame, leaf);
            }
            for (rows, leaf) in found.iter().zip(leaves) {
                // An empty row excludes nothing, and few leaves have more than four that are not.
                let mut bad = self.inside_any(&rows.excluded[..4], cast([0u64; 4]));
                if rows.excluded_count > 8 {
                    bad = self.inside_all_excluded(frame, leaf);
                } else if rows.excluded_count > 4 {
                    bad = self.inside_any(&rows.excluded[4..], bad);
                }
                // SAFETY: `self` proves the features.
                let good = unsafe {
                    for (&row, holding) in rows.candidates.iter().zip(HOLDING) {
                        bad = _mm256_or_si256(
                            bad,
                            _mm256_xor_si256(cast(INSIDE[usize::from(row)]), cast(holding)),
                        );
                    }
                    _mm256_xor_si256(bad, _mm256_set1_epi8(-1))
                };
                take(leaf, cast(good));
            }
        }
    }

    #[inline(always)]
    fn add_counts(self, sums: Subsets, subsets: Subsets) -> Subsets {
        // SAFETY: `self` proves the features.
        cast(unsafe { _mm256_add_epi64(cast(sums), _mm256_popcnt_epi64(cast(subsets))) })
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
