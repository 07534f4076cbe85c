//! Exact counts of any size, alone and by clique size.

mod big;
mod sizes;

pub use big::BigCount;
pub(crate) use sizes::SizeCounts;
