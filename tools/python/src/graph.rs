//! Making a graph.

use std::path::PathBuf;
use std::sync::Arc;

use mce_cliques::{Column, Graph, ReadOptions, Runtime};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::errors::exception;
use crate::frames::{FrameEdges, NumberedEdges, StoredColumn};
use crate::job::Resources;

/// So many vertices and ends of edges make a graph in under a millisecond.
const QUICK_VERTICES: u32 = 1000;
const QUICK_PAIR_BYTES: usize = 8 * 16_000;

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
    keep_weights: bool,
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
        options.keep_weights = self.keep_weights;
        options.mutual = self.mutual;
        options.vertices = self.vertices;
        Ok(options)
    }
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
        is_quick: bool,
        make: impl FnOnce(&Runtime) -> mce_cliques::Result<Graph> + Send + 'static,
    ) -> PyResult<Self> {
        resources.run(py, is_quick, |runtime| {
            let graph = Arc::new(make(runtime)?);
            Ok(Self { has_integer_labels: graph.has_integer_labels()?, graph })
        })
    }
}

#[pymethods]
impl NativeGraph {
    #[staticmethod]
    fn read(py: Python<'_>, paths: Vec<PathBuf>, reading: Reading, resources: Resources) -> PyResult<Self> {
        let options = reading.options()?;
        Self::build(py, &resources, false, move |runtime| Graph::load(&paths, &options, runtime))
    }

    #[staticmethod]
    fn numbered(
        py: Python<'_>,
        vertices: u32,
        pairs: PyBackedBytes,
        weights: Option<StoredColumn>,
        labels: Option<Vec<String>>,
        reading: Option<Reading>,
        resources: Resources,
    ) -> PyResult<Self> {
        let is_quick = vertices <= QUICK_VERTICES
            && pairs.len() <= QUICK_PAIR_BYTES
            && labels.is_none()
            && reading.is_none();
        let options = reading.map(Reading::options).transpose()?.unwrap_or_default();
        let edges = NumberedEdges { vertices, pairs, weights, labels };
        Self::build(py, &resources, is_quick, move |runtime| edges.graph(options, runtime))
    }

    #[staticmethod]
    fn of_frame(frame: &Bound<'_, PyAny>, resources: Resources) -> PyResult<Self> {
        let options = frame.getattr("reading")?.extract::<Reading>()?.options()?;
        let edges: FrameEdges = frame.extract()?;
        Self::build(frame.py(), &resources, false, move |runtime| edges.graph(&options, runtime))
    }

    /// The vertices, the edges and the degeneracy.
    fn shape(&self) -> (u64, u64, u64) {
        (self.graph.vertices(), self.graph.edges(), self.graph.degeneracy())
    }

    fn has_label(&self, py: Python<'_>, label: &str) -> PyResult<bool> {
        py.detach(|| self.graph.has_label(label)).map_err(exception)
    }
}
