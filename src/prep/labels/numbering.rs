//! Gives every vertex an id: its label's place in sorted order.

use std::sync::Arc;

use super::SortedLabels;
use super::collector::{CollectedEdges, EdgeCollector, GROUP};
use super::interner::{Interner, TicketIds};
use super::key_table::KeyKind;
use crate::bits::prefetch;
use crate::error::Result;
use crate::prep::memory::{MemoryPlan, VERTEX_BYTES};
use crate::prep::storage::{Buffered, RankedSet, Spool, TempFolder};
use crate::prep::workers::{Pool, lock, unlocked};
use crate::prep::{PREFETCH_DISTANCE, Pair};

/// Everything that was read. The graph is built out of core if `edges` has spilled.
pub(crate) struct Numbered<'a> {
    pub vertices: u32,
    /// Loops and repeats included.
    pub edges: Spool<'a, Pair>,
    pub ids: Ids,
    pub labels: SortedLabels<'a>,
}

/// How the ends of [`Numbered::edges`] become ids.
pub(crate) enum Ids {
    Same,
    RankIn(Arc<RankedSet>),
    Tickets(TicketIds),
}

impl Ids {
    pub fn apply(&self, edges: &mut [Pair]) {
        let ends = edges.as_flattened_mut();
        match self {
            Self::Same => {}
            Self::RankIn(set) => set.replace_with_ranks(ends),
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
        let (memory, temp) = (self.memory, self.temp);
        lock(&self.edges).drop_spares();
        if self.is_dense() {
            return number_densely(unlocked(self.edges), &memory, temp, workers);
        }
        self.intern_numbers(workers)?;
        let edges = unlocked(self.edges).interned;
        let interner = self.interner.into_inner().expect("edges that are not dense have been interned");
        number_by_sorting(edges, interner, &memory, temp, workers)
    }

    /// Whether a bit for each possible label takes little of the budget, and little beside the edges.
    fn is_dense(&self) -> bool {
        let edges = lock(&self.edges);
        let bytes = RankedSet::bytes(edges.largest_narrow.into());
        let small = bytes <= (self.memory.data / 16).min(edges.narrow.bytes() + (1 << 16));
        small && edges.wide.len() == 0 && self.interner.get().is_none()
    }

    fn intern_numbers(&self, workers: Pool) -> Result<()> {
        let kind = if self.interner.get().is_some() { KeyKind::Text } else { KeyKind::Number };
        self.intern_spool(kind, workers, |edges| &edges.narrow)?;
        self.intern_spool(kind, workers, |edges| &edges.wide)
    }

    /// The spool stays behind the lock, so that it can still spill when the labels need its room.
    fn intern_spool<N: bytemuck::Pod + Into<u64> + Send>(
        &self,
        kind: KeyKind,
        workers: Pool,
        spool: impl for<'e> Fn(&'e CollectedEdges<'a>) -> &'e Spool<'a, [N; 2]> + Sync,
    ) -> Result<()> {
        let pieces = spool(&lock(&self.edges)).pieces();
        let intern_piece = |piece_of_edges: &mut Vec<[N; 2]>, piece| {
            spool(&lock(&self.edges)).read_piece(piece, piece_of_edges)?;
            piece_of_edges.chunks(GROUP).try_for_each(|edges| {
                let numbers = edges.as_flattened().iter().map(|&number| -> u64 { number.into() });
                if kind == KeyKind::Number {
                    let keys: Vec<[u8; 8]> = numbers.map(u64::to_be_bytes).collect();
                    return self.add_keys(kind, &keys.iter().map(|key| &key[..]).collect::<Vec<_>>());
                }
                let mut digits = vec![itoa::Buffer::new(); 2 * edges.len()];
                let keys = numbers.zip(&mut digits).map(|(number, digits)| digits.format(number).as_bytes());
                self.add_keys(kind, &keys.collect::<Vec<_>>())
            })
        };
        workers.for_each_with(0..pieces, || Ok(Vec::new()), intern_piece).map(drop)
    }
}

fn number_densely<'a>(
    edges: CollectedEdges<'a>,
    memory: &MemoryPlan,
    temp: &TempFolder<'a>,
    workers: Pool,
) -> Result<Numbered<'a>> {
    let CollectedEdges { narrow: mut edges, largest_narrow, .. } = edges;
    let bound = u64::from(largest_narrow) + 1;
    let workers = workers.at_most((memory.data / 2 / RankedSet::bytes(bound)) as usize);
    let start = || Ok((RankedSet::new(bound)?, Vec::new()));
    let mut sets = workers.for_each_with(0..edges.pieces(), start, |(set, buffer), piece| {
        set.extend(edges.piece(piece, buffer)?.as_flattened().iter().copied());
        Ok(())
    })?;
    let (mut set, _) = sets.pop().expect("there is at least one worker");
    for (other, _) in sets {
        set.unite(&other);
        workers.check_stop()?;
    }

    let vertices = set.count();
    memory.check_vertices(vertices)?;
    if !memory.holds_graph(edges.len(), vertices, RankedSet::bytes(bound)) {
        edges.spill(temp)?;
    }
    let set = Arc::new(set);
    let (ids, labels) = match vertices == bound {
        true => (Ids::Same, SortedLabels::Ids),
        false => (Ids::RankIn(set.clone()), SortedLabels::Dense(set)),
    };
    Ok(Numbered { vertices: vertices as u32, edges, ids, labels })
}

fn number_by_sorting<'a>(
    mut edges: Spool<'a, Pair>,
    interner: Interner,
    memory: &MemoryPlan,
    temp: &TempFolder<'a>,
    workers: Pool,
) -> Result<Numbered<'a>> {
    let (kind, interned_bytes) = (interner.kind(), interner.bytes());
    let keys = interner.sort(workers)?;
    let vertices = keys.iter().len() as u64;
    let text_bytes = interned_bytes - VERTEX_BYTES * vertices;
    let (mut words, mut text) = (Spool::default(), Spool::default());
    // The text is held twice: while it is sorted, and while it is put in rank order.
    let label_bytes = 9 * vertices + 2 * text_bytes + text_bytes / 8;
    if edges.is_spilled() || !memory.holds_graph(edges.len(), vertices, label_bytes) {
        edges.spill(temp)?;
        words.spill(temp)?;
        text.spill(temp)?;
    }
    {
        let mut words = Buffered::new(0, |_, items| workers.check_stop().and_then(|()| words.extend(items)));
        let mut text = Buffered::new(0, |_, items| text.extend(items));
        for key in keys.iter() {
            match kind {
                KeyKind::Number => words.extend(&[u64::from_be_bytes(bytemuck::pod_read_unaligned(key))])?,
                KeyKind::Text => words.extend(&[key.len() as u64]).and_then(|()| text.extend(key))?,
            }
        }
        words.flush()?;
        text.flush()?;
    }
    let labels = match kind {
        KeyKind::Number => SortedLabels::Sparse(words),
        KeyKind::Text => SortedLabels::Text { lengths: words, text },
    };
    Ok(Numbered { vertices: vertices as u32, edges, ids: Ids::Tickets(keys.into_ids(workers)?), labels })
}
