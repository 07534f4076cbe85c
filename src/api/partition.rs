//! Disjoint cliques that cover a graph.

use super::listing::{Listing, batch_needs, until_break};
use super::maximum::MaximumClique;
use crate::engine::{Gate, Needs};
use crate::output::{BatchWriter, Vertex};
use crate::problems::Writer;
use crate::problems::maximum::{MaximumAlgorithm, partition_bytes};

impl MaximumClique<'_> {
    /// Disjoint cliques that cover the vertices. Each is a maximum clique of what those before it left, and it ends
    /// where that is below the [lower bound](Self::lower_bound). This is greedy, and need not give the fewest cliques.
    ///
    /// ```
    /// use mce_cliques::{Graph, MaximumClique, Runtime};
    ///
    /// let runtime = Runtime::default();
    /// let graph = Graph::from_edges([(1, 2), (2, 3), (1, 3), (3, 4), (4, 5)], &runtime)?;
    /// let cliques: Vec<Vec<u32>> = MaximumClique::new(&graph, &runtime).partition().iter().collect::<Result<_, _>>()?;
    /// assert_eq!(Vec::from_iter(cliques.iter().map(Vec::len)), [3, 2]);
    /// # Ok::<(), mce_cliques::Error>(())
    /// ```
    pub fn partition<V: Vertex>(&self) -> Listing<V> {
        self.clone().algorithm(MaximumAlgorithm::Auto).listing(|asked, take| {
            let graph = asked.graph;
            let gate = Gate::default();
            // One writer takes all the cliques.
            let Needs { shared, each_thread } = batch_needs(graph)?;
            let writer = Needs { shared: shared + each_thread, each_thread: 0 };
            let (mut search, labels) = asked.labelled_search(&gate, false, writer, partition_bytes(graph))?;
            let take = until_break(&gate, take);
            let mut writer = BatchWriter::new(graph.label_reader(labels.as_ref()), &take);
            graph.unless_changed(|| {
                let write =
                    |clique: &[_]| writer.write_one(clique.iter().copied()).map(|()| !gate.is_abandoned());
                let is_complete = search.partition(asked.lower_bound, write)?;
                writer.flush().map(|()| is_complete)
            })
        })
    }
}
