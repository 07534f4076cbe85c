//! One shard file: written by all the threads between two commits.

use std::fs::File;
use std::hash::Hasher;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use twox_hash::XxHash3_64;

use super::record::ShardSum;
use crate::disk::Disk;
use crate::error::Result;
use crate::output::{Compressor, Drain, ParquetFooter, SharedDrain};

/// Query engines like Parquet files of up to this size, and a footer is held in memory.
const PARQUET_FILE_BYTES: u64 = 1 << 30;
const PARQUET_ROW_GROUPS: usize = 512;

/// The shard being written. Its file is created with its first frame.
pub(crate) struct OpenShard {
    disk: Disk,
    appender: SharedDrain<Appender>,
    file: OpenFile,
    is_full: Arc<AtomicBool>,
}

/// The open shard's file with its path, kept apart so that syncing it never waits for a write.
type OpenFile = Arc<Mutex<Option<(Arc<File>, PathBuf)>>>;

struct Appender {
    disk: Disk,
    staged: Staged,
    file: OpenFile,
    /// `None` for a shard of zstd frames.
    footer: Option<ParquetFooter>,
    is_full: Arc<AtomicBool>,
}

#[derive(Default)]
pub(super) struct Staged {
    pub path: PathBuf,
    pub file: Option<Arc<File>>,
    bytes: u64,
    hasher: XxHash3_64,
}

impl Staged {
    pub fn sum(&self) -> Option<ShardSum> {
        self.file
            .as_ref()
            .map(|_| ShardSum { bytes: self.bytes, xxh3: format!("{:016x}", self.hasher.finish()) })
    }
}

fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

impl OpenShard {
    pub(super) fn new(disk: Disk, path: PathBuf, footer: Option<ParquetFooter>) -> Self {
        let staged = Staged { path, ..Staged::default() };
        let file = OpenFile::default();
        let is_full = Arc::<AtomicBool>::default();
        let appender =
            Appender { disk: disk.clone(), staged, file: file.clone(), footer, is_full: is_full.clone() };
        Self { disk, appender: SharedDrain::new(appender), file, is_full }
    }

    /// Whether the next commit should come now, to end this file.
    pub(super) fn is_full(&self) -> bool {
        self.is_full.load(Relaxed)
    }

    /// Makes the file, as one of its format that holds no clique.
    pub(super) fn create_empty(&self) -> Result<()> {
        self.appender.with(|open| match open.footer {
            Some(_) => open.pour(&[]),
            None => Compressor::new(open)?.pour(&[]),
        })
    }

    /// Gives the shard so far, and starts the next at `path`. No thread may be pouring.
    pub(super) fn rotate(&self, path: PathBuf) -> Result<Staged> {
        self.appender.with(|open| {
            if let (Some(footer), Some(_)) = (&mut open.footer, &open.staged.file) {
                let end = footer.finish()?;
                open.append(&end)?;
            }
            lock(&self.file).take();
            self.is_full.store(false, Relaxed);
            Ok(std::mem::replace(&mut open.staged, Staged { path, ..Staged::default() }))
        })
    }

    /// Sends what is written so far to disk, without holding up the writers.
    pub(super) fn sync(&self) -> Result<()> {
        let open = lock(&self.file).clone();
        open.map_or(Ok(()), |(file, path)| self.disk.sync(&file, &path))
    }
}

impl Drain for &OpenShard {
    fn pour(&mut self, frames: &[u8]) -> Result<()> {
        (&self.appender).pour(frames)
    }
}

impl Drain for Appender {
    fn pour(&mut self, chunk: &[u8]) -> Result<()> {
        let Some(footer) = &mut self.footer else { return self.append(chunk) };
        let pages = footer.add(chunk);
        if footer.row_groups() >= PARQUET_ROW_GROUPS || self.staged.bytes >= PARQUET_FILE_BYTES {
            self.is_full.store(true, Relaxed);
        }
        if self.staged.file.is_none() {
            self.append(ParquetFooter::HEADER)?;
        }
        self.append(pages)
    }
}

impl Appender {
    fn append(&mut self, bytes: &[u8]) -> Result<()> {
        let Self { disk, staged, .. } = self;
        let file = match &staged.file {
            Some(file) => file,
            None => {
                let file = Arc::new(disk.create(&staged.path)?);
                *lock(&self.file) = Some((file.clone(), staged.path.clone()));
                staged.file.insert(file)
            }
        };
        disk.write_at(file, &staged.path, staged.bytes, bytes)?;
        staged.bytes += bytes.len() as u64;
        staged.hasher.write(bytes);
        Ok(())
    }
}

/// No record names it, so nothing is lost, and a full disk gets its space back.
impl Drop for Appender {
    fn drop(&mut self) {
        let _ = self.disk.remove(&self.staged.path);
    }
}
