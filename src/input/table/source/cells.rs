//! The cells of a table: their types, what they mean in a matrix, and their form as tab-separated text.

use super::dialect::Field;
use crate::error::Result;
use crate::input::InputFormat;
use crate::input::edges::emitter::Emitter;
use crate::input::job::settings::ReadSettings;
use crate::input::numbers::{Number, canonical, is_missing, real, truth};

/// What a workbook gives for a formula whose value was never saved.
pub const UNSAVED_FORMULA: &[u8] = b"=(a formula with no saved value)";

/// A missing value is empty text.
#[derive(Clone)]
#[allow(missing_docs, reason = "each is the type that it holds")]
pub enum Cell<'t> {
    Text(Field<'t>),
    Number(Number),
}

impl<'t> Cell<'t> {
    /// NaN is a missing value.
    #[inline]
    pub fn of(number: Number) -> Self {
        match number {
            Number::Single(real) if real.is_nan() => Self::Text(Field::default()),
            Number::Double(real) if real.is_nan() => Self::Text(Field::default()),
            _ => Self::Number(number),
        }
    }

    pub(in crate::input) fn text(self) -> Field<'t> {
        match self {
            Self::Text(text) => text,
            Self::Number(number) => number.spelled(&mut Vec::new()).to_vec().into(),
        }
    }

    pub(in crate::input) fn natural(&self) -> Option<u64> {
        if let Self::Number(number) = self { number.natural() } else { None }
    }

    pub(in crate::input) fn is_empty(&self) -> bool {
        matches!(self, Self::Text(text) if text.is_empty())
    }
}

/// The cells of one row.
pub type Cells<'r, 't> = &'r mut dyn Iterator<Item = Cell<'t>>;
pub type TakeRow<'f> = &'f mut dyn FnMut(Cells<'_, '_>, &mut Emitter<'_>) -> Result<()>;
/// Gives each row in turn, and keeps the emitter at its line.
pub type Rows<'f> = &'f mut dyn FnMut(&mut Emitter<'_>, TakeRow<'_>) -> Result<()>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CellKind {
    Empty,
    Integer,
    Fraction,
    Truth,
    Text,
}

impl CellKind {
    pub fn of(cell: &[u8]) -> Self {
        if canonical(cell).is_some() {
            return Self::Integer;
        }
        match real(cell) {
            _ if is_missing(cell) => Self::Empty,
            Some(number) if number.fract() == 0.0 => Self::Integer,
            Some(_) => Self::Fraction,
            None if truth(cell).is_some() => Self::Truth,
            None => Self::Text,
        }
    }

    /// The kind of a column. A few stray cells do not change it.
    pub fn of_all<'c>(cells: impl Iterator<Item = &'c [u8]>) -> Self {
        let mut counts = [0; 5];
        cells.for_each(|cell| counts[Self::of(cell) as usize] += 1);
        match counts {
            [_, 0, 0, 0, 0] => Self::Empty,
            [_, 0, 0, _, 0] => Self::Truth,
            [_, integers, fractions, truths, texts] if 10 * (truths + texts) > integers + fractions => {
                Self::Text
            }
            [_, integers, fractions, ..] if 10 * fractions > integers => Self::Fraction,
            _ => Self::Integer,
        }
    }

    pub fn is_number(self) -> bool {
        matches!(self, Self::Integer | Self::Fraction)
    }
}

pub fn is_word(cell: &[u8]) -> bool {
    CellKind::of(cell) == CellKind::Text
}

/// The number of a vertex, which NumPy saves as `7.000000000000000000e+00`.
pub fn whole_number(cell: &[u8]) -> Option<u64> {
    canonical(cell).or_else(|| Number::Double(real(cell)?).natural())
}

/// The items of a list in one cell, without the brackets and quotes that Python prints.
pub fn unpack<'c>(cell: &'c [u8], separators: &'c [u8]) -> impl Iterator<Item = &'c [u8]> {
    let items = match cell {
        [b'[', items @ .., b']'] | [b'{', items @ .., b'}'] => items,
        _ => cell,
    };
    let unquoted = |item: &'c [u8]| match item.trim_ascii() {
        [b'\'', inner @ .., b'\''] | [b'"', inner @ .., b'"'] => inner,
        item => item,
    };
    // Inside brackets, an item in quotes may hold a separator.
    let has_brackets = items.len() < cell.len();
    let mut quote = None;
    let is_separator = move |byte: &u8| {
        if has_brackets && b"'\"".contains(byte) && quote.is_none_or(|open| open == *byte) {
            quote = quote.xor(Some(*byte));
        }
        quote.is_none() && separators.contains(byte)
    };
    items.split(is_separator).map(unquoted).filter(|item| !item.is_empty())
}

