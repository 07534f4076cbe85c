//! Labels inside a line: tab, newline, carriage return and backslash are escaped.

pub(crate) fn escape_label(label: &[u8], out: &mut Vec<u8>) {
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
