//! What the cliques that hold one vertex have of its later neighbours.

use hashbrown::HashTable;

use super::overlaps::Suffix;
use super::union_find::UnionFind;
use crate::bits::{Bits, Isa, Place, Rank, set};
use crate::random::mix;

/// Cliques with the same suffix are joined at once, and only one is kept.
pub(super) struct DistinctSuffixes<'a, B> {
    pub suffixes: Vec<Suffix<B>>,
    index: HashTable<u32>,
    sets: &'a UnionFind,
}

impl<'a, B: Bits> DistinctSuffixes<'a, B> {
    pub fn new(sets: &'a UnionFind, expected: usize) -> Self {
        Self { suffixes: Vec::with_capacity(expected), index: HashTable::with_capacity(expected), sets }
    }

    #[inline(always)]
    fn add(&mut self, suffix: Option<Suffix<B>>) {
        let Some(Suffix { members, chain }) = suffix else { return };
        let (Self { suffixes, index, sets }, hash) =
            (self, |set: &B| set.words().iter().fold(0, |hash, word| mix(hash ^ word)));
        match index.find(hash(&members), |&at| suffixes[at as usize].members.words() == members.words()) {
            Some(&at) => suffixes[at as usize].chain = sets.join(suffixes[at as usize].chain, chain),
            None => {
                index.insert_unique(hash(&members), suffixes.len() as u32, |&at| {
                    hash(&suffixes[at as usize].members)
                });
                suffixes.push(Suffix { members, chain });
            }
        }
    }
}

/// Takes the cliques of one root to their suffixes at another.
pub(super) struct Projection<'a> {
    /// The place of the other root, unless they are the same.
    root: Option<Place>,
    words: usize,
    places: &'a [Option<Place>],
    /// The later neighbours that they share, as the first words of a set at each.
    shared: [u64; 2],
}

impl<'a> Projection<'a> {
    pub fn new(from: &[Rank], root: Option<Place>, to: &[Rank], places: &'a mut Vec<Option<Place>>) -> Self {
        let (mut shared, mut at, mut next) = ([0; 2], root.map_or(0, |root| root.index() + 1), 0);
        places.clear();
        // Single words are projected by their masks alone.
        places.resize(if from.len().max(to.len()) > 64 { from.len() } else { 0 }, None);
        while let (Some(a), Some(b)) = (from.get(at), to.get(next)) {
            shared[0] |= u64::from(a == b).wrapping_shl(at as u32);
            shared[1] |= u64::from(a == b).wrapping_shl(next as u32);
            if let Some(place) = places.get_mut(at) {
                *place = (a == b).then_some(Place::at(next));
            }
            (at, next) = (at + usize::from(a <= b), next + usize::from(b <= a));
        }
        Self { words: set::words_for(from.len()), root, places, shared }
    }

    #[inline(always)]
    pub fn project<B: Bits>(
        &self,
        isa: impl Isa,
        chains: &[u32],
        bits: &[u64],
        needed: usize,
        empty: &B,
        distinct: &mut DistinctSuffixes<'_, B>,
    ) {
        // Neighbouring cliques are alike, so most suffixes lie within the one before, or hold it.
        let mut pending: Option<Suffix<B>> = None;
        let (word, bit) = self.root.map_or((0, 0), |root| (root.index() / 64, 1 << (root.index() % 64)));
        for (&chain, clique) in chains.iter().zip(bits.chunks_exact(self.words)) {
            let mut members = empty.clone();
            if self.places.is_empty() {
                members.as_mut()[0] = isa.deposit(isa.extract(clique[0], self.shared[0]), self.shared[1]);
            } else if clique[word] & bit == bit {
                for place in set::members(clique).filter_map(|place| self.places[place.index()]) {
                    members.insert(place.index());
                }
            }
            let size = members.count();
            if (clique[word] & bit != bit) | (size < needed) {
                continue;
            }
            match &mut pending {
                Some(last) if last.members.count_in(members.words()) == size.min(last.members.count()) => {
                    last.members.add(members.words());
                    if last.chain != chain {
                        distinct.sets.join(last.chain, chain);
                        last.chain = chain;
                    }
                }
                _ => distinct.add(pending.replace(Suffix { members, chain })),
            }
        }
        distinct.add(pending);
    }
}
