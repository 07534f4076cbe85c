//! The public face of a search for a maximum clique.

use std::io::Write;
use std::ops::ControlFlow;
use std::sync::{Mutex, PoisonError};

use super::heaviest::{self, HeaviestAnswer};
use super::listing::{Listing, Take, batch_needs, until_break};
use super::question::writer_needs;
use super::vertex_weights::VertexWeights;
use super::weight::Weight;
use crate::engine::{Gate, Needs};
use crate::error::{Error, ErrorKind, Result, Setting, message};
use crate::graph::{Graph, Labels};
use crate::output::{Batch, BatchWriter, Drain, LineWriter, Stream, Vertex, WRITER_BYTES, tsv_line};
use crate::problems::maximum::{Incumbent, MaximumAlgorithm, MaximumSearch, Prunings};
use crate::problems::{NewWriter, Writer};
use crate::runtime::{PROCESS_OVERHEAD, Runtime};

/// What a search for a maximum clique found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Maximum {
    /// The labels of the largest clique found. It is empty if none reaches the lower bound.
    pub clique: Vec<String>,
    /// Whether `clique` is proved to be a maximum clique, or with weights a heaviest one.
    pub optimal: bool,
    /// No clique of the graph has more vertices than this.
    pub upper_bound: usize,
    /// False when the deadline, the stop flag or the caller's closure ended the search early.
    pub complete: bool,
    /// What [`MaximumAlgorithm::Pruning`] cut, if that was the algorithm.
    pub prunings: Option<Prunings>,
    /// How many maximum cliques were listed, where all were asked for.
    pub listed: u64,
    /// The weight of `clique`, where the search had weights.
    pub weight: Option<Weight>,
    /// No clique of the graph is heavier than this, where the search had weights.
    pub weight_bound: Option<Weight>,
}

/// A search for the largest cliques of a graph.
///
/// ```
/// use mce_cliques::{Graph, MaximumClique, Runtime};
///
/// let runtime = Runtime::default();
/// let graph = Graph::from_edges([("a", "b"), ("b", "c"), ("a", "c"), ("c", "d")], &runtime)?;
/// let mut maximum = MaximumClique::new(&graph, &runtime).find()?;
/// maximum.clique.sort();
/// assert_eq!(maximum.clique, ["a", "b", "c"]);
/// assert!(maximum.optimal);
/// # Ok::<(), mce_cliques::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct MaximumClique<'a> {
    pub(super) graph: &'a Graph,
    runtime: &'a Runtime,
    algorithm: MaximumAlgorithm,
    pub(super) lower_bound: usize,
    weights: Option<&'a VertexWeights>,
    is_complement: bool,
}

impl<'a> MaximumClique<'a> {
    /// A search with [`MaximumAlgorithm::Auto`] and no lower bound.
    pub fn new(graph: &'a Graph, runtime: &'a Runtime) -> Self {
        Self {
            graph,
            runtime,
            algorithm: MaximumAlgorithm::Auto,
            lower_bound: 0,
            weights: None,
            is_complement: false,
        }
    }

    /// Searches with this algorithm.
    pub fn algorithm(mut self, algorithm: MaximumAlgorithm) -> Self {
        self.algorithm = algorithm;
        self
    }

    /// Looks only for cliques of at least `size` vertices, which saves time when one is known to exist.
    ///
    /// ```
    /// # use mce_cliques::{Graph, MaximumClique, Runtime};
    /// # let runtime = Runtime::default();
    /// let triangle = Graph::from_edges([(1, 2), (2, 3), (1, 3)], &runtime)?;
    /// let search = MaximumClique::new(&triangle, &runtime);
    /// assert_eq!(search.clone().lower_bound(3).find()?.clique.len(), 3);
    ///
    /// let nothing = search.lower_bound(4).find()?;
    /// assert!(nothing.clique.is_empty() && nothing.upper_bound == 3);
    /// # Ok::<(), mce_cliques::Error>(())
    /// ```
    pub fn lower_bound(mut self, size: usize) -> Self {
        self.lower_bound = size;
        self
    }

    /// Seeks the heaviest clique instead of the largest. It goes only with [`Self::find`], the default
    /// algorithm and no lower bound.
    ///
    /// ```
    /// # use mce_cliques::{Graph, MaximumClique, Runtime, VertexWeights};
    /// # let runtime = Runtime::default();
    /// let graph = Graph::from_edges([("a", "b"), ("b", "c"), ("a", "c"), ("c", "d")], &runtime)?;
    /// let weights = VertexWeights::from_pairs(&graph, [("a", 0.1), ("b", 0.1), ("c", 0.1), ("d", 0.7)], &runtime)?;
    /// let heaviest = MaximumClique::new(&graph, &runtime).weights(&weights).find()?;
    /// assert_eq!((heaviest.clique.len(), heaviest.weight.unwrap().to_string()), (2, "0.8".into()));
    /// # Ok::<(), mce_cliques::Error>(())
    /// ```
    pub fn weights(mut self, weights: &'a VertexWeights) -> Self {
        self.weights = Some(weights);
        self
    }

