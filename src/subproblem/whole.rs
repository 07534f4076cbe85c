//! A root's candidates and all its rows, for a question that looks at each node of the search itself.

use super::loader::{Loader, with_rows};
use super::place_table::PlaceTable;
use super::rows::{Excluded, Rows};
use super::source::RowSource;
use crate::bits::{Isa, Level, with_isa};
use crate::error::{Error, MIB, Result};
use crate::graph::Rank;

#[derive(Default)]
pub(crate) struct WholeRoot {
    pub later: Vec<Rank>,
    pub rows: Rows,
    table: PlaceTable,
}

impl WholeRoot {
    /// What the rows of X may take beside a thread's scratch.
    pub const LEAST_BYTES: u64 = 2 * MIB;

    /// Gives false if the root has no maximal clique.
    pub fn load(
        &mut self,
        root: Rank,
        loader: &Loader<'_>,
        level: Level,
        scratch_bytes: u64,
    ) -> Result<bool> {
        let bytes = (Self::LEAST_BYTES + scratch_bytes) / 4;
        let excluded = with_isa!(level, isa => isa.run(#[inline(always)] || with_rows!(*loader, isa, root, &mut self.table, source => {
            source.later().clone_into(&mut self.later);
            self.rows.load_all(isa, source, bytes)
        })))?;
        let cap = loader.runtime.memory;
        match excluded {
            Excluded::Partial => Err(Error::memory("the neighbourhood of a hub", 2 * cap, cap).at_least()),
            _ => Ok(excluded == Excluded::Whole),
        }
    }
}
