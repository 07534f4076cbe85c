//! A file system on which something happens at a chosen step.

use std::fs::File;
use std::io;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::SeqCst};

use super::apply_unsynced;
use crate::disk::{Change, Disk, FileSystem, OsFileSystem};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Fault {
    /// The step fails.
    Refusal,
    /// The step takes effect and fails all the same, as when a server's answer is lost.
    LostAnswer,
    /// The step takes effect, and it and every later one fail, so that nothing is tidied.
    Crash,
}

pub(crate) struct Interrupted {
    /// Counted from 0.
    step: u64,
    fault: Fault,
    steps: AtomicU64,
}

impl Interrupted {
    pub fn at(step: u64, fault: Fault) -> Arc<Self> {
        Arc::new(Self { step, fault, steps: AtomicU64::new(0) })
    }

    pub fn disk(self: &Arc<Self>) -> Disk {
        Disk(self.clone())
    }

    pub fn has_struck(&self) -> bool {
        self.steps.load(SeqCst) > self.step
    }

    fn take_step<T>(&self, step: impl FnOnce() -> io::Result<T>) -> io::Result<T> {
        let number = self.steps.fetch_add(1, SeqCst);
        if number < self.step || (number > self.step && self.fault != Fault::Crash) {
            return step();
        }
        if number == self.step && self.fault != Fault::Refusal {
            step()?;
        }
        Err(io::ErrorKind::StorageFull.into())
    }
}

impl FileSystem for Interrupted {
    fn create(&self, path: &Path) -> io::Result<File> {
        self.take_step(|| OsFileSystem.create(path))
    }

    fn create_nameless(&self, _folder: &Path) -> Option<File> {
        None
    }

    fn apply(&self, change: Change<'_>) -> io::Result<()> {
        self.take_step(|| apply_unsynced(change))
    }
}
