//! Adjacency matrices, whole or one triangle, with or without labels along the top and the side. A cell that is
//! neither zero nor empty is an edge. Vertices without labels are numbered from 1.

mod cells;
mod layout;
mod reader;

pub use layout::Matrix;
