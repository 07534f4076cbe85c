//! The one way to get cliques as values, from any question and from a saved result.

use std::fmt;
use std::marker::PhantomData;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};

use crate::engine::{Gate, Needs};
use crate::error::{Error, ErrorKind, IoContext, Result};
use crate::graph::{Graph, LabelType};
use crate::output::{BATCH_BYTES, Batch, Vertex};
use crate::runtime::Runtime;
use crate::store::{BatchReader, ReadingBudget, Results};

/// What a listing's cap allows for beside its threads: a few batches that wait, and what is made of one.
const WAITING_BYTES: u64 = 6 * BATCH_BYTES as u64;

/// Takes batches from any thread, until it breaks.
pub(super) type Take<'a, V> = &'a (dyn Fn(Batch<V>) -> ControlFlow<()> + Sync);
/// Lists, and says whether it came to the end.
type List<V> = dyn Fn(&Runtime, Take<'_, V>) -> Result<bool> + Send + Sync;

/// Cliques that have yet to be listed, with vertices of type `V`. Each use lists them again.
///
/// A deadline or the stop flag ends a listing with [`ErrorKind::Incomplete`], so that some of the cliques
/// cannot pass for all.
///
/// ```
/// use mce_cliques::{Graph, Runtime, Search};
///
/// let runtime = Runtime::default();
/// let graph = Graph::from_numbered_edges(4, &[[0, 1], [1, 2], [0, 2], [2, 3]], &runtime)?;
/// let listing = Search::new(&graph, &runtime).list::<u32>();
/// for clique in listing.iter() {
///     assert!(clique?.contains(&2));
/// }
/// let members = listing.fold(|| 0, |members, clique| *members += clique.len())?;
/// assert_eq!(members.iter().sum::<usize>(), 5);
/// # Ok::<(), mce_cliques::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Listing<V> {
    runtime: Runtime,
    /// Whether all the cliques take less time than starting a thread would be worth, and little memory.
    is_small: bool,
    list: Arc<List<V>>,
}

impl<V: Vertex> Listing<V> {
    pub(super) fn new(
        runtime: &Runtime,
        is_small: bool,
        list: impl Fn(&Runtime, Take<'_, V>) -> Result<bool> + Send + Sync + 'static,
    ) -> Self {
        Self { runtime: runtime.clone(), is_small, list: Arc::new(list) }
    }

    /// Each clique in turn. The listing runs on other threads, which wait while the iterator is not read, and
    /// stop when it is dropped. An error is the last item.
    pub fn iter(&self) -> Cliques<V> {
        let is_dropped = Arc::<AtomicBool>::default();
        let listing = Self { runtime: self.runtime.also_stopped_by(Arc::clone(&is_dropped)), ..self.clone() };
        let (ending, batches) = if self.is_small {
            let (sender, batches) = mpsc::channel();
            (Ending::Known(listing.for_each_batch(|batch| flow(sender.send(batch)))), batches)
        } else {
            let (sender, batches) = mpsc::sync_channel(2);
            let list = move || listing.for_each_batch(|batch| flow(sender.send(batch)));
            // As large as a main thread's, where the same code runs for the other methods.
            let thread = thread::Builder::new().stack_size(8 << 20).spawn(list);
            let thread = thread.context("the listing".as_ref(), "start a thread");
            (thread.map_or_else(|error| Ending::Known(Err(error)), Ending::Awaited), batches)
        };
        Cliques { batch: Batch::default(), next: 0, batches, is_dropped, ending }
    }

    /// Shows each clique to `step`, on many threads at once and each with a state of its own from `start`.
    /// Gives the states, of which there are at most as many as threads.
    pub fn fold<S: Send>(
        &self,
        start: impl Fn() -> S + Sync,
        step: impl Fn(&mut S, &[V]) + Sync,
    ) -> Result<Vec<S>> {
        let states = Mutex::new(Vec::new());
        let lock = || states.lock().unwrap_or_else(PoisonError::into_inner);
        self.for_each_batch(|batch| {
            let idle = lock().pop();
            let mut state = idle.unwrap_or_else(&start);
            let mut clique = Vec::new();
            for number in 0..batch.len() {
                clique.clear();
                clique.extend(batch.clique(number).cloned());
                step(&mut state, &clique);
            }
            lock().push(state);
            ControlFlow::Continue(())
        })?;
        Ok(std::mem::take(&mut *lock()))
    }

    /// Gives `take` the cliques in batches, from many threads at once, until it breaks. The memory cap allows
    /// for a few batches that `take` has passed on.
    pub fn for_each_batch(&self, take: impl Fn(Batch<V>) -> ControlFlow<()> + Sync) -> Result<()> {
        let has_broken = AtomicBool::new(false);
        let take = |batch| {
            let flow = take(batch);
            has_broken.fetch_or(flow.is_break(), Relaxed);
            flow
        };
        match (self.list)(&self.runtime, &take)? || has_broken.into_inner() {
            true => Ok(()),
            false => Err(Error::new(ErrorKind::Incomplete, "stopped before all the cliques were listed")),
        }
    }
}

impl<V> fmt::Debug for Listing<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Listing").field("runtime", &self.runtime).finish_non_exhaustive()
    }
}

