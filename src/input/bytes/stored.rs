//! An input that is a regular file, which several threads can read at once, and how far reading has come.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use super::cursor::FileCursor;
use crate::runtime::Runtime;

#[derive(Clone)]
pub struct StoredFile<'a> {
    pub bytes: FileCursor,
    pub progress: &'a Progress<'a>,
}

impl<'a> StoredFile<'a> {
    pub fn new(file: File, length: u64, progress: &'a Progress<'a>) -> Self {
        Self { bytes: FileCursor::new(file, length), progress }
    }
}

/// Reads until `buffer` is full or the source ends.
pub fn fill(source: &mut dyn Read, buffer: &mut [u8]) -> io::Result<usize> {
    let mut filled = 0;
    while filled < buffer.len() {
        match source.read(&mut buffer[filled..]) {
            Ok(0) => break,
            Ok(read) => filled += read,
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
            Err(cause) => return Err(cause),
        }
    }
    Ok(filled)
}

/// Adds to `out` the `length` bytes at `start`, or as many as there are.
pub fn read_range(file: &FileCursor, start: u64, length: usize, out: &mut Vec<u8>) -> io::Result<()> {
    let before = out.len();
    out.resize(before + length, 0);
    let read = fill(&mut file.at(start), &mut out[before..])?;
    out.truncate(before + read);
    Ok(())
}

/// Counts bytes as they are stored, since only that total is known ahead.
pub struct Progress<'a> {
    runtime: &'a Runtime,
    done: AtomicU64,
    total: Option<u64>,
}

impl<'a> Progress<'a> {
    pub fn new(runtime: &'a Runtime, total: Option<u64>) -> Self {
        Self { runtime, done: 0.into(), total }
    }

    /// Fails once the job is told to stop.
    pub fn advance(&self, bytes: u64) -> io::Result<()> {
        self.runtime.check_stop().map_err(io::Error::other)?;
        let done = self.done.fetch_add(bytes, Relaxed) + bytes;
        // A few bytes are read twice.
        self.runtime.progress("reading", "bytes", done.min(self.total.unwrap_or(done)), self.total);
        Ok(())
    }

    pub fn watch<R>(&self, source: R) -> Watched<'_, R> {
        Watched { progress: self, source }
    }
}

pub struct Watched<'a, R> {
    progress: &'a Progress<'a>,
    source: R,
}

impl<R: Read> Read for Watched<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.progress.runtime.check_stop().map_err(io::Error::other)?;
        let read = self.source.read(buffer)?;
        self.progress.advance(read as u64).map(|()| read)
    }
}

impl<R: Seek> Seek for Watched<'_, R> {
    fn seek(&mut self, position: io::SeekFrom) -> io::Result<u64> {
        self.source.seek(position)
    }
}
