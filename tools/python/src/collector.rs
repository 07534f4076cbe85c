//! A pause of Python's cycle collector.

use pyo3::prelude::*;

/// Before 3.12, Python looks for cycles after every 700 new containers, which takes three times as long as
/// making them. This puts that off until it is dropped.
pub struct CollectorPause<'py>(Option<Bound<'py, PyModule>>);

impl<'py> CollectorPause<'py> {
    pub fn for_containers(py: Python<'py>, count: usize) -> PyResult<Self> {
        if count < 700 {
            return Ok(Self(None));
        }
        let gc = py.import("gc")?;
        let was_enabled = gc.call_method0("isenabled")?.is_truthy()?;
        gc.call_method0("disable")?;
        Ok(Self(was_enabled.then_some(gc)))
    }
}

impl Drop for CollectorPause<'_> {
    fn drop(&mut self) {
        self.0.iter().for_each(|gc| drop(gc.call_method0("enable")));
    }
}
