//! Python's edges as bytes: two native `u32` an edge, each the number of a vertex.

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyList, PyTuple};

use crate::collector::CollectorPause;

const EDGES_A_SIGNAL_CHECK: usize = 1 << 14;

#[derive(Default)]
struct PackedEdges {
    edges: Vec<[u32; 2]>,
    seen: usize,
}

impl PackedEdges {
    /// `None` is an edge that is dropped.
    fn add(&mut self, py: Python<'_>, edge: Option<[u32; 2]>) -> PyResult<()> {
        self.edges.extend(edge);
        self.seen += 1;
        if self.seen.is_multiple_of(EDGES_A_SIGNAL_CHECK) { py.check_signals() } else { Ok(()) }
    }

    fn into_bytes(self, py: Python<'_>) -> Bound<'_, PyBytes> {
        PyBytes::new(py, bytemuck::cast_slice(&self.edges))
    }
}

/// The first two items of a row of two or three, where the third is a weight or attributes.
fn ends<'py>(row: &Bound<'py, PyAny>) -> PyResult<[Bound<'py, PyAny>; 2]> {
    if let Ok(tuple) = row.cast::<PyTuple>()
        && matches!(tuple.len(), 2 | 3)
    {
        return Ok([tuple.get_item(0)?, tuple.get_item(1)?]);
    }
    let is_text = row.is_instance_of::<pyo3::types::PyString>() || row.is_instance_of::<PyBytes>();
    let refusal = || Ok::<_, PyErr>(format!("an edge must be a pair of vertices, not {}", row.repr()?));
    let Some(items) = row.try_iter().ok().filter(|_| !is_text && !row.is_instance_of::<PyDict>()) else {
        return Err(PyTypeError::new_err(refusal()?));
    };
    match &items.take(4).collect::<PyResult<Vec<_>>>()?[..] {
        [from, to] | [from, to, _] => Ok([from.clone(), to.clone()]),
        _ => Err(PyValueError::new_err(refusal()?)),
    }
}

/// Gives a vertex that `numbers` lacks the next number, unless `is_closed`.
fn number(numbers: &Bound<'_, PyDict>, vertex: &Bound<'_, PyAny>, is_closed: bool) -> PyResult<Option<u32>> {
    match numbers.get_item(vertex)? {
        Some(number) => number.extract().map(Some),
        None if is_closed => Ok(None),
        None => {
            let next = u32::try_from(numbers.len())?;
            numbers.set_item(vertex, next).map(|()| Some(next))
        }
    }
}

#[pyfunction]
pub fn number_pairs<'py>(
    rows: &Bound<'py, PyAny>,
    numbers: &Bound<'py, PyDict>,
    is_closed: bool,
) -> PyResult<Bound<'py, PyBytes>> {
    let mut packed = PackedEdges::default();
    for row in rows.try_iter()? {
        let [from, to] = ends(&row?)?;
        let edge = number(numbers, &from, is_closed)?.zip(number(numbers, &to, is_closed)?);
        packed.add(rows.py(), edge.map(Into::into))?;
    }
    Ok(packed.into_bytes(rows.py()))
}

/// `adjacency` gives each vertex with its neighbours, and `numbers` has them all.
#[pyfunction]
pub fn number_adjacency<'py>(
    adjacency: &Bound<'py, PyAny>,
    numbers: &Bound<'py, PyDict>,
) -> PyResult<Bound<'py, PyBytes>> {
    let mut packed = PackedEdges::default();
    for row in adjacency.try_iter()? {
        let [vertex, neighbours] = ends(&row?)?;
        let from = number(numbers, &vertex, true)?;
        for neighbour in neighbours.try_iter()? {
            packed.add(adjacency.py(), from.zip(number(numbers, &neighbour?, true)?).map(Into::into))?;
        }
    }
    Ok(packed.into_bytes(adjacency.py()))
}

/// `list_pairs` makes a list of `count` pairs of vertices that are numbers already.
#[pyfunction]
pub fn pack_pairs<'py>(list_pairs: &Bound<'py, PyAny>, count: usize) -> PyResult<Bound<'py, PyBytes>> {
    let mut packed = PackedEdges::default();
    let _pause = CollectorPause::for_containers(list_pairs.py(), count)?;
    let pairs = list_pairs.call0()?.cast_into::<PyList>()?;
    for pair in &pairs {
        packed.add(pairs.py(), Some(pair.extract::<(u32, u32)>()?.into()))?;
    }
    Ok(packed.into_bytes(pairs.py()))
}

/// Gives each cell its number in `numbers`, or else the next, as a native `u32`.
#[pyfunction]
pub fn number_cells<'py>(
    cells: &Bound<'py, PyAny>,
    numbers: &Bound<'py, PyDict>,
) -> PyResult<Bound<'py, PyBytes>> {
    let mut codes = Vec::new();
    for cell in cells.try_iter()? {
        codes.extend(number(numbers, &cell?, false)?);
    }
    Ok(PyBytes::new(cells.py(), bytemuck::cast_slice(&codes)))
}
