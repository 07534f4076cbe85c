//! Cliques as tuples, a list of them at a time. Each vertex is made once, and its cliques share it.

use std::collections::HashMap;
use std::fmt::Display;
use std::hash::Hash;
use std::sync::{Mutex, PoisonError};

use mce_cliques::{Batch, Vertex};
use pyo3::prelude::*;
use pyo3::types::{PyList, PyTuple};

use crate::collector::CollectorPause;
use crate::job::Job;
use crate::listing::Origin;

type NextList = dyn for<'py> FnMut(Python<'py>) -> PyResult<Option<Bound<'py, PyList>>> + Send;

/// The mutex is never locked: a class must be `Sync`.
#[pyclass(module = "mce_cliques._native")]
pub struct TupleBatches(Mutex<Box<NextList>>);

impl TupleBatches {
    /// networkx promises lists, and not tuples.
    pub fn start(origin: &Origin, vertex_of: Py<PyAny>, as_lists: bool) -> PyResult<Self> {
        Ok(match origin {
            Origin::Search(search) if search.has_integer_labels => {
                Self::of::<i64>(origin.start()?, vertex_of, as_lists)
            }
            _ => Self::of::<String>(origin.start()?, vertex_of, as_lists),
        })
    }

    fn of<V: Vertex + Display + Eq + Hash>(
        mut job: Job<Batch<V>>,
        vertex_of: Py<PyAny>,
        as_lists: bool,
    ) -> Self {
        let mut known = HashMap::<V, Py<PyAny>>::new();
        Self(Mutex::new(Box::new(move |py| {
            let Some(batch) = job.next(py)? else { return Ok(None) };
            let mut vertices = Vec::new();
            for label in batch.vertices() {
                if !known.contains_key(label) {
                    known.insert(label.clone(), vertex_of.call1(py, (label.to_string(),))?);
                }
                vertices.push(known[label].clone_ref(py));
            }
            let _pause = CollectorPause::new(py)?;
            let cliques = PyList::empty(py);
            for clique in 0..batch.len() {
                let members = batch.places(clique).iter().map(|&place| &vertices[place as usize]);
                match as_lists {
                    true => cliques.append(PyList::new(py, members)?)?,
                    false => cliques.append(PyTuple::new(py, members)?)?,
                }
            }
            Ok(Some(cliques))
        })))
    }
}

#[pymethods]
impl TupleBatches {
    fn __iter__(this: PyRef<'_, Self>) -> PyRef<'_, Self> {
        this
    }

    fn __next__<'py>(&mut self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyList>>> {
        self.0.get_mut().unwrap_or_else(PoisonError::into_inner)(py)
    }
}
