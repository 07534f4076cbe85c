//! Delimited text: how its rows split, which of the formats that have no mark it is, and their readers.
//!
//! A reading is guessed from a sample of the first rows, and is taken only if nothing there speaks against it.
//! Its reader then holds every later row to what the sample showed.

pub mod body;
pub mod brackets;
pub mod cells;
pub mod columns;
mod declared;
mod delimiter;
pub mod dialect;
mod doubts;
mod edge_index;
mod edges;
mod endpoints;
mod events;
pub mod grid;
mod header;
mod identities;
mod lists;
mod matrix;
mod named_ends;
pub mod names;
mod plan;
mod rivals;
mod sections;
mod shape;
mod sif;
mod signs;
pub mod statistics;
mod warnings;
mod weight_column;

pub use edges::{EdgeColumns, EdgeList};
pub use plan::{TablePlan, edge_columns, plan};
