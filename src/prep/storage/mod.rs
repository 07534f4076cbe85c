//! Where bulk data is kept: in anonymous mappings, or in nameless temporary files.

mod array;
mod buffered;
mod ranked_set;
mod spool;
mod temp;

pub(super) use array::{Array, Growing, as_atomics};
pub(super) use buffered::Buffered;
pub(super) use ranked_set::RankedSet;
pub(super) use spool::Spool;
pub(super) use temp::{TempFile, TempFolder};

/// How much one thread reads or works on at a time: enough to hide a system call, and within its cache.
pub(super) const PIECE_BYTES: usize = 1 << 18;

/// How many `T` make a piece.
pub(super) const fn piece_len<T>() -> usize {
    PIECE_BYTES / size_of::<T>()
}
