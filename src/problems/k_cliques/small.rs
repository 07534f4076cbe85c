//! The cliques of each size among eight candidates, without branching.
//!
//! Their 256 subsets are the bits of four words, grouped by size. Each candidate removes the subsets
//! that hold it and a non-neighbour, and a population count for each size reads off the rest.

type SubsetBits = [u64; 4];

/// For each size, the word and the bit where its subsets start. Six of the 70 of size four do not
/// fit their word, and follow those of size five.
const STARTS: [(usize, usize); 9] =
    [(1, 63), (3, 56), (3, 0), (0, 0), (2, 0), (1, 0), (3, 28), (0, 56), (1, 62)];
const SPILL: (usize, usize) = (1, 56);

/// Where each subset is, and which are in each word of each size.
const PLACES: [(usize, u64); 256] = {
    let mut places = [(0, 0); 256];
    let mut used = [0; 9];
    let mut subset = 0usize;
    while subset < 256 {
        let size = subset.count_ones() as usize;
        let (word, bit) = if used[size] < 64 { STARTS[size] } else { SPILL };
        places[subset] = (word, 1 << (bit + used[size] % 64));
        used[size] += 1;
        subset += 1;
    }
    places
};

/// The subsets that have all of `required` and nothing outside `allowed`, and `size` members if that is at most 8.
const fn subsets(required: usize, allowed: usize, size: u32) -> SubsetBits {
    let mut found = [0; 4];
    let mut subset = 0;
    while subset < 256 {
        if subset & required == required
            && subset & !allowed == 0
            && (size > 8 || subset.count_ones() == size)
        {
            found[PLACES[subset].0] |= PLACES[subset].1;
        }
        subset += 1;
    }
    found
}

/// A table of `$length` entries, each `$entry` with `$at` as its index.
macro_rules! table {
    ($length:expr, $at:ident => $entry:expr) => {{
        let (mut table, mut $at) = ([[0; 4]; $length], 0);
        while $at < $length {
            table[$at] = $entry;
            $at += 1;
        }
        table
    }};
}

static INSIDE: [SubsetBits; 256] = table!(256, set => subsets(0, set, u32::MAX));
const HOLDING: [SubsetBits; 8] = table!(8, member => subsets(1 << member, 255, u32::MAX));
const OF_SIZE: [SubsetBits; 9] = table!(9, size => subsets(0, 255, size as u32));

/// `rows` has the neighbours of each of `size` candidates among them, and then zeros.
#[inline(always)]
pub(super) fn cliques_by_size(rows: [u8; 8], size: u32) -> [u64; 9] {
    let mut found = INSIDE[((1 << size) - 1) % 256];
    for (member, holding) in HOLDING.into_iter().enumerate() {
        let inside = INSIDE[usize::from(rows[member] | 1 << member)];
        for word in 0..4 {
            found[word] &= !holding[word] | inside[word];
        }
    }
    let mut counts = [1, size.into(), 0, 0, 0, 0, 0, 0, 0];
    for size in 2..9 {
        for word in 0..4 {
            counts[size] += u64::from((found[word] & OF_SIZE[size][word]).count_ones());
        }
    }
    counts
}
