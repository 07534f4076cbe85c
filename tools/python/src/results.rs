//! A result folder.

use std::path::PathBuf;
use std::sync::Arc;

use mce_cliques::{BigCount, Results};
use pyo3::prelude::*;

use crate::counts::{Histogram, WholeCount, histogram};
use crate::errors::exception;
use crate::job::Resources;
use crate::listing::{Listing, Origin};

#[pyclass(frozen, module = "mce_cliques._native")]
pub struct NativeResults {
    results: Arc<Results<BigCount>>,
    resources: Resources,
}

#[pymethods]
impl NativeResults {
    #[new]
    fn open(py: Python<'_>, dir: PathBuf, resources: Resources) -> PyResult<Self> {
        Ok(Self { results: Arc::new(resources.run(py, false, |_| Ok(Results::open_big(dir)?))?), resources })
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

    fn has_integer_labels(&self, py: Python<'_>) -> PyResult<bool> {
        let results = self.results.clone();
        self.resources.run(py, false, move |runtime| Ok(results.has_integer_labels(runtime)?))
    }

    fn listing(&self) -> Listing {
        Listing {
            origin: Origin::Results(self.results.clone()),
            resources: self.resources.clone(),
            is_quick: false,
        }
    }
}
