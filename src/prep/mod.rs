//! Labelled edges to a graph file: number the labels, sort the edges, peel, write.
//! `docs/internals/prep.md` describes the stages.

mod arcs;
mod build;
mod complement;
mod destination;
mod edges;
mod job;
mod labels;
mod lists;
mod memory;
mod output;
mod peel;
mod small;
mod sort;
mod spellings;
mod storage;
#[cfg(test)]
mod tests;
mod weights;
mod workers;
mod write;
mod write_behind;

use std::fmt::{Display, Write};
use std::path::{Path, PathBuf};

use crate::disk::Disk;
use crate::error::{Error, ErrorKind, Result};
use crate::graph::Graph;
use crate::input::{self, EdgeBatch, EdgeSink, Frame, ReadOptions};
use crate::runtime::Runtime;
pub(crate) use complement::check_complement_size;
use destination::Destination;
use job::PrepJob;
use memory::MemoryPlan;
use output::Output;
use workers::Pool;

/// The two ends of an edge or an arc.
type Pair = [u32; 2];

/// How many random accesses ahead their addresses are prefetched.
const PREFETCH_DISTANCE: usize = 32;
/// How much of a caller's iterator is gathered before it is handed on.
const BATCH_BYTES: usize = 1 << 18;
/// Smaller inputs are read without starting a thread.
const TINY_INPUT_BYTES: u64 = 1 << 16;

/// Reads `inputs` (`-` is standard input) as one graph, and writes it to the graph file `output`.
///
/// The file appears whole or not at all. It replaces an older graph file, but never an input or
/// a file of another kind. Its bytes depend on the labelled graph alone.
///
/// Like every way to make a [`Graph`], it ends soon after the stop flag or the deadline of `runtime`,
/// with [`ErrorKind::Incomplete`](crate::ErrorKind::Incomplete) and no file left behind. Only a read
/// that waits for a pipe or a terminal goes on waiting.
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
    let file = Output::Kept(destination.file(), output);
    read_into(&PrepJob::new(runtime, MemoryPlan::new(runtime), file), inputs, options, runtime)?;
    let graph = Graph::from_file(destination.commit()?, output)?;
    spellings::warn_of_look_alikes(&graph, runtime).map(|()| graph)
}

fn read_into(job: &PrepJob, inputs: &[PathBuf], options: &ReadOptions, runtime: &Runtime) -> Result<Graph> {
    // A pipe may hold anything, and so may a compressed file that is not tiny.
    let stored = |path: &PathBuf| path.metadata().ok().filter(|file| file.is_file()).map(|file| file.len());
    let is_tiny =
        inputs.iter().map(stored).sum::<Option<u64>>().is_some_and(|bytes| bytes < TINY_INPUT_BYTES);
    job.build_as_read(options, |job, sink| {
        let read = |_: Pool| input::read(inputs, options, runtime, job.memory.input, sink);
        job.on_threads(if is_tiny { 0 } else { u64::MAX }, read)
    })
}

impl Graph {
    /// Opens a graph file, or prepares any other inputs as [`Self::from_inputs`] does.
    pub fn load(paths: &[PathBuf], options: &ReadOptions, runtime: &Runtime) -> Result<Self> {
        let Some(path) = paths.iter().find(|path| Self::is_graph_file(path)) else {
            return Self::from_inputs(paths, options, runtime);
        };
        let refusal = if paths.len() > 1 {
            "it cannot be joined with other inputs; name it alone"
        } else if *options != (ReadOptions { keep_weights: options.keep_weights, ..ReadOptions::default() }) {
            "options that say how to read an input cannot apply; give them to `mce prep`"
        } else {
            let graph = Self::open(path)?;
            return if options.keep_weights { graph.require_weights().map(|()| graph) } else { Ok(graph) };
        };
        Err(Error::new(
            ErrorKind::Usage,
            format_args!("{} is prepared already, so {refusal}", path.display()),
        ))
    }

