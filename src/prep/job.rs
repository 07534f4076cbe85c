//! The stages in order, over lists that are in memory or on disk.

use std::fs::File;
use std::path::Path;
use std::sync::OnceLock;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU32, AtomicU64};

use rayon::ThreadPool;

use super::Pair;
use super::labels::{EdgeCollector, Ids, Listed, Numbered, SortedLabels};
use super::memory::MemoryPlan;
use super::resident::ResidentLists;
use super::simple_graph::SimpleGraph;
use super::spilled::SpilledLists;
use super::storage::{Spool, TempFolder, piece_len};
use super::workers::{Pool, SHORT_SORT};
use super::write_behind::write_behind;
use crate::error::{Error, ErrorKind, Result};
use crate::graph::{GraphWriter, Section, Shape};
use crate::input::EdgeSink;
use crate::runtime::{Runtime, thread_pool};

/// So many edges are less work than starting a thread is worth. Their ends make only short sorts.
const EDGES_FOR_A_THREAD: u64 = SHORT_SORT as u64 / 8;

/// Where the graph goes.
#[derive(Clone, Copy)]
pub(super) struct GraphFile<'a> {
    /// Empty, and open for reading and writing.
    pub file: &'a File,
    /// Only for messages.
    pub path: &'a Path,
    /// Whether the file will be synced, which a temporary one is not.
    pub is_kept: bool,
}

pub(super) struct PrepJob<'a> {
    runtime: &'a Runtime,
    pub memory: MemoryPlan,
    output: GraphFile<'a>,
    temp: TempFolder<'a>,
    /// Started by the first stage that has work for it.
    pool: OnceLock<ThreadPool>,
}

impl<'a> PrepJob<'a> {
    pub fn new(runtime: &'a Runtime, memory: MemoryPlan, output: GraphFile<'a>) -> Self {
        Self { runtime, memory, output, temp: TempFolder::new(runtime), pool: OnceLock::new() }
    }

    /// Runs `work` on a pool that suits a graph of up to so many edges, or on this thread for a tiny one.
    pub fn on_threads<T: Send>(&self, edges: u64, work: impl FnOnce(Pool) -> Result<T> + Send) -> Result<T> {
        let pool = match (self.pool.get(), (edges / EDGES_FOR_A_THREAD).min(self.memory.threads as u64)) {
            (Some(pool), _) => pool,
            (None, 0) => return work(Pool::new(self.runtime, 1)),
            (None, threads) => {
                let pool = thread_pool(threads as usize)?;
                self.pool.get_or_init(|| pool)
            }
        };
        pool.install(|| work(Pool::new(self.runtime, pool.current_num_threads())))
    }

    /// Writes the graph that `read`, on the caller's thread, gives to the sink.
    pub fn build_labelled(&self, mutual: bool, read: impl FnOnce(&dyn EdgeSink) -> Result<()>) -> Result<()> {
        let collector = EdgeCollector::new(self.memory, &self.temp, Pool::new(self.runtime, 1));
        // An input that ends early because its writer was stopped too is not at fault.
        let read = read(&collector);
        self.runtime.check_stop().and(read)?;
        let listed = collector.listed();
        self.on_threads(listed.edges + listed.lone_vertices, |workers| {
            workers.stage("numbering", "edges", listed.edges);
            self.build(collector.number(workers)?, mutual, listed, workers)
        })
    }

    /// Writes the graph on `0..vertices`, without a copy of `edges` unless they must spill.
    pub fn build_numbered(&self, vertices: u32, edges: &[Pair]) -> Result<()> {
        self.memory.check_vertices(vertices.into())?;
        self.on_threads(edges.len() as u64 + u64::from(vertices) / 4, |workers| {
            let loops = count_loops_and_check_ends(edges, vertices, workers)?;
            let listed = Listed { edges: edges.len() as u64, loops, lone_vertices: 0 };
            if self.memory.holds_graph(listed.edges, vertices.into(), 0) {
                let lists = ResidentLists::build(vec![edges], vertices, false, workers)?;
                return self.order_and_write(lists, SortedLabels::Ids, listed, workers);
            }
            let mut spool = Spool::default();
            spool.spill(&self.temp)?;
            edges.chunks(piece_len::<Pair>()).try_for_each(|piece| spool.extend(piece))?;
            let numbered = Numbered { vertices, edges: spool, ids: Ids::Same, labels: SortedLabels::Ids };
            self.build(numbered, false, listed, workers)
        })
    }

