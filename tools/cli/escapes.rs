//! How labels are spelled on a terminal, and how any spelling of the output is read back.

use std::fmt::Write;

/// Control characters, and those that turn the direction of what follows.
pub fn drives_terminal(c: char) -> bool {
    c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// `\u001b` is right both in a line, where a label's own backslash is doubled, and in JSON.
pub fn for_terminal(output: &str) -> String {
    let mut shown = String::with_capacity(output.len());
    for c in output.chars() {
        if drives_terminal(c) && !matches!(c, '\t' | '\n') {
            let _ = write!(shown, "\\u{:04x}", u32::from(c));
        } else {
            shown.push(c);
        }
    }
    shown
}

/// The label that a line, JSON or a message spells this way, or `None` if none of them would.
pub fn unescape(mut spelling: &str) -> Option<String> {
    let mut label = String::new();
    while let Some((before, escape)) = spelling.split_once('\\') {
        let code_point = |digits| u32::from_str_radix(digits, 16).ok().and_then(char::from_u32);
        let (meant, rest) = match escape.split_at_checked(1)? {
            ("t", rest) => ('\t', rest),
            ("n", rest) => ('\n', rest),
            ("r", rest) => ('\r', rest),
            ("b", rest) => ('\u{8}', rest),
            ("f", rest) => ('\u{c}', rest),
            ("\\", rest) => ('\\', rest),
            ("\"", rest) => ('"', rest),
            ("u", rest) => {
                let (digits, rest) = match rest.strip_prefix('{') {
                    Some(braced) => braced.split_once('}')?,
                    None => rest.split_at_checked(4)?,
                };
                (code_point(digits)?, rest)
            }
            _ => return None,
        };
        label.extend(before.chars().chain([meant]));
        spelling = rest;
    }
    Some(label + spelling)
}
