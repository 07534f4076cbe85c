//! Takes the readers' batches, and keeps the edges as pairs of numbers: in memory while they fit.

use std::sync::{Mutex, OnceLock};

use super::interner::Interner;
use super::key_table::KeyKind;
use crate::error::Result;
use crate::graph::Label;
use crate::input::{EdgeBatch, EdgeSink};
use crate::prep::Pair;
use crate::prep::memory::MemoryPlan;
use crate::prep::storage::{Spool, TempFolder};
use crate::prep::workers::{Pool, lock};

/// How many edges a thread converts at a time.
pub(super) const GROUP: usize = 1 << 12;

/// The edges as listed. A lone vertex is kept as a loop.
#[derive(Default)]
pub(super) struct CollectedEdges<'a> {
    /// Between numbers below 2^32.
    pub narrow: Spool<'a, Pair>,
    pub largest_narrow: u32,
    /// Between any other numbers.
    pub wide: Spool<'a, [u64; 2]>,
    /// Between the interner's tickets.
    pub interned: Spool<'a, Pair>,
    listed: Listed,
}

impl<'a> CollectedEdges<'a> {
    pub fn drop_spares(&mut self) {
        self.narrow.drop_spare();
        self.interned.drop_spare();
    }

    fn pairs(&mut self, is_interned: bool) -> &mut Spool<'a, Pair> {
        if is_interned { &mut self.interned } else { &mut self.narrow }
    }
}

/// How much the input listed, repeats included.
#[derive(Clone, Copy, Default)]
pub(crate) struct Listed {
    /// Loops included.
    pub edges: u64,
    pub loops: u64,
    pub lone_vertices: u64,
}

pub(crate) struct EdgeCollector<'a> {
    pub(super) memory: MemoryPlan,
    pub(super) temp: &'a TempFolder<'a>,
    /// Only to stop: the readers bring their own threads.
    workers: Pool<'a>,
    pub(super) edges: Mutex<CollectedEdges<'a>>,
    /// Starts with the first label that is not a number.
    pub(super) interner: OnceLock<Interner>,
}

impl EdgeSink for EdgeCollector<'_> {
    fn accept(&self, batch: &EdgeBatch) -> Result<()> {
        self.workers.check_stop()?;
        let numbers = batch.number_edges.iter().filter(|[from, to]| from == to).count();
        batch.number_edges.chunks(GROUP).try_for_each(|edges| self.add_numbers(edges))?;
        for vertices in batch.number_vertices.chunks(GROUP) {
            self.add_numbers(&vertices.iter().map(|&vertex| [vertex; 2]).collect::<Vec<_>>())?;
        }
        let (mut ends, mut texts, mut loops) = (batch.text_edges.iter(), 0, numbers as u64);
        let edges = std::iter::from_fn(|| Some([ends.next()?, ends.next()?]));
        self.add_texts(edges.inspect(|[from, to]| {
            texts += 1;
            loops += u64::from(from == to);
        }))?;
        let mut lone_vertices = batch.number_vertices.len() as u64;
        self.add_texts(batch.text_vertices.iter().inspect(|_| lone_vertices += 1).map(|vertex| [vertex; 2]))?;

        let listed = &mut lock(&self.edges).listed;
        listed.edges += batch.number_edges.len() as u64 + texts;
        listed.loops += loops;
        listed.lone_vertices += lone_vertices;
        Ok(())
    }
}

impl<'a> EdgeCollector<'a> {
    pub fn new(memory: MemoryPlan, temp: &'a TempFolder<'a>, workers: Pool<'a>) -> Self {
        Self { memory, temp, workers, edges: Mutex::default(), interner: OnceLock::new() }
    }

    pub fn listed(&self) -> Listed {
        lock(&self.edges).listed
    }

    fn add_numbers(&self, numbers: &[[u64; 2]]) -> Result<()> {
        if numbers.as_flattened().iter().fold(0, |bits, number| bits | number) > u32::MAX.into() {
            return self.store(|edges| edges.wide.extend(numbers));
        }
        let narrow: Vec<u32> = numbers.as_flattened().iter().map(|&number| number as u32).collect();
        let largest = narrow.iter().copied().fold(0, u32::max);
        self.store(|edges| {
            edges.largest_narrow = edges.largest_narrow.max(largest);
            edges.narrow.extend(narrow.as_chunks().0)
        })
    }

    fn add_texts<'t>(&self, mut edges: impl Iterator<Item = [&'t [u8]; 2]>) -> Result<()> {
        loop {
            let (mut numbers, mut texts) = (Vec::new(), Vec::new());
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
            self.add_numbers(&numbers)?;
            if !texts.is_empty() {
                self.add_keys(KeyKind::Text, &texts)?;
            }
        }
    }

    /// Adds the edges whose ends are `keys`, two by two. `kind` counts only the first time.
    pub(super) fn add_keys(&self, kind: KeyKind, keys: &[&[u8]]) -> Result<()> {
        let interner = match self.interner.get() {
            Some(interner) => interner,
            None => {
                let fresh = Interner::new(kind, self.memory)?;
                self.interner.get_or_init(|| fresh)
            }
        };
        let tickets = interner.intern(keys)?;
        self.store(|edges| edges.interned.extend(tickets.as_chunks().0))
    }

    /// Spills as soon as the edges are too many to build from in memory, or the labels need their room.
    fn store(&self, add: impl FnOnce(&mut CollectedEdges<'a>) -> Result<()>) -> Result<()> {
        let mut edges = lock(&self.edges);
        add(&mut edges)?;
        let is_interned = edges.interned.len() > edges.narrow.len();
        let asks_for_spare = edges.pairs(is_interned).asks_for_spare();
        let held = edges.narrow.bytes() + edges.wide.bytes() + edges.interned.bytes();
        let labels = self.interner.get().map_or(0, Interner::bytes);
        let fits = self.memory.holds_graph(edges.listed.edges + edges.listed.lone_vertices, 0, 0)
            && self.memory.holds_vertices(labels + held + self.memory.lent);
        if !fits {
            edges.narrow.spill(self.temp)?;
            edges.wide.spill(self.temp)?;
            edges.interned.spill(self.temp)?;
        } else if asks_for_spare {
            drop(edges);
            let block = Spool::spare_block()?;
            lock(&self.edges).pairs(is_interned).keep_spare(block);
        }
        Ok(())
    }
}
