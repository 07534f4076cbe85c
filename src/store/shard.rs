//! One shard file: written by all the threads between two commits, and read back a frame at a time.

use std::fs::File;
use std::hash::Hasher;
use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use twox_hash::XxHash3_64;

use super::damaged;
use super::record::ShardSum;
use crate::disk::Disk;
use crate::error::{IoContext, Result};
use crate::output::Drain;

/// The shard being written. Its file is created with its first frame.
pub(crate) struct OpenShard {
    disk: Disk,
    state: Mutex<Staged>,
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

impl OpenShard {
    pub(super) fn new(disk: Disk, path: PathBuf) -> Self {
        Self { disk, state: Mutex::new(Staged { path, ..Staged::default() }) }
    }

    fn state(&self) -> MutexGuard<'_, Staged> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Gives the shard so far, and starts the next at `path`.
    pub(super) fn rotate(&self, path: PathBuf) -> Staged {
        std::mem::replace(&mut self.state(), Staged { path, ..Staged::default() })
    }

    /// Sends what is written so far to disk, without holding up the writers.
    pub(super) fn sync(&self) -> Result<()> {
        let open = {
            let state = self.state();
            state.file.clone().map(|file| (file, state.path.clone()))
        };
        open.map_or(Ok(()), |(file, path)| self.disk.sync(&file, &path))
    }
}

impl Drain for &OpenShard {
    fn pour(&mut self, frame: &[u8]) -> Result<()> {
        let state = &mut *self.state();
        let file = match &state.file {
            Some(file) => file,
            None => state.file.insert(Arc::new(self.disk.create(&state.path)?)),
        };
        self.disk.write_at(file, &state.path, state.bytes, frame)?;
        state.bytes += frame.len() as u64;
        state.hasher.write(frame);
        Ok(())
    }
}

/// No record names it, so nothing is lost, and a full disk gets its space back.
impl Drop for OpenShard {
    fn drop(&mut self) {
        let _ = self.disk.remove(&self.state().path);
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
    /// Far more than any chunk, however long its labels.
    const LARGEST_FRAME: u64 = 1 << 30;
    let file = File::open(path).context(path, "read the shard")?;
    let mut input = BufReader::with_capacity(1 << 17, Hashing { file, hasher: XxHash3_64::new() });
    let (mut context, mut chunk) = (zstd::zstd_safe::DCtx::create(), Vec::new());
    while !input.fill_buf().context(path, "read the shard")?.is_empty() {
        chunk.clear();
        let frame = zstd::Decoder::with_context(&mut input, &mut context).single_frame();
        frame.take(LARGEST_FRAME).read_to_end(&mut chunk).map_err(|cause| damaged(path, cause))?;
        if !chunk.is_empty() {
            visit(&chunk)?;
        }
    }
    match format!("{:016x}", input.into_inner().hasher.finish()) == sum.xxh3 {
        true => Ok(()),
        false => Err(damaged(path, "it fails its checksum")),
    }
}
