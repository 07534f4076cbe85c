//! The path for a graph whose edges do not fit in memory. It holds only a few bytes a vertex.

mod cache;
mod distributor;
mod list_file;
mod list_writer;
mod sorter;

use std::sync::Mutex;

use super::labels::{Ids, SortedLabels, translate};
use super::peel::{DegeneracyOrder, peel};
use super::simple_graph::SimpleGraph;
use super::storage::{Array, Spool, TempFolder, piece_len};
use super::workers::{Pool, lock, unlocked};
use super::{PREFETCH_DISTANCE, Pair};
use crate::bits::prefetch;
use crate::error::Result;
use crate::graph::GraphWriter;
use cache::ListCache;
use distributor::Distributor;
use list_file::{ListAppender, ListFile, Offsets};
use list_writer::ListWriter;
use sorter::{Arcs, Sorter};

pub(super) struct SpilledLists<'a> {
    file: ListFile<'a>,
    temp: &'a TempFolder<'a>,
    /// What is left beside the offsets, the order and the ranks or degrees.
    spare_bytes: u64,
    workers: Pool<'a>,
}

impl<'a> SpilledLists<'a> {
    /// The lists and, if `mutual`, how many distinct directed edges there were.
    /// `bytes` is for the vertices' arrays, and the rest for edges.
    pub fn build(
        edges: Spool<Pair>,
        ids: Ids,
        vertices: u32,
        mutual: bool,
        temp: &'a TempFolder<'a>,
        bytes: u64,
        workers: Pool<'a>,
    ) -> Result<(Self, Option<u64>)> {
        let counts = count_ends(&edges, &ids, vertices, workers)?;
        let stage = &workers.stage("sorting", "steps", 2 * counts.iter().sum::<u64>());
        let spare_bytes = bytes - 12 * u64::from(vertices);
        let bytes = bytes.saturating_sub(8 * u64::from(vertices) + ids.bytes());
        let sorter = Sorter { temp, vertices, mutual, bytes, stage, workers };

        let (items, mut degrees) = (temp.spill_file()?, Spool::default());
        degrees.spill(temp)?;
        let mut appender = ListAppender::new(&items, &mut degrees);
        let directed = sorter.sort(ListedEdges { edges, ids, counts }, &mut appender)?;
        appender.finish()?;
        let file = ListFile { items, offsets: Offsets::new(&degrees)? };
        Ok((Self { file, temp, spare_bytes, workers }, mutual.then_some(directed)))
    }
}

impl SimpleGraph for SpilledLists<'_> {
    fn vertices(&self) -> u32 {
        self.file.offsets.vertices()
    }

    fn arcs(&self) -> u64 {
        self.file.offsets.arcs()
    }

    #[inline]
    fn degree(&self, id: u32) -> u32 {
        self.file.offsets.degree(id)
    }

    fn peel(&self, degrees: Array<u32>) -> Result<DegeneracyOrder> {
        let mut cache =
            ListCache::new(&self.file, self.spare_bytes - degrees.len() as u64 / 4, self.workers)?;
        peel(degrees, &mut cache, self.workers)
    }

    fn write(self, order: DegeneracyOrder, labels: SortedLabels, writer: &GraphWriter) -> Result<()> {
        let Self { temp, spare_bytes: bytes, workers, .. } = self;
        let stage = &workers.stage("writing", "steps", 2 * self.arcs());
        let sorter = Sorter { temp, vertices: self.vertices(), mutual: false, bytes, stage, workers };
        let mut out = ListWriter::new(writer);
        sorter.sort(RankedArcs { file: self.file, order: &order }, &mut out)?;
        out.flush()?;
        labels.write_last(order, writer, workers)
    }
}

/// How often each id is the end of a listed edge other than a loop.
fn count_ends(edges: &Spool<Pair>, ids: &Ids, vertices: u32, workers: Pool) -> Result<Array<u64>> {
    let stage = workers.stage("counting", "edges", edges.len());
    // One thread counts while the others read.
    let counts = Mutex::new(Array::<u64>::zeroed(vertices as usize)?);
    let count_piece = |pairs: &mut Vec<Pair>, piece| {
        edges.read_piece(piece, pairs)?;
        stage.advance(pairs.len() as u64);
        pairs.retain(|[from, to]| from != to);
        ids.apply(pairs);
        let (ends, counts) = (pairs.as_flattened(), &mut **lock(&counts));
        for (at, &id) in ends.iter().enumerate() {
            if let Some(&ahead) = ends.get(at + PREFETCH_DISTANCE) {
                prefetch(counts.as_ptr().wrapping_add(ahead as usize));
            }
            counts[id as usize] += 1;
        }
        Ok(())
    };
    workers.for_each_with(0..edges.pieces(), || Ok(Vec::new()), count_piece)?;
    Ok(unlocked(counts))
}

/// The input's edges, in both directions, between ids.
struct ListedEdges<'a> {
    edges: Spool<'a, Pair>,
    ids: Ids,
    counts: Array<u64>,
}

impl Arcs for ListedEdges<'_> {
    type Buffer = Vec<Pair>;

    fn count_from(&self, id: u32) -> u64 {
        self.counts[id as usize]
    }

    fn pieces(&self) -> usize {
        self.edges.pieces()
    }

    fn distribute(&self, piece: usize, pairs: &mut Vec<Pair>, distributor: &mut Distributor) -> Result<()> {
        self.edges.read_piece(piece, pairs)?;
        self.ids.apply(pairs);
        distributor.edges(pairs)
    }
}

/// The lists' arcs, between ranks.
struct RankedArcs<'a> {
    file: ListFile<'a>,
    order: &'a DegeneracyOrder,
}

impl Arcs for RankedArcs<'_> {
    type Buffer = Vec<u32>;

    fn count_from(&self, rank: u32) -> u64 {
        self.file.offsets.degree(self.order.ids[rank as usize]).into()
    }

    fn pieces(&self) -> usize {
        self.file.pieces()
    }

    fn distribute(&self, piece: usize, targets: &mut Vec<u32>, distributor: &mut Distributor) -> Result<()> {
        let (offsets, ranks) = (&self.file.offsets, &*self.order.ranks);
        let first = piece as u64 * piece_len::<u32>() as u64;
        let end = offsets.arcs().min(first + piece_len::<u32>() as u64);
        targets.resize((end - first) as usize, 0);
        self.file.items.read(first, targets)?;
        translate(targets, ranks);
        (offsets.owner(first)..=offsets.owner(end - 1)).try_for_each(|id| {
            let list = offsets.span(id);
            let part = (list.start.max(first) - first) as usize..(list.end.min(end) - first) as usize;
            distributor.list(ranks[id as usize], &targets[part])
        })
    }
}
