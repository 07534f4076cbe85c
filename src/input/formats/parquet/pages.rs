//! The pages of a column, in bounded memory. The crate would expand a page to any size, and make room for any
//! count of values, so it is handed pages that are already decompressed and checked.

use std::io::{BufReader, Read};
use std::sync::Arc;

use bytes::Bytes;
use parquet::basic::{CompressionCodec, Encoding, Type};
use parquet::column::page::{Page, PageMetadata, PageReader};
use parquet::data_type::ByteArray;
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::reader::{ChunkReader, Length, SerializedPageReader};

use super::thrift::Thrift;
use crate::input::bytes::cursor::FileCursor;

/// A page's header may hold its least and greatest values.
const LONGEST_HEADER: u64 = 1 << 20;

#[derive(Debug, thiserror::Error)]
#[error("a page needs {needed} bytes")]
pub struct PageTooLarge {
    pub needed: u64,
    pub allowed: u64,
}

fn check_fits(needed: u64, allowed: u64) -> Result<()> {
    if needed <= allowed {
        Ok(())
    } else {
        Err(ParquetError::External(Box::new(PageTooLarge { needed, allowed })))
    }
}

fn malformed(cause: impl std::fmt::Display) -> ParquetError {
    ParquetError::General(cause.to_string())
}

pub(super) struct PageFile {
    file: FileCursor,
    allowed: u64,
}

impl PageFile {
    pub fn new(file: &FileCursor, allowed: u64) -> Self {
        Self { file: file.clone(), allowed }
    }
}

impl Length for PageFile {
    fn len(&self) -> u64 {
        self.file.length
    }
}

impl ChunkReader for PageFile {
    type T = BufReader<std::io::Take<FileCursor>>;

    fn get_read(&self, start: u64) -> Result<Self::T> {
        Ok(BufReader::with_capacity(1024, self.file.at(start).take(LONGEST_HEADER)))
    }

    fn get_bytes(&self, start: u64, length: usize) -> Result<Bytes> {
        if start.saturating_add(length as u64) > self.file.length {
            return Err(malformed("a page lies past the end"));
        }
        check_fits(length as u64, self.allowed)?;
        let mut bytes = vec![0; length];
        self.file.at(start).read_exact(&mut bytes)?;
        Ok(bytes.into())
    }
}

pub(super) struct BoundedPages {
    stored: SerializedPageReader<PageFile>,
    codec: CompressionCodec,
    value_bytes: u64,
    has_levels: bool,
    allowed: u64,
    /// What the crate still holds: the dictionary, and the page before this one.
    held: [u64; 2],
}

impl BoundedPages {
    pub fn new(file: &FileCursor, chunk: &ColumnChunkMetaData, allowed: u64) -> Result<Self> {
        if chunk.compressed_size().min(chunk.dictionary_page_offset().unwrap_or(chunk.data_page_offset())) < 0
        {
            return Err(malformed("a column has a negative place or size"));
        }
        let raw =
            chunk.clone().into_builder().set_compression_codec(CompressionCodec::UNCOMPRESSED).build()?;
        Ok(Self {
            stored: SerializedPageReader::new(Arc::new(PageFile::new(file, allowed)), &raw, 0, None)?,
            codec: chunk.compression_codec(),
            value_bytes: value_bytes(chunk),
            has_levels: chunk.column_descr().max_def_level() > 0,
            allowed,
            held: [0; 2],
        })
    }

    /// The most that reading a column can need, however its pages are cut.
    pub fn most_needed(chunk: &ColumnChunkMetaData) -> u64 {
        let [stored, plain, values] =
            [chunk.compressed_size(), chunk.uncompressed_size(), chunk.num_values()].map(|size| size as u64);
        stored.saturating_add(plain).saturating_add(values.saturating_mul(value_bytes(chunk)))
    }

    /// Decompresses `page`, all but its first `kept` bytes.
    fn expand(&self, page: &mut Bytes, kept: usize) -> Result<()> {
        let (levels, stored) =
            page.split_at_checked(kept).ok_or_else(|| malformed("a page is shorter than its levels"))?;
        let taken = self.held[0] + self.held[1] + page.len() as u64;
        let fits = |length: usize| check_fits(taken + length as u64, self.allowed);
        let mut plain = levels.to_vec();
        let mut drain = |source: &mut dyn Read| {
            source.take(self.allowed.saturating_sub(taken) + 1).read_to_end(&mut plain)?;
            // How much more there is is not known.
            fits(plain.len()).or_else(|_| fits(4 * plain.len()))
        };
        match self.codec {
            CompressionCodec::UNCOMPRESSED => return fits(0),
            _ if stored.is_empty() => {}
            CompressionCodec::GZIP => drain(&mut flate2::bufread::MultiGzDecoder::new(stored))?,
            CompressionCodec::BROTLI => drain(&mut brotli_decompressor::Decompressor::new(stored, 4096))?,
            CompressionCodec::ZSTD => drain(&mut zstd::Decoder::with_buffer(stored)?)?,
            CompressionCodec::SNAPPY => {
                let length = snap::raw::decompress_len(stored).map_err(malformed)?;
                fits(length)?;
                plain.resize(kept + length, 0);
                snap::raw::Decoder::new().decompress(stored, &mut plain[kept..]).map_err(malformed)?;
            }
            CompressionCodec::LZ4 | CompressionCodec::LZ4_RAW => {
                let framed = hadoop_blocks(stored).filter(|_| self.codec == CompressionCodec::LZ4);
                framed
                    .unwrap_or(vec![stored])
                    .into_iter()
                    .try_for_each(|block| expand_lz4(block, &mut plain, fits))?;
            }
            CompressionCodec::LZO => return Err(ParquetError::NYI("LZO compression".to_owned())),
        }
        *page = plain.into();
        Ok(())
    }
}

