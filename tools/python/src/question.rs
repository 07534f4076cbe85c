//! Each question, as a call of the library's. A vertex crosses as its label.

use std::ops::ControlFlow::{self, Continue};
use std::path::PathBuf;
use std::sync::Arc;

use mce_cliques::{Contents, Graph, MaximumClique, Runtime, Search, VertexWeights, communities};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::counts::{Histogram, WholeCount, histogram};
use crate::errors::Failure;
use crate::graph::NativeGraph;
use crate::job::Resources;
use crate::listing::{Listing, Origin};

type Labels = Vec<String>;

/// The package's `Selection`: the sizes, `containing`, `limit`, `complement`, and whether all cliques count.
#[derive(FromPyObject)]
struct Selection(Option<u32>, Option<u32>, Labels, Option<u64>, bool, bool);

#[derive(FromPyObject)]
enum WeightSource {
    File(PathBuf),
    /// Each label with its weight.
    Pairs(Vec<(String, String)>),
}

/// What a job's thread is given. It holds no Python object: dropping one there takes a lock, which a forked
/// child could inherit.
pub struct Query {
    graph: Arc<Graph>,
    selection: Selection,
    pub has_integer_labels: bool,
}

impl Query {
    pub fn search<'a>(&'a self, runtime: &'a Runtime) -> Search<'a> {
        let Selection(min_size, max_size, ref containing, limit, complement, all_cliques) = self.selection;
        let search = Search::new(&self.graph, runtime).complement(complement);
        let search = search.min_size(min_size.unwrap_or(1)).max_size(max_size.unwrap_or(u32::MAX));
        let search =
            limit.into_iter().fold(containing.iter().fold(search, Search::containing), Search::limit);
        if all_cliques { search.all_cliques() } else { search }
    }

    pub fn maximum<'a>(&'a self, runtime: &'a Runtime) -> MaximumClique<'a> {
        let Selection(min_size, .., complement, _) = self.selection;
        MaximumClique::new(&self.graph, runtime)
            .complement(complement)
            .lower_bound(min_size.unwrap_or(0) as usize)
    }
}

#[pyclass(frozen, module = "mce_cliques._native")]
pub struct Question {
    query: Arc<Query>,
    resources: Resources,
    is_quick: bool,
}

impl Question {
    /// `ask` gives the answer, and whether it is complete.
    fn answer<T: Send + 'static>(
        &self,
        py: Python<'_>,
        ask: impl FnOnce(&Query, &Runtime) -> mce_cliques::Result<(T, bool)> + Send + 'static,
    ) -> PyResult<T> {
        let query = self.query.clone();
        self.resources.run(py, self.is_quick, move |runtime| match ask(&query, runtime)? {
            (answer, true) => Ok(answer),
            (_, false) => Err(Failure::Stopped),
        })
    }

    /// `ask` passes on each row of the answer, and gives whether they are all.
    fn rows<T: Send + 'static>(
        &self,
        py: Python<'_>,
        ask: impl FnOnce(
            &Query,
            &Runtime,
            &mut (dyn FnMut(T) -> ControlFlow<()> + Send),
        ) -> mce_cliques::Result<bool>
        + Send
        + 'static,
    ) -> PyResult<Vec<T>> {
        self.answer(py, |query, runtime| {
            let mut rows = Vec::new();
            let is_complete = ask(query, runtime, &mut |row| {
                rows.push(row);
                Continue(())
            })?;
            Ok((rows, is_complete))
        })
    }

    fn listing(&self, origin: impl FnOnce(Arc<Query>) -> Origin) -> Listing {
        Listing {
            origin: origin(self.query.clone()),
            resources: self.resources.clone(),
            is_quick: self.is_quick,
        }
    }
}

fn contents(format: &str) -> PyResult<Contents> {
    let known = [Contents::Tsv, Contents::Packed, Contents::Parquet];
    known.into_iter().find(|contents| contents.name() == format).ok_or_else(|| {
        PyValueError::new_err(format!("`format` must be \"tsv\", \"packed\" or \"parquet\", not {format:?}"))
    })
}

#[pymethods]
impl Question {
    #[new]
    fn new(graph: &NativeGraph, selection: Selection, resources: Resources) -> PyResult<Self> {
        // A listing starts later, and a wrong keyword should not wait for that.
        resources.memory()?;
        let NativeGraph { ref graph, has_integer_labels } = *graph;
        let Selection(.., complement, _) = selection;
        let is_quick = graph.is_small() && !complement;
        Ok(Self {
            query: Query { graph: graph.clone(), selection, has_integer_labels }.into(),
            resources,
            is_quick,
        })
    }

    fn cliques(&self) -> Listing {
        self.listing(Origin::Search)
    }

    fn all_maximum(&self) -> Listing {
        self.listing(Origin::Maximum)
    }

    fn partition(&self) -> Listing {
        self.listing(Origin::Partition)
    }

