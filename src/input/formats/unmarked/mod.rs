//! The formats that carry no mark, and whose lines would pass for edges. Each is known by a rule that all
//! its lines obey: detection holds the sample to it, and the reader the whole file.

mod lad;
mod multiline;
mod nde;
mod tagged;
mod tgf;

use crate::error::Result;
use crate::input::InputFormat;
use crate::input::bytes::text::{Sample, Text};
use crate::input::edges::emitter::Emitter;
use crate::input::job::ReadJob;

#[derive(Clone, Copy)]
pub enum Unmarked {
    Lad,
    Nde,
    Tgf,
    Tagged,
    Multiline,
}

impl Unmarked {
    /// `format` is what the user or a mark says. A doubt between two readings is an error.
    pub fn detect(
        job: &ReadJob<'_>,
        sample: Sample<'_>,
        format: Option<InputFormat>,
    ) -> Result<Option<Self>> {
        Ok(Some(match format {
            Some(InputFormat::Lad) => Self::Lad,
            Some(InputFormat::Nde) => Self::Nde,
            Some(InputFormat::Tgf) => Self::Tgf,
            _ if job.options.header.is_some() || job.options.delimiter.is_some() => return Ok(None),
            None | Some(InputFormat::AdjacencyList) if multiline::is_start(sample) => Self::Multiline,
            None if lad::is_start(sample) => Self::Lad,
            None if nde::is_start(job, sample)? => Self::Nde,
            None if tagged::is_start(sample) => Self::Tagged,
            None if tgf::is_start(job, sample)? => Self::Tgf,
            _ => return Ok(None),
        }))
    }

    pub fn read(self, text: &mut Text<'_>, out: &mut Emitter<'_>) -> Result<String> {
        let read = match self {
            Self::Lad => lad::read,
            Self::Nde => nde::read,
            Self::Tgf => tgf::read,
            Self::Tagged => tagged::read,
            Self::Multiline => multiline::read,
        };
        read(text, out).map(str::to_owned)
    }
}
