//! Matrix Market. Every stored entry of a coordinate file is an edge, even a stored zero, as it is
//! in the matrix's pattern. The Network Repository's variants lack the banner or comment the sizes out.

use crate::error::{Result, Setting, message};
use crate::input::bytes::text::{Sample, Text, starts_with_word, words};
use crate::input::edges::emitter::{Direction, Emitter};
use crate::input::edges::parallel::parse_lines;
use crate::input::job::{ReadJob, shown};
use crate::input::numbers::{PlainRows, integer, real};

fn uncommented(line: &[u8]) -> &[u8] {
    line[line.iter().take_while(|byte| b"%#".contains(byte)).count()..].trim_ascii_start()
}

fn is_comment(line: &[u8]) -> bool {
    matches!(line, [] | [b'%' | b'#', ..])
}

fn integers(line: &[u8]) -> Option<Vec<u64>> {
    words(line).take(4).map(integer).collect()
}

fn banner(sample: Sample<'_>) -> Option<String> {
    let is_banner = |line: &&[u8]| starts_with_word(uncommented(line), "MatrixMarket");
    let line = sample.lines().take_while(|line| is_comment(line) || is_banner(line)).find(is_banner)?;
    Some(String::from_utf8_lossy(line).to_ascii_lowercase())
}

pub fn is_start(job: &ReadJob<'_>, sample: Sample<'_>) -> bool {
    let mut lines = sample.lines().filter(|line| !is_comment(line));
    let has_sizes =
        matches!(lines.next().and_then(integers).as_deref(), Some([rows, columns, _]) if rows == columns);
    banner(sample).is_some() || (has_sizes && job.is_named(&["mtx"]) && lines.next().is_some())
}

/// The sizes in a comment, and how many lines end with it, where no line of sizes follows.
fn commented_sizes(sample: Sample<'_>, entry_fields: usize) -> Option<(Vec<u64>, usize)> {
    let comments = sample.lines().take_while(|line| is_comment(line)).enumerate();
    let (at, sizes) = comments
        .filter_map(|(at, line)| Some((at, integers(uncommented(line))?)))
        .filter(|(_, sizes)| sizes.len() == 3)
        .last()?;
    let first = sample.lines().find(|line| !is_comment(line))?;
    let could_be_sizes = integers(first).is_some_and(|found| {
        found.len() == 3 && (entry_fields != 3 || found[0] == found[1] && found[0] > 1 || found == sizes)
    });
    (!could_be_sizes).then_some((sizes, at + 1))
}

pub fn read(text: &mut Text<'_>, out: &mut Emitter<'_>) -> Result<String> {
    let job = out.job;
    let banner = banner(text.sample()).unwrap_or_default();
    let says = |word| banner.contains(word);
    out.direction = Direction::of(!says("symmetric") && !says("hermitian"));
    let (line, sizes) = match commented_sizes(text.sample(), if says("pattern") { 2 } else { 3 }) {
        Some((sizes, line)) if !says("array") => (line as u64, sizes),
        _ => read_sizes(text)?,
    };
    let (rows, columns, entries) = match sizes[..] {
        [rows, columns] if says("array") => (rows, columns, 0),
        [rows, columns, entries] => (rows, columns, entries),
        [vertices, entries] if banner.is_empty() => (vertices, vertices, entries),
        _ => {
            return Err(job.fault_at(
                line,
                message![
                    "expected `ROWS COLUMNS ENTRIES`; add it, or use ",
                    Setting::InputFormat.to("edges")
                ],
            ));
        }
    };
    if rows != columns {
        return Err(job.fault_at(line, format_args!(
            "the matrix is {rows} by {columns}, and only a square one is a graph; write its rows and columns as an edge list with distinct labels"
        )));
    }
    job.check_vertices(rows)?;
    let ids = 1..=rows;
    if says("array") {
        read_array(text, out, rows, &banner)?;
    } else {
        parse_lines(text, out, &PlainRows::blank_separated(ids.clone()), |line, out| {
            if is_comment(line) || starts_with_word(line, "MatrixMarket") {
                return Ok(());
            }
            let mut fields = words(line);
            let from = out.id(fields.next(), &ids)?;
            let to = out.id(fields.next(), &ids)?;
            out.number_edge(from, to, out.passes(fields.next())?)
        })?;
        job.check_count(out.tally.entries, entries, "entries")?;
    }
    out.number_vertices(ids)?;
    Ok("Matrix Market".to_owned())
}

fn read_sizes(text: &mut Text<'_>) -> Result<(u64, Vec<u64>)> {
    let job = text.job;
    while let Some((number, line)) = text.next_line()? {
        if !is_comment(line) && !starts_with_word(line, "MatrixMarket") {
            return Ok((number, integers(line).unwrap_or_default()));
        }
    }
    Err(job.fault("it ends before the line of sizes; download it again"))
}

/// Values column by column: all of them, or the lower triangle of a symmetric matrix.
fn read_array(text: &mut Text<'_>, out: &mut Emitter<'_>, size: u64, banner: &str) -> Result<()> {
    let (first_row, declared): (fn(u64) -> u64, u64) = match out.direction {
        Direction::Directed => (|_| 1, size * size),
        Direction::Undirected if banner.contains("skew") => {
            (|column| column + 1, size * size.saturating_sub(1) / 2)
        }
        Direction::Undirected => (|column| column, size * (size + 1) / 2),
    };
    let mut cells = (1..=size).flat_map(|column| (first_row(column)..=size).map(move |row| (row, column)));
    let is_complex = banner.contains("complex");
    let mut found = 0;
    while let Some((number, line)) = text.next_line()? {
        out.line = number;
        let mut values = words(if is_comment(line) { &[] } else { line });
        while let Some(value) = values.next() {
            let imaginary = if is_complex { values.next().and_then(real) } else { Some(0.0) };
            let (Some((row, column)), Some(parts)) = (cells.next(), real(value).zip(imaginary)) else {
                return Err(out.fault(format_args!(
                    "expected {declared} numbers in all, found {}; correct it",
                    shown(value)
                )));
            };
            found += 1;
            if parts != (0.0, 0.0) {
                out.number_edge(row, column, out.passes(Some(value))?)?;
            }
        }
    }
    out.job.check_count(found, declared, "values")
}
