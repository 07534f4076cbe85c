//! The Large Graph Layout format: `# name` starts a vertex, and each line below is a neighbour, perhaps
//! with a weight. An edge list with comments of one word has the same shape, so detection needs more.

use std::collections::HashSet;

use crate::error::{Message, Result, Setting, message};
use crate::input::InputFormat;
use crate::input::bytes::text::{Sample, Text, words};
use crate::input::edges::emitter::{Direction, Emitter};
use crate::input::job::{ReadJob, shown};
use crate::input::numbers::real;

/// So many comments of one word each, all different, are no accident.
const MANY_HEADS: usize = 8;

enum LglLine<'t> {
    Head(&'t [u8]),
    Neighbour(&'t [u8], Option<&'t [u8]>),
}

fn parse(line: &[u8]) -> Option<LglLine<'_>> {
    let mut fields = words(line.strip_prefix(b"#").unwrap_or(line));
    match (fields.next()?, fields.next(), fields.next()) {
        (name, None, _) if line[0] == b'#' => Some(LglLine::Head(name)),
        (name, weight, None) if line[0] != b'#' && weight.is_none_or(|weight| real(weight).is_some()) => {
            Some(LglLine::Neighbour(name, weight))
        }
        _ => None,
    }
}

/// Whether this is LGL, or else the doubt, where it could be nothing else that holds a graph.
pub fn is_start(job: &ReadJob<'_>, sample: Sample<'_>) -> Result<bool, Message> {
    let mut lines = sample.lines().filter(|line| !line.is_empty()).map(parse).peekable();
    let Some(&Some(LglLine::Head(mut head))) = lines.peek() else { return Ok(false) };
    if job.is_named(&["lgl"]) {
        return Ok(lines.all(|line| line.is_some()));
    }
    let mut heads = HashSet::new();
    let mut neighbours = HashSet::new();
    let mut arcs = HashSet::new();
    let mut weights = 0;
    let mut has_fraction = false;
    for line in lines {
        match line {
            Some(LglLine::Head(name)) if heads.insert(name) => head = name,
            Some(LglLine::Neighbour(name, weight))
                if !name.iter().any(|byte| b",;|".contains(byte)) && arcs.insert([head, name]) =>
            {
                neighbours.insert(name);
                weights += usize::from(weight.is_some());
                has_fraction |= weight.and_then(real).is_some_and(|weight| weight.fract() != 0.0);
            }
            _ => return Ok(false),
        }
    }
    let are_numbers = |names: &HashSet<&[u8]>| names.iter().all(|name| real(name).is_some());
    let could_be_edges = weights > 0 && !has_fraction;
    let loops = arcs.iter().filter(|[from, to]| from == to).count();
    if arcs.is_empty() || could_be_edges && 2 * loops >= arcs.len() {
        return Ok(false);
    }
    let is_borne_out = heads.len() > 1
        && (!heads.is_disjoint(&neighbours)
            || are_numbers(&heads) == are_numbers(&neighbours)
                && (heads.len() >= MANY_HEADS || !could_be_edges && neighbours.len() < arcs.len()));
    if !is_borne_out && (weights == 0 || heads.len() > 1 && has_fraction) {
        let remedy =
            message!["say ", Setting::InputFormat.to(InputFormat::Lgl), " if `# name` starts a vertex"];
        return Err(message!["this could be LGL, or a list of names under comments; ", remedy]);
    }
    Ok(is_borne_out)
}

pub fn read(text: &mut Text<'_>, out: &mut Emitter<'_>) -> Result<String> {
    out.direction = Direction::Undirected;
    let mut head = Vec::new();
    while let Some((number, line)) = text.next_line()? {
        out.line = number;
        match parse(line) {
            Some(LglLine::Head(name)) => {
                out.vertex(name)?;
                name.clone_into(&mut head);
            }
            Some(LglLine::Neighbour(name, weight)) if !head.is_empty() => {
                out.edge(&head, name, out.passes(weight)?)?;
            }
            _ if line.is_empty() => {}
            _ => {
                let cause = "expected `# name`, or below that a neighbour and perhaps a weight, found ";
                return Err(out.fault(message![
                    cause,
                    shown(line),
                    "; correct it, or name another ",
                    Setting::InputFormat
                ]));
            }
        }
    }
    Ok("LGL".to_owned())
}
