//! Notices that a graph file has been written to since it was opened.
//!
//! A block is checked once, and a mapping shows whatever the file holds now. But a write moves the
//! file's times before it moves any byte. So if they stand after some reading, that reading was sound.

use std::fs::File;
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::Ordering::SeqCst;

use super::Graph;
use super::layout::{HEADER_BYTES, Header};
use super::storage::{Changes, Storage, modified, status};
use crate::error::{Error, ErrorKind, IoContext, Result};

impl Graph {
    /// Fails if the file has been written to, cut or touched since it was opened. Renaming it,
    /// removing it or preparing another graph under its name is no change. This is cheap.
    ///
    /// Every search checks this before it saves or returns anything, or passes it to a closure or a writer.
    pub fn check_unchanged(&self) -> Result<()> {
        let Storage::File(file, changes) = &self.storage else { return Ok(()) };
        if !changes.has_changed.load(SeqCst) && self.is_as_opened(file, changes)? {
            return Ok(());
        }
        changes.has_changed.store(true, SeqCst);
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

    fn is_as_opened(&self, file: &File, changes: &Changes) -> Result<bool> {
        let now = file.metadata().context(&self.path, "read the graph")?;
        let looks_the_same = now.len() == self.shape.file_bytes()
            && modified(&now) == changes.modified
            && self.has_its_header();
        // A new name or mode moves the status time alone, but so does a write whose time is set back.
        let stands = looks_the_same
            && (status(&now) == changes.status.load(SeqCst)
                || (self.recheck_blocks().is_ok() && self.verify_fingerprint().is_ok()));
        if stands {
            changes.status.store(status(&now), SeqCst);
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
