//! Bit sets, bit matrices and the vector operations under them, once for every problem.

mod index;
mod owned;
pub(crate) mod set;
mod simd;
mod square;

pub(crate) use index::{Place, Rank};
pub(crate) use owned::{Bits, width_for, with_bits};
pub(crate) use simd::*;
pub(crate) use square::mirror;