/// Refuses a formula in the place of a label.
pub fn check_saved(label: &[u8], out: &Emitter<'_>) -> Result<()> {
    if label != UNSAVED_FORMULA {
        return Ok(());
    }
    Err(out
        .fault("a formula here has no saved value; open the workbook in a spreadsheet program and save it"))
}

/// The value of a cell of a matrix. Zero is no edge.
pub fn value(cell: &[u8]) -> Option<f64> {
    if is_missing(cell) || cell == b"." {
        return Some(0.0);
    }
    real(cell).or_else(|| truth(cell))
}

/// The value of a tick, as people type one into a spreadsheet.
pub fn mark(cell: &[u8]) -> Option<f64> {
    let is_any = |marks: &[&str]| marks.iter().any(|mark| cell.eq_ignore_ascii_case(mark.as_bytes()));
    is_any(&["x", "*", "yes", "y", "✓", "✔"]).then_some(1.0).or(is_any(&["no", "n"]).then_some(0.0))
}

/// The number in R's `[7,]`, or else the cell.
pub fn unbracketed(cell: &[u8]) -> &[u8] {
    cell.strip_prefix(b"[").and_then(|cell| cell.strip_suffix(b",]")).unwrap_or(cell)
}

/// Whether the cells are 0, 1, 2 and so on, or 1, 2, 3. Clustal writes `1:`.
pub fn are_counting<'c>(cells: impl Iterator<Item = &'c [u8]> + Clone) -> bool {
    let number = |cell: &[u8]| real(cell.strip_suffix(b":").unwrap_or(unbracketed(cell)));
    [0u32, 1]
        .into_iter()
        .any(|first| cells.clone().zip(first..).all(|(cell, at)| number(cell) == Some(at.into())))
}

/// Whether these are the names that pandas gives to columns that have none.
pub fn are_default_names<'c>(names: impl Iterator<Item = &'c [u8]>) -> bool {
    names.zip(0..).all(|(name, place)| canonical(name) == Some(place))
}

/// Two columns of a table, by their places in its text, to be read as they are stored. Text cannot spell every cell.
#[derive(Clone, Copy)]
pub struct CellPairs {
    pub columns: [usize; 2],
    /// The rows of the text above the data, not counting empty ones.
    pub rows_above: usize,
}

/// Takes the line of a row, and its two cells.
pub type TakePair<'a> = dyn FnMut(u64, [&[u8]; 2]) -> crate::error::Result<()> + 'a;

/// The options under which cells are read as text, for an input of this `format`.
pub fn options(stated: &ReadSettings, format: InputFormat) -> ReadSettings {
    let mut options = stated.clone();
    options.format = stated.format.filter(|&stated| stated != format);
    options.delimiter = Some(b'\t');
    options.encoding = Some(encoding_rs::UTF_8);
    options
}

/// Quotes a cell that would otherwise split, or pass for a comment that the user did not ask for.
pub fn push(cell: &[u8], options: &ReadSettings, text: &mut Vec<u8>) {
    let is_marked = options.comment.is_none() && matches!(cell.trim_ascii_start(), [b'#' | b'%' | b'/', ..]);
    if !is_marked && !cell.iter().any(|byte| b"\t\r\n\"".contains(byte)) {
        return text.extend_from_slice(cell);
    }
    text.push(b'"');
    for &byte in cell {
        text.extend_from_slice(&[byte; 2][..1 + usize::from(byte == b'"')]);
    }
    text.push(b'"');
}

pub fn push_row(cells: impl Iterator<Item = impl AsRef<[u8]>>, options: &ReadSettings, text: &mut Vec<u8>) {
    for (column, cell) in cells.enumerate() {
        text.extend((column > 0).then_some(b'\t'));
        push(cell.as_ref(), options, text);
    }
    text.push(b'\n');
}
