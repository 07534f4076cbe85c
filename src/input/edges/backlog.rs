//! What a reader cannot use until it has seen more. It waits on disk, so that it takes little memory.

use std::io::{self, BufReader, BufWriter, Read, Seek, Write};
use std::path::Path;

use tempfile::SpooledTempFile;

use crate::error::{IoContext, Result};
use crate::input::job::ReadJob;

/// A backlog that is smaller than this never reaches the disk.
const RESIDENT_BYTES: usize = 256 << 10;

pub struct Backlog<'a> {
    folder: &'a Path,
    file: BufWriter<SpooledTempFile>,
}

impl<'a> Backlog<'a> {
    pub fn new(job: &ReadJob<'a>) -> Self {
        let folder = &job.runtime.temp_dir;
        Self { folder, file: BufWriter::new(tempfile::spooled_tempfile_in(RESIDENT_BYTES, folder)) }
    }

    pub fn push(&mut self, bytes: &[u8]) -> Result<()> {
        self.file.write_all(bytes).context(self.folder, "write a temporary file")
    }

    pub fn push_numbers(&mut self, numbers: &[u64]) -> Result<()> {
        self.push(bytemuck::cast_slice(numbers))
    }

    /// Reads it from its start. Nothing may be pushed after that.
    pub fn replay(&mut self) -> Result<Replay<'_>> {
        self.file.rewind().context(self.folder, "write a temporary file")?;
        Ok(Replay { folder: self.folder, file: BufReader::new(self.file.get_mut()) })
    }
}

pub struct Replay<'r> {
    folder: &'r Path,
    file: BufReader<&'r mut SpooledTempFile>,
}

impl Replay<'_> {
    pub fn fill(&mut self, bytes: &mut [u8]) -> Result<()> {
        self.file.read_exact(bytes).context(self.folder, "read a temporary file")
    }

    pub fn numbers<const COUNT: usize>(&mut self) -> Result<[u64; COUNT]> {
        let mut numbers = [0; COUNT];
        self.fill(bytemuck::cast_slice_mut(&mut numbers))?;
        Ok(numbers)
    }
}

impl Read for Replay<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.file.read(buffer)
    }
}
