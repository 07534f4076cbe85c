//! Who does what when: stealing between threads, memory batches, checkpoints, parts and stopping.
//!
//! It names no problem. A question states its [`Requirements`] and its [`Selection`] of roots, and
//! implements [`Problem`].

mod budget;
mod gate;
mod parts;
mod problem;
mod rounds;
mod selection;
mod setup;
mod stealing;
mod work;

pub(crate) use budget::{Needs, Reads, Requirements};
pub(crate) use gate::{Gate, Pause, StopCheck};
pub(crate) use parts::{Divisible, LEAST_WEIGHED, Plan, WeighedTask};
pub(crate) use problem::{Context, Measure, Problem};
pub(crate) use rounds::{Checkpoints, Ending};
pub(crate) use selection::{Part, Selection};
pub(crate) use setup::Engine;
pub(crate) use stealing::TICK;
pub(crate) use work::{Frontier, Order, Work};
