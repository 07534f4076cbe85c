//! Files that go with a graph and describe its vertices.

mod graph_weights;
pub mod listed;
pub mod weights;
