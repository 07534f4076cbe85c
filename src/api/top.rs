//! The largest cliques, from one search that prunes by the smallest of them so far.

use std::ops::ControlFlow;

use super::forecast::Destination;
use super::outcome::Outcome;
use super::search::Search;
use crate::engine::Needs;
use crate::error::{ErrorKind, MIB, Result};
use crate::problems::LargestCliques;

impl Search<'_> {
    /// Calls `visit` with the labels of the `count` largest cliques, the largest first and ties in any
    /// order, until it breaks. This works where there are far too many to list.
    ///
    /// After a stop they are the largest of those that were seen, and the outcome is not complete.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    /// use mce_cliques::{Graph, Runtime, Search};
    ///
    /// let runtime = Runtime::default();
    /// let graph = Graph::from_edges([(1, 2), (2, 3), (1, 3), (3, 4), (4, 5)], &runtime)?;
    /// let mut sizes = Vec::new();
    /// Search::new(&graph, &runtime).top(2, |clique| {
    ///     sizes.push(clique.len());
    ///     ControlFlow::Continue(())
    /// })?;
    /// assert_eq!(sizes, [3, 2]);
    /// # Ok::<(), mce_cliques::Error>(())
    /// ```
    pub fn top(&self, count: u64, mut visit: impl FnMut(&[String]) -> ControlFlow<()>) -> Result<Outcome> {
        let mut question = self.question()?;
        let mut count = count.min(question.query.limit.unwrap_or(u64::MAX));
        let graph = question.graph;
        question.query.limit = (count == 0).then_some(0);
        let longest_clique = graph.longest_labels_bytes(graph.core_bound() as u64)?;
        let needs = |count: u64| Needs {
            shared: LargestCliques::bytes(count, graph.core_bound() as u64).min(1 << 60)
                + 2 * MIB
                + longest_clique,
            each_thread: 0,
        };
        let engine = match question.engine(needs(count)) {
            Err(error) if error.kind() == ErrorKind::Memory => {
                count = question.at_most_all(count)?;
                question.engine(needs(count))?
            }
            engine => engine?,
        };
        let largest = LargestCliques::new(count);
        let complete = question
            .run_to(Destination::Ranking, &engine, &question.gate(0), || Ok(Some(Box::new(&largest))), None)?
            .complete;
        drop(engine);

        let cliques: Vec<_> = largest.largest_first().collect();
        let mapped = graph.map_labels_if_small(question.runtime, needs(count).shared)?;
        let mut labels = graph.checked_labels(mapped.as_ref(), cliques.iter().flatten().copied());
        let mut outcome = Outcome { cliques: 0, histogram: Default::default(), complete };
        for clique in &cliques {
            let clique: Vec<String> = clique.iter().map(|_| labels.next_label()).collect::<Result<_>>()?;
            if !outcome.add(clique.len(), visit(&clique)) {
                break;
            }
        }
        Ok(outcome)
    }
}
