//! DIMACS as text: `p edge n m` and `e u v`, the `a u v w` of shortest paths, and the bare pairs of PACE.

use crate::error::{Message, Result, Setting, message};
use crate::input::bytes::text::{Sample, Text, words};
use crate::input::edges::emitter::{Direction, Emitter};
use crate::input::edges::parallel::parse_lines;
use crate::input::job::shown;
use crate::input::numbers::{PlainRows, integer};

/// The `p` line.
pub struct ProblemLine {
    pub vertices: u64,
    pub edges: u64,
}

impl ProblemLine {
    pub fn parse(line: &[u8]) -> Option<Self> {
        let mut fields = words(line).peekable();
        fields.next().filter(|tag| tag.eq_ignore_ascii_case(b"p"))?;
        fields.next_if(|kind| integer(kind).is_none());
        Some(Self { vertices: integer(fields.next()?)?, edges: integer(fields.next()?)? })
    }
}

fn is_comment(line: &[u8]) -> bool {
    matches!(line, [] | [b'c' | b'C' | b'#' | b'%', ..])
}

/// The letter of a line such as `e 1 2`.
fn edge_tag(line: &[u8]) -> Option<u8> {
    let mut fields = words(line);
    let (&[tag @ (b'e' | b'a')], from, to) = (fields.next()?, fields.next()?, fields.next()?) else {
        return None;
    };
    integer(from).and(integer(to)).map(|_| tag)
}

pub fn is_start(sample: Sample<'_>) -> bool {
    let mut lines = sample.lines().filter(|line| !is_comment(line));
    match lines.clone().next() {
        // A weighted edge list could start with `p q 1 2`, but would not go on with a number or a tag.
        Some(first) if ProblemLine::parse(first).is_some() => lines.nth(1).is_none_or(|next| {
            let is_tagged =
                matches!(words(next).next(), Some([_])) && words(next).nth(1).and_then(integer).is_some();
            is_tagged || next[0].is_ascii_digit()
        }),
        Some(first) if first.starts_with(b"p edge") || first.starts_with(b"p col ") => true,
        Some(first) => {
            edge_tag(first) == Some(b'e') && lines.all(|line| matches!(words(line).next(), Some(b"e" | b"n")))
        }
        None => false,
    }
}

pub fn read(text: &mut Text<'_>, out: &mut Emitter<'_>) -> Result<String> {
    let job = out.job;
    let problem = read_problem(text)?;
    let tag = text.sample().lines().find_map(edge_tag);
    let ids = problem.as_ref().map_or(0..=u64::MAX, |problem| 1..=problem.vertices);
    out.direction = Direction::of(tag == Some(b'a'));
    parse_lines(text, out, &PlainRows { tag, ..PlainRows::blank_separated(ids.clone()) }, |line, out| {
        let mut fields = words(line);
        match line[0] {
            b'0'..=b'9' => {}
            _ if is_comment(line) => return Ok(()),
            _ => match fields.next() {
                Some(b"e" | b"a" | b"E") => {}
                // Weights and coordinates of vertices, and the parameters of a generator.
                Some(b"n" | b"v" | b"d" | b"x" | b"f") => return Ok(()),
                _ => {
                    return Err(out.fault(message![
                        "expected an edge such as `e 1 2`, found ",
                        shown(line),
                        "; ",
                        remedy()
                    ]));
                }
            },
        }
        let from = out.id(fields.next(), &ids)?;
        let to = out.id(fields.next(), &ids)?;
        out.number_edge(from, to, out.passes(fields.next())?)
    })?;
    let Some(problem) = problem else { return Ok("DIMACS without a `p` line".to_owned()) };
    let found = out.tally.entries;
    // Published files count each edge twice and list it once, and the other way round.
    let looks_whole = problem.edges >= 100 && out.tally.largest == problem.vertices;
    if found.checked_mul(2) == Some(problem.edges) && looks_whole {
        job.warn(format_args!(
            "declares {} edges and holds half as many; taken to count both directions",
            problem.edges
        ));
    } else if problem.edges.checked_mul(2) != Some(found) {
        job.check_count(found, problem.edges, "edges")?;
    }
    out.number_vertices(ids)?;
    Ok(match tag {
        Some(b'a') => "DIMACS arcs",
        None if found > 0 => "PACE, a form of DIMACS",
        _ => "DIMACS",
    }
    .to_owned())
}

fn remedy() -> Message {
    message!["correct it, or name another ", Setting::InputFormat]
}

fn read_problem(text: &mut Text<'_>) -> Result<Option<ProblemLine>> {
    let job = text.job;
    if text
        .sample()
        .lines()
        .find(|line| !is_comment(line))
        .is_some_and(|line| !matches!(line[0], b'p' | b'P'))
    {
        return Ok(None);
    }
    while let Some((number, line)) = text.next_line()? {
        if !is_comment(line) {
            let expected =
                || message!["expected `p edge VERTICES EDGES`, found ", shown(line), "; ", remedy()];
            let problem = ProblemLine::parse(line).ok_or_else(|| job.fault_at(number, expected()))?;
            if line.starts_with(b"p cnf") || line.starts_with(b"p hs") {
                return Err(job.fault_at(
                    number,
                    "this is a formula or a hypergraph, not a graph; convert it to edges",
                ));
            }
            job.check_vertices(problem.vertices)?;
            return Ok(Some(problem));
        }
    }
    Err(job.fault("there is no `p` line and no edge; the file may be cut short"))
}
