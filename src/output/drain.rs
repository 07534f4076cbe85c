//! Where a thread's encoded cliques go, a chunk at a time. A slow drain holds up its thread, so
//! memory never grows with the output.

use std::io::{self, Write};
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use zstd::zstd_safe::CParameter;

use crate::error::{IoContext, Result};

/// A chunk and the compressor's tables stay in the second-level cache together.
pub(super) const CHUNK_BYTES: usize = 256 << 10;
/// The most that one thread's writer takes, with labels of ordinary length.
pub(crate) const WRITER_BYTES: u64 = 2 << 20;

pub(crate) trait Drain: Send {
    /// `chunk` holds whole cliques.
    fn pour(&mut self, chunk: &[u8]) -> Result<()>;
}

impl<D: Drain + ?Sized> Drain for &mut D {
    fn pour(&mut self, chunk: &[u8]) -> Result<()> {
        (**self).pour(chunk)
    }
}

/// Only counts the bytes.
impl Drain for &AtomicU64 {
    fn pour(&mut self, chunk: &[u8]) -> Result<()> {
        self.fetch_add(chunk.len() as u64, Relaxed);
        Ok(())
    }
}

/// A stream that all the threads share.
pub(crate) struct Stream<W>(Mutex<W>);

impl<W: Write> Stream<W> {
    pub fn new(out: W) -> Self {
        Self(Mutex::new(out))
    }

    pub fn write(&self, chunk: &[u8]) -> Result<()> {
        let mut out = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        out.write_all(chunk).and_then(|()| out.flush()).context(Path::new("output"), "write the cliques")
    }
}

impl<W: Write + Send> Drain for &Stream<W> {
    fn pour(&mut self, chunk: &[u8]) -> Result<()> {
        self.write(chunk)
    }
}

/// Makes each chunk a zstd frame of its own, so that threads can take turns in one file.
pub(crate) struct Compressor<D> {
    context: zstd::bulk::Compressor<'static>,
    frame: Vec<u8>,
    drain: D,
}

fn compressing<T>(outcome: io::Result<T>) -> Result<T> {
    outcome.context(Path::new("output"), "compress the cliques")
}

impl<D> Compressor<D> {
    pub fn new(drain: D) -> Result<Self> {
        let mut context = compressing(zstd::bulk::Compressor::new(1))?;
        // Short matches cost more than the digits that they replace, and the useful ones are in the
        // last few lines, so a small table is both faster and tighter than level 1's own.
        for parameter in [CParameter::ChecksumFlag(true), CParameter::HashLog(11), CParameter::MinMatch(7)] {
            compressing(context.set_parameter(parameter))?;
        }
        Ok(Self { context, frame: Vec::new(), drain })
    }
}

impl<D: Drain> Drain for Compressor<D> {
    fn pour(&mut self, chunk: &[u8]) -> Result<()> {
        self.frame.clear();
        self.frame.reserve(zstd::zstd_safe::compress_bound(chunk.len()));
        compressing(self.context.compress_to_buffer(chunk, &mut self.frame))?;
        self.drain.pour(&self.frame)
    }
}
