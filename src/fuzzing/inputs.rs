//! The targets for what users bring. A case is four bytes that choose the options, and then the input.

use std::fs;
use std::io::{Cursor, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::{Target, small_runtime, stored};
use crate::error::{Error, ErrorKind, MIB, Result};
use crate::input::{self, EdgeBatch, EdgeSink};
use crate::runtime::thread_pool;
use crate::{Graph, InputFormat, ReadOptions, VertexWeights};

/// Stands between the files of a case that has several. Each file starts with a line that names it.
pub const BETWEEN_FILES: &[u8] = b"\n=====\n";
/// Some formats can rightly hold millions of edges in a few bytes, and reading them all would show nothing more.
const MOST_EDGES: usize = 1 << 18;
/// The densest plain format has six cells a byte, and a mutual edge counts twice.
const EDGES_A_BYTE: usize = 16;
/// What a file may be named, since some names are hints.
pub const EXTENSIONS: [&str; 16] = [
    "txt", "csv", "sif", "adjlist", "graph", "mtx", "tgf", "nde", "lad", "lgl", "g6", "s6", "xgmml", "dat",
    "kin0", "pim",
];

/// How the files of a case reach the reader.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Packing {
    File,
    /// Zipped afresh, since a checksum would stop every change from outside.
    Zip,
    Folder,
}

impl Packing {
    pub fn of(format: InputFormat) -> Self {
        match format {
            InputFormat::Xlsx | InputFormat::Npz => Self::Zip,
            InputFormat::WebGraph => Self::Folder,
            _ => Self::File,
        }
    }

    /// Writes the input into `folder`, and gives the path to read.
    fn write(self, input: &[u8], folder: &Path, extension: &str) -> PathBuf {
        let path = folder.join(format!("input.{extension}"));
        match self {
            Self::File => fs::write(&path, input).unwrap(),
            Self::Zip => fs::write(&path, zipped(input)).unwrap(),
            Self::Folder => {
                fs::create_dir(&path).unwrap();
                for (name, bytes) in files(input) {
                    let is_plain = |c: char| c.is_ascii_alphanumeric() || "._-".contains(c);
                    if name.chars().all(is_plain) && name.len() < 100 && !name.trim_matches('.').is_empty() {
                        fs::write(path.join(name), bytes).unwrap();
                    }
                }
            }
        }
        path
    }
}

fn files(input: &[u8]) -> impl Iterator<Item = (&str, &[u8])> {
    let ends = memchr::memmem::find_iter(input, BETWEEN_FILES).chain([input.len()]);
    let pieces =
        ends.scan(0, |start, end| Some(&input[std::mem::replace(start, end + BETWEEN_FILES.len())..end]));
    pieces.filter_map(|piece| {
        let end = memchr::memchr(b'\n', piece)?;
        Some((str::from_utf8(&piece[..end]).ok()?, &piece[end + 1..]))
    })
}

fn zipped(input: &[u8]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let stored = zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for (name, bytes) in files(input) {
        // A repeated name is left out.
        if archive.start_file(name, stored).is_ok() {
            archive.write_all(bytes).unwrap();
        }
    }
    archive.finish().unwrap().into_inner()
}

/// Zeros choose the defaults.
fn options(format: Option<InputFormat>, [filters, table, rare]: [u8; 3]) -> ReadOptions {
    fn pick<T: Copy, const COUNT: usize>(bits: u8, choices: [T; COUNT]) -> Option<T> {
        (usize::from(bits) % (COUNT + 1)).checked_sub(1).map(|choice| choices[choice])
    }
    ReadOptions {
        format,
        min_weight: (filters & 1 != 0).then_some(1.0),
        max_weight: (filters & 2 != 0).then_some(5.0),
        abs_weight: filters & 4 != 0,
        drop_missing: filters & 8 != 0,
        mutual: filters & 16 != 0,
        weight_column: pick(filters >> 5, ["3", "weight", "value"]).map(Into::into),
        columns: pick(table, [["1", "2"], ["3", "1"], ["source", "target"]]).map(|pair| pair.map(Into::into)),
        header: pick(table >> 2 & 3, [false, true]),
        delimiter: pick(table >> 4, *b" \t,;"),
        comment: pick(rare & 3, ["", "c"]).map(Into::into),
        encoding: pick(rare >> 2 & 3, ["utf-16be", "shift_jis"]).map(Into::into),
        member: pick(rare >> 4 & 3, ["1", "2", "edges"]).map(Into::into),
        label: pick(rare >> 6, ["id", "name", "gene"]).map(Into::into),
        ..ReadOptions::default()
    }
}

