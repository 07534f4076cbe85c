//! The inputs that have their index at the end: Parquet, and zip with the formats that are built on it.

use std::io::{self, BufReader, Read, Seek};

use zip::ZipArchive;

use super::archive;
use super::choice::ReadStream;
use super::container::{FileCursor, is_zip, zip_fault};
use super::formats::{npz, parquet, xlsx};
use super::job::ReadJob;
use crate::error::{Error, IoContext, Result};

pub(super) fn is_start(head: &[u8]) -> bool {
    is_zip(head) || parquet::is_start(head)
}

/// One that is piped, compressed or inside an archive goes to the temp folder first.
pub(super) fn read_stream(
    job: &ReadJob<'_>,
    head: &[u8],
    source: &mut dyn Read,
    inner: ReadStream,
) -> Result<()> {
    let folder = &job.runtime.temp_dir;
    let mut copy = tempfile::tempfile_in(folder).context(folder, "make a temporary file")?;
    let length = io::copy(source, &mut copy).map_err(|cause| {
        cause.downcast().unwrap_or_else(|cause| Error::io(folder, "hold a copy of the input", &cause))
    })?;
    read(job, head, FileCursor::new(copy, length), |file| file, inner)
}

/// `watch` counts the bytes of an ordinary archive as they are read.
pub(super) fn read<R: Read + Seek>(
    job: &ReadJob<'_>,
    head: &[u8],
    file: FileCursor,
    watch: impl FnOnce(FileCursor) -> R,
    inner: ReadStream,
) -> Result<()> {
    if parquet::is_start(head) {
        return parquet::read(job, &file, inner);
    }
    let zip = ZipArchive::new(BufReader::new(watch(file.clone()))).map_err(|cause| zip_fault(job, cause))?;
    let shared = || ZipArchive::new(file).map_err(|cause| zip_fault(job, cause));
    if zip.index_for_name(xlsx::WORKBOOK).is_some() {
        xlsx::read(job, &shared()?, inner)
    } else if let Some(prefix) = npz::prefix(|name| zip.index_for_name(name).is_some()) {
        npz::read(job, &shared()?, prefix)
    } else {
        archive::read_zip(job, zip, inner)
    }
}
