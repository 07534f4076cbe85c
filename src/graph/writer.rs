//! Writes a graph file: sections in any order and from any thread, then the checksums and the header.

use std::fs::File;
use std::os::unix::fs::FileExt;
use std::path::Path;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use bytemuck::Pod;
use rayon::prelude::*;
use twox_hash::XxHash3_128;

use super::layout::{BLOCK_BYTES, Header, Section, Shape, block_checksum};
use super::write_queue::{COPY_BYTES, WriteQueue};
use crate::error::{IoContext, Result};
use crate::runtime::Runtime;

/// How many checksums are copied at once.
pub(super) const TABLE_CHUNK: u64 = 1 << 14;
/// How many blocks one thread looks through for missing checksums at a time.
const BLOCKS_IN_A_TASK: usize = 32;
/// What a [`SectionWriter`] gathers before it writes.
const GATHERED_BYTES: usize = 3 * BLOCK_BYTES as usize;

pub(crate) struct GraphWriter<'a> {
    file: &'a (dyn FileExt + Sync),
    queue: WriteQueue<'a>,
    /// Only for messages.
    path: &'a Path,
    shape: Shape,
    runtime: &'a Runtime,
    /// Of the blocks that were written whole. The others have zero, and are read back at the end.
    checksums: Vec<AtomicU64>,
}

impl<'a> GraphWriter<'a> {
    /// `file` must be empty, and open for reading and writing. Writing fails once `runtime` says to stop.
    pub fn new(file: &'a File, path: &'a Path, shape: Shape, runtime: &'a Runtime) -> Result<Self> {
        file.set_len(shape.file_bytes()).context(path, "write the graph")?;
        // Disk space in one piece makes scattered writes cheaper. It is only a hint.
        #[cfg(target_os = "linux")]
        let _ = rustix::fs::fallocate(file, rustix::fs::FallocateFlags::empty(), 0, shape.file_bytes());
        Ok(Self::over(file, path, shape, runtime))
    }

    /// `file` already has its length.
    pub(super) fn over(
        file: &'a (dyn FileExt + Sync),
        path: &'a Path,
        shape: Shape,
        runtime: &'a Runtime,
    ) -> Self {
        let checksums = (0..shape.blocks()).map(|_| AtomicU64::new(0)).collect();
        Self { file, queue: WriteQueue::new(file), path, shape, runtime, checksums }
    }

    /// Lets so much wait in memory for its turn to be written, so that the threads need not wait.
    pub fn allow_backlog(&self, bytes: u64) {
        self.queue.allow(bytes);
    }

    /// Writes `items` into `section`, starting at item number `first`. No item may be written twice.
    pub fn write<T: Pod>(&self, section: Section, first: u64, items: &[T]) -> Result<()> {
        self.write_section(section, first * size_of::<T>() as u64, bytemuck::cast_slice(items))
    }

    /// For many short writes, one after another from item number `first`.
    pub fn section<T: Pod>(&self, section: Section, first: u64) -> SectionWriter<'_, T> {
        SectionWriter { writer: self, section, first, items: Vec::new() }
    }

    fn write_section(&self, section: Section, offset: u64, bytes: &[u8]) -> Result<()> {
        assert!(offset + bytes.len() as u64 <= self.shape.section_bytes(section), "write beyond {section:?}");
        let start = self.shape.section_start(section) + offset;
        let aligned = bytes.get((start.next_multiple_of(BLOCK_BYTES) - start) as usize..).unwrap_or_default();
        for (bytes, block) in aligned.chunks_exact(BLOCK_BYTES as usize).zip(start.div_ceil(BLOCK_BYTES)..) {
            self.checksums[block as usize].store(block_checksum(block, bytes), Relaxed);
        }
        self.write_raw(start, bytes)
    }

    fn write_raw(&self, start: u64, bytes: &[u8]) -> Result<()> {
        bytes.chunks(COPY_BYTES).zip((start..).step_by(COPY_BYTES)).try_for_each(|(bytes, start)| {
            self.runtime.check_stop()?;
            self.queue.write(start, bytes).context(self.path, "write the graph")
        })
    }

    /// Adds the checksums, on the current thread pool if there is one, and then the header.
    /// Gives the fingerprint. Syncing is up to the caller.
    pub fn finish(self) -> Result<[u8; 16]> {
        self.queue.flush().context(self.path, "write the graph")?;
        let complete = |(task, sums)| self.complete_checksums((task * BLOCKS_IN_A_TASK) as u64, sums);
        match rayon::current_thread_index() {
            Some(_) => self.checksums.par_chunks(BLOCKS_IN_A_TASK).enumerate().try_for_each(complete)?,
            None => self.checksums.chunks(BLOCKS_IN_A_TASK).enumerate().try_for_each(complete)?,
        }
        let mut fingerprint = Fingerprint::new(&self.shape);
        for (sums, chunk) in self.checksums.chunks(TABLE_CHUNK as usize).zip(0..) {
            let table: Vec<u64> = sums.iter().map(|sum| sum.load(Relaxed)).collect();
            fingerprint.add(bytemuck::cast_slice(&table));
            self.write_raw(self.shape.body_end() + 8 * TABLE_CHUNK * chunk, bytemuck::cast_slice(&table))?;
        }
        let fingerprint = fingerprint.finish();
        self.write_raw(0, bytemuck::bytes_of(&Header::new(&self.shape, fingerprint)))?;
        Ok(fingerprint)
    }

    fn complete_checksums(&self, first: u64, sums: &[AtomicU64]) -> Result<()> {
        let mut buffer = Vec::new();
        for (sum, block) in sums.iter().zip(first..).filter(|(sum, _)| sum.load(Relaxed) == 0) {
            let bytes = self.shape.block_bytes(block);
            buffer.resize((bytes.end - bytes.start) as usize, 0);
            self.file.read_exact_at(&mut buffer, bytes.start).context(self.path, "read back the graph")?;
            sum.store(block_checksum(block, &buffer), Relaxed);
        }
        self.runtime.check_stop()
    }
}

/// Gathers consecutive items, and writes them in whole blocks, which need not be read back.
pub(crate) struct SectionWriter<'w, T> {
    writer: &'w GraphWriter<'w>,
    section: Section,
    /// The number of the first of `items`.
    first: u64,
    items: Vec<T>,
}

impl<T: Pod> SectionWriter<'_, T> {
    pub fn extend(&mut self, items: impl IntoIterator<Item = T>) -> Result<()> {
        self.items.extend(items);
        if size_of_val(&*self.items) >= GATHERED_BYTES {
            let end = self.first + self.items.len() as u64;
            let end_byte = self.writer.shape.section_start(self.section) + end * size_of::<T>() as u64;
            let whole = self.items.len() - (end_byte % BLOCK_BYTES) as usize / size_of::<T>();
            self.writer.write(self.section, self.first, &self.items[..whole])?;
            self.items.drain(..whole);
            self.first += whole as u64;
        }
        Ok(())
    }

    pub fn finish(self) -> Result<()> {
        self.writer.write(self.section, self.first, &self.items)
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
