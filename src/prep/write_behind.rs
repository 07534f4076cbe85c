//! Sends a file to disk while it is being written, so that the sync at the end has little left to do.

use std::fs::File;
use std::path::Path;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use super::workers::Pool;
use crate::error::{IoContext, Result};

/// The rest between two syncs is this share of the time so far, within these limits.
const REST_SHARE: f64 = 0.02;
const SHORTEST_REST: Duration = Duration::from_millis(5);
const LONGEST_REST: Duration = Duration::from_secs(10);
const STOP_CHECK_INTERVAL: Duration = Duration::from_millis(50);

/// A failed sync fails the whole, since a later one may succeed with the data lost. A sync cannot be
/// interrupted, so after a stop or an error its thread is left to end by itself.
pub(super) fn write_behind(
    file: &File,
    path: &Path,
    workers: Pool,
    write: impl FnOnce() -> Result<()>,
) -> Result<()> {
    let ((end_writing, written), (end_syncing, synced)) = (mpsc::channel(), mpsc::channel());
    let file = file.try_clone().context(path, "write the graph")?;
    let started = Instant::now();
    let keep_syncing = move || loop {
        match written.recv_timeout(started.elapsed().mul_f64(REST_SHARE).clamp(SHORTEST_REST, LONGEST_REST)) {
            Err(RecvTimeoutError::Timeout) => file.sync_data()?,
            Err(RecvTimeoutError::Disconnected) => return Ok(()),
            Ok(()) => return file.sync_data(),
        }
    };
    let syncer = thread::Builder::new().spawn(move || end_syncing.send(keep_syncing()));
    syncer.context(path, "start a thread to write the graph")?;
    write()?;
    // After a failed sync nobody listens, and the failure is waiting below.
    let _ = end_writing.send(());
    loop {
        workers.check_stop()?;
        if let Ok(outcome) = synced.recv_timeout(STOP_CHECK_INTERVAL) {
            return outcome.context(path, "write the graph");
        }
    }
}

#[cfg(test)]
mod tests {
    use std::os::fd::OwnedFd;

    use super::*;
    use crate::runtime::Runtime;

    #[test]
    fn a_failed_sync_is_not_lost() {
        // A pipe cannot be synced.
        let pipe = File::from(OwnedFd::from(std::io::pipe().unwrap().1));
        let runtime = Runtime::default();
        let error = write_behind(&pipe, Path::new("g.mce"), Pool::new(&runtime, 1), || Ok(())).unwrap_err();
        assert!(error.to_string().contains("g.mce"), "{error}");
    }
}
