//! Writes a graph file: sections in any order and from any thread, then the checksums and the header.

use std::fs::File;
use std::os::unix::fs::FileExt;
use std::path::Path;

use bytemuck::Pod;
use rayon::prelude::*;
use twox_hash::XxHash3_128;

use super::layout::{BLOCK_BYTES, Header, Section, Shape, block_checksum};
use crate::error::{IoContext, Result};

/// How many checksums are held in memory at once.
pub(super) const TABLE_CHUNK: u64 = 1 << 14;

pub(crate) struct GraphWriter<'a> {
    file: &'a File,
    /// Only for messages.
    path: &'a Path,
    shape: Shape,
}

impl<'a> GraphWriter<'a> {
    /// `file` must be empty, and open for reading and writing.
    pub fn new(file: &'a File, path: &'a Path, shape: Shape) -> Result<Self> {
        file.set_len(shape.file_bytes()).context(path, "write the graph")?;
        Ok(Self { file, path, shape })
    }

    /// Writes `items` into `section`, starting at item number `first`.
    pub fn write<T: Pod>(&self, section: Section, first: u64, items: &[T]) -> Result<()> {
        let (start, bytes): (u64, &[u8]) = (first * size_of::<T>() as u64, bytemuck::cast_slice(items));
        assert!(start + bytes.len() as u64 <= self.shape.section_bytes(section), "write beyond {section:?}");
        self.write_raw(self.shape.section_start(section) + start, bytes)
    }

    fn write_raw(&self, start: u64, bytes: &[u8]) -> Result<()> {
        self.file.write_all_at(bytes, start).context(self.path, "write the graph")
    }

    /// Adds the checksums, on the current thread pool, and then the header. Syncing is up to the caller.
    pub fn finish(self) -> Result<()> {
        let mut fingerprint = Fingerprint::new(&self.shape);
        let blocks = self.shape.blocks();
        for first in (0..blocks).step_by(TABLE_CHUNK as usize) {
            let table: Vec<u64> = (first as usize..blocks.min(first + TABLE_CHUNK) as usize)
                .into_par_iter()
                .with_min_len(64)
                .map_init(
                    || vec![0; BLOCK_BYTES as usize],
                    |buffer, block| self.checksum(block as u64, buffer),
                )
                .collect::<Result<_>>()?;
            fingerprint.add(bytemuck::cast_slice(&table));
            self.write_raw(self.shape.body_end() + 8 * first, bytemuck::cast_slice(&table))?;
        }
        self.write_raw(0, bytemuck::bytes_of(&Header::new(&self.shape, fingerprint.finish())))
    }

    fn checksum(&self, block: u64, buffer: &mut [u8]) -> Result<u64> {
        let bytes = self.shape.block_bytes(block);
        let buffer = &mut buffer[..(bytes.end - bytes.start) as usize];
        self.file.read_exact_at(buffer, bytes.start).context(self.path, "read back the graph")?;
        Ok(block_checksum(block, buffer))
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
