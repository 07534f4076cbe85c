//! From stored bytes to lines of UTF-8: compression, containers and encodings.

mod ahead;
pub mod compression;
pub mod container;
pub mod cursor;
pub mod decode;
pub mod foreign;
pub mod gzip;
mod members;
mod ranges;
mod shortcut;
pub mod side_file;
pub mod stored;
mod survey;
pub mod text;
mod window;
mod zstd_frames;
