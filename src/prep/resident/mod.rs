//! The path for a graph that fits in memory.

mod write;

use std::ops::{Deref, Range};

use super::Pair;
use super::labels::SortedLabels;
use super::lists::{Adjacency, Gather, SHORT_LIST, span};
use super::peel::{DegeneracyOrder, NeighbourSource, Round, peel};
use super::simple_graph::SimpleGraph;
use super::storage::Array;
use super::workers::Pool;
use crate::bits::prefetch;
use crate::error::Result;
use crate::graph::GraphWriter;

/// About how many arcs make a task of a round: the fewest that repay waking a thread, and the most.
const TASK_ARCS: Range<usize> = 1 << 10..1 << 16;

pub(super) struct ResidentLists<'a> {
    lists: Adjacency,
    workers: Pool<'a>,
}

impl<'a> ResidentLists<'a> {
    /// The lists and, if `mutual`, how many distinct directed edges there were.
    pub fn build(
        edges: Vec<impl Deref<Target = [Pair]>>,
        vertices: u32,
        mutual: bool,
        workers: Pool<'a>,
    ) -> Result<(Self, Option<u64>)> {
        workers.stage("sorting", "edges", edges.iter().map(|block| block.len() as u64).sum());
        if mutual {
            let (lists, directed) =
                Adjacency::group_common(edges, vertices as usize, forward, backward, workers)?;
            return Ok((Self { lists, workers }, Some(directed)));
        }
        Ok((Self { lists: Adjacency::group(edges, vertices as usize, both_ways, workers)?, workers }, None))
    }

    /// Shows each of `ids` its list, as a range of the items, which are fetched ahead.
    #[inline]
    fn for_each_list(&self, ids: &[u32], mut see: impl FnMut(&[u32], Range<usize>)) {
        let (offsets, items) = (&*self.lists.offsets, &*self.lists.items);
        let fetch_offsets = |&id: &u32| prefetch(offsets.as_ptr().wrapping_add(id as usize));
        let fetch_list = |&id: &u32| {
            let list = items.as_ptr().wrapping_add(offsets[id as usize] as usize);
            prefetch(list);
            prefetch(list.wrapping_add(SHORT_LIST - 1));
        };
        ids.iter().take(24).for_each(fetch_offsets);
        ids.iter().take(12).for_each(fetch_list);
        for (at, &id) in ids.iter().enumerate() {
            ids.get(at + 24).into_iter().for_each(fetch_offsets);
            ids.get(at + 12).into_iter().for_each(fetch_list);
            see(items, span(offsets, id as usize));
        }
    }

    fn gather(&self, ids: &[u32], gather: &mut Gather, mut see: impl FnMut(&mut [u32])) {
        self.for_each_list(ids, |items, list| gather.push(items, list, &mut see));
        gather.flush(&mut see);
    }
}

fn forward([from, to]: Pair) -> Option<[Pair; 1]> {
    (from != to).then_some([[from, to]])
}

fn backward([from, to]: Pair) -> Option<[Pair; 1]> {
    forward([to, from])
}

fn both_ways([from, to]: Pair) -> Option<[Pair; 2]> {
    (from != to).then_some([[from, to], [to, from]])
}

impl SimpleGraph for ResidentLists<'_> {
    fn vertices(&self) -> u32 {
        self.lists.offsets.len() as u32 - 1
    }

    fn arcs(&self) -> u64 {
        self.lists.items.len() as u64
    }

    #[inline]
    fn degree(&self, id: u32) -> u32 {
        span(&self.lists.offsets, id as usize).len() as u32
    }

    fn peel(&self, degrees: Array<u32>) -> Result<DegeneracyOrder> {
        peel(degrees, &mut ResidentSource { lists: self, gather: Gather::new() }, self.workers)
    }

    fn write(self, order: DegeneracyOrder, labels: SortedLabels, writer: &GraphWriter) -> Result<()> {
        let stage = self.workers.stage("writing", "vertices", self.vertices().into());
        // The labels go first, which gives the disk work while the lists are renamed. They take the room
        // of the listed edges, of which there is at least one for every two vertices.
        labels.write(&order, writer, self.workers)?;
        write::write_lists(self, &order, writer, &stage)
    }
}

struct ResidentSource<'a> {
    lists: &'a ResidentLists<'a>,
    gather: Gather,
}

impl NeighbourSource for ResidentSource<'_> {
    fn visit(&mut self, vertices: &[u32], see: impl FnMut(&mut [u32])) -> Result<()> {
        self.lists.gather(vertices, &mut self.gather, see);
        self.lists.workers.check_stop()
    }

    fn remove(&mut self, vertices: &[u32], round: &Round) -> Result<()> {
        let (lists, workers) = (self.lists, self.lists.workers);
        let [fewest, most] =
            [TASK_ARCS.start, TASK_ARCS.end].map(|arcs| 1 + arcs / (round.core as usize + 1));
        if workers.threads == 1 || vertices.len() < 2 * fewest {
            let alone = |task| self.visit(task, |neighbours| round.decrement_alone(neighbours));
            return vertices.chunks(most).try_for_each(alone);
        }
        let tasks = vertices.chunks((vertices.len() / (8 * workers.threads)).clamp(fewest, most));
        let remove = |gather: &mut Gather, task| {
            lists.gather(task, gather, |neighbours| round.decrement(neighbours));
            Ok(())
        };
        workers.for_each_with(tasks, || Ok(Gather::new()), remove).map(drop)
    }
}
