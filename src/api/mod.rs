//! The public face of each question: it joins a graph, a problem, the engine and an output.

mod best;
mod check;
mod communities;
mod counts;
mod enumerator;
mod estimate;
mod folder;
mod forecast;
mod heaviest;
mod independent_sets;
mod listing;
mod maximum;
mod outcome;
mod partition;
mod question;
mod regular_pauses;
mod sample;
mod search;
// It serves the benchmarks alone, but `Search::simulate` is released.
#[path = "../../benches/simulation/mod.rs"]
mod simulation;
#[cfg(test)]
mod tests;
mod top;
mod vertex_weights;
mod weight;

pub use best::Best;
pub use communities::communities;
pub use estimate::Estimate;
pub use independent_sets::count_independent_sets;
pub use listing::{Cliques, Listing};
pub use maximum::{Maximum, MaximumClique};
pub use outcome::Outcome;
pub use search::Search;
pub use vertex_weights::VertexWeights;
pub use weight::Weight;
