//! Cliques to counts, lines or shards, and back.

mod callback;
mod drain;
mod escape;
mod frame;
mod lines;
mod names;
mod packed;
mod per_vertex;
mod shared;
mod stream;
mod unpack;

pub(crate) use callback::Callback;
pub(crate) use drain::{Compressor, Drain, WRITER_BYTES};
pub(crate) use escape::escape_label;
pub use escape::tsv_line;
pub(crate) use lines::LineWriter;
pub(crate) use packed::PackedWriter;
pub(crate) use per_vertex::VertexTable;
pub(crate) use shared::SharedDrain;
pub(crate) use stream::Stream;
pub(crate) use unpack::Unpacker;
