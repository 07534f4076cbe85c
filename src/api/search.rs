//! A search as its caller states it, and the ways to list its cliques.

use std::io::Write;
use std::ops::ControlFlow;

use super::forecast::Destination;
use super::listing::{Listing, Take, batch_needs, until_break};
use super::outcome::Outcome;
use super::question::{Question, writer_needs};
use super::regular_pauses::RegularPauses;
use crate::count::BigCount;
use crate::error::Result;
use crate::graph::Graph;
use crate::output::{Batch, BatchWriter, LineWriter, Stream, Vertex, WRITER_BYTES};
use crate::problems::maximal::Algorithm;
use crate::runtime::Runtime;

/// No listing gets past 64 bits, but if one did, this would count it.
const COUNTING: &str = "Search::big_count";

/// A search for maximal cliques. Narrow it with the builder methods, and run it with one of the others.
///
/// Cliques come in no set order, and so do the labels within one.
///
/// ```
/// use mce_cliques::{Graph, Runtime, Search};
///
/// let runtime = Runtime::default();
/// let graph = Graph::from_edges([("a", "b"), ("b", "c"), ("a", "c"), ("c", "d")], &runtime)?;
/// assert_eq!(Search::new(&graph, &runtime).count()?.cliques, 2);
/// assert_eq!(Search::new(&graph, &runtime).min_size(3).count()?.cliques, 1);
/// assert_eq!(Search::new(&graph, &runtime).containing("d").histogram()?.histogram[&2], 1);
/// # Ok::<(), mce_cliques::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Search<'a> {
    /// About the graph as it was given.
    pub(super) asked: Question<'a>,
    pub(super) is_complement: bool,
}

impl<'a> Search<'a> {
    /// A search for all the maximal cliques of `graph`. A vertex without edges is a clique of one.
    pub fn new(graph: &'a Graph, runtime: &'a Runtime) -> Self {
        Self { asked: Question::new(graph, runtime), is_complement: false }
    }

    /// Uses this algorithm. A saved run may be continued with another.
    pub fn algorithm(mut self, algorithm: Algorithm) -> Self {
        self.asked.algorithm = algorithm;
        self
    }

    /// Takes every clique, maximal or not. With one size, those are the k-cliques. They are counted
    /// without being visited, and [`Self::algorithm`] does not apply.
    ///
    /// ```
    /// use mce_cliques::{Graph, Runtime, Search};
    ///
    /// let runtime = Runtime::default();
    /// let graph = Graph::from_edges([(1, 2), (2, 3), (1, 3), (3, 4)], &runtime)?;
    /// let all = Search::new(&graph, &runtime).all_cliques();
    /// assert_eq!(all.histogram()?.histogram, [(1, 4), (2, 4), (3, 1)].into());
    /// assert_eq!(all.min_size(3).max_size(3).count()?.cliques, 1);
    /// # Ok::<(), mce_cliques::Error>(())
    /// ```
    pub fn all_cliques(mut self) -> Self {
        self.asked.query.all_cliques = true;
        self
    }

    /// Asks about the complement: each clique is then an independent set of the graph.
    ///
    /// A plain count or histogram is a product over the graph's components. Anything else builds
    /// [`Graph::complement`], within its limit, and the graph keeps it for later questions.
    pub fn complement(mut self, is_complement: bool) -> Self {
        self.is_complement = is_complement;
        self
    }

    /// Only cliques of at least this many vertices.
    pub fn min_size(mut self, vertices: u32) -> Self {
        self.asked.query.sizes.min = vertices.max(1);
        self
    }

    /// Only cliques of at most this many vertices. They are still maximal in the whole graph.
    pub fn max_size(mut self, vertices: u32) -> Self {
        self.asked.query.sizes.max = vertices;
        self
    }

    /// Only cliques that hold the vertex with this label, and any named before.
    pub fn containing(mut self, label: impl Into<String>) -> Self {
        let label = label.into();
        if let Err(at) = self.asked.query.containing.binary_search(&label) {
            self.asked.query.containing.insert(at, label);
        }
        self
    }

    /// Stops after exactly this many cliques, if there are that many. Which ones is not fixed.
    pub fn limit(mut self, cliques: u64) -> Self {
        self.asked.query.limit = Some(cliques);
        self
    }

