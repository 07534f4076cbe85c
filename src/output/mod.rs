//! Cliques to counts, lines or shards, and back.

mod escape;

pub use escape::tsv_line;
