//! The labels of one subproblem, escaped and formatted once for all its cliques.

use super::escape::{escape_label, may_need_escape};
use crate::bits::Place;
use crate::graph::{Label, LabelView, Rank};
use crate::problems::Block;

/// Names are copied this many bytes at a time, so buffers have this much to spare.
pub(super) const STRIDE: usize = 16;

/// A label after its separator: a newline for a root, which starts its lines, and a tab for the others.
#[derive(Clone, Copy)]
#[repr(align(32))]
pub(super) struct Name {
    /// Its first bytes, which are all of most names.
    pub head: [u8; STRIDE],
    pub length: u32,
    /// Where a longer name lies in [`Names::long`].
    start: u32,
    pub vertex: Rank,
    pub is_root: bool,
}

#[derive(Default)]
pub(super) struct Names {
    subproblem: Option<u64>,
    /// The first `count` are the root's, and then each place's. It only grows.
    names: Vec<Name>,
    count: usize,
    /// The names that are longer than a stride, each padded to whole strides.
    long: Vec<u8>,
    bytes: usize,
}

impl Names {
    /// Gives true when the block's subproblem is a new one.
    #[inline(always)]
    pub fn load(&mut self, labels: LabelView<'_>, block: &Block<'_>) -> bool {
        let is_new = self.subproblem.replace(block.subproblem) != Some(block.subproblem);
        if is_new {
            self.clear();
            self.push(block.root, true, labels.of(block.root));
            self.extend(
                block.later.iter().map(|&vertex| (vertex, false)),
                #[inline(always)]
                |vertex| labels.of(vertex),
            );
        }
        is_new
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        self.count = 0;
        self.long.clear();
        self.bytes = 0;
    }

    #[inline(always)]
    pub fn push(&mut self, vertex: Rank, is_root: bool, label: Label<'_>) {
        self.extend(std::iter::once((vertex, is_root)), |_| label);
    }

    /// Takes many vertices, each with whether it is a root. Labels that came with them would go through the stack.
    #[inline(always)]
    pub fn extend<'l>(
        &mut self,
        vertices: impl ExactSizeIterator<Item = (Rank, bool)>,
        label_of: impl Fn(Rank) -> Label<'l>,
    ) {
        let first = self.count;
        let mut bytes = self.bytes;
        self.count += vertices.len();
        if self.names.len() < self.count {
            self.names.resize(self.count, Name::BLANK);
        }
        for (name, (vertex, is_root)) in self.names[first..self.count].iter_mut().zip(vertices) {
            let separator = if is_root { b'\n' } else { b'\t' };
            (name.vertex, name.is_root) = (vertex, is_root);
            match label_of(vertex) {
                Label::Number(number @ ..100_000_000) => {
                    let (digits, length) = decimal(number as u32);
                    name.head[1..9].copy_from_slice(&digits.to_le_bytes());
                    (name.head[0], name.length) = (separator, length as u32 + 1);
                }
                label => name.spell(separator, label, &mut self.long),
            }
            bytes += name.length as usize;
        }
        self.bytes = bytes;
    }

    /// The bytes of all the names: no line is longer.
    #[inline(always)]
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// The length of the line with the root and all of these.
    pub fn longest_line(&self, base: &[Place], table: &[Place]) -> usize {
        let names = base.iter().chain(table).map(|&place| self.of(place)).chain([self.root()]);
        names.map(|name| name.length as usize).sum()
    }

    /// No name is longer.
    pub fn longest(&self) -> usize {
        let lengths = self.all().iter().map(|name| name.length as usize);
        if self.long.is_empty() { STRIDE } else { lengths.max().unwrap_or(0) }
    }

    #[inline(always)]
    pub fn all(&self) -> &[Name] {
        &self.names[..self.count]
    }

    #[inline(always)]
    pub fn root(&self) -> &Name {
        &self.names[0]
    }

    #[inline(always)]
    pub fn of(&self, place: Place) -> &Name {
        &self.names[1 + place.index()]
    }

    /// A name without its separator.
    pub fn label<'n>(&'n self, name: &'n Name) -> &'n [u8] {
        match name.length as usize {
            length @ ..=STRIDE => &name.head[1..length],
            length => &self.long[name.start as usize..][1..length],
        }
    }

    /// The whole strides of a name that is longer than one.
    #[inline(always)]
    pub fn strides(&self, name: &Name) -> &[[u8; STRIDE]] {
        &self.long[name.start as usize..].as_chunks().0[..(name.length as usize).div_ceil(STRIDE)]
    }
}

impl Name {
    const BLANK: Self = Self { head: [0; _], length: 0, start: 0, vertex: Rank(0), is_root: false };

    #[inline(always)]
    fn spell(&mut self, separator: u8, label: Label<'_>, long: &mut Vec<u8>) {
        if let Label::Text(text) = label
            && let Some(word) = short_plain_text(text)
        {
            (self.head, self.length) =
                ((word << 8 | u128::from(separator)).to_le_bytes(), text.len() as u32 + 1);
        } else {
            self.spell_any(separator, label, long);
        }
    }

    #[inline(never)]
    fn spell_any(&mut self, separator: u8, label: Label<'_>, long: &mut Vec<u8>) {
        let start = long.len();
        long.push(separator);
        escape_label(label.text(&mut itoa::Buffer::new()), long);
        let length = long.len() - start;
        long.resize(start + length.next_multiple_of(STRIDE), 0);
        self.head.copy_from_slice(&long[start..start + STRIDE]);
        (self.start, self.length) = (start as u32, length as u32);
    }
}

/// A label that needs no escape and fits a stride after its separator, first byte lowest.
#[inline(always)]
fn short_plain_text(text: &[u8]) -> Option<u128> {
    let word = match (text.len(), text.first_chunk(), text.last_chunk()) {
        (STRIDE.., ..) => return None,
        // Two loads that overlap cover any length from one's to twice that.
        (length, Some(&first), Some(&last)) => {
            u128::from(u64::from_le_bytes(first)) | u128::from(u64::from_le_bytes(last)) << (8 * (length - 8))
        }
        _ => text.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte)).into(),
    };
    if may_need_escape(word as u64, text.len())
        | may_need_escape((word >> 64) as u64, text.len().saturating_sub(8))
    {
        return None;
    }
    Some(word)
}

pub(super) fn prefetch_labels(labels: LabelView<'_>, vertices: &[Rank]) {
    vertices.iter().take(16).for_each(|&vertex| labels.prefetch(vertex));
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
        numbers.iter().for_each(|&number| names.push(Rank(0), false, Label::Number(number)));
        assert!(
            names
                .all()
                .iter()
                .map(|name| names.label(name))
                .zip(&numbers)
                .all(|(name, number)| name == number.to_string().as_bytes())
        );
    }
}
