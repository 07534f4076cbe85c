//! One search for maximal cliques: what it asks for, and what that needs of the engine.

use super::algorithm::Algorithm;
use super::papers::WholeGraph;
use crate::engine::{Engine, Needs, Reads, Requirements, Selection};
use crate::error::{MIB, Result, Setting, message};
use crate::graph::Graph;
use crate::problems::SizeRange;
use crate::runtime::Runtime;
use crate::subproblem::Rows;

pub(crate) struct MaximalSearch<'a> {
    pub engine: Engine<'a>,
    pub(super) algorithm: Algorithm,
    pub(super) sizes: SizeRange,
}

impl<'a> MaximalSearch<'a> {
    /// `output` is what its writers will take.
    pub fn new(
        graph: &'a Graph,
        runtime: &'a Runtime,
        algorithm: Algorithm,
        selection: Selection,
        sizes: SizeRange,
        output: Needs,
    ) -> Result<Self> {
        let mut engine = Engine::new(graph, runtime, selection, requirements(graph, algorithm, output))?;
        if algorithm.needs_whole_graph() {
            // These index by whatever the lists hold, and read all of them anyway.
            graph.verify()?;
        }
        engine.map_lists(0)?;
        Ok(Self { engine, algorithm, sizes })
    }
}

fn requirements(graph: &Graph, algorithm: Algorithm, output: Needs) -> Requirements {
    let square = Rows::square_bytes(graph.degeneracy() as usize) as u64;
    // The estimate behind the progress bar samples as one more thread would.
    let sampler = square + 3 * MIB;
    let (shared, each_thread) = match algorithm {
        Algorithm::Auto | Algorithm::Degen => (0, 0),
        Algorithm::Greedy => (0, 5 * square),
        _ => WholeGraph::bytes(algorithm, graph.shape()),
    };
    let more =
        Needs { shared: output.shared + sampler + shared, each_thread: output.each_thread + each_thread };
    let rows = Requirements::for_rows(graph, true, more);
    let what = match algorithm {
        Algorithm::Tomita => message!["the adjacency matrix of ", Setting::Algorithm.to("tomita")],
        _ if algorithm.needs_whole_graph() => {
            message!["the whole graph, which this ", Setting::Algorithm, " needs,"]
        }
        _ => return rows,
    };
    Requirements { what, reads: Reads::WholeGraph, ..rows }
}
