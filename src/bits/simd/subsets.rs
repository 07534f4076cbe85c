//! All the subsets of eight candidates as one 256-bit vector, which solves a leaf without branching.
//!
//! S is a clique exactly when, for each candidate v, S holds v if and only if S lies in N\[v\];
//! that also rules out a clique that v would extend. S must besides lie in no excluded row.

/// The most candidates in a leaf.
pub(crate) const LEAF: u32 = 8;

/// Bit s stands for the subset whose members are the bits of s.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C, align(32))]
pub(crate) struct Subsets(pub [u64; 4]);

/// `INSIDE[m]`: the subsets of m.
pub(super) static INSIDE: [Subsets; 256] = {
    let mut table = [Subsets([0; 4]); 256];
    let mut pair = 0;
    while pair < 256 * 256 {
        let set = pair / 256;
        let subset = pair % 256;
        table[set].0[subset / 64] |= ((subset & !set == 0) as u64) << (subset % 64);
        pair += 1;
    }
    table
};

/// `HOLDING[v]`: the subsets that hold v.
pub(super) const HOLDING: [Subsets; 8] = {
    let mut table = [Subsets([0; 4]); 8];
    let mut pair = 0;
    while pair < 8 * 256 {
        let member = pair / 256;
        let subset = pair % 256;
        table[member].0[subset / 64] |= ((subset >> member & 1) as u64) << (subset % 64);
        pair += 1;
    }
    table
};

/// Byte v has only bit v set, for the first `size` candidates.
#[inline(always)]
pub(super) fn diagonal(size: u32) -> u64 {
    0x8040_2010_0804_0201 & super::low_bits(8 * size as usize)
}

impl Subsets {
    pub const ALL: Self = Self([u64::MAX; 4]);

    /// Drops the subsets that an excluded vertex with these neighbours would extend.
    #[inline(always)]
    pub fn exclude(&mut self, row: u8) {
        for (word, inside) in self.0.iter_mut().zip(INSIDE[usize::from(row)].0) {
            *word &= !inside;
        }
    }

    /// Keeps the non-empty maximal cliques of `size` candidates, whose rows are the bytes of `rows`.
    #[inline(always)]
    pub fn keep_maximal_cliques(&mut self, rows: u64, size: u32) {
        for (closed, holding) in (rows | diagonal(size)).to_le_bytes().into_iter().zip(HOLDING) {
            for ((word, inside), holding) in
                self.0.iter_mut().zip(INSIDE[usize::from(closed)].0).zip(holding.0)
            {
                *word &= !(inside ^ holding);
            }
        }
    }
}
