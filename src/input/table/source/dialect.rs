//! How the rows of a table split into fields: the delimiter, quotes and comments.

use std::borrow::Cow;

use super::brackets::{self, BracketItem};
use crate::input::bytes::text::split_line;

pub type Field<'t> = Cow<'t, [u8]>;

/// The delimiter that stands for any run of spaces and tabs.
pub const BLANKS: u8 = b' ';

#[derive(Clone, Debug)]
pub struct Dialect {
    pub delimiter: u8,
    /// The characters that start a comment.
    pub marks: Vec<u8>,
    /// Labels start with a mark too, as hashtags do, so only a mark that stands alone starts a comment.
    pub has_marked_labels: bool,
    /// Rows stand in brackets, as Python prints them.
    pub is_bracketed: bool,
}

impl Dialect {
    /// A dialect without comments.
    pub fn plain(delimiter: u8) -> Self {
        Self { delimiter, marks: Vec::new(), has_marked_labels: false, is_bracketed: false }
    }

    pub fn name(&self) -> String {
        match self.delimiter {
            _ if self.is_bracketed => "brackets".to_owned(),
            BLANKS => "blanks".to_owned(),
            b'\t' => "tabs".to_owned(),
            b',' => "commas".to_owned(),
            b';' => "semicolons".to_owned(),
            other => format!("`{}`", char::from(other)),
        }
    }

    /// Whether `text` starts with a mark that is joined to a word.
    pub fn is_marked_word(&self, text: &[u8]) -> bool {
        matches!(text, [mark, next, ..] if self.marks.contains(mark) && (next.is_ascii_alphanumeric() || *next >= b'_'))
    }

    /// Whether the line that starts `text` is a comment.
    pub fn is_comment(&self, text: &[u8]) -> bool {
        match self.unpadded(text) {
            // `#` alone is a common name for the column of row numbers.
            [b'#', next, ..] if *next == self.delimiter && b",;".contains(next) => false,
            [b'/', b'/', b' ', ..] => !self.marks.is_empty(),
            text @ [first, ..] => {
                self.marks.contains(first) && !(self.has_marked_labels && self.is_marked_word(text))
            }
            [] => false,
        }
    }

    /// The fields of the row that starts `text`.
    pub fn row<'t>(&self, text: &'t [u8]) -> Fields<'_, 't> {
        Fields { dialect: self, rest: text, taken: 0, state: Quoting::Open }
    }

    /// How many bytes of `lines` are whole rows, given that a quoted field may hold line breaks.
    pub fn whole_rows(&self, lines: &[u8]) -> usize {
        if self.is_bracketed {
            return brackets::whole_rows(lines);
        } else if self.delimiter == BLANKS || !has_odd_quotes(lines) {
            return lines.len();
        }
        let mut rest = lines;
        while !rest.is_empty() {
            match if self.is_comment(rest) { Ok(split_line(rest).1) } else { self.row(rest).finish() } {
                Ok(next) => rest = next,
                Err(BadRow::Unclosed) => break,
                Err(BadRow::Stray | BadRow::Bracket) => return lines.len(),
            }
        }
        lines.len() - rest.len()
    }

    fn unpadded<'t>(&self, text: &'t [u8]) -> &'t [u8] {
        let is_padding =
            |&&byte: &&u8| byte == b' ' || byte == b'\r' || (byte == b'\t' && self.delimiter != b'\t');
        &text[text.iter().take_while(is_padding).count()..]
    }

    fn ends_field(&self, byte: u8) -> bool {
        byte == self.delimiter || byte == b'\n' || (self.delimiter == BLANKS && byte.is_ascii_whitespace())
    }
}

/// Whether any line has an odd number of quotes.
fn has_odd_quotes(lines: &[u8]) -> bool {
    let mut is_odd = false;
    memchr::memchr(b'"', lines).is_some()
        && lines.iter().any(|&byte| {
            is_odd ^= byte == b'"';
            is_odd && byte == b'\n'
        })
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum BadRow {
    #[error("a quote opens here and is never closed; close it, or check that the file is whole")]
    Unclosed,
    #[error("a quote opens here and is not closed before the next one opens; close it")]
    Stray,
    #[error(
        "expected a whole row in brackets; if it was printed with `...`, save the edges with `savetxt` or as CSV"
    )]
    Bracket,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Quoting {
    Open,
    Ended,
    Failed(BadRow),
}

/// Yields the fields of one row, unquoted and without the blanks around them.
#[derive(Clone)]
pub struct Fields<'d, 't> {
    dialect: &'d Dialect,
    rest: &'t [u8],
    taken: usize,
    state: Quoting,
}

