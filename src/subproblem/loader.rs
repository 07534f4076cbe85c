//! Finds a root's rows wherever they are: in a batch, in the mapped lists, or in the file.

use super::batch::Batch;
use super::mapped::Mapped;
use super::reader::NeighbourReader;
use super::scattered::Scattered;
use crate::error::Result;
use crate::graph::{Graph, Rank, Side};
use crate::runtime::Runtime;

#[derive(Clone, Copy)]
pub(crate) struct Loader<'a> {
    pub graph: &'a Graph,
    pub runtime: &'a Runtime,
    /// Earlier neighbours below this rank are left out of X.
    pub least_excluded: Rank,
    /// Whatever is mapped, which may be nothing.
    pub lists: Mapped<'a>,
    /// Whether `lists` has all that any root's rows are made from.
    pub is_mapped: bool,
    pub batch: Option<&'a Batch>,
}

impl<'a> Loader<'a> {
    #[inline(always)]
    pub fn mapped(&self) -> Option<&Mapped<'a>> {
        self.is_mapped.then_some(&self.lists)
    }

    /// The lists around `root`, whose candidates are `later`, straight from the file.
    pub fn scattered(&self, root: Rank, later: &'a [Rank]) -> Result<Scattered<'a>> {
        Scattered::new(self.graph, self.runtime, root, later, self.least_excluded)
    }

    /// For a search that follows lists from vertex to vertex.
    pub fn reader(&self, side: Side) -> NeighbourReader<'a> {
        let mapped = if side == Side::Later { self.lists.later } else { self.lists.earlier };
        NeighbourReader::new(self.graph, side, mapped)
    }
}

/// Evaluates `$body` with `$source` bound to the [`RowSource`](super::RowSource) of `$root`, and gives
/// a `Result` of its value. [`ErrorKind::Incomplete`](crate::ErrorKind) means that a stop ended the reading.
macro_rules! with_rows {
    ($loader:expr, $isa:expr, $root:expr, $table:expr, $source:ident => $body:expr) => {{
        use $crate::subproblem::{Matcher, Scattered};
        let (loader, root) = (&$loader, $root);
        match (loader.batch.and_then(|batch| batch.rows(root)), loader.mapped()) {
            (Some(mut rows), _) => {
                let $source = &mut rows;
                Ok($body)
            }
            (None, Some(mapped)) => {
                let $source = &mut mapped.source($isa, root, loader.least_excluded, $table);
                Ok($body)
            }
            (None, None) => Scattered::later_around(loader.graph, root, &[]).and_then(|later| {
                let mut matcher = Matcher::new($isa, &later, $table, loader.scattered(root, &later)?);
                let $source = &mut matcher;
                let value = $body;
                matcher.lists.finish().map(|()| value)
            }),
        }
    }};
}
pub(crate) use with_rows;
