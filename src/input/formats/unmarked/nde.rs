//! Nodes, degrees and edges: the number of vertices, a line `vertex degree` for each, and then the edges.

use std::collections::HashSet;

use crate::bits::{Place, set};
use crate::error::{Error, Result, Setting, message};
use crate::input::bytes::text::{Sample, Text, is_remark, words};
use crate::input::edges::emitter::Emitter;
use crate::input::edges::parallel::parse_lines;
use crate::input::job::ReadJob;
use crate::input::numbers::{PlainRows, integers};

/// So many lines numbered 0, 1, 2 that the edges then start again are no accident.
const MANY_LINES: u64 = 5;

/// Each edge is listed once or from both ends, and a degree counts one end or both.
fn add_up(degrees: u128, edges: u64) -> bool {
    [1, 2].into_iter().any(|ends| degrees == ends * u128::from(edges))
}

fn doubt(job: &ReadJob<'_>, degrees: u128, edges: u64) -> Error {
    job.fault(message![
        "it starts as a list of degrees does, but they add up to {degrees} and {edges} edges follow; download it again if it is cut short, or say ",
        Setting::InputFormat.to("edges"), " if every line is an edge"
    ])
}

pub fn is_start(job: &ReadJob<'_>, sample: Sample<'_>) -> Result<bool> {
    let is_named = job.is_named(&["nde"]);
    let mut lines = sample.data_lines().map(integers);
    let vertices = match lines.next().flatten().as_deref() {
        Some(&[vertices]) => vertices,
        // Whether it is directed, and whether it is weighted.
        Some(&[vertices, 0 | 1] | &[vertices, 0 | 1, 0 | 1]) if is_named => vertices,
        _ => return Ok(false),
    };
    let mut degrees = Vec::new();
    let mut listed = HashSet::new();
    let mut is_in_order = true;
    for (vertex, line) in (0..vertices).zip(lines.by_ref()) {
        let Some(&[id, ref rest @ ..]) = line.as_deref() else { return Ok(false) };
        if id >= vertices || !listed.insert(id) || rest.len() != 1 && !is_named {
            return Ok(false);
        }
        degrees.extend(rest.first().copied());
        is_in_order &= id == vertex;
    }
    // No graph has degrees that all differ, as the second ends of a ring do.
    if is_named || degrees.iter().collect::<HashSet<_>>().len() == degrees.len() {
        return Ok(is_named);
    }
    let sum = degrees.iter().map(|&degree| u128::from(degree)).sum();
    let edges = lines.count() as u64;
    match sample.is_whole {
        false => Ok(is_in_order),
        true if degrees.len() as u64 == vertices
            && add_up(sum, edges)
            && (is_in_order || vertices >= MANY_LINES) =>
        {
            Ok(true)
        }
        true if edges > 0 && vertices >= MANY_LINES && is_in_order => Err(doubt(job, sum, edges)),
        true => Ok(false),
    }
}

pub fn read(text: &mut Text<'_>, out: &mut Emitter<'_>) -> Result<&'static str> {
    let job = out.job;
    let vertices = text.next_count("vertices")?;
    job.check_vertices(vertices)?;
    let mut listed = 0;
    let mut degrees = 0;
    let mut seen = vec![0; set::words_for(vertices as usize)];
    while listed < vertices
        && let Some((number, line)) = text.next_line()?
    {
        match integers(line).as_deref() {
            _ if is_remark(line) => continue,
            Some(&[id, degree, ..]) if id < vertices && !set::contains(&seen, Place(id as u32)) => {
                set::insert(&mut seen, Place(id as u32));
                degrees += u128::from(degree);
            }
            _ => {
                return Err(job.fault_at(
                    number,
                    message![
                        "expected a new vertex and its degree; correct it, or say ",
                        Setting::InputFormat.to("edges"),
                        " if every line is an edge"
                    ],
                ));
            }
        }
        listed += 1;
    }
    job.check_count(listed, vertices, "vertices")?;
    let ids = vertices.checked_sub(1).map_or(1..=vertices, |last| 0..=last);
    parse_lines(text, out, &PlainRows::blank_separated(ids.clone()), |line, out| {
        let mut fields = words(line);
        match is_remark(line) {
            true => Ok(()),
            false => out.number_edge(
                out.id(fields.next(), &ids)?,
                out.id(fields.next(), &ids)?,
                out.passes(fields.next())?,
            ),
        }
    })?;
    if !add_up(degrees, out.tally.entries) && job.options.format.is_none() {
        return Err(doubt(job, degrees, out.tally.entries));
    }
    out.number_vertices(ids).map(|()| "nodes, degrees and edges")
}
