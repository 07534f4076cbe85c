//! Takes an input from its outermost wrapping to the reader of its format.

mod detect;
pub mod parts;
pub mod seekable;
pub mod stream;
