//! A subproblem of at most 64 candidates, laid out so that P and X are both sets of bits.

use bytemuck::Zeroable;

use super::bits;

const GROUPS: usize = 4;
/// The most candidates and excluded vertices that a frame holds.
pub(crate) const FRAME_ROWS: usize = 64 * GROUPS;

/// The most candidates in a *short* frame, which has one group of rows. With entry 31 empty, its
/// columns fit the four vectors that byte permutes can read from.
pub(crate) const SHORT_WIDTH: usize = 31;

/// Rows come in groups of 64, candidates first. A set of rows is one word a group.
#[derive(Zeroable)]
#[repr(C, align(64))]
pub(crate) struct Frame {
    /// Each vertex's neighbours among the candidates.
    pub rows: [[u64; 64]; GROUPS],
    /// `planes[g][k][i]` is byte k of `rows[g][i]`, so one vector holds a byte of 64 rows.
    #[cfg(target_arch = "x86_64")]
    pub(super) planes: [[[u8; 64]; 8]; GROUPS],
    /// For a short frame, `gathered[k][v]` is byte k of v's column, with v's own row added.
    #[cfg(target_arch = "x86_64")]
    pub(super) gathered: [[u8; 32]; 8],
    /// `nibbles[g][h][k][i]` is bits `4 * k..4 * k + 4` of `rows[g][32 * h + i]`.
    pub(super) nibbles: [[[[u8; 32]; 16]; 2]; GROUPS],
    /// `columns[0]`, with each candidate's own row added.
    #[cfg(target_arch = "x86_64")]
    pub(super) closed: [u64; 65],
    /// How many of `nibbles` hold candidates.
    pub(super) nibbles_used: usize,
    /// `columns[g][v]`: the rows of group g that hold candidate v. Entry 64 stays empty, for
    /// the trailing-zero count of an empty set.
    pub columns: [[u64; 65]; GROUPS],
}

impl Default for Frame {
    fn default() -> Self {
        Self::zeroed()
    }
}

impl Frame {
    /// The live rows that are neighbours of all the `candidates`. Nearly always there is at most
    /// one, and then there is nothing to mispredict.
    #[inline(always)]
    pub fn common_neighbours<const G: usize>(&self, candidates: u64, mut live: [u64; G]) -> [u64; G] {
        let first = candidates.trailing_zeros() as usize;
        let all = (first as u64 / 64).wrapping_neg();
        for (live, columns) in live.iter_mut().zip(&self.columns) {
            *live &= columns[first] | all;
        }
        for v in bits(candidates & candidates.wrapping_sub(1)) {
            live = self.neighbours(v, live);
        }
        live
    }

    /// The live rows that are neighbours of `candidate`.
    #[inline(always)]
    pub fn neighbours<const G: usize>(&self, candidate: usize, mut live: [u64; G]) -> [u64; G] {
        for (live, columns) in live.iter_mut().zip(&self.columns) {
            *live &= columns[candidate];
        }
        live
    }
}

/// A node of the search in a frame of `G` groups.
#[derive(Clone, Copy)]
#[repr(C)]
pub(crate) struct Open<const G: usize> {
    pub p: u64,
    pub r: u64,
    /// The rows of P and of X.
    pub live: [u64; G],
}

// SAFETY: it is only words, with no padding. The derive cannot see that through a generic length.
unsafe impl<const G: usize> Zeroable for Open<G> {}
// SAFETY: as above.
unsafe impl<const G: usize> bytemuck::Pod for Open<G> {}

/// What one scan of a node's rows finds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Scan {
    /// Candidates adjacent to all the others: every maximal clique holds them.
    pub universal: u64,
    /// The first live row with the most candidates, as far as those that are not universal go.
    pub pivot: u64,
}