#[derive(Default)]
struct CheckingSink {
    edges: AtomicUsize,
}

impl EdgeSink for CheckingSink {
    fn accept(&self, batch: &EdgeBatch) -> Result<()> {
        let mut labels = batch.text_edges.iter().chain(batch.text_vertices.iter());
        assert!(labels.all(|label| str::from_utf8(label).is_ok()), "a label is not UTF-8");
        let edges = batch.number_edges.len() + batch.text_edges.len() / 2;
        match self.edges.fetch_add(edges, Relaxed) + edges {
            ..=MOST_EDGES => Ok(()),
            _ => Err(Error::new(ErrorKind::Incomplete, "enough edges")),
        }
    }
}

/// Reads under the smallest budget, and a cap that keeps declared sizes small. Gives the number of edges.
fn read(path: PathBuf, options: &ReadOptions, folder: &Path) -> usize {
    let sink = CheckingSink::default();
    check_error(input::read(&[path], options, &small_runtime().memory(MIB), 16 * MIB, &sink), folder);
    sink.edges.into_inner()
}

/// Unless the options are at fault, an error names a file in `folder`.
fn check_error<T>(outcome: Result<T>, folder: &Path) {
    if let Some(error) =
        outcome.err().filter(|error| !matches!(error.kind(), ErrorKind::Usage | ErrorKind::Incomplete))
    {
        assert!(error.to_string().starts_with(folder.to_str().unwrap()), "{error}");
    }
}

/// Gives `run` the bytes that choose the options, the extension, the input, and an empty folder.
fn target(run: impl Fn([u8; 3], &str, &[u8], &Path) + Send + Sync + 'static) -> Target {
    Box::new(move |case| {
        if let Some((&[name, choices @ ..], input)) = case.split_first_chunk::<4>() {
            let extension = EXTENSIONS[usize::from(name) % EXTENSIONS.len()];
            run(choices, extension, input, tempfile::tempdir().unwrap().path());
        }
    })
}

pub fn graph(format: Option<InputFormat>, packing: Packing) -> Target {
    target(move |choices, extension, input, folder| {
        let path = packing.write(input, folder, extension);
        let path = if format == Some(InputFormat::WebGraph) { path.join("g.graph") } else { path };
        let edges = read(path, &options(format, choices), folder);
        let is_plain = packing == Packing::File && str::from_utf8(input).is_ok();
        if is_plain && format.is_some_and(|format| format != InputFormat::Dot) {
            assert!(edges <= EDGES_A_BYTE * input.len(), "{edges} edges from {} bytes", input.len());
        }
    })
}

/// No case is large enough to be inflated in parallel, so this cuts it into the shortest stretches.
pub fn gzip() -> Target {
    let pool = thread_pool(1).unwrap();
    Box::new(move |case| {
        // An empty file is never taken for gzip.
        if !case.is_empty() {
            pool.install(|| input::check_inflating(case, 3000));
        }
    })
}

pub fn vertex_list() -> Target {
    target(|_, extension, input, folder| {
        let edges = folder.join("edges");
        fs::write(&edges, "1 2\n2 ann\nann bob\n").unwrap();
        let vertices = Some(Packing::File.write(input, folder, extension));
        read(edges, &ReadOptions { vertices, ..ReadOptions::default() }, folder);
    })
}

pub fn vertex_weights() -> Target {
    let runtime = small_runtime();
    let numbered = Graph::from_edges([(1, 2), (2, 3)], &runtime).unwrap();
    let graphs = [numbered, Graph::open(stored("v1/borders.mce")).unwrap()];
    target(move |[graph, packing, _], extension, input, folder| {
        let path = [Packing::File, Packing::Zip][usize::from(packing % 2)].write(input, folder, extension);
        check_error(VertexWeights::read(&graphs[usize::from(graph % 2)], path, &runtime), folder);
    })
}
