//! Files that go with a graph and describe its vertices.

pub mod listed;
pub mod weights;
