//! One shard file: written by all the threads between two commits, and read back a frame at a time.

use std::fs::File;
use std::hash::Hasher;
use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use twox_hash::XxHash3_64;
use zstd::zstd_safe::{self, DCtx, InBuffer, OutBuffer};

use super::damaged;
use super::record::ShardSum;
use crate::disk::Disk;
use crate::error::{IoContext, Result};
use crate::output::{Compressor, Drain, ParquetFooter, SharedDrain};

/// Several frames, so that few lie across two reads.
const READ_BYTES: usize = 512 << 10;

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
        let (staged, file) = (Staged { path, ..Staged::default() }, OpenFile::default());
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

struct Hashing {
    file: File,
    hasher: XxHash3_64,
}

impl Read for Hashing {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.file.read(buffer)?;
        self.hasher.write(&buffer[..count]);
        Ok(count)
    }
}

impl Hashing {
    fn open(path: &Path) -> Result<BufReader<Self>> {
        let file = File::open(path).context(path, "read the shard")?;
        Ok(BufReader::with_capacity(READ_BYTES, Self { file, hasher: XxHash3_64::new() }))
    }

    /// For a file that has been read to its end.
    fn check(self, path: &Path, sum: &ShardSum) -> Result<File> {
        match format!("{:016x}", self.hasher.finish()) == sum.xxh3 {
            true => Ok(self.file),
            false => Err(damaged(path, "it fails its checksum")),
        }
    }
}

/// Opens a shard that has passed its checksum, for a format whose headers have none of their own.
pub(super) fn open_checked(path: &Path, sum: &ShardSum) -> Result<File> {
    let mut input = Hashing::open(path)?;
    io::copy(&mut input, &mut io::sink()).context(path, "read the shard")?;
    input.into_inner().check(path, sum)
}

/// Gives `visit` each frame once its own checksum has passed, and at the end checks the file's.
pub(super) fn read_frames(
    path: &Path,
    sum: &ShardSum,
    mut visit: impl FnMut(&[u8]) -> Result<()>,
) -> Result<()> {
    let mut input = Hashing::open(path)?;
    let (mut context, mut chunk) = (DCtx::create(), Vec::new());
    while !input.fill_buf().context(path, "read the shard")?.is_empty() {
        read_frame(&mut context, &mut input, &mut chunk).map_err(|cause| damaged(path, cause))?;
        if !chunk.is_empty() {
            visit(&chunk)?;
        }
    }
    input.into_inner().check(path, sum).map(drop)
}

/// When `input` holds the whole frame and `chunk` has room for it, zstd decodes it with no copy.
fn read_frame(context: &mut DCtx<'_>, input: &mut impl BufRead, chunk: &mut Vec<u8>) -> io::Result<()> {
    /// Far more than any chunk, however long its labels.
    const LARGEST_FRAME: usize = 1 << 30;
    chunk.clear();
    while chunk.len() < LARGEST_FRAME {
        chunk.reserve(READ_BYTES);
        let (mut bytes, before) = (InBuffer::around(input.fill_buf()?), chunk.len());
        let wanted = context.decompress_stream(&mut OutBuffer::around_pos(chunk, before), &mut bytes);
        let read = bytes.pos();
        input.consume(read);
        match wanted.map_err(|code| io::Error::other(zstd_safe::get_error_name(code)))? {
            0 => return Ok(()),
            _ if read == 0 && chunk.len() == before => {
                return Err(io::Error::other("it ends within a frame"));
            }
            _ => {}
        }
    }
    Err(io::Error::other("a frame is too large"))
}
