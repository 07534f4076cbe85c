//! Where a graph's bytes are: in a file, or for a small graph that is not kept, in memory.

use std::fs::{File, Metadata};
use std::io;
use std::os::unix::fs::{FileExt, MetadataExt};
use std::sync::atomic::{AtomicBool, AtomicI64};
use std::sync::{Arc, Mutex, PoisonError};

#[derive(Clone)]
pub(super) enum Storage {
    File(Arc<File>, Arc<Changes>),
    /// The bytes that the file would have. They are words so that every section is aligned.
    Memory(Arc<Vec<u64>>),
}

impl Storage {
    pub fn file(&self) -> Option<&File> {
        match self {
            Self::File(file, _) => Some(file),
            Self::Memory(_) => None,
        }
    }

    pub fn read(&self, start: u64, out: &mut [u8]) -> io::Result<()> {
        match self {
            Self::File(file, _) => file.read_exact_at(out, start),
            Self::Memory(words) => read_words(words, start, out).map(drop),
        }
    }
}

/// What is known of the file's changes. Times are in nanoseconds.
pub(super) struct Changes {
    pub modified: i64,
    /// The status time up to which the contents are known to stand. A lock here could be inherited by a
    /// forked child while it is held.
    pub status: AtomicI64,
    /// Never lowered: putting the bytes back does not undo what was read meanwhile.
    pub has_changed: Arc<AtomicBool>,
}

impl Changes {
    /// `opened` must be older than the first read.
    pub fn since(opened: &Metadata) -> Self {
        Self { modified: modified(opened), status: status(opened).into(), has_changed: Arc::default() }
    }
}

pub(super) fn modified(file: &Metadata) -> i64 {
    file.mtime().wrapping_mul(1_000_000_000).wrapping_add(file.mtime_nsec())
}

pub(super) fn status(file: &Metadata) -> i64 {
    file.ctime().wrapping_mul(1_000_000_000).wrapping_add(file.ctime_nsec())
}

/// Takes the place of a file while a small graph is written.
pub(super) struct Image(Mutex<Vec<u64>>);

impl Image {
    pub fn zeroed(bytes: u64) -> Self {
        Self(vec![0; bytes.div_ceil(8) as usize].into())
    }

    pub fn into_storage(self) -> Storage {
        Storage::Memory(self.0.into_inner().unwrap_or_else(PoisonError::into_inner).into())
    }
}

impl FileExt for Image {
    fn read_at(&self, out: &mut [u8], start: u64) -> io::Result<usize> {
        read_words(&self.0.lock().unwrap_or_else(PoisonError::into_inner), start, out)
    }

    fn write_at(&self, bytes: &[u8], start: u64) -> io::Result<usize> {
        let mut words = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        bytemuck::cast_slice_mut(&mut words)[start as usize..][..bytes.len()].copy_from_slice(bytes);
        Ok(bytes.len())
    }
}

fn read_words(words: &[u64], start: u64, out: &mut [u8]) -> io::Result<usize> {
    let bytes = bytemuck::cast_slice(words).get(start as usize..start as usize + out.len());
    out.copy_from_slice(bytes.ok_or(io::ErrorKind::UnexpectedEof)?);
    Ok(out.len())
}
