//! Where a graph is written: to the file that keeps it, to a nameless one, or to memory.

use std::fs::File;
use std::path::Path;

use super::storage::TempFolder;
use super::workers::Pool;
use super::write_behind::write_behind;
use crate::error::{IoContext, Result};
use crate::graph::{Graph, GraphWriter, Shape};

/// A temporary graph whose file would be no larger than this gets none.
const MOST_IN_MEMORY: u64 = 512 << 10;

/// The paths are only for messages.
#[derive(Clone, Copy)]
pub(super) enum Output<'a> {
    /// A file that is empty, open for reading and writing, and will be synced.
    Kept(&'a File, &'a Path),
    Temporary(&'a Path),
}

impl Output<'_> {
    /// `fill` writes the sections.
    pub fn write(
        self,
        shape: Shape,
        workers: Pool,
        fill: impl FnOnce(&GraphWriter) -> Result<()>,
    ) -> Result<Graph> {
        let runtime = workers.runtime;
        let is_small = shape.file_bytes() <= MOST_IN_MEMORY;
        let (file, path, name) = match self {
            Output::Temporary(name) if is_small => return Graph::in_memory(name, shape, runtime, fill),
            Output::Temporary(name) => (TempFolder::create(&runtime.temp_dir)?, &*runtime.temp_dir, name),
            Output::Kept(file, path) => (file.try_clone().context(path, "write the graph")?, path, path),
        };
        let writer = GraphWriter::new(&file, path, shape, runtime)?;
        let write = || fill(&writer).and_then(|()| writer.finish()).map(drop);
        match self {
            // One sync at the end does for a small file.
            Output::Kept(..) if !is_small => write_behind(&file, path, workers, write)?,
            _ => write()?,
        }
        Graph::from_file(file, name)
    }
}
