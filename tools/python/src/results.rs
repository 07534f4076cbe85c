//! A result folder.

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;

use mce_cliques::binding::{LabelType, integer_label, saved_label_type};
use mce_cliques::{BigCount, Results};
use pyo3::prelude::*;

use crate::errors::{Failure, exception};
use crate::job::{Job, Resources};
use crate::listing::{Listing, Origin};
use crate::search::{Histogram, WholeCount, histogram};

#[pyclass(frozen, module = "mce_cliques._native")]
#[derive(Clone)]
pub struct NativeResults {
    results: Arc<Results<BigCount>>,
    pub resources: Resources,
}

/// The labels of each line, as it spells them.
pub fn lines(chunk: &[u8]) -> impl Iterator<Item = impl Iterator<Item = &[u8]>> {
    let lines = chunk.split_inclusive(|&byte| byte == b'\n');
    lines.map(|line| line.strip_suffix(b"\n").unwrap_or(line).split(|&byte| byte == b'\t'))
}

pub fn unescaped(spelling: &[u8]) -> String {
    let spelling = String::from_utf8_lossy(spelling);
    crate::cli::escapes::unescape(&spelling).unwrap_or_else(|| spelling.into_owned())
}

/// The library writes whole lines at a time.
struct Chunks<F>(F);

impl<F: FnMut(&[u8]) -> ControlFlow<()>> Write for Chunks<F> {
    fn write(&mut self, chunk: &[u8]) -> io::Result<usize> {
        self.0(chunk).continue_value().map(|()| chunk.len()).ok_or(io::ErrorKind::BrokenPipe.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl NativeResults {
    /// Starts to send what `convert` makes of each chunk of lines.
    pub fn read<T: Send + 'static>(
        &self,
        mut convert: impl FnMut(&[u8]) -> T + Send + 'static,
    ) -> Result<Job<T>, Failure> {
        let results = self.results.clone();
        Job::start(&self.resources, move |_, outbox| {
            results.write_partial_lines(Chunks(|chunk: &[u8]| outbox.send(convert(chunk))))
        })
    }
}

#[pymethods]
impl NativeResults {
    #[new]
    fn open(py: Python<'_>, dir: PathBuf, resources: Resources) -> PyResult<Self> {
        Ok(Self { results: Arc::new(resources.run(py, |_| Results::open_big(dir))?), resources })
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

    /// Release 0.1 did not note this, so there the labels in the cliques decide.
    fn has_integer_labels(&self, py: Python<'_>) -> PyResult<bool> {
        if let Some(noted) = saved_label_type(&self.results) {
            return Ok(noted == LabelType::Integers);
        }
        let mut job =
            self.read(|chunk| lines(chunk).flatten().all(|label| integer_label(label).is_some()))?;
        while let Some(are_integers) = job.next(py)? {
            if !are_integers {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn listing(&self) -> Listing {
        Listing(Origin::Results(self.clone()))
    }
}
