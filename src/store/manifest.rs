//! What a result folder is the result of. Runs may share a folder only if their manifests are equal.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use twox_hash::XxHash3_64;

use super::query::Query;
use crate::error::{Error, ErrorKind, IoContext, Message, Result, Setting, message};
use crate::graph::{Graph, LabelType};

const FILE_NAME: &str = "mce-result.json";
/// What the names of the manifest and of the progress folder may start with. Readers of a Parquet folder
/// pass over those with an underscore. Of two manifests, the first holds.
pub(super) const PREFIXES: [&str; 2] = ["", "_"];
const VERSION: u64 = 1;
pub(crate) const MOST_PARTS: u32 = 1_000_000;

/// What a result folder keeps of each clique.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Contents {
    /// Shards of lines, compressed with zstd: one clique a line, labels separated by tabs.
    #[default]
    Tsv,
    /// Shards in a compact binary form, which [`Results`](super::Results) reads.
    Packed,
    /// Only the number of cliques.
    Count,
    /// Only the number of cliques of each size.
    Histogram,
    /// Parquet files with a row a clique: its `size`, and `clique`, a list of labels. Those are 64-bit
    /// integers if all the graph's labels are such in plain decimal, and strings if not.
    Parquet,
}

impl Contents {
    /// The name that the manifest and the command line use, such as `tsv`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Tsv => "tsv",
            Self::Packed => "packed",
            Self::Parquet => "parquet",
            Self::Count => "count",
            Self::Histogram => "histogram",
        }
    }

    pub(crate) fn has_shards(self) -> bool {
        self.shard_suffix().is_some()
    }

    pub(super) fn shard_suffix(self) -> Option<&'static str> {
        match self {
            Self::Tsv => Some(".tsv.zst"),
            Self::Packed => Some(".packed.zst"),
            Self::Parquet => Some(".zstd.parquet"),
            Self::Count | Self::Histogram => None,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Manifest {
    version: u64,
    /// The graph's fingerprint.
    pub graph: String,
    pub contents: Contents,
    pub query: Query,
    pub parts: u32,
}

/// The file adds the id, which doubles as its checksum.
#[derive(Serialize, Deserialize)]
struct Stored {
    id: String,
    run: Manifest,
    /// It follows from the graph, so it is no part of the id. Only a run with shards notes it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    labels: Option<LabelType>,
}

impl Manifest {
    pub fn new(graph: &Graph, contents: Contents, query: Query, parts: u32) -> Self {
        Self { version: VERSION, graph: graph.fingerprint(), contents, query, parts }
    }

    /// Starts the name of every file of the run, so that files of two runs are never confused.
    pub(super) fn id(&self) -> String {
        format!("{:012x}", XxHash3_64::oneshot(&serde_json::to_vec(self).unwrap_or_default()) >> 16)
    }

    pub(super) fn prefix(&self) -> &'static str {
        PREFIXES[usize::from(self.contents == Contents::Parquet)]
    }

    pub(super) fn path(folder: &Path, prefix: &str) -> PathBuf {
        folder.join(format!("{prefix}{FILE_NAME}"))
    }

    pub(super) fn to_bytes(&self, labels: Option<LabelType>) -> Vec<u8> {
        let mut bytes = serde_json::to_vec_pretty(&Stored { id: self.id(), run: self.clone(), labels })
            .unwrap_or_default();
        bytes.push(b'\n');
        bytes
    }

    /// `None` when the folder has none.
    pub(super) fn read(folder: &Path) -> Result<Option<Self>> {
        PREFIXES.iter().find_map(|prefix| Self::read_file(Self::path(folder, prefix)).transpose()).transpose()
    }

    fn read_file(path: PathBuf) -> Result<Option<Self>> {
        let bytes = match std::fs::read(&path) {
            Err(cause) if cause.kind() == std::io::ErrorKind::NotFound => return Ok(None),
            bytes => bytes.context(&path, "read the result")?,
        };
        let json: serde_json::Value = serde_json::from_slice(&bytes).unwrap_or_default();
        if let Some(version) = json["run"]["version"].as_u64().filter(|&version| version > VERSION) {
            let message = format_args!(
                "the result has format version {version}, and this release reads version {VERSION}; upgrade mce"
            );
            return Err(Error::at(ErrorKind::Damaged, &path, message));
        }
        match serde_json::from_value(json) {
            Ok(Stored { id, run, .. }) if id == run.id() && (1..=MOST_PARTS).contains(&run.parts) => {
                Ok(Some(run))
            }
            _ => Err(super::damaged(&path, "it is not a manifest as mce wrote it")),
        }
    }

    pub(super) fn read_label_type(&self, folder: &Path) -> Option<LabelType> {
        serde_json::from_slice::<Stored>(&std::fs::read(Self::path(folder, self.prefix())).ok()?).ok()?.labels
    }

    /// Completes "this folder holds ...".
    pub(super) fn difference(&self, wanted: &Self) -> Message {
        if self.graph != wanted.graph {
            "the results of another graph, or of its complement".into()
        } else if self.query.all_cliques != wanted.query.all_cliques {
            if self.query.all_cliques {
                "k-cliques, not maximal cliques"
            } else {
                "maximal cliques, not k-cliques"
            }
            .into()
        } else if self.query.all_cliques && self.query.sizes != wanted.query.sizes {
            "k-cliques of another size".into()
        } else if self.query != wanted.query {
            message![
                "the results of another query (",
                Setting::MinSize,
                ", ",
                Setting::MaxSize,
                ", ",
                Setting::Containing,
                " or ",
                Setting::Limit,
                " differ)"
            ]
        } else if self.contents != wanted.contents {
            message![self.contents.name(), " results, not ", wanted.contents.name()]
        } else {
            message!["a run in ", self.parts, " part(s), not ", wanted.parts]
        }
    }
}
