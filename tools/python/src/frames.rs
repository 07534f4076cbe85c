//! Python's tables, as the library takes a table in memory.

use std::collections::HashMap;

use bytemuck::{Pod, pod_read_unaligned};
use mce_cliques::{
    Column, Frame, FrameCell, FrameColumns, FrameHead, Graph, InputFormat, Number, ReadOptions, Result,
    Runtime,
};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::errors::exception;
use crate::graph::Reading;

/// The package's `FrameHead`.
#[derive(FromPyObject)]
pub struct Head {
    names: Option<Vec<String>>,
    index_levels: usize,
    size: [usize; 2],
    sample: Vec<Vec<String>>,
}

impl From<Head> for FrameHead {
    fn from(Head { names, index_levels, size, sample }: Head) -> Self {
        Self { names, index: index_levels, size, sample }
    }
}

#[derive(Clone, Copy)]
enum CellType {
    Signed,
    Single,
    Double,
    Label,
    Text,
}

/// The package's `StoredColumn`.
#[derive(FromPyObject)]
pub struct StoredColumn(#[pyo3(from_py_with = cell_type)] CellType, PyBackedBytes);

fn cell_type(name: &Bound<'_, PyAny>) -> PyResult<CellType> {
    Ok(match &*name.extract::<String>()? {
        "int64" => CellType::Signed,
        "float32" => CellType::Single,
        "float64" => CellType::Double,
        "label" => CellType::Label,
        "text" => CellType::Text,
        other => return Err(PyValueError::new_err(format!("no column has the type {other}"))),
    })
}

fn nth<T: Pod>(bytes: &[u8], place: usize) -> T {
    pod_read_unaligned(&bytes[place * size_of::<T>()..][..size_of::<T>()])
}

impl StoredColumn {
    fn cell<'t>(&self, row: usize, labels: &'t [String], texts: &'t [String]) -> FrameCell<'t> {
        let Self(kind, bytes) = self;
        let listed =
            |list: &'t [String]| FrameCell::Text(list[nth::<u32>(bytes, row) as usize].as_bytes().into());
        FrameCell::of(match kind {
            CellType::Signed => Number::Signed(nth(bytes, row)),
            CellType::Single => Number::Single(nth(bytes, row)),
            CellType::Double => Number::Double(nth(bytes, row)),
            CellType::Label => return listed(labels),
            CellType::Text => return listed(texts),
        })
    }
}

/// The package's `FrameEdges`.
#[derive(FromPyObject)]
pub struct FrameEdges {
    head: Head,
    columns: HashMap<usize, StoredColumn>,
    labels: Vec<String>,
    texts: Vec<String>,
    listed: Option<Vec<String>>,
}

impl FrameEdges {
    pub fn graph(mut self, options: &ReadOptions, runtime: &Runtime) -> Result<Graph> {
        let head = FrameHead::from(self.head);
        let columns: Vec<_> = (0..head.size[1]).map(|place| self.columns.remove(&place)).collect();
        let cell = |row, place: usize| {
            columns[place].as_ref().map_or(FrameCell::Text(Default::default()), |column| {
                column.cell(row, &self.labels, &self.texts)
            })
        };
        Graph::from_frame(
            &Frame { head: &head, cell: &cell, vertices: self.listed.as_deref() },
            options,
            runtime,
        )
    }
}

/// The package's `NumberedEdges`, with the labels that take the place of the numbers, if any do.
pub struct NumberedEdges {
    pub vertices: u32,
    pub pairs: PyBackedBytes,
    pub weights: Option<StoredColumn>,
    pub labels: Option<Vec<String>>,
}

impl NumberedEdges {
    pub fn graph(self, mut options: ReadOptions, runtime: &Runtime) -> Result<Graph> {
        let pairs: Vec<[u32; 2]> = bytemuck::pod_collect_to_vec(&self.pairs);
        let labels = match (self.labels, self.weights.is_some() || options.mutual) {
            (None, false) => return Graph::from_numbered_edges(self.vertices, &pairs, runtime),
            (Some(labels), false) => {
                let edges = pairs.iter().map(|ends| ends.map(|end| &labels[end as usize]).into());
                return Graph::from_edges(labels.iter().map(|label| (label, label)).chain(edges), runtime);
            }
            (labels, true) => {
                labels.unwrap_or_else(|| (0..self.vertices).map(|number| number.to_string()).collect())
            }
        };
        options.format = Some(InputFormat::Edges);
        options.columns = Some([1, 2].map(Column::Number));
        options.weight_column = self.weights.as_ref().map(|_| Column::Number(3));
        let cell = |row: usize, place: usize| match (pairs[row].get(place), &self.weights) {
            (Some(&end), _) => FrameCell::Text(labels[end as usize].as_bytes().into()),
            (None, weights) => {
                weights.as_ref().expect("only a weight is read after the ends").cell(row, &[], &[])
            }
        };
        let head = FrameHead { size: [pairs.len(), 3], ..FrameHead::default() };
        Graph::from_frame(&Frame { head: &head, cell: &cell, vertices: Some(&labels) }, &options, runtime)
    }
}

#[pyfunction]
pub fn sample_size(width: usize) -> (usize, usize) {
    FrameHead::sample_size(width).into()
}

/// The shape of the table, the columns of its vertices, and those of its numbers.
#[pyfunction]
pub fn frame_columns(head: Head, reading: Reading) -> PyResult<(&'static str, Vec<usize>, Vec<usize>)> {
    let width = head.size[1];
    Ok(match FrameHead::from(head).columns(&reading.options()?).map_err(exception)? {
        FrameColumns::Rows { labels, values } => ("rows", labels, values.into_iter().collect()),
        FrameColumns::Matrix(first) => ("matrix", (0..first).collect(), (first..width).collect()),
        FrameColumns::Transposed(first) => ("transposed", Vec::new(), vec![first]),
    })
}
