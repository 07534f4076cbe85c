//! Checks a result against its own checksums, and its cliques against the definition.
//!
//! Nothing here comes from the search: a mistake in a kernel, in the loading of a subproblem or in the
//! dividing of work cannot be made a second time and so pass.

mod cliques;
mod definition;
mod labels;
mod passes;
mod repeats;

use super::Results;
use super::reading::{Discard, ReadingBudget};
use crate::error::Result;
use crate::runtime::Runtime;

impl<C: Clone + Sync> Results<C> {
    /// Checks that the result is complete, and that every shard has its checksum and its number of cliques.
    pub fn verify(&self, runtime: &Runtime) -> Result<()> {
        self.require_complete()?;
        self.check_files(runtime)
    }

    /// As [`Self::verify`], for as much as there is.
    pub(crate) fn check_files(&self, runtime: &Runtime) -> Result<()> {
        self.check_records()?;
        self.read_shards(runtime, ReadingBudget { held: 0, each_reader: 0 }, || Discard, Ok)
    }
}
