//! A subproblem as bit rows over P: a row for each candidate, then one for each useful excluded vertex.

use super::source::RowSource;
use crate::bits::{Isa, Place, low_bits, mirror, set};
use crate::graph::Side;

#[derive(Default)]
pub(crate) struct Rows {
    candidates: usize,
    words: usize,
    count: usize,
    /// Only grows, so that a new subproblem need not clear it.
    bits: Vec<u64>,
}

/// How loading X ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Excluded {
    Whole,
    /// One excluded vertex is adjacent to all of P, so there is no maximal clique here.
    Covering,
    /// The rows would not fit, and only some are there.
    Partial,
}

impl Rows {
    pub fn candidates(&self) -> usize {
        self.candidates
    }

    pub fn words(&self) -> usize {
        self.words
    }

    pub fn count(&self) -> usize {
        self.count
    }

    /// All the rows, end to end.
    #[inline(always)]
    pub fn bits(&self) -> &[u64] {
        &self.bits[..self.count * self.words]
    }

    #[inline(always)]
    pub fn row(&self, at: usize) -> &[u64] {
        &self.bits[at * self.words..][..self.words]
    }

    /// Writes the places of `p`, which has at most 64, and their rows over it. Gives their number.
    #[inline(always)]
    pub fn squeeze(&self, isa: impl Isa, p: &[u64], table: &mut [Place; 64], rows: &mut [u64; 64]) -> usize {
        for ((vertex, place), row) in set::members(p).zip(table).zip(rows) {
            (*place, *row) = (vertex, set::extract(isa, self.row(vertex.index()), p));
        }
        set::len(p) as usize
    }

    /// The bytes that the rows of `candidates` candidates take.
    pub fn square_bytes(candidates: usize) -> usize {
        8 * candidates * set::words_for(candidates)
    }

    /// Enough rows to choose good pivots by. They depend on the graph alone.
    #[inline(always)]
    pub fn sketch(isa: impl Isa, source: &mut impl RowSource) -> Option<Self> {
        const EXCLUDED_BYTES: usize = 1 << 18;
        let mut rows = Self::default();
        rows.reset(source.later().len());
        let bytes = Self::square_bytes(rows.candidates) + EXCLUDED_BYTES.max(32 * rows.words);
        if rows.load_excluded(source, &[], bytes) == Excluded::Covering {
            return None;
        }
        rows.load_candidates(isa, source);
        Some(rows)
    }

    /// Loads a whole subproblem, unless X covers it. X must fit in `bytes`, once its repeats are dropped.
    #[inline(always)]
    pub fn load_all(&mut self, isa: impl Isa, source: &mut impl RowSource, bytes: u64) -> Excluded {
        let size = source.later().len();
        self.reset(size);
        let excluded = match size {
            0 if source.earlier_count() > 0 => Excluded::Covering,
            0 => Excluded::Whole,
            _ => self.load_excluded(source, &[], Self::square_bytes(size) + bytes as usize),
        };
        if excluded == Excluded::Whole && size > 0 {
            self.load_candidates(isa, source);
        }
        excluded
    }

    #[inline(always)]
    pub fn reset(&mut self, candidates: usize) {
        (self.candidates, self.words, self.count) = (candidates, set::words_for(candidates), candidates);
        self.reserve(candidates);
    }

    #[inline(always)]
    fn reserve(&mut self, rows: usize) {
        if self.bits.len() < rows * self.words {
            self.bits.resize(rows * self.words, 0);
        }
    }

    #[inline(always)]
    pub fn load_candidates(&mut self, isa: impl Isa, source: &mut impl RowSource) {
        let size = self.candidates;
        let words = self.words;
        // A later list gives each edge at one end only, and transposing gives the other.
        if words == 1 {
            let mut upper = [0; 64];
            for (at, row) in upper.iter_mut().enumerate().take(size.saturating_sub(1)) {
                *row = source.word(Side::Later, at);
            }
            let lower = isa.transpose(&upper, size);
            for ((row, upper), lower) in self.bits[..size].iter_mut().zip(&upper).zip(&lower) {
                *row = upper | lower;
            }
            return;
        }
        let square = &mut self.bits[..size * words];
        for (at, row) in square.chunks_exact_mut(words).enumerate() {
            source.fill(Side::Later, at, row);
        }
        mirror(isa, square, words);
    }

    /// Keeps the rows of X that meet P and hold all of `required`, in at most `bytes` with P's rows.
    #[inline(always)]
    pub fn load_excluded(&mut self, source: &mut impl RowSource, required: &[u64], bytes: usize) -> Excluded {
        let size = self.candidates;
        let words = self.words;
        let total = source.earlier_count();
        let room = (bytes / (8 * words)).saturating_sub(size).max(4);
        // Within a large clique, the vertex just before the root is the likeliest to cover P.
        if total > 2 {
            self.reserve(size + 1);
            let row = &mut self.bits[size * words..][..words];
            source.fill(Side::Earlier, total - 1, row);
            if set::len(row) as usize == size {
                return Excluded::Covering;
            }
        }
        let mut next = 0;
        while next < total {
            if self.count - size > room / 4 * 3 {
                self.drop_repeats();
                if self.count - size > room / 2 {
                    return Excluded::Partial;
                }
            }
            let run = next..total.min(next + (room - (self.count - size)).min(4096));
            next = run.end;
            self.reserve(self.count + run.len());
            let bits = self.bits.as_mut_slice();
            let mut count = self.count;
            if words == 1 && required.is_empty() {
                for at in run {
                    let row = source.word(Side::Earlier, at);
                    if row == low_bits(size) {
                        return Excluded::Covering;
                    }
                    bits[count] = row;
                    count += usize::from(row != 0);
                }
            } else {
                for at in run {
                    let row = &mut bits[count * words..][..words];
                    source.fill(Side::Earlier, at, row);
                    let degree = set::len(row) as usize;
                    if degree == size {
                        return Excluded::Covering;
                    }
                    count += usize::from(degree > 0 && set::is_subset(required, row));
                }
            }
            self.count = count;
        }
        Excluded::Whole
    }

    /// A hub's excluded neighbours mostly have the same few rows.
    #[cold]
    fn drop_repeats(&mut self) {
        let size = self.candidates;
        let words = self.words;
        let mut order: Vec<u32> = (size as u32..self.count as u32).collect();
        order.sort_unstable_by_key(|&at| (self.row(at as usize), at));
        order.dedup_by_key(|at| self.row(*at as usize));
        order.sort_unstable();
        self.count = size + order.len();
        for (to, from) in (size..).zip(order) {
            self.bits.copy_within(from as usize * words..(from as usize + 1) * words, to * words);
        }
    }

    /// Whether the candidates could hold a clique of `size`, by their degrees and a colouring.
    #[inline(always)]
    pub fn may_hold_clique(&self, size: u32) -> bool {
        let mut core = set::full(self.candidates);
        let mut left = u32::MAX;
        while set::len(&core) < left {
            left = set::len(&core);
            for at in (0..self.candidates).map(Place::at) {
                if set::contains(&core, at) && set::common(self.row(at.index()), &core) + 1 < size {
                    set::remove(&mut core, at);
                }
            }
        }
        set::needs_colours(&core, size, |at| self.row(at.index()))
    }
}
