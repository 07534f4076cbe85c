//! Finds the values that occur twice among more than fit in memory, by an external merge sort.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::fs::File;
use std::io::{self, Write};
use std::ops::Range;
use std::os::unix::fs::FileExt;
use std::path::Path;

use rayon::prelude::*;

use crate::error::{Error, Result, Setting, message};

/// How many repeated values are handed on at once.
const BATCH: usize = 1 << 10;

pub(super) struct Hashes<'a> {
    held: Vec<u64>,
    room: usize,
    temp_dir: &'a Path,
    /// Sorted runs of `room` values, end to end, and how many values that is.
    spilled: Option<(File, u64)>,
}

impl<'a> Hashes<'a> {
    pub fn new(bytes: u64, temp_dir: &'a Path) -> Self {
        let room = (bytes as usize / 8).max(1);
        Self { held: Vec::with_capacity(room), room, temp_dir, spilled: None }
    }

    pub fn push(&mut self, hash: u64) -> Result<()> {
        if self.held.len() == self.room {
            self.spill()?;
        }
        self.held.push(hash);
        Ok(())
    }

    fn spill(&mut self) -> Result<()> {
        // Not in parallel: the caller holds a lock, and a waiting thread would take up work that wants it.
        self.held.sort_unstable();
        let (file, values) = match &mut self.spilled {
            Some(spilled) => spilled,
            none => none.insert((spilling(tempfile::tempfile_in(self.temp_dir), self.temp_dir)?, 0)),
        };
        spilling(file.write_all(bytemuck::cast_slice(&self.held)), self.temp_dir)?;
        *values += self.held.len() as u64;
        self.held.clear();
        Ok(())
    }

    /// Calls `visit` with the values that occur more than once, ascending, some at a time.
    pub fn for_repeated(mut self, mut visit: impl FnMut(&[u64]) -> Result<()>) -> Result<()> {
        let (mut before, mut repeated) = ([None; 2], Vec::new());
        let mut take = |hash: u64| {
            if before[1] == Some(hash) && before[0] != Some(hash) {
                repeated.push(hash);
            }
            before = [before[1], Some(hash)];
            if repeated.len() < BATCH { Ok(()) } else { visit(&std::mem::take(&mut repeated)) }
        };
        if self.spilled.is_some() {
            self.spill()?;
        }
        match &self.spilled {
            None => {
                self.held.par_sort_unstable();
                self.held.iter().copied().try_for_each(&mut take)?;
            }
            Some((file, values)) => {
                self.held = Vec::new();
                self.merge(file, *values, &mut take)?;
            }
        }
        if repeated.is_empty() { Ok(()) } else { visit(&repeated) }
    }

    fn merge(&self, file: &File, values: u64, mut take: impl FnMut(u64) -> Result<()>) -> Result<()> {
        let room = self.room as u64;
        let page_values = (room / 2 / values.div_ceil(room)).clamp(1, 1 << 16);
        let run_from = |start| SortedRun { unread: start..values.min(start + room), page: Vec::new() };
        let mut runs: Vec<SortedRun> = (0..values).step_by(self.room).map(run_from).collect();
        let count = runs.len();
        let mut head = |run: usize| {
            let hash = spilling(runs[run].next(file, page_values), self.temp_dir);
            hash.map(|hash| hash.map(|hash| Reverse((hash, run))))
        };
        let mut heads: BinaryHeap<_> =
            (0..count).filter_map(|run| head(run).transpose()).collect::<Result<_>>()?;
        while let Some(Reverse((hash, run))) = heads.pop() {
            take(hash)?;
            heads.extend(head(run)?);
        }
        Ok(())
    }
}

fn spilling<T>(outcome: io::Result<T>, temp_dir: &Path) -> Result<T> {
    outcome.map_err(|cause| {
        Error::io(temp_dir, message!["keep 8 bytes a clique in this folder (", Setting::TempDir, ")"], &cause)
    })
}

struct SortedRun {
    unread: Range<u64>,
    /// Descending.
    page: Vec<u64>,
}

impl SortedRun {
    fn next(&mut self, file: &File, page_values: u64) -> io::Result<Option<u64>> {
        if self.page.is_empty() {
            let count = page_values.min(self.unread.end - self.unread.start);
            self.page.resize(count as usize, 0);
            file.read_exact_at(bytemuck::cast_slice_mut(&mut self.page), 8 * self.unread.start)?;
            self.page.reverse();
            self.unread.start += count;
        }
        Ok(self.page.pop())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    #[test]
    fn each_repeated_value_is_found_once_in_any_amount_of_memory() {
        let (mut random, temp_dir) = (Random::new(1), std::env::temp_dir());
        for (count, bytes) in [(0, 0), (9, 8), (5000, 808), (5000, 8000), (5000, 40_000), (5000, 1 << 20)] {
            let mut values = Vec::from_iter((0..count).map(|_| random.below(count / 2)));
            let (mut hashes, mut found) = (Hashes::new(bytes, &temp_dir), Vec::new());
            values.iter().for_each(|&value| hashes.push(value).unwrap());
            let keep = |some: &[u64]| {
                found.extend_from_slice(some);
                Ok(())
            };
            hashes.for_repeated(keep).unwrap();
            values.sort_unstable();
            let expected =
                values.chunk_by(|a, b| a == b).filter(|equal| equal.len() > 1).map(|equal| equal[0]);
            assert_eq!(found, Vec::from_iter(expected), "{count} values in {bytes} bytes");
        }
    }
}
