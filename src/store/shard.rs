//! One shard file: written by all the threads between two commits, and read back a frame at a time.

use std::fs::File;
use std::hash::Hasher;
use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use twox_hash::XxHash3_64;
use zstd::zstd_safe::{self, DCtx, InBuffer, OutBuffer};

use super::damaged;
use super::record::ShardSum;
use crate::disk::Disk;
use crate::error::{IoContext, Result};
use crate::output::{Drain, SharedDrain};

/// Several frames, so that few lie across two reads.
const READ_BYTES: usize = 512 << 10;

/// The shard being written. Its file is created with its first frame.
pub(crate) struct OpenShard {
    disk: Disk,
    appender: SharedDrain<Appender>,
    file: OpenFile,
}

/// The open shard's file with its path, kept apart so that syncing it never waits for a write.
type OpenFile = Arc<Mutex<Option<(Arc<File>, PathBuf)>>>;

struct Appender {
    disk: Disk,
    staged: Staged,
    file: OpenFile,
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
    pub(super) fn new(disk: Disk, path: PathBuf) -> Self {
        let (staged, file) = (Staged { path, ..Staged::default() }, OpenFile::default());
        let appender = SharedDrain::new(Appender { disk: disk.clone(), staged, file: file.clone() });
        Self { disk, appender, file }
    }

    /// Gives the shard so far, and starts the next at `path`. No thread may be pouring.
    pub(super) fn rotate(&self, path: PathBuf) -> Staged {
        lock(&self.file).take();
        self.appender.with(|open| std::mem::replace(&mut open.staged, Staged { path, ..Staged::default() }))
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
    fn pour(&mut self, frames: &[u8]) -> Result<()> {
        let Self { disk, staged, .. } = self;
        let file = match &staged.file {
            Some(file) => file,
            None => {
                let file = Arc::new(disk.create(&staged.path)?);
                *lock(&self.file) = Some((file.clone(), staged.path.clone()));
                staged.file.insert(file)
            }
        };
        disk.write_at(file, &staged.path, staged.bytes, frames)?;
        staged.bytes += frames.len() as u64;
        staged.hasher.write(frames);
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

/// Gives `visit` each frame once its own checksum has passed, and at the end checks the file's.
pub(super) fn read_frames(
    path: &Path,
    sum: &ShardSum,
    mut visit: impl FnMut(&[u8]) -> Result<()>,
) -> Result<()> {
    let file = File::open(path).context(path, "read the shard")?;
    let mut input = BufReader::with_capacity(READ_BYTES, Hashing { file, hasher: XxHash3_64::new() });
    let (mut context, mut chunk) = (DCtx::create(), Vec::new());
    while !input.fill_buf().context(path, "read the shard")?.is_empty() {
        read_frame(&mut context, &mut input, &mut chunk).map_err(|cause| damaged(path, cause))?;
        if !chunk.is_empty() {
            visit(&chunk)?;
        }
    }
    match format!("{:016x}", input.into_inner().hasher.finish()) == sum.xxh3 {
        true => Ok(()),
        false => Err(damaged(path, "it fails its checksum")),
    }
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
