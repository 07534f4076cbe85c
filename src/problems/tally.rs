//! How many cliques there are.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::count::BigCount;
use crate::error::Result;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Tally {
    pub cliques: BigCount,
    /// The number of each size, where sizes were kept.
    pub histogram: BTreeMap<u64, BigCount>,
}

impl Tally {
    /// For a call that was released with 64-bit counts. `instead` names the one that has no limit.
    pub fn narrowed(&self, instead: &str) -> Result<(u64, BTreeMap<u64, u64>)> {
        let histogram = self.histogram.iter().map(|(&size, count)| Ok((size, count.narrowed(instead)?)));
        Ok((self.cliques.narrowed(instead)?, histogram.collect::<Result<_>>()?))
    }

    pub fn plus(mut self, other: &Self) -> Self {
        self.cliques += &other.cliques;
        other.histogram.iter().for_each(|(&size, count)| *self.histogram.entry(size).or_default() += count);
        self
    }
}
