//! A folder for each question. A problem has no threads, files or labels: the engine brings the
//! first, and a [`Writer`] the others.

pub(crate) mod best;
mod collector;
pub(crate) mod communities;
#[cfg(test)]
mod example;
pub(crate) mod independent;
pub(crate) mod k_cliques;
mod largest;
pub(crate) mod maximal;
pub(crate) mod maximum;
mod report;
mod tally;

pub(crate) use collector::{BoxedWriter, Collector, NewWriter, Writer};
pub(crate) use largest::LargestCliques;
pub(crate) use report::{Block, Detail, SizeRange};
use report::{Deferrals, Report, Sink};
pub(crate) use tally::Tally;
