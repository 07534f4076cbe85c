//! The one error type. A message names the file, the line where there is one, the cause and the remedy.

use std::fmt::{Display, Write};
use std::io;
use std::path::Path;

use crate::runtime::ByteSize;

/// A result whose error is [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why an operation failed. Its `Display` form is one line, safe to print on a terminal.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// The broad cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The operating system refused a read or a write.
    Io(io::ErrorKind),
    /// An input cannot be read as a graph, or names something that is not there.
    Input,
    /// A graph file or a result is damaged, or comes from a newer release.
    Damaged,
    /// The memory cap is too small for the job.
    Memory,
    /// Going on would replace or mix with something that already exists.
    Conflict,
    /// The options contradict each other.
    Usage,
    /// The work is not finished, and running it again continues it.
    Incomplete,
}

impl Error {
    /// The broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(crate) fn new(kind: ErrorKind, message: impl Display) -> Self {
        Self { kind, message: printable(&message.to_string()) }
    }

    /// An error about `path` as a whole.
    pub(crate) fn at(kind: ErrorKind, path: &Path, message: impl Display) -> Self {
        Self::new(kind, format_args!("{}: {message}", path.display()))
    }

    /// `action` completes "cannot ...".
    pub(crate) fn io(path: &Path, action: &str, cause: &io::Error) -> Self {
        use io::ErrorKind::*;
        let remedy = match cause.kind() {
            StorageFull | QuotaExceeded | FileTooLarge => {
                "; free some space or choose another place, and run again"
            }
            NotFound => "; check the path",
            PermissionDenied | ReadOnlyFilesystem => "; check its permissions or choose another place",
            _ => "",
        };
        Self::at(ErrorKind::Io(cause.kind()), path, format_args!("cannot {action}: {cause}{remedy}"))
    }

    /// `what` needs at least `needed` bytes, which is more than the cap.
    pub(crate) fn memory(what: impl Display, needed: u64, cap: u64) -> Self {
        let (enough, cap) = (ByteSize::rounded_up(needed), ByteSize(cap));
        Self::new(
            ErrorKind::Memory,
            format_args!("{what} does not fit in {cap} of memory; --memory {enough} would do"),
        )
    }
}

/// Attaches the path and the action to an I/O error.
pub(crate) trait IoContext<T> {
    fn context(self, path: &Path, action: &str) -> Result<T>;
}

impl<T> IoContext<T> for io::Result<T> {
    fn context(self, path: &Path, action: &str) -> Result<T> {
        self.map_err(|cause| Error::io(path, action, &cause))
    }
}

/// Escapes control characters, so that a label or a file name cannot drive the terminal.
pub(crate) fn printable(text: &str) -> String {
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
