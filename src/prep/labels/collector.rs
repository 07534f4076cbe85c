//! Takes the readers' batches, and keeps the edges as pairs of numbers: in memory while they fit.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, OnceLock};

use super::interner::Interner;
use super::key_table::KeyKind;
use super::marks::Marks;
use crate::error::Result;
use crate::graph::Label;
use crate::input::{EdgeBatch, EdgeSink};
use crate::prep::edges::{EdgeWriter, RECORD_EDGES};
use crate::prep::memory::MemoryPlan;
use crate::prep::storage::TempFolder;
use crate::prep::workers::{PerThread, Pool, lock};

/// How many edges a thread interns at a time.
pub(super) const GROUP: usize = 1 << 12;

/// How much the input listed, repeats included.
#[derive(Clone, Copy, Default)]
pub(crate) struct Listed {
    /// Loops included.
    pub edges: u64,
    pub loops: u64,
    pub lone_vertices: u64,
}

/// A lone vertex is kept as a loop.
pub(crate) struct EdgeCollector<'a> {
    /// Between numbers below 2^32.
    pub(super) narrow: EdgeWriter<'a>,
    pub(super) largest_narrow: AtomicU32,
    pub(super) marks: Marks,
    /// Between any other numbers: the low halves of both ends, and then the high halves.
    pub(super) wide: EdgeWriter<'a>,
    pub(super) keyed: KeyedEdges<'a>,
    columns: PerThread<[Vec<u32>; 2]>,
    listed: Mutex<Listed>,
    /// Only to stop: the readers bring their own threads.
    workers: Pool<'a>,
}

/// Edges between the interner's tickets.
pub(super) struct KeyedEdges<'a> {
    pub memory: MemoryPlan,
    pub temp: &'a TempFolder<'a>,
    pub edges: EdgeWriter<'a>,
    /// Starts with the first label that is not a number.
    pub interner: OnceLock<Interner>,
}

impl EdgeSink for EdgeCollector<'_> {
    fn accept(&self, batch: &EdgeBatch) -> Result<()> {
        self.workers.check_stop()?;
        let mut loops = 0;
        for edges in batch.number_edges.chunks(RECORD_EDGES) {
            loops += self.add_numbers(edges)?;
        }
        for vertices in batch.number_vertices.chunks(RECORD_EDGES) {
            self.add_lone_numbers(vertices)?;
        }
        let mut ends = batch.text_edges.iter();
        let edges = std::iter::from_fn(|| Some([ends.next()?, ends.next()?]));
        self.add_texts(edges.inspect(|[from, to]| loops += u64::from(from == to)))?;
        self.add_texts(batch.text_vertices.iter().map(|vertex| [vertex; 2]))?;

        let listed = &mut *lock(&self.listed);
        listed.edges += (batch.number_edges.len() + batch.text_edges.len() / 2) as u64;
        listed.loops += loops;
        listed.lone_vertices += (batch.number_vertices.len() + batch.text_vertices.len()) as u64;
        Ok(())
    }

    /// Edges make way for what the readers borrow, and labels cannot.
    fn needs_memory(&self) -> bool {
        self.keyed.edges.len() > 0 && !self.keyed.fits_beside(self.keyed.memory.lent)
    }
}

impl<'a> EdgeCollector<'a> {
    pub fn new(memory: MemoryPlan, temp: &'a TempFolder<'a>, workers: Pool<'a>) -> Self {
        let writer = || EdgeWriter::new(temp, memory.threads, memory.data / 2, workers.level);
        Self {
            narrow: writer(),
            largest_narrow: 0.into(),
            marks: Marks::new(memory.threads, memory.data / 8),
            wide: writer(),
            keyed: KeyedEdges { memory, temp, edges: writer(), interner: OnceLock::new() },
            columns: PerThread::new(memory.threads),
            listed: Mutex::default(),
            workers,
        }
    }

    pub fn listed(&self) -> Listed {
        *lock(&self.listed)
    }

