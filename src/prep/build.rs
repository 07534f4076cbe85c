//! The stages in order, over lists that are in memory or on disk.

use std::fs::File;
use std::path::Path;

use rayon::ThreadPool;

use super::Progress;
use super::budget::Budget;
use super::labels::{Collector, Labels, Numbered};
use super::peel::Order;
use super::resident;
use super::spilled::{SpilledLists, Workspace};
use super::storage::{Array, TempFolder};
use super::write_behind::write_behind;
use crate::error::Result;
use crate::graph::{GraphWriter, Section, Shape};
use crate::input::EdgeSink;
use crate::runtime::{Runtime, thread_pool};

/// The neighbours of each id, without loops or repeats.
pub(super) trait SimpleGraph {
    fn arcs(&self) -> u64;
    fn degrees(&self) -> Result<Array<u32>>;
    fn peel(&self, degrees: Array<u32>, progress: &Progress) -> Result<Order>;
    /// Writes both sides' offsets and lists.
    fn write(self, order: &Order, writer: &GraphWriter, runtime: &Runtime) -> Result<()>;
}

pub(super) struct Job<'a> {
    pub runtime: &'a Runtime,
    pub budget: Budget,
    pub mutual: bool,
    /// Empty, and open for reading and writing.
    pub file: &'a File,
    /// Only for messages.
    pub path: &'a Path,
    /// Whether the file will be synced, which a temporary one is not.
    pub is_kept: bool,
}

impl Job<'_> {
    /// Writes the graph that `read` gives to the sink. `read` runs on the caller's thread.
    pub fn run(&self, read: impl FnOnce(&ThreadPool, &dyn EdgeSink) -> Result<()>) -> Result<()> {
        let pool = thread_pool(self.budget.threads)?;
        let temp = TempFolder::new(self.runtime);
        let collector = Collector::new(self.budget, &temp);
        read(&pool, &collector)?;
        pool.install(|| self.build(collector, &temp))
    }

    fn build<'a>(&self, collector: Collector<'a>, temp: &'a TempFolder<'a>) -> Result<()> {
        let (listed, loops) = collector.listed_and_loops();
        self.runtime.progress("numbering", "edges", 0, Some(listed));
        let Numbered { vertices, edges, ids, labels } = collector.number()?;
        let report = |arcs: u64, directed: Option<u64>| {
            let distinct = directed.unwrap_or(arcs / 2);
            self.note_dropped(
                loops,
                listed - loops - distinct,
                directed.map_or(0, |directed| directed - arcs),
            );
        };
        if edges.is_spilled() {
            let bytes = self.budget.data - labels.unspilled_bytes();
            let workspace = Workspace { runtime: self.runtime, temp, bytes };
            let (lists, directed) = SpilledLists::build(edges, ids, vertices, self.mutual, workspace)?;
            report(lists.arcs(), directed);
            self.order_and_write(lists, labels)
        } else {
            self.runtime.progress("sorting", "edges", 0, Some(listed));
            let (lists, directed) = resident::build(edges, ids, vertices, self.mutual)?;
            report(lists.arcs(), directed);
            self.order_and_write(lists, labels)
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

    fn order_and_write(&self, lists: impl SimpleGraph, labels: Labels) -> Result<()> {
        let degrees = lists.degrees()?;
        let (vertices, max_degree) = (degrees.len() as u32, degrees.iter().copied().fold(0, u32::max));
        let order =
            lists.peel(degrees, &Progress::start(self.runtime, "ordering", "vertices", vertices.into()))?;

        let degeneracy = order.cores.highest();
        let shape =
            Shape { vertices, edges: lists.arcs() / 2, degeneracy, max_degree, labels: labels.kind() };
        let writer = GraphWriter::new(self.file, self.path, shape)?;
        let write = || {
            lists.write(&order, &writer, self.runtime)?;
            let Order { ids, ranks, cores } = order;
            drop(ids);
            writer.write(Section::CoreStarts, 0, &cores.into_starts(vertices))?;
            labels.write(&ranks, &writer)?;
            writer.finish()
        };
        if self.is_kept { write_behind(self.file, self.path, write) } else { write() }
    }
}
