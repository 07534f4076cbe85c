//! The largest cliques, from one search that prunes by the smallest of them so far.

use std::ops::ControlFlow;

use super::forecast::Destination;
use super::maximum::MaximumClique;
use super::outcome::Outcome;
use super::search::Search;
use crate::engine::Needs;
use crate::error::{ErrorKind, MIB, Result};
use crate::problems::LargestCliques;
use crate::problems::maximal::Algorithm;
use crate::store::Query;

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
        let Query { sizes, ref containing, all_cliques, .. } = question.query;
        let is_narrowed =
            sizes.max < u32::MAX || !containing.is_empty() || question.part != (1, 1) || all_cliques;
        if count == 1 && !is_narrowed && question.algorithm == Algorithm::Auto {
            // A maximum clique is maximal, and its own search has far better bounds.
            let found = MaximumClique::new(graph, question.runtime).lower_bound(sizes.min as usize).find()?;
            let mut outcome = Outcome { cliques: 0, histogram: Default::default(), complete: found.complete };
            if !found.clique.is_empty() {
                outcome.add(found.clique.len(), visit(&found.clique));
            }
            return Ok(outcome);
        }
        question.query.limit = (count == 0).then_some(0);
        let longest_clique = graph.longest_labels_bytes(graph.core_bound() as u64)?;
        let needs = |count: u64| Needs {
            shared: LargestCliques::bytes(count, graph.core_bound() as u64).min(1 << 60)
                + 2 * MIB
                + longest_clique,
            each_thread: 0,
        };
        let engine = match question.enumerator(needs(count)) {
            Err(error) if error.kind() == ErrorKind::Memory => {
                count = question.at_most_all(count)?;
                question.enumerator(needs(count))?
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
