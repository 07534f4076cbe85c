//! A part's chain of commit records. Each names one shard, and says what has been found and what is left.

use std::fs::File;
use std::io::{self, BufReader, BufWriter, Write};
use std::path::Path;

use serde::de::{DeserializeOwned, IgnoredAny};
use serde::{Deserialize, Serialize};

use super::{Folder, damaged};
use crate::disk;
use crate::engine::Frontier;
use crate::error::{IoContext, Result};
use crate::problems::Tally;

pub(super) const SUFFIX: &str = ".json.zst";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Record {
    /// Counted from 1, as is `sequence`.
    pub part: u32,
    pub sequence: u64,
    /// The process that wrote it.
    pub nonce: String,
    /// The digest of the plan that the part follows.
    pub plan: String,
    /// The time searched and the cliques found, over the whole chain.
    pub seconds: f64,
    pub found: Tally,
    pub shard: Option<ShardSum>,
    pub finished: bool,
}

/// A zstd file cut at a frame boundary looks whole, so its record says what it should be.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct ShardSum {
    pub bytes: u64,
    pub xxh3: String,
}

/// What is left may be large, and matters only in the last record. So it has a frame of its own,
/// which reading the chain does not open.
impl Record {
    pub fn to_bytes(&self, left: &Frontier) -> io::Result<Vec<u8>> {
        append_line(append_line(Vec::new(), self)?, left)
    }

    pub fn read(path: &Path) -> Result<Self> {
        read_line(&mut open(path)?, path)
    }

    /// `T` is a [`Frontier`], or something that only lets it pass.
    pub fn read_left<T: DeserializeOwned>(path: &Path) -> Result<T> {
        let mut input = open(path)?;
        read_line::<Self>(&mut input, path).and_then(|_| read_line(&mut input, path))
    }
}

fn append_line(bytes: Vec<u8>, value: &impl Serialize) -> io::Result<Vec<u8>> {
    let mut encoder = zstd::Encoder::new(bytes, 1)?;
    encoder.include_checksum(true)?;
    encoder.window_log(17)?;
    let mut buffered = BufWriter::new(encoder);
    serde_json::to_writer(&mut buffered, value)?;
    buffered.write_all(b"\n")?;
    buffered.into_inner()?.finish()
}

fn open(path: &Path) -> Result<BufReader<File>> {
    File::open(path).map(BufReader::new).context(path, "read the result")
}

fn read_line<T: DeserializeOwned>(input: &mut BufReader<File>, path: &Path) -> Result<T> {
    let frame = zstd::Decoder::with_buffer(input).context(path, "read the result")?.single_frame();
    // Parsing goes on to the frame's end, which is where its checksum is tested.
    serde_json::from_reader(BufReader::new(frame)).map_err(|cause| damaged(path, cause))
}

impl Folder {
    /// Reads the whole of a part's first `count` records, for their checksums.
    pub(super) fn check_records(&self, part: u32, count: u64) -> Result<()> {
        (1..=count).try_for_each(|sequence| {
            Record::read_left::<IgnoredAny>(&self.record_path(part, sequence)).map(drop)
        })
    }
}

/// A committed shard.
#[derive(Clone, Debug)]
pub(super) struct Shard {
    pub name: String,
    /// Its name in the part's folder, where it stays until just after its commit.
    pub staged_name: String,
    pub sum: ShardSum,
    pub cliques: u64,
}

/// All that one part has committed.
#[derive(Debug, Default)]
pub(super) struct Chain {
    pub shards: Vec<Shard>,
    pub last: Option<Record>,
}

impl Chain {
    pub fn read(folder: &Folder, part: u32) -> Result<Self> {
        let names = disk::names_in(&folder.part_path(part))?;
        let newest = names.iter().filter_map(|name| name.strip_suffix(SUFFIX)?.parse::<u64>().ok()).max();
        let mut chain = Self::default();
        for sequence in 1..=newest.unwrap_or(0) {
            let path = folder.record_path(part, sequence);
            let record = path
                .exists()
                .then(|| Record::read(&path))
                .ok_or_else(|| damaged(&path, "it is missing"))??;
            let before = chain.last.as_ref().map_or(0, |last| last.found.cliques);
            if (record.part, record.sequence) != (part, sequence) || record.found.cliques < before {
                return Err(damaged(&path, "it belongs to another place in the result"));
            }
            chain.shards.extend(record.shard.clone().map(|sum| Shard {
                name: folder.shard_name(part, sequence),
                staged_name: super::staged_name(sequence, &record.nonce, "shard"),
                sum,
                cliques: record.found.cliques - before,
            }));
            chain.last = Some(record);
        }
        Ok(chain)
    }

    pub fn is_searched(&self) -> bool {
        self.last.as_ref().is_some_and(|last| last.finished)
    }
}
