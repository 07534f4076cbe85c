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
use crate::listing::{Listing, Origin};

type NextList = dyn for<'py> FnMut(Python<'py>) -> PyResult<Option<Bound<'py, PyList>>> + Send;

/// The mutex is never locked: a class must be `Sync`.
#[pyclass(module = "mce_cliques._native")]
pub struct TupleBatches(Mutex<Box<NextList>>);

/// The vertex of each label: a list where the labels are places in it, and else a function of their text.
#[derive(FromPyObject)]
pub enum Vertices {
    Listed(Py<PyList>),
    Named(Py<PyAny>),
}

/// networkx promises lists, and not tuples.
#[pyfunction]
pub fn tuple_batches(listing: &Listing, vertices: Vertices, as_lists: bool) -> PyResult<TupleBatches> {
    Ok(match (vertices, &listing.origin) {
        (Vertices::Listed(vertices), _) => {
            TupleBatches::of(listing.start()?, as_lists, move |py, &at: &usize| {
                Ok(vertices.bind(py).get_item(at)?.unbind())
            })
        }
        (Vertices::Named(vertex_of), Origin::Search(query) | Origin::Maximum(query))
            if query.has_integer_labels =>
        {
            TupleBatches::of(listing.start()?, as_lists, remembered::<i64>(vertex_of))
        }
        (Vertices::Named(vertex_of), _) => {
            TupleBatches::of(listing.start()?, as_lists, remembered::<String>(vertex_of))
        }
    })
}

/// Calls `vertex_of` once for each label that comes up.
fn remembered<V: Vertex + Display + Eq + Hash>(
    vertex_of: Py<PyAny>,
) -> impl FnMut(Python<'_>, &V) -> PyResult<Py<PyAny>> {
    let mut known = HashMap::<V, Py<PyAny>>::new();
    move |py, label| {
        if !known.contains_key(label) {
            known.insert(label.clone(), vertex_of.call1(py, (label.to_string(),))?);
        }
        Ok(known[label].clone_ref(py))
    }
}

impl TupleBatches {
    fn of<V: Vertex>(
        mut job: Job<Batch<V>>,
        as_lists: bool,
        mut vertex_of: impl FnMut(Python<'_>, &V) -> PyResult<Py<PyAny>> + Send + 'static,
    ) -> Self {
        Self(Mutex::new(Box::new(move |py| {
            let Some(batch) = job.next(py)? else { return Ok(None) };
            let vertices: Vec<_> =
                batch.vertices().iter().map(|label| vertex_of(py, label)).collect::<PyResult<_>>()?;
            let _pause = CollectorPause::for_containers(py, batch.len())?;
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
