//! The fuzz targets for what mce stores. Each forges the checksums, so that its changes reach the parsers.

mod graph_file;
mod results;

use std::path::{Path, PathBuf};

use crate::Runtime;

fn stored(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored").join(name)
}

fn small_runtime() -> Runtime {
    super::runtime(1).memory(64 << 20)
}
