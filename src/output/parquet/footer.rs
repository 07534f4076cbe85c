//! What makes row groups a file: the magic before them, and the schema and their places after.

use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use parquet::basic::{Compression, Encoding};
use parquet::file::metadata::{
    ColumnChunkMetaData, FileMetaData, ParquetMetaData, ParquetMetaDataWriter, RowGroupMetaData,
};
use parquet::file::statistics::Statistics;
use parquet::schema::parser::parse_message_type;
use parquet::schema::types::SchemaDescriptor;

use super::encoding;
use crate::error::Result;
use crate::graph::LabelType;

const MAGIC: &[u8] = b"PAR1";

#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(super) struct ColumnExtent {
    pub values: u64,
    pub dictionary_bytes: u64,
    /// With the dictionary, as is the next.
    pub bytes: u64,
    pub uncompressed_bytes: u64,
}

/// What the footer says of a row group. It ends the chunk that a writer pours.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct GroupExtent {
    pub rows: u64,
    /// The range of `size`, by which a query skips row groups.
    pub smallest: u64,
    pub largest: u64,
    pub columns: [ColumnExtent; 2],
}

impl GroupExtent {
    pub const EMPTY: Self = {
        let column = ColumnExtent { values: 0, dictionary_bytes: 0, bytes: 0, uncompressed_bytes: 0 };
        Self { rows: 0, smallest: u64::MAX, largest: 0, columns: [column; 2] }
    };
}

/// The row groups of the file being written.
pub(crate) struct ParquetFooter {
    label_type: LabelType,
    groups: Vec<GroupExtent>,
}

impl ParquetFooter {
    /// What a file starts with.
    pub const HEADER: &[u8] = MAGIC;

    pub fn new(label_type: LabelType) -> Self {
        Self { label_type, groups: Vec::new() }
    }

    pub fn row_groups(&self) -> usize {
        self.groups.len()
    }

    /// Notes a chunk that a writer poured, and gives what goes in the file. An empty chunk adds nothing.
    pub fn add<'c>(&mut self, chunk: &'c [u8]) -> &'c [u8] {
        let Some((pages, extent)) = chunk.split_last_chunk::<{ size_of::<GroupExtent>() }>() else {
            return &[];
        };
        self.groups.push(bytemuck::pod_read_unaligned(extent));
        pages
    }

    /// Gives the end of the file, and starts the next.
    pub fn finish(&mut self) -> Result<Vec<u8>> {
        let groups = std::mem::take(&mut self.groups);
        encoding(self.describe(&groups))
    }

    fn describe(&self, groups: &[GroupExtent]) -> parquet::errors::Result<Vec<u8>> {
        let element = match self.label_type {
            LabelType::Integers => "int64 element",
            LabelType::Text => "binary element (STRING)",
        };
        let schema = parse_message_type(&format!(
            "message cliques {{ required int64 size; \
             required group clique (LIST) {{ repeated group list {{ required {element}; }} }} }}"
        ))?;
        let schema = Arc::new(SchemaDescriptor::new(Arc::new(schema)));
        let mut described = Vec::new();
        let mut offset = MAGIC.len() as u64;
        for group in groups {
            let mut builder = RowGroupMetaData::builder(schema.clone())
                .set_num_rows(group.rows as i64)
                .set_file_offset(offset as i64)
                .set_total_byte_size(
                    group.columns.iter().map(|column| column.uncompressed_bytes as i64).sum(),
                );
            let range = [group.smallest, group.largest].map(|size| Some(size as i64));
            let statistics = [Some(Statistics::int64(range[0], range[1], None, Some(0), false)), None];
            for ((descriptor, column), statistics) in
                schema.columns().iter().zip(group.columns).zip(statistics)
            {
                let chunk = ColumnChunkMetaData::builder(descriptor.clone())
                    .set_compression(Compression::ZSTD(Default::default()))
                    .set_encodings(vec![Encoding::PLAIN, Encoding::RLE, Encoding::RLE_DICTIONARY])
                    .set_num_values(column.values as i64)
                    .set_total_compressed_size(column.bytes as i64)
                    .set_total_uncompressed_size(column.uncompressed_bytes as i64)
                    .set_dictionary_page_offset(Some(offset as i64))
                    .set_data_page_offset((offset + column.dictionary_bytes) as i64);
                let chunk = statistics.into_iter().fold(chunk, |chunk, known| chunk.set_statistics(known));
                builder = builder.add_column_metadata(chunk.build()?);
                offset += column.bytes;
            }
            described.push(builder.build()?);
        }
        let rows = groups.iter().map(|group| group.rows as i64).sum();
        let writer = concat!("mce version ", env!("CARGO_PKG_VERSION")).to_owned();
        let file =
            ParquetMetaData::new(FileMetaData::new(1, rows, Some(writer), None, schema, None), described);
        let mut bytes = Vec::new();
        ParquetMetaDataWriter::new(&mut bytes, &file).finish().map(|()| bytes)
    }
}
