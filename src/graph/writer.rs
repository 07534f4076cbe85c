//! Writes a graph file: sections in any order and from any thread, then the checksums and the header.

use std::fs::File;
use std::os::unix::fs::FileExt;
use std::path::Path;

use bytemuck::Pod;
use rayon::prelude::*;
use twox_hash::XxHash3_128;

use super::layout::{Header, Section, Shape, block_checksum};
use crate::error::{IoContext, Result};
use crate::runtime::Runtime;

/// How many checksums are held in memory at once.
pub(super) const TABLE_CHUNK: u64 = 1 << 14;
/// How many blocks one thread reads back at a time.
const BLOCKS_IN_A_TASK: usize = 32;
/// The most that is written between two looks at the stop flag.
const WRITE_BYTES: usize = 8 << 20;

pub(crate) struct GraphWriter<'a> {
    file: &'a File,
    /// Only for messages.
    path: &'a Path,
    shape: Shape,
    runtime: &'a Runtime,
}

impl<'a> GraphWriter<'a> {
    /// `file` must be empty, and open for reading and writing. Writing fails once `runtime` says to stop.
    pub fn new(file: &'a File, path: &'a Path, shape: Shape, runtime: &'a Runtime) -> Result<Self> {
        file.set_len(shape.file_bytes()).context(path, "write the graph")?;
        Ok(Self { file, path, shape, runtime })
    }

    /// Writes `items` into `section`, starting at item number `first`.
    pub fn write<T: Pod>(&self, section: Section, first: u64, items: &[T]) -> Result<()> {
        let (start, bytes): (u64, &[u8]) = (first * size_of::<T>() as u64, bytemuck::cast_slice(items));
        assert!(start + bytes.len() as u64 <= self.shape.section_bytes(section), "write beyond {section:?}");
        self.write_raw(self.shape.section_start(section) + start, bytes)
    }

    fn write_raw(&self, start: u64, bytes: &[u8]) -> Result<()> {
        bytes.chunks(WRITE_BYTES).zip((start..).step_by(WRITE_BYTES)).try_for_each(|(bytes, start)| {
            self.runtime.check_stop()?;
            self.file.write_all_at(bytes, start).context(self.path, "write the graph")
        })
    }

    /// Adds the checksums, on the current thread pool if there is one, and then the header.
    /// Syncing is up to the caller.
    pub fn finish(self) -> Result<()> {
        let mut fingerprint = Fingerprint::new(&self.shape);
        let blocks = self.shape.blocks();
        for first in (0..blocks).step_by(TABLE_CHUNK as usize) {
            let mut table = vec![0; TABLE_CHUNK.min(blocks - first) as usize];
            let fill = |(task, sums)| self.checksums(first + (task * BLOCKS_IN_A_TASK) as u64, sums);
            match rayon::current_thread_index() {
                Some(_) => table.par_chunks_mut(BLOCKS_IN_A_TASK).enumerate().try_for_each(fill)?,
                None => table.chunks_mut(BLOCKS_IN_A_TASK).enumerate().try_for_each(fill)?,
            }
            fingerprint.add(bytemuck::cast_slice(&table));
            self.write_raw(self.shape.body_end() + 8 * first, bytemuck::cast_slice(&table))?;
        }
        self.write_raw(0, bytemuck::bytes_of(&Header::new(&self.shape, fingerprint.finish())))
    }

    fn checksums(&self, first: u64, sums: &mut [u64]) -> Result<()> {
        let mut buffer = Vec::new();
        for (sum, block) in sums.iter_mut().zip(first..) {
            let bytes = self.shape.block_bytes(block);
            buffer.resize((bytes.end - bytes.start) as usize, 0);
            self.file.read_exact_at(&mut buffer, bytes.start).context(self.path, "read back the graph")?;
            *sum = block_checksum(block, &buffer);
        }
        self.runtime.check_stop()
    }
}

/// Hashes the header's figures and then the table of block checksums.
pub(super) struct Fingerprint(XxHash3_128);

impl Fingerprint {
    pub fn new(shape: &Shape) -> Self {
        let mut hasher = XxHash3_128::new();
        hasher.write(&bytemuck::bytes_of(&Header::new(shape, [0; 16]))[..48]);
        Self(hasher)
    }

    pub fn add(&mut self, table: &[u8]) {
        self.0.write(table);
    }

    pub fn finish(self) -> [u8; 16] {
        self.0.finish_128().to_le_bytes()
    }
}
