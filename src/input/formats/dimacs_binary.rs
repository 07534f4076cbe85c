//! Binary DIMACS: the length of a text preamble, the preamble, and the lower triangle of the
//! adjacency matrix. Row `i`, from 0, takes `i / 8 + 1` bytes, with the first column in the top bit.

use std::io::{BufRead, BufReader, Read};

use super::dimacs::ProblemLine;
use crate::error::Result;
use crate::input::bytes::decode::fill;
use crate::input::bytes::text::split_line;
use crate::input::edges::emitter::{Direction, Emitter};
use crate::input::job::ReadJob;
use crate::input::job::filter::UNWEIGHED;
use crate::input::job::limits::ROW_BYTES;
use crate::input::numbers::integer;

pub fn is_start(head: &[u8]) -> bool {
    let (length, preamble) = split_line(head);
    let Some(length) = integer(length) else { return false };
    let preamble = &preamble[..preamble.len().min(length as usize)];
    let mut lines = preamble.split(|&byte| byte == b'\n').filter(|line| !line.is_empty());
    // The `p` line ends the preamble, so a long one shows only comments here.
    match lines.clone().find(|line| line[0] != b'c') {
        Some(line) => {
            line.starts_with(b"p edge") || line.starts_with(b"p col") || ProblemLine::parse(line).is_some()
        }
        None => preamble.len() > 512 && lines.all(|line| matches!(line, [b'c'] | [b'c', b' ' | b'\t', ..])),
    }
}

pub fn read_preamble(job: &ReadJob<'_>, source: &mut impl BufRead) -> Result<Vec<u8>> {
    let mut length = Vec::new();
    source.read_until(b'\n', &mut length).map_err(|cause| job.read_fault(cause))?;
    let Some(length) = integer(length.trim_ascii()).filter(|&length| length <= ROW_BYTES as u64) else {
        return Err(job.fault(format_args!("its preamble is longer than the limit of {ROW_BYTES} bytes")));
    };
    let mut preamble = vec![0; length as usize];
    if fill(source, &mut preamble).map_err(|cause| job.read_fault(cause))? < preamble.len() {
        return Err(job.fault("its preamble is cut short; download it again"));
    }
    Ok(preamble)
}

pub fn read(source: &mut dyn Read, out: &mut Emitter<'_>) -> Result<()> {
    let job = out.job;
    job.forbid_weights()?;
    let mut source = BufReader::new(source);
    let mut bytes = read_preamble(job, &mut source)?;
    let mut read = |bytes: &mut [u8]| fill(&mut source, bytes).map_err(|cause| job.read_fault(cause));
    let Some(problem) = bytes.split(|&byte| byte == b'\n').find_map(ProblemLine::parse) else {
        return Err(job.fault("its preamble has no `p edge` line; download it again"));
    };
    job.check_vertices(problem.vertices)?;

    out.direction = Direction::Undirected;
    for row in 0..problem.vertices {
        bytes.resize(row as usize / 8 + 1, 0);
        if read(&mut bytes)? < bytes.len() {
            return job.check_count(row, problem.vertices, "rows");
        }
        for (byte, first) in bytes.iter().zip((0..).step_by(8)).filter(|&(&byte, _)| byte != 0) {
            for column in (first..=row.min(first + 7)).filter(|column| byte & (0x80 >> (column % 8)) != 0) {
                out.number_edge(row + 1, column + 1, UNWEIGHED)?;
            }
        }
    }
    // Reading on to the end lets a decompressor check its checksum.
    std::io::copy(&mut source, &mut std::io::sink()).map_err(|cause| job.read_fault(cause))?;
    let found = out.tally.entries;
    let declared = problem.edges;
    if found != declared && found * 2 != declared {
        let remedy = "it is damaged, so download it again as a binary file";
        return Err(job.fault(format_args!("declares {declared} edges and holds {found}; {remedy}")));
    }
    out.number_vertices(1..=problem.vertices)
}
