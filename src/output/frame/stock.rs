//! zstd's own compressor, for content whose matches are not known.

use std::io::{self, Cursor};
use std::path::Path;

use zstd::zstd_safe::CParameter;

use crate::error::{IoContext, Result};

pub(in crate::output) struct StockEncoder(zstd::bulk::Compressor<'static>);

fn compressing<T>(outcome: io::Result<T>) -> Result<T> {
    outcome.context(Path::new("output"), "compress the cliques")
}

impl StockEncoder {
    pub fn new() -> Result<Self> {
        let mut context = compressing(zstd::bulk::Compressor::new(1))?;
        // Short matches cost more than the digits that they replace, and the useful ones are near,
        // so a small table is both faster and tighter than level 1's own.
        for parameter in [CParameter::ChecksumFlag(true), CParameter::HashLog(11), CParameter::MinMatch(7)] {
            compressing(context.set_parameter(parameter))?;
        }
        Ok(Self(context))
    }

    /// Appends one frame to `out`.
    pub fn encode(&mut self, content: &[u8], out: &mut Vec<u8>) -> Result<()> {
        out.reserve(zstd::zstd_safe::compress_bound(content.len()));
        let mut end = Cursor::new(out);
        end.set_position(end.get_ref().len() as u64);
        compressing(self.0.compress_to_buffer(content, &mut end)).map(drop)
    }
}
