//! Cliques as tuples, a list of them at a time. Each vertex is made once, and its cliques share it.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use mce_cliques::binding::{CliqueBatch, VertexLabels};
use pyo3::prelude::*;
use pyo3::types::{PyList, PyTuple};

use crate::collector::CollectorPause;
use crate::job::Job;
use crate::listing::Origin;
use crate::results::{lines, unescaped};

const BATCH_VERTICES: usize = 1 << 16;

enum Batches {
    Search { job: Job<(CliqueBatch, Arc<VertexLabels>)>, vertices: Vec<Option<Py<PyAny>>> },
    Results { job: Job<Vec<u8>>, vertices: HashMap<Box<[u8]>, Py<PyAny>> },
}

#[pyclass(module = "mce_cliques._native")]
pub struct TupleBatches {
    /// It is never locked: a class must be `Sync`.
    batches: Mutex<Batches>,
    vertex_of: Py<PyAny>,
    /// networkx promises lists.
    as_lists: bool,
}

impl TupleBatches {
    pub fn start(origin: &Origin, vertex_of: Py<PyAny>, as_lists: bool) -> PyResult<Self> {
        let batches = match origin {
            Origin::Search(search) => Batches::Search {
                job: search.list(BATCH_VERTICES, |batch, labels| (batch, labels.clone()))?,
                vertices: (0..search.graph.vertices()).map(|_| None).collect(),
            },
            Origin::Results(results) => {
                Batches::Results { job: results.read(<[u8]>::to_vec)?, vertices: HashMap::new() }
            }
        };
        Ok(Self { batches: Mutex::new(batches), vertex_of, as_lists })
    }
}

#[pymethods]
impl TupleBatches {
    fn __iter__(this: PyRef<'_, Self>) -> PyRef<'_, Self> {
        this
    }

    fn __next__<'py>(&mut self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyList>>> {
        let (vertex_of, tuples) = (self.vertex_of.bind(py), PyList::empty(py));
        match self.batches.get_mut().unwrap_or_else(PoisonError::into_inner) {
            Batches::Search { job, vertices } => {
                let Some((batch, labels)) = job.next(py)? else { return Ok(None) };
                let mut label = Vec::new();
                for &vertex in &batch.vertices {
                    if let known @ None = &mut vertices[vertex as usize] {
                        label.clear();
                        labels.append_text(vertex, &mut label);
                        *known = Some(vertex_of.call1((String::from_utf8_lossy(&label),))?.unbind());
                    }
                }
                let (mut start, _pause) = (0, CollectorPause::new(py)?);
                for &end in &batch.ends {
                    let clique = &batch.vertices[std::mem::replace(&mut start, end) as usize..end as usize];
                    let members = clique.iter().map(|&vertex| &vertices[vertex as usize]);
                    match self.as_lists {
                        true => tuples.append(PyList::new(py, members)?)?,
                        false => tuples.append(PyTuple::new(py, members)?)?,
                    }
                }
            }
            Batches::Results { job, vertices } => {
                let Some(chunk) = job.next(py)? else { return Ok(None) };
                let mut clique = Vec::new();
                for line in lines(&chunk) {
                    for spelling in line {
                        clique.push(match vertices.get(spelling) {
                            Some(known) => known.clone_ref(py),
                            None => {
                                let vertex = vertex_of.call1((unescaped(spelling),))?.unbind();
                                vertices.entry(spelling.into()).or_insert(vertex).clone_ref(py)
                            }
                        });
                    }
                    tuples.append(PyTuple::new(py, clique.drain(..))?)?;
                }
            }
        }
        Ok(Some(tuples))
    }
}
