//! Rows for a graph whose later lists do not fit in memory.
//!
//! A row needs its root's P and one neighbour's later list. So the later lists are held a slice of ranks
//! at a time, the roots stream past in [`Window`]s, and the rows that the slice gives go to a [`Store`].
//! After the last slice, a window's rows are read back together, as a [`Batch`]. Hu, Tao and Chung
//! ("Massive Graph Triangulation", 2013) analyse this access pattern.

mod batch;
mod fill;
mod lane;
mod patch;
mod roots;
mod sample;
mod store;
mod wanted;
mod window;

pub(crate) use batch::{Batch, BatchRows};
pub(crate) use fill::Slice;
pub(crate) use lane::{Lane, Pass, SpilledWindow};
pub(crate) use sample::spilled_share;
pub(crate) use store::Store;
pub(crate) use wanted::Wanted;
pub(crate) use window::{Window, WindowLimits};