    /// Asks about the complement: each clique is then an independent set of the graph.
    ///
    /// [`Self::find`] with the default algorithm reduces the graph and solves each component, so it suits
    /// a sparse graph of any size. Anything else builds [`Graph::complement`], within its limit.
    ///
    /// ```
    /// # use mce_cliques::{Graph, MaximumClique, Runtime};
    /// # let runtime = Runtime::default();
    /// let relatives = Graph::from_edges([("mother", "child"), ("father", "child")], &runtime)?;
    /// let mut unrelated = MaximumClique::new(&relatives, &runtime).complement(true).find()?.clique;
    /// unrelated.sort();
    /// assert_eq!(unrelated, ["father", "mother"]);
    /// # Ok::<(), mce_cliques::Error>(())
    /// ```
    pub fn complement(mut self, is_complement: bool) -> Self {
        self.is_complement = is_complement;
        self
    }

    /// Finds one maximum clique. Stopped early, it gives the best so far and an upper bound.
    pub fn find(&self) -> Result<Maximum> {
        if self.algorithm == MaximumAlgorithm::Auto {
            match self.weights {
                Some(_) if self.lower_bound == 0 => return self.find_heaviest(),
                None if self.is_complement => return self.find_heaviest(),
                _ => {}
            }
        }
        if let Some(complement) = self.built_complement()? {
            return self.on(complement).find();
        }
        let gate = Gate::default();
        self.graph.unless_changed(|| self.find_with(&mut self.search(&gate, false, Needs::default())?, &gate))
    }

    /// Calls `receive` once with each maximum clique, in no fixed order, until it breaks.
    ///
    /// The clique number is proved first, so a search stopped before that calls nothing.
    /// With [`MaximumAlgorithm::Heuristic`] this is an error.
    ///
    /// ```
    /// # use std::ops::ControlFlow;
    /// # use mce_cliques::{Graph, MaximumClique, Runtime};
    /// # let runtime = Runtime::default();
    /// let square = Graph::from_edges([(1, 2), (2, 3), (3, 4), (4, 1)], &runtime)?;
    /// let mut sides = 0;
    /// MaximumClique::new(&square, &runtime).for_each(|clique| {
    ///     assert_eq!(clique.len(), 2);
    ///     sides += 1;
    ///     ControlFlow::Continue(())
    /// })?;
    /// assert_eq!(sides, 4);
    /// # Ok::<(), mce_cliques::Error>(())
    /// ```
    pub fn for_each(&self, receive: impl FnMut(&[String]) -> ControlFlow<()> + Send) -> Result<Maximum> {
        self.for_each_batch(&one_at_a_time(receive))
    }

    /// Every maximum clique as a value. As for [`Self::for_each`], the clique number is proved first.
    pub fn list<V: Vertex>(&self) -> Listing<V> {
        self.listing(|search, take| Ok(search.for_each_batch(take)?.complete))
    }

    /// `list` answers this search, with any complement built, whenever the listing is used. It says whether it came to the end.
    pub(super) fn listing<V: Vertex>(
        &self,
        list: fn(&MaximumClique<'_>, Take<'_, V>) -> Result<bool>,
    ) -> Listing<V> {
        let graph = self.graph.share();
        let weights = self.weights.cloned();
        let Self { algorithm, lower_bound, is_complement, .. } = *self;
        Listing::new(self.runtime, graph.is_small() && !is_complement, move |runtime, take| {
            let weights = weights.as_ref();
            let search =
                MaximumClique { graph: &graph, runtime, algorithm, lower_bound, weights, is_complement };
            list(&search.on(search.built_complement()?.unwrap_or(&graph)), take)
        })
    }

