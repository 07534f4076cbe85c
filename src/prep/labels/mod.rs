//! From labels to ids, and back to the graph file's table of labels.

mod collector;
mod interner;
mod key_sort;
mod key_table;
mod marks;
mod numbering;
mod request;
mod sketch;
mod sorted;

pub(super) use collector::{EdgeCollector, Listed};
pub(super) use numbering::{Ids, Numbered, translate};
pub(super) use sorted::SortedLabels;
