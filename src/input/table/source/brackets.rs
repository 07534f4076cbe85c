//! Rows as Python and NumPy print them: `(0, 7)`, `[('a', 'b'), ('b', 'c')]` and `[[0 1] [1 2]]`.
//! A row ends at its closing bracket, wherever the lines break.

use crate::input::bytes::text::Sample;

const OPENERS: &[u8] = b"([";
const CLOSERS: &[u8] = b")]";
const ROWS_EXAMINED: usize = 500;

/// What follows in a row.
pub enum BracketItem<'t> {
    Field(&'t [u8]),
    End,
}

fn skip<'t>(text: &'t [u8], bytes: &[u8]) -> &'t [u8] {
    &text[text.iter().take_while(|byte| bytes.contains(byte)).count()..]
}

/// The text after the bracket of a list of rows, if one starts here.
fn open_list(text: &[u8]) -> Option<&[u8]> {
    let text = text.trim_ascii_start();
    let text = text.strip_prefix(b"array(").or(text.strip_prefix(b"tensor(")).unwrap_or(text);
    let inner = text.strip_prefix(b"[").or(text.strip_prefix(b"{"))?.trim_ascii_start();
    OPENERS.contains(inner.first()?).then_some(inner)
}

/// The text after the bracket that opens a row.
pub fn open_row(text: &[u8]) -> Option<&[u8]> {
    let (first, rest) = open_list(text).unwrap_or(text.trim_ascii_start()).split_first()?;
    OPENERS.contains(first).then_some(rest)
}

/// The next item of an open row, and the text after it.
pub fn next_item(text: &[u8]) -> Option<(BracketItem<'_>, &[u8])> {
    let text = skip(text, b", \t\r\n");
    let field = |field, length: usize| Some((BracketItem::Field(field), &text[length..]));
    match *text.first()? {
        b')' | b']' => {
            let after = skip(&text[1..], b")]} \t\r");
            let is_apart = matches!(after, [] | [b',' | b'\n', ..]);
            is_apart.then(|| (BracketItem::End, skip(after, b")]}, \t\r\n")))
        }
        quote @ (b'\'' | b'"') => {
            let close = (1..text.len()).find(|&at| text[at] == quote && text[at - 1] != b'\\')?;
            field(&text[1..close], close + 1)
        }
        // Attributes, or a label that is itself a tuple.
        b'{' | b'(' | b'[' => nested_length(text).and_then(|length| field(&text[..length], length)),
        _ => match text.iter().position(|byte| b", \t\r\n()]".contains(byte))? {
            // NumPy prints a value as `np.int64(3)`.
            call if text[call] == b'(' => {
                let length = call + nested_length(&text[call..])?;
                let value = &text[call + 1..length - 1];
                field(
                    value.strip_prefix(b"'").and_then(|value| value.strip_suffix(b"'")).unwrap_or(value),
                    length,
                )
            }
            // It leaves the middle of a large array out.
            length if &text[..length] == b"..." => None,
            length => field(&text[..length], length),
        },
    }
}

fn nested_length(text: &[u8]) -> Option<usize> {
    let mut depth = 0;
    let is_last = |byte: &u8| {
        depth += i64::from(b"{([".contains(byte)) - i64::from(b"})]".contains(byte));
        depth == 0
    };
    text.iter().position(is_last).map(|last| last + 1)
}

/// How many bytes of `lines` are whole rows.
pub fn whole_rows(lines: &[u8]) -> usize {
    let goes_on = |line: &&[u8]| {
        let line = line.trim_ascii_end();
        line.strip_suffix(b",").unwrap_or(line).last().is_none_or(|last| !CLOSERS.contains(last))
    };
    let open = lines.split_inclusive(|&byte| byte == b'\n').rev().take_while(goes_on);
    lines.len() - open.map(<[u8]>::len).sum::<usize>()
}

/// Whether the sample is such rows: all in one list, or one a line.
pub fn are_used(sample: Sample<'_>) -> bool {
    let is_listed = open_list(sample.text).is_some();
    let mut rest = sample.text;
    let mut rows = 0;
    while let Some(mut inner) = open_row(rest).filter(|_| rows < ROWS_EXAMINED) {
        let mut width = 0;
        let after = loop {
            match next_item(inner) {
                Some((BracketItem::Field(field), after)) if width > 0 || !field.starts_with(b"{") => {
                    (inner, width) = (after, width + 1)
                }
                Some((BracketItem::End, after)) => break after,
                // The sample may end inside a row.
                _ => return is_listed && !sample.is_whole && rows + width > 2,
            }
        };
        let is_alone = after.is_empty() || inner[..inner.len() - after.len()].contains(&b'\n');
        if width < 2 || !(is_listed || is_alone) || open_list(after).is_some() {
            return false;
        }
        (rest, rows) = (after, rows + 1);
    }
    // The reader refuses an array with its middle left out.
    rows == ROWS_EXAMINED || rows > 0 && (rest.is_empty() || rest.starts_with(b"..."))
}
