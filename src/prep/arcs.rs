//! The arcs that the sort makes of the listed edges.

use std::ops::Range;

use super::edges::{EdgeWriter, Edges, RECORD_EDGES};
use super::labels::Ids;
use super::sort::{Arcs, Distributor, Lists, Sorter};
use super::storage::{Record, Store};
use super::workers::StageProgress;
use crate::bits::Level;
use crate::error::Result;

/// Arcs between ids, without loops.
pub(super) struct ListedArcs<'a> {
    pub edges: Edges<'a>,
    pub ids: Ids,
    /// Whether an edge also makes an arc against its direction.
    pub is_both_ways: bool,
    /// Counts each edge once.
    pub stage: &'a StageProgress<'a>,
    pub level: Level,
}

impl<'a> ListedArcs<'a> {
    /// Drops the edges that repeat another in the same direction. An arc that is still made twice then
    /// belongs to a mutual edge.
    pub fn without_directed_repeats(self, sorter: Sorter<'a>) -> Result<Self> {
        let Self { stage, level, .. } = self;
        let distinct = EdgeWriter::new(sorter.temp, sorter.workers.threads, sorter.bytes, level);
        let most_bytes =
            if self.edges.is_spilled { distinct.spill().map(|()| 0)? } else { 8 * self.edges.len };
        let store = |lists: Lists| {
            stage.advance(lists.vertices.len() as u64);
            let mut sources = lists.spans().flat_map(|(id, list)| list.map(move |_| id));
            lists.items.chunks(RECORD_EDGES).try_for_each(|targets| {
                distinct.put([&sources.by_ref().take(targets.len()).collect::<Vec<_>>(), targets]).map(drop)
            })
        };
        sorter.sort(Self { is_both_ways: false, ..self }, most_bytes, &store)?;
        Ok(Self { edges: distinct.finish()?, ids: Ids::Same, is_both_ways: true, stage, level })
    }
}

impl Arcs for ListedArcs<'_> {
    fn len(&self) -> u64 {
        self.edges.len << u32::from(self.is_both_ways)
    }

    fn store(&self) -> &Store<'_> {
        &self.edges.store
    }

    fn records(&self) -> &[Record] {
        &self.edges.records
    }

    fn sources<'c>(&self, mut ends: [&'c mut [u32]; 2]) -> impl IntoIterator<Item = &'c mut [u32]> {
        let count = 1 + usize::from(self.is_both_ways);
        ends[..count].iter_mut().for_each(|ends| self.ids.apply(ends, self.level));
        ends.into_iter().take(count)
    }

    fn deal(&self, records: Range<usize>, out: &mut Distributor) -> Result<()> {
        self.read(records, self.level, |_, [from, to]| {
            self.stage.advance(from.len() as u64);
            self.ids.apply(from, self.level);
            self.ids.apply(to, self.level);
            let edges = from.iter().zip(&*to).filter(|(from, to)| from != to);
            // Where each edge is listed from its lower end and in order, this order leaves every list sorted.
            if self.is_both_ways {
                out.extend(edges.clone().map(|(&from, &to)| [to, from]))?;
            }
            out.extend(edges.map(|(&from, &to)| [from, to]))
        })
    }
}
