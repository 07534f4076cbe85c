//! Work on a thread of its own, which never touches Python. The caller waits without the GIL, and
//! wakes often to heed signals and to pass on what the work reports. Quick work is done on the spot.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::panic::{self, AssertUnwindSafe};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use mce_cliques::{ErrorKind, Event, Runtime};
use pyo3::prelude::*;

use crate::cli::units;
use crate::errors::{Failure, keyword};

/// Asking what the machine allows takes longer than quick work does, which needs next to none of it.
pub static RUNTIME_AT_IMPORT: LazyLock<Runtime> = LazyLock::new(Runtime::default);

const WAKE_INTERVAL: Duration = Duration::from_millis(50);
const FIRST_PROGRESS: Duration = Duration::from_secs(1);
const PROGRESS_INTERVAL: Duration = Duration::from_millis(250);
/// Work that takes longer to stop, as behind a read of a pipe, is left to end by itself.
const LONGEST_STOP: Duration = Duration::from_millis(700);
/// The work waits once this many of its items have not been taken.
const QUEUED_ITEMS: usize = 2;

/// The package's `Resources`.
#[derive(Clone, FromPyObject)]
pub struct Resources {
    threads: Option<NonZeroUsize>,
    memory: Option<Size>,
    time_limit: Option<f64>,
    temp_dir: Option<PathBuf>,
    #[pyo3(from_py_with = shared)]
    reporter: Arc<Py<PyAny>>,
}

#[derive(Clone, FromPyObject)]
enum Size {
    Bytes(u64),
    Text(String),
}

impl Size {
    fn bytes(&self) -> Result<u64, Failure> {
        match self {
            Self::Bytes(bytes) => Ok(*bytes),
            Self::Text(text) => {
                units::size(text).map_err(|cause| Failure::Value(format!("memory={text:?}: {cause}")))
            }
        }
    }
}

fn shared(object: &Bound<'_, PyAny>) -> PyResult<Arc<Py<PyAny>>> {
    Ok(Arc::new(object.clone().unbind()))
}

#[derive(Default)]
struct Reports {
    /// The stage, the unit, how much is done, and the total.
    progress: Option<(&'static str, &'static str, u64, Option<u64>)>,
    /// Each with the reporter's method for it.
    messages: Vec<(&'static str, String)>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Resources {
    pub fn memory(&self) -> Result<Option<u64>, Failure> {
        self.memory.as_ref().map(Size::bytes).transpose()
    }

    fn runtime(
        &self,
        is_quick: bool,
        stop: Arc<AtomicBool>,
        reports: Arc<Mutex<Reports>>,
    ) -> Result<Runtime, Failure> {
        let observe = move |event: Event<'_>| match event {
            Event::Progress { stage, unit, done, total, .. } => {
                lock(&reports).progress = Some((stage, unit, done, total));
            }
            Event::Note(text) => lock(&reports).messages.push(("note", text.to_owned())),
            Event::Warning(text) => lock(&reports).messages.push(("warn", text.to_owned())),
            _ => {}
        };
        let runtime = if is_quick { RUNTIME_AT_IMPORT.clone() } else { Runtime::default() };
        let deadline = self
            .time_limit
            .and_then(|limit| Instant::now().checked_add(Duration::try_from_secs_f64(limit).ok()?));
        let runtime = deadline
            .into_iter()
            .fold(runtime, Runtime::deadline)
            .stop_flag(stop)
            .observer(observe)
            .wording(keyword);
        let runtime = self.threads.into_iter().fold(runtime, Runtime::threads);
        let runtime = self.memory()?.into_iter().fold(runtime, Runtime::memory);
        Ok(self.temp_dir.iter().fold(runtime, Runtime::temp_dir))
    }

    /// Runs `work` to its end.
    pub fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        is_quick: bool,
        work: impl FnOnce(&Runtime) -> Result<T, Failure> + Send + 'static,
    ) -> PyResult<T> {
        let mut job =
            Job::start(self, is_quick, |runtime, send| work(runtime).map(|answer| _ = send(answer)))?;
        job.next(py)?.ok_or_else(|| Failure::Panic.into())
    }
}

/// `None` is the end.
type Item<T> = Result<Option<T>, Failure>;

/// Waits for room, and breaks once nobody will take the item.
pub type SendItem<'a, T> = &'a (dyn Fn(T) -> ControlFlow<()> + Sync);

enum Items<T> {
    Ready(std::vec::IntoIter<Item<T>>),
    Awaited(Receiver<Item<T>>),
}

/// Dropping it stops the work.
pub struct Job<T> {
    items: Items<T>,
    /// Nothing is sent: it is cut off when the thread ends. With it is the process, since a forked child has the
    /// job but not its threads.
    thread: Option<(Receiver<()>, u32)>,
    stop: Arc<AtomicBool>,
    reports: Arc<Mutex<Reports>>,
    reporter: Arc<Py<PyAny>>,
    next_progress: Instant,
    /// The thread that has progress on show, if any.
    shown_by: Option<ThreadId>,
}

