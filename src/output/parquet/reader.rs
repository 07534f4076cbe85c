//! A Parquet shard back to lines. It reads the layout that the writer makes, and no other.

use std::fs::File;
use std::os::unix::fs::FileExt;
use std::sync::Arc;

use bytes::Bytes;
use parquet::basic::Type;
use parquet::column::page::Page;
use parquet::file::metadata::{ColumnChunkMetaData, ParquetMetaDataReader, RowGroupMetaData};
use parquet::file::serialized_reader::SerializedPageReader;

use crate::error::{Error, Result};
use crate::output::drain::Drain;
use crate::output::escape::escape_label;
use crate::output::unpack::number;

const CLIQUE_COLUMN: usize = 1;
const POURED_BYTES: usize = 256 << 10;

/// The cliques of one row group, which any thread can read.
pub(crate) struct RowGroup {
    file: Arc<File>,
    /// Where the column lies in the file.
    start: u64,
    pub stored_bytes: u64,
    /// The size of the labels, once they are decompressed.
    pub dictionary_bytes: u64,
    /// With its offsets counted from `start`.
    column: ColumnChunkMetaData,
}

/// `None` for a file in another layout.
pub(crate) fn row_groups(file: File) -> Option<Vec<RowGroup>> {
    let metadata = ParquetMetaDataReader::new().parse_and_finish(&file).ok()?;
    let file = Arc::new(file);
    metadata.row_groups().iter().map(|group| RowGroup::new(Arc::clone(&file), group)).collect()
}

impl RowGroup {
    fn new(file: Arc<File>, group: &RowGroupMetaData) -> Option<Self> {
        /// In Thrift's compact form: the type is "dictionary", and the decompressed size follows, doubled.
        const HEADER_START: &[u8] = &[0x15, 0x04, 0x15];
        let column = group.columns().get(CLIQUE_COLUMN)?;
        let start = column.dictionary_page_offset()?;
        let mut header = [0; 16];
        file.read_exact_at(&mut header, start.try_into().ok()?).ok()?;
        let builder = column.clone().into_builder().set_dictionary_page_offset(Some(0));
        let data_start = column.data_page_offset().checked_sub(start).filter(|&offset| offset >= 0)?;
        Some(Self {
            file,
            start: start as u64,
            stored_bytes: column.compressed_size().try_into().ok()?,
            dictionary_bytes: number(&mut header.strip_prefix(HEADER_START)?)? / 2,
            column: builder.set_data_page_offset(data_start).build().ok()?,
        })
    }

    /// Pours the cliques as lines. `malformed` makes the error for pages in another layout.
    pub fn write_lines(&self, drain: &mut dyn Drain, malformed: impl Fn() -> Error) -> Result<()> {
        let mut stored = vec![0; self.stored_bytes as usize];
        self.file.read_exact_at(&mut stored, self.start).map_err(|_| malformed())?;
        let pages = SerializedPageReader::new(Arc::new(Bytes::from(stored)), &self.column, 0, None);
        let is_text = self.column.column_type() == Type::BYTE_ARRAY;
        let mut names = SpelledLabels::default();
        let mut lines = Vec::new();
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
        end_line(&mut lines, 1, drain)
    }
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
        let mut text = Vec::with_capacity(page.len());
        let mut bounds = vec![0];
        let mut digits = itoa::Buffer::new();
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
