//! Streams a list that may be too large to hold, as lines or as the first member of the JSON object.

use std::io::{self, BufWriter, Write};
use std::ops::ControlFlow;

use anyhow::Context;
use serde_json::Value;

use super::stdout::{Stdout, stdout};
use super::{counts, terminal};

pub struct ListPrinter {
    out: BufWriter<Stdout>,
    /// The list's key, for JSON.
    key: Option<&'static str>,
    pub items: u64,
    written: io::Result<()>,
}

impl ListPrinter {
    pub fn new(is_json: bool, key: &'static str) -> Self {
        let out = BufWriter::with_capacity(1 << 16, stdout());
        Self { out, key: is_json.then_some(key), items: 0, written: Ok(()) }
    }

    pub fn item(&mut self, line: impl FnOnce() -> String, value: impl FnOnce() -> Value) -> ControlFlow<()> {
        self.item_with(|out, is_json| match is_json {
            true => write!(out, "{}", counts::json_text(&value())),
            false => write!(out, "{}", line()),
        })
    }

    /// `write` is told whether to write JSON.
    pub fn item_with(
        &mut self,
        write: impl FnOnce(&mut dyn Write, bool) -> io::Result<()>,
    ) -> ControlFlow<()> {
        let (before, after) = match (self.key, self.items) {
            (None, _) => (String::new(), "\n"),
            (Some(key), 0) => (format!("{{\"{key}\":["), ""),
            (Some(_), _) => (",".to_owned(), ""),
        };
        if self.items == 0 {
            terminal::clear_progress();
        }
        self.items += 1;
        let out = &mut self.out;
        self.written = write!(out, "{before}")
            .and_then(|()| write(out, self.key.is_some()))
            .and_then(|()| write!(out, "{after}"));
        if self.written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }

    /// For JSON, `figures` are the object's other members.
    pub fn finish(self, figures: &Value) -> anyhow::Result<()> {
        self.finish_with(|out| write!(out, "{}", &counts::json_text(figures)[1..]))
    }

    /// For JSON, `write_rest` writes the object's other members and its closing brace.
    pub fn finish_with(
        mut self,
        write_rest: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> anyhow::Result<()> {
        terminal::clear_progress();
        let out = &mut self.out;
        let ended = self.written.and_then(|()| {
            match (self.key, self.items) {
                (None, _) => return Ok(()),
                (Some(key), 0) => write!(out, "{{\"{key}\":[],")?,
                (Some(_), _) => write!(out, "],")?,
            }
            write_rest(out).and_then(|()| writeln!(out))
        });
        ended.and_then(|()| out.flush()).context("cannot write to standard output")
    }
}
