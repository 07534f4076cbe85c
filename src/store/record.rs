//! A part's chain of commit records. Each names the one before it and one shard, and says what has
//! been found and what is left.

use std::fs::File;
use std::io::{self, BufReader, BufWriter, Read, Write};
use std::path::Path;

use serde::de::{DeserializeOwned, IgnoredAny};
use serde::{Deserialize, Serialize};
use twox_hash::XxHash3_64;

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
    /// The hash of the record before. The first has none, nor have those of release 0.1.
    pub previous: Option<String>,
    /// The digest of the plan that the part follows.
    pub plan: String,
    /// The time searched and the cliques found, over the whole chain.
    pub seconds: f64,
    pub found: Tally,
    pub shard: Option<ShardSum>,
    pub finished: bool,
    /// The hash of its line as stored, which the next record names.
    #[serde(skip)]
    pub hash: String,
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
    pub fn with_hash(self) -> Self {
        Self { hash: hash_line(&serde_json::to_vec(&self).unwrap_or_default()), ..self }
    }

    pub fn to_bytes(&self, left: &Frontier) -> io::Result<Vec<u8>> {
        append_line(append_line(Vec::new(), self)?, left)
    }

    pub fn read(path: &Path) -> Result<Self> {
        Self::read_from(&mut open(path)?, path)
    }

    fn read_from(input: &mut BufReader<File>, path: &Path) -> Result<Self> {
        /// Far more than any histogram takes.
        const LONGEST_LINE: u64 = 64 << 20;
        let mut line = Vec::new();
        next_frame(input, path)?
            .take(LONGEST_LINE)
            .read_to_end(&mut line)
            .map_err(|cause| damaged(path, cause))?;
        let record = serde_json::from_slice(&line).map_err(|cause| damaged(path, cause))?;
        Ok(Self { hash: hash_line(line.trim_ascii_end()), ..record })
    }

    /// `T` is a [`Frontier`], or something that only lets it pass.
    pub fn read_left<T: DeserializeOwned>(path: &Path) -> Result<T> {
        let mut input = open(path)?;
        Self::read_from(&mut input, path)?;
        // Parsing goes on to the frame's end, which is where its checksum is tested.
        serde_json::from_reader(BufReader::new(next_frame(&mut input, path)?))
            .map_err(|cause| damaged(path, cause))
    }
}

fn hash_line(line: &[u8]) -> String {
    format!("{:016x}", XxHash3_64::oneshot(line))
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

fn next_frame<'a>(input: &'a mut BufReader<File>, path: &Path) -> Result<impl Read + use<'a>> {
    Ok(zstd::Decoder::with_buffer(input).context(path, "read the result")?.single_frame())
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
            let before = chain.last.as_ref().map(|last| last.found.cliques.clone()).unwrap_or_default();
            if (record.part, record.sequence) != (part, sequence) || record.found.cliques < before {
                return Err(damaged(&path, "it belongs to another place in the result"));
            }
            if record.previous.is_some()
                && record.previous.as_ref() != chain.last.as_ref().map(|last| &last.hash)
            {
                return Err(damaged(&path, "it follows another run's record, not the one before it here"));
            }
            let listed = record.found.cliques.to_u64().zip(before.to_u64()).map(|(all, before)| all - before);
            if record.shard.is_some() && listed.is_none() {
                return Err(damaged(&path, "it counts more cliques than shards can hold"));
            }
            chain.shards.extend(record.shard.clone().map(|sum| Shard {
                name: folder.shard_name(part, sequence),
                staged_name: super::staged_name(sequence, &record.nonce, "shard"),
                sum,
                cliques: listed.unwrap_or(0),
            }));
            chain.last = Some(record);
        }
        Ok(chain)
    }

    pub fn is_searched(&self) -> bool {
        self.last.as_ref().is_some_and(|last| last.finished)
    }
}
