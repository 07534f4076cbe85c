//! The path for a graph that fits in memory.

use rayon::prelude::*;

use super::build::SimpleGraph;
use super::labels::{Ids, translate};
use super::list_writer::{ListSink, ListWriter};
use super::lists::{Adjacency, Gather, SHORT_LIST, sort_distinct, span};
use super::peel::{Neighbours, Order, peel};
use super::storage::{Array, Spool, piece_len};
use super::workers::share;
use super::{Pair, Progress};
use crate::bits::prefetch;
use crate::error::Result;
use crate::graph::GraphWriter;
use crate::runtime::Runtime;

/// How many consecutive ranks one task writes.
const RANKS_IN_A_BLOCK: usize = 1 << 15;

/// The lists and, if `mutual`, how many distinct directed edges there were.
pub(super) fn build(
    edges: Spool<Pair>,
    ids: Ids,
    vertices: u32,
    mutual: bool,
) -> Result<(Adjacency, Option<u64>)> {
    let (mut edges, vertices) = (edges.into_blocks(), vertices as usize);
    edges.par_iter_mut().for_each(|block| ids.apply(block));
    drop(ids);
    if mutual {
        let forward = |[from, to]: Pair| (from != to).then_some([[from, to]]);
        let backward = |[from, to]: Pair| forward([to, from]);
        let (lists, directed) = Adjacency::group_common(edges, vertices, forward, backward)?;
        return Ok((lists, Some(directed)));
    }
    let both_ways = |[from, to]: Pair| (from != to).then_some([[from, to], [to, from]]);
    Ok((Adjacency::group(edges, vertices, both_ways)?, None))
}

impl SimpleGraph for Adjacency {
    fn arcs(&self) -> u64 {
        self.items.len() as u64
    }

    fn degrees(&self) -> Result<Array<u32>> {
        let mut degrees = Array::zeroed(self.vertices())?;
        let lengths = self.offsets.windows(2).map(|ends| (ends[1] - ends[0]) as u32);
        degrees.iter_mut().zip(lengths).for_each(|(degree, length)| *degree = length);
        Ok(degrees)
    }

    fn peel(&self, degrees: Array<u32>, progress: &Progress) -> Result<Order> {
        peel(degrees, &mut Walker { lists: self, gather: Gather::new() }, progress)
    }

    fn write(mut self, order: &Order, writer: &GraphWriter, runtime: &Runtime) -> Result<()> {
        let progress = Progress::start(runtime, "writing", "vertices", self.vertices() as u64);
        let starts = relabel(&mut self, &order.ranks)?;
        let (offsets, items) = (&*self.offsets, &*self.items);
        let blocks = order.ids.chunks(RANKS_IN_A_BLOCK).zip(starts).enumerate();
        let start = || Ok(ListWriter::new(writer));
        let write_block = |out: &mut ListWriter, (block, (ids, starts)): (usize, (&[u32], _))| {
            out.seek((block * RANKS_IN_A_BLOCK) as u32, starts)?;
            for (at, &id) in ids.iter().enumerate() {
                prefetch_lists(offsets, items, &ids[at..]);
                out.extend(&items[span(offsets, id as usize)])?;
                out.end_list()?;
            }
            progress.advance(ids.len() as u64);
            out.flush()
        };
        share(blocks, start, write_block).map(drop)
    }
}

/// Turns the lists' ids into ascending ranks. Gives where each block's earlier and later lists start.
fn relabel(lists: &mut Adjacency, ranks: &[u32]) -> Result<Vec<[u64; 2]>> {
    let (offsets, mut rest, mut next) = (&*lists.offsets, &mut *lists.items, 0);
    let pieces = std::iter::from_fn(|| {
        let (first, limit) = (next, offsets[next] + piece_len::<u32>() as u64);
        next += offsets[first..ranks.len()].partition_point(|&start| start < limit);
        let items = rest.split_off_mut(..(offsets[next] - offsets[first]) as usize)?;
        (first < next).then_some((first..next, items))
    });
    let blocks = ranks.len().div_ceil(RANKS_IN_A_BLOCK);
    let start = || Ok(vec![[0; 2]; blocks]);
    let sizes = share(pieces, start, |sizes, (ids, items)| {
        translate(items, ranks);
        let base = offsets[ids.start] as usize;
        for id in ids {
            let (list, rank) = (span(offsets, id), ranks[id]);
            let list = list.start - base..list.end - base;
            sort_distinct(items, list.clone(), list.start);
            let earlier = items[list.clone()].partition_point(|&other| other < rank);
            let size = &mut sizes[rank as usize / RANKS_IN_A_BLOCK];
            *size = [size[0] + earlier as u64, size[1] + (list.len() - earlier) as u64];
        }
        Ok(())
    })?;
    let add = |sum: [u64; 2], size: [u64; 2]| [sum[0] + size[0], sum[1] + size[1]];
    let starts = (0..blocks).scan([0; 2], |start, block| {
        let end = sizes.iter().map(|sizes| sizes[block]).fold(*start, add);
        Some(std::mem::replace(start, end))
    });
    Ok(starts.collect())
}

/// For a walk through the lists of `ids`: the offsets of a later one, and the items of a nearer one.
#[inline]
fn prefetch_lists(offsets: &[u64], items: &[u32], ids: &[u32]) {
    if let Some(&far) = ids.get(24) {
        prefetch(offsets.as_ptr().wrapping_add(far as usize));
    }
    if let Some(&near) = ids.get(12) {
        let list = items.as_ptr().wrapping_add(offsets[near as usize] as usize);
        prefetch(list);
        prefetch(list.wrapping_add(SHORT_LIST - 1));
    }
}

struct Walker<'a> {
    lists: &'a Adjacency,
    gather: Gather,
}

impl Neighbours for Walker<'_> {
    fn visit(&mut self, vertices: &[u32], mut see: impl FnMut(&[u32])) -> Result<()> {
        let (offsets, items) = (&*self.lists.offsets, &*self.lists.items);
        for (at, &id) in vertices.iter().enumerate() {
            prefetch_lists(offsets, items, &vertices[at..]);
            self.gather.push(items, span(offsets, id as usize), &mut see);
        }
        self.gather.flush(&mut see);
        Ok(())
    }
}
