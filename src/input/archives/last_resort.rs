//! Files of an archive that are read only if it holds no other graph. Data sets often come with a second copy,
//! a drawing or a description in one of these formats, and the plain graph beside it is the one that is meant.

use std::io::Read;

use super::companions::uncompressed;
use crate::error::Result;
use crate::input::bytes::decode::fill;
use crate::input::edges::backlog::Backlog;
use crate::input::job::ReadJob;

const EXTENSIONS: [&str; 14] =
    ["json", "jsonl", "cyjs", "cx", "cx2", "gexf", "xgmml", "dot", "gv", "dl", "g6", "s6", "parquet", "pq"];

pub fn is_named(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    uncompressed(&name).rsplit_once('.').is_some_and(|(_, extension)| EXTENSIONS.contains(&extension))
}

/// Copies of such files, since a stream cannot be rewound.
pub struct LastResort<'a> {
    copies: Backlog<'a>,
    /// The name and the length of each.
    files: Vec<(String, u64)>,
    name_bytes: usize,
}

impl<'a> LastResort<'a> {
    pub fn new(job: &ReadJob<'a>) -> Self {
        Self { copies: Backlog::new(job), files: Vec::new(), name_bytes: 0 }
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.files.iter().map(|(name, _)| name.as_str())
    }

    pub fn push(&mut self, job: &ReadJob<'_>, name: &str, source: &mut dyn Read) -> Result<()> {
        self.name_bytes += name.len() + size_of::<(String, u64)>();
        job.check_held("its list of files", self.name_bytes)?;
        let mut block = [0; 16 << 10];
        let mut length = 0;
        while let read @ 1.. = fill(source, &mut block).map_err(|cause| job.read_fault(cause))? {
            self.copies.push(&block[..read])?;
            length += read as u64;
        }
        self.files.push((name.to_owned(), length));
        Ok(())
    }

    pub fn for_each(
        mut self,
        job: &ReadJob<'_>,
        mut take: impl FnMut(&str, &mut dyn Read) -> Result<()>,
    ) -> Result<()> {
        let mut copies = self.copies.replay()?;
        for (name, length) in &self.files {
            let mut copy = (&mut copies).take(*length);
            take(name, &mut copy)?;
            std::io::copy(&mut copy, &mut std::io::sink()).map_err(|cause| job.read_fault(cause))?;
        }
        Ok(())
    }
}
