//! Lists every maximal clique of a huge graph.

#[cfg(not(all(unix, target_endian = "little")))]
compile_error!("mce needs a little-endian Unix system");

mod api;
mod error;
#[doc(hidden)]
pub mod generate;
mod graph;
mod input;
mod maximum;
mod output;
mod prefetch;
mod prep;
mod random;
mod runtime;
mod schedule;
mod search;
mod simd;
#[cfg(test)]
mod testing;

pub use api::{Outcome, Search};
pub use error::{Error, ErrorKind, Result};
pub use graph::Graph;
pub use input::{Column, InputFormat, ReadOptions};
pub use maximum::{Maximum, MaximumAlgorithm, MaximumClique, Prunings};
pub use output::{Contents, Results, tsv_line};
pub use prep::prepare;
pub use runtime::{Event, Runtime};
pub use schedule::Estimate;
pub use search::Algorithm;
