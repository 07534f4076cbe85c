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
    if crate::input::is_standard_input(path) {
        return unwrap(job, &mut io::stdin().lock(), parse);
    }
    unwrap(job, &mut File::open(path).context(path, "open it")?, parse)
}

pub fn unwrap<T>(
    job: ReadJob<'_>,
    source: &mut dyn Read,
    parse: impl FnOnce(&mut Text<'_>) -> Result<T>,
) -> Result<T> {
    job.check_wrappings()?;
    let (head, mut source) = peek(source).map_err(|cause| job.read_fault(cause))?;
    if let Some(compression) = Compression::detect(&head) {
        let mut job = job;
        job.wrappings.push(compression.name());
        let mut decompressed = compression.open(&mut job, &mut source)?;
        return unwrap(job, &mut decompressed, parse);
    }
    if container::is_zip(&head) || container::is_tar(&head) || foreign::binary(&head).is_some() {
        return Err(job.fault("this is not text; unpack it, or save it as text"));
    }
    parse(&mut Text::new(&job, Decoder::new(&job, &head, &mut source)?)?)
}
