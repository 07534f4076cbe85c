//! The largest cliques, from one search that prunes by the smallest of them so far.

use std::ops::ControlFlow;

use super::forecast::Destination;
use super::{Outcome, Search};
use crate::engine::Needs;
use crate::error::{Error, ErrorKind, MIB, Result};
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
        let mut count = count.min(self.query.limit.unwrap_or(u64::MAX));
        let mut search = self.clone();
        search.query.limit = (count == 0).then_some(0);
        let longest_clique = self.graph.longest_labels_bytes(self.graph.core_bound() as u64)?;
        let needs = |count: u64| Needs {
            shared: LargestCliques::bytes(count, self.graph.core_bound() as u64).min(1 << 60)
                + 2 * MIB
                + longest_clique,
            each_thread: 0,
        };
        let question = match search.engine(needs(count)) {
            // There may be far fewer than were asked for.
            Err(error) if error.kind() == ErrorKind::Memory => {
                let all = search.big_count().map_err(Error::at_least)?;
                count = all
                    .cliques
                    .to_u64()
                    .filter(|_| all.complete)
                    .map_or(count, |all| all.clamp(1, count.max(1)));
                search.engine(needs(count))?
            }
            question => question?,
        };
        let largest = LargestCliques::new(count);
        let complete = search
            .run_to(Destination::Ranking, &question, &search.gate(0), || Ok(Some(Box::new(&largest))), None)?
            .complete;
        drop(question);

        let cliques: Vec<_> = largest.largest_first().collect();
        let mapped = self.graph.map_labels_if_small(self.runtime, needs(count).shared)?;
        let mut labels = self.graph.checked_labels(mapped.as_ref(), cliques.iter().flatten().copied());
        let mut outcome = Outcome { cliques: 0, histogram: Default::default(), complete };
        for clique in &cliques {
            outcome.cliques += 1;
            *outcome.histogram.entry(clique.len() as u64).or_default() += 1;
            if visit(&clique.iter().map(|_| labels.next_label()).collect::<Result<Vec<_>>>()?).is_break() {
                outcome.complete = false;
                break;
            }
        }
        Ok(outcome)
    }
}
