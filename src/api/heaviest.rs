//! The searches for one heaviest clique and for one maximum independent set.

use super::vertex_weights::VertexWeights;
use super::weight::Weight;
use crate::engine::{Gate, Needs};
use crate::error::{Error, ErrorKind, MIB, Result};
use crate::graph::{Graph, Rank};
use crate::problems::independent::heaviest_set;
use crate::problems::maximum::{MaximumAlgorithm, MaximumSearch, Units, Weighed};
use crate::runtime::Runtime;

/// A label as a `String`, beside its text.
const STRING_BYTES: u64 = 56;

pub(super) struct HeaviestAnswer {
    pub labels: Vec<String>,
    pub is_proved: bool,
    /// No answer has more vertices.
    pub size_bound: usize,
    /// With weights: that of the answer, and a bound on all.
    pub weights: Option<[Weight; 2]>,
}

/// `weights` must be there unless an independent set is sought.
pub(super) fn find(
    graph: &Graph,
    runtime: &Runtime,
    weights: Option<&VertexWeights>,
    is_complement: bool,
) -> Result<HeaviestAnswer> {
    if weights.is_some_and(|weights| weights.fingerprint != graph.fingerprint()) {
        return Err(Error::new(
            ErrorKind::Usage,
            "these weights belong to another graph; make them for this one",
        ));
    }
    let units = weights.map(|weights| &weights.units[..]);
    let held = units.map_or(0, size_of_val) as u64;
    let (Weighed { mut vertices, upper_bound }, size_bound) = match units {
        Some(units) if !is_complement => {
            // Making the clique maximal holds a hub's neighbours a few times over.
            let gate = Gate::default();
            let needs = Needs { shared: held + 24 * graph.max_degree(), each_thread: 0 };
            let mut search = MaximumSearch::new(graph, runtime, &gate, MaximumAlgorithm::Auto, false, needs)?;
            (search.heaviest(units)?, graph.core_bound())
        }
        _ => {
            // Nearly every vertex may be in the answer, whose text the caller may copy once more.
            let text = graph.shape().label_bytes();
            let answer = STRING_BYTES * graph.vertices() + 2 * text + MIB;
            let found = heaviest_set(graph, runtime, units, held + answer)?;
            let size_bound =
                if units.is_some() { graph.vertices() as usize } else { found.upper_bound as usize };
            (found, size_bound)
        }
    };
    vertices.sort_unstable();
    let weight: Units = vertices.iter().map(|vertex| units.map_or(1, |units| units[vertex.index()])).sum();
    Ok(HeaviestAnswer {
        labels: read_labels(graph, &vertices)?,
        is_proved: weight == upper_bound,
        size_bound,
        weights: weights
            .map(|weights| [weight, upper_bound].map(|units| Weight::new(units, weights.exponent))),
    })
}

pub(super) fn read_labels(graph: &Graph, vertices: &[Rank]) -> Result<Vec<String>> {
    let mut labels = graph.label_reader(None);
    vertices.iter().map(|&vertex| Ok(labels.of(vertex)?.to_string())).collect()
}
