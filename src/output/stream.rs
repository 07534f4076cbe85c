//! A stream of the caller's, such as standard output, that all the threads share.

use std::io::Write;
use std::path::Path;

use super::drain::Drain;
use super::shared::SharedDrain;
use crate::error::{IoContext, Result};

pub(crate) struct Stream<W>(SharedDrain<Flushing<W>>);

struct Flushing<W>(W);

impl<W: Write + Send> Stream<W> {
    pub fn new(out: W) -> Self {
        Self(SharedDrain::new(Flushing(out)))
    }

    pub fn write(&self, chunk: &[u8]) -> Result<()> {
        (&self.0).pour(chunk)
    }
}

impl<W: Write + Send> Drain for &Stream<W> {
    fn pour(&mut self, chunk: &[u8]) -> Result<()> {
        self.write(chunk)
    }
}

impl<W: Write + Send> Drain for Flushing<W> {
    fn pour(&mut self, chunk: &[u8]) -> Result<()> {
        let Self(out) = self;
        out.write_all(chunk).and_then(|()| out.flush()).context(Path::new("output"), "write the cliques")
    }
}
