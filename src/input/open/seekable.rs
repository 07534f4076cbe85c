//! The inputs that have their index at the end: Parquet, and zip with the formats that are built on it.

use std::fs::{File, Metadata};
use std::io::{self, BufReader, Read, Seek};
use std::path::Path;

use zip::ZipArchive;

use crate::error::{Error, IoContext, Result};
use crate::input::archives::archive;
use crate::input::archives::choice::ReadStream;
use crate::input::bytes::container::{is_zip, zip_fault};
use crate::input::bytes::cursor::FileCursor;
use crate::input::bytes::decode::peek;
use crate::input::formats::{npz, parquet, xlsx};
use crate::input::job::ReadJob;
use crate::input::table::source::cells::{CellPairs, TakePair};

pub fn is_start(head: &[u8]) -> bool {
    is_zip(head) || parquet::is_start(head)
}

/// One that is piped, compressed or inside an archive goes to the temp folder first.
pub fn read_stream(job: &ReadJob<'_>, head: &[u8], source: &mut dyn Read, inner: ReadStream) -> Result<()> {
    let folder = &job.runtime.temp_dir;
    let mut copy = tempfile::tempfile_in(folder).context(folder, "make a temporary file")?;
    let length = io::copy(source, &mut copy).map_err(|cause| {
        cause.downcast().unwrap_or_else(|cause| Error::io(folder, "hold a copy of the input", &cause))
    })?;
    read(job, head, FileCursor::new(copy, length), |file| file, inner)
}

/// Gives `take` two cells of each row of the table at `path`, if that is a Parquet file or a workbook, and tells
/// whether it was. `choose` picks them from the table as text.
pub fn read_cell_pairs(
    job: &ReadJob<'_>,
    path: &Path,
    choose: impl FnOnce(ReadJob<'_>, &mut dyn Read) -> Result<CellPairs>,
    take: &mut TakePair<'_>,
) -> Result<bool> {
    // Looking into a pipe would use it up.
    let Some(length) = path.metadata().ok().filter(Metadata::is_file).map(|file| file.len()) else {
        return Ok(false);
    };
    let file = FileCursor::new(File::open(path).context(path, "open it")?, length);
    let head = peek(&mut file.at(0)).map_err(|cause| job.read_fault(cause))?.0;
    if parquet::is_start(&head) {
        return parquet::read_cell_pairs(job, &file, choose, take).map(|()| true);
    }
    match is_zip(&head).then(|| ZipArchive::new(file)) {
        Some(Ok(zip)) if zip.index_for_name(xlsx::WORKBOOK).is_some() => {
            xlsx::read_cell_pairs(job, &zip, choose, take).map(|()| true)
        }
        _ => Ok(false),
    }
}

/// `watch` counts the bytes of an ordinary archive as they are read.
pub fn read<R: Read + Seek>(
    job: &ReadJob<'_>,
    head: &[u8],
    file: FileCursor,
    watch: impl FnOnce(FileCursor) -> R,
    inner: ReadStream,
) -> Result<()> {
    if parquet::is_start(head) {
        return parquet::read(job, &file);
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
