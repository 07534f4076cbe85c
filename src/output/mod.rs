//! Cliques to counts, lines or shards, and back.

mod callback;
mod drain;
mod escape;
mod lines;
mod names;
mod packed;
mod per_vertex;

pub(crate) use callback::Callback;
pub(crate) use drain::{Compressor, Drain, Stream, WRITER_BYTES};
pub(crate) use escape::escape_label;
pub use escape::tsv_line;
pub(crate) use lines::{LineWriter, Lines};
pub(crate) use packed::{PackedWriter, Unpacker};
pub(crate) use per_vertex::VertexTable;
