//! Notices that a graph file has been written to since it was opened.
//!
//! A block is checked once, and a mapping shows whatever the file holds now. But a write moves the
//! file's times before it moves any byte. So if they stand after some reading, that reading was sound.

use std::fs::Metadata;
use std::os::unix::fs::MetadataExt;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicI64, Ordering::SeqCst};

use super::Graph;
use super::layout::{HEADER_BYTES, Header};
use crate::error::{Error, ErrorKind, IoContext, Result};

/// What is known of the file's changes. Times are in nanoseconds.
pub(super) struct Changes {
    modified: i64,
    /// The status time up to which the contents are known to stand. A lock here could be inherited by a
    /// forked child while it is held.
    status: AtomicI64,
    /// Never lowered: putting the bytes back does not undo what was read meanwhile.
    pub has_changed: Arc<AtomicBool>,
}

impl Changes {
    /// `opened` must be older than the first read.
    pub fn since(opened: &Metadata) -> Self {
        Self { modified: modified(opened), status: status(opened).into(), has_changed: Arc::default() }
    }
}

fn modified(file: &Metadata) -> i64 {
    file.mtime().wrapping_mul(1_000_000_000).wrapping_add(file.mtime_nsec())
}

fn status(file: &Metadata) -> i64 {
    file.ctime().wrapping_mul(1_000_000_000).wrapping_add(file.ctime_nsec())
}

impl Graph {
    /// Fails if the file has been written to, cut or touched since it was opened. Renaming it,
    /// removing it or preparing another graph under its name is no change. This is cheap.
    ///
    /// Every search checks this before it saves or returns anything, or passes it to a closure or a writer.
    pub fn check_unchanged(&self) -> Result<()> {
        let has_changed = &self.changes.has_changed;
        if !has_changed.load(SeqCst) && self.is_as_opened()? {
            return Ok(());
        }
        has_changed.store(true, SeqCst);
        let message = "the graph file was changed, or became unreadable, while in use; \
            nothing wrong was saved, so put the graph back and run again";
        Err(Error::at(ErrorKind::Damaged, &self.path, message))
    }

    /// Gives the outcome of `work` only if the file stood throughout. Lists that change under a
    /// search may make it fail in any way, so the change also takes the place of an error or a panic.
    pub(crate) fn unless_changed<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        let outcome = panic::catch_unwind(AssertUnwindSafe(work));
        self.check_unchanged()?;
        outcome.unwrap_or_else(|panic| panic::resume_unwind(panic))
    }

    fn is_as_opened(&self) -> Result<bool> {
        let now = self.file.metadata().context(&self.path, "read the graph")?;
        let looks_the_same = now.len() == self.shape.file_bytes()
            && modified(&now) == self.changes.modified
            && self.has_its_header();
        // A new name or mode moves the status time alone, but so does a write whose time is set back.
        let stands = looks_the_same
            && (status(&now) == self.changes.status.load(SeqCst)
                || (self.recheck_blocks().is_ok() && self.verify_fingerprint().is_ok()));
        if stands {
            self.changes.status.store(status(&now), SeqCst);
        }
        Ok(stands)
    }

    /// Some file systems keep times in whole seconds, within which another graph may be copied in.
    fn has_its_header(&self) -> bool {
        let mut bytes = [0; HEADER_BYTES as usize];
        self.read_raw(0, &mut bytes).is_ok()
            && Header::parse(&bytes).is_ok_and(|(header, _)| header.fingerprint == self.fingerprint)
    }
}
