//! One search for a maximum clique, and what that needs of the engine.

use super::solver::SubgraphLimits;
use crate::engine::{Engine, Gate, Needs, Reads, Requirements, Selection};
use crate::error::{MIB, Result};
use crate::graph::Graph;
use crate::runtime::Runtime;

/// How [`MaximumClique`](crate::MaximumClique) searches.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum MaximumAlgorithm {
    /// Exact, and the fastest: branch and bound on bit matrices, with colouring bounds and reductions.
    #[default]
    Auto,
    /// The exact algorithm of Pattabiraman and others (2012), which counts its [`Prunings`](crate::Prunings).
    Pruning,
    /// The heuristic of Pattabiraman and others (2012). Its answer is never marked as optimal.
    Heuristic,
}

/// A thread's stack, checksum buffer and place table.
const THREAD_BYTES: u64 = MIB;
/// What a thread holds for each candidate of a root: lists, a trail, and a level of recursion.
const CANDIDATE_BYTES: u64 = 768;
/// No budget makes matrices smaller than this.
const LEAST_SIDE: usize = 256;

pub(crate) struct MaximumSearch<'a> {
    pub engine: Engine<'a>,
    pub(super) gate: &'a Gate,
    pub(super) algorithm: MaximumAlgorithm,
    pub(super) limits: SubgraphLimits,
}

impl<'a> MaximumSearch<'a> {
    /// `output` is what its caller will take. After a stop, `gate` is abandoned.
    pub fn new(
        graph: &'a Graph,
        runtime: &'a Runtime,
        gate: &'a Gate,
        algorithm: MaximumAlgorithm,
        is_per_vertex: bool,
        output: Needs,
    ) -> Result<Self> {
        let is_auto = algorithm == MaximumAlgorithm::Auto;
        let needs_excluded = is_per_vertex || algorithm == MaximumAlgorithm::Heuristic;
        let vertex_array = if is_per_vertex || !is_auto { 4 * graph.vertices() } else { 0 };
        let neighbourhood = if needs_excluded { 8 * graph.max_degree() } else { 0 };
        let matrices = |side: usize| if is_auto { SubgraphLimits::scratch_for(side) } else { 0 };
        let requirements = Requirements {
            what: "the search for a maximum clique".into(),
            reads: Reads::Lists,
            needs_excluded,
            memory: Needs {
                shared: output.shared + vertex_array,
                each_thread: output.each_thread
                    + THREAD_BYTES
                    + CANDIDATE_BYTES * graph.degeneracy()
                    + neighbourhood,
            },
            least_scratch: matrices(LEAST_SIDE),
            // A root that gets no matrix is far slower, so threads are given up first.
            wanted_scratch: matrices(LEAST_SIDE.max(graph.degeneracy() as usize)),
        };
        let engine = Engine::new(graph, runtime, Selection::all(graph), requirements)?;
        let limits = SubgraphLimits::within(engine.scratch_bytes());
        Ok(Self { engine, gate, algorithm, limits })
    }
}
