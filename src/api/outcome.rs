//! What a search found.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use crate::count::BigCount;
use crate::error::Result;
use crate::problems::Tally;

/// What a search found. `C` is the type of its counts: `u64`, or [`BigCount`] from the `big_` methods.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome<C = u64> {
    /// The number of cliques, with those of the earlier runs that this one continued.
    pub cliques: C,
    /// The number of cliques of each size. A plain count leaves it empty.
    pub histogram: BTreeMap<u64, C>,
    /// Whether these are all the cliques asked for, of the part asked for. Reaching a limit is complete.
    pub complete: bool,
}

impl Outcome<BigCount> {
    pub(super) fn new(Tally { cliques, histogram }: Tally, complete: bool) -> Self {
        Self { cliques, histogram, complete }
    }

    /// `instead` names the call that gives a count past 64 bits.
    pub(super) fn narrowed(self, instead: &str) -> Result<Outcome> {
        let (cliques, histogram) =
            Tally { cliques: self.cliques, histogram: self.histogram }.narrowed(instead)?;
        Ok(Outcome { cliques, histogram, complete: self.complete })
    }
}

impl Outcome {
    /// Counts a clique that was shown to a caller, and tells whether that wants more.
    pub(super) fn add(&mut self, size: usize, reply: ControlFlow<()>) -> bool {
        self.cliques += 1;
        *self.histogram.entry(size as u64).or_default() += 1;
        self.complete &= reply.is_continue();
        reply.is_continue()
    }
}

impl From<Outcome> for Outcome<BigCount> {
    fn from(Outcome { cliques, histogram, complete }: Outcome) -> Self {
        let histogram = histogram.into_iter().map(|(size, count)| (size, count.into())).collect();
        Self { cliques: cliques.into(), histogram, complete }
    }
}
