//! The fast path: Bron–Kerbosch with the pivot of Tomita and others, on rows of bits over P.
//!
//! The representation shrinks with P. `wide` branches on rows of any width, `narrow` takes over
//! at 64 candidates with P and X both as bit sets, and eight candidates are a `leaf`, solved
//! without branching.

mod leaf;
mod narrow;
mod squeezed;
mod wide;

pub(super) use leaf::solve_root as solve_leaf_root;
pub(super) use wide::Wide;