    /// Counts the loops among them.
    fn add_numbers(&self, edges: &[[u64; 2]]) -> Result<u64> {
        let [from, to] = &mut *self.columns.own();
        from.resize(edges.len(), 0);
        to.resize(edges.len(), 0);
        let (bits, largest, loops) = self.workers.level.run(
            #[inline(always)]
            || {
                let mut bits = 0;
                let mut loops = 0;
                for ((from, to), edge) in from.iter_mut().zip(to.iter_mut()).zip(edges) {
                    *from = edge[0] as u32;
                    *to = edge[1] as u32;
                    bits |= edge[0] | edge[1];
                    loops += u64::from(edge[0] == edge[1]);
                }
                let mut largest = 0;
                for (&from, &to) in from.iter().zip(to.iter()) {
                    largest = largest.max(from).max(to);
                }
                (bits, largest, loops)
            },
        );
        if bits > u32::MAX.into() {
            let highs: [Vec<u32>; 2] =
                [0, 1].map(|end| edges.iter().map(|edge| (edge[end] >> 32) as u32).collect());
            self.wide.put([from, to, &highs[0], &highs[1]])?;
        } else {
            self.largest_narrow.fetch_max(largest, Relaxed);
            let record = self.narrow.put([from, to])?;
            let may_be_dense = self.keyed.interner.get().is_none();
            self.marks.add(
                record,
                may_be_dense && self.narrow.is_spilled(),
                [from, to],
                largest,
                self.workers.level,
            )?;
        }
        self.spill_if_full().map(|()| loops)
    }

    fn add_lone_numbers(&self, vertices: &[u64]) -> Result<()> {
        self.add_numbers(&vertices.iter().map(|&vertex| [vertex; 2]).collect::<Vec<_>>()).map(drop)
    }

    fn add_texts<'t>(&self, mut edges: impl Iterator<Item = [&'t [u8]; 2]>) -> Result<()> {
        let mut numbers = Vec::new();
        let mut texts = Vec::new();
        loop {
            numbers.clear();
            texts.clear();
            for edge in edges.by_ref().take(GROUP) {
                // Whether the labels are text must not depend on how a reader handed them over.
                match edge.map(Label::parse) {
                    [Label::Number(from), Label::Number(to)] => numbers.push([from, to]),
                    _ => texts.extend(edge),
                }
            }
            if numbers.is_empty() && texts.is_empty() {
                return Ok(());
            }
            if !numbers.is_empty() {
                self.add_numbers(&numbers)?;
            }
            if !texts.is_empty() {
                if self.keyed.interner.get().is_none() {
                    self.marks.forget();
                }
                self.keyed.add(KeyKind::Text, &texts)?;
                self.spill_if_full()?;
            }
        }
    }

    fn spill_if_full(&self) -> Result<()> {
        let writers = [&self.narrow, &self.wide, &self.keyed.edges];
        let edges = writers.iter().map(|writer| writer.len()).sum();
        let held = self.narrow.resident_bytes() + self.wide.resident_bytes() + self.keyed.memory.lent;
        if self.keyed.memory.holds_graph(edges, 0, 0) && self.keyed.fits_beside(held) {
            return Ok(());
        }
        writers.into_iter().try_for_each(EdgeWriter::spill)
    }
}

impl KeyedEdges<'_> {
    /// Adds the edges whose ends are `keys`, two by two. `kind` counts only the first time.
    pub fn add(&self, kind: KeyKind, keys: &[&[u8]]) -> Result<()> {
        let interner = match self.interner.get() {
            Some(interner) => interner,
            None => {
                let fresh = Interner::new(kind, self.memory)?;
                self.interner.get_or_init(|| fresh)
            }
        };
        interner.intern(keys, |tickets| self.edges.put_pairs(tickets.as_chunks().0))
    }

    /// Whether the labels and these edges leave `bytes` of memory.
    pub fn fits_beside(&self, bytes: u64) -> bool {
        let labels = self.interner.get().map_or(0, Interner::bytes);
        self.memory.holds_vertices(labels + self.edges.resident_bytes() + bytes)
    }
}
