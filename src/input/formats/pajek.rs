//! Pajek: `*Vertices n` with optional labels, then `*Arcs`, `*Edges`, their `list` forms or `*Matrix`.
//! A project file may go on with partitions and vectors, which are passed over.

use crate::error::{Result, Setting, message};
use crate::input::bytes::text::{Sample, Text, starts_with_word, words};
use crate::input::edges::emitter::{Direction, Emitter};
use crate::input::edges::nodes::NodeTable;
use crate::input::job::shown;
use crate::input::numbers::{integer, real};

fn is_comment(line: &[u8]) -> bool {
    matches!(line, [] | [b'%' | b'#', ..] | [b'/', b'*', ..])
}

pub fn is_start(sample: Sample<'_>) -> bool {
    let is_heading = |line| {
        ["*vertices", "*network", "*partition", "*vector"].iter().any(|name| starts_with_word(line, name))
    };
    sample.lines().filter(|line| !is_comment(line)).take(3).any(is_heading)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum PajekSection {
    Ignored,
    /// A partition or the like, which has a `*Vertices` line of its own.
    VertexData,
    Vertices,
    Pairs,
    Lists,
    /// With the number of cells read so far.
    Matrix(u64),
}

struct PajekReader<'a> {
    section: PajekSection,
    vertices: Option<u64>,
    /// How many vertices are in the first mode of a two-mode network.
    first_mode: Option<u64>,
    /// Empty when no vertex has a line, and then labels are numbers.
    nodes: NodeTable<'a>,
    has_edge_section: bool,
}

pub fn read(text: &mut Text<'_>, out: &mut Emitter<'_>) -> Result<String> {
    let job = out.job;
    text.allow_long_lines();
    let nodes = NodeTable::new(job);
    let mut reader = PajekReader {
        section: PajekSection::Ignored,
        vertices: None,
        first_mode: None,
        nodes,
        has_edge_section: false,
    };
    while let Some((number, line)) = text.next_line()? {
        out.line = number;
        match line {
            _ if is_comment(line) => {}
            [b'*', heading @ ..] => reader.start_section(heading, out)?,
            _ => reader.read_line(line, out)?,
        }
    }
    let Some(vertices) = reader.vertices else {
        return Err(job.fault(message![
            "there is no `*Vertices` line; add one, or name another ",
            Setting::InputFormat
        ]));
    };
    if !reader.has_edge_section && reader.nodes.len() > 0 {
        job.check_count(reader.nodes.len() as u64, vertices, "vertices")?;
    }
    reader.end_section(out)?;
    if !reader.has_edge_section {
        job.warn("it has no `*Edges` or `*Arcs`, so it may be cut short");
    }
    if reader.nodes.len() == 0 {
        out.number_vertices(1..=vertices)?;
    }
    reader.nodes.finish(out)?;
    Ok("Pajek".to_owned())
}

