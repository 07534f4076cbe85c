//! Changes to bytes that parsers tend to mind.

use std::ops::Range;

use crate::random::Random;

const SYNTAX: &[u8] = b"\n\n\r\t ,;\"'#%*[]<>{}/\\&=:-+.e0\0\x80\xc3\xff";
const WORDS: [&str; 10] = ["\r\n", "\u{feff}", "nan", "inf", "1e999", "-0", "null", "true", "[]", "&#0;"];

/// The source of all the choices of one case.
pub(crate) struct Mutator {
    random: Random,
    shows: bool,
}

impl Mutator {
    pub(super) fn new(case: u64) -> Self {
        Self { random: Random::new(case), shows: false }
    }

    /// Prints whatever it mutates.
    pub(super) fn showing(self) -> Self {
        Self { shows: true, ..self }
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.random.below(bound as u64) as usize
    }

    pub fn one_in(&mut self, times: usize) -> bool {
        self.below(times) == 0
    }

    pub fn pick<'a, T>(&mut self, items: &'a [T]) -> &'a T {
        &items[self.below(items.len())]
    }

    /// Makes a few changes of any kind, some with pieces of `donor`.
    pub fn mutate(&mut self, bytes: &mut Vec<u8>, donor: &[u8]) {
        self.repeat(bytes, |this, bytes| this.change(bytes, donor));
    }

    /// Makes a few changes that move no byte, for a format that fixes every place.
    pub fn mutate_in_place(&mut self, bytes: &mut Vec<u8>) {
        self.repeat(bytes, |this, bytes| this.overwrite(bytes));
    }

    /// Changes a few decimal numbers, which leaves the syntax around them sound.
    pub fn mutate_numbers(&mut self, bytes: &mut Vec<u8>) {
        self.repeat(bytes, Self::replace_number);
    }

    fn repeat(&mut self, bytes: &mut Vec<u8>, change: impl Fn(&mut Self, &mut Vec<u8>)) {
        for _ in 0..*self.pick(&[1, 1, 1, 2, 2, 3, 5, 8]) {
            change(self, bytes);
        }
        if self.shows {
            eprintln!("mutated to b\"{}\"", bytes.escape_ascii());
        }
    }

    fn change(&mut self, bytes: &mut Vec<u8>, donor: &[u8]) {
        let span = self.span(bytes);
        let place = span.start..span.start;
        let (replaced, new) = match self.below(12) {
            0 => (span.start..bytes.len(), Vec::new()),
            1 | 2 => (span, Vec::new()),
            3 => (place, bytes[span].repeat(*self.pick(&[1, 1, 2, 3, 70, 300]))),
            4 => (place, bytes[self.span(bytes)].to_vec()),
            5 => (self.pick(&[place, span]).clone(), donor[self.span(donor)].to_vec()),
            6 | 7 => (place.start..span.end.min(place.start + self.below(2)), vec![*self.pick(SYNTAX)]),
            8 => (span, self.pick(&WORDS).as_bytes().to_vec()),
            9 => return self.overwrite(bytes),
            _ => return self.replace_number(bytes),
        };
        bytes.splice(replaced, new);
    }

    /// A few bytes, or a whole line of up to a kilobyte.
    fn span(&mut self, bytes: &[u8]) -> Range<usize> {
        let at = self.below(bytes.len() + 1);
        if self.one_in(3) {
            let start = memchr::memrchr(b'\n', &bytes[..at]).map_or(0, |end| end + 1);
            let end = memchr::memchr(b'\n', &bytes[at..]).map_or(bytes.len(), |length| at + length + 1);
            return start..end.min(start + 1024);
        }
        let most = *self.pick(&[2, 8, 40]);
        at..bytes.len().min(at + 1 + self.below(most))
    }

    /// Small, or near `old`, or near a power of two.
    fn number(&mut self, old: u64) -> u64 {
        let near = match self.below(4) {
            0 => return self.below(80) as u64,
            1 => old,
            2 => *self.pick(&[0, 1 << 8, 1 << 16, 1 << 31, 1 << 32, 1 << 63]),
            _ => 1 << self.below(64),
        };
        near.wrapping_add(self.below(5) as u64).wrapping_sub(2)
    }

    /// Replaces an aligned little-endian number.
    fn overwrite(&mut self, bytes: &mut [u8]) {
        let width = *self.pick(&[1, 1, 2, 4, 4, 8]);
        let at = self.below(bytes.len() / width) * width;
        if let Some(field) = bytes.get_mut(at..at + width) {
            let old = field.iter().rev().fold(0, |old, &byte| old << 8 | u64::from(byte));
            let new = if self.one_in(4) { old ^ 1 << self.below(8 * width) } else { self.number(old) };
            field.copy_from_slice(&new.to_le_bytes()[..width]);
        }
    }

    fn replace_number(&mut self, bytes: &mut Vec<u8>) {
        let starts_number =
            |&at: &usize| bytes[at].is_ascii_digit() && (at == 0 || !bytes[at - 1].is_ascii_digit());
        let starts: Vec<usize> = (0..bytes.len()).filter(starts_number).collect();
        // Counts and sizes come first in most formats.
        let among = if self.one_in(3) { starts.len().min(4) } else { starts.len() };
        let Some(&start) = starts.get(self.below(among)) else { return };
        let end = start + bytes[start..].iter().take_while(|byte| byte.is_ascii_digit()).count();
        let old = String::from_utf8_lossy(&bytes[start..end]).parse().unwrap_or(0);
        bytes.splice(start..end, self.number(old).to_string().into_bytes());
    }
}
