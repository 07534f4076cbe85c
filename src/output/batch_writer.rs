//! One thread's cliques, from ranks to batches. A batch holds copies of its labels, and leaves only once
//! the graph file is known to be unchanged.

use super::batch::{BATCH_BYTES, Batch, Vertex};
use crate::bits::{Place, Rank, bits};
use crate::error::Result;
use crate::graph::LabelReader;
use crate::problems::{Block, Writer};

/// So many cliques of a block are written between two looks at the batch's size.
const CLIQUES_AT_ONCE: usize = 64;
/// Labels go unmapped only where memory is short, so then batches end at this size.
const SMALL_BATCH_BYTES: usize = 16 << 10;
const NOT_IN_BATCH: u32 = u32::MAX;
const RECENT_SLOTS: usize = 4096;

pub(crate) struct BatchWriter<'a, V> {
    labels: LabelReader<'a>,
    take: &'a (dyn Fn(Batch<V>) + Sync),
    batch: Batch<V>,
    /// The size at which this batch ends. It doubles from batch to batch, so that the first cliques come at once.
    full_bytes: usize,
    /// The subproblem that `indices` describes.
    subproblem: Option<u64>,
    /// Where the batch has the vertex of each place, and then the root.
    indices: Vec<u32>,
    /// The same for the vertices that all the cliques of a block hold.
    shared: Vec<u32>,
    /// The same for some vertices of cliques outside blocks, by the low bits of their ranks.
    recent: Vec<Option<(Rank, u32)>>,
}

impl<'a, V: Vertex> BatchWriter<'a, V> {
    pub fn new(labels: LabelReader<'a>, take: &'a (dyn Fn(Batch<V>) + Sync)) -> Self {
        Self {
            labels,
            take,
            batch: Batch::default(),
            full_bytes: 1,
            subproblem: None,
            indices: Vec::new(),
            shared: Vec::new(),
            recent: Vec::new(),
        }
    }

    /// For a clique that is part of no block.
    pub fn write_one(&mut self, clique: impl Iterator<Item = Rank>) -> Result<()> {
        self.recent.resize(RECENT_SLOTS, None);
        for vertex in clique {
            let slot = &mut self.recent[vertex.index() % RECENT_SLOTS];
            let index = match *slot {
                Some((known, index)) if known == vertex => index,
                _ => self.batch.add_vertex(self.labels.of(vertex)?)?,
            };
            *slot = Some((vertex, index));
            self.batch.members.push(index);
        }
        self.batch.end_clique();
        self.flush_if_full()
    }

    #[inline]
    fn index_of(&mut self, block: &Block<'_>, place: Place) -> Result<u32> {
        let index = &mut self.indices[place.index()];
        if *index == NOT_IN_BATCH {
            *index = self.batch.add_vertex(self.labels.of(block.later[place.index()])?)?;
        }
        Ok(*index)
    }

    fn write_some(&mut self, block: &Block<'_>, masks: &[u64]) -> Result<()> {
        if self.subproblem.replace(block.subproblem) != Some(block.subproblem) {
            self.indices.clear();
            self.indices.resize(block.later.len(), NOT_IN_BATCH);
            self.indices.push(self.batch.add_vertex(self.labels.of(block.root)?)?);
        }
        self.shared.clear();
        self.shared.push(self.indices[block.later.len()]);
        for &place in block.base {
            let index = self.index_of(block, place)?;
            self.shared.push(index);
        }
        let mut by_bit = [0; 64];
        for bit in bits(masks.iter().fold(0, |all, mask| all | mask)) {
            by_bit[bit] = self.index_of(block, block.table[bit])?;
        }
        for &mask in masks {
            self.batch.members.extend_from_slice(&self.shared);
            bits(mask).for_each(|bit| self.batch.members.push(by_bit[bit % 64]));
            self.batch.end_clique();
        }
        self.flush_if_full()
    }

    fn flush_if_full(&mut self) -> Result<()> {
        if self.batch.bytes() < self.full_bytes {
            return Ok(());
        }
        let most_bytes = if self.labels.is_mapped() { BATCH_BYTES } else { SMALL_BATCH_BYTES };
        self.full_bytes = most_bytes.min(2 * self.batch.bytes());
        self.flush()
    }
}

impl<V: Vertex> Writer for BatchWriter<'_, V> {
    fn write(&mut self, block: Block<'_>) -> Result<()> {
        block.masks.chunks(CLIQUES_AT_ONCE).try_for_each(|masks| self.write_some(&block, masks))
    }

    fn flush(&mut self) -> Result<()> {
        if !self.batch.is_empty() {
            self.labels.graph.check_unchanged()?;
            self.subproblem = None;
            self.recent.clear();
            (self.take)(std::mem::take(&mut self.batch));
        }
        Ok(())
    }
}
