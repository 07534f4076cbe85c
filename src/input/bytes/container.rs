//! What the readers of zip, tar and Parquet share: how each starts, and access to the files inside.

use std::io::{self, Read, Seek};

use zip::ZipArchive;
use zip::result::ZipError;

use super::compression::explained;
use super::cursor::FileCursor;
use crate::error::{Error, Result};
use crate::input::job::ReadJob;

pub fn is_zip(head: &[u8]) -> bool {
    head.starts_with(b"PK\x03\x04") || head.starts_with(b"PK\x05\x06")
}

pub fn is_tar(head: &[u8]) -> bool {
    // The oldest kind has no magic, but every header has its checksum.
    head.get(..512).is_some_and(|block| {
        let sum = |bytes: &[u8]| bytes.iter().map(|&byte| u32::from(byte)).sum::<u32>();
        let expected = sum(block) - sum(&block[148..156]) + sum(&[b' '; 8]);
        block.contains(&0) && tar::Header::from_byte_slice(block).cksum().is_ok_and(|found| found == expected)
    })
}

pub type Zip = ZipArchive<FileCursor>;

pub fn zip_fault(job: &ReadJob<'_>, cause: ZipError) -> Error {
    match cause {
        ZipError::UnsupportedArchive(_) | ZipError::CompressionMethodNotSupported(_) => {
            job.fault(format_args!("cannot open it: {cause}; unpack it with another program first"))
        }
        ZipError::Io(cause) if cause.kind() == io::ErrorKind::Unsupported => {
            job.fault(format_args!("cannot open it: {cause}; unpack it with another program first"))
        }
        ZipError::Io(cause) => job.read_fault(explained(job, "zip", cause)),
        _ => job.read_fault(explained(job, "zip", io::Error::other(cause))),
    }
}

/// A file that the format of the whole archive calls for.
pub fn open_member<'z, R: Read + Seek>(
    job: &'z ReadJob<'z>,
    archive: &'z mut ZipArchive<R>,
    name: &str,
) -> Result<impl Read + use<'z, R>> {
    let source = archive.by_name(name).map_err(|cause| match cause {
        ZipError::FileNotFound => job.fault(format_args!("it lacks its part {name}; save it again")),
        cause => zip_fault(job, cause),
    })?;
    Ok(Member { job, wrapping: "zip", left: source.size(), source })
}

/// A file of an archive, which must be as long as the archive says.
pub struct Member<'a, R> {
    pub job: &'a ReadJob<'a>,
    pub wrapping: &'static str,
    pub source: R,
    pub left: u64,
}

impl<R: Read> Read for Member<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = match self.source.read(buffer) {
            Ok(0) if self.left > 0 && !buffer.is_empty() => Err(io::ErrorKind::UnexpectedEof.into()),
            read => read,
        };
        let read = read.map_err(|cause| explained(self.job, self.wrapping, cause))?;
        self.left = self.left.saturating_sub(read as u64);
        Ok(read)
    }
}
