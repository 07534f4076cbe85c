//! UCINET's Data Language (Borgatti, Everett and Freeman, "UCINET User's Guide"): matrices, their halves, edge
//! lists and node lists, in one mode or two. Every layout stands for a matrix, so a value of zero is no edge.

mod header;
mod lexer;
mod vertices;

use header::{DlHeader, DlLayout};
use lexer::DlLexer;
use vertices::DlVertices;

use super::scanner::Scanner;
use crate::error::{Result, Setting, message};
use crate::input::bytes::text::{Sample, Text, starts_with_word};
use crate::input::edges::emitter::{Direction, Emitter};
use crate::input::job::filter::WeightFilter;
use crate::input::job::{ReadJob, shown};
use crate::input::numbers::{integer, is_missing, real};

/// `dl` is also a gene, so a size and `data:` must follow it.
pub fn is_start(sample: Sample<'_>) -> bool {
    let is_gap = |byte: &u8| byte.is_ascii_whitespace() || b",=".contains(byte);
    let words = || sample.text.split(is_gap).filter(|word| !word.is_empty());
    let is_size = |(key, value): (&[u8], &[u8])| {
        [&b"n"[..], b"nr"].iter().any(|size| key.eq_ignore_ascii_case(size)) && integer(value).is_some()
    };
    words().next().is_some_and(|word| word.eq_ignore_ascii_case(b"dl"))
        && words().zip(words().skip(1)).take(16).any(is_size)
        && words().any(|word| {
            starts_with_word(word, "data")
                || starts_with_word(word, "labels")
                || word.eq_ignore_ascii_case(b"format")
        })
}

struct DlReader<'s, 't, 'h, 'o, 'a> {
    lexer: DlLexer<'s, 't>,
    header: &'h DlHeader,
    vertices: DlVertices<'h, 'a>,
    out: &'o mut Emitter<'a>,
    /// Whether the matrix being read is the one that is wanted.
    is_wanted: bool,
}

pub fn read(text: &mut Text<'_>, out: &mut Emitter<'_>) -> Result<String> {
    let mut lexer = DlLexer::new(Scanner::new(text))?;
    let header = &DlHeader::read(&mut lexer)?;
    let wanted = wanted_matrix(out.job, header)?;
    let is_half = matches!(header.layout, DlLayout::UpperHalf | DlLayout::LowerHalf);
    (out.line, out.direction) = (lexer.line, Direction::of(!is_half && !header.is_two_mode));
    let mut reader =
        DlReader { lexer, header, vertices: DlVertices::new(header, out)?, out, is_wanted: false };
    for matrix in 0..header.matrices {
        if matrix > 0 && reader.lexer.has_ended {
            return Err(reader.lexer.scanner.cut_short("before all the matrices that it declares"));
        }
        reader.is_wanted = matrix == wanted;
        let line = reader.lexer.line;
        match header.layout {
            DlLayout::EdgeList | DlLayout::NodeList => reader.read_lists()?,
            DlLayout::CountedList => reader.read_counted_lists()?,
            _ => reader.read_matrix()?,
        }
        // Matrices without cells could otherwise go on for ever.
        if !reader.lexer.eat(&["!"])?
            && reader.lexer.line == line
            && header.sizes.iter().any(|&size| size < 2)
        {
            break;
        }
    }
    if !reader.lexer.has_ended {
        return Err(reader
            .lexer
            .scanner
            .fault("there is more data than the header declares; correct its sizes"));
    }
    reader.vertices.finish(reader.out)?;
    Ok(if header.is_two_mode { "UCINET DL, in two modes" } else { "UCINET DL" }.to_owned())
}