impl PajekReader<'_> {
    fn start_section(&mut self, heading: &[u8], out: &mut Emitter<'_>) -> Result<()> {
        self.end_section(out)?;
        let heading = heading.trim_ascii_start();
        let (name, rest) =
            heading.split_at(heading.iter().take_while(|byte| byte.is_ascii_alphabetic()).count());
        let name = name.to_ascii_lowercase();
        let is_undirected = name.starts_with(b"edge") || (name == b"matrix" && self.first_mode.is_some());
        out.direction = Direction::of(!is_undirected);
        self.section = match &name[..] {
            b"vertices" if self.section == PajekSection::VertexData => return Ok(()),
            b"vertices" if self.vertices.is_some() => {
                return Err(out
                    .fault("a second network starts here; save the one that you want as a file of its own"));
            }
            b"vertices" => {
                let mut sizes = words(rest).map(integer);
                let vertices = sizes
                    .next()
                    .flatten()
                    .ok_or_else(|| out.fault("expected a number after `*Vertices`; add it"))?;
                out.job.check_vertices(vertices)?;
                self.vertices = Some(vertices);
                self.first_mode = sizes.next().flatten().filter(|first| (1..vertices).contains(first));
                PajekSection::Vertices
            }
            b"arcs" | b"edges" | b"arc" | b"edge" => PajekSection::Pairs,
            b"arcslist" | b"edgeslist" | b"arclist" | b"edgelist" => PajekSection::Lists,
            b"matrix" => PajekSection::Matrix(0),
            b"partition" | b"vector" | b"permutation" | b"cluster" | b"hierarchy" => PajekSection::VertexData,
            b"network" | b"description" | b"" => PajekSection::Ignored,
            _ => {
                return Err(out.fault(format_args!(
                    "the section {} is not read; save a plain network",
                    shown(heading)
                )));
            }
        };
        if matches!(self.section, PajekSection::Pairs | PajekSection::Lists | PajekSection::Matrix(_)) {
            self.has_edge_section = true;
            if self.vertices.is_none() {
                return Err(out.fault("edges come before any `*Vertices` line; add one"));
            }
        }
        Ok(())
    }

    fn end_section(&mut self, out: &mut Emitter<'_>) -> Result<()> {
        match self.section {
            PajekSection::Vertices if self.nodes.len() > 0 => {
                (1..=self.vertices.unwrap_or(0)).try_for_each(|id| {
                    if self.nodes.contains(&key(id)) { Ok(()) } else { self.declare(id, b"", out) }
                })
            }
            PajekSection::Matrix(cells) => {
                let (rows, columns) = self.matrix_shape();
                out.job.check_count(cells, rows * columns, "cells in its matrix")
            }
            _ => Ok(()),
        }
    }

    fn matrix_shape(&self) -> (u64, u64) {
        let vertices = self.vertices.unwrap_or(0);
        self.first_mode.map_or((vertices, vertices), |first| (first, vertices - first))
    }

    fn read_line(&mut self, line: &[u8], out: &mut Emitter<'_>) -> Result<()> {
        let ids = 1..=self.vertices.unwrap_or(0);
        let mut fields = words(line).peekable();
        match self.section {
            PajekSection::Ignored | PajekSection::VertexData => Ok(()),
            PajekSection::Vertices => {
                let first = fields.next();
                let id = out.id(first, &ids)?;
                if self.nodes.contains(&key(id)) {
                    return Err(out.fault(format_args!(
                        "vertex {id} is declared twice; an `*Edges` line may be missing"
                    )));
                }
                self.declare(id, label(line[first.map_or(0, <[u8]>::len)..].trim_ascii_start()), out)
            }
            PajekSection::Pairs => {
                // An edge of a network with several relations may start with `3:`.
                fields.next_if(|relation| relation.ends_with(b":"));
                let from = out.id(fields.next(), &ids)?;
                let to = out.id(fields.next(), &ids)?;
                self.edge(from, to, fields.next().filter(|weight| real(weight).is_some()), out)
            }
            PajekSection::Lists => {
                let mut listed = fields.map(|id| id.strip_prefix(b"-").unwrap_or(id));
                let from = out.id(listed.next(), &ids)?;
                listed.try_for_each(|to| self.edge(from, out.id(Some(to), &ids)?, None, out))
            }
            PajekSection::Matrix(mut cells) => {
                let (rows, columns) = self.matrix_shape();
                for cell in fields {
                    let Some(value) = real(cell).filter(|_| cells < rows * columns) else {
                        let found = shown(cell);
                        return Err(out.fault(format_args!(
                            "expected {rows} rows of {columns} numbers, found {found}; correct it"
                        )));
                    };
                    if value != 0.0 {
                        self.edge(
                            cells / columns + 1,
                            ids.end() - columns + cells % columns + 1,
                            Some(cell),
                            out,
                        )?;
                    }
                    cells += 1;
                }
                self.section = PajekSection::Matrix(cells);
                Ok(())
            }
        }
    }

    fn declare(&mut self, id: u64, label: &[u8], out: &mut Emitter<'_>) -> Result<()> {
        let mut digits = itoa::Buffer::new();
        let number = digits.format(id).as_bytes();
        self.nodes.declare(&key(id), if label.is_empty() { number } else { label }, number, out)
    }

    fn edge(&mut self, from: u64, to: u64, weight: Option<&[u8]>, out: &mut Emitter<'_>) -> Result<()> {
        let kept = out.passes(weight.or(Some(b"1")))?;
        match self.nodes.len() {
            0 => out.number_edge(from, to, kept),
            _ => self.nodes.edge([&key(from), &key(to)], kept, out),
        }
    }
}

fn key(id: u64) -> [u8; 4] {
    (id as u32).to_le_bytes()
}

/// The label that starts `text`: a word, or what stands in quotes.
fn label(text: &[u8]) -> &[u8] {
    let [b'"', quoted @ ..] = text else { return words(text).next().unwrap_or_default() };
    let closes = |&at: &usize| quoted[at] == b'"' && quoted.get(at + 1).is_none_or(u8::is_ascii_whitespace);
    quoted[..(0..quoted.len()).find(closes).unwrap_or(quoted.len())].trim_ascii()
}
