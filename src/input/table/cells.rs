//! Writes the cells of a spreadsheet or a binary table as tab-separated text, so that one rule reads every table.

use crate::input::InputFormat;
use crate::input::job::settings::ReadSettings;

/// Two columns of a table, by their places in its text, to be read as they are stored. Text cannot spell every cell.
#[derive(Clone, Copy)]
pub struct CellPairs {
    pub columns: [usize; 2],
    /// The rows of the text above the data, not counting empty ones.
    pub rows_above: usize,
}

/// Takes the line of a row, and its two cells.
pub type TakePair<'a> = dyn FnMut(u64, [&[u8]; 2]) -> crate::error::Result<()> + 'a;

/// The options under which such text is read, for an input of this `format`.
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
