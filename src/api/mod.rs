//! The public face of a search: it joins a graph, the scheduler and an output.

#[allow(missing_docs, reason = "it is no part of the public library")]
pub mod binding;
mod check;
mod communities;
mod counts;
mod estimate;
mod folder;
mod forecast;
mod heaviest;
mod independent_sets;
mod listing;
mod maximum;
mod outcome;
mod question;
mod regular_pauses;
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
pub use listing::{Cliques, Listing};
pub use maximum::{Maximum, MaximumClique};
pub use outcome::Outcome;
pub use vertex_weights::VertexWeights;
pub use weight::Weight;

use crate::count::BigCount;
use crate::engine::{Checkpoints, Gate, Needs, Part, Selection};
use crate::error::{Error, ErrorKind, Message, Result, Setting, message};
use crate::graph::{Graph, Labels};
use crate::output::{
    Batch, BatchWriter, Compressor, Drain, LineWriter, PARQUET_WRITER_BYTES, PackedWriter, ParquetWriter,
    Stream, Vertex, WRITER_BYTES,
};
use crate::problems::k_cliques::KCliqueSearch;
use crate::problems::maximal::{Algorithm, MaximalSearch};
use crate::problems::{BoxedWriter, SizeRange, Tally};
use crate::runtime::{MIB, Runtime};
use crate::store::{Contents, MOST_PARTS, Query};
use forecast::{Destination, Start};
use listing::{Take, batch_needs, until_break};
use question::Question;
use regular_pauses::RegularPauses;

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

    /// The cliques as values, by an iterator or by a fold on many threads.
    pub fn list<V: Vertex>(&self) -> Listing<V> {
        let graph = self.graph.share();
        let Self { algorithm, query, part, .. } = self.clone();
        Listing::new(self.runtime, move |runtime, take| {
            let search = Search { algorithm, query: query.clone(), part, ..Search::new(&graph, runtime) };
            Ok(search.for_each_batch(take)?.complete)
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
        self.for_each_batch(&visit_each)?.narrowed(COUNTING)
    }

    /// Writes each clique as a line of labels separated by tabs, escaped as by [`tsv_line`](crate::tsv_line).
    pub fn write_lines(&self, out: impl Write + Send) -> Result<Outcome> {
        let (engine, labels) = self.labelled_engine(writer_needs(self.graph, WRITER_BYTES)?)?;
        let stream = Stream::new(self.graph, out);
        let writer = || Ok(Some(Box::new(LineWriter::new(engine.level(), &labels, &stream)) as _));
        self.run_to(Destination::Consumer, &engine, &self.gate(0), writer, None)?.narrowed(COUNTING)
    }

    fn for_each_batch<V: Vertex>(&self, take: Take<'_, V>) -> Result<Outcome<BigCount>> {
        let (engine, labels) = self.labelled_engine(batch_needs(self.graph)?)?;
        let gate = self.gate(0);
        let take = until_break(&gate, take);
        let writer =
            || Ok(Some(Box::new(BatchWriter::new(self.graph.label_reader(Some(&labels)), &take)) as _));
        // A slow search must not sit on the few cliques that it has found.
        let mut pauses = RegularPauses::new(|_| self.graph.check_unchanged());
        self.run_to(Destination::Consumer, &engine, &gate, writer, Some(&mut pauses))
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

    /// With all the labels mapped, beside what the writers need.
    fn labelled_engine(&self, writers: Needs) -> Result<(Question<'a>, Labels)> {
        let shape = self.graph.shape();
        let engine = self.engine(Needs { shared: writers.shared + shape.label_bytes(), ..writers })?;
        let labels = engine.engine().map_labels()?;
        Ok((engine, labels))
    }

    fn engine_for(&self, contents: Contents) -> Result<(Question<'a>, Option<Labels>)> {
        if !contents.has_shards() {
            return Ok((self.engine(Needs { shared: MIB, each_thread: 0 })?, None));
        }
        let buffers = if contents == Contents::Parquet { PARQUET_WRITER_BYTES } else { WRITER_BYTES };
        let (engine, labels) = self.labelled_engine(writer_needs(self.graph, buffers)?)?;
        Ok((engine, Some(labels)))
    }

    fn gate(&self, found: u64) -> Gate {
        Gate::new(self.runtime, self.query.limit.map(|limit| limit.saturating_sub(found)))
    }

    fn run_to<'w>(
        &self,
        destination: Destination<'_>,
        engine: &Question<'_>,
        gate: &'w Gate,
        writer: impl Fn() -> Result<BoxedWriter<'w>> + Sync,
        pauses: Option<&mut dyn Checkpoints<Tally>>,
    ) -> Result<Outcome<BigCount>> {
        self.graph.unless_changed(|| {
            let Some(plan) = engine.plan()? else { return Ok(Outcome::new(Tally::default(), false)) };
            let start = Start { frontier: plan.frontier, found: Tally::default(), seconds: 0.0 };
            self.run_with_forecast(engine, start, gate, &writer, destination, pauses)
        })
    }
}

/// Each writer has its `buffers`, and holds one subproblem's labels a few times over.
fn writer_needs(graph: &Graph, buffers: u64) -> Result<Needs> {
    let largest = graph.degeneracy() + 1;
    Ok(Needs {
        shared: MIB,
        each_thread: buffers + 8 * (16 * largest + graph.longest_labels_bytes(largest)?),
    })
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
