//! Where bulk data is kept: in anonymous mappings, or in nameless temporary files.

mod array;
mod columns;
mod ranked_set;
mod store;
mod store_writer;
mod temp;

pub(super) use array::{Array, Buffer, Growing, as_atomics};
pub(super) use columns::{Columns, column_len, unpack};
pub(super) use ranked_set::RankedSet;
pub(super) use store::{Record, Store};
pub(super) use store_writer::StoreWriter;
pub(super) use temp::TempFolder;

/// How much one thread reads or works on at a time: enough to hide a system call, and within its cache.
pub(super) const PIECE_BYTES: usize = 1 << 18;

/// How many `T` make a piece.
pub(super) const fn piece_len<T>() -> usize {
    PIECE_BYTES / size_of::<T>()
}
