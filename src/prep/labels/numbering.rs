//! Gives every vertex an id: its label's place in sorted order.

use std::sync::Arc;

use super::collector::{Collector, Edges, GROUP};
use super::interner::{Interner, TicketIds};
use super::shard::KeyKind;
use super::{Labels, too_many_vertices};
use crate::bits::prefetch;
use crate::error::Result;
use crate::graph::MAX_VERTICES;
use crate::prep::budget::{Budget, VERTEX_BYTES};
use crate::prep::storage::{Buffered, RankedSet, Spool, TempFolder};
use crate::prep::workers::{lock, share, share_between, unlocked};
use crate::prep::{PREFETCH_DISTANCE, Pair};

/// Everything that was read. The graph is built out of core if `edges` has spilled.
pub(crate) struct Numbered<'a> {
    pub vertices: u32,
    /// Loops and repeats included.
    pub edges: Spool<'a, Pair>,
    pub ids: Ids,
    pub labels: Labels<'a>,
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
            Self::RankIn(set) => ends.iter_mut().for_each(|end| *end = set.rank(*end)),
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

impl<'a> Collector<'a> {
    /// How many edges were listed, and how many of those were loops.
    pub fn listed_and_loops(&self) -> (u64, u64) {
        let edges = lock(&self.edges);
        (edges.listed, edges.loops)
    }

    pub fn number(self) -> Result<Numbered<'a>> {
        let (budget, temp) = (self.budget, self.temp);
        if self.is_dense() {
            return number_densely(unlocked(self.edges), &budget, temp);
        }
        self.intern_numbers()?;
        let edges = unlocked(self.edges).interned;
        let interner = self.interner.into_inner().expect("edges that are not dense have been interned");
        number_by_sorting(edges, interner, &budget, temp)
    }

    /// Whether a bit for each possible label takes little of the budget, and little beside the edges.
    fn is_dense(&self) -> bool {
        let edges = lock(&self.edges);
        let bytes = RankedSet::bytes(edges.largest_narrow.into());
        let small = bytes <= (self.budget.data / 16).min(edges.narrow.bytes() + (1 << 16));
        small && edges.wide.len() == 0 && self.interner.get().is_none()
    }

    fn intern_numbers(&self) -> Result<()> {
        let kind = if self.interner.get().is_some() { KeyKind::Text } else { KeyKind::Number };
        self.intern_spool(kind, |edges| &edges.narrow)?;
        self.intern_spool(kind, |edges| &edges.wide)
    }

    /// The spool stays behind the lock, so that it can still spill when the labels need its room.
    fn intern_spool<N: bytemuck::Pod + Into<u64> + Send>(
        &self,
        kind: KeyKind,
        spool: impl for<'e> Fn(&'e Edges<'a>) -> &'e Spool<'a, [N; 2]> + Sync,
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
        share(0..pieces, || Ok(Vec::new()), intern_piece).map(drop)
    }
}

fn number_densely<'a>(edges: Edges<'a>, budget: &Budget, temp: &TempFolder<'a>) -> Result<Numbered<'a>> {
    let Edges { narrow: mut edges, largest_narrow, .. } = edges;
    let bound = u64::from(largest_narrow) + 1;
    let workers = (budget.data / 2 / RankedSet::bytes(bound)).min(budget.threads as u64) as usize;
    let start = || Ok((RankedSet::new(bound)?, Vec::new()));
    let mut sets = share_between(workers, 0..edges.pieces(), start, |(set, buffer), piece| {
        set.extend(edges.piece(piece, buffer)?.as_flattened().iter().copied());
        Ok(())
    })?;
    let (mut set, _) = sets.pop().expect("there is at least one worker");
    sets.into_iter().for_each(|(other, _)| set.unite(&other));

    let vertices = set.count();
    if vertices > MAX_VERTICES {
        return Err(too_many_vertices());
    }
    if !budget.holds_vertices(VERTEX_BYTES * vertices) {
        return Err(budget.refusal(vertices, VERTEX_BYTES * vertices));
    }
    if !budget.holds_graph(edges.len(), vertices, RankedSet::bytes(bound)) {
        edges.spill(temp)?;
    }
    let set = Arc::new(set);
    let ids = if vertices == bound { Ids::Same } else { Ids::RankIn(set.clone()) };
    Ok(Numbered { vertices: vertices as u32, edges, ids, labels: Labels::Dense(set) })
}

fn number_by_sorting<'a>(
    mut edges: Spool<'a, Pair>,
    interner: Interner,
    budget: &Budget,
    temp: &TempFolder<'a>,
) -> Result<Numbered<'a>> {
    let (kind, interned_bytes) = (interner.kind(), interner.bytes());
    let keys = interner.sort()?;
    let vertices = keys.iter().len() as u64;
    let text_bytes = interned_bytes - VERTEX_BYTES * vertices;
    let (mut words, mut text) = (Spool::default(), Spool::default());
    // The text is held twice: while it is sorted, and while it is put in rank order.
    let label_bytes = 9 * vertices + 2 * text_bytes + text_bytes / 8;
    if edges.is_spilled() || !budget.holds_graph(edges.len(), vertices, label_bytes) {
        edges.spill(temp)?;
        words.spill(temp)?;
        text.spill(temp)?;
    }
    {
        let mut words = Buffered::new(0, |_, items| words.extend(items));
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
        KeyKind::Number => Labels::Sparse(words),
        KeyKind::Text => Labels::Text { lengths: words, text },
    };
    Ok(Numbered { vertices: vertices as u32, edges, ids: Ids::Tickets(keys.into_ids()?), labels })
}
