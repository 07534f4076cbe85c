//! Searches a graph that does not fit in memory. `docs/memory.md` has the costs.
//!
//! Only the later lists are read at random. Where they fit, they are mapped, and the earlier lists
//! [stream](streaming) past once. Otherwise they are held in [`slices`].

mod feed;
mod layout;
mod slices;
mod streaming;
mod traffic;

pub(super) use slices::search_in_slices;
pub(super) use streaming::stream_earlier_lists;
pub(crate) use traffic::Traffic;
