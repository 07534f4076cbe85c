//! Labels inside a line: tab, newline, carriage return and backslash are escaped.

use std::borrow::Cow;

use crate::bits::low_bits;

/// True if one of the lowest `count` bytes of `word` is a backslash or a control character.
#[inline(always)]
pub(super) fn may_need_escape(word: u64, count: usize) -> bool {
    let each = |byte: u8| u64::from_le_bytes([byte; 8]);
    // A borrow can only mark a byte above one that is rightly marked.
    let below = |word: u64, limit: u8| word.wrapping_sub(each(limit)) & !word & each(0x80);
    (below(word, b' ') | below(word ^ each(b'\\'), 1)) & low_bits(8 * count) != 0
}

pub(crate) fn escape_label(label: &[u8], out: &mut Vec<u8>) {
    let words = label.as_chunks().0;
    let last = label.last_chunk();
    if last.is_some() && !words.iter().chain(last).any(|&word| may_need_escape(u64::from_le_bytes(word), 8)) {
        return out.extend_from_slice(label);
    }
    for &byte in label {
        match byte {
            b'\t' => out.extend_from_slice(b"\\t"),
            b'\n' => out.extend_from_slice(b"\\n"),
            b'\r' => out.extend_from_slice(b"\\r"),
            b'\\' => out.extend_from_slice(b"\\\\"),
            _ => out.push(byte),
        }
    }
}

/// The label that a line spells this way.
pub(crate) fn unescape_label(spelling: &[u8]) -> Cow<'_, [u8]> {
    if !spelling.contains(&b'\\') {
        return spelling.into();
    }
    let mut bytes = spelling.iter().copied();
    let next_byte = || match bytes.next()? {
        b'\\' => bytes.next().map(|escaped| match escaped {
            b't' => b'\t',
            b'n' => b'\n',
            b'r' => b'\r',
            other => other,
        }),
        byte => Some(byte),
    };
    std::iter::from_fn(next_byte).collect()
}

/// Joins labels as a line of a `tsv` shard, without the line ending.
///
/// ```
/// assert_eq!(mce_cliques::tsv_line(&["a", "b\tc"]), "a\tb\\tc");
/// ```
pub fn tsv_line(labels: &[impl AsRef<str>]) -> String {
    let mut line = Vec::new();
    for label in labels {
        escape_label(label.as_ref().as_bytes(), &mut line);
        line.push(b'\t');
    }
    line.pop();
    String::from_utf8(line).expect("escaping keeps UTF-8 whole")
}
