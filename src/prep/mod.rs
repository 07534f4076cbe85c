//! Labelled edges to a graph file: number the labels, sort the edges, peel, write.
//! `docs/prep.md` describes the stages and what they cost.

mod budget;
mod build;
mod destination;
mod labels;
mod list_writer;
mod lists;
mod peel;
mod progress;
mod resident;
mod spilled;
mod storage;
#[cfg(test)]
mod tests;
mod workers;
mod write_behind;

use std::fmt::{Display, Write};
use std::path::{Path, PathBuf};

use crate::disk::Disk;
use crate::error::Result;
use crate::graph::Graph;
use crate::input::{self, EdgeBatch, EdgeSink, ReadOptions};
use crate::runtime::Runtime;
use budget::Budget;
use build::Job;
use destination::Destination;
use progress::Progress;
use storage::TempFolder;

/// The two ends of an edge or an arc.
type Pair = [u32; 2];

/// How many random accesses ahead their addresses are prefetched.
const PREFETCH_DISTANCE: usize = 32;
/// How much of a caller's iterator is gathered before it is handed on.
const BATCH_BYTES: usize = 1 << 18;

/// Reads `inputs` (`-` is standard input) as one graph, and writes it to the graph file `output`.
///
/// The file appears whole or not at all. It replaces an older graph file, but never an input or
/// a file of another kind. Its bytes depend on the labelled graph alone.
pub fn prepare(inputs: &[PathBuf], output: &Path, options: &ReadOptions, runtime: &Runtime) -> Result<Graph> {
    prepare_on(Disk::default(), inputs, output, options, runtime)
}

pub(crate) fn prepare_on(
    disk: Disk,
    inputs: &[PathBuf],
    output: &Path,
    options: &ReadOptions,
    runtime: &Runtime,
) -> Result<Graph> {
    let destination = Destination::create(disk, output, inputs)?;
    let budget = Budget::new(runtime);
    let job = Job {
        runtime,
        budget,
        mutual: options.mutual,
        file: destination.file(),
        path: output,
        is_kept: true,
    };
    read_into(&job, inputs, options)?;
    Graph::from_file(destination.commit()?, output)
}

fn read_into(job: &Job, inputs: &[PathBuf], options: &ReadOptions) -> Result<()> {
    job.run(|pool, sink| pool.install(|| input::read(inputs, options, job.runtime, job.budget.input, sink)))
}

impl Graph {
    /// Like [`prepare`], but into a nameless file in the temp folder, which lasts as long as the graph.
    pub fn from_inputs(inputs: &[PathBuf], options: &ReadOptions, runtime: &Runtime) -> Result<Self> {
        let name = inputs.first().map_or(Path::new("graph"), PathBuf::as_path);
        Self::temporary(name, options.mutual, runtime, |job| read_into(job, inputs, options))
    }

    /// Builds a graph from pairs of labels, in a nameless file in the temp folder.
    ///
    /// A vertex is named by the text that its label displays as. Direction and repeats are
    /// ignored, and a loop adds only its vertex.
    ///
    /// ```
    /// use mce_cliques::{Graph, Runtime};
    ///
    /// let graph = Graph::from_edges([("a", "b"), ("b", "a"), ("c", "c")], &Runtime::default())?;
    /// assert_eq!((graph.vertices(), graph.edges()), (3, 1));
    /// # Ok::<(), mce_cliques::Error>(())
    /// ```
    pub fn from_edges<L: Display>(
        edges: impl IntoIterator<Item = (L, L)>,
        runtime: &Runtime,
    ) -> Result<Self> {
        Self::temporary(Path::new("graph"), false, runtime, |job| job.run(|_, sink| feed(edges, sink)))
    }

    fn temporary(
        name: &Path,
        mutual: bool,
        runtime: &Runtime,
        fill: impl FnOnce(&Job) -> Result<()>,
    ) -> Result<Self> {
        let path = &runtime.temp_dir;
        let file = TempFolder::create(path)?;
        fill(&Job { runtime, budget: Budget::new(runtime), mutual, file: &file, path, is_kept: false })?;
        Self::from_file(file, name)
    }
}

fn feed<L: Display>(edges: impl IntoIterator<Item = (L, L)>, sink: &dyn EdgeSink) -> Result<()> {
    let (mut batch, mut texts) = (EdgeBatch::default(), [String::new(), String::new()]);
    for (from, to) in edges {
        for (text, label) in texts.iter_mut().zip([from, to]) {
            text.clear();
            write!(text, "{label}").expect("a label's Display implementation returned an error");
        }
        batch.push_edge(texts[0].as_bytes(), texts[1].as_bytes());
        if batch.bytes() >= BATCH_BYTES {
            sink.accept(&batch)?;
            batch.clear();
        }
    }
    sink.accept(&batch)
}
