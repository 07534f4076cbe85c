//! A root or a task, loaded as rows of bits. This is the one place where a search reads neighbour lists.
//!
//! A root's subproblem has its later neighbours as the candidates P and its earlier neighbours as
//! the excluded set X (Eppstein, Löffler and Strash, 2010), so each clique belongs to one root: its
//! earliest vertex.

mod loader;
mod mapped;
mod matrix;
mod narrowed;
mod near_table;
mod place_table;
mod reader;
mod rows;
mod scattered;
mod sorted;
mod source;
pub(crate) mod spill;
mod task;
mod whole;

pub(crate) use loader::{Loaded, Loader, with_rows};
pub(crate) use mapped::MappedGraph;
pub(crate) use matrix::Subgraph;
pub(crate) use narrowed::Narrowed;
pub(crate) use place_table::PlaceTable;
pub(crate) use reader::NeighbourReader;
pub(crate) use rows::{Excluded, Rows};
pub(crate) use sorted::{Cursor, Splitter, intersect};
pub(crate) use source::{Matcher, RowSource};
pub(crate) use task::{Product, Task};
pub(crate) use whole::WholeRoot;
