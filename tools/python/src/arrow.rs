//! Cliques as a stream of Arrow batches, with the columns of a Parquet shard or with a row for each member.

use std::sync::Arc;
use std::thread::{self, ThreadId};

use arrow_array::ffi_stream::FFI_ArrowArrayStream;
use arrow_array::{ArrayRef, Int64Array, ListArray, RecordBatch, RecordBatchIterator, StringArray};
use arrow_buffer::{OffsetBuffer, ScalarBuffer};
use arrow_schema::{ArrowError, DataType, Field, FieldRef, Schema, SchemaRef};
use bytes::Bytes;
use mce_cliques::{Batch, Vertex};
use memmap2::MmapMut;
use pyo3::exceptions::{PyKeyboardInterrupt, PyMemoryError};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use pyo3::types::PyCapsule;

use crate::errors::Failure;
use crate::job::Job;
use crate::listing::Listing;

type ArrowResult<T> = Result<T, ArrowError>;

const HUGE_PAGE_BYTES: usize = 2 << 20;
/// The text of a record batch ends with the clique that takes it past this.
const TEXT_BYTES: usize = 2 << 20;

/// What a list holds for each label.
#[derive(Clone)]
enum Elements {
    Integers,
    Text,
    /// The label is an index into these, as it is into the next.
    ListedIntegers(Arc<[i64]>),
    ListedText(Arc<[PyBackedStr]>),
}

#[pyclass(frozen, module = "mce_cliques._native")]
pub struct LabelColumn(Elements);

#[pymethods]
impl LabelColumn {
    #[new]
    fn new(is_integer: bool, listed: Option<&Bound<'_, PyAny>>) -> PyResult<Self> {
        Ok(Self(match (is_integer, listed) {
            (true, None) => Elements::Integers,
            (false, None) => Elements::Text,
            (true, Some(listed)) => Elements::ListedIntegers(listed.extract::<Vec<_>>()?.into()),
            (false, Some(listed)) => Elements::ListedText(listed.extract::<Vec<_>>()?.into()),
        }))
    }
}

#[pyfunction]
pub fn arrow_stream<'py>(
    py: Python<'py>,
    listing: &Listing,
    column: &LabelColumn,
    is_long: bool,
) -> PyResult<Bound<'py, PyCapsule>> {
    PyCapsule::new_with_value(py, stream(listing.clone(), column, is_long), c"arrow_array_stream")
}

fn stream(listing: Listing, column: &LabelColumn, is_long: bool) -> FFI_ArrowArrayStream {
    match column.0.clone() {
        Elements::Integers => {
            stream_of(listing, is_long, DataType::Int64, |batch, _| integer_rows(batch, |&label| label))
        }
        Elements::ListedIntegers(listed) => stream_of(listing, is_long, DataType::Int64, move |batch, _| {
            integer_rows(batch, |&at: &usize| listed[at])
        }),
        Elements::Text => stream_of(listing, is_long, DataType::Utf8, |batch, first| {
            text_rows(batch, first, String::as_str)
        }),
        Elements::ListedText(listed) => stream_of(listing, is_long, DataType::Utf8, move |batch, first| {
            text_rows(batch, first, |&at: &usize| &listed[at])
        }),
    }
}

/// The offsets of some cliques, and their elements.
type Rows = (OffsetBuffer<i32>, ArrayRef);

fn integer_rows<V: Vertex>(batch: &Batch<V>, integer_of: impl Fn(&V) -> i64) -> ArrowResult<Rows> {
    let offsets = OffsetBuffer::from_lengths((0..batch.len()).map(|clique| batch.places(clique).len()));
    let count = offsets[batch.len()] as usize;
    let integers: Vec<i64> = batch.vertices().iter().map(integer_of).collect();
    let fill = |elements: &mut [i64]| {
        for (clique, &start) in offsets[..batch.len()].iter().enumerate() {
            let members = elements[start as usize..].iter_mut().zip(batch.places(clique));
            members.for_each(|(element, &place)| *element = integers[place as usize]);
        }
    };
    let fills_a_page = (HUGE_PAGE_BYTES / 2..=HUGE_PAGE_BYTES).contains(&(8 * count));
    let elements = if let Some(mut page) = fills_a_page.then(huge_page).flatten() {
        fill(bytemuck::cast_slice_mut(&mut page));
        ScalarBuffer::new(Bytes::from_owner(page).into(), 0, count)
    } else {
        let mut elements = vec![0; count];
        fill(&mut elements);
        elements.into()
    };
    Ok((offsets, Arc::new(Int64Array::new(elements, None))))
}

/// A table that is kept would otherwise spend more time on page faults than on its search.
fn huge_page() -> Option<MmapMut> {
    let page = MmapMut::map_anon(HUGE_PAGE_BYTES).ok()?;
    #[cfg(target_os = "linux")]
    page.advise(memmap2::Advice::HugePage).ok()?;
    Some(page)
}

