//! The largest cliques, from one search that prunes by the smallest of them so far.

use std::ops::ControlFlow;

use super::labelled::LabelSource;
use super::outlook::Delivery;
use super::{Outcome, Search};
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
        let mut count = count.min(self.query.limit.unwrap_or(u64::MAX));
        let mut search = self.clone();
        search.query.limit = (count == 0).then_some(0);
        let needs = |count: u64| Needs {
            shared: LargestCliques::bytes(count, self.graph.core_bound() as u64).min(1 << 60) + MIB,
            each_thread: 0,
        };
        let question = match search.engine(needs(count)) {
            // There may be far fewer than were asked for.
            Err(error) if error.kind() == ErrorKind::Memory => {
                let all = search.big_count()?;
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
            .run_to(Delivery::Ranking, &question, &search.gate(0), || Ok(Some(Box::new(&largest))))?
            .complete;
        drop(question);

        let (labels, mut outcome) = (
            LabelSource::within_share(self.graph, self.runtime)?,
            Outcome { cliques: 0, histogram: Default::default(), complete },
        );
        for clique in largest.largest_first() {
            outcome.cliques += 1;
            *outcome.histogram.entry(clique.len() as u64).or_default() += 1;
            if visit(&clique.iter().map(|&vertex| labels.of(vertex)).collect::<Result<Vec<_>>>()?).is_break()
            {
                outcome.complete = false;
                break;
            }
        }
        self.graph.check_unchanged().map(|()| outcome)
    }
}
