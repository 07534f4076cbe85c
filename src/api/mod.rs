//! The public face of a search: it joins a graph, the scheduler and an output.

#[allow(missing_docs, reason = "it is no part of the public library")]
pub mod binding;
mod check;
mod communities;
mod counts;
mod estimate;
mod folder;
mod heaviest;
mod independent_sets;
mod labelled;
mod maximum;
mod outcome;
mod outlook;
mod question;
// It serves the benchmarks alone, but `Search::simulate` is released.
#[path = "../../benches/simulation/mod.rs"]
mod simulation;
#[cfg(test)]
mod tests;
mod top;
mod vertex_weights;
mod weight;

use std::io::Write;
use std::ops::ControlFlow;
use std::time::Duration;

pub use communities::communities;
pub use estimate::Estimate;
pub use independent_sets::count_independent_sets;
pub use maximum::{Maximum, MaximumClique};
pub use outcome::Outcome;
pub use vertex_weights::VertexWeights;
pub use weight::Weight;

use crate::count::BigCount;
use crate::engine::{Gate, Needs, Part, Selection};
use crate::error::{Error, ErrorKind, Message, Result, Setting, message};
use crate::graph::{Graph, Labels};
use crate::output::{
    Callback, Compressor, Drain, LineWriter, PARQUET_WRITER_BYTES, PackedWriter, ParquetWriter, Stream,
    WRITER_BYTES,
};
use crate::problems::k_cliques::KCliqueSearch;
use crate::problems::maximal::{Algorithm, MaximalSearch};
use crate::problems::{BoxedWriter, SizeRange, Tally};
use crate::runtime::{MIB, Runtime};
use crate::store::{Contents, MOST_PARTS, Query};
use outlook::{Delivery, Start};
use question::Question;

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
    graph: &'a Graph,
    runtime: &'a Runtime,
    algorithm: Algorithm,
    query: Query,
    /// Counted from 1, and not checked yet.
    part: (u32, u32),
    overwrite: bool,
    checkpoint_interval: Option<Duration>,
}

impl<'a> Search<'a> {
    /// A search for all the maximal cliques of `graph`. A vertex without edges is a clique of one.
    pub fn new(graph: &'a Graph, runtime: &'a Runtime) -> Self {
        Self {
            graph,
            runtime,
            algorithm: Algorithm::Auto,
            query: Query { sizes: SizeRange::ALL, containing: Vec::new(), limit: None, all_cliques: false },
            part: (1, 1),
            overwrite: false,
            checkpoint_interval: None,
        }
    }

    /// Uses this algorithm. A saved run may be continued with another.
    pub fn algorithm(mut self, algorithm: Algorithm) -> Self {
        self.algorithm = algorithm;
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
        self.query.all_cliques = true;
        self
    }

    /// Only cliques of at least this many vertices.
    pub fn min_size(mut self, vertices: u32) -> Self {
        self.query.sizes.min = vertices.max(1);
        self
    }

    /// Only cliques of at most this many vertices. They are still maximal in the whole graph.
    pub fn max_size(mut self, vertices: u32) -> Self {
        self.query.sizes.max = vertices;
        self
    }

    /// Only cliques that hold the vertex with this label, and any named before.
    pub fn containing(mut self, label: impl Into<String>) -> Self {
        let label = label.into();
        if let Err(at) = self.query.containing.binary_search(&label) {
            self.query.containing.insert(at, label);
        }
        self
    }

    /// Stops after exactly this many cliques, if there are that many. Which ones is not fixed.
    pub fn limit(mut self, cliques: u64) -> Self {
        self.query.limit = Some(cliques);
        self
    }

    /// Does only share `index` of `count`, counted from 1. The shares are even in work, and the same on any machine.
    pub fn part(mut self, index: u32, count: u32) -> Self {
        self.part = (index, count);
        self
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
        let ((engine, labels), gate) = (self.labelled_engine(0)?, self.gate(0));
        self.run(&engine, &gate, || Ok(Some(Box::new(Callback::new(&labels, &gate, &visit)))))?
            .narrowed(COUNTING)
    }

    /// Writes each clique as a line of labels separated by tabs, escaped as by [`tsv_line`](crate::tsv_line).
    pub fn write_lines(&self, out: impl Write + Send) -> Result<Outcome> {
        let ((engine, labels), stream) = (self.labelled_engine(0)?, Stream::new(out));
        self.run(&engine, &self.gate(0), || {
            Ok(Some(Box::new(LineWriter::new(engine.level(), &labels, &stream))))
        })?
        .narrowed(COUNTING)
    }

