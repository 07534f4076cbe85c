//! The labels of one subproblem, escaped and formatted once for all its cliques.

use super::escape_label;
use crate::bits::{Place, prefetch};
use crate::graph::{Label, Labels, Rank};
use crate::problems::Block;

/// Names are copied this many bytes at a time, so buffers have this much to spare.
pub(super) const STRIDE: usize = 16;

/// Where a name and the tab after it lie in [`Names::text`].
#[derive(Clone, Copy, Default)]
pub(crate) struct Span {
    pub start: u32,
    pub length: u32,
}

#[derive(Default)]
pub(crate) struct Names {
    subproblem: Option<u64>,
    /// Only grows.
    text: Vec<u8>,
    end: usize,
    /// The root's, and then each place's.
    spans: Vec<Span>,
    escaped: Vec<u8>,
}

impl Names {
    /// Gives true when the block's subproblem is a new one.
    #[inline(always)]
    pub fn load(&mut self, labels: &Labels, block: &Block<'_>) -> bool {
        let is_new = self.subproblem.replace(block.subproblem) != Some(block.subproblem);
        if is_new {
            self.clear();
            self.push(labels.of(block.root));
            for &vertex in block.later {
                self.push(labels.of(vertex));
            }
        }
        is_new
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        self.end = 0;
        self.spans.clear();
    }

    #[inline(always)]
    pub fn push(&mut self, label: Label<'_>) {
        let length = match label {
            Label::Number(number @ ..100_000_000) => {
                let (digits, length) = decimal(number as u32);
                self.room(9)[..8].copy_from_slice(&digits.to_le_bytes());
                length
            }
            _ => self.write_text(label),
        };
        self.text[self.end + length] = b'\t';
        self.spans.push(Span { start: self.end as u32, length: length as u32 + 1 });
        self.end += length + 1;
    }

    fn write_text(&mut self, label: Label<'_>) -> usize {
        let mut escaped = std::mem::take(&mut self.escaped);
        escaped.clear();
        escape_label(label.text(&mut itoa::Buffer::new()), &mut escaped);
        self.room(escaped.len() + 1)[..escaped.len()].copy_from_slice(&escaped);
        self.escaped = escaped;
        self.escaped.len()
    }

    #[inline(always)]
    fn room(&mut self, bytes: usize) -> &mut [u8] {
        if self.text.len() < self.end + bytes + STRIDE {
            self.text.resize(self.end + bytes + STRIDE, 0);
        }
        &mut self.text[self.end..]
    }

    /// The number of places.
    pub fn places(&self) -> usize {
        self.spans.len().saturating_sub(1)
    }

    /// The bytes of all the names: no line is longer.
    #[inline(always)]
    pub fn bytes(&self) -> usize {
        self.end
    }

    #[inline(always)]
    pub fn root(&self) -> Span {
        self.spans[0]
    }

    #[inline(always)]
    pub fn of(&self, place: Place) -> Span {
        self.spans[1 + place.index()]
    }

    /// Writes a name and its tab at `line[at..]`, and maybe some bytes more. Gives where the name ends.
    #[inline(always)]
    pub fn copy(&self, span: Span, line: &mut [u8], at: usize) -> usize {
        let (start, length) = (span.start as usize, span.length as usize);
        if length <= STRIDE {
            line[at..at + STRIDE].copy_from_slice(&self.text[start..start + STRIDE]);
        } else {
            line[at..at + length].copy_from_slice(&self.text[start..start + length]);
        }
        at + length
    }
}

pub(super) fn prefetch_labels(labels: &Labels, vertices: &[Rank]) {
    vertices.iter().take(16).for_each(|&vertex| prefetch(labels.address(vertex)));
}

/// The digits of a number below 10^8, first digit in the low byte, and how many there are.
/// It halves the digits three times, all lanes at once, and so has no branch to mispredict.
#[inline(always)]
fn decimal(number: u32) -> (u64, usize) {
    let fours = u64::from(number / 10_000) | u64::from(number % 10_000) << 32;
    let hundreds = (fours * 10_486) >> 20 & 0x0000_007f_0000_007f;
    let twos = hundreds | (fours - 100 * hundreds) << 16;
    let tens = (twos * 103) >> 10 & 0x000f_000f_000f_000f;
    let digits = tens | (twos - 10 * tens) << 8;
    let leading_zeros = (digits | 1 << 56).trailing_zeros() / 8;
    ((digits | 0x3030_3030_3030_3030) >> (8 * leading_zeros), 8 - leading_zeros as usize)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_spelled_as_the_standard_library_spells_them() {
        let powers = (0..20).flat_map(|power| [10u64.pow(power) - 1, 10u64.pow(power), 10u64.pow(power) + 1]);
        let numbers: Vec<u64> =
            (0..10_000).flat_map(|low| [low, low * 10_001]).chain(powers).chain([u64::MAX]).collect();
        let mut names = Names::default();
        numbers.iter().for_each(|&number| names.push(Label::Number(number)));
        let texts =
            names.spans.iter().map(|span| &names.text[span.start as usize..][..span.length as usize - 1]);
        assert!(texts.zip(&numbers).all(|(name, number)| name == number.to_string().as_bytes()));
    }
}
