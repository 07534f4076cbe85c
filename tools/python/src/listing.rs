//! Cliques that have yet to be listed. Each use lists them again, as tuples or as Arrow.

use std::sync::Arc;

use mce_cliques::binding::{CliqueBatch, VertexLabels, for_each_batch};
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

impl NativeSearch {
    /// Starts to send what `convert` makes of each batch, which it does on the search's threads.
    pub fn list<T: Send + 'static>(
        &self,
        batch_vertices: usize,
        convert: impl Fn(CliqueBatch, &Arc<VertexLabels>) -> T + Send + Sync + 'static,
    ) -> Result<Job<T>, Failure> {
        let search = self.clone();
        Job::start(&self.resources, move |runtime, outbox| {
            let labels = Arc::new(VertexLabels::map(&search.graph)?);
            for_each_batch(&search.on(runtime), batch_vertices, |batch| outbox.send(convert(batch, &labels)))
                .map(drop)
        })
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
        PyCapsule::new_with_value(py, arrow::stream(self.0.clone(), column.clone()), c"arrow_array_stream")
    }
}
