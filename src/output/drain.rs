//! Where a thread's encoded cliques go, a chunk at a time. A slow drain holds up its thread, so
//! memory never grows with the output.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::frame::StockEncoder;
use crate::error::Result;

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

/// Gives each chunk to a function.
pub(crate) struct EachChunk<F>(pub F);

impl<F: FnMut(&[u8]) -> Result<()> + Send> Drain for EachChunk<F> {
    fn pour(&mut self, chunk: &[u8]) -> Result<()> {
        (self.0)(chunk)
    }
}

/// Makes each chunk a zstd frame of its own, so that threads can take turns in one file.
pub(crate) struct Compressor<D> {
    encoder: StockEncoder,
    frame: Vec<u8>,
    drain: D,
}

impl<D> Compressor<D> {
    pub fn new(drain: D) -> Result<Self> {
        Ok(Self { encoder: StockEncoder::new()?, frame: Vec::new(), drain })
    }
}

impl<D: Drain> Drain for Compressor<D> {
    fn pour(&mut self, chunk: &[u8]) -> Result<()> {
        self.frame.clear();
        self.encoder.encode(chunk, &mut self.frame)?;
        self.drain.pour(&self.frame)
    }
}
