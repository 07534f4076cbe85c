//! Sends a file to disk while it is being written, so that the sync at the end has little left to do.

use std::fs::File;
use std::path::Path;
use std::time::{Duration, Instant};

use crossbeam::channel::{self, RecvTimeoutError};

use crate::error::{IoContext, Result};

/// The rest between two syncs is this share of the time so far, within these limits.
const REST_SHARE: f64 = 0.05;
const SHORTEST_REST: Duration = Duration::from_millis(20);
const LONGEST_REST: Duration = Duration::from_secs(10);

/// A failed sync fails the whole, since a later one may succeed with the data lost.
pub(super) fn write_behind(file: &File, path: &Path, write: impl FnOnce() -> Result<()>) -> Result<()> {
    let ((writing, ended), started) = (channel::bounded::<()>(0), Instant::now());
    let rest = move || started.elapsed().mul_f64(REST_SHARE).clamp(SHORTEST_REST, LONGEST_REST);
    std::thread::scope(|scope| {
        let syncer = scope.spawn(move || {
            while ended.recv_timeout(rest()) == Err(RecvTimeoutError::Timeout) {
                file.sync_data().context(path, "write the graph")?;
            }
            Ok(())
        });
        let written = write();
        drop(writing);
        written.and(syncer.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}

#[cfg(test)]
mod tests {
    use std::os::fd::OwnedFd;

    use super::*;

    #[test]
    fn a_failed_sync_is_not_lost() {
        // A pipe cannot be synced. The writing lasts longer each time, until a sync falls within it.
        let pipe = File::from(OwnedFd::from(std::io::pipe().unwrap().1));
        let attempt = |rests: u32| {
            write_behind(&pipe, Path::new("g.mce"), || {
                std::thread::sleep(SHORTEST_REST * rests);
                Ok(())
            })
        };
        let error = (1..10).find_map(|power| attempt(1 << power).err()).expect("a sync was tried");
        assert!(error.to_string().contains("g.mce"), "{error}");
    }
}
