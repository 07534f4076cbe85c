//! Cliques to counts, lines or shards, and back.

mod batches;
mod callback;
mod drain;
mod escape;
mod frame;
mod lines;
mod names;
mod packed;
mod parquet;
mod per_vertex;
mod shared;
mod stream;
mod unpack;

pub(crate) use batches::BatchWriter;
pub use batches::CliqueBatch;
pub(crate) use callback::Callback;
pub(crate) use drain::{Compressor, Drain, WRITER_BYTES};
pub(crate) use escape::escape_label;
pub use escape::tsv_line;
pub(crate) use lines::LineWriter;
pub(crate) use packed::PackedWriter;
pub(crate) use parquet::{PARQUET_WRITER_BYTES, ParquetFooter, ParquetWriter, read_parquet_lines};
pub(crate) use per_vertex::VertexTable;
pub(crate) use shared::SharedDrain;
pub(crate) use stream::Stream;
pub(crate) use unpack::Unpacker;
