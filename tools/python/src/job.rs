//! Work on a thread of its own, which never touches Python. The caller waits without the GIL, and
//! wakes often to heed signals and to pass on what the work reports.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use mce_cliques::{Event, Runtime};
use pyo3::prelude::*;

use crate::errors::{Failure, keyword};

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
    memory: Option<u64>,
    temp_dir: Option<PathBuf>,
    #[pyo3(from_py_with = shared)]
    reporter: Arc<Py<PyAny>>,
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

fn lock(reports: &Mutex<Reports>) -> MutexGuard<'_, Reports> {
    reports.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Resources {
    fn runtime(&self, stop: Arc<AtomicBool>, reports: Arc<Mutex<Reports>>) -> Runtime {
        let observe = move |event: Event<'_>| match event {
            Event::Progress { stage, unit, done, total, .. } => {
                lock(&reports).progress = Some((stage, unit, done, total));
            }
            Event::Note(text) => lock(&reports).messages.push(("note", text.to_owned())),
            Event::Warning(text) => lock(&reports).messages.push(("warn", text.to_owned())),
            _ => {}
        };
        let runtime = Runtime::default().stop_flag(stop).observer(observe).wording(keyword);
        let runtime = self.threads.into_iter().fold(runtime, Runtime::threads);
        self.temp_dir.iter().fold(self.memory.into_iter().fold(runtime, Runtime::memory), Runtime::temp_dir)
    }

    /// Runs `work` to its end.
    pub fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Runtime) -> mce_cliques::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let mut job =
            Job::start(self, |runtime, outbox| work(runtime).map(|answer| _ = outbox.send(answer)))?;
        job.next(py)?.ok_or_else(|| Failure::Panic.into())
    }
}

/// `None` is the end.
type Delivery<T> = mce_cliques::Result<Option<T>>;

pub struct Outbox<T>(SyncSender<Delivery<T>>);

impl<T> Outbox<T> {
    /// Waits for room, and breaks once nobody will take the item.
    pub fn send(&self, item: T) -> ControlFlow<()> {
        self.0.send(Ok(Some(item))).map_or(ControlFlow::Break(()), ControlFlow::Continue)
    }
}

/// Dropping it stops the work.
pub struct Job<T> {
    /// `None` after the end.
    items: Option<Receiver<Delivery<T>>>,
    /// Nothing is sent: it is cut off when the thread ends.
    ended: Receiver<()>,
    stop: Arc<AtomicBool>,
    reports: Arc<Mutex<Reports>>,
    reporter: Arc<Py<PyAny>>,
    next_progress: Instant,
    /// The thread that has progress on show, if any.
    shown_by: Option<ThreadId>,
    /// A forked child has the job, but not its threads.
    process: u32,
}

impl<T: Send + 'static> Job<T> {
    pub fn start(
        resources: &Resources,
        work: impl FnOnce(&Runtime, &Outbox<T>) -> mce_cliques::Result<()> + Send + 'static,
    ) -> Result<Self, Failure> {
        let stop = Arc::<AtomicBool>::default();
        let reports = Arc::<Mutex<Reports>>::default();
        let runtime = resources.runtime(stop.clone(), reports.clone());
        let ((sender, items), (alive, ended)) = (mpsc::sync_channel(QUEUED_ITEMS), mpsc::channel());
        // As large as a main thread's, which is where the command line runs the same code.
        thread::Builder::new()
            .name("mce".into())
            .stack_size(8 << 20)
            .spawn(move || {
                let _alive = alive;
                let outbox = Outbox(sender);
                let _ = outbox.0.send(work(&runtime, &outbox).map(|()| None));
            })
            .map_err(Failure::NoThread)?;
        Ok(Self {
            items: Some(items),
            ended,
            stop,
            reports,
            reporter: resources.reporter.clone(),
            next_progress: Instant::now() + FIRST_PROGRESS,
            shown_by: None,
            process: std::process::id(),
        })
    }

    /// The next item. A signal's exception, such as `KeyboardInterrupt`, ends the wait.
    pub fn next(&mut self, py: Python<'_>) -> PyResult<Option<T>> {
        loop {
            py.check_signals()?;
            let waited = py.detach(|| self.wait());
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
    fn wait(&mut self) -> Option<Result<Option<T>, Failure>> {
        if self.process != std::process::id() {
            return Some(Err(Failure::Forked));
        }
        let Some(items) = &self.items else { return Some(Ok(None)) };
        let delivery = match items.recv_timeout(WAKE_INTERVAL) {
            Ok(delivery) => delivery.map_err(Failure::Library),
            Err(RecvTimeoutError::Timeout) => return None,
            Err(RecvTimeoutError::Disconnected) => Err(Failure::Panic),
        };
        if matches!(delivery, Ok(None)) {
            self.items = None;
        }
        Some(delivery)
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
            (self.next_progress, self.shown_by) =
                (Instant::now() + PROGRESS_INTERVAL, Some(thread::current().id()));
            self.reporter.call_method1(py, "show", progress)?;
        }
        Ok(())
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.stop.store(true, Relaxed);
        self.items = None;
        if self.process == std::process::id() {
            let _ = self.ended.recv_timeout(LONGEST_STOP);
        }
        if self.shown_by == Some(thread::current().id()) {
            Python::try_attach(|py| {
                // A reader of a table may drop it while an exception is on its way.
                let raised = PyErr::take(py);
                let _ = self.reporter.call_method0(py, "clear");
                raised.into_iter().for_each(|error| error.restore(py));
            });
        }
    }
}
