//! A result's cliques as plain lines, whatever its format.

use std::io::Write;

use super::Results;
use super::reading::{PlainLines, ReadingBudget};
use crate::error::Result;
use crate::output::write_chunk;
use crate::runtime::Runtime;

impl<C: Clone + Sync> Results<C> {
    /// Writes every clique as a line of labels separated by tabs, checking each shard as it goes.
    /// An incomplete result is an error, and nothing is written.
    pub fn write_lines(&self, out: impl Write + Send) -> Result<()> {
        self.require_complete()?;
        self.write_partial_lines(out)
    }

    /// As [`Self::write_lines`], for the cliques so far.
    pub fn write_partial_lines(&self, out: impl Write + Send) -> Result<()> {
        self.write_partial_lines_within(&Runtime::default(), out)
    }

    /// As [`Self::write_partial_lines`], with the threads and the memory of `runtime`. The lines come in the
    /// same order on any number of threads.
    pub fn write_partial_lines_within(&self, runtime: &Runtime, mut out: impl Write + Send) -> Result<()> {
        self.require_shards()?;
        let budget = ReadingBudget { held: 0, each_reader: 0 };
        self.read_shards(&runtime.unobserved(), budget, || PlainLines, |lines| write_chunk(&mut out, &lines))
    }
}
