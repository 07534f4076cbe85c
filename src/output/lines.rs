//! Cliques as lines of labels separated by tabs.
//!
//! A line starts with as much of the line before as it can. That is less to format, and gives
//! zstd one long match instead of several short ones.

use super::drain::{CHUNK_BYTES, Drain};
use super::names::{Names, STRIDE, Span, prefetch_labels};
use crate::bits::{Level, Place, bits};
use crate::error::Result;
use crate::graph::{Labels, Rank};
use crate::problems::{Block, Writer};

/// A line's start is copied in one move when it is this short.
const SHORT_LINE: usize = 64;

pub(crate) struct Lines<D> {
    level: Level,
    drain: D,
    /// Only grows.
    chunk: Vec<u8>,
    end: usize,
    table: [Span; 64],
    /// For each start of the last line: the bits of the vertices in it, and its length.
    starts: [(u64, usize); 65],
}

impl<D: Drain> Lines<D> {
    pub fn new(level: Level, drain: D) -> Self {
        Self { level, drain, chunk: Vec::new(), end: 0, table: [Span::default(); 64], starts: [(0, 0); 65] }
    }

    pub fn write(&mut self, names: &Names, base: &[Place], table: &[Place], masks: &[u64]) -> Result<()> {
        self.level.run(
            #[inline(always)]
            || {
                let needed = CHUNK_BYTES + names.bytes() + SHORT_LINE + STRIDE;
                if self.chunk.len() < needed {
                    self.chunk.resize(needed, 0);
                }
                self.table.iter_mut().zip(table).for_each(|(span, &place)| *span = names.of(place));
                let mut masks = masks;
                while !masks.is_empty() {
                    masks = &masks[self.fill_chunk(names, base, masks)..];
                    if self.end >= CHUNK_BYTES {
                        self.flush()?;
                    }
                }
                Ok(())
            },
        )
    }

    /// Writes lines until the chunk is full, and gives their number.
    #[inline(always)]
    fn fill_chunk(&mut self, names: &Names, base: &[Place], masks: &[u64]) -> usize {
        let (chunk, mut start) = (self.chunk.as_mut_slice(), self.end);
        let line = &mut chunk[start..];
        let shared = base
            .iter()
            .fold(names.copy(names.root(), line, 0), |at, &place| names.copy(names.of(place), line, at));
        self.starts[0] = (0, shared);
        let (mut depth, mut previous) = (0, start);
        for (written, &mask) in masks.iter().enumerate() {
            if start >= CHUNK_BYTES {
                self.end = start;
                return written;
            }
            while self.starts[depth].0 & !mask != 0 {
                depth -= 1;
            }
            let (mut held, mut length) = self.starts[depth];
            if written > 0 {
                if length <= SHORT_LINE {
                    chunk.copy_within(previous..previous + SHORT_LINE, start);
                } else {
                    chunk.copy_within(previous..previous + length, start);
                }
            }
            let line = &mut chunk[start..];
            // The vertices that the next clique has too go first, so that it can keep them.
            let (added, lasting) = (mask & !held, masks.get(written + 1).copied().unwrap_or(0));
            for vertex in bits(added & lasting).chain(bits(added & !lasting)) {
                length = names.copy(self.table[vertex], line, length);
                held |= 1 << vertex;
                depth += 1;
                self.starts[depth] = (held, length);
            }
            // No maximal clique holds another, so the next line never keeps this ending.
            line[length - 1] = b'\n';
            (previous, start) = (start, start + length);
        }
        self.end = start;
        masks.len()
    }

    pub fn flush(&mut self) -> Result<()> {
        match std::mem::take(&mut self.end) {
            0 => Ok(()),
            end => self.drain.pour(&self.chunk[..end]),
        }
    }
}

pub(crate) struct LineWriter<'a, D> {
    labels: &'a Labels,
    names: Names,
    lines: Lines<D>,
}

impl<'a, D: Drain> LineWriter<'a, D> {
    pub fn new(level: Level, labels: &'a Labels, drain: D) -> Self {
        Self { labels, names: Names::default(), lines: Lines::new(level, drain) }
    }
}

impl<D: Drain> Writer for LineWriter<'_, D> {
    fn write(&mut self, block: Block<'_>) -> Result<()> {
        self.names.load(self.labels, &block);
        self.lines.write(&self.names, block.base, block.table, block.masks)
    }

    fn flush(&mut self) -> Result<()> {
        self.lines.flush()
    }

    fn expect(&self, vertices: &[Rank]) {
        prefetch_labels(self.labels, vertices);
    }
}
