//! Lists every maximal clique of a huge graph: in parallel, exactly, within a memory cap, and
//! resuming after a kill.
//!
//! 1. Get a [`Graph`]: [`prepare`] a graph file from any common format and [`Graph::open`] it later,
//!    or use [`Graph::from_inputs`], [`Graph::from_edges`] or [`Graph::from_numbered_edges`] for one job.
//! 2. Give a [`Runtime`] the threads and memory to use, or take the default.
//! 3. Run a [`Search`] for the maximal cliques or the k-cliques, [`MaximumClique`] for the largest,
//!    or [`communities`]. [`Results`] reads what a search saved.
//! 4. Take cliques as values from a [`Listing`], by an iterator or by a fold on many threads.
//!
//! ```
//! use mce_cliques::{Graph, Runtime, Search};
//!
//! let runtime = Runtime::default().memory(512 << 20);
//! let graph = Graph::from_edges([("a", "b"), ("b", "c"), ("a", "c"), ("c", "d")], &runtime)?;
//! let search = Search::new(&graph, &runtime);
//! assert_eq!(search.count()?.cliques, 2);
//! for clique in search.min_size(3).list::<String>() {
//!     assert_eq!(clique?.len(), 3);
//! }
//! # Ok::<(), mce_cliques::Error>(())
//! ```
//!
//! The library never prints or exits. Progress and warnings go to [`Runtime::observer`].

#[cfg(not(all(unix, target_endian = "little")))]
compile_error!("mce needs a little-endian Unix system");

mod api;
mod bits;
mod count;
mod disk;
mod engine;
mod error;
#[cfg(any(test, feature = "fuzzing"))]
#[doc(hidden)]
pub mod fuzzing;
#[doc(hidden)]
pub mod generate;
mod graph;
mod input;
mod output;
mod prep;
mod problems;
mod random;
mod runtime;
mod store;
mod subproblem;
#[cfg(test)]
mod testing;

pub use api::{
    Best, Cliques, Estimate, Listing, Maximum, MaximumClique, Outcome, Search, VertexWeights, Weight,
    communities, count_independent_sets,
};
pub use count::BigCount;
pub use error::{Error, ErrorKind, Result, Setting, SettingValue, Wording};
pub use graph::Graph;
pub use input::{Column, InputFormat, ReadOptions};
#[doc(hidden)]
pub use input::{Frame, FrameCell, FrameColumns, FrameHead, Number};
pub use output::{Batch, Vertex, tsv_line};
pub use prep::prepare;
pub use problems::best::Score;
pub use problems::maximal::Algorithm;
pub use problems::maximum::{MaximumAlgorithm, Prunings};
pub use runtime::{Event, Runtime};
pub use store::{Contents, Results};
