//! From stored bytes to lines of UTF-8: compression, containers and encodings.

pub mod compression;
pub mod container;
pub mod decode;
pub mod foreign;
mod members;
pub mod side_file;
pub mod text;
mod window;
