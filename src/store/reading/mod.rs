//! Reads a result's shards on many threads, within a memory cap, and in the same order at any thread count.
//!
//! The calling thread reads the files, cuts them into pieces and takes what comes of those. So the first fault
//! in the shards is the one that is named.

mod pieces;
mod pipeline;
mod readers;

use std::collections::VecDeque;
use std::path::PathBuf;

pub(crate) use pipeline::LineReader;
pub(crate) use readers::{BatchReader, Discard, PlainLines};

use super::record::Shard;
use super::{Contents, Results, damaged};
use crate::error::{Error, ErrorKind, MIB, Result};
use crate::runtime::{PROCESS_OVERHEAD, Runtime};
use pieces::Piece;
use pipeline::{Pipeline, Worker};

/// What one thread takes for the frames that mce writes with labels of ordinary length.
pub(super) const LEAST_READING_BYTES: u64 = 4 * MIB;
/// A packed frame or a row group can come to tens of megabytes of lines, which wait for the pieces before.
const MOST_QUEUE_BYTES: u64 = 64 * MIB;
/// Shards of this size are read sooner than a thread is started.
const STORED_BYTES_A_THREAD: u64 = 16 << 10;

/// The memory of a reading.
#[derive(Clone, Copy)]
pub(crate) struct ReadingBudget {
    /// What the caller holds of the cap.
    pub held: u64,
    /// What each [`LineReader`] takes, with one item.
    pub each_reader: u64,
}

/// How that is divided. Half goes to the threads. The other half is for a piece that is too large for them,
/// which the calling thread decodes alone.
struct Shares {
    threads: u64,
    thread_piece_bytes: u64,
    queue_bytes: u64,
    largest_piece_bytes: u64,
}

impl Shares {
    fn new(contents: Contents, stored_bytes: u64, runtime: &Runtime, budget: ReadingBudget) -> Self {
        let usual_piece = if contents == Contents::Parquet { 20 * MIB } else { LEAST_READING_BYTES };
        let spare = runtime.memory.saturating_sub(PROCESS_OVERHEAD + budget.held + budget.each_reader);
        let wanted = (stored_bytes / STORED_BYTES_A_THREAD).min(runtime.threads as u64);
        match wanted.min(spare / 2 / (2 * usual_piece + budget.each_reader)) {
            ..2 => Self { threads: 0, thread_piece_bytes: 0, queue_bytes: 0, largest_piece_bytes: spare },
            threads => {
                let each = spare / 2 / threads - budget.each_reader;
                let queue_bytes = MOST_QUEUE_BYTES.min(each / 5);
                Self { threads, thread_piece_bytes: each / 2, queue_bytes, largest_piece_bytes: spare / 2 }
            }
        }
    }
}

/// What has been cut and not yet received, in order.
enum Step<'a> {
    Piece,
    EndOfShard(PathBuf, &'a Shard),
}

struct Reading<'a, T, F> {
    pipeline: Pipeline<T>,
    steps: VecDeque<Step<'a>>,
    /// Those received of the shard that is being received.
    cliques: u64,
    take: F,
}

impl<T: Send, F: FnMut(T) -> Result<()>> Reading<'_, T, F> {
    /// After an error, nothing is left to receive.
    fn receive_while(&mut self, is_wanted: impl Fn(&Pipeline<T>) -> bool) -> Result<()> {
        while is_wanted(&self.pipeline)
            && let Some(step) = self.steps.pop_front()
        {
            self.receive(step).inspect_err(|_| self.steps.clear())?;
        }
        Ok(())
    }

    fn receive(&mut self, step: Step<'_>) -> Result<()> {
        match step {
            Step::Piece => self.cliques += self.pipeline.receive(&mut self.take)?,
            Step::EndOfShard(_, shard) if self.cliques == shard.cliques => self.cliques = 0,
            Step::EndOfShard(path, Shard { cliques: expected, .. }) => {
                return Err(damaged(
                    &path,
                    format_args!("it has {} cliques and should have {expected}", self.cliques),
                ));
            }
        }
        Ok(())
    }
}

impl<C: Clone + Sync> Results<C> {
    /// Gives `take` what the readers make of all the lines, and checks each shard against its record.
    pub(crate) fn read_shards<R: LineReader>(
        &self,
        runtime: &Runtime,
        budget: ReadingBudget,
        new_reader: impl Fn() -> R,
        take: impl FnMut(R::Item) -> Result<()> + Send,
    ) -> Result<()> {
        let contents = self.contents();
        let shares = Shares::new(contents, self.bytes(), runtime, budget);
        let new_worker = || Worker::new(contents, new_reader());
        std::thread::scope(|scope| {
            let workers = (0..shares.threads).map(|_| new_worker());
            let pipeline = Pipeline::start(scope, workers, shares.queue_bytes as usize, self.path())?;
            let mut reading = Reading { pipeline, steps: VecDeque::new(), cliques: 0, take };
            let mut own_worker = new_worker();
            let mut done = 0;
            let cut = self.located_shards().try_for_each(|located| {
                let (path, shard) = located?;
                runtime.progress("checking", "bytes", done, Some(self.bytes()));
                done += shard.sum.bytes;
                pieces::cut(contents, &path, &shard.sum, |piece: Piece| {
                    if runtime.should_stop() {
                        return Err(self.stopped_reading());
                    } else if piece.bytes() <= shares.thread_piece_bytes {
                        reading.receive_while(Pipeline::is_full)?;
                        reading.pipeline.send(piece, &path);
                        reading.steps.push_back(Step::Piece);
                    } else if piece.bytes() <= shares.largest_piece_bytes {
                        reading.receive_while(|_| true)?;
                        reading.cliques +=
                            own_worker.read(&piece, &path, &mut |item, _| (reading.take)(item))?;
                    } else {
                        // Damage can claim any size.
                        pieces::open_checked(&path, &shard.sum)?;
                        let held = PROCESS_OVERHEAD + budget.held + budget.each_reader;
                        let needed =
                            piece.bytes().max(LEAST_READING_BYTES).saturating_mul(2).saturating_add(held);
                        return Err(Error::memory(
                            format_args!("{}: reading it", path.display()),
                            needed,
                            runtime.memory,
                        )
                        .at_least());
                    }
                    Ok(())
                })?;
                reading.steps.push_back(Step::EndOfShard(path, shard));
                Ok(())
            });
            reading.receive_while(|_| true).and(cut)
        })
    }

    pub(crate) fn stopped_reading(&self) -> Error {
        Error::at(ErrorKind::Incomplete, self.path(), "stopped before the whole result was read")
    }
}