/// Takes cliques from `first` on. A batch holds each label once, so its text can be far larger than the batch.
fn text_rows<'a, V: Vertex>(
    batch: &'a Batch<V>,
    first: usize,
    text_of: impl Fn(&'a V) -> &'a str,
) -> ArrowResult<Rows> {
    let mut text = Vec::new();
    let mut text_offsets = vec![0];
    let mut offsets = vec![0];
    for clique in first..batch.len() {
        for &place in batch.places(clique) {
            text.extend_from_slice(text_of(&batch.vertices()[place as usize]).as_bytes());
            text_offsets
                .push(i32::try_from(text.len()).map_err(|_| ArrowError::OffsetOverflowError(text.len()))?);
        }
        offsets.push(text_offsets.len() as i32 - 1);
        if text.len() >= TEXT_BYTES {
            break;
        }
    }
    let elements = StringArray::try_new(OffsetBuffer::new(text_offsets.into()), text.into(), None)?;
    Ok((OffsetBuffer::new(offsets.into()), Arc::new(elements)))
}

/// The listing starts with the first batch that is asked for, since readers also open a stream for its schema alone.
fn stream_of<V: Vertex>(
    listing: Listing,
    is_long: bool,
    element: DataType,
    rows: impl Fn(&Batch<V>, usize) -> ArrowResult<Rows> + Send + 'static,
) -> FFI_ArrowArrayStream {
    let element = Arc::new(Field::new("element", element, false));
    let clique = Field::new("clique", DataType::List(element.clone()), false);
    let columns = match is_long {
        true => [
            Field::new("set", DataType::Int64, false),
            Field::new("vertex", element.data_type().clone(), false),
        ],
        false => [Field::new("size", DataType::Int64, false), clique],
    };
    let schema = Arc::new(Schema::new(Vec::from(columns)));
    let batches = RecordBatches {
        listing,
        job: None,
        caller: thread::current().id(),
        batch: Batch::default(),
        next: 0,
        sets: is_long.then_some(0),
        rows,
        element,
        schema: schema.clone(),
    };
    FFI_ArrowArrayStream::new(Box::new(RecordBatchIterator::new(batches, schema)))
}

struct RecordBatches<V, F> {
    listing: Listing,
    job: Option<Job<Batch<V>>>,
    /// On any other thread, the reader's own may be holding the GIL while it waits.
    caller: ThreadId,
    batch: Batch<V>,
    /// The first clique of `batch` that has not been given.
    next: usize,
    /// For a long table, how many cliques have been given.
    sets: Option<i64>,
    rows: F,
    element: FieldRef,
    schema: SchemaRef,
}

impl<V: Vertex, F: Fn(&Batch<V>, usize) -> ArrowResult<Rows>> RecordBatches<V, F> {
    fn job(&mut self) -> Result<&mut Job<Batch<V>>, Failure> {
        let job = self.job.take().map_or_else(|| self.listing.start(), Ok)?;
        Ok(self.job.insert(job))
    }

    fn next_batch(&mut self) -> ArrowResult<Option<Batch<V>>> {
        if thread::current().id() != self.caller {
            let next = self.job().and_then(Job::next_unwatched);
            return next.map_err(|failure| ArrowError::ExternalError(failure.into()));
        }
        Python::attach(|py| {
            let next = self.job().map_err(PyErr::from).and_then(|job| job.next(py));
            next.map_err(|error| stream_error(py, error))
        })
    }

    fn next_rows(&mut self) -> ArrowResult<Option<RecordBatch>> {
        while self.next == self.batch.len() {
            let Some(batch) = self.next_batch()? else { return Ok(None) };
            self.batch = batch;
            self.next = 0;
        }
        let (offsets, elements) = (self.rows)(&self.batch, self.next)?;
        let sizes = Int64Array::from_iter_values(offsets.lengths().map(|size| size as i64));
        self.next += sizes.len();
        if let Some(given) = &mut self.sets {
            let sets =
                offsets.lengths().zip(*given + 1..).flat_map(|(size, set)| std::iter::repeat_n(set, size));
            let sets = Int64Array::from(sets.collect::<Vec<_>>());
            *given += sizes.len() as i64;
            return RecordBatch::try_new(self.schema.clone(), vec![Arc::new(sets), elements]).map(Some);
        }
        let cliques = ListArray::try_new(self.element.clone(), offsets, elements, None)?;
        RecordBatch::try_new(self.schema.clone(), vec![Arc::new(sizes), Arc::new(cliques)]).map(Some)
    }
}

impl<V: Vertex, F: Fn(&Batch<V>, usize) -> ArrowResult<Rows>> Iterator for RecordBatches<V, F> {
    type Item = ArrowResult<RecordBatch>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next_rows().transpose()
    }
}

/// A stream can only fail, so an interrupt is raised again for when its reader returns to Python.
fn stream_error(py: Python<'_>, error: PyErr) -> ArrowError {
    // The C interface cannot carry a zero byte.
    let message = error.to_string().replace('\0', " ");
    if error.is_instance_of::<PyKeyboardInterrupt>(py) {
        let _ = py.import("_thread").and_then(|module| module.call_method0("interrupt_main"));
    }
    match error.is_instance_of::<PyMemoryError>(py) {
        true => ArrowError::MemoryError(message),
        false => ArrowError::ExternalError(message.into()),
    }
}
