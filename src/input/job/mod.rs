//! One input, or one file of an archive, with everything that reading it needs.

pub mod batch;
pub mod filter;
pub mod limits;
pub mod options;
pub mod settings;

use std::any::Any;
use std::fmt::Display;
use std::io;
use std::path::PathBuf;

use crate::error::{Error, ErrorKind, Message, Result, Setting, message};
use crate::graph::MAX_VERTICES;
use crate::input::{EdgeSink, InputFormat};
use crate::runtime::Runtime;
use limits::{InputLimits, WRAPPINGS};
use settings::ReadSettings;

#[derive(Clone)]
pub struct ReadJob<'a> {
    /// For messages, and as a hint of the format.
    pub name: PathBuf,
    /// The archives and compression opened so far, outermost first.
    pub wrappings: Vec<&'static str>,
    pub budget: InputLimits,
    pub options: &'a ReadSettings,
    pub runtime: &'a Runtime,
    pub sink: &'a dyn EdgeSink,
    /// The one reading of the inputs that are parts of a table. Its type is that of a later step.
    pub parts: Option<&'a (dyn Any + Sync)>,
}

impl<'a> ReadJob<'a> {
    pub fn new(
        name: PathBuf,
        budget: InputLimits,
        options: &'a ReadSettings,
        runtime: &'a Runtime,
        sink: &'a dyn EdgeSink,
    ) -> Self {
        Self { name, wrappings: Vec::new(), budget, options, runtime, sink, parts: None }
    }

    /// How many threads may work on this input. Outside a thread pool there is one.
    pub fn threads(&self) -> usize {
        let pool = rayon::current_thread_index().map_or(1, |_| rayon::current_num_threads());
        pool.min(self.runtime.threads).min(self.budget.threads())
    }

    /// How many chunks may be read ahead, and how many may wait to be parsed. With a few for each of the
    /// other threads, they stay busy while the reading one parses.
    pub fn chunks_in_flight(&self) -> usize {
        (4 * (self.threads() - 1)).min(2 * (self.budget.tasks() - 1))
    }

    /// Whether the thread that hands out the work also takes a share of it. Among many threads it does not,
    /// since the others would run dry meanwhile.
    pub fn reader_helps(&self) -> bool {
        self.threads() < 8
    }

    pub fn check_wrappings(&self) -> Result<()> {
        if self.wrappings.len() <= WRAPPINGS {
            return Ok(());
        }
        Err(self
            .fault(format_args!("it is wrapped more than the limit of {WRAPPINGS} times; unpack it first")))
    }

    /// Whether the name has one of these extensions, at its end or before others.
    pub fn is_named(&self, extensions: &[&str]) -> bool {
        let name = self.name.file_name().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
        name.split('.').skip(1).any(|part| extensions.contains(&part))
    }

    pub fn is_in_archive(&self) -> bool {
        self.wrappings.iter().any(|&wrapping| matches!(wrapping, "zip" | "tar" | "xlsx"))
    }

    /// The sheet, the matrix or the graph to read from a file of several. In an archive, the name is the file's.
    pub fn wanted_part(&self) -> Option<&'a str> {
        self.options.member.as_deref().filter(|_| !self.is_in_archive())
    }

    /// Refuses a stated format that the binary `found` cannot be read as. One that holds a table may be any table.
    pub fn expect_format(&self, found: InputFormat, description: &str) -> Result<()> {
        use InputFormat::{AdjacencyList, Edges, Matrix, Npz, Sif};
        match self.options.format {
            Some(Edges | AdjacencyList | Matrix | Sif) if found != Npz => Ok(()),
            Some(stated) if stated != found => {
                Err(self.fault(message!["this is {description}; drop ", Setting::InputFormat.to(stated)]))
            }
            _ => Ok(()),
        }
    }

    pub fn fault(&self, message: impl Into<Message>) -> Error {
        Error::at(ErrorKind::Input, &self.name, message)
    }

    pub fn fault_at(&self, line: u64, message: impl Into<Message>) -> Error {
        Error::new(ErrorKind::Input, message![self.name.display(), ":{line}: ", message])
    }

    pub fn warn(&self, message: impl Into<Message>) {
        self.runtime.warn(message![self.name.display(), ": ", message]);
    }

    /// Recovers an [`Error`] that a reader further in has wrapped.
    pub fn read_fault(&self, cause: io::Error) -> Error {
        cause.downcast().unwrap_or_else(|cause| Error::io(&self.name, "read the input", &cause))
    }

    /// `what` needs `needed` bytes of a share that has `allowed`.
    pub fn too_large(&self, what: impl Display, needed: u64, allowed: u64) -> Error {
        let cap = self.runtime.memory;
        let enough = self.budget.cap_that_grows(allowed, needed);
        Error::memory(format_args!("{}: {what}", self.name.display()), enough, cap).at_least()
    }

    /// Refuses a table that has outgrown its share. How large it would get is not known yet.
    pub fn check_held(&self, what: &str, bytes: usize) -> Result<()> {
        match (bytes as u64, self.budget.held()) {
            (bytes, allowed) if bytes > allowed => Err(self.too_large(what, 4 * bytes, allowed)),
            _ => Ok(()),
        }
    }

    /// Refuses a declared number of vertices before any work goes into it.
    pub fn check_vertices(&self, vertices: u64) -> Result<()> {
        if vertices > MAX_VERTICES {
            let message = format_args!("declares {vertices} vertices, and the limit is {MAX_VERTICES}");
            return Err(self.fault(message));
        }
        if vertices * 8 > self.runtime.memory {
            let what = format_args!("{}: a graph of {vertices} vertices", self.name.display());
            return Err(Error::memory(what, (64 << 20) + vertices * 16, self.runtime.memory).at_least());
        }
        Ok(())
    }

    /// Fewer entries than declared mean a cut file. More mean only a careless count.
    pub fn check_count(&self, found: u64, declared: u64, entries: &str) -> Result<()> {
        let counts = format!("declares {declared} {entries} and holds {found}");
        if found < declared {
            return Err(self.fault(format_args!("{counts}; it is cut short, so download or export it again")));
        }
        if found > declared {
            self.warn(format_args!("{counts}; all of them were read"));
        }
        Ok(())
    }

    /// Refuses a filter of weights for an input that has no weights.
    pub fn forbid_weights(&self) -> Result<()> {
        let Some(filter) = self.options.filter else { return Ok(()) };
        let bound = filter.least.map(|_| Setting::MinWeight).or(filter.most.map(|_| Setting::MaxWeight));
        Err(self.fault(match bound.filter(|_| !filter.keeps_weights) {
            Some(bound) => message!["its edges have no weights; drop ", bound],
            None => "its edges have no weights to keep, and so none to score cliques by".into(),
        }))
    }
}

/// The start of `text` in quotes, for a message.
pub fn shown(text: &[u8]) -> String {
    const SHOWN_CHARACTERS: usize = 60;
    let text = String::from_utf8_lossy(&text[..text.len().min(4 * SHOWN_CHARACTERS + 4)]);
    match text.char_indices().nth(SHOWN_CHARACTERS) {
        Some((cut, _)) => format!("\"{}...\"", &text[..cut]),
        None => format!("\"{text}\""),
    }
}
