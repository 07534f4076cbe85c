//! Checks a result against its own checksums, and its cliques against the definition.
//!
//! Nothing here comes from the search: a mistake in a kernel, in the loading of a subproblem or in the
//! dividing of work cannot be made a second time and so pass.

mod cliques;
mod labels;
mod maximality;
mod repeats;

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use rayon::prelude::*;

use super::Results;
use crate::error::{Error, ErrorKind, Result};
use crate::runtime::{MIB, PROCESS_OVERHEAD, Runtime, thread_pool};

/// What one thread takes to read a shard.
const READER_BYTES: u64 = 4 * MIB;

impl<C: Clone + Sync> Results<C> {
    /// Checks that the result is complete, and that every shard has its checksum and its number of cliques.
    pub fn verify(&self, runtime: &Runtime) -> Result<()> {
        self.require_complete()?;
        self.check_files(runtime)
    }

    /// As [`Self::verify`], for as much as there is.
    pub(crate) fn check_files(&self, runtime: &Runtime) -> Result<()> {
        self.check_records()?;
        let threads = runtime.memory.saturating_sub(PROCESS_OVERHEAD) / (4 * READER_BYTES);
        thread_pool(threads.clamp(1, runtime.threads as u64) as usize)?
            .install(|| self.for_each_shard(runtime, |at| self.read_shard(at, &mut &AtomicU64::new(0))))
    }

    pub(crate) fn stopped_checking(&self) -> Error {
        Error::at(ErrorKind::Incomplete, self.path(), "stopped before the check was finished")
    }

    /// Runs on the current thread pool.
    fn for_each_shard(&self, runtime: &Runtime, read: impl Fn(usize) -> Result<()> + Sync) -> Result<()> {
        let (shards, done) = (self.shard_count(), AtomicU64::new(0));
        (0..shards).into_par_iter().with_max_len(1).try_for_each(|at| {
            runtime.progress("checking", "shards", done.fetch_add(1, Relaxed), Some(shards as u64));
            read(at)
        })
    }
}
