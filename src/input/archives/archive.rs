//! zip and tar: offers each file in turn to the choice of the one graph.

use std::io::{self, Read, Seek};

use zip::ZipArchive;

use super::choice::{Choice, ReadStream};
use crate::error::Result;
use crate::input::bytes::compression::explained;
use crate::input::bytes::container::{Member, zip_fault};
use crate::input::job::ReadJob;

pub fn read_tar(job: &ReadJob<'_>, source: &mut dyn Read, read: ReadStream) -> Result<()> {
    let fault = |cause| job.read_fault(explained(job, "tar", cause));
    let mut choice = Choice::new(job, "tar", read);
    let mut archive = tar::Archive::new(source);
    let mut long_name = None;
    // Raw entries, because the crate would otherwise read a name of any length into memory.
    let mut entries = archive.entries().map_err(fault)?.raw(true);
    while let Some(mut entry) = entries.next().transpose().map_err(fault)? {
        let kind = entry.header().entry_type();
        if kind.is_gnu_longname() || kind.is_pax_local_extensions() {
            let mut text = Vec::new();
            (&mut entry).take(64 << 10).read_to_end(&mut text).map_err(fault)?;
            long_name = if kind.is_gnu_longname() { Some(text) } else { pax_path(job, &text)? };
            continue;
        }
        let name = long_name.take().unwrap_or_else(|| entry.path_bytes().into_owned());
        if kind.is_file() || kind.is_contiguous() {
            let name = String::from_utf8_lossy(&name);
            let left = entry.size();
            choice.offer(
                name.trim_end_matches('\0'),
                &mut Member { job, wrapping: "tar", source: entry, left },
            )?;
        }
    }
    // A whole archive ends in two empty blocks, of which the first has been read.
    if io::copy(archive.into_inner(), &mut io::sink()).map_err(fault)? == 0 {
        return Err(fault(io::ErrorKind::UnexpectedEof.into()));
    }
    choice.finish()
}

fn pax_path(job: &ReadJob<'_>, records: &[u8]) -> Result<Option<Vec<u8>>> {
    let value = |key| tar::PaxExtensions::new(records).flatten().find(|record| record.key() == Ok(key));
    if value("size")
        .and_then(|size| size.value().ok()?.parse::<u64>().ok())
        .is_some_and(|size| size >= 8 << 30)
    {
        return Err(
            job.fault("a pax archive with a file of 8G or more is not read; pipe it through `tar -xO`")
        );
    }
    Ok(value("path").map(|path| path.value_bytes().to_vec()))
}

pub fn read_zip<R: Read + Seek>(
    job: &ReadJob<'_>,
    mut archive: ZipArchive<R>,
    read: ReadStream,
) -> Result<()> {
    let fault = |cause| zip_fault(job, cause);
    if archive.file_names_raw().any(|name| name == b"[Content_Types].xml" || name == b"META-INF/manifest.xml")
    {
        return Err(
            job.fault("this is an office document other than an .xlsx workbook; save the edges as CSV")
        );
    }
    let mut choice = Choice::new(job, "zip", read);
    for index in 0..archive.len() {
        let name =
            archive.name_for_index(index).transpose().map_err(fault)?.unwrap_or_default().replace('\\', "/");
        if !name.ends_with('/') && choice.considers(&name) {
            let source = archive.by_index(index).map_err(fault)?;
            choice.examine(&name, &mut Member { job, wrapping: "zip", left: source.size(), source })?;
        }
    }
    choice.finish()
}
