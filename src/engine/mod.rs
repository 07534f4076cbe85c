//! Who does what when: stealing between threads, the memory cap, checkpoints, parts and stopping.
//!
//! It names no problem. A question states its [`Requirements`] and its [`Selection`] of roots, and
//! implements [`Problem`].

mod backlog;
mod budget;
mod gate;
mod out_of_core;
mod parts;
mod problem;
mod queues;
mod quota;
mod rounds;
mod run;
mod selection;
mod setup;
mod work;
mod workers;

pub(crate) use budget::{Needs, Reads, Requirements};
pub(crate) use gate::{Gate, Pause, StopCheck};
pub(crate) use out_of_core::Traffic;
pub(crate) use parts::{Divisible, LEAST_WEIGHED, Plan, WeighedTask};
pub(crate) use problem::{Context, Measure, Problem};
pub(crate) use queues::TICK;
pub(crate) use rounds::Checkpoints;
pub(crate) use run::Ending;
pub(crate) use selection::{Part, Selection};
pub(crate) use setup::Engine;
pub(crate) use work::{Frontier, Order, Work};
