//! The vertices of each community: those of its cliques.

use std::cmp::Reverse;
use std::ops::Range;

use super::clique_table::{CliqueTable, RecordedCliques};
use super::union_find::UnionFind;
use crate::bits::{Rank, set};
use crate::error::{Error, MIB, Result};
use crate::graph::{Graph, Side};
use crate::runtime::{PROCESS_OVERHEAD, Runtime};

/// A pair takes 8 bytes, and a community of two takes 16 more when they are put in order.
const PAIR_BYTES: u64 = 16;

pub(crate) struct Memberships {
    /// A community and one of its vertices, sorted and distinct.
    pairs: Vec<(u32, Rank)>,
    /// Where each community lies among them, the largest first.
    communities: Vec<Range<usize>>,
}

impl Memberships {
    pub fn sizes(&self) -> impl Iterator<Item = usize> {
        self.communities.iter().map(Range::len)
    }

    /// The vertices of one community after another.
    pub fn vertices(&self) -> impl Iterator<Item = Rank> {
        self.communities.iter().flat_map(|pairs| &self.pairs[pairs.clone()]).map(|&(_, vertex)| vertex)
    }

    pub fn bytes(&self) -> u64 {
        PAIR_BYTES * self.pairs.len() as u64
    }
}

/// `None` after a stop.
pub(crate) fn memberships(
    graph: &Graph,
    runtime: &Runtime,
    cliques: &RecordedCliques,
    sets: &UnionFind,
) -> Result<Option<Memberships>> {
    // The last term is for the labels that the caller reads ahead.
    let held = PROCESS_OVERHEAD + CliqueTable::bytes(graph, cliques.count) + 2 * MIB;
    let room = (runtime.memory.saturating_sub(held) / PAIR_BYTES) as usize;
    let mut pairs = Vec::new();
    // Once the pairs do not fit they are only counted, so that the refusal can name a cap that holds them.
    let mut dropped = 0;
    let is_complete = for_each_pair(graph, runtime, cliques, sets, |pair| {
        if dropped == 0 && pairs.len() >= room {
            compact(&mut pairs);
            dropped = usize::from(pairs.len() >= room / 2);
        }
        if dropped == 0 { pairs.push(pair) } else { dropped += 1 }
    })?;
    if !is_complete {
        return Ok(None);
    } else if dropped > 0 {
        // The distinct pairs must stay within half the room.
        let enough = held + 2 * PAIR_BYTES * (pairs.len() + dropped) as u64;
        return Err(Error::memory("the communities' members", enough, runtime.memory));
    }
    compact(&mut pairs);
    let mut start = 0;
    let place = |members: &[_]| {
        start += members.len();
        start - members.len()..start
    };
    let mut communities: Vec<Range<usize>> = pairs.chunk_by(|a, b| a.0 == b.0).map(place).collect();
    communities.sort_unstable_by_key(|pairs| (Reverse(pairs.len()), pairs.start));
    Ok(Some(Memberships { pairs, communities }))
}

fn compact(pairs: &mut Vec<(u32, Rank)>) {
    pairs.sort_unstable();
    pairs.dedup();
}

/// Shows `visit` each community with each of its vertices, some more than once. False after a stop.
fn for_each_pair(
    graph: &Graph,
    runtime: &Runtime,
    cliques: &RecordedCliques,
    sets: &UnionFind,
    mut visit: impl FnMut((u32, Rank)),
) -> Result<bool> {
    let mut reader = graph.list_reader();
    let mut union = Vec::new();
    for (number, root) in cliques.roots().enumerate() {
        if number % 256 == 0 && runtime.should_stop() {
            return Ok(false);
        }
        let later = reader.of(Side::Later, root)?;
        let words = set::words_for(later.len());
        let all = cliques.of(root).flat_map(|(chains, bits)| chains.iter().zip(bits.chunks_exact(words)));
        let mut all = all.map(|(&chain, clique)| (sets.find(chain), clique)).peekable();
        while let Some((community, first)) = all.next() {
            first.clone_into(&mut union);
            while let Some((_, clique)) = all.next_if(|&(next, _)| next == community) {
                set::add(&mut union, clique);
            }
            let vertices = set::members(&union).map(|place| later[place.index()]).chain([root]);
            vertices.for_each(|vertex| visit((community, vertex)));
        }
    }
    Ok(true)
}
