//! Making a graph, and the questions that are not a [`Search`](mce_cliques::Search).

use std::ops::ControlFlow::Continue;
use std::path::PathBuf;
use std::sync::Arc;

use mce_cliques::binding::{LabelType, label_type};
use mce_cliques::{Column, Graph, MaximumClique, ReadOptions, Runtime, VertexWeights, communities};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::errors::exception;
use crate::frames::{FrameEdges, NumberedEdges, StoredColumn};
use crate::job::Resources;
use crate::search::{Histogram, WholeCount, histogram};

/// The package's `Reading`.
#[derive(FromPyObject)]
pub struct Reading {
    input_format: Option<String>,
    columns: Option<[ColumnChoice; 2]>,
    header: Option<bool>,
    delimiter: Option<char>,
    comment: Option<String>,
    encoding: Option<String>,
    member: Option<String>,
    min_weight: Option<f64>,
    max_weight: Option<f64>,
    abs_weight: bool,
    weight_column: Option<ColumnChoice>,
    mutual: bool,
    vertices: Option<PathBuf>,
    label: Option<String>,
    drop_missing: bool,
}

#[derive(FromPyObject)]
enum ColumnChoice {
    Number(usize),
    Name(String),
}

impl From<ColumnChoice> for Column {
    fn from(choice: ColumnChoice) -> Self {
        match choice {
            ColumnChoice::Number(number) => Self::Number(number),
            ColumnChoice::Name(name) => name.as_str().into(),
        }
    }
}

impl Reading {
    pub fn options(self) -> PyResult<ReadOptions> {
        let ascii = |delimiter: char| match delimiter.is_ascii() {
            true => Ok(delimiter as u8),
            false => Err(PyValueError::new_err("`delimiter` must be an ASCII character")),
        };
        let mut options = ReadOptions::default();
        options.format = self.input_format.map(|name| name.parse()).transpose().map_err(exception)?;
        options.columns = self.columns.map(|pair| pair.map(Column::from));
        options.delimiter = self.delimiter.map(ascii).transpose()?;
        options.weight_column = self.weight_column.map(Column::from);
        options.header = self.header;
        options.comment = self.comment;
        options.encoding = self.encoding;
        options.member = self.member;
        options.label = self.label;
        options.min_weight = self.min_weight;
        options.max_weight = self.max_weight;
        options.abs_weight = self.abs_weight;
        options.drop_missing = self.drop_missing;
        options.mutual = self.mutual;
        options.vertices = self.vertices;
        Ok(options)
    }
}

#[derive(FromPyObject)]
enum WeightSource {
    File(PathBuf),
    /// Each label with its weight.
    Pairs(Vec<(String, String)>),
}

#[pyclass(frozen, module = "mce_cliques._native")]
pub struct NativeGraph {
    pub graph: Arc<Graph>,
    #[pyo3(get)]
    pub has_integer_labels: bool,
}

impl NativeGraph {
    fn build(
        py: Python<'_>,
        resources: &Resources,
        make: impl FnOnce(&Runtime) -> mce_cliques::Result<Graph> + Send + 'static,
    ) -> PyResult<Self> {
        resources.run(py, |runtime| {
            let graph = Arc::new(make(runtime)?);
            Ok(Self { has_integer_labels: label_type(&graph)? == LabelType::Integers, graph })
        })
    }
}

#[pymethods]
impl NativeGraph {
    #[staticmethod]
    fn read(py: Python<'_>, paths: Vec<PathBuf>, reading: Reading, resources: Resources) -> PyResult<Self> {
        let options = reading.options()?;
        let Some(path) = paths.iter().find(|path| Graph::is_graph_file(path)).cloned() else {
            return Self::build(py, &resources, move |runtime| Graph::from_inputs(&paths, &options, runtime));
        };
        let refusal = if paths.len() > 1 {
            "it cannot be joined with other inputs"
        } else if options != ReadOptions::default() {
            "keywords that say how to read an input cannot apply"
        } else {
            return Self::build(py, &resources, |_| Graph::open(path));
        };
        Err(PyValueError::new_err(format!("{path:?} is prepared already, so {refusal}")))
    }

    #[staticmethod]
    fn numbered(
        py: Python<'_>,
        vertices: u32,
        pairs: PyBackedBytes,
        weights: Option<StoredColumn>,
        labels: Option<Vec<String>>,
        reading: Reading,
        resources: Resources,
    ) -> PyResult<Self> {
        let options = reading.options()?;
        let edges = NumberedEdges { vertices, pairs, weights, labels };
        Self::build(py, &resources, move |runtime| edges.graph(options, runtime))
    }

    #[staticmethod]
    fn of_frame(frame: &Bound<'_, PyAny>, resources: Resources) -> PyResult<Self> {
        let options = frame.getattr("reading")?.extract::<Reading>()?.options()?;
        let edges: FrameEdges = frame.extract()?;
        Self::build(frame.py(), &resources, move |runtime| edges.graph(&options, runtime))
    }

    fn complement(&self, py: Python<'_>, resources: Resources) -> PyResult<Self> {
        let graph = self.graph.clone();
        Self::build(py, &resources, move |runtime| graph.complement(runtime))
    }

    /// The vertices, the edges and the degeneracy.
    fn shape(&self) -> (u64, u64, u64) {
        (self.graph.vertices(), self.graph.edges(), self.graph.degeneracy())
    }

    fn has_label(&self, py: Python<'_>, label: &str) -> PyResult<bool> {
        py.detach(|| self.graph.has_label(label)).map_err(exception)
    }

    fn count_independent_sets(
        &self,
        py: Python<'_>,
        by_size: bool,
        resources: Resources,
    ) -> PyResult<(WholeCount, Histogram)> {
        let graph = self.graph.clone();
        let outcome = resources
            .run(py, move |runtime| mce_cliques::count_independent_sets(&graph, by_size, runtime))?;
        Ok((WholeCount(outcome.cliques), histogram(outcome.histogram)))
    }

    fn maximum(
        &self,
        py: Python<'_>,
        weights: Option<WeightSource>,
        complement: bool,
        resources: Resources,
    ) -> PyResult<Vec<String>> {
        let graph = self.graph.clone();
        resources.run(py, move |runtime| {
            let weights = weights.map(|source| match source {
                WeightSource::File(path) => VertexWeights::read(&graph, path, runtime),
                WeightSource::Pairs(pairs) => VertexWeights::from_pairs(&graph, pairs, runtime),
            });
            let weights = weights.transpose()?;
            let search = MaximumClique::new(&graph, runtime);
            Ok(weights.iter().fold(search.complement(complement), MaximumClique::weights).find()?.clique)
        })
    }

    fn communities(&self, py: Python<'_>, k: u32, resources: Resources) -> PyResult<Vec<Vec<String>>> {
        let graph = self.graph.clone();
        resources.run(py, move |runtime| {
            let mut found = Vec::new();
            communities(&graph, k, runtime, |members| {
                found.push(members.collect());
                Continue(())
            })?;
            Ok(found)
        })
    }
}
