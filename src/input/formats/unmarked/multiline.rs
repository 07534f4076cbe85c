//! NetworkX's multiline adjacency list: a line `vertex degree`, and then a line `neighbour {attributes}` for each.

use crate::error::Result;
use crate::input::bytes::text::{Sample, Text, is_remark, words};
use crate::input::edges::emitter::Emitter;
use crate::input::job::filter::dictionary_weight;
use crate::input::job::shown;
use crate::input::numbers::integer;

fn head(line: &[u8]) -> Option<(&[u8], u64)> {
    let (vertex, degree) = line.split_at(line.iter().rposition(u8::is_ascii_whitespace)?);
    Some((vertex.trim_ascii_end(), integer(&degree[1..])?))
}

/// A neighbour and its attributes.
fn neighbour(line: &[u8]) -> Option<(&[u8], &[u8])> {
    match memchr::memchr(b'{', line) {
        Some(at @ 2..) if line[at - 1].is_ascii_whitespace() => {
            Some((line[..at].trim_ascii_end(), &line[at..]))
        }
        _ => (words(line).count() == 1).then_some((line, &[])),
    }
}

pub fn is_start(sample: Sample<'_>) -> bool {
    const MANY_LISTS: usize = 5;
    let mut lines = sample.data_lines();
    let mut lists = 0;
    let mut has_attributes = false;
    while let Some(line) = lines.next() {
        let Some((_, degree)) = head(line) else { return false };
        lists += usize::from(degree > 0);
        for line in lines.by_ref().take(degree as usize) {
            let Some((_, attributes)) = neighbour(line) else { return false };
            has_attributes |= !attributes.is_empty();
        }
    }
    has_attributes || lists >= MANY_LISTS
}

pub fn read(text: &mut Text<'_>, out: &mut Emitter<'_>) -> Result<&'static str> {
    let mut vertex = Vec::new();
    let mut left = 0;
    while let Some((number, line)) = text.next_line()? {
        out.line = number;
        let fault = |expected| {
            out.fault(format_args!(
                "expected {expected}, found {}; correct it, or the degree above",
                shown(line)
            ))
        };
        if is_remark(line) {
            continue;
        } else if left == 0 {
            let (label, degree) = head(line).ok_or_else(|| fault("a vertex and its degree"))?;
            (vertex, left) = (label.to_vec(), degree);
            out.vertex(label)?;
        } else {
            let (label, attributes) = neighbour(line).ok_or_else(|| fault("a neighbour"))?;
            left -= 1;
            out.edge(
                &vertex,
                label,
                out.passes(dictionary_weight(attributes, out.job.options.weight_name()))?,
            )?;
        }
    }
    if left > 0 {
        return Err(
            out.fault("it ends inside a list of neighbours; it is cut short, so download or export it again")
        );
    }
    Ok("a multiline adjacency list")
}