    fn checked_part(&self) -> Result<Part> {
        let usage = |message: Message| Err(Error::new(ErrorKind::Usage, message));
        match self.part {
            (index, count) if !(1..=count).contains(&index) || count > MOST_PARTS => usage(message![
                "there is no part {index}/{count}; parts count from 1, and there are at most {MOST_PARTS}"
            ]),
            (_, 2..) if self.query.limit.is_some() => usage(message![
                "parts cannot share a limit; leave out ",
                Setting::Part,
                " or ",
                Setting::Limit
            ]),
            (index, count) => Ok(Part { index: index - 1, count }),
        }
    }

    fn engine(&self, needs: Needs) -> Result<Question<'a>> {
        let Query { sizes, ref containing, limit, all_cliques } = self.query;
        let required = containing.iter().map(|label| self.graph.find_label(label)).collect::<Result<_>>()?;
        let mut selection = Selection::new(self.graph, sizes.min, required, self.checked_part()?)?;
        if sizes.min > sizes.max || limit == Some(0) {
            selection.ranks = 0..0;
        }
        match all_cliques {
            true => KCliqueSearch::new(self.graph, self.runtime, selection, sizes, needs).map(Question::All),
            false => MaximalSearch::new(self.graph, self.runtime, self.algorithm, selection, sizes, needs)
                .map(Question::Maximal),
        }
    }

    /// Each thread's writer takes `extra_bytes` more than one of lines.
    fn labelled_engine(&self, extra_bytes: u64) -> Result<(Question<'a>, Labels)> {
        let (shape, each_thread) = (self.graph.shape(), writer_bytes(self.graph) + extra_bytes);
        let engine = self.engine(Needs { shared: shape.label_bytes() + MIB, each_thread })?;
        let labels = engine.engine().map_labels()?;
        Ok((engine, labels))
    }

    fn engine_for(&self, contents: Contents) -> Result<(Question<'a>, Option<Labels>)> {
        let extra_bytes = if contents == Contents::Parquet { PARQUET_WRITER_BYTES - WRITER_BYTES } else { 0 };
        match contents.has_shards() {
            true => self.labelled_engine(extra_bytes).map(|(engine, labels)| (engine, Some(labels))),
            false => Ok((self.engine(Needs { shared: MIB, each_thread: 0 })?, None)),
        }
    }

    fn gate(&self, found: u64) -> Gate {
        Gate::new(self.runtime, self.query.limit.map(|limit| limit.saturating_sub(found)))
    }

    fn run<'w>(
        &self,
        engine: &Question<'_>,
        gate: &'w Gate,
        writer: impl Fn() -> Result<BoxedWriter<'w>> + Sync,
    ) -> Result<Outcome<BigCount>> {
        self.run_to(Delivery::Consumer, engine, gate, writer)
    }

    fn run_to<'w>(
        &self,
        destination: Delivery<'_>,
        engine: &Question<'_>,
        gate: &'w Gate,
        writer: impl Fn() -> Result<BoxedWriter<'w>> + Sync,
    ) -> Result<Outcome<BigCount>> {
        self.graph.unless_changed(|| {
            let Some(plan) = engine.plan()? else { return Ok(Outcome::new(Tally::default(), false)) };
            let start = Start { frontier: plan.frontier, found: Tally::default(), seconds: 0.0 };
            self.run_with_outlook(engine, start, gate, &writer, destination, None)
        })
    }
}

/// What each thread's writer takes. It holds one subproblem's labels a few times over.
fn writer_bytes(graph: &Graph) -> u64 {
    WRITER_BYTES + 8 * graph.degeneracy() * (16 + graph.shape().label_bytes() / graph.vertices().max(1))
}

/// `labels` must be there when `contents` has shards.
fn writer<'w>(
    engine: &Question<'_>,
    contents: Contents,
    labels: Option<&'w Labels>,
    drain: impl Drain + 'w,
) -> Result<BoxedWriter<'w>> {
    Ok(match (contents, labels) {
        (Contents::Count, _) => None,
        (Contents::Histogram, _) | (_, None) => Some(Box::new(())),
        (Contents::Tsv, Some(labels)) => {
            let lines = LineWriter::compressed(engine.level(), labels, drain)?;
            Some(Box::new(if matches!(engine, Question::All(_)) { lines.without_search() } else { lines }))
        }
        (Contents::Packed, Some(labels)) => {
            Some(Box::new(PackedWriter::new(engine.level(), labels, Compressor::new(drain)?)))
        }
        (Contents::Parquet, Some(labels)) => {
            let label_type = engine.engine().graph.label_type()?;
            Some(Box::new(ParquetWriter::new(engine.level(), labels, label_type, drain)?))
        }
    })
}
