//! Numbers in text, and the fast path: lines of two integers, parsed eight digits at a time.

use std::io::Write;
use std::ops::RangeInclusive;

use bytemuck::cast;
use wide::{i16x8, u8x16, u16x8};

use crate::graph::Label;

/// What typeset tables and some locales have in place of a hyphen.
const MINUS_SIGN: char = '\u{2212}';

/// The number that `field` is the shortest spelling of.
pub(super) fn canonical(field: &[u8]) -> Option<u64> {
    match Label::parse(field) {
        Label::Number(number) => Some(number),
        Label::Text(_) => None,
    }
}

/// A count or an index, in which leading zeros mean nothing.
pub(super) fn integer(field: &[u8]) -> Option<u64> {
    let zeros = field.iter().take(field.len().saturating_sub(1)).take_while(|&&byte| byte == b'0').count();
    canonical(&field[zeros..])
}

/// The numbers on a line that holds nothing else.
pub(super) fn integers(line: &[u8]) -> Option<Vec<u64>> {
    line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()).map(integer).collect()
}

/// A weight, with a decimal point or a decimal comma, and either sign for minus. The words `nan` and `inf` are not numbers.
pub(super) fn real(field: &[u8]) -> Option<f64> {
    if let Some(number) = canonical(field) {
        return Some(number as f64);
    }
    let text = str::from_utf8(field)
        .ok()
        .filter(|_| field.last().is_some_and(|last| b"0123456789.".contains(last)))?;
    let respelled = || text.replacen(',', ".", 1).replace(MINUS_SIGN, "-").parse().ok();
    text.parse().ok().or_else(|| text.contains([',', MINUS_SIGN]).then(respelled)?)
}

/// 1 for true and 0 for false, in any letter case.
pub(super) fn truth(field: &[u8]) -> Option<f64> {
    field.eq_ignore_ascii_case(b"true").then_some(1.0).or(field.eq_ignore_ascii_case(b"false").then_some(0.0))
}

/// How R, pandas, databases and spreadsheets write a missing value.
pub(super) fn is_missing(cell: &[u8]) -> bool {
    matches!(
        cell,
        b"" | b"-"
            | b"NA"
            | b"N/A"
            | b"n/a"
            | b"#N/A"
            | b"NaN"
            | b"nan"
            | b"NULL"
            | b"null"
            | b"None"
            | b"\\N"
    )
}

/// A number as a binary format stores it.
#[derive(Clone, Copy)]
#[allow(missing_docs, reason = "each is the type that it holds")]
pub enum Number {
    Signed(i64),
    Unsigned(u64),
    Single(f32),
    Double(f64),
}

impl Number {
    /// Its value, if that is whole and not negative, and so a vertex's number.
    pub fn natural(self) -> Option<u64> {
        let whole = |real: f64| ((0.0..1e15).contains(&real) && real.fract() == 0.0).then_some(real as u64);
        match self {
            Self::Signed(number) => number.try_into().ok(),
            Self::Unsigned(number) => Some(number),
            Self::Single(real) => whole(real.into()),
            Self::Double(real) => whole(real),
        }
    }

    /// Its shortest spelling, and nothing for NaN. As a weight, the float32 nearest to 0.7 then is 0.7, and not
    /// a little less.
    pub fn spelled(self, text: &mut Vec<u8>) -> &[u8] {
        let is_plain = |real: f64| real == 0.0 || (1e-5..1e21).contains(&real.abs());
        text.clear();
        let _ = match self {
            Self::Signed(number) => write!(text, "{number}"),
            Self::Unsigned(number) => write!(text, "{number}"),
            Self::Single(real) if is_plain(real.into()) => write!(text, "{real}"),
            Self::Double(real) if is_plain(real) => write!(text, "{real}"),
            Self::Single(real) if !real.is_nan() => write!(text, "{real:e}"),
            Self::Double(real) if !real.is_nan() => write!(text, "{real:e}"),
            _ => Ok(()),
        };
        text
    }
}

