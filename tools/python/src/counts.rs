//! Counts of any size, as Python's `int`.

use std::collections::BTreeMap;

use mce_cliques::BigCount;
use pyo3::prelude::*;
use pyo3::types::PyInt;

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
