//! A folder for each question. A problem has no threads, files or labels: the engine brings the
//! first, and a [`Writer`] the others.

mod collector;
#[cfg(test)]
mod example;
pub(crate) mod maximal;
pub(crate) mod maximum;
mod report;

pub(crate) use collector::{BoxedWriter, Collector, NewWriter, Tally, Writer};
pub(crate) use report::{Block, SizeRange};
use report::{Deferrals, Report};
