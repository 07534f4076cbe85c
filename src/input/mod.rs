//! Bytes to labelled edges: unwrap, decode, detect, and then a reader for each format.
//!
//! A folder imports only from those before it:
//!
//! 1. `job`: the options, the limits, and the batches that come out.
//! 2. `bytes`: compression and encodings.
//! 3. `edges`: where a reader puts its edges, and where weights are filtered.
//! 4. `archives`: which file of an archive is the graph.
//! 5. `table`: how rows and columns are read as a graph.
//! 6. `formats`: a reader for each format.
//! 7. `open`: joins those steps for one input.
//! 8. `vertices`: lists of vertices, and their weights.
//!
//! Every step streams, so a pipe is as good as a file and memory does not grow with the edges.
//! `docs/input.md` gives the rules of detection.

mod archives;
mod bytes;
mod edges;
mod formats;
mod frame;
mod job;
mod numbers;
mod open;
mod table;
#[cfg(test)]
mod tests;
mod vertices;

#[cfg(any(test, feature = "fuzzing"))]
pub(crate) use bytes::gzip::oracle::check_inflating;

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use archives::choice::{Purpose, Verdict};
use bytes::side_file;
use bytes::stored::{Progress, StoredFile};
use edges::parts::each_part;
use formats::webgraph;
pub use frame::{Frame, FrameColumns, FrameHead};
use job::ReadJob;
pub(crate) use job::batch::{EdgeBatch, EdgeSink, WeighedEdge};
use job::limits::InputLimits;
pub use job::options::{Column, InputFormat, ReadOptions};
use job::settings::ReadSettings;
pub use numbers::Number;
use open::{parts, seekable, stream};
pub use table::source::cells::Cell as FrameCell;
use vertices::listed::ListedVertices;
pub(crate) use vertices::weights::read_vertex_weights;

use crate::error::{Error, ErrorKind, IoContext, Result};
use crate::runtime::Runtime;

/// Reads `inputs` (files, folders, or `-` for standard input) as one graph, on the current thread pool, in at most
/// `budget` bytes of buffers. It says through `runtime` what it took each input to be.
pub(crate) fn read(
    inputs: &[PathBuf],
    options: &ReadOptions,
    runtime: &Runtime,
    budget: u64,
    sink: &dyn EdgeSink,
) -> Result<()> {
    let settings = ReadSettings::resolve(options)?;
    let inputs = &parts::files(inputs)?;
    if inputs.iter().chain(&options.vertices).filter(|path| is_standard_input(path)).count() > 1 {
        return Err(Error::new(ErrorKind::Usage, "standard input can be read only once"));
    }
    let inputs = &Vec::from_iter(inputs.iter().filter(|path| !webgraph::is_side_file(path, inputs)).cloned());
    // A mistyped name should not wait for the inputs before it.
    let sizes = inputs.iter().map(|path| size(path)).collect::<Result<Vec<_>>>()?;
    let job = ReadJob::new(PathBuf::new(), InputLimits::new(budget), &settings, runtime, sink);
    let Some(path) = &options.vertices else { return read_each(&job, inputs, &sizes) };
    let job = ReadJob { name: display_name(path), ..job };
    let listed = side_file::read(job.clone(), path, |text| ListedVertices::read(text, sink))?;
    let job = ReadJob { budget: job.budget.after_holding(listed.bytes()), sink: &listed, ..job };
    read_each(&job, inputs, &sizes)?;
    listed.finish(&job)
}

fn read_each(job: &ReadJob<'_>, inputs: &[PathBuf], sizes: &[Option<u64>]) -> Result<()> {
    let parts = parts::decide(job, inputs)?;
    let job = &ReadJob { parts: parts.as_ref().map(|parts| parts as _), ..job.clone() };
    let progress = Progress::new(job.runtime, sizes.iter().copied().sum());
    let read = |part: usize, job: &ReadJob<'_>| {
        let job = ReadJob { name: display_name(&inputs[part]), ..job.clone() };
        match read_one(job, &inputs[part], sizes[part], &progress)? {
            Verdict::Graph => Ok(()),
            Verdict::NotAGraph(reason) => Err(reason),
        }
    };
    each_part(job, sizes, read).map(drop)
}

fn read_one(job: ReadJob<'_>, path: &Path, size: Option<u64>, progress: &Progress<'_>) -> Result<Verdict> {
    if is_standard_input(path) {
        return stream::read(job, &mut progress.watch(io::stdin().lock()), Purpose::Read);
    }
    let file = File::open(path).context(path, "open the input")?;
    if webgraph::is_wanted(&job, path) {
        return webgraph::read_file(&job, path, &mut progress.watch(file)).map(|()| Verdict::Graph);
    }
    // Files such as those of /proc have more than their size says.
    let Some(size) = size.filter(|&size| size > 0) else {
        return stream::read(job, &mut progress.watch(file), Purpose::Read);
    };
    let file = StoredFile::new(file, size, progress);
    let mut head = [0; 5];
    if file.bytes.at(0).read_exact(&mut head).is_ok() && seekable::is_start(&head) {
        seekable::read(&job, &head, file.bytes, |file| progress.watch(file), stream::read)?;
        return Ok(Verdict::Graph);
    }
    stream::read_stored(job, &mut progress.watch(file.bytes.at(0)), Some(file), Purpose::Read)
}

fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}

pub(crate) fn display_name(path: &Path) -> PathBuf {
    if is_standard_input(path) { "standard input".into() } else { path.to_owned() }
}

/// The size of a regular file. A pipe has none.
fn size(path: &Path) -> Result<Option<u64>> {
    if is_standard_input(path) {
        return Ok(None);
    }
    let metadata = path.metadata().context(path, "open the input")?;
    if metadata.is_dir() {
        return Err(Error::at(
            ErrorKind::Input,
            path,
            "this is a link to a folder; name it as an input of its own",
        ));
    }
    Ok(metadata.is_file().then_some(metadata.len()))
}