/// The index of the one relation to read.
fn wanted_matrix(job: &ReadJob<'_>, header: &DlHeader) -> Result<u64> {
    let count = header.matrices;
    let index = |part: &str| {
        let named = header.matrix_labels.iter().position(|label| label.eq_ignore_ascii_case(part.as_bytes()));
        named.map(|index| index as u64).or(part.parse::<u64>().ok().and_then(|number| number.checked_sub(1)))
    };
    let found = if count == 1 { Some(0) } else { job.wanted_part().and_then(index) };
    found.filter(|&index| index < count).ok_or_else(|| {
        let names: String =
            header.matrix_labels.iter().take(12).map(|label| format!(", {}", shown(label))).collect();
        job.fault(message![
            "holds {count} matrices{names}; pick one by its name or number, as with ",
            Setting::Member.to(1)
        ])
    })
}

impl DlReader<'_, '_, '_, '_, '_> {
    fn take(&mut self) -> Result<Vec<u8>> {
        self.out.line = self.lexer.line;
        self.lexer.take()
    }

    fn vertex(&mut self, axis: usize) -> Result<usize> {
        let word = self.take()?;
        self.vertices.named(axis, &word, self.out)
    }

    fn tie(&mut self, ends: [usize; 2], value: &[u8]) -> Result<()> {
        let is_distance =
            ends[0] != ends[1] && self.out.job.options.filter.is_some_and(WeightFilter::keeps_zero_distance);
        match real(value) {
            None if is_missing(value) || value == b"." => Ok(()),
            None => Err(self.out.fault(format_args!(
                "expected a number, found {}; quote a label that holds spaces",
                shown(value)
            ))),
            // UCINET writes a missing value as 1e38.
            Some(number) if number == 0.0 && !is_distance || number >= 1e37 || !self.is_wanted => Ok(()),
            Some(_) => self.vertices.nodes.edge_between(ends, self.out.passes(Some(value))?, self.out),
        }
    }

    fn read_lists(&mut self) -> Result<()> {
        while !self.lexer.has_ended && !self.lexer.is_at(&["!"]) {
            let (line, from) = (self.lexer.line, self.vertex(0)?);
            let goes_on = |lexer: &DlLexer| !lexer.has_ended && lexer.line == line;
            while goes_on(&self.lexer) {
                let to = self.vertex(1)?;
                let is_edge_list = self.header.layout == DlLayout::EdgeList;
                let value = if is_edge_list && goes_on(&self.lexer) { self.take()? } else { b"1".to_vec() };
                self.tie([from, to], &value)?;
                if is_edge_list && goes_on(&self.lexer) {
                    return Err(self.out.fault(
                        "expected two vertices and at most a weight; quote a label that holds spaces",
                    ));
                }
            }
        }
        Ok(())
    }

    fn read_counted_lists(&mut self) -> Result<()> {
        for row in 0..self.header.sizes[0] {
            let from = self.vertices.at(0, row, self.out)?;
            for _ in 0..self.lexer.count()? {
                let to = self.vertex(1)?;
                self.tie([from, to], b"1")?;
            }
        }
        Ok(())
    }

    fn read_matrix(&mut self) -> Result<()> {
        let &DlHeader { layout, sizes: [rows, columns], is_embedded, lacks_diagonal, .. } = self.header;
        let labelled = (0..if is_embedded[1] { columns } else { 0 })
            .map(|_| self.vertex(1))
            .collect::<Result<Vec<_>>>()?;
        for row in 0..rows {
            let from = if is_embedded[0] { self.vertex(0)? } else { self.vertices.at(0, row, self.out)? };
            let cells = match layout {
                DlLayout::UpperHalf => row..columns,
                DlLayout::LowerHalf => 0..columns.min(row + 1),
                _ => 0..columns,
            };
            for column in cells.filter(|&column| !lacks_diagonal || column != row) {
                let value = self.take()?;
                let to = labelled
                    .get(column as usize)
                    .map_or_else(|| self.vertices.at(1, column, self.out), |&to| Ok(to))?;
                self.tie([from, to], &value)?;
            }
        }
        Ok(())
    }
}
