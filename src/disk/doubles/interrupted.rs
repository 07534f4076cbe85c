//! A file system on which something happens at a chosen step. Like NFS, it has no nameless files.

use std::fs::File;
use std::io;
use std::path::Path;
use std::sync::{Arc, Mutex};

use super::unsynced;
use crate::disk::{Change, Disk, FileSystem};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Fault {
    /// The step fails.
    Refusal,
    /// The step takes effect and fails all the same, as when a server's answer is lost.
    LostAnswer,
    /// The step takes effect, and it and every later one fail, so that nothing is tidied.
    Crash,
}

enum DiskEvent {
    Fault(Fault),
    /// This runs before the step, while every other step waits.
    Pause(Box<dyn FnMut() + Send>),
}

pub(crate) struct Interrupted {
    below: Disk,
    /// Counted from 0.
    step: u64,
    taken_and_event: Mutex<(u64, DiskEvent)>,
}

impl Interrupted {
    pub fn at(step: u64, fault: Fault) -> Arc<Self> {
        Self::over(unsynced(), step, fault)
    }

    pub fn over(below: Disk, step: u64, fault: Fault) -> Arc<Self> {
        Arc::new(Self { below, step, taken_and_event: Mutex::new((0, DiskEvent::Fault(fault))) })
    }

    pub fn paused(step: u64, meanwhile: impl FnMut() + Send + 'static) -> Arc<Self> {
        Arc::new(Self {
            below: unsynced(),
            step,
            taken_and_event: Mutex::new((0, DiskEvent::Pause(Box::new(meanwhile)))),
        })
    }

    pub fn disk(self: &Arc<Self>) -> Disk {
        Disk(self.clone())
    }

    pub fn has_struck(&self) -> bool {
        self.taken_and_event.lock().unwrap().0 > self.step
    }

    fn take_step<T>(&self, step: impl FnOnce() -> io::Result<T>) -> io::Result<T> {
        use std::cmp::Ordering::{Equal, Greater};
        let (taken, event) = &mut *self.taken_and_event.lock().unwrap();
        let failure = Err(io::ErrorKind::StorageFull.into());
        *taken += 1;
        match ((*taken - 1).cmp(&self.step), event) {
            (Equal, DiskEvent::Pause(meanwhile)) => {
                meanwhile();
                step()
            }
            (Equal, DiskEvent::Fault(Fault::Refusal)) | (Greater, DiskEvent::Fault(Fault::Crash)) => failure,
            (Equal, DiskEvent::Fault(_)) => step().and(failure),
            _ => step(),
        }
    }
}

impl FileSystem for Interrupted {
    fn create(&self, path: &Path) -> io::Result<File> {
        self.take_step(|| self.below.0.create(path))
    }

    fn create_nameless(&self, _folder: &Path) -> Option<File> {
        None
    }

    fn apply(&self, change: Change<'_>) -> io::Result<()> {
        self.take_step(|| self.below.0.apply(change))
    }
}
