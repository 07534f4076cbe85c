//! Threads that read ahead of the search, and queue each piece of work once its lists or rows are in memory.

use std::ops::Range;
use std::sync::Arc;
use std::thread::Scope;

use crate::engine::gate::{Gate, Pause};
use crate::engine::problem::Problem;
use crate::engine::queues::Queues;
use crate::engine::quota::MemoryQuota;
use crate::engine::rounds::Rounds;
use crate::engine::work::even_pieces;
use crate::error::Result;
use crate::runtime::cannot_start_threads;
use crate::subproblem::Loaded;

/// Readers do not recurse, and `ulimit -v` counts their stacks.
const STACK_BYTES: usize = 1 << 20;

pub(super) struct Feed<'a, T> {
    queues: &'a Queues<T>,
    gate: &'a Gate,
    quota: Arc<MemoryQuota>,
    threads: usize,
}

impl<T: Clone> Feed<'_, T> {
    /// Waits for `bytes` of the quota, and queues the work in `span` with what `load` gives.
    /// Gives false when the search is over.
    pub fn deliver(
        &self,
        span: Range<u32>,
        bytes: u64,
        load: impl FnOnce() -> Result<Loaded>,
    ) -> Result<bool> {
        let Some(loaded) = self.quota.charge(bytes, load)? else { return Ok(false) };
        self.queues.release(span, Some(loaded), |roots| even_pieces(roots, self.threads));
        self.gate.pause.lift(Pause::HUNGRY);
        Ok(true)
    }
}

/// However the search ends, even by a panic, no reader must go on waiting for memory.
struct CloseOnExit<'a>(&'a MemoryQuota);

impl Drop for CloseOnExit<'_> {
    fn drop(&mut self) {
        self.0.close();
    }
}

/// Searches while a thread for each of `readers` calls `deliver_next` until it gives false. All that is
/// delivered and not yet searched stays within `bytes`.
pub(super) fn search_while_reading<P: Problem, R: Send>(
    rounds: &mut Rounds<'_, '_, '_, P>,
    readers: &mut [R],
    bytes: u64,
    deliver_next: impl Fn(&mut R, &Feed<'_, P::Task>) -> Result<bool> + Sync,
) -> Result<()> {
    let queues = Arc::clone(&rounds.workers.queues);
    let gate = rounds.watch.gate;
    let threads = rounds.watch.engine.threads();
    let feed = &Feed { queues: &queues, gate, quota: MemoryQuota::new(bytes), threads };
    let deliver_next = &deliver_next;
    std::thread::scope(|scope| {
        let _close = CloseOnExit(&feed.quota);
        for reader in readers {
            let more = queues.expect_more();
            spawn(scope, gate, move || {
                let _more = more;
                while !gate.is_closed() && deliver_next(reader, feed)? {}
                Ok(())
            });
        }
        rounds.drain()
    })
}

/// Runs `work` on a thread of its own. Any failure ends the run through `gate`.
pub(super) fn spawn<'s>(
    scope: &'s Scope<'s, '_>,
    gate: &'s Gate,
    work: impl FnOnce() -> Result<()> + Send + 's,
) {
    let run = move || work().unwrap_or_else(|error| gate.fail(error));
    if let Err(cause) = std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, run) {
        gate.fail(cannot_start_threads("the reading", &cause));
    }
}
