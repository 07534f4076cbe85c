//! Joins the cliques whose shared k - 1 vertices start with one root.
//!
//! Most of the cliques that hold it are in one large community already. So the others, the
//! outsiders, are joined among themselves first. The large community's cliques are then read in growing
//! batches, only as far as they overlap what outsiders are left, and only while any are.

use super::clique_table::RecordedCliques;
use super::overlaps::{Overlaps, Suffix};
use super::suffixes::{DistinctSuffixes, Projection};
use crate::bits::{Bits, Isa, Place, Rank, width_for, with_bits, with_isa};
use crate::error::Result;
use crate::graph::Side;
use crate::subproblem::{Loader, NeighbourReader};

const FIRST_BATCH: usize = 64;

/// What a suffix takes, with a copy, its entry in a hash table and room for them to grow.
pub(super) fn suffix_bytes(width: usize) -> u64 {
    40 + 24 * width as u64
}

/// The suffixes at one root do not fit the scratch.
pub(super) struct TooManySuffixes;

pub(super) struct RootJoiner<'a> {
    cliques: &'a RecordedCliques,
    /// How many vertices two suffixes must share.
    needed: usize,
    scratch_bytes: u64,
    later: NeighbourReader<'a>,
    earlier: NeighbourReader<'a>,
    /// The root's later neighbours.
    candidates: Vec<Rank>,
    /// The roots of the cliques that may hold it.
    owners: Vec<Rank>,
    projection: Projection,
    overlaps: Overlaps<'a>,
}

impl<'a> RootJoiner<'a> {
    pub fn new(
        loader: &Loader<'a>,
        cliques: &'a RecordedCliques,
        k: u32,
        scratch_bytes: u64,
        overlaps: Overlaps<'a>,
    ) -> Self {
        Self {
            cliques,
            needed: k as usize - 2,
            scratch_bytes,
            later: loader.reader(Side::Later),
            earlier: loader.reader(Side::Earlier),
            candidates: Vec::new(),
            owners: Vec::new(),
            projection: Projection::default(),
            overlaps,
        }
    }

    pub fn join_at(&mut self, root: Rank) -> Result<Result<(), TooManySuffixes>> {
        self.later.of(root)?.clone_into(&mut self.candidates);
        if self.candidates.len() < self.needed {
            return Ok(Ok(()));
        }
        self.owners.clear();
        self.owners.extend(
            self.earlier
                .of(root)?
                .iter()
                .chain([&root])
                .filter(|&&owner| self.cliques.of(owner).next().is_some()),
        );
        with_bits!(width_for(self.candidates.len()), self.join(root))
    }

    fn join<B: Bits>(&mut self, root: Rank) -> Result<Result<(), TooManySuffixes>> {
        let cliques = self.cliques;
        let sets = self.overlaps.sets;
        let needed = self.needed;
        let runs = self.owners.iter().flat_map(|&owner| cliques.of(owner));
        let Some(large) = runs.max_by_key(|(chains, _)| chains.len()).map(|(chains, _)| sets.find(chains[0]))
        else {
            return Ok(Ok(()));
        };
        self.projection.set_target(&self.candidates);
        let all = B::from_words(&vec![u64::MAX; width_for(self.candidates.len())]);
        let most = (self.scratch_bytes / suffix_bytes(all.words().len())) as usize;

        let mut distinct = DistinctSuffixes::new(sets);
        let mut insiders = Vec::new();
        for at in 0..self.owners.len() {
            let owner = self.owners[at];
            let mut has_insider = false;
            self.gather(root, owner, &all, &mut distinct, most, |chain| {
                let is_insider = sets.find(chain) == large;
                has_insider |= is_insider;
                !is_insider
            })?;
            insiders.extend(has_insider.then_some(owner));
        }
        let mut outsiders = distinct.take();
        if outsiders.len() > most {
            return Ok(Err(TooManySuffixes));
        }
        self.overlaps.join_nearby(&outsiders, needed);
        self.overlaps.join(&mut outsiders, all.clone(), needed);

        // The latest owners are the most like the root, so they settle most outsiders.
        let mut batch = FIRST_BATCH;
        while !insiders.is_empty() {
            outsiders.retain(|outsider| sets.find(outsider.chain) != sets.find(large));
            if outsiders.is_empty() {
                break;
            }
            let mut allowed = all.emptied();
            outsiders.iter().for_each(|outsider| _ = allowed.add(outsider.members.words()));
            while distinct.suffixes.len() < batch.max(outsiders.len()).min(most / 2 + 1)
                && let Some(owner) = insiders.pop()
            {
                self.gather(root, owner, &allowed, &mut distinct, most, |_| true)?;
            }
            let mut suffixes = distinct.take();
            if suffixes.len() > most {
                return Ok(Err(TooManySuffixes));
            }
            suffixes.extend_from_slice(&outsiders);
            self.overlaps.join(&mut suffixes, allowed, needed);
            batch *= 2;
        }
        Ok(Ok(()))
    }

    /// Adds the suffixes, within `allowed`, of the cliques of `owner` whose chain `is_wanted`. It gives up past `most`.
    fn gather<B: Bits>(
        &mut self,
        root: Rank,
        owner: Rank,
        allowed: &B,
        distinct: &mut DistinctSuffixes<'_, B>,
        most: usize,
        mut is_wanted: impl FnMut(u32) -> bool,
    ) -> Result<()> {
        let theirs = self.later.of(owner)?;
        let empty = allowed.emptied();
        if self.projection.aim(theirs, Place::of(root, theirs), allowed.words()) < self.needed {
            return Ok(());
        }
        for run in self.cliques.of(owner) {
            self.overlaps.stop.step(run.1.len());
            with_isa!(self.overlaps.level, isa => isa.run(
                #[inline(always)]
                || self.projection.scan(run, self.needed, #[inline(always)] |projection, chain, clique| {
                    if is_wanted(chain) && distinct.suffixes.len() <= most {
                        distinct.add(Suffix { members: projection.suffix(isa, clique, &empty), chain });
                    }
                })
            ));
        }
        Ok(())
    }
}
