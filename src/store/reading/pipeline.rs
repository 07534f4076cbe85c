//! Decodes pieces on many threads, and gives what they come to in the order of the pieces.
//!
//! The threads take the pieces by turns, and each has at most two that have not been received. So what a thread
//! holds is bounded, and so is what its allocator keeps.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, Sender, SyncSender};
use std::thread::{self, Scope};

use super::pieces::{FrameDecoder, Piece};
use crate::error::{Error, ErrorKind, IoContext, Result};
use crate::output::EachChunk;
use crate::store::Contents;

/// What one thread makes of the lines that it decodes.
pub(crate) trait LineReader: Send {
    type Item: Send;

    /// `lines` are whole. `send` takes an item and the bytes that it holds.
    fn read(&mut self, lines: &[u8], send: &mut dyn FnMut(Self::Item, usize) -> Result<()>) -> Result<()>;
}

pub(super) struct Worker<R> {
    contents: Contents,
    decoder: FrameDecoder,
    reader: R,
}

impl<R: LineReader> Worker<R> {
    pub fn new(contents: Contents, reader: R) -> Self {
        Self { contents, decoder: FrameDecoder::default(), reader }
    }

    /// Gives the number of cliques.
    pub fn read(
        &mut self,
        piece: &Piece,
        path: &Path,
        send: &mut (dyn FnMut(R::Item, usize) -> Result<()> + Send),
    ) -> Result<u64> {
        let mut cliques = 0;
        let read = |lines: &[u8]| {
            cliques += memchr::memchr_iter(b'\n', lines).count() as u64;
            self.reader.read(lines, send)
        };
        piece.decode(self.contents, path, &mut self.decoder, &mut EachChunk(read))?;
        Ok(cliques)
    }

    fn serve(mut self, jobs: Receiver<Job<R::Item>>, queue_bytes: usize) {
        for Job { piece, path, queued, awaited, outcome } in jobs {
            let mut queued = Some(queued);
            let mut sent_bytes = 0;
            let mut send = |item, bytes| {
                sent_bytes += bytes;
                queued.take_if(|_| sent_bytes > queue_bytes);
                let sent = if let Some(queued) = &queued { queued.send(item) } else { awaited.send(item) };
                sent.map_err(|_| abandoned())
            };
            let _ = outcome.send(self.read(&piece, &path, &mut send));
        }
    }
}

/// Nobody sees this: the other end has an error of its own, or has panicked.
fn abandoned() -> Error {
    Error::new(ErrorKind::Incomplete, "the reading of the result was given up")
}

struct Job<T> {
    piece: Piece,
    path: PathBuf,
    /// The first items wait here, and the thread goes on.
    queued: Sender<T>,
    /// Once those have filled their room, the thread waits for each further item to be received.
    awaited: SyncSender<T>,
    outcome: Sender<Result<u64>>,
}

/// The other ends of a [`Job`]'s channels.
struct PendingJob<T> {
    queued: Receiver<T>,
    awaited: Receiver<T>,
    outcome: Receiver<Result<u64>>,
}

pub(super) struct Pipeline<T> {
    /// The next job goes to the first.
    workers: VecDeque<Sender<Job<T>>>,
    pending: VecDeque<PendingJob<T>>,
}

impl<T: Send> Pipeline<T> {
    /// The items of a piece may take `queue_bytes` while they wait.
    pub fn start<'scope, R: LineReader<Item = T> + 'scope>(
        scope: &'scope Scope<'scope, '_>,
        workers: impl Iterator<Item = Worker<R>>,
        queue_bytes: usize,
        folder: &Path,
    ) -> Result<Self>
    where
        T: 'scope,
    {
        let start = |worker: Worker<R>| {
            let (sender, jobs) = mpsc::channel();
            let started = thread::Builder::new().spawn_scoped(scope, move || worker.serve(jobs, queue_bytes));
            started.map(|_| sender).context(folder, "start a thread to read the result")
        };
        Ok(Self { workers: workers.map(start).collect::<Result<_>>()?, pending: VecDeque::new() })
    }

    /// It must have a thread, and must not be full.
    pub fn send(&mut self, piece: Piece, path: &Path) {
        let (queued, queued_items) = mpsc::channel();
        let (awaited, awaited_items) = mpsc::sync_channel(0);
        let (outcome, sent_outcome) = mpsc::channel();
        let _ = self.workers[0].send(Job { piece, path: path.to_owned(), queued, awaited, outcome });
        self.workers.rotate_left(1);
        self.pending.push_back(PendingJob {
            queued: queued_items,
            awaited: awaited_items,
            outcome: sent_outcome,
        });
    }

    pub fn is_full(&self) -> bool {
        self.pending.len() >= 2 * self.workers.len()
    }

    /// Gives `take` the items of the oldest piece, and returns its number of cliques. There must be one.
    pub fn receive(&mut self, take: impl FnMut(T) -> Result<()>) -> Result<u64> {
        let PendingJob { queued, awaited, outcome } =
            self.pending.pop_front().expect("a piece that was sent");
        queued.into_iter().chain(awaited).try_for_each(take)?;
        outcome.recv().map_err(|_| abandoned())?
    }
}
