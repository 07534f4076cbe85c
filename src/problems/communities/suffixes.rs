//! What the cliques that hold one vertex have of its later neighbours.

use std::hint::select_unpredictable;

use hashbrown::HashTable;

use super::overlaps::Suffix;
use super::union_find::UnionFind;
use crate::bits::{Bits, Isa, Place, Rank, set};
use crate::random::mix;
use crate::subproblem::PlaceTable;

/// Cliques whose suffixes are the same, or follow one within the other, are joined at once, and one is kept.
pub(super) struct DistinctSuffixes<'a, B> {
    pub suffixes: Vec<Suffix<B>>,
    index: HashTable<u32>,
    sets: &'a UnionFind,
}

impl<'a, B: Bits> DistinctSuffixes<'a, B> {
    pub fn new(sets: &'a UnionFind) -> Self {
        Self { suffixes: Vec::new(), index: HashTable::new(), sets }
    }

    pub fn take(&mut self) -> Vec<Suffix<B>> {
        self.index.clear();
        std::mem::take(&mut self.suffixes)
    }

    #[inline(always)]
    pub fn add(&mut self, Suffix { members, chain }: Suffix<B>) {
        let Self { suffixes, index, sets } = self;
        let hash = |set: &B| set.words().iter().fold(0, |hash, word| mix(hash ^ word));
        let holding = match suffixes.last() {
            Some(last) if set::is_subset(members.words(), last.members.words()) => Some(suffixes.len() - 1),
            _ => index
                .find(hash(&members), |&at| suffixes[at as usize].members.words() == members.words())
                .map(|&at| at as usize),
        };
        match holding {
            Some(at) if suffixes[at].chain == chain => {}
            Some(at) => suffixes[at].chain = sets.join(suffixes[at].chain, chain),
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
#[derive(Default)]
pub(super) struct Projection {
    /// The later neighbours of the other root, and their number.
    target: PlaceTable,
    target_size: usize,
    /// The word and the bit of the other root. There is no bit when they are the same.
    root: (usize, u64),
    /// The later neighbours that they share, as a set at the first root.
    shared: Vec<u64>,
    /// The place of each at the other root, and the first word of the set of those.
    places: Vec<Place>,
    images: u64,
    /// The cliques of a run that have a suffix.
    picked: Vec<u32>,
}

impl Projection {
    /// Names the later neighbours of the other root, for the calls that follow.
    pub fn set_target(&mut self, to: &[Rank]) {
        self.target.fill(to);
        self.target_size = to.len();
    }

    /// `from` is the first root's later neighbours, and only `allowed` of the other's matter. Gives how many are shared.
    pub fn aim(&mut self, from: &[Rank], root: Option<Place>, allowed: &[u64]) -> usize {
        let first = root.map_or(0, |root| root.index() + 1);
        self.root = root.map_or((0, 0), |root| (root.index() / 64, 1 << (root.index() % 64)));
        self.shared.clear();
        self.shared.resize(set::words_for(from.len()), 0);
        self.places.resize(from.len().max(self.places.len()), Place(0));
        self.images = 0;
        for (at, place) in (first..).zip(self.target.places(&from[first..])) {
            let is_found = (place as usize) < self.target_size;
            let place = select_unpredictable(is_found, place, 0);
            let is_shared = u64::from(is_found) & allowed[place as usize / 64] >> (place % 64);
            self.shared[at / 64] |= is_shared << (at % 64);
            self.images |= is_shared.unbounded_shl(place);
            self.places[at] = Place(place);
        }
        set::len(&self.shared) as usize
    }

    /// Shows `take` the chain of each clique that holds the root and `needed` shared vertices. It may then
    /// ask for the suffix.
    #[inline(always)]
    pub fn scan(
        &mut self,
        (chains, bits): (&[u32], &[u64]),
        needed: usize,
        mut take: impl FnMut(&Self, u32, &[u64]),
    ) {
        const CLIQUES_AT_ONCE: usize = 1024;
        let words = self.shared.len();
        let (word, bit) = self.root;
        self.picked.resize(CLIQUES_AT_ONCE, 0);
        for (chains, bits) in chains.chunks(CLIQUES_AT_ONCE).zip(bits.chunks(CLIQUES_AT_ONCE * words)) {
            // Which cliques have a suffix is hard to predict, so they are picked without a branch.
            let picked = &mut self.picked[..CLIQUES_AT_ONCE];
            let clique = |at: u32| &bits[at as usize * words..][..words];
            let mut holding = 0;
            for (at, part) in (0..).zip(bits[word..].iter().step_by(words)) {
                picked[holding % CLIQUES_AT_ONCE] = at;
                holding += usize::from(part & bit == bit);
            }
            let mut count = 0;
            for turn in 0..holding {
                let at = picked[turn];
                picked[count] = at;
                count += usize::from(set::common(clique(at), &self.shared) as usize >= needed);
            }
            for &at in &self.picked[..count] {
                take(self, chains[at as usize], clique(at));
            }
        }
    }

    #[inline(always)]
    pub fn suffix<B: Bits>(&self, isa: impl Isa, clique: &[u64], empty: &B) -> B {
        let mut members = empty.clone();
        if let (&[clique], [suffix]) = (clique, members.as_mut()) {
            *suffix = isa.deposit(isa.extract(clique, self.shared[0]), self.images);
        } else {
            for place in set::members(clique).filter(|&place| set::contains(&self.shared, place)) {
                members.insert(self.places[place.index()].index());
            }
        }
        members
    }
}
