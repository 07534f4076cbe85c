//! Finds a root's rows wherever they are: in a batch, in the mapped lists, or in the file.

use super::mapped::Mapped;
use super::reader::NeighbourReader;
use super::scattered::Scattered;
use super::spill::Batch;
use crate::error::Result;
use crate::graph::{Graph, MappedLists, Rank, Side};
use crate::runtime::Runtime;

#[derive(Clone, Copy)]
pub(crate) struct Loader<'a> {
    pub graph: &'a Graph,
    pub runtime: &'a Runtime,
    /// Earlier neighbours below this rank are left out of X.
    pub least_excluded: Rank,
    /// Whatever is mapped, which may be nothing.
    pub lists: Mapped<'a>,
    /// Whether `lists` has all that the rows of the roots at hand are made from.
    pub is_mapped: bool,
    pub batch: Option<&'a Batch>,
}

/// What is read for a few roots at a time, when the graph does not fit.
pub(crate) enum Loaded {
    /// Their earlier lists, where all the later lists are mapped.
    Earlier(MappedLists),
    Rows(Batch),
}

impl<'a> Loader<'a> {
    /// For the roots that `loaded` was read for, and no others.
    pub fn with(self, loaded: &'a Loaded) -> Self {
        match loaded {
            Loaded::Earlier(earlier) => {
                Self { lists: Mapped { earlier: earlier.view(), ..self.lists }, is_mapped: true, ..self }
            }
            Loaded::Rows(batch) => Self { batch: Some(batch), ..self },
        }
    }

    #[inline(always)]
    pub fn mapped(&self) -> Option<&Mapped<'a>> {
        self.is_mapped.then_some(&self.lists)
    }

    /// The lists around `root`, whose candidates are `later`, one at a time.
    pub fn scattered(&self, root: Rank, later: &'a [Rank]) -> Result<Scattered<'a>> {
        Scattered::new(self.graph, self.runtime, self.reader(Side::Later), root, later, self.least_excluded)
    }

    /// For a search that follows lists from vertex to vertex.
    pub fn reader(&self, side: Side) -> NeighbourReader<'a> {
        let mapped = if side == Side::Later { self.lists.later } else { self.lists.earlier };
        NeighbourReader::new(self.graph, side, mapped, self.batch)
    }
}

/// Evaluates `$body` with `$source` bound to the [`RowSource`](super::RowSource) of `$root`, and gives
/// a `Result` of its value. [`ErrorKind::Incomplete`](crate::ErrorKind) means that a stop ended the reading.
macro_rules! with_rows {
    ($loader:expr, $isa:expr, $root:expr, $table:expr, $source:ident => $body:expr) => {{
        use $crate::graph::Side;
        use $crate::subproblem::Matcher;
        let loader = &$loader;
        let root = $root;
        match (loader.batch.and_then(|batch| batch.rows(root)), loader.mapped()) {
            (Some(mut rows), _) => {
                let $source = &mut rows;
                Ok($body)
            }
            (None, Some(mapped)) => {
                let $source = &mut mapped.source($isa, root, loader.least_excluded, $table);
                Ok($body)
            }
            (None, None) => loader.reader(Side::Later).of(root).and_then(|later| {
                let mut matcher = Matcher::new($isa, later, $table, loader.scattered(root, later)?);
                let $source = &mut matcher;
                let value = $body;
                matcher.lists.finish().map(|()| value)
            }),
        }
    }};
}
pub(crate) use with_rows;
