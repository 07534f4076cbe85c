//! The path for a graph whose edges do not fit in memory. It holds only a few bytes a vertex.

mod cache;
mod dealer;
mod list_file;
mod sorter;

use std::sync::Mutex;

use super::build::SimpleGraph;
use super::labels::{Ids, translate};
use super::list_writer::ListWriter;
use super::peel::{Order, peel};
use super::storage::{Array, Spool, TempFolder, piece_len};
use super::workers::{lock, share, unlocked};
use super::{PREFETCH_DISTANCE, Pair, Progress};
use crate::bits::prefetch;
use crate::error::Result;
use crate::graph::GraphWriter;
use crate::runtime::Runtime;
use cache::ListCache;
use dealer::Dealer;
use list_file::{ListAppender, ListFile, Offsets};
use sorter::{Arcs, Sorter};

#[derive(Clone, Copy)]
pub(super) struct Workspace<'a> {
    pub runtime: &'a Runtime,
    pub temp: &'a TempFolder<'a>,
    /// For the vertices' arrays, and the rest for edges.
    pub bytes: u64,
}

pub(super) struct SpilledLists<'a> {
    file: ListFile<'a>,
    workspace: Workspace<'a>,
}

impl<'a> SpilledLists<'a> {
    /// The lists and, if `mutual`, how many distinct directed edges there were.
    pub fn build(
        edges: Spool<Pair>,
        ids: Ids,
        vertices: u32,
        mutual: bool,
        workspace: Workspace<'a>,
    ) -> Result<(Self, Option<u64>)> {
        let Workspace { runtime, temp, .. } = workspace;
        let progress = Progress::start(runtime, "counting", "edges", edges.len());
        let counts = count_ends(&edges, &ids, vertices, &progress)?;
        let progress = Progress::start(runtime, "sorting", "steps", 2 * counts.iter().sum::<u64>());
        let bytes = workspace.bytes.saturating_sub(8 * u64::from(vertices) + ids.bytes());
        let sorter = Sorter { temp, vertices, mutual, bytes, progress: &progress };

        let (items, mut degrees) = (temp.spill_file()?, Spool::default());
        degrees.spill(temp)?;
        let mut appender = ListAppender::new(&items, &mut degrees);
        let directed = sorter.sort(ListedEdges { edges, ids, counts }, &mut appender)?;
        appender.finish()?;
        let file = ListFile { items, offsets: Offsets::new(&degrees)? };
        Ok((Self { file, workspace }, mutual.then_some(directed)))
    }

    /// What is left beside the offsets, the order and the ranks or degrees.
    fn spare_bytes(&self) -> u64 {
        self.workspace.bytes - 12 * u64::from(self.file.offsets.vertices())
    }
}

impl SimpleGraph for SpilledLists<'_> {
    fn arcs(&self) -> u64 {
        self.file.offsets.arcs()
    }

    fn degrees(&self) -> Result<Array<u32>> {
        let mut degrees = Array::zeroed(self.file.offsets.vertices() as usize)?;
        degrees.iter_mut().zip(0..).for_each(|(degree, id)| *degree = self.file.offsets.degree(id));
        Ok(degrees)
    }

    fn peel(&self, degrees: Array<u32>, progress: &Progress) -> Result<Order> {
        let mut cache = ListCache::new(&self.file, self.spare_bytes() - degrees.len() as u64 / 2)?;
        peel(degrees, &mut cache, progress)
    }

    fn write(self, order: &Order, writer: &GraphWriter, runtime: &Runtime) -> Result<()> {
        let progress = Progress::start(runtime, "writing", "steps", 2 * self.arcs());
        let (temp, vertices) = (self.workspace.temp, self.file.offsets.vertices());
        let sorter = Sorter { temp, vertices, mutual: false, bytes: self.spare_bytes(), progress: &progress };
        let mut out = ListWriter::new(writer);
        sorter.sort(RankedArcs { file: self.file, order }, &mut out)?;
        out.flush()
    }
}

/// How often each id is the end of a listed edge other than a loop.
fn count_ends(edges: &Spool<Pair>, ids: &Ids, vertices: u32, progress: &Progress) -> Result<Array<u64>> {
    // One thread counts while the others read.
    let counts = Mutex::new(Array::<u64>::zeroed(vertices as usize)?);
    let count_piece = |pairs: &mut Vec<Pair>, piece| {
        edges.read_piece(piece, pairs)?;
        progress.advance(pairs.len() as u64);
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
    share(0..edges.pieces(), || Ok(Vec::new()), count_piece)?;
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

    fn deal(&self, piece: usize, pairs: &mut Vec<Pair>, dealer: &mut Dealer) -> Result<()> {
        self.edges.read_piece(piece, pairs)?;
        self.ids.apply(pairs);
        dealer.edges(pairs)
    }
}

/// The lists' arcs, between ranks.
struct RankedArcs<'a> {
    file: ListFile<'a>,
    order: &'a Order,
}

impl Arcs for RankedArcs<'_> {
    type Buffer = Vec<u32>;

    fn count_from(&self, rank: u32) -> u64 {
        self.file.offsets.degree(self.order.ids[rank as usize]).into()
    }

    fn pieces(&self) -> usize {
        self.file.pieces()
    }

    fn deal(&self, piece: usize, targets: &mut Vec<u32>, dealer: &mut Dealer) -> Result<()> {
        let (offsets, ranks) = (&self.file.offsets, &*self.order.ranks);
        let first = piece as u64 * piece_len::<u32>() as u64;
        let end = offsets.arcs().min(first + piece_len::<u32>() as u64);
        targets.resize((end - first) as usize, 0);
        self.file.items.read(first, targets)?;
        translate(targets, ranks);
        (offsets.owner(first)..=offsets.owner(end - 1)).try_for_each(|id| {
            let list = offsets.span(id);
            let part = (list.start.max(first) - first) as usize..(list.end.min(end) - first) as usize;
            dealer.list(ranks[id as usize], &targets[part])
        })
    }
}
