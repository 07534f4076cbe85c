//! Finds where a deflate block may start. Only blocks with codes of their own can be told from noise.

use std::ops::Range;

use super::bits::word_at;
use crate::bits::{bits, low_bits};

/// How many positions are tested at once. A word has them, and the 13 bits that follow each.
const STEP: usize = 48;

/// For the lengths of four codes, three bits each: the 128ths of all strings of bits that start with them.
static COVERED: [u16; 1 << 12] = {
    let mut covered = [0; 1 << 12];
    let mut lengths = 1;
    while lengths < covered.len() {
        covered[lengths] = covered[lengths >> 3] + if lengths & 7 == 0 { 0 } else { 128 >> (lengths & 7) };
        lengths += 1;
    }
    covered
};

/// The bits in these `bytes` of `input` at which a header passes the quick tests. About one in 2,000 does.
pub fn candidates(input: &[u8], bytes: Range<usize>) -> impl Iterator<Item = usize> {
    let end = 8 * bytes.end;
    let plausible = (8 * bytes.start..end).step_by(STEP).flat_map(move |first| {
        let word = word_at(input, first / 8);
        let is_dynamic = !(word >> 1) & word >> 2;
        // Neither count of symbols may be 30 or 31.
        let four_ones = word & word >> 1 & word >> 2 & word >> 3;
        bits(is_dynamic & !(four_ones >> 4) & !(four_ones >> 9) & low_bits(STEP.min(end - first)))
            .map(move |bit| first + bit)
    });
    plausible.filter(|&bit| has_complete_code(input, bit))
}

/// Whether the code for the code lengths is complete.
#[inline]
fn has_complete_code(input: &[u8], header: usize) -> bool {
    let at = |bit: usize| word_at(input, bit / 8) >> (bit % 8);
    let count = 4 + (at(header + 13) & 15) as usize;
    let lengths = at(header + 17) & low_bits(3 * count);
    (0..5).map(|four| COVERED[(lengths >> (12 * four)) as usize % COVERED.len()]).sum::<u16>() == 128
}
