//! The inputs that have their index at the end: Parquet, and zip with the formats that are built on it.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::os::unix::fs::FileExt;
use std::sync::Arc;

use zip::ZipArchive;

use super::archive::{self, zip_fault};
use super::formats::{npz, parquet, xlsx};
use super::job::Job;
use crate::error::{Error, IoContext, Result};

pub(super) type Zip = ZipArchive<FileCursor>;

/// A file with a position of its own, so that several readers can share it.
#[derive(Clone)]
pub(super) struct FileCursor {
    file: Arc<File>,
    position: u64,
    pub length: u64,
}

impl FileCursor {
    pub fn new(file: File, length: u64) -> Self {
        Self { file: Arc::new(file), position: 0, length }
    }

    pub fn at(&self, position: u64) -> Self {
        Self { position, ..self.clone() }
    }
}

impl Read for FileCursor {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = if self.position < self.length { self.file.read_at(buffer, self.position)? } else { 0 };
        self.position += read as u64;
        Ok(read)
    }
}

impl Seek for FileCursor {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::End(offset) => self.length.checked_add_signed(offset),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}

pub(super) fn is_start(head: &[u8]) -> bool {
    archive::is_zip(head) || parquet::is_start(head)
}

/// One that is piped, compressed or inside an archive goes to the temp folder first.
pub(super) fn read_stream(job: &Job<'_>, head: &[u8], source: &mut dyn Read) -> Result<()> {
    let folder = &job.runtime.temp_dir;
    let mut copy = tempfile::tempfile_in(folder).context(folder, "make a temporary file")?;
    let length = io::copy(source, &mut copy).map_err(|cause| {
        cause.downcast().unwrap_or_else(|cause| Error::io(folder, "hold a copy of the input", &cause))
    })?;
    read(job, head, FileCursor::new(copy, length), |file| file)
}

/// `watch` counts the bytes of an ordinary archive as they are read.
pub(super) fn read<R: Read + Seek>(
    job: &Job<'_>,
    head: &[u8],
    file: FileCursor,
    watch: impl FnOnce(FileCursor) -> R,
) -> Result<()> {
    if parquet::is_start(head) {
        return parquet::read(job, &file);
    }
    let zip = ZipArchive::new(BufReader::new(watch(file.clone()))).map_err(|cause| zip_fault(job, cause))?;
    let shared = || ZipArchive::new(file).map_err(|cause| zip_fault(job, cause));
    if zip.index_for_name(xlsx::WORKBOOK).is_some() {
        xlsx::read(job, &shared()?)
    } else if let Some(prefix) = npz::prefix(|name| zip.index_for_name(name).is_some()) {
        npz::read(job, &shared()?, prefix)
    } else {
        archive::read_zip(job, zip)
    }
}
