//! WebGraph's BV format (Boldi and Vigna, "The WebGraph Framework I: Compression Techniques", 2004), as the
//! documentation of the class `BVGraph` specifies it. The lists are read in order, so no offsets are needed.

mod codes;
mod lists;
mod properties;

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use codes::BitReader;
use lists::SuccessorLists;
use properties::Properties;

use crate::error::{IoContext, Result};
use crate::input::InputFormat;
use crate::input::edges::emitter::Emitter;
use crate::input::job::ReadJob;
use crate::input::job::filter::UNWEIGHED;
use crate::input::job::limits::ROW_BYTES;

pub const NEEDS_BOTH_FILES: &str =
    "a WebGraph is read from two unpacked files; give NAME.graph, with NAME.properties beside it";
/// What WebGraph keeps beside `NAME.graph`.
const SIDE_EXTENSIONS: [&str; 6] = ["properties", "offsets", "obl", "ef", "dcf", "md5sums"];

fn properties_path(graph: &Path) -> PathBuf {
    graph.with_extension("properties")
}

/// The start of a regular file. Looking into a pipe would use it up.
fn read_start(path: &Path, bytes: usize) -> io::Result<Vec<u8>> {
    let mut start = Vec::new();
    if path.metadata()?.is_file() {
        File::open(path)?.take(bytes as u64).read_to_end(&mut start)?;
    }
    Ok(start)
}

/// The lists have no mark, so the file beside them tells. METIS uses the same extension, but is text.
fn is_graph(path: &Path) -> bool {
    let is_text =
        |start: Vec<u8>| start.contains(&b'\n') && !start.contains(&0) && str::from_utf8(&start).is_ok();
    let names_class = |text: Vec<u8>| memchr::memmem::find(&text, b"webgraph.").is_some();
    path.extension().is_some_and(|extension| extension == "graph")
        && read_start(&properties_path(path), ROW_BYTES).is_ok_and(names_class)
        && !read_start(path, 1024).is_ok_and(is_text)
}

/// Whether the input at `path` is to be read in this format.
pub fn is_wanted(job: &ReadJob<'_>, path: &Path) -> bool {
    job.options.format.map_or_else(|| is_graph(path), |format| format == InputFormat::WebGraph)
}

/// Whether `path` only accompanies a graph among `inputs`, as when they are a folder's files or `NAME.*`.
pub fn is_side_file(path: &Path, inputs: &[PathBuf]) -> bool {
    let graph = path.with_extension("graph");
    path.extension().is_some_and(|extension| SIDE_EXTENSIONS.iter().any(|&side| extension == side))
        && inputs.contains(&graph)
        && is_graph(&graph)
}

/// Whether a stream that starts with `head` is the lists without their properties, or the other way round.
pub fn is_half(job: &ReadJob<'_>, head: &[u8]) -> bool {
    let is_control = |byte: &u8| byte.is_ascii_control() && !byte.is_ascii_whitespace();
    // Zeros are the only control characters of text in UTF-16.
    let is_binary = head.iter().filter(|&&byte| byte != 0).any(is_control) && str::from_utf8(head).is_err();
    job.options.format == Some(InputFormat::WebGraph)
        || head.starts_with(b"#BVGraph properties")
        || job.name.extension().is_some_and(|extension| extension == "graph") && is_binary
}

/// Reads the lists in `source`, which is the file at `path`.
pub fn read_file(job: &ReadJob<'_>, path: &Path, source: &mut dyn Read) -> Result<()> {
    let beside = properties_path(path);
    if beside == path || !beside.is_file() {
        return Err(job.fault(NEEDS_BOTH_FILES));
    }
    let properties = read_start(&beside, ROW_BYTES).context(&beside, "read it")?;
    read(job, &properties, source)
}

pub fn read(job: &ReadJob<'_>, properties: &[u8], source: &mut dyn Read) -> Result<()> {
    let beside = ReadJob { name: properties_path(&job.name), ..job.clone() };
    let properties = Properties::parse(&beside, &String::from_utf8_lossy(properties))?;
    job.forbid_weights()?;
    job.check_vertices(properties.nodes)?;
    let mut out = Emitter::new(job);
    let mut lists = SuccessorLists::new(job, &properties, BitReader::new(job, source));
    for node in 0..properties.nodes {
        let successors = lists.next(node)?;
        if successors.is_empty() {
            out.number_vertices(node..=node)?;
        }
        successors.iter().try_for_each(|&successor| out.number_edge(node, successor.into(), UNWEIGHED))?;
    }
    if lists.arcs_left > 0 {
        return Err(lists.bits.damaged("it holds fewer arcs than are declared"));
    }
    if !lists.bits.has_ended()? {
        return Err(lists.bits.damaged("it goes on after its last node"));
    }
    out.finish("WebGraph's BV format", None)
}
