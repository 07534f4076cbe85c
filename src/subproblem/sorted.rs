//! Operations on ascending lists of ranks.

use crate::graph::Rank;

/// Tells which of an ascending series of ranks are in a list, in time that suits any ratio of lengths.
pub(crate) struct Cursor<'a>(pub &'a [Rank]);

impl Cursor<'_> {
    #[inline]
    pub fn finds(&mut self, wanted: Rank) -> bool {
        let mut reach = 1;
        while self.0.get(reach - 1).is_some_and(|&rank| rank < wanted) {
            self.0 = &self.0[reach..];
            reach *= 2;
        }
        let near = &self.0[..self.0.len().min(reach - 1)];
        self.0 = &self.0[near.partition_point(|&rank| rank < wanted)..];
        self.0.first() == Some(&wanted)
    }
}

/// Replaces `common` with the ranks that are in both lists.
pub(crate) fn intersect(short: &[Rank], long: &[Rank], common: &mut Vec<Rank>) {
    let mut cursor = Cursor(long);
    common.clear();
    common.extend(short.iter().filter(|&&rank| cursor.finds(rank)));
}

/// Narrows a list in place and restores it, so that a recursion of any depth needs only the one list.
#[derive(Default)]
pub(crate) struct Splitter(Vec<Rank>);

impl Splitter {
    /// Moves the ranks that `keep` accepts to the front and counts them. Both parts stay ascending.
    pub fn split(&mut self, list: &mut [Rank], mut keep: impl FnMut(Rank) -> bool) -> usize {
        self.0.clear();
        let mut kept = 0;
        for at in 0..list.len() {
            if keep(list[at]) {
                list[kept] = list[at];
                kept += 1;
            } else {
                self.0.push(list[at]);
            }
        }
        list[kept..].copy_from_slice(&self.0);
        kept
    }

    /// Undoes a split that kept `kept` ranks.
    pub fn rejoin(&mut self, list: &mut [Rank], kept: usize) {
        list[..kept].clone_into(&mut self.0);
        let mut to = 0;
        let mut from = kept;
        for &rank in &self.0 {
            while from < list.len() && list[from] < rank {
                list[to] = list[from];
                (to, from) = (to + 1, from + 1);
            }
            list[to] = rank;
            to += 1;
        }
    }
}
