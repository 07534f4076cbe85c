//! The complement of a graph, as a graph of its own.

use super::BATCH_BYTES;
use crate::error::{Error, ErrorKind, Result, Setting, message};
use crate::graph::{Graph, Label, Rank, Side};
use crate::input::{EdgeBatch, EdgeSink};

/// Those of a sparse graph of 20,000 vertices, which take 1.6 GB on disk.
const MOST_EDGES: u64 = 200_000_000;

/// `what` is the complement of so many vertices and edges of `graph`.
pub(crate) fn check_complement_size(graph: &Graph, what: &str, (vertices, edges): (u64, u64)) -> Result<()> {
    let edges = (vertices * vertices.saturating_sub(1) / 2).saturating_sub(edges);
    if edges <= MOST_EDGES {
        return Ok(());
    }
    let message = message![
        "{what} has {edges} edges, and only one of up to {MOST_EDGES} is built; keep fewer vertices with ",
        Setting::Vertices,
        ", or ask for one maximum independent set, which works at any size"
    ];
    Err(Error::at(ErrorKind::Input, graph.path(), message))
}

/// Gives `sink` every vertex of `graph`, and every pair that is not an edge.
pub(super) fn feed(graph: &Graph, sink: &dyn EdgeSink) -> Result<()> {
    let vertices = graph.shape().vertices;
    let labels = graph.map_labels(0..vertices)?;
    let mut lists = graph.list_reader();
    let mut batch = EdgeBatch::default();
    let mut digits = [itoa::Buffer::new(); 2];
    for vertex in (0..vertices).map(Rank) {
        let [own_digits, other_digits] = &mut digits;
        let own = labels.of(vertex).text(own_digits);
        batch.push_vertex(own);
        let mut later = lists.of(Side::Later, vertex)?.iter().peekable();
        for other in (vertex.0 + 1..vertices).map(Rank).filter(|other| later.next_if_eq(&other).is_none()) {
            match (labels.of(vertex), labels.of(other)) {
                (Label::Number(from), Label::Number(to)) => batch.number_edges.push([from, to]),
                (_, other) => batch.push_edge(own, other.text(other_digits)),
            }
            if batch.bytes() >= BATCH_BYTES {
                sink.accept(&batch)?;
                batch.clear();
            }
        }
    }
    sink.accept(&batch)
}