    fn build(&self, numbered: Numbered, mutual: bool, listed: Listed, workers: Pool) -> Result<()> {
        let Numbered { vertices, edges, ids, labels } = numbered;
        if edges.is_spilled() {
            let bytes = self.memory.data - labels.unspilled_bytes();
            let lists = SpilledLists::build(edges, ids, vertices, mutual, &self.temp, bytes, workers)?;
            return self.order_and_write(lists, labels, listed, workers);
        }
        let mut blocks = edges.into_blocks();
        workers.for_each(blocks.iter_mut(), |block| ids.apply(block))?;
        drop(ids);
        let lists = ResidentLists::build(blocks, vertices, mutual, workers)?;
        self.order_and_write(lists, labels, listed, workers)
    }

    /// `directed` counts the distinct directed edges, where only mutual ones are kept.
    fn order_and_write(
        &self,
        (lists, directed): (impl SimpleGraph, Option<u64>),
        labels: SortedLabels,
        listed: Listed,
        workers: Pool,
    ) -> Result<()> {
        let (vertices, edges) = (lists.vertices(), lists.arcs() / 2);
        let repeats = listed.edges - listed.loops - directed.unwrap_or(edges);
        self.note_dropped(listed.loops, repeats, directed.map_or(0, |directed| directed - 2 * edges));

        let (degrees, max_degree) = lists.degrees(workers)?;
        let order = lists.peel(degrees)?;
        let shape =
            Shape { vertices, edges, degeneracy: order.degeneracy(), max_degree, labels: labels.kind() };
        let GraphFile { file, path, is_kept } = self.output;
        let writer = GraphWriter::new(file, path, shape, self.runtime)?;
        let write = || {
            writer.write(Section::CoreStarts, 0, &order.core_starts)?;
            lists.write(order, labels, &writer)?;
            writer.finish()
        };
        // One sync at the end does for a small file.
        if is_kept && shape.file_bytes() > 1 << 20 {
            write_behind(file, path, workers, write)
        } else {
            write()
        }
    }

    fn note_dropped(&self, loops: u64, repeats: u64, one_way: u64) {
        let kinds = [(loops, "loop"), (repeats, "repeated edge"), (one_way, "one-way edge")];
        let phrase = |(count, kind)| format!("{count} {kind}{}", if count == 1 { "" } else { "s" });
        let dropped: Vec<String> = kinds.into_iter().filter(|&(count, _)| count > 0).map(phrase).collect();
        if !dropped.is_empty() {
            self.runtime.note(format_args!("dropped {}", dropped.join(" and ")));
        }
    }
}

fn count_loops_and_check_ends(edges: &[Pair], vertices: u32, workers: Pool) -> Result<u64> {
    let (loops, largest) = (AtomicU64::new(0), AtomicU32::new(0));
    workers.for_each(edges.chunks(piece_len::<Pair>()), |piece| {
        loops.fetch_add(piece.iter().filter(|[from, to]| from == to).count() as u64, Relaxed);
        largest.fetch_max(piece.as_flattened().iter().copied().fold(0, u32::max), Relaxed);
    })?;
    match largest.into_inner() {
        vertex if vertex >= vertices && !edges.is_empty() => Err(Error::new(
            ErrorKind::Input,
            format_args!(
                "an edge ends at vertex {vertex}, but there are {vertices} vertices, numbered from 0"
            ),
        )),
        _ => Ok(loops.into_inner()),
    }
}
