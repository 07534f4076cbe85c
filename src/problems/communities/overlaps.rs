//! Joins the sets that share enough members, without trying every pair.
//!
//! It walks their shared prefixes, the earliest and so rarest vertex first, and leaves a branch as
//! soon as all its sets are in one community. Only vertices of a set outside the commonest community
//! can still join anything, so the others are never branched on.

use super::union_find::UnionFind;
use crate::bits::{Bits, Level};
use crate::engine::StopCheck;

/// With this few sets outside the commonest community, each is simply held against all.
const FEW_OUTSIDERS: usize = 12;
/// How far back a set looks for one to join.
const NEARBY: usize = 256;

/// What a clique holds of one vertex's later neighbours.
#[derive(Clone)]
pub(super) struct Suffix<B> {
    pub members: B,
    pub chain: u32,
}

pub(super) struct Overlaps<'a> {
    pub level: Level,
    pub sets: &'a UnionFind,
    pub stop: StopCheck<'a>,
}

impl Overlaps<'_> {
    /// Joins each set to the nearest one before it that shares `needed` members, unless it is with its predecessor
    /// already. In a dense graph that leaves few outsiders for [`Self::join`].
    pub fn join_nearby<B: Bits>(&mut self, suffixes: &[Suffix<B>], needed: usize) {
        self.level.run(
            #[inline(always)]
            || {
                for (at, suffix) in suffixes.iter().enumerate().skip(1) {
                    let own = self.sets.find(suffix.chain);
                    if own == self.sets.find(suffixes[at - 1].chain) {
                        continue;
                    }
                    for other in suffixes[at.saturating_sub(NEARBY)..at].iter().rev() {
                        if suffix.members.count_in(other.members.words()) >= needed
                            && self.sets.find(other.chain) != own
                        {
                            self.sets.join(own, other.chain);
                            break;
                        }
                    }
                }
            },
        );
    }

    /// Joins any two of `suffixes` that share `needed` members of `allowed`. It reorders them.
    pub fn join<B: Bits>(&mut self, mut suffixes: &mut [Suffix<B>], mut allowed: B, needed: usize) {
        self.level.run(
            #[inline(always)]
            || {
                while suffixes.len() > 1 && !self.stop.is_stopped() {
                    self.stop.step(8 * suffixes.len());
                    let commonest = self.commonest(suffixes);
                    let outsiders = move_to_front(suffixes, |suffix| suffix.chain != commonest);
                    if outsiders <= FEW_OUTSIDERS || needed == 0 {
                        return self.join_pairs(suffixes, outsiders, &allowed, needed);
                    }
                    let mut useful = allowed.emptied();
                    suffixes[..outsiders].iter().for_each(|suffix| _ = useful.add(suffix.members.words()));
                    let Some(vertex) = allowed.keep(useful.words()).first() else { return };
                    allowed.remove(vertex);
                    let mut alone = allowed.emptied();
                    alone.insert(vertex);
                    let holding = move_to_front(suffixes, |suffix| {
                        suffix.members.meets(alone.words())
                            && suffix.members.count_in(allowed.words()) + 1 >= needed
                    });
                    self.join(&mut suffixes[..holding], allowed.clone(), needed - 1);
                    let left =
                        move_to_front(suffixes, |suffix| suffix.members.count_in(allowed.words()) >= needed);
                    suffixes = &mut std::mem::take(&mut suffixes)[..left];
                }
            },
        );
    }

    /// Brings each chain up to date, and gives the one that is in the majority, if any is.
    #[inline(always)]
    fn commonest<B>(&self, suffixes: &mut [Suffix<B>]) -> u32 {
        let mut leader = 0;
        let mut lead = 0;
        for suffix in suffixes {
            suffix.chain = self.sets.find(suffix.chain);
            leader = if lead == 0 { suffix.chain } else { leader };
            lead += if suffix.chain == leader { 1 } else { -1 };
        }
        leader
    }

    /// The first `outsiders` are held against all. The rest are one community, so one match there will do.
    #[inline(always)]
    fn join_pairs<B: Bits>(&self, suffixes: &[Suffix<B>], outsiders: usize, allowed: &B, needed: usize) {
        for (at, outsider) in suffixes[..outsiders].iter().enumerate() {
            let mut members = outsider.members.clone();
            members.keep(allowed.words());
            let others = if needed == 0 { &[] } else { &suffixes[at + 1..outsiders] };
            for other in others {
                if members.count_in(other.members.words()) >= needed {
                    self.sets.join(outsider.chain, other.chain);
                }
            }
            for other in &suffixes[outsiders..] {
                if members.count_in(other.members.words()) >= needed {
                    self.sets.join(outsider.chain, other.chain);
                    break;
                }
            }
        }
    }
}

/// Gives how many `is_first` accepts.
#[inline(always)]
fn move_to_front<T>(items: &mut [T], is_first: impl Fn(&T) -> bool) -> usize {
    let mut first = 0;
    for at in 0..items.len() {
        let is_first = is_first(&items[at]);
        items.swap(first, at);
        first += usize::from(is_first);
    }
    first
}