/// Lines of the form `[tag] number separator number [separator anything]`.
/// It only ever declines a line: the general reader then parses it, or words the error.
#[derive(Clone, Debug)]
pub(super) struct PlainRows {
    /// The letter that starts an edge in DIMACS.
    pub tag: Option<u8>,
    pub separators: [u8; 2],
    pub ids: RangeInclusive<u64>,
    /// Whether anything may follow the two numbers.
    pub takes_more_fields: bool,
}

/// Holds a tag and two of the longest numbers that [`number_at`] takes, with a word to spare.
const WINDOW: usize = 64;

/// Two numbers of eight digits, a separator and a line ending.
const LONGEST_SHORT_ROW: usize = 19;

impl PlainRows {
    pub fn blank_separated(ids: RangeInclusive<u64>) -> Self {
        Self { tag: None, separators: *b" \t", ids, takes_more_fields: true }
    }

    /// Adds an edge a line until `edges` holds `most`, and returns the text that is left.
    pub fn parse<'t>(&self, mut text: &'t [u8], edges: &mut Vec<[u64; 2]>, most: usize) -> &'t [u8] {
        while edges.len() < most
            && let Some((edge, length)) = self.row(text)
        {
            edges.push(edge);
            text = &text[length..];
            if length <= LONGEST_SHORT_ROW && self.tag.is_none() {
                text = self.parse_short(text, edges, most);
            }
        }
        text
    }

    fn parse_short<'t>(&self, text: &'t [u8], edges: &mut Vec<[u64; 2]>, most: usize) -> &'t [u8] {
        let separators = self.separators;
        let least = *self.ids.start();
        let Some(span) = self.ids.end().checked_sub(least) else { return text };
        // As a local variable, the vector's length can stay in a register.
        let mut found = std::mem::take(edges);
        let mut rest = text;
        while found.len() < most
            && let Some(window) = rest.first_chunk()
            && let Some((edge, length)) = short_row(window, separators)
            && edge[0].wrapping_sub(least) <= span
            && edge[1].wrapping_sub(least) <= span
        {
            found.push(edge);
            rest = &rest[length..];
        }
        *edges = found;
        rest
    }

    #[inline(always)]
    fn row(&self, text: &[u8]) -> Option<([u64; 2], usize)> {
        let window: &[u8; WINDOW] = text.first_chunk()?;
        let separates = |byte: u8| (byte == self.separators[0]) | (byte == self.separators[1]);
        let start = match self.tag {
            Some(tag) => (window[..2] == [tag, b' ']).then_some(2)?,
            None => 0,
        };
        let (from, end) = number_at(window, start).filter(|&(_, end)| separates(window[end]))?;
        let (to, end) = number_at(window, end + 1)?;
        let length = match window[end] {
            b'\n' => end + 1,
            b'\r' if window[end + 1] == b'\n' => end + 2,
            // A quote may open a field that goes on past the end of the line.
            byte if separates(byte) && self.takes_more_fields => {
                let stop = end + memchr::memchr2(b'\n', b'"', &text[end..])?;
                (text[stop] == b'\n').then_some(stop + 1)?
            }
            _ => return None,
        };
        (from.min(to) >= *self.ids.start() && from.max(to) <= *self.ids.end()).then_some(([from, to], length))
    }
}

/// The usual line: two numbers of up to eight digits, and nothing else. One vector comparison finds where both
/// end, and both are converted side by side.
#[inline(always)]
fn short_row(window: &[u8; WINDOW], separators: [u8; 2]) -> Option<([u64; 2], usize)> {
    let digits = |at: usize| {
        let values = bytemuck::pod_read_unaligned::<u8x16>(&window[at..at + 16]) - u8x16::splat(b'0');
        values.min(u8x16::splat(9)).simd_eq(values).to_bitmask()
    };
    let others = !(digits(0) | digits(16) << 16);
    let first = others.trailing_zeros() as usize;
    let end = (others & others.wrapping_sub(1)).trailing_zeros() as usize;
    let second = end.wrapping_sub(first + 1);
    if first.wrapping_sub(1) | second.wrapping_sub(1) >= 8
        || (window[first] != separators[0] && window[first] != separators[1])
    {
        return None;
    }
    if (window[0] == b'0' && first > 1) || (window[first + 1] == b'0' && second > 1) {
        return None;
    }
    let length = match window[end] {
        b'\n' => end + 1,
        b'\r' if window[end + 1] == b'\n' => end + 2,
        _ => return None,
    };
    // With each number's digits at the top of its word, multiplications join them in twos, fours and eights.
    let word = |start: usize, digits: usize| {
        bytemuck::pod_read_unaligned::<u64>(&window[start..start + 8]) << (64 - 8 * digits)
    };
    let ones = cast::<_, u16x8>([word(0, first), word(first + 1, second)]) & u16x8::splat(0x0f0f);
    let twos: u16x8 = (ones * u16x8::splat(10 << 8 | 1)) >> 8;
    let fours = cast::<_, i16x8>(twos).dot(cast([100i16, 1, 100, 1, 100, 1, 100, 1]));
    let [from, to] = cast::<_, [u64; 2]>(fours).map(|fours| fours.wrapping_mul(10_000 << 32 | 1) >> 32);
    Some(([from, to], length))
}