impl<T: Send + 'static> Job<T> {
    pub fn start(
        resources: &Resources,
        is_quick: bool,
        work: impl FnOnce(&Runtime, SendItem<'_, T>) -> Result<(), Failure> + Send + 'static,
    ) -> Result<Self, Failure> {
        let stop = Arc::<AtomicBool>::default();
        let reports = Arc::<Mutex<Reports>>::default();
        let runtime = resources.runtime(is_quick, stop.clone(), reports.clone())?;
        let has_limit = resources.time_limit.is_some();
        let last_item =
            move |send: SendItem<'_, T>| match panic::catch_unwind(AssertUnwindSafe(|| work(&runtime, send)))
            {
                Ok(Err(Failure::Library(error))) if has_limit && error.kind() == ErrorKind::Incomplete => {
                    Err(Failure::Stopped)
                }
                Ok(ended) => ended.map(|()| None),
                Err(_) => Err(Failure::Panic),
            };
        let (items, thread) = if is_quick {
            let ready = Mutex::new(Vec::new());
            let last = last_item(&|item| {
                lock(&ready).push(Ok(Some(item)));
                ControlFlow::Continue(())
            });
            let mut ready = std::mem::take(&mut *lock(&ready));
            ready.push(last);
            (Items::Ready(ready.into_iter()), None)
        } else {
            let (sender, items) = mpsc::sync_channel(QUEUED_ITEMS);
            let (alive, ended) = mpsc::channel();
            let run = move || {
                let _alive = alive;
                let send =
                    |item| sender.send(Ok(Some(item))).map_or(ControlFlow::Break(()), ControlFlow::Continue);
                let _ = sender.send(last_item(&send));
            };
            // As large as a main thread's, which is where the command line runs the same code.
            thread::Builder::new()
                .name("mce".into())
                .stack_size(8 << 20)
                .spawn(run)
                .map_err(Failure::NoThread)?;
            (Items::Awaited(items), Some((ended, std::process::id())))
        };
        let reporter = resources.reporter.clone();
        let next_progress = Instant::now() + FIRST_PROGRESS;
        Ok(Self { items, thread, stop, reports, reporter, next_progress, shown_by: None })
    }

    /// The next item. A signal's exception, such as `KeyboardInterrupt`, ends the wait.
    pub fn next(&mut self, py: Python<'_>) -> PyResult<Option<T>> {
        loop {
            py.check_signals()?;
            let waited = if self.thread.is_some() { py.detach(|| self.wait()) } else { self.wait() };
            self.report(py)?;
            if let Some(item) = waited {
                return Ok(item?);
            }
        }
    }

    /// As [`Self::next`], on a thread that cannot safely ask for the GIL.
    pub fn next_unwatched(&mut self) -> Result<Option<T>, Failure> {
        loop {
            if let Some(item) = self.wait() {
                return item;
            }
        }
    }

    /// `None` when nothing has come yet.
    fn wait(&mut self) -> Option<Item<T>> {
        if self.thread.as_ref().is_some_and(|(_, process)| *process != std::process::id()) {
            return Some(Err(Failure::Forked));
        }
        let item = match &mut self.items {
            Items::Ready(items) => return items.next().or(Some(Ok(None))),
            Items::Awaited(items) => match items.recv_timeout(WAKE_INTERVAL) {
                Err(RecvTimeoutError::Timeout) => return None,
                item => item.unwrap_or(Err(Failure::Panic)),
            },
        };
        if matches!(item, Ok(None)) {
            self.items = Items::Ready(Default::default());
        }
        Some(item)
    }

    fn report(&mut self, py: Python<'_>) -> PyResult<()> {
        let is_due = Instant::now() >= self.next_progress;
        let (progress, messages) = {
            let mut reports = lock(&self.reports);
            (reports.progress.take_if(|_| is_due), std::mem::take(&mut reports.messages))
        };
        for (method, text) in messages {
            self.reporter.call_method1(py, method, (text,))?;
        }
        if let Some(progress) = progress {
            self.next_progress = Instant::now() + PROGRESS_INTERVAL;
            self.shown_by = Some(thread::current().id());
            self.reporter.call_method1(py, "show", progress)?;
        }
        Ok(())
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.stop.store(true, Relaxed);
        self.items = Items::Ready(Default::default());
        if let Some((ended, _)) = self.thread.as_ref().filter(|(_, process)| *process == std::process::id()) {
            let _ = ended.recv_timeout(LONGEST_STOP);
        }
        if self.shown_by.is_some_and(|shower| shower == thread::current().id()) {
            Python::try_attach(|py| {
                // A reader of a table may drop it while an exception is on its way.
                let raised = PyErr::take(py);
                let _ = self.reporter.call_method0(py, "clear");
                raised.into_iter().for_each(|error| error.restore(py));
            });
        }
    }
}
