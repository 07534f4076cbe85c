//! A Parquet shard back to lines. It reads the layout that the writer makes, and no other.

use std::fs::File;

use parquet::basic::Type;
use parquet::column::page::Page;
use parquet::file::reader::{FileReader, SerializedFileReader};

use crate::error::{Error, Result};
use crate::output::drain::Drain;
use crate::output::escape::escape_label;

const CLIQUE_COLUMN: usize = 1;
const POURED_BYTES: usize = 256 << 10;

/// Pours the cliques of `file` as lines. `malformed` makes the error for a file in another layout.
pub(crate) fn read_parquet_lines(
    file: File,
    drain: &mut dyn Drain,
    malformed: impl Fn() -> Error,
) -> Result<()> {
    let file = SerializedFileReader::new(file).map_err(|_| malformed())?;
    let columns = file.metadata().file_metadata().schema_descr().columns();
    let is_text = columns.get(CLIQUE_COLUMN).ok_or_else(&malformed)?.physical_type() == Type::BYTE_ARRAY;
    let mut lines = Vec::new();
    for group in 0..file.num_row_groups() {
        let pages = file.get_row_group(group).and_then(|group| group.get_column_page_reader(CLIQUE_COLUMN));
        let mut names = SpelledLabels::default();
        for page in pages.map_err(|_| malformed())? {
            match page.map_err(|_| malformed())? {
                Page::DictionaryPage { buf, .. } => {
                    names = SpelledLabels::parse(&buf, is_text).ok_or_else(&malformed)?;
                }
                Page::DataPage { buf, num_values, .. } => {
                    for (starts_row, index) in values(&buf, num_values as usize).ok_or_else(&malformed)? {
                        if starts_row {
                            end_line(&mut lines, POURED_BYTES, drain)?;
                        }
                        lines.extend_from_slice(names.of(index).ok_or_else(&malformed)?);
                    }
                }
                Page::DataPageV2 { .. } => return Err(malformed()),
            }
        }
    }
    end_line(&mut lines, 1, drain)
}

/// Turns the last tab into a line ending, and pours the lines if they come to `least` bytes.
#[inline]
fn end_line(lines: &mut Vec<u8>, least: usize, drain: &mut dyn Drain) -> Result<()> {
    if let Some(tab) = lines.last_mut() {
        *tab = b'\n';
    }
    if lines.len() >= least {
        drain.pour(lines)?;
        lines.clear();
    }
    Ok(())
}

/// A dictionary's labels as a line has them, each with a tab after it.
#[derive(Default)]
struct SpelledLabels {
    text: Vec<u8>,
    bounds: Vec<usize>,
}

impl SpelledLabels {
    fn parse(mut page: &[u8], is_text: bool) -> Option<Self> {
        let (mut text, mut bounds, mut digits) = (Vec::new(), vec![0], itoa::Buffer::new());
        while !page.is_empty() {
            if is_text {
                escape_label(take_with_length(&mut page)?, &mut text);
            } else {
                let number = i64::from_le_bytes(page.split_off(..8)?.try_into().ok()?);
                text.extend_from_slice(digits.format(number).as_bytes());
            }
            text.push(b'\t');
            bounds.push(text.len());
        }
        Some(Self { text, bounds })
    }

    #[inline]
    fn of(&self, index: usize) -> Option<&[u8]> {
        let bounds = self.bounds.get(index..index + 2)?;
        Some(&self.text[bounds[0]..bounds[1]])
    }
}

fn take_with_length<'a>(bytes: &mut &'a [u8]) -> Option<&'a [u8]> {
    let length = u32::from_le_bytes(bytes.split_off(..4)?.try_into().ok()?);
    bytes.split_off(..length as usize)
}

/// For each value of a data page, whether it starts a row, and its index in the dictionary.
fn values(mut page: &[u8], count: usize) -> Option<impl Iterator<Item = (bool, usize)>> {
    /// Each is one bit-packed run, so its header says nothing new.
    fn run(bytes: &[u8], length: usize) -> Option<&[u8]> {
        bytes.get(bytes.len().checked_sub(length)?..)
    }
    let groups = count.div_ceil(8);
    let repetitions = run(take_with_length(&mut page)?, groups)?;
    take_with_length(&mut page)?;
    let width = usize::from(*page.split_off_first().filter(|bits| matches!(bits, 8 | 16 | 24 | 32))?) / 8;
    let indices = run(page, 8 * groups * width)?.chunks_exact(width).take(count);
    let number = |bytes: &[u8]| bytes.iter().rev().fold(0, |number, &byte| number << 8 | usize::from(byte));
    Some(
        indices.enumerate().map(move |(at, index)| (repetitions[at / 8] >> (at % 8) & 1 == 0, number(index))),
    )
}