/// The number of up to 19 digits at `start`, unless it has a leading zero, and where it ends.
#[inline(always)]
fn number_at(window: &[u8; WINDOW], start: usize) -> Option<(u64, usize)> {
    const POWERS: [u64; 9] = [1, 10, 100, 1000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000];
    let (mut number, mut length) = leading_digits(window[start..].first_chunk()?);
    if length == 0 || ((window[start] == b'0') & (length > 1)) {
        return None;
    }
    if length == 8 {
        for _ in 0..2 {
            let (more, count) = leading_digits(window[start + length..].first_chunk()?);
            length += count;
            if length > 19 {
                return None;
            }
            number = number * POWERS[count] + more;
            if count < 8 {
                break;
            }
        }
    }
    Some((number, start + length))
}

/// The value and the count of the digits that start `bytes`, without a branch on each.
#[inline(always)]
fn leading_digits(bytes: &[u8; 8]) -> (u64, usize) {
    const EACH: u64 = 0x0101_0101_0101_0101;
    let digits = u64::from_le_bytes(*bytes) ^ (0x30 * EACH);
    // Adding 0x76 sets the top bit of any byte above 9. A carry disturbs only the bytes after such a one.
    let others = (digits.wrapping_add(0x76 * EACH) | digits) & (0x80 * EACH);
    let count = others.trailing_zeros() / 8;
    // With the digits at the top of the word, three multiplications join them in twos, fours and eights.
    let ones = digits.unbounded_shl(64 - 8 * count);
    let twos = (ones.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (twos.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    (fours.wrapping_mul(10_000 << 32 | 1) >> 32, count as usize)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    #[test]
    fn fast_path_agrees_with_the_label_parser_or_declines() {
        let mut random = Random::new(1);
        let mut taken = 0;
        let field = |random: &mut Random| -> Vec<u8> {
            let byte = |random: &mut Random| match random.below(60) {
                0 => b"/:-.x\xff\x8a\xb5"[random.below(8) as usize],
                _ => b'0' + random.below(10) as u8,
            };
            (0..random.below(26)).map(|_| byte(random)).collect()
        };
        for _ in 0..50_000 {
            let from = field(&mut random);
            let to = field(&mut random);
            let text = [&from[..], b"\t", &to, b"\n", &[b'#'; WINDOW]].concat();
            let expected = canonical(&from).zip(canonical(&to)).filter(|_| from.len().max(to.len()) < 20);
            let rows = PlainRows::blank_separated(0..=u64::MAX);
            let row = rows.row(&text);
            assert_eq!(
                short_row(text.first_chunk().unwrap(), rows.separators),
                row.filter(|_| from.len().max(to.len()) <= 8)
            );
            assert_eq!(row, expected.map(|(from, to)| ([from, to], text.len() - WINDOW)));
            taken += usize::from(row.is_some());
        }
        assert!(taken > 10_000);
    }

    #[test]
    fn weights_take_a_point_or_a_comma() {
        let parsed =
            ["3", "-.5", "0,25", "1E+03", "2.", "nan", "inf", "", "1,2,3"].map(|text| real(text.as_bytes()));
        assert_eq!(parsed, [Some(3.0), Some(-0.5), Some(0.25), Some(1e3), Some(2.0), None, None, None, None]);
    }
}
