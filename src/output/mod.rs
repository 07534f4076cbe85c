//! Cliques to counts, values, lines or shards, and back.

mod batch;
mod batch_writer;
mod drain;
mod escape;
mod frame;
mod lines;
mod names;
mod packed;
mod parquet;
mod per_vertex;
mod shared;
mod split;
mod stream;
mod unpack;

pub(crate) use batch::{BATCH_BYTES, vertex_of};
pub use batch::{Batch, Vertex};
pub(crate) use batch_writer::BatchWriter;
pub(crate) use drain::{Compressor, Drain, EachChunk, WRITER_BYTES};
pub use escape::tsv_line;
pub(crate) use escape::{escape_label, unescape_label};
pub(crate) use lines::LineWriter;
pub(crate) use packed::PackedWriter;
pub(crate) use parquet::{PARQUET_WRITER_BYTES, ParquetFooter, ParquetWriter, RowGroup, row_groups};
pub(crate) use per_vertex::VertexTable;
pub(crate) use shared::SharedDrain;
pub(crate) use split::LineSplitter;
pub(crate) use stream::{Stream, write_chunk};
pub(crate) use unpack::Unpacker;
