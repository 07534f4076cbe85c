//! UCINET's Data Language (Borgatti, Everett and Freeman, "UCINET User's Guide"): matrices, their halves, edge
//! lists and node lists, in one mode or two. Every layout stands for a matrix, so a value of zero is no edge.

mod header;
mod lexer;
mod lists;
mod matrix;
mod modes;
mod vertices;

use header::{DlHeader, DlLayout};
use lexer::DlLexer;
use vertices::DlVertices;

use super::scanner::Scanner;
use crate::error::{Result, Setting, message};
use crate::input::bytes::text::{Sample, Text, starts_with_word};
use crate::input::edges::emitter::{Direction, Emitter};
use crate::input::job::filter::{Kept, WeightFilter};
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

/// Reads what follows `data:`.
struct DlData<'s, 't, 'h, 'o, 'a> {
    lexer: DlLexer<'s, 't>,
    header: &'h DlHeader,
    out: &'o mut Emitter<'a>,
    /// Whether the matrix being read is the one that is wanted.
    is_wanted: bool,
}

pub fn read(text: &mut Text<'_>, out: &mut Emitter<'_>) -> Result<String> {
    let mut lexer = DlLexer::new(Scanner::new(text))?;
    let header = &DlHeader::read(&mut lexer)?;
    let wanted = wanted_matrix(out.job, header)?;
    DlVertices::check_size(out.job, header)?;
    out.line = lexer.line;
    let mut vertices = None;
    if matches!(header.layout, DlLayout::EdgeList | DlLayout::NodeList | DlLayout::CountedList) {
        let listed = vertices.insert(DlVertices::new(header, &Default::default(), out)?);
        out.direction = Direction::of(!listed.is_two_mode);
    }
    let mut data = DlData { lexer, header, out, is_wanted: false };
    for matrix in 0..header.matrices {
        if matrix > 0 && data.lexer.has_ended {
            return Err(data.lexer.scanner.cut_short("before all the matrices that it declares"));
        }
        data.is_wanted = matrix == wanted;
        let line = data.lexer.line;
        match (header.layout, &mut vertices) {
            (DlLayout::EdgeList | DlLayout::NodeList, Some(vertices)) => data.read_lists(vertices)?,
            (DlLayout::CountedList, Some(vertices)) => data.read_counted_lists(vertices)?,
            _ => vertices = data.read_matrix()?.or(vertices),
        }
        // Matrices without cells could otherwise go on for ever.
        if !data.lexer.eat(&["!"])? && data.lexer.line == line && header.sizes.iter().any(|&size| size < 2) {
            break;
        }
    }
    if !data.lexer.has_ended {
        return Err(data
            .lexer
            .scanner
            .fault("there is more data than the header declares; correct its sizes"));
    }
    let vertices = vertices.map_or_else(|| DlVertices::new(header, &Default::default(), out), Ok)?;
    let description = if vertices.is_two_mode { "UCINET DL, in two modes" } else { "UCINET DL" };
    vertices.finish(out).map(|()| description.to_owned())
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

impl DlData<'_, '_, '_, '_, '_> {
    fn take(&mut self) -> Result<Vec<u8>> {
        self.out.line = self.lexer.line;
        self.lexer.take()
    }

    /// Whether the tie with this value is kept, or `None` if the value stands for no tie.
    fn tie(&mut self, value: &[u8]) -> Result<Option<Kept>> {
        let is_distance = self.out.job.options.filter.is_some_and(WeightFilter::keeps_zero_distance);
        match real(value) {
            None if is_missing(value) || value == b"." => Ok(None),
            None => Err(self.out.fault(format_args!(
                "expected a number, found {}; quote a label that holds spaces",
                shown(value)
            ))),
            // UCINET writes a missing value as 1e38.
            Some(number) if number == 0.0 && !is_distance || number >= 1e37 || !self.is_wanted => Ok(None),
            Some(_) => self.out.passes(Some(value)).map(Some),
        }
    }
}
