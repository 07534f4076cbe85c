//! The fast path: Bron–Kerbosch with the pivot of Tomita and others, on rows of bits over P.
//!
//! The representation shrinks with P. `wide` branches on rows of any width, `narrow` takes over
//! at 64 candidates with P and X both as bit sets, and eight candidates are a `leaf`, solved
//! without branching.

mod factorise;
mod leaf;
mod narrow;
mod sparse;
mod squeezed;
mod wide;

pub(super) use factorise::unrank::{Sought, Unranking, share_of};
pub(super) use leaf::solve_root as solve_leaf_root;
pub(crate) use sparse::Sparse;
pub(crate) use squeezed::Squeezed;
pub(super) use wide::Wide;

use crate::bits::Place;

/// The table of a root whose rows need no squeezing.
const FIRST_PLACES: [Place; 64] = {
    let mut places = [Place(0); 64];
    let mut at = 0;
    while at < 64 {
        places[at] = Place(at as u32);
        at += 1;
    }
    places
};
