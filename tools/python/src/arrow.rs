//! Cliques as a stream of Arrow batches, with the columns of a Parquet shard.

use std::sync::Arc;
use std::thread::{self, ThreadId};

use arrow_array::ffi_stream::FFI_ArrowArrayStream;
use arrow_array::{ArrayRef, Int64Array, ListArray, RecordBatch, RecordBatchIterator, StringArray};
use arrow_buffer::{OffsetBuffer, ScalarBuffer};
use arrow_schema::{ArrowError, DataType, Field, FieldRef, Schema, SchemaRef};
use bytes::Bytes;
use mce_cliques::binding::{CliqueBatch, VertexLabels, integer_label};
use memmap2::MmapMut;
use pyo3::exceptions::{PyKeyboardInterrupt, PyMemoryError};
use pyo3::prelude::*;

use crate::errors::Failure;
use crate::job::Job;
use crate::listing::Origin;
use crate::results::{lines, unescaped};

type ArrowResult<T> = Result<T, ArrowError>;

const HUGE_PAGE_BYTES: usize = 2 << 20;
/// Their integers nearly fill a huge page. The last clique may go a little past this.
const BATCH_VERTICES: usize = HUGE_PAGE_BYTES / 8 - 1024;

/// What a list holds for each label.
#[derive(Clone)]
enum Elements {
    Integers,
    Text,
    /// The label is an index into these, as it is into the next.
    ListedIntegers(Arc<[i64]>),
    ListedText(Arc<[String]>),
}

#[pyclass(frozen, module = "mce_cliques._native")]
#[derive(Clone)]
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

impl LabelColumn {
    fn element(&self) -> FieldRef {
        let is_integer = matches!(self.0, Elements::Integers | Elements::ListedIntegers(_));
        Arc::new(Field::new("element", if is_integer { DataType::Int64 } else { DataType::Utf8 }, false))
    }

    fn schema(&self) -> SchemaRef {
        let clique = Field::new("clique", DataType::List(self.element()), false);
        Arc::new(Schema::new(vec![Field::new("size", DataType::Int64, false), clique]))
    }

    fn rows(&self, ends: &[u32], elements: ArrayRef) -> ArrowResult<RecordBatch> {
        let offsets = OffsetBuffer::new([0].iter().chain(ends).map(|&end| end as i32).collect());
        let sizes = Int64Array::from_iter_values(offsets.lengths().map(|size| size as i64));
        let cliques = ListArray::try_new(self.element(), offsets, elements, None)?;
        RecordBatch::try_new(self.schema(), vec![Arc::new(sizes), Arc::new(cliques)])
    }

    fn of_batch(&self, batch: &CliqueBatch, labels: &VertexLabels) -> ArrowResult<RecordBatch> {
        let (vertices, index) = (batch.vertices.iter().copied(), |vertex| labels.integer(vertex) as usize);
        let elements = match (&self.0, labels.numbers()) {
            (Elements::Integers, Some(numbers)) => {
                integers(vertices.map(|vertex| numbers[vertex as usize] as i64))
            }
            (Elements::Integers, None) => integers(vertices.map(|vertex| labels.integer(vertex))),
            (Elements::ListedIntegers(listed), _) => integers(vertices.map(|vertex| listed[index(vertex)])),
            (Elements::Text, _) => strings(vertices, |vertex, text| labels.append_text(vertex, text))?,
            (Elements::ListedText(listed), _) => {
                strings(vertices, |vertex, text| text.extend_from_slice(listed[index(vertex)].as_bytes()))?
            }
        };
        self.rows(&batch.ends, elements)
    }

