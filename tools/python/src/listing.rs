//! Cliques that have yet to be listed. Each use lists them again, as tuples or as Arrow.

use mce_cliques::{Batch, Vertex};
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

use crate::arrow::{self, LabelColumn};
use crate::errors::Failure;
use crate::job::Job;
use crate::results::NativeResults;
use crate::search::NativeSearch;
use crate::tuples::TupleBatches;

#[derive(Clone)]
pub enum Origin {
    Search(NativeSearch),
    Results(NativeResults),
}

impl Origin {
    pub fn start<V: Vertex>(&self) -> Result<Job<Batch<V>>, Failure> {
        match self {
            Self::Search(search) => {
                let query = search.query.clone();
                Job::start(&search.resources, move |runtime, outbox| {
                    query.on(runtime).list().for_each_batch(|batch| outbox.send(batch))
                })
            }
            Self::Results(folder) => {
                let results = folder.results.clone();
                Job::start(&folder.resources, move |runtime, outbox| {
                    results.list(runtime).for_each_batch(|batch| outbox.send(batch))
                })
            }
        }
    }
}

#[pyclass(frozen, module = "mce_cliques._native")]
pub struct Listing(pub Origin);

#[pymethods]
impl Listing {
    /// `vertex_of` is called once for each label that comes up.
    fn tuples(&self, vertex_of: Py<PyAny>, as_lists: bool) -> PyResult<TupleBatches> {
        TupleBatches::start(&self.0, vertex_of, as_lists)
    }

    fn arrow_stream<'py>(&self, py: Python<'py>, column: &LabelColumn) -> PyResult<Bound<'py, PyCapsule>> {
        PyCapsule::new_with_value(py, arrow::stream(self.0.clone(), column), c"arrow_array_stream")
    }
}
