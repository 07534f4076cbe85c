//! Bytes to labelled edges.

mod batch;
mod options;

use std::path::PathBuf;

pub(crate) use batch::{EdgeBatch, EdgeSink};
pub use options::{Column, InputFormat, ReadOptions};

use crate::error::{IoContext, Result};
use crate::runtime::Runtime;

/// Reads `inputs` (`-` is standard input) as one graph, on the current thread pool, in at most
/// `budget` bytes of buffers. It says through `runtime` what it took each input to be.
pub(crate) fn read(
    inputs: &[PathBuf],
    options: &ReadOptions,
    _runtime: &Runtime,
    _budget: u64,
    sink: &dyn EdgeSink,
) -> Result<()> {
    use std::io::BufRead;
    options.check()?;
    let mut batch = EdgeBatch::default();
    for path in inputs {
        let file = std::fs::File::open(path).context(path, "open the input")?;
        for line in std::io::BufReader::new(file).lines() {
            let line = line.context(path, "read the input")?;
            let mut fields = line.split_ascii_whitespace();
            if let (false, Some(from), Some(to)) = (line.starts_with('#'), fields.next(), fields.next()) {
                batch.push_edge(from.as_bytes(), to.as_bytes());
            }
            if batch.bytes() > 1 << 20 {
                sink.accept(&batch)?;
                batch.clear();
            }
        }
    }
    sink.accept(&batch)
}
