//! The fuzz targets: each takes any bytes, and panics only if mce has a fault. `fuzz/` runs them under
//! libFuzzer, and the unit tests on their seeds. See `docs/internals/fuzzing.md`.

pub(crate) mod graph_file;
pub(crate) mod inputs;
#[cfg(test)]
pub(crate) mod replay;
pub(crate) mod results;

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use inputs::Packing;

use crate::{Contents, InputFormat, Runtime};

/// Runs one case.
pub type Target = Box<dyn Fn(&[u8]) + Send + Sync>;

const OTHER_TARGETS: [&str; 14] = [
    "detect",
    "wrappings",
    "gzip",
    "archive",
    "parts",
    "vertex-list",
    "vertex-weights",
    "graph-file",
    "manifest",
    "record",
    "histogram-record",
    "packed-shard",
    "tsv-shard",
    "parquet-shard",
];

/// There is a target for each input format, under the format's name, and one for each other parser.
pub fn names() -> impl Iterator<Item = &'static str> {
    InputFormat::ALL.iter().map(|format| format.name()).chain(OTHER_TARGETS)
}

/// The target of this name.
pub fn target(name: &str) -> Option<Target> {
    Some(match name {
        "detect" | "wrappings" => inputs::graph(None, Packing::File),
        "gzip" => inputs::gzip(),
        "archive" => inputs::graph(None, Packing::Zip),
        "parts" => inputs::graph(None, Packing::Folder),
        "vertex-list" => inputs::vertex_list(),
        "vertex-weights" => inputs::vertex_weights(),
        "graph-file" => graph_file::target(),
        "manifest" => results::manifest(),
        "record" => results::record(Contents::Tsv),
        "histogram-record" => results::record(Contents::Histogram),
        "packed-shard" => results::shard(Contents::Packed),
        "tsv-shard" => results::shard(Contents::Tsv),
        "parquet-shard" => results::shard(Contents::Parquet),
        format => {
            let format = format.parse().ok()?;
            inputs::graph(Some(format), Packing::of(format))
        }
    })
}

pub(crate) fn stored(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored").join(name)
}

pub(crate) fn small_runtime() -> Runtime {
    Runtime::default().threads(NonZeroUsize::MIN).memory(64 << 20)
}
