//! What a run wants rows for.

use std::ops::Range;

use crate::graph::Graph;

/// Gives the roots among some ranks, in ascending runs.
type RootsAmong<'a> = dyn Fn(Range<u32>) -> Vec<Range<u32>> + Sync + 'a;

#[derive(Clone, Copy)]
pub(crate) struct Wanted<'a> {
    pub graph: &'a Graph,
    pub roots: &'a RootsAmong<'a>,
    /// Without it, every root's X counts as empty.
    pub needs_excluded: bool,
}
