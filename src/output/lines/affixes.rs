//! The start and the end that two names share, as gene ids and addresses do.

use std::ops::Range;

/// A shorter one takes fewer bits as literals.
const LEAST_AFFIX: usize = 5;
const WORD: usize = 8;

/// Gives the part at the start of `new` that `old` has too, and the length of that at its end.
/// Both are names in `text`, `old` first, and `text` has a word to spare.
#[inline(always)]
pub(super) fn common_affixes(text: &[u8], old: Range<usize>, new: Range<usize>) -> (Range<usize>, usize) {
    // This also keeps the chunk's first newline out of any match.
    if old.start < WORD {
        return (0..0, 0);
    }
    let word = |at: usize| u64::from_le_bytes(*text[at..].first_chunk().expect("a word to spare"));
    let shortest = old.len().min(new.len());
    let head = 1 + equal_bytes(shortest - 1, |done| {
        (word(old.start + 1 + done) ^ word(new.start + 1 + done)).trailing_zeros()
    });
    let tail = equal_bytes(shortest - head, |done| {
        (word(old.end - done - WORD) ^ word(new.end - done - WORD)).leading_zeros()
    });
    let separator = usize::from(text[old.start] != text[new.start]);
    let head = if head > LEAST_AFFIX { new.start + separator..new.start + head } else { 0..0 };
    (head, if tail >= LEAST_AFFIX { tail } else { 0 })
}

/// `equal_bits` compares the next word, after the number of bytes that it is given.
#[inline(always)]
fn equal_bytes(most: usize, equal_bits: impl Fn(usize) -> u32) -> usize {
    let mut done = 0;
    while done < most {
        let equal = equal_bits(done) as usize / 8;
        done += equal;
        if equal < WORD {
            break;
        }
    }
    done.min(most)
}