    fn sample(&self, draws: u64, seed: u64) -> Listing {
        Listing {
            is_quick: self.is_quick && draws <= 1000,
            ..self.listing(|query| Origin::Sample(query, draws, seed))
        }
    }

    /// Without a `count` it gives the best of each vertex, in a clique that starts with that.
    fn best(
        &self,
        py: Python<'_>,
        count: Option<u64>,
        score: String,
        is_lowest: bool,
    ) -> PyResult<Vec<(f64, Labels)>> {
        self.rows(py, move |query, runtime, keep| {
            let best = query.search(runtime).best(score.parse()?).lowest(is_lowest);
            let keep = |score, clique: &[String]| keep((score, clique.to_vec()));
            match count {
                Some(count) => best.top(count, keep),
                None => best.per_vertex(keep),
            }
            .map(|outcome| outcome.complete)
        })
    }

    fn count(&self, py: Python<'_>) -> PyResult<WholeCount> {
        self.answer(py, |query, runtime| {
            let outcome = query.search(runtime).big_count()?;
            Ok((WholeCount(outcome.cliques), outcome.complete))
        })
    }

    fn histogram(&self, py: Python<'_>) -> PyResult<Histogram> {
        self.answer(py, |query, runtime| {
            let outcome = query.search(runtime).big_histogram()?;
            Ok((histogram(outcome.histogram), outcome.complete))
        })
    }

    fn top(&self, py: Python<'_>, count: u64) -> PyResult<Vec<Labels>> {
        self.rows(py, move |query, runtime, keep| {
            Ok(query.search(runtime).top(count, |clique| keep(clique.to_vec()))?.complete)
        })
    }

    fn per_vertex(&self, py: Python<'_>) -> PyResult<Vec<(String, WholeCount, u64)>> {
        self.rows(py, |query, runtime, keep| {
            let outcome = query.search(runtime).big_per_vertex(|label, cliques, largest| {
                keep((label.to_owned(), WholeCount(cliques.clone()), largest))
            });
            Ok(outcome?.complete)
        })
    }

    /// The clique, and after a stop a bound on the size or the weight of any.
    fn maximum(&self, py: Python<'_>, weights: Option<WeightSource>) -> PyResult<(Labels, Option<String>)> {
        self.answer(py, |query, runtime| {
            let weights = weights.map(|source| match source {
                WeightSource::File(path) => VertexWeights::read(&query.graph, path, runtime),
                WeightSource::Pairs(pairs) => VertexWeights::from_pairs(&query.graph, pairs, runtime),
            });
            let weights = weights.transpose()?;
            let found = weights.iter().fold(query.maximum(runtime), MaximumClique::weights).find()?;
            let bound =
                || found.weight_bound.map_or(found.upper_bound.to_string(), |bound| bound.to_string());
            let bound = (!found.complete).then(bound);
            Ok(((found.clique, bound), true))
        })
    }

    /// Each clique starts with its vertex.
    fn maximum_per_vertex(&self, py: Python<'_>) -> PyResult<Vec<Labels>> {
        self.rows(py, |query, runtime, keep| {
            Ok(query.maximum(runtime).per_vertex(|_, clique| keep(clique.to_vec()))?.complete)
        })
    }

    fn communities(&self, py: Python<'_>, k: u32) -> PyResult<Vec<Labels>> {
        self.rows(py, move |query, runtime, keep| {
            communities(&query.graph, k, runtime, |members| keep(members.collect())).map(|()| true)
        })
    }

    fn estimate(&self, py: Python<'_>, format: &str) -> PyResult<Vec<(&'static str, f64)>> {
        let contents = contents(format)?;
        let figures =
            self.answer(py, move |query, runtime| Ok((query.search(runtime).estimate(contents)?, true)))?;
        Ok(vec![
            ("cliques", figures.cliques),
            ("cliques_low", figures.cliques_low),
            ("cliques_high", figures.cliques_high),
            ("seconds", figures.seconds),
            ("seconds_low", figures.seconds_low),
            ("seconds_high", figures.seconds_high),
            ("bytes", figures.bytes),
            ("bytes_low", figures.bytes_low),
            ("bytes_high", figures.bytes_high),
            ("count_seconds", figures.count_seconds),
            ("read_bytes", figures.read_bytes),
            ("temp_bytes", figures.temp_bytes),
        ])
    }

    /// It is never quick, since it waits for the disk.
    fn save(
        &self,
        py: Python<'_>,
        dir: PathBuf,
        format: &str,
        part: (u32, u32),
        overwrite: bool,
    ) -> PyResult<()> {
        let contents = contents(format)?;
        let slow = Self { query: self.query.clone(), resources: self.resources.clone(), is_quick: false };
        slow.answer(py, move |query, runtime| {
            let search = query.search(runtime).part(part.0, part.1).overwrite(overwrite);
            Ok(((), search.big_save(dir, contents)?.complete))
        })
    }
}
