//! Gives every vertex an id: its label's place in sorted order.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use super::collector::{EdgeCollector, GROUP, KeyedEdges};
use super::key_table::KeyKind;
use super::sorted::{SortedLabels, StoredKeys};
use crate::bits::{Level, prefetch};
use crate::error::Result;
use crate::prep::PREFETCH_DISTANCE;
use crate::prep::edges::Edges;
use crate::prep::memory::MemoryPlan;
use crate::prep::storage::{Array, Columns, RankedSet, Record, StoreWriter};
use crate::prep::workers::Pool;

/// How many records each thread interns between two looks at the memory.
const RECORDS_IN_A_WAVE: usize = 4;

/// Everything that was read. The graph is built out of core if `edges` has spilled.
pub(crate) struct Numbered<'a> {
    pub vertices: u32,
    pub edges: Edges<'a>,
    pub ids: Ids,
    pub labels: SortedLabels<'a>,
}

/// How the ends of [`Numbered::edges`] become ids.
pub(crate) enum Ids {
    Same,
    RankIn(Arc<RankedSet>),
    /// The id of each of the interner's tickets.
    Tickets(Array<u32>),
}

impl Ids {
    pub fn apply(&self, ends: &mut [u32], level: Level) {
        match self {
            Self::Same => {}
            Self::RankIn(set) => level.run(
                #[inline(always)]
                || set.replace_with_ranks(ends),
            ),
            Self::Tickets(ids) => translate(ends, ids),
        }
    }

    /// What is held beside the labels.
    pub fn bytes(&self) -> u64 {
        if let Self::Tickets(ids) = self { size_of_val(&**ids) as u64 } else { 0 }
    }
}

/// Replaces each item with its entry in `table`.
pub(crate) fn translate(items: &mut [u32], table: &[u32]) {
    for at in 0..items.len() {
        if let Some(&ahead) = items.get(at + PREFETCH_DISTANCE) {
            prefetch(table.as_ptr().wrapping_add(ahead as usize));
        }
        items[at] = table[items[at] as usize];
    }
}

impl<'a> EdgeCollector<'a> {
    pub fn number(self, workers: Pool) -> Result<Numbered<'a>> {
        let Self { narrow, wide, keyed, largest_narrow, marks, .. } = self;
        let mut narrow = narrow.finish()?;
        let mut wide = wide.finish()?;
        let bound = u64::from(largest_narrow.load(Relaxed)) + 1;
        let is_text = keyed.interner.get().is_some();
        // A bit for each possible label must take little of the budget, and little beside the edges.
        let is_dense = RankedSet::bytes(bound) <= (keyed.memory.data / 16).min(9 * narrow.len + (1 << 16));
        if !is_text && wide.len == 0 && (is_dense || narrow.len == 0) {
            let set = marks.finish(&narrow.store, bound, keyed.memory.data / 2, workers)?;
            return number_densely(narrow, set, bound, &keyed.memory);
        }
        drop(marks);
        let kind = if is_text { KeyKind::Text } else { KeyKind::Number };
        keyed.add_numbers::<2>(kind, &mut narrow, &mut wide, workers)?;
        keyed.add_numbers::<4>(kind, &mut wide, &mut narrow, workers)?;
        drop((narrow, wide));
        keyed.number_by_sorting(workers)
    }
}

fn number_densely<'a>(
    mut edges: Edges<'a>,
    mut set: RankedSet,
    bound: u64,
    memory: &MemoryPlan,
) -> Result<Numbered<'a>> {
    let vertices = set.count();
    memory.check_vertices(vertices)?;
    if !memory.holds_graph(edges.len, vertices, RankedSet::bytes(bound)) {
        edges.spill()?;
    }
    let set = Arc::new(set);
    let (ids, labels) = match vertices == bound {
        true => (Ids::Same, SortedLabels::Ids),
        false => (Ids::RankIn(set.clone()), SortedLabels::Dense(set)),
    };
    Ok(Numbered { vertices: vertices as u32, edges, ids, labels })
}

impl<'a> KeyedEdges<'a> {
    /// Interns `edges`, which have `N` columns. They and the `others` spill when the labels need their room.
    fn add_numbers<const N: usize>(
        &self,
        kind: KeyKind,
        edges: &mut Edges,
        others: &mut Edges,
        workers: Pool,
    ) -> Result<()> {
        let records = std::mem::take(&mut edges.records);
        for wave in records.chunks(RECORDS_IN_A_WAVE * workers.threads) {
            let held = edges.store.resident_bytes() + others.store.resident_bytes();
            if edges.is_spilled || !self.fits_beside(held + self.memory.lent) {
                edges.spill()?;
                others.spill()?;
                self.edges.spill()?;
            }
            let add = |(buffer, columns): &mut (_, Columns<N>), record: &[Record]| {
                edges.store.read(record, buffer, |_, record| {
                    self.add_columns(kind, &columns.unpack(record, workers.level)?)
                })
            };
            workers.for_each_with(wave.chunks(1), || Ok(Default::default()), add)?;
        }
        edges.records = records;
        Ok(())
    }

    fn add_columns(&self, kind: KeyKind, columns: &[&mut [u32]]) -> Result<()> {
        let number = |end: usize, at: usize| {
            u64::from(columns[end][at]) | columns.get(end + 2).map_or(0, |highs| u64::from(highs[at]) << 32)
        };
        let len = columns[0].len();
        for group in (0..len).step_by(GROUP).map(|first| first..len.min(first + GROUP)) {
            let numbers = group.clone().flat_map(|at| [number(0, at), number(1, at)]);
            if kind == KeyKind::Number {
                let keys: Vec<[u8; 8]> = numbers.map(u64::to_be_bytes).collect();
                self.add(kind, &keys.iter().map(|key| &key[..]).collect::<Vec<_>>())?;
            } else {
                let mut digits = vec![itoa::Buffer::new(); 2 * group.len()];
                let keys = numbers.zip(&mut digits).map(|(number, digits)| digits.format(number).as_bytes());
                self.add(kind, &keys.collect::<Vec<_>>())?;
            }
        }
        Ok(())
    }

    fn number_by_sorting(self, workers: Pool) -> Result<Numbered<'a>> {
        let Self { memory, temp, edges, interner } = self;
        let interner = interner.into_inner().expect("edges that are not dense have been interned");
        interner.flush(workers, |tickets| edges.put_pairs(tickets.as_chunks().0))?;
        let mut edges = edges.finish()?;
        let keys = interner.sort(workers)?;
        let vertices = keys.len() as u64;
        // The text is held twice: while it is sorted, and while it is put in rank order.
        let label_bytes = 9 * vertices + 2 * keys.text_bytes + keys.text_bytes / 8;
        let store = if edges.is_spilled || !memory.holds_graph(edges.len, vertices, label_bytes) {
            edges.spill()?;
            StoreWriter::on_disk(temp, workers.threads)
        } else {
            StoreWriter::new(temp, workers.threads, label_bytes)
        };
        let labels = SortedLabels::Stored(Box::new(StoredKeys::new(&keys, store, workers)?));
        Ok(Numbered { vertices: vertices as u32, edges, ids: Ids::Tickets(keys.into_ids(workers)?), labels })
    }
}