impl<'t> Fields<'_, 't> {
    /// The text after the row.
    pub fn finish(mut self) -> Result<&'t [u8], BadRow> {
        while self.next().is_some() {}
        match self.state {
            Quoting::Failed(fault) => Err(fault),
            _ => Ok(self.rest),
        }
    }

    /// The rest of the line.
    pub fn line(&self) -> &'t [u8] {
        split_line(self.rest).0
    }

    #[cold]
    fn next_in_brackets(&mut self) -> Option<Field<'t>> {
        if self.taken == 0 && matches!(self.dialect.unpadded(self.rest), [] | [b'\n', ..]) {
            (self.rest, self.state) = (split_line(self.rest).1, Quoting::Ended);
            return None;
        }
        let inside = if self.taken == 0 { brackets::open_row(self.rest) } else { Some(self.rest) };
        let Some((item, rest)) = inside.and_then(brackets::next_item) else {
            self.state = Quoting::Failed(BadRow::Bracket);
            return None;
        };
        (self.rest, self.taken) = (rest, self.taken + 1);
        let BracketItem::Field(field) = item else {
            self.state = Quoting::Ended;
            return None;
        };
        Some(field.into())
    }

    /// The field in quotes that starts `text`, and what follows it. A quote inside is doubled, or else
    /// follows a backslash. A field that only starts with a quotation, as `"Weird Al" Yankovic` does, is `None`.
    fn quoted(&self, text: &'t [u8]) -> Result<Option<(Field<'t>, &'t [u8])>, BadRow> {
        let dialect = self.dialect;
        let inner = &text[1..];
        let mut fault = None;
        for escape in *b"\"\\" {
            let mut from = 0;
            let close = loop {
                let stop = if dialect.delimiter == BLANKS { b'\n' } else { b'"' };
                match memchr::memchr2(b'"', stop, &inner[from..]).map(|at| from + at) {
                    Some(at) if inner[at] == b'\n' => break None,
                    Some(at) if escape == b'"' && inner.get(at + 1) == Some(&b'"') => from = at + 2,
                    Some(at) if escape == b'\\' && inner[..at].ends_with(b"\\") => from = at + 1,
                    close => break close,
                }
            };
            let Some(close) = close else {
                fault = fault.or((escape == b'"' && dialect.delimiter != BLANKS).then_some(BadRow::Unclosed));
                break;
            };
            let field = inner[..close].trim_ascii();
            let after = &inner[close + 1..];
            let after = if dialect.delimiter == BLANKS { after } else { dialect.unpadded(after) };
            if after.first().is_none_or(|&byte| dialect.ends_field(byte)) {
                return Ok(Some((unescaped(field, escape), after)));
            }
            if escape == b'"' && dialect.delimiter != b'\t' && inner[..close].contains(&b'\n') {
                fault = Some(BadRow::Stray);
            }
        }
        fault.map_or(Ok(None), Err)
    }
}

fn unescaped(field: &[u8], escape: u8) -> Field<'_> {
    if !field.contains(&b'"') {
        return Cow::Borrowed(field);
    }
    let escaped = if escape == b'"' { "\"\"" } else { "\\\"" };
    Cow::Owned(String::from_utf8_lossy(field).replace(escaped, "\"").into_bytes())
}

impl<'t> Iterator for Fields<'_, 't> {
    type Item = Field<'t>;

    #[inline]
    fn next(&mut self) -> Option<Field<'t>> {
        if self.state != Quoting::Open {
            return None;
        }
        let dialect = self.dialect;
        if dialect.is_bracketed {
            return self.next_in_brackets();
        }
        let text = dialect.unpadded(self.rest);
        if dialect.delimiter == BLANKS {
            let is_remark = text.starts_with(b"#") && dialect.is_comment(text) && self.taken > 1;
            if is_remark || matches!(text, [] | [b'\n', ..]) {
                (self.rest, self.state) = (split_line(text).1, Quoting::Ended);
                return None;
            }
        }
        let quoted = if text.starts_with(b"\"") { self.quoted(text) } else { Ok(None) };
        let (field, after) = match quoted {
            Ok(Some(quoted)) => quoted,
            Ok(None) => {
                let end = text.iter().position(|&byte| dialect.ends_field(byte)).unwrap_or(text.len());
                (Cow::Borrowed(text[..end].trim_ascii_end()), &text[end..])
            }
            Err(fault) => {
                self.state = Quoting::Failed(fault);
                return None;
            }
        };
        self.taken += 1;
        self.rest = after.get(1..).unwrap_or_default();
        if matches!(after, [] | [b'\n', ..]) {
            self.state = Quoting::Ended;
        }
        Some(without_hard_spaces(field))
    }
}

/// Text pasted from a web page brings no-break and zero-width spaces along.
#[inline]
fn without_hard_spaces(field: Field<'_>) -> Field<'_> {
    let (Some(first), Some(last)) = (field.first(), field.last()) else { return field };
    if (first | last).is_ascii() {
        return field;
    }
    let is_space = |c: char| c.is_whitespace() || c == '\u{200b}';
    match str::from_utf8(&field).map(|text| text.trim_matches(is_space)) {
        Ok(trimmed) if trimmed.len() < field.len() => Cow::Owned(trimmed.into()),
        _ => field,
    }
}
