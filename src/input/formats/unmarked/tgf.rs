//! The Trivial Graph Format: a line `id [label]` for each vertex, a lone `#`, and a line `id id [label]` for each edge.

use std::collections::HashSet;

use crate::error::{Result, Setting, message};
use crate::input::bytes::text::{Sample, Text, words};
use crate::input::edges::emitter::Emitter;
use crate::input::edges::nodes::NodeTable;
use crate::input::job::{ReadJob, shown};
use crate::input::numbers::{integer, real};

/// The first word of a line, and the rest.
fn split(line: &[u8]) -> (&[u8], &[u8]) {
    let (id, rest) = line.split_at(line.iter().position(u8::is_ascii_whitespace).unwrap_or(line.len()));
    (id, rest.trim_ascii_start())
}

/// An edge list may have a lone `#` too, so the lines above it must describe the vertices of those below.
pub fn is_start(job: &ReadJob<'_>, sample: Sample<'_>) -> Result<bool> {
    let lines = || sample.lines().filter(|line| !line.is_empty());
    let is_named = job.is_named(&["tgf"]);
    let mark = lines().position(|line| line == b"#");
    let Some(mark) = mark.filter(|_| !is_named) else {
        return Ok(is_named && (mark.is_some() || !sample.is_whole));
    };
    let nodes: Vec<_> = lines().take(mark).map(split).collect();
    let ids: HashSet<&[u8]> = nodes.iter().map(|&(id, _)| id).collect();
    if nodes.len() < 2 || ids.len() < nodes.len() || ids.iter().any(|id| b"#%".contains(&id[0])) {
        return Ok(false);
    }
    let is_numbered = [0, 1]
        .into_iter()
        .any(|first| nodes.iter().zip(first..).all(|((id, _), at)| integer(id) == Some(at)));
    let is_named_number = |(id, label): &(&[u8], &[u8])| {
        real(id).is_some() && !label.is_empty() && real(split(label).0).is_none()
    };
    let edges = || lines().skip(mark + 1);
    let is_inside = |line| words(line).take(2).filter(|end| ids.contains(end)).count() == 2;
    if nodes.iter().all(is_named_number)
        && edges().all(|line| words(line).take(2).all(|end| real(end).is_some()))
    {
        return Ok(true);
    } else if edges().next().is_none() || !edges().all(is_inside) {
        return Ok(false);
    }
    let could_be_edge = |&(id, label): &(&[u8], &[u8])| !label.is_empty() && label != id;
    let names_other = nodes.iter().any(|(_, label)| ids.contains(split(label).0));
    match (nodes.iter().all(could_be_edge), is_numbered, names_other) {
        (false, ..) | (true, true, false) => Ok(true),
        (true, false, true) => Ok(false),
        _ => Err(job.fault(message![
            "the lines above the lone # could be vertices or edges; say which with ",
            Setting::InputFormat.to("tgf"),
            " or ",
            Setting::InputFormat.to("edges")
        ])),
    }
}

pub fn read(text: &mut Text<'_>, out: &mut Emitter<'_>) -> Result<&'static str> {
    let mut nodes = NodeTable::new(out.job);
    let mut is_below_mark = false;
    while let Some((number, line)) = text.next_line()? {
        out.line = number;
        match split(line) {
            ([], _) => {}
            (b"#", _) => is_below_mark = true,
            (id, label) if !is_below_mark => {
                nodes.declare(id, if label.is_empty() { id } else { label }, id, out)?
            }
            (_, []) => {
                return Err(
                    out.fault(format_args!("expected two vertices, found one ({}); correct it", shown(line)))
                );
            }
            (from, rest) => {
                let (to, label) = split(rest);
                let kept = out.passes(Some(label).filter(|label| !label.is_empty()))?;
                nodes.edge_between(nodes.declared_ends([from, to], out)?, kept, out)?;
            }
        }
    }
    if !is_below_mark && out.job.options.format.is_none() {
        return Err(out.job.fault(message![
            "it has no lone # before its edges; download it again if it is cut short, or name another ",
            Setting::InputFormat
        ]));
    }
    nodes.finish(out).map(|()| "TGF")
}