    /// Like [`prepare`], but keeps no file. A small graph stays in memory, and any other has a nameless file
    /// in the temp folder for as long as it lives. The same holds for the other ways to build one.
    pub fn from_inputs(inputs: &[PathBuf], options: &ReadOptions, runtime: &Runtime) -> Result<Self> {
        let name = inputs.first().map_or(Path::new("graph"), PathBuf::as_path);
        let graph = Self::temporary(name, runtime, |job| read_into(job, inputs, options, runtime))?;
        spellings::warn_of_look_alikes(&graph, runtime).map(|()| graph)
    }

    /// Reads a table in memory as one in a file is read. It serves the Python package, and may change.
    #[doc(hidden)]
    pub fn from_frame(frame: &Frame<'_>, options: &ReadOptions, runtime: &Runtime) -> Result<Self> {
        Self::temporary(Path::new("graph"), runtime, |job| {
            job.build_as_read(options, |job, sink| frame.read(options, runtime, job.memory.input, sink))
        })
    }

    /// Builds a graph from pairs of labels.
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
        Self::temporary(Path::new("graph"), runtime, |job| {
            job.build_labelled(false, |sink| feed(edges, sink))
        })
    }

    /// Builds a graph on the vertices `0..vertices`, each labelled with its number. This is the fastest way to a graph.
    ///
    /// A vertex without an edge is kept. Direction, repeats and loops are ignored, and an end that is not
    /// a vertex is an error. The memory cap does not count `edges`.
    ///
    /// ```
    /// use mce_cliques::{Graph, Runtime};
    ///
    /// let graph = Graph::from_numbered_edges(5, &[[0, 1], [1, 0], [1, 3]], &Runtime::default())?;
    /// assert_eq!((graph.vertices(), graph.edges()), (5, 2));
    /// # Ok::<(), mce_cliques::Error>(())
    /// ```
    pub fn from_numbered_edges(vertices: u32, edges: &[[u32; 2]], runtime: &Runtime) -> Result<Self> {
        Self::temporary(Path::new("graph"), runtime, |job| job.build_numbered(vertices, edges))
    }

    /// The graph with the same labels and exactly the edges that this one lacks. Its cliques are this graph's
    /// independent sets. Its fingerprint is the same each time, so a saved search of it can be continued.
    ///
    /// One of more than 200 million edges is refused at once.
    /// [`MaximumClique::complement`](crate::MaximumClique::complement) has no such limit.
    ///
    /// ```
    /// use mce_cliques::{Graph, Runtime, Search};
    ///
    /// let runtime = Runtime::default();
    /// let path = Graph::from_edges([("a", "b"), ("b", "c")], &runtime)?;
    /// // Its maximal independent sets are {a, c} and {b}.
    /// assert_eq!(Search::new(&path.complement(&runtime)?, &runtime).count()?.cliques, 2);
    /// # Ok::<(), mce_cliques::Error>(())
    /// ```
    pub fn complement(&self, runtime: &Runtime) -> Result<Self> {
        check_complement_size(self, "its complement", (self.vertices(), self.edges()))?;
        Self::temporary(self.path(), runtime, |job| {
            job.build_labelled(false, |sink| self.unless_changed(|| complement::feed(self, sink)))
        })
    }

    /// The complement, built once for all the questions about it.
    pub(crate) fn kept_complement(&self, runtime: &Runtime) -> Result<&Self> {
        // Such a complement is over so soon that a stop can wait for the search, which has something to report.
        let is_quick = self.vertices() <= 1024;
        let runtime = if is_quick { &runtime.unstoppable() } else { runtime };
        self.complement.get_or_try_init(|| self.complement(runtime).map(Box::new))
    }

    fn temporary(
        name: &Path,
        runtime: &Runtime,
        build: impl FnOnce(&PrepJob) -> Result<Self>,
    ) -> Result<Self> {
        // Such a graph is made to be searched, and only then is it known what that needs.
        build(&PrepJob::new(runtime, MemoryPlan::new(runtime), Output::Temporary(name)))
            .map_err(Error::at_least)
    }
}

fn feed<L: Display>(edges: impl IntoIterator<Item = (L, L)>, sink: &dyn EdgeSink) -> Result<()> {
    let mut batch = EdgeBatch::default();
    let mut texts = [String::new(), String::new()];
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
