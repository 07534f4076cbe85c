//! Parses chunks of whole records on the current thread pool, while the calling thread reads ahead.
//! Outside a pool, the calling thread parses them too.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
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
    let job = out.job;
    let direction = out.direction;
    let most_waiting = job.chunks_in_flight();
    let failed = AtomicBool::new(false);
    let spare_chunks = Mutex::new(Vec::new());
    let emitters = Mutex::new(Vec::new());
    let tally = Mutex::new(out.tally);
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
        emitter.line = line;
        emitter.direction = direction;
        // The batches are then the same at any number of threads, and each is a run of the input.
        if let Err(error) = parse(&chunk, &mut emitter).and_then(|()| emitter.send()) {
            fail(line, error);
        }
        // An emitter may get an earlier chunk next, whose odd lines must count as the first.
        lock(&tally).add(std::mem::take(&mut emitter.tally));
        lock(&emitters).push(emitter);
        if !is_oversized(&chunk) {
            lock(&spare_chunks).push(chunk);
        }
    };
    let mut read = |parse: &dyn Fn(Vec<u8>, u64)| {
        while !failed.load(Relaxed) {
            let mut chunk = lock(&spare_chunks).pop().unwrap_or_default();
            match text.next_chunk(&mut chunk, &whole_records) {
                Ok(Some(line)) => parse(chunk, line),
                Ok(None) => break,
                Err(error) => fail(u64::MAX, error),
            }
        }
    };
    if most_waiting == 0 {
        read(&work);
    } else {
        // The channel has a token for each chunk that waits.
        let (queue, waiting) = crossbeam::channel::bounded(most_waiting);
        let is_queued =
            || if job.reader_helps() { queue.try_send(()).is_ok() } else { queue.send(()).is_ok() };
        rayon::in_place_scope_fifo(|scope| {
            read(&|chunk, line| {
                if is_oversized(&chunk) || !is_queued() {
                    return work(chunk, line);
                }
                let work = &work;
                let waiting = &waiting;
                scope.spawn_fifo(move |_| {
                    waiting.recv().expect("its token was sent");
                    work(chunk, line);
                });
            });
        });
    }

    if let Some((_, error)) = lock(&first_fault).take() {
        return Err(error);
    }
    out.tally = *lock(&tally);
    Ok(())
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

pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