    /// As [`Self::for_each`], but far faster: writes each as a line, as [`Search::write_lines`](crate::Search::write_lines) does.
    pub fn write_lines(&self, out: impl Write + Send) -> Result<Maximum> {
        if let Some(complement) = self.built_complement()? {
            return self.on(complement).write_lines(out);
        }
        let gate = Gate::default();
        let stream = Stream::new(self.graph, out);
        let writers = writer_needs(self.graph, WRITER_BYTES)?;
        let (mut search, labels) = self.labelled_search(&gate, false, writers, 0)?;
        let level = search.engine.level;
        let write_batch = |batch: Batch<String>| {
            let mut lines =
                (0..batch.len()).map(|number| tsv_line(&Vec::from_iter(batch.clique(number))) + "\n");
            lines
                .try_for_each(|line| (&stream).pour(line.as_bytes()))
                .unwrap_or_else(|error| gate.fail(error));
        };
        self.list_to(&mut search, &gate, &|| match &labels {
            Some(labels) => Ok(Some(Box::new(LineWriter::new(level, labels, &stream)))),
            None => Ok(Some(Box::new(BatchWriter::new(self.graph.label_reader(None), &write_batch)))),
        })
    }

    fn for_each_batch<V: Vertex>(&self, take: Take<'_, V>) -> Result<Maximum> {
        if let Some(complement) = self.built_complement()? {
            return self.on(complement).for_each_batch(take);
        }
        let gate = Gate::default();
        let (mut search, labels) = self.labelled_search(&gate, false, batch_needs(self.graph)?, 0)?;
        let take = until_break(&gate, take);
        let writer =
            || Ok(Some(Box::new(BatchWriter::new(self.graph.label_reader(labels.as_ref()), &take)) as _));
        self.list_to(&mut search, &gate, &writer)
    }

    /// Calls `receive` with each vertex and a largest clique that holds it, in no fixed order, until
    /// it breaks. The clique starts with the vertex. A vertex in no clique as large as the lower bound
    /// is passed over. The result describes the largest of these cliques.
    ///
    /// ```
    /// # use std::ops::ControlFlow;
    /// # use mce_cliques::{Graph, MaximumClique, Runtime};
    /// # let runtime = Runtime::default();
    /// let graph = Graph::from_edges([("a", "b"), ("b", "c"), ("a", "c"), ("c", "d")], &runtime)?;
    /// let mut sizes = std::collections::BTreeMap::new();
    /// MaximumClique::new(&graph, &runtime).per_vertex(|vertex, clique| {
    ///     sizes.insert(vertex.to_owned(), clique.len());
    ///     ControlFlow::Continue(())
    /// })?;
    /// assert_eq!((sizes["c"], sizes["d"]), (3, 2));
    /// # Ok::<(), mce_cliques::Error>(())
    /// ```
    pub fn per_vertex(
        &self,
        mut receive: impl FnMut(&str, &[String]) -> ControlFlow<()> + Send,
    ) -> Result<Maximum> {
        if let Some(complement) = self.built_complement()? {
            return self.on(complement).per_vertex(receive);
        }
        let gate = Gate::default();
        let best = Incumbent::at_least(self.lower_bound);
        // All the threads share one writer.
        let Needs { shared, each_thread } = batch_needs(self.graph)?;
        let (mut search, labels) =
            self.labelled_search(&gate, true, Needs { shared: shared / 2 + each_thread, each_thread: 0 }, 0)?;
        let take = one_at_a_time(|labels: &[String]| receive(&labels[0], labels));
        let take = until_break(&gate, &take);
        let writer = Mutex::new(BatchWriter::new(self.graph.label_reader(labels.as_ref()), &take));
        let writer = || writer.lock().unwrap_or_else(PoisonError::into_inner);
        self.graph.unless_changed(|| {
            let prunings = search.per_vertex(self.lower_bound, &|vertex, clique| {
                best.raise(clique);
                let others = clique.iter().copied().filter(|&other| other != vertex);
                writer()
                    .write_one(std::iter::once(vertex).chain(others))
                    .unwrap_or_else(|error| gate.fail(error));
            })?;
            writer().flush()?;
            if gate.is_abandoned() || self.algorithm == MaximumAlgorithm::Heuristic {
                best.leave_open(self.graph.core_bound());
            }
            self.describe(&best, prunings, &gate)
        })
    }

    fn find_heaviest(&self) -> Result<Maximum> {
        let HeaviestAnswer { labels, is_proved, size_bound, weights } = self
            .graph
            .unless_changed(|| heaviest::find(self.graph, self.runtime, self.weights, self.is_complement))?;
        let is_large_enough = labels.len() >= self.lower_bound;
        Ok(Maximum {
            clique: if is_large_enough { labels } else { Vec::new() },
            optimal: is_proved && is_large_enough,
            upper_bound: size_bound,
            complete: is_proved || size_bound < self.lower_bound,
            prunings: None,
            listed: 0,
            weight: weights.map(|[weight, _]| weight),
            weight_bound: weights.map(|[_, bound]| bound),
        })
    }

