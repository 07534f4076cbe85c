//! Opens a file that says something about the vertices, in any compression and encoding.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::compression::Compression;
use super::container;
use super::decode::{Decoder, peek};
use super::foreign;
use super::text::Text;
use crate::error::{IoContext, Result};
use crate::input::job::ReadJob;

/// Gives `parse` the text of the file at `path`, which is standard input if it is `-`.
pub fn read<T>(job: ReadJob<'_>, path: &Path, parse: impl FnOnce(&mut Text<'_>) -> Result<T>) -> Result<T> {
    unwrap(job, &mut open(path)?, parse)
}

pub fn open(path: &Path) -> Result<Box<dyn Read>> {
    Ok(match crate::input::is_standard_input(path) {
        true => Box::new(io::stdin().lock()),
        false => Box::new(File::open(path).context(path, "open it")?),
    })
}

pub fn unwrap<T>(
    job: ReadJob<'_>,
    source: &mut dyn Read,
    parse: impl FnOnce(&mut Text<'_>) -> Result<T>,
) -> Result<T> {
    decompress(job, source, |job, head, source| decode(job, head, source, parse))
}

/// Gives `take` a copy of how the bytes start, and then all of them.
pub fn decompress<T>(
    job: ReadJob<'_>,
    source: &mut dyn Read,
    take: impl FnOnce(&ReadJob<'_>, &[u8], &mut dyn Read) -> Result<T>,
) -> Result<T> {
    job.check_wrappings()?;
    let (head, mut source) = peek(source).map_err(|cause| job.read_fault(cause))?;
    let Some(compression) = Compression::detect(&head) else { return take(&job, &head, &mut source) };
    let mut job = job;
    job.wrappings.push(compression.name());
    let mut decompressed = compression.open(&mut job, &mut source)?;
    decompress(job, &mut decompressed, take)
}

pub fn decode<T>(
    job: &ReadJob<'_>,
    head: &[u8],
    source: &mut dyn Read,
    parse: impl FnOnce(&mut Text<'_>) -> Result<T>,
) -> Result<T> {
    if container::is_zip(head) || container::is_tar(head) || foreign::binary(head).is_some() {
        return Err(job.fault("this is not text; unpack it, or save it as text"));
    }
    parse(&mut Text::new(job, Decoder::new(job, head, source)?)?)
}
