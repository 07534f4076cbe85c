//! What the Python package needs beyond the public library. It is built with this crate, so none of
//! this is a promise to other programs.

use crate::error::Result;
use crate::graph::Graph;
pub use crate::graph::LabelType;
pub use crate::input::{Frame, FrameCell, FrameColumns, FrameHead, Number};
use crate::store::Results;

/// Reads a table in memory as one in a file is read.
pub fn graph_of_frame(
    frame: &Frame<'_>,
    options: &crate::ReadOptions,
    runtime: &crate::Runtime,
) -> Result<Graph> {
    Graph::from_frame(frame, options, runtime)
}

pub fn label_type(graph: &Graph) -> Result<LabelType> {
    graph.unless_changed(|| graph.label_type())
}

/// `None` for a folder from a release that did not note it.
pub fn saved_label_type<C: Clone + Sync>(results: &Results<C>) -> Option<LabelType> {
    results.label_type()
}