    /// Does only share `index` of `count`, counted from 1. The shares are even in work, and the same on any machine.
    pub fn part(mut self, index: u32, count: u32) -> Self {
        self.asked.part = (index, count);
        self
    }

    /// The cliques as values, by an iterator or by a fold on many threads.
    pub fn list<V: Vertex>(&self) -> Listing<V> {
        self.listing(self.asked.graph.is_small(), |question, take| {
            Ok(question.for_each_batch(take)?.complete)
        })
    }

    /// `list` answers this search whenever the listing is used, and says whether it came to the end.
    pub(super) fn listing<V: Vertex>(
        &self,
        is_small: bool,
        list: impl Fn(Question<'_>, Take<'_, V>) -> Result<bool> + Send + Sync + 'static,
    ) -> Listing<V> {
        let graph = self.asked.graph.share();
        let Question { algorithm, query, part, .. } = self.asked.clone();
        let is_complement = self.is_complement;
        Listing::new(self.asked.runtime, is_small && !is_complement, move |runtime, take| {
            let asked = Question { algorithm, query: query.clone(), part, ..Question::new(&graph, runtime) };
            list(Search { asked, is_complement }.question()?, take)
        })
    }

    /// Calls `visit` with each clique's labels, from many threads at once. Breaking ends the search
    /// soon, as incomplete.
    ///
    /// ```
    /// use std::{ops::ControlFlow, sync::Mutex};
    /// use mce_cliques::{Graph, Runtime, Search};
    ///
    /// let runtime = Runtime::default();
    /// let graph = Graph::from_edges([(1, 2), (2, 3), (1, 3), (3, 4)], &runtime)?;
    /// let triangle = Mutex::new(Vec::new());
    /// Search::new(&graph, &runtime).min_size(3).for_each(|clique| {
    ///     triangle.lock().unwrap().extend(clique.iter().map(|label| label.to_string()));
    ///     ControlFlow::Continue(())
    /// })?;
    /// let mut triangle = triangle.into_inner().unwrap();
    /// triangle.sort();
    /// assert_eq!(triangle, ["1", "2", "3"]);
    /// # Ok::<(), mce_cliques::Error>(())
    /// ```
    pub fn for_each(&self, visit: impl Fn(&[&str]) -> ControlFlow<()> + Sync) -> Result<Outcome> {
        let visit_each = |batch: Batch<String>| {
            let mut clique = Vec::new();
            (0..batch.len()).try_for_each(|number| {
                clique.clear();
                clique.extend(batch.clique(number).map(String::as_str));
                visit(&clique)
            })
        };
        self.question()?.for_each_batch(&visit_each)?.narrowed(COUNTING)
    }

    /// Writes each clique as a line of labels separated by tabs, escaped as by [`tsv_line`](crate::tsv_line).
    pub fn write_lines(&self, out: impl Write + Send) -> Result<Outcome> {
        let question = self.question()?;
        let (engine, labels) = question.labelled_enumerator(writer_needs(question.graph, WRITER_BYTES)?)?;
        let stream = Stream::new(question.graph, out);
        let writer = || Ok(Some(Box::new(LineWriter::new(engine.level(), &labels, &stream)) as _));
        question.run_to(Destination::Consumer, &engine, &question.gate(0), writer, None)?.narrowed(COUNTING)
    }

    /// The same search as a question about the graph that is really searched.
    pub(super) fn question(&self) -> Result<Question<'a>> {
        let Question { graph, runtime, .. } = self.asked;
        self.asked.checked_part()?;
        let graph = if self.is_complement { graph.kept_complement(runtime)? } else { graph };
        Ok(Question { graph, ..self.asked.clone() })
    }
}

impl Question<'_> {
    fn for_each_batch<V: Vertex>(&self, take: Take<'_, V>) -> Result<Outcome<BigCount>> {
        let (engine, labels) = self.labelled_enumerator(batch_needs(self.graph)?)?;
        let gate = self.gate(0);
        let take = until_break(&gate, take);
        let writer =
            || Ok(Some(Box::new(BatchWriter::new(self.graph.label_reader(Some(&labels)), &take)) as _));
        // A slow search must not sit on the few cliques that it has found.
        let mut pauses = RegularPauses::new(|_| self.graph.check_unchanged());
        self.run_to(Destination::Consumer, &engine, &gate, writer, Some(&mut pauses))
    }
}
