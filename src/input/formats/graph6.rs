//! graph6, sparse6 and digraph6 (McKay, "Description of graph6, sparse6 and digraph6 encodings"): a graph
//! a line, six bits a character. The vertices are numbered from 0.

use super::scanner::Scanner;
use crate::error::{Result, Setting, message};
use crate::input::InputFormat;
use crate::input::bytes::text::{Sample, Text};
use crate::input::edges::emitter::{Direction, Emitter};
use crate::input::job::ReadJob;
use crate::input::job::filter::UNWEIGHED;

const HEADERS: [&[u8]; 3] = [b">>graph6<<", b">>sparse6<<", b">>digraph6<<"];

fn is_data(byte: u8) -> bool {
    (63..=126).contains(&byte)
}

fn header_length(text: &[u8]) -> usize {
    HEADERS.iter().find(|header| text.starts_with(header)).map_or(0, |header| header.len())
}

/// The number of vertices that starts `data`, and the characters that it takes.
fn order(data: &[u8]) -> Option<(u64, usize)> {
    let digits = match data {
        [126, 126, ..] => 2..8,
        [126, ..] => 1..4,
        _ => 0..1,
    };
    let add = |order: u64, &byte: &u8| is_data(byte).then(|| order << 6 | u64::from(byte - 63));
    Some((data.get(digits.clone())?.iter().try_fold(0, add)?, digits.end))
}

/// Whether `line` is a graph, or else the start of one if it `may_go_on`.
fn is_graph(line: &[u8], may_go_on: bool) -> bool {
    let data = line.strip_prefix(b":").or(line.strip_prefix(b"&")).unwrap_or(line);
    let Some((order, start)) = order(data).filter(|_| data.iter().all(|&byte| is_data(byte))) else {
        return false;
    };
    let order = u128::from(order);
    let length = (data.len() - start) as u128;
    let bits = match line[0] {
        b':' => return true,
        b'&' => order * order,
        _ => order * order.saturating_sub(1) / 2,
    };
    length == bits.div_ceil(6) || may_go_on && length < bits / 6
}

pub fn detect(job: &ReadJob<'_>, sample: Sample<'_>) -> Option<InputFormat> {
    let text = sample.text.trim_ascii_start();
    let header = header_length(text);
    let mut lines = sample.lines().filter(|line| !line.is_empty()).peekable();
    let is_one_word = lines.peek().is_some_and(|line| line[1..].iter().all(|&byte| is_data(byte)));
    let is_cut = !sample.is_whole && !text.ends_with(b"\n");
    let mut fits = || loop {
        match lines.next() {
            Some(line) if is_graph(line, is_cut && lines.peek().is_none()) => {}
            line => break line.is_none(),
        }
    };
    (header > 0 || is_one_word && (job.is_named(&["g6", "s6", "d6"]) || fits()))
        .then(|| if text.get(header) == Some(&b':') { InputFormat::Sparse6 } else { InputFormat::Graph6 })
}

pub fn read(text: &mut Text<'_>, out: &mut Emitter<'_>) -> Result<String> {
    let job = out.job;
    job.forbid_weights()?;
    let mut scanner = Scanner::new(text);
    scanner.skip_blanks()?;
    let wanted = job.wanted_part().map(|part| part.parse::<u64>().ok().filter(|&number| number > 0));
    for _ in 1..wanted.flatten().unwrap_or(1) {
        if scanner.word()?.is_none() {
            break;
        }
    }
    scanner.skip_blanks()?;
    if wanted.is_some_and(|number| number.is_none()) || wanted.is_some() && scanner.peek()?.is_none() {
        return Err(job.fault(message!["has no such graph; give ", Setting::Member, " its number, from 1"]));
    }
    let header = header_length(scanner.text.ahead(16)?);
    scanner.text.skip(header);
    let is_sparse = scanner.eat(b':')?;
    let is_directed = scanner.eat(b'&')?;
    let (order, length) = order(scanner.text.ahead(8)?).ok_or_else(|| {
        scanner.fault(message!["expected a graph in graph6 or sparse6; name another ", Setting::InputFormat])
    })?;
    scanner.text.skip(length);
    job.check_vertices(order)?;
    (out.line, out.direction) = (scanner.text.line, Direction::of(is_directed));
    let is_whole = if is_sparse {
        read_sparse(order, &mut scanner, out)?
    } else {
        read_dense(order, &mut scanner, out)?
    };
    if !is_whole || scanner.peek()?.is_some_and(|byte| !byte.is_ascii_whitespace()) {
        return Err(out.fault(format_args!(
            "this line is not a graph of {order} vertices, as it declares; it is damaged or cut short, so copy it again"
        )));
    }
    scanner.skip_blanks()?;
    if wanted.is_none() && scanner.peek()?.is_some() {
        return Err(job.fault(message![
            "holds several graphs, one a line; pick one by its number, as with ",
            Setting::Member.to(1)
        ]));
    }
    order.checked_sub(1).map_or(Ok(()), |last| out.number_vertices(0..=last))?;
    Ok(if is_sparse {
        "sparse6"
    } else if is_directed {
        "digraph6"
    } else {
        "graph6"
    }
    .to_owned())
}

/// Gives `take` the six bits of each character, up to the first that holds none.
fn for_each_sextet(scanner: &mut Scanner<'_, '_>, mut take: impl FnMut(u8) -> Result<()>) -> Result<()> {
    loop {
        let available = scanner.text.available()?;
        let length = available.iter().take_while(|&&byte| is_data(byte)).count();
        if length == 0 {
            return Ok(());
        }
        available[..length].iter().try_for_each(|byte| take(byte - 63))?;
        scanner.text.skip(length);
    }
}

/// A bit for each cell of the matrix, or of its lower triangle, row by row. Returns whether their number is right.
fn read_dense(order: u64, scanner: &mut Scanner<'_, '_>, out: &mut Emitter<'_>) -> Result<bool> {
    let is_square = out.direction == Direction::Directed;
    let mut row = u64::from(!is_square);
    let mut column = 0;
    let mut has_excess = false;
    for_each_sextet(scanner, |sextet| {
        has_excess |= row >= order;
        for bit in (0..6).rev() {
            if sextet >> bit & 1 == 1 && row < order {
                out.number_edge(row, column, UNWEIGHED)?;
            }
            column += 1;
            if column == if is_square { order } else { row } {
                (row, column) = (row + 1, 0);
            }
        }
        Ok(())
    })?;
    Ok(row >= order && !has_excess)
}

/// Pairs of a bit, which steps to the next vertex, and a number: a later vertex to jump to, or a neighbour.
/// Returns whether the padding, which steps past the last vertex, came only at the end.
fn read_sparse(order: u64, scanner: &mut Scanner<'_, '_>, out: &mut Emitter<'_>) -> Result<bool> {
    let width = order.saturating_sub(1).max(1).ilog2() + 1;
    let mut vertex = 0;
    let mut bits = 0u64;
    let mut held = 0;
    let mut has_excess = false;
    for_each_sextet(scanner, |sextet| {
        has_excess |= vertex >= order && sextet != 63;
        (bits, held) = (bits << 6 | u64::from(sextet), held + 6);
        while held > width {
            held -= width + 1;
            let other = bits >> held & ((1 << width) - 1);
            vertex += bits >> (held + width) & 1;
            if other > vertex {
                vertex = other;
            } else if vertex < order {
                out.number_edge(other, vertex, UNWEIGHED)?;
            }
        }
        Ok(())
    })?;
    // Padding is shorter than a character, or else all ones. Other bits are part of an edge.
    Ok(!has_excess && (held < 6 || bits.trailing_ones() >= held))
}
