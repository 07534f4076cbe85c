//! Searches that only count, and so need not visit each clique.

use std::ops::ControlFlow;

use super::forecast::Destination;
use super::independent_sets::count_by_components;
use super::outcome::Outcome;
use super::question::Question;
use super::search::Search;
use crate::count::BigCount;
use crate::engine::Needs;
use crate::error::{MIB, Result};
use crate::graph::Rank;
use crate::output::VertexTable;
use crate::problems::maximal::Algorithm;
use crate::store::{Contents, Query};

impl Search<'_> {
    /// Counts the cliques, far faster than they could be listed. A count past 64 bits is an error.
    pub fn count(&self) -> Result<Outcome> {
        self.big_count()?.narrowed("Search::big_count")
    }

    /// As [`Self::count`], for a count of any size.
    ///
    /// ```
    /// use mce_cliques::{Graph, Runtime, Search};
    ///
    /// let runtime = Runtime::default();
    /// let all_but_pairs = (0..140).flat_map(|a| (0..a).map(move |b| (a, b))).filter(|(a, b)| a / 2 != b / 2);
    /// let graph = Graph::from_edges(all_but_pairs, &runtime)?;
    /// let cliques = Search::new(&graph, &runtime).big_count()?.cliques;
    /// assert_eq!(cliques.to_string(), (1u128 << 70).to_string());
    /// # Ok::<(), mce_cliques::Error>(())
    /// ```
    pub fn big_count(&self) -> Result<Outcome<BigCount>> {
        self.totals(Contents::Count)
    }

    /// Counts the cliques of each size. A count past 64 bits is an error.
    pub fn histogram(&self) -> Result<Outcome> {
        self.big_histogram()?.narrowed("Search::big_histogram")
    }

    /// As [`Self::histogram`], for counts of any size.
    pub fn big_histogram(&self) -> Result<Outcome<BigCount>> {
        self.totals(Contents::Histogram)
    }

    fn totals(&self, contents: Contents) -> Result<Outcome<BigCount>> {
        let Question { graph, runtime, algorithm, part, .. } = self.asked;
        let Query { sizes, ref containing, limit, all_cliques } = self.asked.query;
        let is_narrowed = !containing.is_empty() || limit.is_some() || part != (1, 1);
        if self.is_complement && !is_narrowed && !all_cliques && algorithm == Algorithm::Auto {
            return count_by_components(graph, sizes, contents == Contents::Histogram, runtime);
        }
        self.question()?.totals(contents)
    }

    /// After a complete search, calls `visit` for each vertex that is in any of the cliques, with
    /// its label, the number of its cliques and the size of the largest. Breaking ends the calls.
    /// A total past 64 bits is an error, before any call.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    /// use mce_cliques::{Graph, Runtime, Search};
    ///
    /// let runtime = Runtime::default();
    /// let graph = Graph::from_edges([(1, 2), (2, 3), (1, 3), (3, 4)], &runtime)?;
    /// Search::new(&graph, &runtime).per_vertex(|label, cliques, largest| {
    ///     assert!(label != "3" || (cliques, largest) == (2, 3));
    ///     ControlFlow::Continue(())
    /// })?;
    /// # Ok::<(), mce_cliques::Error>(())
    /// ```
    pub fn per_vertex(&self, mut visit: impl FnMut(&str, u64, u64) -> ControlFlow<()>) -> Result<Outcome> {
        const INSTEAD: &str = "Search::big_per_vertex";
        let question = self.question()?;
        let (outcome, table) = question.count_by_vertex()?;
        let outcome = outcome.narrowed(INSTEAD)?;
        question.visit_vertices(table, |label, cliques, largest| {
            Ok(visit(label, cliques.narrowed(INSTEAD)?, largest))
        })?;
        Ok(outcome)
    }

    /// As [`Self::per_vertex`], for counts of any size.
    pub fn big_per_vertex(
        &self,
        mut visit: impl FnMut(&str, &BigCount, u64) -> ControlFlow<()>,
    ) -> Result<Outcome<BigCount>> {
        let question = self.question()?;
        let (outcome, table) = question.count_by_vertex()?;
        question.visit_vertices(table, |label, cliques, largest| Ok(visit(label, cliques, largest)))?;
        Ok(outcome)
    }
}

impl Question<'_> {
    /// Only a complete search gives a table.
    fn count_by_vertex(&self) -> Result<(Outcome<BigCount>, Option<VertexTable>)> {
        const READ_AHEAD_BYTES: u64 = 2 * MIB;
        let shared = VertexTable::BYTES_A_VERTEX * self.graph.vertices() + READ_AHEAD_BYTES;
        // The kernels count by place and by size.
        let engine = self.enumerator(Needs { shared, each_thread: 640 * self.graph.degeneracy() })?;
        let table = VertexTable::new(self.graph.shape().vertices);
        // Of the searches that can be sampled, a histogram is the most alike.
        let alike = Destination::Totals(Contents::Histogram);
        let outcome = self.run_to(alike, &engine, &self.gate(0), || Ok(Some(Box::new(&table))), None)?;
        let is_complete = outcome.complete;
        Ok((outcome, is_complete.then_some(table)))
    }

    fn visit_vertices(
        &self,
        table: Option<VertexTable>,
        mut visit: impl FnMut(&str, &BigCount, u64) -> Result<ControlFlow<()>>,
    ) -> Result<()> {
        let Some(table) = table else { return Ok(()) };
        let vertices = (0..self.graph.shape().vertices).map(Rank).filter(|&vertex| table.is_in_any(vertex));
        let mut labels = self.graph.checked_labels(None, vertices.clone());
        for vertex in vertices {
            let (cliques, largest) = table.of(vertex);
            if visit(&labels.next_label()?, &cliques, largest)?.is_break() {
                break;
            }
        }
        Ok(())
    }
}
