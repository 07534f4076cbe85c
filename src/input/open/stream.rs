//! A stream of bytes, from its outermost wrapping to the reader of its format.

use std::io::Read;

use super::detect::{self, Detected};
use super::seekable;
use crate::error::Result;
use crate::input::InputFormat;
use crate::input::archives::archive;
use crate::input::archives::choice::{Purpose, Verdict};
use crate::input::bytes::compression::Compression;
use crate::input::bytes::container;
use crate::input::bytes::decode::{Decoder, peek};
use crate::input::bytes::foreign;
use crate::input::bytes::stored::StoredFile;
use crate::input::bytes::text::Text;
use crate::input::edges::emitter::Emitter;
use crate::input::formats::{self, dimacs_binary, webgraph};
use crate::input::job::ReadJob;

pub fn read(job: ReadJob<'_>, source: &mut dyn Read, purpose: Purpose) -> Result<Verdict> {
    read_stored(job, source, None, purpose)
}

/// Where `source` is the whole of a regular `file`, several threads can read or decompress it.
pub fn read_stored(
    job: ReadJob<'_>,
    source: &mut dyn Read,
    file: Option<StoredFile<'_>>,
    purpose: Purpose,
) -> Result<Verdict> {
    job.check_wrappings()?;
    let (head, mut source) = peek(source).map_err(|cause| job.read_fault(cause))?;
    let head = &head[..];

    if let Some(compression) = Compression::detect(head) {
        let mut job = job;
        job.wrappings.push(compression.name());
        let mut decompressed = compression.open(&mut job, &mut source)?.in_parallel(file);
        return read(job, &mut decompressed, purpose);
    }
    if seekable::is_start(head) || container::is_tar(head) {
        match purpose {
            Purpose::Identify => {}
            Purpose::Read if seekable::is_start(head) => {
                seekable::read_stream(&job, head, &mut source, read)?
            }
            Purpose::Read => archive::read_tar(&job, &mut source, read)?,
        }
        return Ok(Verdict::Graph);
    }
    if job.options.format.is_none_or(|format| format == InputFormat::Dimacs) && dimacs_binary::is_start(head)
    {
        if purpose == Purpose::Read {
            let mut out = Emitter::new(&job);
            dimacs_binary::read(&mut source, &mut out)?;
            out.finish("binary DIMACS", None)?;
        }
        return Ok(Verdict::Graph);
    }
    if let Some(reason) = foreign::binary(head) {
        return Ok(Verdict::NotAGraph(job.fault(reason)));
    }
    if webgraph::is_half(&job, head) {
        return Ok(Verdict::NotAGraph(job.fault(webgraph::NEEDS_BOTH_FILES)));
    }

    let mut text = match Decoder::new(&job, head, &mut source)
        .and_then(|decoder| Text::new(&job, decoder.reading_ahead(file)))
    {
        Ok(text) => text,
        Err(error) if head.contains(&0) => return Ok(Verdict::NotAGraph(error)),
        Err(error) => return Err(error),
    };
    match detect::format(&job, text.sample())? {
        Detected::NotAGraph(reason) => return Ok(Verdict::NotAGraph(job.fault(reason))),
        Detected::Graph(_) if purpose == Purpose::Identify => {}
        Detected::Graph(plan) => {
            let mut out = Emitter::new(&job);
            let description = formats::read(plan, &mut text, &mut out)?;
            out.finish(&description, text.decoder.unusual_encoding())?;
        }
    }
    Ok(Verdict::Graph)
}
