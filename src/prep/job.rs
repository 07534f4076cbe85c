//! A job's threads, and the two ways in: labelled edges, and numbered ones.

use std::path::Path;
use std::sync::OnceLock;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU32, AtomicU64};

use rayon::ThreadPool;

use super::Pair;
use super::build::Builder;
use super::edges::{EdgeWriter, RECORD_EDGES};
use super::labels::{EdgeCollector, Ids, Listed, Numbered, SortedLabels};
use super::memory::MemoryPlan;
use super::output::Output;
use super::small;
use super::storage::{TempFolder, piece_len};
use super::weights::WeightLog;
use super::workers::{Pool, SHORT_SORT};
use crate::error::{Error, ErrorKind, Result};
use crate::graph::Graph;
use crate::input::{EdgeSink, ReadOptions};
use crate::runtime::{Runtime, release_freed_memory, thread_pool};

/// So many edges are less work than starting a thread is worth. Their ends make only short sorts.
const EDGES_FOR_A_THREAD: u64 = SHORT_SORT as u64 / 8;

/// After reading more, the allocator is told to give back the readers' buffers, which the next stages count on.
const EDGES_FOR_A_TRIM: u64 = 1 << 18;

pub(super) struct PrepJob<'a> {
    runtime: &'a Runtime,
    pub memory: MemoryPlan,
    output: Output<'a>,
    temp: TempFolder<'a>,
    /// Started by the first stage that has work for it.
    pool: OnceLock<ThreadPool>,
}

impl<'a> PrepJob<'a> {
    pub fn new(runtime: &'a Runtime, memory: MemoryPlan, output: Output<'a>) -> Self {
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

    /// As [`Self::build_labelled`], with the weights if `options` keep them.
    pub fn build_as_read(
        &self,
        options: &ReadOptions,
        read: impl FnOnce(&Self, &dyn EdgeSink) -> Result<()>,
    ) -> Result<Graph> {
        if !options.keep_weights {
            return self.build_labelled(options.mutual, |sink| read(self, sink));
        }
        let log = WeightLog::new(&self.temp, self.memory);
        let plain =
            Self::new(self.runtime, self.memory.with_weights(), Output::Temporary(Path::new("graph")));
        let graph = plain
            .build_labelled(options.mutual, |sink| read(&plain, &log.before(sink)))
            .map_err(Error::at_least)?;
        drop(plain);
        release_freed_memory();
        self.on_threads(graph.edges(), |workers| log.attach(&graph, self.output, workers))
    }

    /// Writes the graph that `read`, on the caller's thread, gives to the sink.
    pub fn build_labelled(
        &self,
        mutual: bool,
        read: impl FnOnce(&dyn EdgeSink) -> Result<()>,
    ) -> Result<Graph> {
        let collector = EdgeCollector::new(self.memory, &self.temp, Pool::new(self.runtime, 1));
        // An input that ends early because its writer was stopped too is not at fault.
        let read = read(&collector).map_err(Error::at_least);
        self.runtime.check_stop().and(read)?;
        let listed = collector.listed();
        if listed.edges > EDGES_FOR_A_TRIM {
            release_freed_memory();
        }
        self.on_threads(listed.edges + listed.lone_vertices, |workers| {
            workers.stage("numbering", "edges", listed.edges);
            self.builder(workers).build(collector.number(workers)?, mutual, listed)
        })
    }

    /// Writes the graph on `0..vertices`.
    pub fn build_numbered(&self, vertices: u32, edges: &[Pair]) -> Result<Graph> {
        self.memory.check_vertices(vertices.into())?;
        self.on_threads(edges.len() as u64 + u64::from(vertices) / 4, |workers| {
            let loops = count_loops_and_check_ends(edges, vertices, workers)?;
            if let Output::Temporary(name) = self.output
                && small::suits(vertices, edges)
            {
                return small::build(name, vertices, edges, loops, self.runtime);
            }
            let listed = Listed { edges: edges.len() as u64, loops, lone_vertices: 0 };
            let writer = EdgeWriter::new(&self.temp, workers.threads, self.memory.data / 2, workers.level);
            if !self.memory.holds_graph(listed.edges, vertices.into(), 0) {
                writer.spill()?;
            }
            workers.try_for_each(edges.chunks(RECORD_EDGES), |edges| writer.put_pairs(edges))?;
            let numbered =
                Numbered { vertices, edges: writer.finish()?, ids: Ids::Same, labels: SortedLabels::Ids };
            self.builder(workers).build(numbered, false, listed)
        })
    }

    fn builder<'b>(&'b self, workers: Pool<'b>) -> Builder<'b> {
        Builder {
            runtime: self.runtime,
            temp: &self.temp,
            output: self.output,
            bytes: self.memory.data,
            workers,
        }
    }
}

fn count_loops_and_check_ends(edges: &[Pair], vertices: u32, workers: Pool) -> Result<u64> {
    let loops = AtomicU64::new(0);
    let largest = AtomicU32::new(0);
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
