//! Parses chunks of whole records on the current thread pool, while the calling thread reads ahead.
//! Outside a pool, the calling thread parses them too.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::emitter::Emitter;
use crate::error::{Error, Result};
use crate::input::bytes::text::{Text, split_line};
use crate::input::job::limits::CHUNK_BYTES;
use crate::input::numbers::PlainRows;

/// Reads the rest of `text`. Every task's emitter starts with the direction of `out` and adds to its tally.
/// Of several faults, the one returned is the first in the input, whatever the number of threads.
pub fn parse_chunks<'a>(
    text: &mut Text<'_>,
    out: &mut Emitter<'a>,
    whole_records: impl Fn(&[u8]) -> usize,
    parse: impl Fn(&[u8], &mut Emitter<'a>) -> Result<()> + Sync,
) -> Result<()> {
    out.send()?;
    let (job, direction) = (out.job, out.direction);
    let threads =
        rayon::current_thread_index().map_or(1, |_| rayon::current_num_threads().min(job.runtime.threads));
    // With a few chunks waiting for each, the other threads stay busy while this one parses.
    let most_waiting = (4 * (threads - 1)).min(job.budget.tasks() - 1);
    let (waiting, failed) = (AtomicUsize::new(0), AtomicBool::new(false));
    let spare_chunks = Mutex::new(Vec::new());
    let emitters = Mutex::new(Vec::new());
    let first_fault: Mutex<Option<(u64, Error)>> = Mutex::new(None);

    let fail = |line: u64, error: Error| {
        failed.store(true, Relaxed);
        let mut first = lock(&first_fault);
        if first.as_ref().is_none_or(|&(earliest, _)| line < earliest) {
            *first = Some((line, error));
        }
    };
    let work = |chunk: Vec<u8>, line: u64| {
        let mut emitter = lock(&emitters).pop().unwrap_or_else(|| Emitter::new(job));
        (emitter.line, emitter.direction) = (line, direction);
        if let Err(error) = parse(&chunk, &mut emitter) {
            fail(line, error);
        }
        lock(&emitters).push(emitter);
        if !is_oversized(&chunk) {
            lock(&spare_chunks).push(chunk);
        }
    };
    let mut read = |spawn: &dyn Fn(Vec<u8>, u64)| {
        while !failed.load(Relaxed) {
            let mut chunk = lock(&spare_chunks).pop().unwrap_or_default();
            match text.next_chunk(&mut chunk, &whole_records) {
                Ok(Some(line)) if waiting.load(Relaxed) < most_waiting && !is_oversized(&chunk) => {
                    spawn(chunk, line)
                }
                Ok(Some(line)) => work(chunk, line),
                Ok(None) => break,
                Err(error) => fail(u64::MAX, error),
            }
        }
    };
    match most_waiting {
        0 => read(&work),
        _ => rayon::in_place_scope_fifo(|scope| {
            read(&|chunk, line| {
                waiting.fetch_add(1, Relaxed);
                let (work, waiting) = (&work, &waiting);
                scope.spawn_fifo(move |_| {
                    work(chunk, line);
                    waiting.fetch_sub(1, Relaxed);
                });
            });
        }),
    }

    if let Some((_, error)) = lock(&first_fault).take() {
        return Err(error);
    }
    lock(&emitters).drain(..).try_for_each(|mut emitter| {
        out.tally.add(emitter.tally);
        emitter.send()
    })
}

/// Reads the rest of `text`, giving `parse` each line that is neither empty nor taken by `plain`.
pub fn parse_lines<'a>(
    text: &mut Text<'_>,
    out: &mut Emitter<'a>,
    plain: &PlainRows,
    parse: impl Fn(&[u8], &mut Emitter<'a>) -> Result<()> + Sync,
) -> Result<()> {
    parse_chunks(text, out, <[u8]>::len, |mut chunk, out| {
        while !chunk.is_empty() {
            let line;
            (line, chunk) = split_line(out.plain_edges(chunk, plain)?);
            if !line.is_empty() {
                parse(line, out)?;
            }
            out.line += 1;
        }
        Ok(())
    })
}

/// The budget has room for one long line, so the reading thread parses it and frees it at once.
fn is_oversized(chunk: &Vec<u8>) -> bool {
    chunk.capacity() > 4 * CHUNK_BYTES
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