    fn of_lines(&self, chunk: &[u8]) -> ArrowResult<RecordBatch> {
        let (mut spellings, mut ends) = (Vec::new(), Vec::new());
        for line in lines(chunk) {
            spellings.extend(line);
            ends.push(spellings.len() as u32);
        }
        let elements = if matches!(self.0, Elements::Integers) {
            let numbers: Option<Vec<i64>> = spellings.into_iter().map(integer_label).collect();
            let refusal =
                || ArrowError::ParseError("the result is damaged: a label is not an integer".into());
            integers(numbers.ok_or_else(refusal)?.into_iter())
        } else {
            strings(spellings.into_iter(), |spelling, text| match spelling.contains(&b'\\') {
                true => text.extend_from_slice(unescaped(spelling).as_bytes()),
                false => text.extend_from_slice(spelling),
            })?
        };
        self.rows(&ends, elements)
    }
}

fn integers(numbers: impl ExactSizeIterator<Item = i64>) -> ArrayRef {
    let count = numbers.len();
    let fills_a_page = (HUGE_PAGE_BYTES / 2..=HUGE_PAGE_BYTES).contains(&(8 * count));
    let Some(mut page) = fills_a_page.then(huge_page).flatten() else {
        return Arc::new(Int64Array::from(numbers.collect::<Vec<_>>()));
    };
    bytemuck::cast_slice_mut(&mut page).iter_mut().zip(numbers).for_each(|(place, number)| *place = number);
    Arc::new(Int64Array::new(ScalarBuffer::new(Bytes::from_owner(page).into(), 0, count), None))
}

/// A table that is kept would otherwise spend more time on page faults than on its search.
fn huge_page() -> Option<MmapMut> {
    let page = MmapMut::map_anon(HUGE_PAGE_BYTES).ok()?;
    #[cfg(target_os = "linux")]
    page.advise(memmap2::Advice::HugePage).ok()?;
    Some(page)
}

fn strings<T>(items: impl Iterator<Item = T>, append: impl Fn(T, &mut Vec<u8>)) -> ArrowResult<ArrayRef> {
    let (mut text, mut offsets) = (Vec::new(), vec![0]);
    for item in items {
        append(item, &mut text);
        offsets.push(i32::try_from(text.len()).map_err(|_| ArrowError::OffsetOverflowError(text.len()))?);
    }
    Ok(Arc::new(StringArray::try_new(OffsetBuffer::new(offsets.into()), text.into(), None)?))
}

/// The listing starts with the first batch that is asked for, since readers also open a stream for its schema alone.
pub fn stream(origin: Origin, column: LabelColumn) -> FFI_ArrowArrayStream {
    let schema = column.schema();
    let batches = RecordBatches { origin, column, job: None, caller: thread::current().id() };
    FFI_ArrowArrayStream::new(Box::new(RecordBatchIterator::new(batches, schema)))
}

struct RecordBatches {
    origin: Origin,
    column: LabelColumn,
    job: Option<Job<ArrowResult<RecordBatch>>>,
    /// On any other thread, the reader's own may be holding the GIL while it waits.
    caller: ThreadId,
}

impl RecordBatches {
    fn job(&mut self) -> Result<&mut Job<ArrowResult<RecordBatch>>, Failure> {
        let column = self.column.clone();
        let job = match (self.job.take(), &self.origin) {
            (Some(job), _) => job,
            (_, Origin::Search(search)) => {
                search.list(BATCH_VERTICES, move |batch, labels| column.of_batch(&batch, labels))?
            }
            (_, Origin::Results(results)) => results.read(move |chunk| column.of_lines(chunk))?,
        };
        Ok(self.job.insert(job))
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

impl Iterator for RecordBatches {
    type Item = ArrowResult<RecordBatch>;

    fn next(&mut self) -> Option<Self::Item> {
        let next = if thread::current().id() == self.caller {
            Python::attach(|py| {
                let next = self.job().map_err(PyErr::from).and_then(|job| job.next(py));
                next.map_err(|error| stream_error(py, error))
            })
        } else {
            self.job()
                .and_then(Job::next_unwatched)
                .map_err(|failure| ArrowError::ExternalError(failure.into()))
        };
        next.unwrap_or_else(|error| Some(Err(error)))
    }
}
