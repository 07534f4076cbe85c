//! A result folder.

use std::ops::ControlFlow::Continue;
use std::path::PathBuf;
use std::sync::Arc;

use mce_cliques::binding::{LabelType, saved_label_type};
use mce_cliques::{BigCount, ErrorKind, Results};
use pyo3::prelude::*;

use crate::errors::exception;
use crate::job::Resources;
use crate::listing::{Listing, Origin};
use crate::search::{Histogram, WholeCount, histogram};

#[pyclass(frozen, module = "mce_cliques._native")]
#[derive(Clone)]
pub struct NativeResults {
    pub results: Arc<Results<BigCount>>,
    pub resources: Resources,
}

#[pymethods]
impl NativeResults {
    #[new]
    fn open(py: Python<'_>, dir: PathBuf, resources: Resources) -> PyResult<Self> {
        Ok(Self { results: Arc::new(resources.run(py, |_| Results::open_big(dir))?), resources })
    }

    fn contents(&self) -> &'static str {
        self.results.contents().name()
    }

    fn is_complete(&self) -> bool {
        self.results.is_complete()
    }

    fn require_complete(&self) -> PyResult<()> {
        self.results.require_complete().map_err(exception)
    }

    fn count(&self) -> WholeCount {
        WholeCount(self.results.cliques())
    }

    fn histogram(&self) -> Histogram {
        histogram(self.results.histogram().clone())
    }

    /// Release 0.1 did not note this, so there the labels in the cliques decide.
    fn has_integer_labels(&self, py: Python<'_>) -> PyResult<bool> {
        if let Some(noted) = saved_label_type(&self.results) {
            return Ok(noted == LabelType::Integers);
        }
        let results = self.results.clone();
        self.resources.run(py, move |runtime| {
            match results.list::<i64>(runtime).for_each_batch(|_| Continue(())) {
                Err(error) if error.kind() == ErrorKind::Usage => Ok(false),
                read => read.map(|()| true),
            }
        })
    }

    fn listing(&self) -> Listing {
        Listing(Origin::Results(self.clone()))
    }
}
