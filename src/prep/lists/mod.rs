//! The neighbours of each id, without loops or repeats, from the sort until the peeling ends.

mod cache;
mod choice;
mod gaps;
mod pages;
mod resident;

pub(super) use cache::ListCache;
pub(super) use pages::PageWriter;
pub(super) use resident::ResidentLists;
