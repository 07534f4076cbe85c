//! The `.mce` file: vertices numbered by degeneracy rank, with later and earlier neighbours apart.
//!
//! Opening reads only the header. Every other byte is checked against its block's checksum the
//! first time that it is mapped or read, so damage gives an error and never a wrong answer.

mod blocks;
mod changes;
mod cores;
mod gather;
mod label_reader;
mod labels;
mod layout;
mod lists;
mod mapping;
mod storage;
#[cfg(test)]
mod tests;
mod verify;
mod weights;
mod write_queue;
mod writer;

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use once_cell::race::OnceBox;

pub(crate) use gather::ExactReads;
pub(crate) use label_reader::{CheckedLabels, LabelReader};
pub(crate) use labels::{Label, LabelType, LabelView, Labels};
pub(crate) use layout::{BLOCK_BYTES, LabelKind, MAGIC, MAX_VERTICES, SECTIONS, Section, Shape};
pub(crate) use lists::{ListReader, Lists, MappedLists, Page, Side};
pub(crate) use weights::{MappedWeights, WeightReader};
pub(crate) use writer::GraphWriter;

pub(crate) use crate::bits::Rank;
use crate::error::{Error, ErrorKind, IoContext, Result};
use crate::runtime::Runtime;
use layout::{HEADER_BYTES, Header};
use storage::{Changes, Image, Storage};

/// A graph in degeneracy order, ready to be searched.
pub struct Graph {
    storage: Storage,
    path: PathBuf,
    shape: Shape,
    fingerprint: [u8; 16],
    /// A bit for each block that has passed its checksum.
    checked: Arc<[AtomicU64]>,
    /// Unlike a `OnceLock`, it never waits, so a fork cannot catch it half set.
    label_type: OnceBox<LabelType>,
    /// Built by the first question that needs it.
    pub(crate) complement: Arc<OnceBox<Graph>>,
}

impl Graph {
    /// Opens a graph file. This is cheap at any size.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Self::from_file(File::open(path).context(path, "open the graph")?, path)
    }

    /// Whether `path` is a graph file, rather than a graph in some other format.
    pub fn is_graph_file(path: impl AsRef<Path>) -> bool {
        let path = path.as_ref();
        let mut start = Vec::new();
        // Peeking into a pipe would take its bytes away from the real reader.
        path.is_file()
            && File::open(path).and_then(|file| file.take(8).read_to_end(&mut start)).is_ok()
            && (path.extension().is_some_and(|name| name == "mce") || resembles_magic(&start))
    }

    /// `path` is only for messages: the file may have no name.
    pub(crate) fn from_file(file: File, path: &Path) -> Result<Self> {
        let opened = file.metadata().context(path, "read the graph")?;
        let length = opened.len();
        let mut bytes = vec![0; length.min(HEADER_BYTES) as usize];
        std::os::unix::fs::FileExt::read_exact_at(&file, &mut bytes, 0).context(path, "read the graph")?;
        let (header, shape) =
            Header::parse(&bytes).map_err(|fault| Error::at(ErrorKind::Damaged, path, fault))?;
        if length != shape.file_bytes() {
            return Err(damaged(
                path,
                format_args!("it has {length} bytes and should have {}", shape.file_bytes()),
            ));
        }
        let storage = Storage::File(file.into(), Changes::since(&opened).into());
        Ok(Self::new(storage, path, shape, header.fingerprint))
    }

    /// A graph with no file, whose sections `fill` writes. `name` is only for messages.
    pub(crate) fn in_memory(
        name: &Path,
        shape: Shape,
        runtime: &Runtime,
        fill: impl FnOnce(&GraphWriter<'_>) -> Result<()>,
    ) -> Result<Self> {
        let image = Image::zeroed(shape.file_bytes());
        let writer = GraphWriter::over(&image, name, shape, runtime);
        fill(&writer)?;
        let fingerprint = writer.finish()?;
        Ok(Self::new(image.into_storage(), name, shape, fingerprint))
    }

    fn new(storage: Storage, path: &Path, shape: Shape, fingerprint: [u8; 16]) -> Self {
        // Bytes that never left this process need no check.
        let checked = if storage.file().is_some() { 0 } else { u64::MAX };
        Self {
            storage,
            path: path.to_owned(),
            shape,
            fingerprint,
            checked: (0..shape.blocks().div_ceil(64)).map(|_| checked.into()).collect(),
            label_type: OnceBox::new(),
            complement: Arc::default(),
        }
    }

    /// The same open graph, for a thread that may outlive this borrow.
    pub(crate) fn share(&self) -> Self {
        Self {
            storage: self.storage.clone(),
            path: self.path.clone(),
            checked: Arc::clone(&self.checked),
            label_type: self.label_type.clone(),
            complement: Arc::clone(&self.complement),
            ..*self
        }
    }

    /// Whether a search for its cliques takes a few milliseconds at most, and so starts no thread.
    pub fn is_small(&self) -> bool {
        self.useful_threads() == 0
    }

    /// How many threads a search could keep busy for longer than it takes to start them.
    pub(crate) fn useful_threads(&self) -> usize {
        const STEPS_A_THREAD: f64 = 131_072.0;
        // A root has at most 3^(d/3) maximal cliques (Moon and Moser, 1965).
        let steps = (self.vertices() + self.edges()) as f64 * 3f64.powf(self.degeneracy() as f64 / 3.0);
        // A file may be slow to read, or be changed, however little it holds.
        if self.storage.file().is_some() { usize::MAX } else { (steps / STEPS_A_THREAD) as usize }
    }

    /// The number of vertices.
    pub fn vertices(&self) -> u64 {
        self.shape.vertices.into()
    }

    /// The number of edges, without loops or repeats.
    pub fn edges(&self) -> u64 {
        self.shape.edges
    }

    /// The largest core number: no vertex has more later neighbours than this.
    pub fn degeneracy(&self) -> u64 {
        self.shape.degeneracy.into()
    }

    /// The largest number of neighbours.
    pub fn max_degree(&self) -> u64 {
        self.shape.max_degree.into()
    }

    /// Whether it keeps each edge's weight, as [`ReadOptions::keep_weights`](crate::ReadOptions::keep_weights) asks.
    pub fn has_weights(&self) -> bool {
        self.shape.has_weights
    }

    /// A hash of the whole file, in hexadecimal. It ties a result to its graph.
    pub fn fingerprint(&self) -> String {
        self.fingerprint.iter().map(|byte| format!("{byte:02x}")).collect()
    }

    pub(crate) fn shape(&self) -> &Shape {
        &self.shape
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    fn damaged(&self, cause: impl std::fmt::Display) -> Error {
        damaged(&self.path, cause)
    }
}

impl std::fmt::Debug for Graph {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Graph").field("path", &self.path).field("shape", &self.shape).finish_non_exhaustive()
    }
}

/// Also true of a cut or slightly damaged magic, which must not be mistaken for a tiny edge list.
fn resembles_magic(start: &[u8]) -> bool {
    let matching = start.iter().zip(MAGIC).filter(|&(&found, wanted)| found == wanted).count();
    matching >= 6 || (matching > 0 && matching == start.len())
}

fn damaged(path: &Path, cause: impl std::fmt::Display) -> Error {
    let message = format_args!("the graph file is damaged: {cause}; copy it again or run `mce prep` again");
    Error::at(ErrorKind::Damaged, path, message)
}
