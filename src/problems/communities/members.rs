//! The vertices of each community: those of its cliques.

use std::cmp::Reverse;

use super::clique_table::RecordedCliques;
use super::union_find::UnionFind;
use crate::bits::{Rank, set};
use crate::error::{Error, Result};
use crate::graph::Side;
use crate::subproblem::Loader;

/// A community and one of its vertices, sorted and distinct.
pub(crate) struct Memberships(Vec<(u32, Rank)>);

impl Memberships {
    /// Each community's vertices, the largest community first.
    pub fn communities(&self) -> impl ExactSizeIterator<Item = impl ExactSizeIterator<Item = Rank>> {
        let mut communities: Vec<_> = self.0.chunk_by(|a, b| a.0 == b.0).collect();
        communities.sort_by_key(|members| Reverse(members.len()));
        communities.into_iter().map(|members| members.iter().map(|&(_, vertex)| vertex))
    }

    fn compact(&mut self) {
        self.0.sort_unstable();
        self.0.dedup();
    }
}

/// `None` after a stop, and `refusal` if they need more than `bytes`.
pub(super) fn memberships(
    loader: &Loader<'_>,
    cliques: &RecordedCliques,
    sets: &UnionFind,
    bytes: u64,
    refusal: impl Fn() -> Error,
) -> Result<Option<Memberships>> {
    // A pair takes 8 bytes, and a community of two at least 16 more when they are put in order.
    let (mut found, most) = (Memberships(Vec::new()), (bytes / 16) as usize);
    let (mut reader, mut union) = (loader.reader(Side::Later), Vec::new());
    for (number, root) in cliques.roots().enumerate() {
        if number % 256 == 0 && loader.runtime.should_stop() {
            return Ok(None);
        }
        let (later, mut community) = (reader.of(root)?, None);
        let words = set::words_for(later.len());
        let all = cliques.of(root).flat_map(|(chains, bits)| chains.iter().zip(bits.chunks_exact(words)));
        for (next, clique) in
            all.map(|(&chain, clique)| (Some(sets.find(chain)), clique)).chain([(None, &[][..])])
        {
            if next != community {
                if let Some(community) = community {
                    let vertices = set::members(&union).map(|place| later[place.index()]).chain([root]);
                    found.0.extend(vertices.map(|vertex| (community, vertex)));
                }
                union.clear();
                union.resize(words, 0);
                community = next;
            }
            set::add(&mut union, clique);
            if found.0.len() > most {
                found.compact();
                if found.0.len() > most / 2 {
                    return Err(refusal());
                }
            }
        }
    }
    found.compact();
    Ok(Some(found))
}
