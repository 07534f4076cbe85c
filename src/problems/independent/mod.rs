//! Independent sets of a large sparse graph, a component at a time, without its complement.
//! `docs/maximum.md` is the manual.

mod annealing;
mod branching;
mod components;
mod heaviest;
mod narrow;
mod piece;
mod reduce;
mod shrinking;
mod sparse;
mod stages;
mod unfolding;

pub(crate) use components::Components;
pub(crate) use heaviest::heaviest_set;
pub(crate) use narrow::count_narrow;