    /// For the questions that take no weights, and need the complement as a graph if it is asked for.
    fn built_complement(&self) -> Result<Option<&'a Graph>> {
        if self.weights.is_some() {
            let only =
                "only the search for one clique, with the default algorithm and no lower bound, takes ";
            return Err(Error::new(ErrorKind::Usage, message![only, Setting::Weights]));
        }
        self.is_complement.then(|| self.graph.kept_complement(self.runtime)).transpose()
    }

    fn on<'s>(&'s self, graph: &'s Graph) -> MaximumClique<'s> {
        MaximumClique { graph, is_complement: false, ..self.clone() }
    }

    fn search<'s>(&'s self, gate: &'s Gate, is_per_vertex: bool, output: Needs) -> Result<MaximumSearch<'s>> {
        MaximumSearch::new(self.graph, self.runtime, gate, self.algorithm, is_per_vertex, output)
    }

    /// Maps the labels if they take little of the memory, and there is room for `writers` too. The caller holds `held` bytes.
    pub(super) fn labelled_search<'s>(
        &'s self,
        gate: &'s Gate,
        is_per_vertex: bool,
        writers: Needs,
        held: u64,
    ) -> Result<(MaximumSearch<'s>, Option<Labels>)> {
        let label_bytes = self.graph.shape().label_bytes();
        let output = Needs { shared: writers.shared + label_bytes + held, ..writers };
        if label_bytes <= self.runtime.memory.saturating_sub(PROCESS_OVERHEAD) / 8
            && let Ok(search) = self.search(gate, is_per_vertex, output)
        {
            let labels = search.engine.install(|| self.graph.map_labels(0..self.graph.shape().vertices))?;
            return Ok((search, Some(labels)));
        }
        // Batches are small then, and little more than one clique: as text, as values and as a line.
        let each_thread = 4 * self.graph.longest_labels_bytes(self.graph.degeneracy() + 1)?;
        Ok((self.search(gate, is_per_vertex, Needs { shared: held, each_thread })?, None))
    }

    fn find_with(&self, search: &mut MaximumSearch<'_>, gate: &Gate) -> Result<Maximum> {
        let best = Incumbent::at_least(self.lower_bound);
        let prunings = search.find(&best)?;
        let mut maximum = self.describe(&best, prunings, gate)?;
        // A stop that comes after the proof has cost nothing.
        maximum.complete |= maximum.optimal;
        Ok(maximum)
    }

    fn list_to(
        &self,
        search: &mut MaximumSearch<'_>,
        gate: &Gate,
        writer: &NewWriter<'_, '_>,
    ) -> Result<Maximum> {
        if self.algorithm == MaximumAlgorithm::Heuristic {
            let message = "the heuristic cannot list every maximum clique; choose an exact algorithm";
            return Err(Error::new(ErrorKind::Usage, message));
        }
        self.graph.unless_changed(|| {
            let mut maximum = self.find_with(search, gate)?;
            if maximum.optimal && !maximum.clique.is_empty() {
                let (listed, cut) = search.list(maximum.clique.len(), writer)?;
                let prunings = maximum.prunings.map(|before| before.plus(cut));
                maximum = Maximum { listed, prunings, complete: !gate.is_abandoned(), ..maximum };
            }
            Ok(maximum)
        })
    }

    fn describe(&self, best: &Incumbent, prunings: Prunings, gate: &Gate) -> Result<Maximum> {
        let mut ranks = best.clique();
        ranks.sort_unstable();
        let clique = heaviest::read_labels(self.graph, &ranks)?;
        let upper_bound = best.upper_bound().min(self.graph.core_bound());
        Ok(Maximum {
            optimal: self.algorithm != MaximumAlgorithm::Heuristic && clique.len() == upper_bound,
            clique,
            upper_bound,
            complete: !gate.is_abandoned(),
            prunings: (self.algorithm == MaximumAlgorithm::Pruning).then_some(prunings),
            listed: 0,
            weight: None,
            weight_bound: None,
        })
    }
}

/// Shows `receive` the cliques of batches that come from many threads, until it breaks.
fn one_at_a_time(
    receive: impl FnMut(&[String]) -> ControlFlow<()> + Send,
) -> impl Fn(Batch<String>) -> ControlFlow<()> + Sync {
    let receive = Mutex::new(Some(receive));
    move |batch| {
        let mut open = receive.lock().unwrap_or_else(PoisonError::into_inner);
        let Some(receive) = open.as_mut() else { return ControlFlow::Break(()) };
        let mut labels = Vec::new();
        let flow = (0..batch.len()).try_for_each(|number| {
            labels.resize(batch.places(number).len(), String::new());
            labels.iter_mut().zip(batch.clique(number)).for_each(|(label, own)| label.clone_from(own));
            receive(&labels)
        });
        open.take_if(|_| flow.is_break());
        flow
    }
}
