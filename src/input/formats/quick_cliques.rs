//! The input of quick-cliques: the number of vertices, the number of rows, and rows `u,v` counted from 0.

use crate::error::Result;
use crate::input::bytes::text::{Sample, Text};
use crate::input::edges::emitter::Emitter;
use crate::input::edges::parallel::parse_lines;
use crate::input::job::filter::UNWEIGHED;
use crate::input::numbers::{PlainRows, integer};

fn fields(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    line.split(|byte| b", \t".contains(byte)).filter(|field| !field.is_empty())
}

pub fn is_start(sample: Sample<'_>) -> bool {
    let mut lines = sample.lines().filter(|line| !line.is_empty());
    let (Some(_), Some(rows)) = (lines.next().and_then(integer), lines.next().and_then(integer)) else {
        return false;
    };
    // An adjacency list may start with two lone vertices, but is unlikely to hold nothing but pairs.
    let is_pair = |line| fields(line).count() == 2;
    match lines.clone().next() {
        Some(first) => rows > 0 && is_pair(first) && (first.contains(&b',') || lines.all(is_pair)),
        None => rows == 0,
    }
}

pub fn read(text: &mut Text<'_>, out: &mut Emitter<'_>) -> Result<String> {
    let job = out.job;
    job.forbid_weights()?;
    let vertices = text.next_count("vertices")?;
    let rows = text.next_count("edges")?;
    job.check_vertices(vertices)?;
    let ids = vertices.checked_sub(1).map_or(1..=vertices, |last| 0..=last);
    parse_lines(
        text,
        out,
        &PlainRows { separators: *b", ", ..PlainRows::blank_separated(ids.clone()) },
        |line, out| {
            let mut fields = fields(line);
            out.number_edge(out.id(fields.next(), &ids)?, out.id(fields.next(), &ids)?, UNWEIGHED)
        },
    )?;
    // Some writers count edges and list both directions.
    if rows.checked_mul(2) != Some(out.tally.entries) {
        job.check_count(out.tally.entries, rows, "edges")?;
    }
    out.number_vertices(ids)?;
    Ok("quick-cliques".to_owned())
}
