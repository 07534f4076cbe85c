//! The format of subgraph matchers and miners: `t VERTICES EDGES`, then lines `v id class` and `e id id`.

use crate::error::Result;
use crate::input::bytes::text::{Sample, Text, is_remark, words};
use crate::input::edges::emitter::{Direction, Emitter};
use crate::input::job::shown;
use crate::input::numbers::{integer, integers};

pub fn is_start(sample: Sample<'_>) -> bool {
    let is_tagged = |line| {
        let mut fields = words(line);
        match (fields.next(), fields.next().and_then(integer)) {
            (Some(b"t"), _) | (Some(b"v"), Some(_)) => true,
            (Some(b"e"), Some(_)) => fields.next().and_then(integer).is_some(),
            _ => false,
        }
    };
    let starts = |tag: u8| sample.data_lines().any(|line| line[0] == tag);
    sample.data_lines().all(is_tagged) && starts(b'v') && (starts(b't') || starts(b'e') || !sample.is_whole)
}

pub fn read(text: &mut Text<'_>, out: &mut Emitter<'_>) -> Result<&'static str> {
    let any = 0..=u64::MAX;
    let mut sizes = None;
    let mut vertices = 0;
    out.direction = Direction::Undirected;
    while let Some((number, line)) = text.next_line()? {
        out.line = number;
        let mut fields = words(line);
        match fields.next() {
            _ if is_remark(line) || line.ends_with(b"# -1") => {}
            Some(b"t") if vertices > 0 => {
                return Err(
                    out.fault("a second graph starts here; save the one that you want as a file of its own")
                );
            }
            Some(b"t") => sizes = integers(&line[1..]),
            Some(b"v") => {
                let id = out.id(fields.next(), &any)?;
                vertices += 1;
                out.number_vertices(id..=id)?;
            }
            Some(b"e") => out.number_edge(
                out.id(fields.next(), &any)?,
                out.id(fields.next(), &any)?,
                out.passes(fields.next())?,
            )?,
            _ => {
                return Err(out.fault(format_args!(
                    "expected a line that starts with `v` or `e`, found {}; correct it",
                    shown(line)
                )));
            }
        }
    }
    // Some programs write the graph's number and then its vertices.
    if let Some(&[declared @ (2..), edges]) =
        sizes.as_deref().filter(|sizes| sizes.last() != Some(&vertices) || sizes[0] == vertices)
    {
        out.job.check_count(vertices, declared, "vertices")?;
        out.job.check_count(out.tally.entries, edges, "edges")?;
    }
    Ok("lines of `v` for vertices and `e` for edges")
}
