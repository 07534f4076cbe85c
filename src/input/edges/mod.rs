//! Where every reader puts its edges, and what it holds until it can.

pub mod backlog;
pub mod emitter;
pub mod nodes;
pub mod parallel;
pub mod parts;
pub mod text_set;
