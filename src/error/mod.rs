//! The one error type. A message names the file, the line where there is one, the cause and the remedy.

mod message;
mod setting;
mod size;

use std::fmt::{self, Display};
use std::io;
use std::panic::AssertUnwindSafe;
use std::path::Path;

pub(crate) use message::{Message, message};
pub(crate) use setting::plain_wording;
pub use setting::{Setting, SettingValue, Wording};
pub(crate) use size::{ByteSize, MIB};

/// A result whose error is [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why an operation failed. Its `Display` form is one line, safe to print on a terminal.
#[derive(Debug)]
pub struct Error {
    kind: ErrorKind,
    message: Message,
    /// What did not fit in memory, and the cap that the message names.
    shortage: Option<(Message, ByteSize)>,
    /// It is never changed, so a panic cannot leave it broken.
    source: Option<AssertUnwindSafe<io::Error>>,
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
    /// A count does not fit the 64 bits of this call. Another call gives it whole.
    Overflow,
}

impl Error {
    /// The broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// A memory cap, in bytes, under which the job would get past this point.
    pub fn memory_needed(&self) -> Option<u64> {
        self.shortage.as_ref().map(|(_, needed)| needed.0)
    }

    /// The options that are at fault or would help, in the order in which the message names them.
    pub fn settings(&self) -> impl Iterator<Item = (Setting, &SettingValue)> {
        self.message.advice().map(|advice| (advice.0, &advice.1))
    }

    /// The message, with its options spelled by `wording`.
    pub fn worded(&self, wording: Wording) -> String {
        self.message.worded(wording)
    }

    pub(crate) fn new(kind: ErrorKind, message: impl Into<Message>) -> Self {
        Self { kind, message: message.into(), shortage: None, source: None }
    }

    /// An error about `path` as a whole.
    pub(crate) fn at(kind: ErrorKind, path: &Path, message: impl Into<Message>) -> Self {
        Self::new(kind, message![path.display(), ": ", message])
    }

    /// `action` completes "cannot ...".
    pub(crate) fn io(path: &Path, action: impl Into<Message>, cause: &io::Error) -> Self {
        use io::ErrorKind::*;
        let remedy = match cause.kind() {
            StorageFull | QuotaExceeded | FileTooLarge => {
                "; free some space or choose another place, and run again"
            }
            NotFound => "; check the path",
            PermissionDenied | ReadOnlyFilesystem => "; check its permissions or choose another place",
            _ => "",
        };
        let source = match cause.raw_os_error() {
            Some(code) => io::Error::from_raw_os_error(code),
            None => io::Error::new(cause.kind(), cause.to_string()),
        };
        let error =
            Self::at(ErrorKind::Io(cause.kind()), path, message!["cannot ", action, ": {cause}{remedy}"]);
        Self { source: Some(AssertUnwindSafe(source)), ..error }
    }

    /// `what` does not fit in `cap`, and `enough` bytes would do for all the rest of the job.
    pub(crate) fn memory(what: impl Into<Message>, enough: u64, cap: u64) -> Self {
        let enough = ByteSize::rounded_up(enough);
        let cause = message![what, " does not fit in ", ByteSize(cap), " of memory; "];
        let error =
            Self::new(ErrorKind::Memory, message![cause.clone(), Setting::Memory.to(enough), " would do"]);
        Self { shortage: Some((cause, enough)), ..error }
    }

    /// For a step that others follow, whose needs are not known yet: a cap that it names is no promise.
    pub(crate) fn at_least(self) -> Self {
        match &self.shortage {
            Some((cause, needed)) => Self {
                message: message![cause.clone(), "give it at least ", Setting::Memory.to(needed)],
                ..self
            },
            None => self,
        }
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.worded(plain_wording))
    }
}

impl std::error::Error for Error {
    /// The operating system's error, for [`ErrorKind::Io`]. The message holds its words already.
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.source.as_ref().map(|cause| &cause.0 as _)
    }
}

/// Attaches the path and the action to an I/O error.
pub(crate) trait IoContext<T> {
    fn context(self, path: &Path, action: impl Into<Message>) -> Result<T>;
}

impl<T> IoContext<T> for io::Result<T> {
    fn context(self, path: &Path, action: impl Into<Message>) -> Result<T> {
        self.map_err(|cause| Error::io(path, action, &cause))
    }
}
