//! Who does what when: stealing between threads, memory batches, checkpoints, parts and sampling.

mod batch;
mod budget;
mod crew;
mod engine;
mod estimate;
mod meter;
mod plan;
mod sample;
mod selection;
mod simulate;
mod store;
mod work;
mod worker;

pub(crate) use budget::Needs;
pub(crate) use engine::{Checkpoints, Engine};
pub use estimate::Estimate;
pub(crate) use plan::Plan;
pub(crate) use selection::{Part, Query};
pub use simulate::Simulation;
pub(crate) use work::Frontier;
