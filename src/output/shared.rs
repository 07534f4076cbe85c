//! One drain that all the threads pour into, with no lock held while it works.
//!
//! A file's checksum and a pipe both take chunks one at a time. So a thread that finds the drain
//! free takes it out, and pours. One that finds it taken leaves a copy of its chunk for that thread
//! to pour, and goes back to its search. It waits only if its last chunk is still there, which means
//! that the drain cannot keep up. Chunks may overtake each other.

use std::collections::VecDeque;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};

use super::drain::Drain;
use crate::error::Result;

pub(crate) struct SharedDrain<D> {
    state: Mutex<State<D>>,
    returned: Condvar,
}

struct State<D> {
    /// `None` during a thread's turn.
    drain: Option<Box<D>>,
    /// At most one chunk from each thread.
    queue: VecDeque<(ThreadId, Vec<u8>)>,
    spare: Vec<Vec<u8>>,
    waiting: usize,
}

/// Gives the drain back even after an error or a panic, so that no thread waits for ever.
struct WritingTurn<'a, D> {
    shared: &'a SharedDrain<D>,
    drain: Option<Box<D>>,
}

impl<D> SharedDrain<D> {
    pub fn new(drain: D) -> Self {
        let state =
            State { drain: Some(Box::new(drain)), queue: VecDeque::new(), spare: Vec::new(), waiting: 0 };
        Self { state: Mutex::new(state), returned: Condvar::new() }
    }

    fn state(&self) -> MutexGuard<'_, State<D>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn wait_for_turn(&self, mut state: MutexGuard<'_, State<D>>) -> WritingTurn<'_, D> {
        state.waiting += 1;
        state = self
            .returned
            .wait_while(state, |state| state.drain.is_none())
            .unwrap_or_else(PoisonError::into_inner);
        state.waiting -= 1;
        WritingTurn { shared: self, drain: state.drain.take() }
    }

    /// Calls `work` on the drain, while no thread is pouring.
    pub fn with<R>(&self, work: impl FnOnce(&mut D) -> R) -> R {
        work(self.wait_for_turn(self.state()).drain())
    }
}

/// Once every call has returned, every chunk has been poured, unless some call gave an error.
impl<D: Drain> Drain for &SharedDrain<D> {
    fn pour(&mut self, chunk: &[u8]) -> Result<()> {
        let me = thread::current().id();
        let mut state = self.state();
        if state.drain.is_some() || state.queue.iter().any(|&(owner, _)| owner == me) {
            let mut turn = self.wait_for_turn(state);
            turn.drain().pour(chunk)?;
            return turn.pour_queue();
        }
        let mut copy = state.spare.pop().unwrap_or_default();
        drop(state);
        chunk.clone_into(&mut copy);
        state = self.state();
        state.queue.push_back((me, copy));
        if state.drain.is_none() { Ok(()) } else { self.wait_for_turn(state).pour_queue() }
    }
}

impl<D> WritingTurn<'_, D> {
    fn drain(&mut self) -> &mut D {
        self.drain.as_mut().expect("a turn has the drain until it ends")
    }

    /// Pours until the queue is empty, or until a thread that has nothing else to do can take over.
    fn pour_queue(mut self) -> Result<()>
    where
        D: Drain,
    {
        let mut poured = None;
        loop {
            let mut state = self.shared.state();
            let hands_over = state.waiting > 0 && poured.is_some();
            state.spare.extend(poured.take());
            let Some((_, chunk)) = state.queue.pop_front_if(|_| !hands_over) else {
                // Under the same lock, so that no chunk is left for a turn that has ended.
                state.drain = self.drain.take();
                return Ok(());
            };
            drop(state);
            self.drain().pour(&chunk)?;
            poured = Some(chunk);
        }
    }
}

impl<D> Drop for WritingTurn<'_, D> {
    fn drop(&mut self) {
        if let Some(drain) = self.drain.take() {
            self.shared.state().drain = Some(drain);
        }
        self.shared.returned.notify_one();
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc::{self, Receiver, Sender};

    use super::*;
    use crate::error::{Error, ErrorKind};

    #[test]
    fn every_chunk_is_poured_once_and_whole() {
        let chunk = |thread: u8, number: u8| [thread, number].repeat(64);
        let shared = SharedDrain::new(Yielding(Vec::new()));
        thread::scope(|scope| {
            for thread in 0..8 {
                let mut drain = &shared;
                scope.spawn(move || (0..=255).for_each(|number| drain.pour(&chunk(thread, number)).unwrap()));
            }
        });
        let mut poured = shared.with(|drain| std::mem::take(&mut drain.0));
        poured.sort();
        assert!(
            poured
                .into_iter()
                .eq((0..8).flat_map(|thread| (0..=255).map(move |number| chunk(thread, number))))
        );
    }

    struct Yielding(Vec<Vec<u8>>);

    impl Drain for Yielding {
        fn pour(&mut self, chunk: &[u8]) -> Result<()> {
            thread::yield_now();
            self.0.push(chunk.to_vec());
            Ok(())
        }
    }

    /// Tells of each chunk, and then waits to be told the outcome.
    struct Remote(Sender<Vec<u8>>, Receiver<Result<()>>);

    impl Drain for Remote {
        fn pour(&mut self, chunk: &[u8]) -> Result<()> {
            self.0.send(chunk.to_vec()).unwrap();
            self.1.recv().unwrap()
        }
    }

    #[test]
    fn a_thread_goes_on_while_another_pours_its_chunk_and_meets_its_error() {
        let ((tell, chunks), (answer, outcomes)) = (mpsc::channel(), mpsc::channel());
        let shared = SharedDrain::new(Remote(tell, outcomes));
        thread::scope(|scope| {
            let first = scope.spawn(|| (&shared).pour(b"first"));
            assert_eq!(chunks.recv().unwrap(), b"first");
            (&shared).pour(b"second").unwrap();
            answer.send(Ok(())).unwrap();
            answer.send(Err(Error::new(ErrorKind::Incomplete, "the disk is full"))).unwrap();
            assert!(first.join().unwrap().is_err());
        });
        assert_eq!(chunks.try_recv().unwrap(), b"second");
        answer.send(Ok(())).unwrap();
        (&shared).pour(b"after the error").unwrap();
    }
}
