//! The adjacency graphs of Ligra and the Problem Based Benchmark Suite: a mark, n, m, where each vertex's
//! neighbours start, the m neighbours, and then perhaps their m weights. The vertices are numbered from 0.

use super::scanner::Scanner;
use crate::error::{Result, Setting, message};
use crate::input::bytes::text::{Sample, Text, words};
use crate::input::edges::backlog::Backlog;
use crate::input::edges::emitter::Emitter;
use crate::input::job::filter::UNWEIGHED;
use crate::input::job::shown;
use crate::input::numbers::integer;

/// Whether weights follow, if `word` is the mark.
fn mark(word: &[u8]) -> Option<bool> {
    let marks = ["AdjacencyGraph", "WeightedAdjacencyGraph"];
    marks.iter().position(|mark| word.eq_ignore_ascii_case(mark.as_bytes())).map(|place| place == 1)
}

pub fn is_start(sample: Sample<'_>) -> bool {
    let mut fields = words(sample.text);
    fields.next().and_then(mark).is_some() && fields.take(2).all(|field| integer(field).is_some())
}

fn field<'s>(scanner: &'s mut Scanner<'_, '_>, out: &mut Emitter<'_>) -> Result<&'s [u8]> {
    if scanner.word()?.is_none() {
        return Err(scanner.cut_short("before all the numbers that it declares"));
    }
    out.line = scanner.text.line;
    Ok(&scanner.value)
}

fn count(scanner: &mut Scanner<'_, '_>, out: &mut Emitter<'_>) -> Result<u64> {
    let field = field(scanner, out)?;
    integer(field)
        .ok_or_else(|| out.fault(format_args!("expected a whole number, found {}; correct it", shown(field))))
}

pub fn read(text: &mut Text<'_>, out: &mut Emitter<'_>) -> Result<String> {
    let job = out.job;
    let scanner = &mut Scanner::new(text);
    let Some(is_weighted) = scanner.word()?.and_then(mark) else {
        return Err(job.fault(message![
            "it does not start with `AdjacencyGraph`; name another ",
            Setting::InputFormat
        ]));
    };
    if !is_weighted {
        job.forbid_weights()?;
    }
    let vertices = count(scanner, out)?;
    let edges = count(scanner, out)?;
    job.check_vertices(vertices)?;

    let mut ends = Backlog::new(job);
    let mut previous = 0;
    for vertex in 0..vertices {
        let offset = count(scanner, out)?;
        if !(previous..=if vertex == 0 { 0 } else { edges }).contains(&offset) {
            return Err(
                out.fault(format_args!("the offsets must rise from 0 to at most {edges}; correct this one"))
            );
        }
        ends.push_numbers(&[offset][usize::from(vertex == 0)..])?;
        previous = offset;
    }
    ends.push_numbers(&[edges])?;

    let mut unweighed = job.options.filter.is_some().then(|| Backlog::new(job));
    let mut ends = ends.replay()?;
    let mut listed = 0;
    for vertex in 0..vertices {
        let [end] = ends.numbers()?;
        for _ in listed..end {
            let field = field(scanner, out)?;
            let neighbour = out.id(Some(field), &(0..=vertices - 1))?;
            match &mut unweighed {
                Some(backlog) => backlog.push_numbers(&[vertex, neighbour])?,
                None => out.number_edge(vertex, neighbour, UNWEIGHED)?,
            }
        }
        listed = end;
    }
    job.check_count(listed, edges, "edges")?;

    let mut unweighed = unweighed.as_mut().map(Backlog::replay).transpose()?;
    for _ in 0..if is_weighted { edges } else { 0 } {
        let weight = field(scanner, out)?;
        if let Some(replay) = &mut unweighed {
            let [from, to] = replay.numbers()?;
            out.number_edge(from, to, out.passes(Some(weight))?)?;
        }
    }
    if scanner.word()?.is_some() {
        return Err(scanner.fault("there are more numbers than the file declares; correct its sizes"));
    }
    vertices.checked_sub(1).map_or(Ok(()), |last| out.number_vertices(0..=last))?;
    Ok("a Ligra adjacency graph".to_owned())
}
