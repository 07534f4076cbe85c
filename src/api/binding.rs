//! What the Python package needs beyond the public library. It is built with this crate, so none of
//! this is a promise to other programs.

use std::ops::ControlFlow;

use super::{Outcome, Search};
use crate::engine::Needs;
use crate::error::Result;
pub use crate::graph::LabelType;
use crate::graph::{Graph, Label, Labels, Rank};
pub use crate::input::{Frame, FrameCell, FrameColumns, FrameHead, Number};
use crate::output::BatchWriter;
pub use crate::output::CliqueBatch;
use crate::store::Results;

/// All the labels of a graph, resident until dropped.
pub struct VertexLabels(Labels);

impl VertexLabels {
    pub fn map(graph: &Graph) -> Result<Self> {
        graph.unless_changed(|| graph.map_labels(0..graph.shape().vertices)).map(Self)
    }

    /// The label of each vertex, where the graph keeps them as numbers.
    pub fn numbers(&self) -> Option<&[u64]> {
        self.0.numbers()
    }

    /// Zero unless the label is an integer.
    #[inline]
    pub fn integer(&self, vertex: u32) -> i64 {
        self.0.of(Rank(vertex)).integer().unwrap_or(0)
    }

    #[inline]
    pub fn append_text(&self, vertex: u32, out: &mut Vec<u8>) {
        out.extend_from_slice(self.0.of(Rank(vertex)).text(&mut itoa::Buffer::new()));
    }
}

/// Reads a table in memory as one in a file is read.
pub fn graph_of_frame(
    frame: &Frame<'_>,
    options: &crate::ReadOptions,
    runtime: &crate::Runtime,
) -> Result<Graph> {
    Graph::from_frame(frame, options, runtime)
}

/// The value of a label, if [`LabelType::Integers`] allows it.
pub fn integer_label(text: &[u8]) -> Option<i64> {
    Label::Text(text).integer()
}

pub fn label_type(graph: &Graph) -> Result<LabelType> {
    graph.unless_changed(|| graph.label_type())
}

/// `None` for a folder from a release that did not note it.
pub fn saved_label_type<C: Clone + Sync>(results: &Results<C>) -> Option<LabelType> {
    results.label_type()
}

/// Calls `take` with batches of about `vertices` vertices, from many threads at once, until it breaks. The
/// memory cap allows for [`VertexLabels`], and for what `take` makes of a batch a thread and of a few more.
pub fn for_each_batch(
    search: &Search<'_>,
    vertices: usize,
    take: impl Fn(CliqueBatch) -> ControlFlow<()> + Sync,
) -> Result<Outcome> {
    let labels = search.graph.shape().label_bytes();
    let batch_bytes = vertices as u64 * (12 + labels / search.graph.vertices().max(1));
    let needs = Needs { shared: labels + 3 * batch_bytes, each_thread: batch_bytes };
    let (engine, gate) = (search.engine(needs)?, search.gate(0));
    search
        .run(&engine, &gate, || Ok(Some(Box::new(BatchWriter::new(&gate, vertices, &take)))))?
        .narrowed(super::COUNTING)
}
