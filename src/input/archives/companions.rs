//! The file of an archive that lists the vertices of the edges beside it, and so brings the isolated ones:
//! Graphalytics has `g.v` beside `g.e`, and the Open Graph Benchmark `num-node-list.csv` beside `edge.csv`.

use crate::error::Result;
use crate::input::bytes::text::{Text, words};
use crate::input::edges::emitter::Emitter;
use crate::input::numbers::integer;

pub struct Companion {
    /// The path of the edges in the archive, uncompressed.
    pub edges: String,
    /// It gives the number of vertices, and not each one.
    is_count: bool,
}

/// A name without the extension of its compression.
pub fn uncompressed(name: &str) -> &str {
    [".gz", ".bz2", ".xz", ".zst"].iter().find_map(|extension| name.strip_suffix(extension)).unwrap_or(name)
}

impl Companion {
    pub fn named(name: &str) -> Option<Self> {
        let name = uncompressed(name);
        let listed = name.strip_suffix(".v").map(|stem| Self { edges: format!("{stem}.e"), is_count: false });
        let counted = |folder| Self { edges: format!("{folder}edge.csv"), is_count: true };
        listed.or_else(|| name.strip_suffix("num-node-list.csv").map(counted))
    }

    /// Emits the vertices. It returns false, and emits none, if the file is something else.
    pub fn read(&self, text: &mut Text<'_>) -> Result<bool> {
        let first_number = |line| words(line).next().and_then(integer);
        if !text.sample().data_lines().all(|line| first_number(line).is_some()) {
            return Ok(false);
        }
        let mut out = Emitter::new(text.job);
        let mut counts = 0;
        while let Some((number, line)) = text.next_line()? {
            out.line = number;
            let Some(field) = words(line).next() else { continue };
            let value = out.id(Some(field), &(0..=u64::MAX))?;
            counts += u64::from(self.is_count);
            match counts {
                0 => out.number_vertices(value..=value)?,
                1 if value == 0 => {}
                1 => out.job.check_vertices(value).and_then(|()| out.number_vertices(0..=value - 1))?,
                _ => return Err(out.fault("this counts the vertices of a second graph, and each numbers them from 0; save the one that you want as a file of its own")),
            }
        }
        out.send().map(|()| true)
    }
}
