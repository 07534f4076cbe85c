//! A subproblem of at most 64 candidates, laid out so that P and X are both sets of bits.

const GROUPS: usize = 4;
/// The most candidates and excluded vertices that a frame holds.
pub(crate) const FRAME_ROWS: usize = 64 * GROUPS;

/// Rows come in groups of 64, candidates first. A set of rows is one word a group.
#[repr(C, align(64))]
pub(crate) struct Frame {
    /// Each vertex's neighbours among the candidates.
    pub rows: [[u64; 64]; GROUPS],
    /// `planes[g][k][i]` is byte k of `rows[g][i]`, so one vector holds a byte of 64 rows.
    #[cfg(target_arch = "x86_64")]
    pub(super) planes: [[[u8; 64]; 8]; GROUPS],
    /// `columns[g][v]`: the rows of group g that hold candidate v. Entry 64 stays empty, for
    /// the trailing-zero count of an empty set.
    pub columns: [[u64; 65]; GROUPS],
}

impl Default for Frame {
    fn default() -> Self {
        Self {
            rows: [[0; 64]; GROUPS],
            #[cfg(target_arch = "x86_64")]
            planes: [[[0; 64]; 8]; GROUPS],
            columns: [[0; 65]; GROUPS],
        }
    }
}

impl Frame {
    /// The live rows that are neighbours of `candidate`.
    #[inline(always)]
    pub fn neighbours<const G: usize>(&self, candidate: usize, mut live: [u64; G]) -> [u64; G] {
        for (live, columns) in live.iter_mut().zip(&self.columns) {
            *live &= columns[candidate];
        }
        live
    }
}

/// What one scan of a node's rows finds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Survey {
    /// Candidates adjacent to all the others: every maximal clique holds them.
    pub universal: u64,
    /// The first live row with the most candidates; empty when no row is live.
    pub pivot: u64,
    /// Candidates whose branch is a leaf, once the universal ones are taken.
    pub small: u64,
}