/// What a value takes in a dictionary.
fn value_bytes(chunk: &ColumnChunkMetaData) -> u64 {
    match chunk.column_type() {
        Type::BYTE_ARRAY | Type::FIXED_LEN_BYTE_ARRAY => size_of::<ByteArray>() as u64,
        Type::INT96 => 12,
        _ => 8,
    }
}

/// Hadoop puts two lengths before each block, and other writers of the same codec do not.
fn hadoop_blocks(mut stored: &[u8]) -> Option<Vec<&[u8]>> {
    let mut blocks = Vec::new();
    while !stored.is_empty() {
        let length = u32::from_be_bytes(*stored.split_off(..8)?.last_chunk()?);
        blocks.push(stored.split_off(..length as usize)?);
    }
    Some(blocks)
}

/// A block does not say how long it will be, so the room doubles until it is enough.
fn expand_lz4(block: &[u8], plain: &mut Vec<u8>, fits: impl Fn(usize) -> Result<()>) -> Result<()> {
    let start = plain.len();
    let mut room = 2 * block.len();
    loop {
        fits(start + room)?;
        plain.resize(start + room, 0);
        match lz4_flex::block::decompress_into(block, &mut plain[start..]) {
            Ok(length) => break plain.truncate(start + length),
            Err(lz4_flex::block::DecompressError::OutputTooSmall { .. }) => room = 2 * room + 1,
            Err(cause) => return Err(malformed(cause)),
        }
    }
    Ok(())
}

/// Passes over a run of delta-coded integers, and returns how many it declares.
fn delta_count(data: &mut Thrift<'_>) -> Option<u64> {
    let [block, miniblocks, count, _first] = [data.varint()?, data.varint()?, data.varint()?, data.varint()?];
    let each = block.checked_div(miniblocks).filter(|&each| each > 0)?;
    let mut left = count.saturating_sub(1);
    while left > 0 {
        data.varint()?;
        let used = data.take(miniblocks)?.iter().take(left.div_ceil(each) as usize);
        let bits = used.map(|&width| u64::from(width)).sum::<u64>().checked_mul(each)?;
        data.take(bits / 8)?;
        left = left.saturating_sub(block);
    }
    Some(count)
}

/// What the crate sets aside for the lengths of a page of strings.
fn length_bytes(encoding: Encoding, values: Option<&[u8]>) -> Result<u64> {
    let runs = match encoding {
        Encoding::DELTA_LENGTH_BYTE_ARRAY => 1,
        Encoding::DELTA_BYTE_ARRAY => 2,
        _ => return Ok(0),
    };
    let mut data = Thrift(values.unwrap_or_default());
    let bytes = (0..runs).try_fold(0u64, |bytes, _| {
        bytes.checked_add(u64::from(u32::try_from(delta_count(&mut data)?).ok()?) * 4)
    });
    bytes.ok_or_else(|| malformed("the lengths of some strings are malformed"))
}

impl PageReader for BoundedPages {
    fn get_next_page(&mut self) -> Result<Option<Page>> {
        let Some(mut page) = self.stored.get_next_page()? else { return Ok(None) };
        let decoded_bytes = match &mut page {
            Page::DictionaryPage { buf, num_values, .. } => {
                self.expand(buf, 0)?;
                u64::from(*num_values) * self.value_bytes
            }
            Page::DataPage { buf, encoding, .. } => {
                self.expand(buf, 0)?;
                let levels = buf.first_chunk().filter(|_| self.has_levels);
                length_bytes(
                    *encoding,
                    buf.get(levels.map_or(0, |&length| 4 + u32::from_le_bytes(length) as usize)..),
                )?
            }
            Page::DataPageV2 {
                buf,
                encoding,
                def_levels_byte_len,
                rep_levels_byte_len,
                is_compressed,
                ..
            } => {
                let levels = *def_levels_byte_len as usize + *rep_levels_byte_len as usize;
                if *is_compressed {
                    self.expand(buf, levels)?;
                }
                length_bytes(*encoding, buf.get(levels..))?
            }
        };
        let bytes = page.buffer().len() as u64 + decoded_bytes;
        check_fits(self.held[0] + self.held[1] + bytes, self.allowed)?;
        self.held[usize::from(page.is_data_page())] = bytes;
        Ok(Some(page))
    }

    fn peek_next_page(&mut self) -> Result<Option<PageMetadata>> {
        self.stored.peek_next_page()
    }

    fn skip_next_page(&mut self) -> Result<()> {
        self.stored.skip_next_page()
    }
}

impl Iterator for BoundedPages {
    type Item = Result<Page>;

    fn next(&mut self) -> Option<Self::Item> {
        self.get_next_page().transpose()
    }
}
