//! Text in which the options are kept as data until a front end words them.

use std::fmt::{Display, Write};

use super::setting::{Advice, Setting, SettingValue, Wording};

/// Joins pieces into a [`Message`]. A literal is a format string, and any other piece is a
/// [`Setting`], its [`to`](Setting::to) or [`switched`](Setting::switched), a message, or `Display`.
///
/// `message!["holds {count} graphs; pick one with ", Setting::Member.to(first)]`
macro_rules! message {
    (@add $whole:expr;) => { $whole };
    (@add $whole:expr; $text:literal $(, $($rest:tt)*)?) => {
        $crate::error::message!(@add $whole.and(format_args!($text)); $($($rest)*)?)
    };
    (@add $whole:expr; $piece:expr $(, $($rest:tt)*)?) => {
        $crate::error::message!(@add $whole.and($piece); $($($rest)*)?)
    };
    ($($pieces:tt)*) => { $crate::error::message!(@add $crate::error::Message::default(); $($pieces)*) };
}
pub(crate) use message;

#[derive(Clone, Debug, Default)]
pub(crate) struct Message(Vec<Fragment>);

#[derive(Clone, Debug)]
enum Fragment {
    Text(String),
    Advice(Advice),
}

impl Message {
    pub fn and(mut self, more: impl Into<Self>) -> Self {
        self.0.extend(more.into().0);
        self
    }

    pub fn advice(&self) -> impl Iterator<Item = &Advice> {
        self.0.iter().filter_map(|piece| match piece {
            Fragment::Advice(advice) => Some(advice),
            Fragment::Text(_) => None,
        })
    }

    /// One line, safe to print on a terminal.
    pub fn worded(&self, wording: Wording) -> String {
        let worded = |piece: &Fragment| match piece {
            Fragment::Text(text) => printable(text),
            Fragment::Advice(Advice(setting, value)) => printable(&wording(*setting, value)),
        };
        self.0.iter().map(worded).collect()
    }
}

impl<T: Display> From<T> for Message {
    fn from(text: T) -> Self {
        Self(vec![Fragment::Text(text.to_string())])
    }
}

impl From<Advice> for Message {
    fn from(advice: Advice) -> Self {
        Self(vec![Fragment::Advice(advice)])
    }
}

impl From<Setting> for Message {
    fn from(setting: Setting) -> Self {
        Advice(setting, SettingValue::Unstated).into()
    }
}

/// Escapes control characters, so that a label or a file name cannot drive the terminal.
fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}') {
            let _ = write!(shown, "{}", c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown
}
