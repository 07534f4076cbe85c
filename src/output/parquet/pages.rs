//! The pages of one column of a row group.

use bytes::Bytes;
use parquet::basic::Encoding;
use parquet::column::page::{CompressedPage, Page, PageWriter};
use parquet::errors::ParquetError;
use parquet::file::writer::{SerializedPageWriter, TrackedWrite};

use super::encoding;
use super::footer::ColumnExtent;
use crate::error::Result;
use crate::output::frame::StockEncoder;
use crate::output::packed::put;

const PAGE_BYTES: usize = 256 << 10;
/// Indices are copied in pieces of this length, and the surplus overwritten.
pub(super) const PIECE_BYTES: usize = 32;

/// The data page being filled.
#[derive(Default)]
pub(super) struct OpenPage {
    /// The bytes of an index.
    pub width: usize,
    /// Only grows.
    pub indices: Vec<u8>,
    pub values: usize,
    /// A bit for each value, set where a row starts. Only a list has them.
    pub row_starts: Vec<u8>,
}

impl OpenPage {
    /// Makes room for a full page and then a row of `longest` values.
    pub fn reserve(&mut self, longest: usize) {
        let bytes = PAGE_BYTES + 4 * longest + PIECE_BYTES;
        if self.indices.len() < bytes {
            self.indices.resize(bytes, 0);
            self.row_starts.resize(bytes / 8 + 1, 0);
        }
    }

    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.values * self.width >= PAGE_BYTES
    }

    /// Lays the page out as version 1 has it, and empties it.
    fn take(&mut self, is_list: bool, out: &mut Vec<u8>) {
        let values = self.values;
        let groups = self.values.div_ceil(8);
        let bit_packed_run = |out: &mut Vec<u8>| put(out, 2 * groups as u64 + 1);
        if is_list {
            // The repetition level is 0 where a row starts, and every value is defined.
            with_length(out, |out| {
                bit_packed_run(out);
                out.extend(self.row_starts[..groups].iter_mut().map(|starts| !std::mem::take(starts)));
            });
            with_length(out, |out| {
                put(out, 2 * values as u64);
                out.push(1);
            });
        }
        out.push(8 * self.width as u8);
        bit_packed_run(out);
        out.extend_from_slice(&self.indices[..values * self.width]);
        out.resize(out.len() + (8 * groups - values) * self.width, 0);
        self.values = 0;
    }
}

fn with_length(out: &mut Vec<u8>, write: impl FnOnce(&mut Vec<u8>)) {
    let start = out.len() + 4;
    out.resize(start, 0);
    write(out);
    let length = (out.len() - start) as u32;
    out[start - 4..start].copy_from_slice(&length.to_le_bytes());
}

/// Compresses pages and gives them their headers.
pub(super) struct PageEncoder {
    zstd: StockEncoder,
    /// The page to encode next.
    pub content: Vec<u8>,
}

impl PageEncoder {
    pub fn new() -> Result<Self> {
        Ok(Self { zstd: StockEncoder::new()?, content: Vec::new() })
    }

    /// Appends the page to `out`, and gives the bytes that it would take uncompressed.
    fn encode(&mut self, page: impl FnOnce(Bytes) -> Page, out: &mut Vec<u8>) -> Result<u64> {
        if self.content.len() > i32::MAX as usize / 2 {
            return encoding(Err(ParquetError::General("a page of labels is over 1 GiB".into())));
        }
        let mut frame = Vec::new();
        self.zstd.encode(&self.content, &mut frame)?;
        let page = CompressedPage::new(page(frame.into()), self.content.len());
        self.content.clear();
        let mut out = TrackedWrite::new(out);
        let written = encoding(SerializedPageWriter::new(&mut out).write_page(page))?;
        encoding(out.into_inner()).map(|_| written.uncompressed_size as u64)
    }
}

pub(super) struct ColumnPages {
    is_list: bool,
    pub page: OpenPage,
    closed: Vec<u8>,
    extent: ColumnExtent,
}

impl ColumnPages {
    pub fn new(is_list: bool) -> Self {
        Self { is_list, page: OpenPage::default(), closed: Vec::new(), extent: ColumnExtent::default() }
    }

    pub fn closed_bytes(&self) -> usize {
        self.closed.len()
    }

    /// Ends the page if it is full, or too narrow for a dictionary of `entries`.
    #[inline(always)]
    pub fn make_room(&mut self, entries: usize, encoder: &mut PageEncoder) -> Result<()> {
        if self.page.is_full() || entries as u64 > 1 << (8 * self.page.width) || self.page.width == 0 {
            self.close_page(encoder)?;
            self.page.width = 1 + (entries.max(2) - 1).ilog2() as usize / 8;
        }
        Ok(())
    }

    #[inline(never)]
    fn close_page(&mut self, encoder: &mut PageEncoder) -> Result<()> {
        let values = self.page.values;
        if values > 0 {
            self.page.take(self.is_list, &mut encoder.content);
            let page = |buf| Page::DataPage {
                buf,
                num_values: values as u32,
                encoding: Encoding::RLE_DICTIONARY,
                def_level_encoding: Encoding::RLE,
                rep_level_encoding: Encoding::RLE,
                statistics: None,
            };
            self.extent.uncompressed_bytes += encoder.encode(page, &mut self.closed)?;
            self.extent.values += values as u64;
        }
        Ok(())
    }

    /// Appends the dictionary that `write_entries` makes, and then the data pages, and starts again.
    pub fn finish(
        &mut self,
        entries: usize,
        write_entries: impl FnOnce(&mut Vec<u8>),
        encoder: &mut PageEncoder,
        out: &mut Vec<u8>,
    ) -> Result<ColumnExtent> {
        self.close_page(encoder)?;
        self.page.width = 0;
        let mut extent = std::mem::take(&mut self.extent);
        let start = out.len();
        write_entries(&mut encoder.content);
        let num_values = entries as u32;
        let encoding = Encoding::PLAIN;
        let page = |buf| Page::DictionaryPage { buf, num_values, encoding, is_sorted: false };
        extent.uncompressed_bytes += encoder.encode(page, out)?;
        extent.dictionary_bytes = (out.len() - start) as u64;
        out.append(&mut self.closed);
        extent.bytes = (out.len() - start) as u64;
        Ok(extent)
    }
}
