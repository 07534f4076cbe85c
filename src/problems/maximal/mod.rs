//! Maximal cliques: Bron–Kerbosch with pivoting, one root at a time (Eppstein, Löffler and Strash, 2010).
//!
//! Any search can be paused, and then hands back what is left as tasks.

mod algorithm;
mod bit_rows;
mod enumeration;
mod estimate;
mod meter;
mod papers;
mod room;
mod root_counts;
mod sample;
mod search;
mod solver;
mod sweep;
mod tree;
mod uniform;
mod weights;

pub use algorithm::Algorithm;
pub(super) use bit_rows::Squeezed;
pub(crate) use enumeration::Enumeration;
pub(crate) use estimate::{Allowance, Forecast, Interval};
pub(super) use room::exceeds_room;
pub(crate) use search::MaximalSearch;
pub(super) use tree::Node;
pub(crate) use uniform::Sampler;
