//! A query of a graph, and its answers that come all at once.

use std::collections::BTreeMap;
use std::ops::ControlFlow::Continue;
use std::path::PathBuf;
use std::sync::Arc;

use mce_cliques::{BigCount, Contents, Graph, Runtime, Search};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyInt;

use crate::graph::NativeGraph;
use crate::job::Resources;
use crate::listing::{Listing, Origin};

/// A count of any size, as an `int`.
pub struct WholeCount(pub BigCount);

pub type Histogram = BTreeMap<u64, WholeCount>;

pub fn histogram(counts: BTreeMap<u64, BigCount>) -> Histogram {
    counts.into_iter().map(|(size, count)| (size, WholeCount(count))).collect()
}

impl<'py> IntoPyObject<'py> for WholeCount {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        match self.0.to_u64() {
            Some(count) => Ok(PyInt::new(py, count).into_any()),
            // `int` refuses text of over 4,300 digits.
            None => {
                py.import("decimal")?.call_method1("Decimal", (self.0.to_string(),))?.call_method0("__int__")
            }
        }
    }
}

/// The package's `Selection`.
#[derive(FromPyObject)]
struct Selection {
    min_size: Option<u32>,
    max_size: Option<u32>,
    containing: Vec<String>,
    limit: Option<u64>,
    all_cliques: bool,
}

#[pyclass(frozen, module = "mce_cliques._native")]
#[derive(Clone)]
pub struct NativeSearch {
    pub query: Query,
    pub has_integer_labels: bool,
    pub resources: Resources,
}

/// What a job's thread is given. It holds no Python object: dropping one there takes a lock, which a forked
/// child could inherit.
#[derive(Clone)]
pub struct Query {
    graph: Arc<Graph>,
    selection: Arc<Selection>,
}

impl Query {
    pub fn on<'a>(&'a self, runtime: &'a Runtime) -> Search<'a> {
        let Selection { min_size, max_size, ref containing, limit, all_cliques } = *self.selection;
        let search = Search::new(&self.graph, runtime);
        let search = search.min_size(min_size.unwrap_or(1)).max_size(max_size.unwrap_or(u32::MAX));
        let search =
            limit.into_iter().fold(containing.iter().fold(search, Search::containing), Search::limit);
        if all_cliques { search.all_cliques() } else { search }
    }
}

impl NativeSearch {
    fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        ask: impl FnOnce(Search<'_>) -> mce_cliques::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let query = self.query.clone();
        self.resources.run(py, move |runtime| ask(query.on(runtime)))
    }
}

fn contents(format: &str) -> PyResult<Contents> {
    let known = [Contents::Tsv, Contents::Packed, Contents::Parquet];
    known.into_iter().find(|contents| contents.name() == format).ok_or_else(|| {
        PyValueError::new_err(format!("`format` must be \"tsv\", \"packed\" or \"parquet\", not {format:?}"))
    })
}

#[pymethods]
impl NativeSearch {
    #[new]
    fn new(graph: &NativeGraph, selection: Selection, resources: Resources) -> Self {
        let query = Query { graph: graph.graph.clone(), selection: Arc::new(selection) };
        Self { query, has_integer_labels: graph.has_integer_labels, resources }
    }

    fn count(&self, py: Python<'_>) -> PyResult<WholeCount> {
        self.run(py, |search| Ok(WholeCount(search.big_count()?.cliques)))
    }

    fn histogram(&self, py: Python<'_>) -> PyResult<Histogram> {
        self.run(py, |search| Ok(histogram(search.big_histogram()?.histogram)))
    }

    fn top(&self, py: Python<'_>, count: u64) -> PyResult<Vec<Vec<String>>> {
        self.run(py, move |search| {
            let mut cliques = Vec::new();
            search.top(count, |clique| {
                cliques.push(clique.to_vec());
                Continue(())
            })?;
            Ok(cliques)
        })
    }

    fn per_vertex(&self, py: Python<'_>) -> PyResult<Vec<(String, WholeCount, u64)>> {
        self.run(py, |search| {
            let mut rows = Vec::new();
            let keep = |label: &str, cliques: &BigCount, largest| {
                rows.push((label.to_owned(), WholeCount(cliques.clone()), largest));
                Continue(())
            };
            search.big_per_vertex(keep).map(|_| rows)
        })
    }

    fn estimate(&self, py: Python<'_>, format: &str) -> PyResult<Vec<(&'static str, f64)>> {
        let contents = contents(format)?;
        let figures = self.run(py, move |search| search.estimate(contents))?;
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

    fn save(
        &self,
        py: Python<'_>,
        dir: PathBuf,
        format: &str,
        part: (u32, u32),
        overwrite: bool,
    ) -> PyResult<()> {
        let contents = contents(format)?;
        self.run(py, move |search| {
            search.part(part.0, part.1).overwrite(overwrite).big_save(dir, contents).map(drop)
        })
    }

    fn listing(&self) -> Listing {
        Listing(Origin::Search(self.clone()))
    }
}