impl<V: Vertex> IntoIterator for Listing<V> {
    type Item = Result<Vec<V>>;
    type IntoIter = Cliques<V>;

    fn into_iter(self) -> Cliques<V> {
        self.iter()
    }
}

/// The iterator of a [`Listing`].
#[derive(Debug)]
pub struct Cliques<V> {
    batch: Batch<V>,
    next: usize,
    batches: Receiver<Batch<V>>,
    is_dropped: Arc<AtomicBool>,
    ending: Ending,
}

#[derive(Debug)]
enum Ending {
    Known(Result<()>),
    Awaited(JoinHandle<Result<()>>),
}

fn flow<E>(sent: Result<(), E>) -> ControlFlow<()> {
    sent.map_or(ControlFlow::Break(()), ControlFlow::Continue)
}

impl<V: Vertex> Iterator for Cliques<V> {
    type Item = Result<Vec<V>>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.next == self.batch.len() {
            let Ok(batch) = self.batches.recv() else {
                let ending = match std::mem::replace(&mut self.ending, Ending::Known(Ok(()))) {
                    Ending::Known(ending) => ending,
                    Ending::Awaited(thread) => {
                        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
                    }
                };
                return ending.err().map(Err);
            };
            self.batch = batch;
            self.next = 0;
        }
        self.next += 1;
        Some(Ok(self.batch.clique(self.next - 1).cloned().collect()))
    }
}

impl<V> Drop for Cliques<V> {
    fn drop(&mut self) {
        self.is_dropped.store(true, Relaxed);
    }
}

impl<C: Clone + Sync> Results<C> {
    /// As [`Graph::has_integer_labels`]. The first release did not note this, so there the cliques are read to tell.
    pub fn has_integer_labels(&self, runtime: &Runtime) -> Result<bool> {
        if let Some(noted) = self.label_type() {
            return Ok(noted == LabelType::Integers);
        }
        match self.list::<i64>(runtime).for_each_batch(|_| ControlFlow::Continue(())) {
            Err(error) if error.kind() == ErrorKind::Usage => Ok(false),
            read => read.map(|()| true),
        }
    }

    /// The cliques in the folder, in the same order each time. A result that is not complete gives those so far,
    /// so ask [`Self::require_complete`] first where all are needed.
    pub fn list<V: Vertex>(&self, runtime: &Runtime) -> Listing<V> {
        let results = self.share();
        Listing::new(runtime, false, move |runtime, take| {
            results.require_shards()?;
            let budget = ReadingBudget { held: WAITING_BYTES, each_reader: 2 * BATCH_BYTES as u64 };
            let take = |batch| take(batch).continue_value().ok_or_else(|| results.stopped_reading());
            match results.read_shards(&runtime.unobserved(), budget, || BatchReader(PhantomData), take) {
                Err(error) if error.kind() == ErrorKind::Incomplete => Ok(false),
                read => read.map(|()| true),
            }
        })
    }
}

/// What writers of batches take.
pub(super) fn batch_needs(graph: &Graph) -> Result<Needs> {
    // A batch ends within 64 cliques of being full, and one subproblem may bring all its labels.
    let largest = graph.degeneracy() + 1;
    let surplus = graph.longest_labels_bytes(largest)? + 320 * largest;
    Ok(Needs { shared: WAITING_BYTES + 4 * surplus, each_thread: 3 * BATCH_BYTES as u64 / 2 + surplus })
}

/// Passes batches to `take` until it breaks, and then ends the search.
pub(super) fn until_break<'a, V>(gate: &'a Gate, take: Take<'a, V>) -> impl Fn(Batch<V>) + Sync + 'a
where
    V: 'a,
{
    let has_broken = AtomicBool::new(false);
    move |batch| {
        if !has_broken.load(Relaxed) && take(batch).is_break() {
            has_broken.store(true, Relaxed);
            gate.abandon();
        }
    }
}
