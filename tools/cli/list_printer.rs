//! Streams a list that may be too large to hold, as lines or as the first member of the JSON object.

use std::io::{self, BufWriter, Write};
use std::ops::ControlFlow;

use anyhow::Context;
use mce_cliques::{ErrorKind, Listing, tsv_line};
use serde::Serialize;

use super::json::Object;
use super::long::LongFlag;
use super::terminal;

pub struct ListPrinter {
    out: BufWriter<Box<dyn Write + Send>>,
    /// The list's key, for JSON.
    key: Option<&'static str>,
    pub items: u64,
    written: io::Result<()>,
}

impl ListPrinter {
    pub fn new(is_json: bool, long: LongFlag, key: &'static str) -> Self {
        let out = BufWriter::with_capacity(1 << 16, long.stdout());
        Self { out, key: is_json.then_some(key), items: 0, written: Ok(()) }
    }

    pub fn item<T: Serialize>(
        &mut self,
        line: impl FnOnce() -> String,
        value: impl FnOnce() -> T,
    ) -> ControlFlow<()> {
        self.item_with(|out, is_json| match is_json {
            true => Ok(serde_json::to_writer(out, &value())?),
            false => out.write_all(line().as_bytes()),
        })
    }

    /// An item that is a set of vertices, which may itself be too large to hold.
    pub fn set(&mut self, labels: impl IntoIterator<Item = impl AsRef<str> + Serialize>) -> ControlFlow<()> {
        self.item_with(|out, is_json| {
            if is_json {
                return Ok(serde::Serializer::collect_seq(&mut serde_json::Serializer::new(out), labels)?);
            }
            let mut labels = labels.into_iter().enumerate();
            labels.try_for_each(|(at, label)| {
                write!(out, "{}{}", if at == 0 { "" } else { "\t" }, tsv_line(&[label]))
            })
        })
    }

    /// Prints each set of `listing`, and gives whether those were all.
    pub fn sets(
        &mut self,
        listing: &Listing<String>,
        mut see: impl FnMut(&[String]),
    ) -> mce_cliques::Result<bool> {
        for set in listing.iter() {
            match set {
                Err(error) if error.kind() == ErrorKind::Incomplete => return Ok(false),
                Err(error) => return Err(error),
                Ok(set) if self.set(&set).is_break() => break,
                Ok(set) => see(&set),
            }
        }
        Ok(true)
    }

    /// `write` is told whether to write JSON.
    fn item_with(&mut self, write: impl FnOnce(&mut dyn Write, bool) -> io::Result<()>) -> ControlFlow<()> {
        if self.items == 0 {
            terminal::clear_progress();
        }
        let out = &mut self.out;
        self.written = match (self.key, self.items) {
            (None, _) => write(out, false).and_then(|()| writeln!(out)),
            (Some(key), 0) => write!(out, "{{\"{key}\":[").and_then(|()| write(out, true)),
            (Some(_), _) => write!(out, ",").and_then(|()| write(out, true)),
        };
        self.items += 1;
        if self.written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }

    /// For JSON, `figures` are the object's other members.
    pub fn finish(mut self, figures: &Object) -> anyhow::Result<()> {
        terminal::clear_progress();
        let out = &mut self.out;
        let ended = self.written.and_then(|()| {
            match (self.key, self.items) {
                (None, _) => return Ok(()),
                (Some(key), 0) => write!(out, "{{\"{key}\":[]")?,
                (Some(_), _) => write!(out, "]")?,
            }
            figures.0.iter().try_for_each(|(key, value)| write!(out, ",\"{key}\":{value}"))?;
            writeln!(out, "}}")
        });
        ended.and_then(|()| out.flush()).context("cannot write to standard output")
    }
}
