//! A stream of the caller's, such as standard output, that all the threads of a search share.

use std::io::Write;
use std::path::Path;

use super::drain::Drain;
use super::shared::SharedDrain;
use crate::error::{IoContext, Result};
use crate::graph::Graph;

/// Nothing reaches it until `graph` is known to be unchanged.
pub(crate) struct Stream<'a, W> {
    graph: &'a Graph,
    out: SharedDrain<Flushing<W>>,
}

struct Flushing<W>(W);

impl<'a, W: Write + Send> Stream<'a, W> {
    pub fn new(graph: &'a Graph, out: W) -> Self {
        Self { graph, out: SharedDrain::new(Flushing(out)) }
    }
}

impl<W: Write + Send> Drain for &Stream<'_, W> {
    fn pour(&mut self, chunk: &[u8]) -> Result<()> {
        self.graph.check_unchanged()?;
        (&self.out).pour(chunk)
    }
}

impl<W: Write + Send> Drain for Flushing<W> {
    fn pour(&mut self, chunk: &[u8]) -> Result<()> {
        write_chunk(&mut self.0, chunk)
    }
}

pub(crate) fn write_chunk(out: &mut impl Write, chunk: &[u8]) -> Result<()> {
    out.write_all(chunk).and_then(|()| out.flush()).context(Path::new("output"), "write the cliques")
}
