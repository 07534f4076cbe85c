//! k-clique communities (Palla, Derényi, Farkas and Vicsek, 2005), by union–find over the maximal
//! cliques of at least k vertices. Two are joined when they share k - 1.
//!
//! The graph of clique pairs is never built. Most cliques join the one listed before them. For the
//! rest, any shared k - 1 vertices have an earliest one, so each vertex is a subproblem: the cliques
//! that hold it, as bits over its later neighbours.

mod clique_table;
mod members;
mod overlaps;
mod percolation;
mod root_joiner;
mod suffixes;
mod union_find;

pub(crate) use clique_table::{CliqueRecorder, CliqueTable};
pub(crate) use members::{Memberships, memberships};
pub(crate) use percolation::join_cliques;
