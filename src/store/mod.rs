//! A result folder: a manifest, shards, and a chain of commit records for each part.
//! `docs/internals/results.md` is the specification, with the reasons that the protocol is safe.

mod commit;
mod journal;
mod lines;
mod manifest;
mod query;
mod reading;
mod record;
mod recovery;
mod results;
mod shard;
mod verify;

use std::fmt::Display;
use std::path::{Path, PathBuf};

pub(crate) use journal::Journal;
pub use manifest::Contents;
pub(crate) use manifest::{MOST_PARTS, Manifest};
pub(crate) use query::Query;
pub(crate) use reading::{BatchReader, ReadingBudget};
pub use results::Results;

use crate::disk::{self, Disk};
use crate::error::{Error, ErrorKind, Message, Result, Setting, message};
use crate::graph::Graph;

const PROGRESS: &str = "mce-progress";
const SHARD_FORMATS: [Contents; 3] = [Contents::Tsv, Contents::Packed, Contents::Parquet];
const STAGED_SUFFIX: &str = ".staged";

/// The folder of one run. Parts are counted from 1 here, as on the command line.
#[derive(Clone)]
pub(crate) struct Folder {
    path: PathBuf,
    manifest: Manifest,
    id: String,
    disk: Disk,
}

fn damaged(path: &Path, cause: impl Display) -> Error {
    let message = message![
        "the result is damaged: {cause}; restore the file, or run the same command with ",
        Setting::Overwrite.switched(true)
    ];
    Error::at(ErrorKind::Damaged, path, message)
}

/// The name of a file that is not committed yet.
fn staged_name(sequence: u64, nonce: &str, kind: &str) -> String {
    format!("{sequence:06}-{nonce}-{kind}{STAGED_SUFFIX}")
}

/// The commit that a staged file is meant for.
fn staged_sequence(name: &str) -> Option<u64> {
    name.strip_suffix(STAGED_SUFFIX)?.split('-').next()?.parse().ok()
}

fn shard_stem(name: &str) -> Option<&str> {
    SHARD_FORMATS.iter().find_map(|format| name.strip_suffix(format.shard_suffix()?))
}

/// The run id and the part in the name of a shard that mce wrote.
fn shard_owner(name: &str) -> Option<(&str, u32)> {
    let (owner, sequence) = shard_stem(name)?.rsplit_once('-')?;
    sequence.parse::<u64>().ok().and(part_owner(owner))
}

/// The same for the name of a part's folder.
fn part_owner(name: &str) -> Option<(&str, u32)> {
    let (id, part) = name.split_once("-part")?;
    (id.len() == 12 && id.bytes().all(|byte| byte.is_ascii_hexdigit())).then_some((id, part.parse().ok()?))
}

impl Folder {
    fn new(path: &Path, manifest: Manifest, disk: Disk) -> Self {
        Self { path: path.to_owned(), id: manifest.id(), manifest, disk }
    }

    pub fn is_claimed(path: &Path, manifest: &Manifest) -> bool {
        Manifest::read(path).is_ok_and(|found| found.as_ref() == Some(manifest))
    }

    /// Makes `path` the folder of this run, or finds that it is already. Anything else is refused
    /// untouched, unless `overwrite` lets what mce wrote there be removed.
    pub fn claim(
        path: &Path,
        graph: &Graph,
        manifest: Manifest,
        overwrite: bool,
        disk: Disk,
    ) -> Result<Self> {
        let folder = Self::new(path, manifest, disk);
        let refusal = |message: Message| Error::at(ErrorKind::Conflict, path, message);
        let holds = |what: Message| {
            refusal(message![
                "this folder holds ",
                what,
                "; choose another with ",
                Setting::Output,
                ", or replace them with ",
                Setting::Overwrite.switched(true)
            ])
        };
        if path.exists() && !path.is_dir() {
            return Err(refusal(message![
                "this is a file, and shards need a folder; choose another name with ",
                Setting::Output
            ]));
        }
        let shards: Vec<String> =
            disk::names_in(path)?.into_iter().filter(|name| folder.looks_like_shard(name)).collect();
        if let Some(name) = shards.iter().find(|name| shard_owner(name).is_none()) {
            return Err(refusal(message![
                "mce did not write {name}, which would pass for a shard; move it, or choose another folder with ",
                Setting::Output
            ]));
        }
        let has_strangers = shards
            .iter()
            .any(|name| shard_owner(name).is_some_and(|(id, part)| folder.is_stranger(id, part)));
        let is_replacing = match Manifest::read(path) {
            Ok(Some(found)) if found != folder.manifest && !overwrite => {
                return Err(holds(found.difference(&folder.manifest)));
            }
            Ok(_) if has_strangers && !overwrite => return Err(holds("shards of another run".into())),
            Ok(Some(found)) if found == folder.manifest && !has_strangers => return Ok(folder),
            Ok(found) => found.is_some(),
            Err(error) if overwrite && error.kind() == ErrorKind::Damaged => true,
            Err(error) => return Err(error),
        };
        if overwrite {
            folder.remove_parts(|id, part| folder.is_stranger(id, part))?;
        }
        match folder.write_manifest(graph, is_replacing) {
            // Another process got there first, for this run or for another.
            Err(error) if error.kind() == ErrorKind::Io(std::io::ErrorKind::AlreadyExists) => {
                match Manifest::read(path)? {
                    Some(found) if found != folder.manifest => Err(holds(found.difference(&folder.manifest))),
                    found => found.map(|_| folder).ok_or(error),
                }
            }
            written => written.map(|()| folder),
        }
    }

    /// Whether a pattern for the shards would match `name`. Beside other formats, users may keep Parquet files of their own.
    fn looks_like_shard(&self, name: &str) -> bool {
        let is_parquet = self.manifest.contents == Contents::Parquet && name.ends_with(".parquet");
        !name.starts_with('.') && (is_parquet || shard_stem(name).is_some())
    }

    fn write_manifest(&self, graph: &Graph, is_replacing: bool) -> Result<()> {
        let labels = self.manifest.contents.has_shards().then(|| graph.label_type()).transpose()?;
        let prefix = self.manifest.prefix();
        let progress = self.progress(prefix);
        let path = Manifest::path(&self.path, prefix);
        let staged = progress.join(staged_name(0, &disk::nonce(), "manifest"));
        self.disk.create_folder(&self.path)?;
        self.disk.create_folder(&progress)?;
        let written =
            self.disk.write_whole(&staged, &self.manifest.to_bytes(labels)).and_then(
                |()| match is_replacing {
                    true => self.disk.rename(&staged, &path),
                    false => self.disk.rename_new(&staged, &path),
                },
            );
        let _ = self.disk.remove(&staged);
        written?;
        for other in manifest::PREFIXES.into_iter().filter(|&other| is_replacing && other != prefix) {
            self.disk.remove(&Manifest::path(&self.path, other))?;
            // It stays if it holds something else.
            let _ = self.disk.remove_folder(&self.progress(other));
        }
        self.disk.sync_folder(&self.path)
    }

    fn progress(&self, prefix: &str) -> PathBuf {
        self.path.join(format!("{prefix}{PROGRESS}"))
    }

    /// Whether the run with this id and its part have no place here.
    fn is_stranger(&self, id: &str, part: u32) -> bool {
        id != self.id || !(1..=self.manifest.parts).contains(&part)
    }

    fn part_name(&self, part: u32) -> String {
        format!("{}-part{part:04}", self.id)
    }

    fn part_path(&self, part: u32) -> PathBuf {
        self.progress(self.manifest.prefix()).join(self.part_name(part))
    }

    fn record_path(&self, part: u32, sequence: u64) -> PathBuf {
        self.part_path(part).join(format!("{sequence:06}{}", record::SUFFIX))
    }

    fn shard_name(&self, part: u32, sequence: u64) -> String {
        format!(
            "{}-{sequence:06}{}",
            self.part_name(part),
            self.manifest.contents.shard_suffix().unwrap_or_default()
        )
    }

    /// Moves a committed shard into view. Anyone may do that, any number of times.
    fn publish(&self, part: u32, staged_name: &str, name: &str) -> Result<()> {
        let staged = self.part_path(part).join(staged_name);
        let path = self.path.join(name);
        match self.disk.rename(&staged, &path) {
            Err(error) if error.kind() != ErrorKind::Io(std::io::ErrorKind::NotFound) || !path.exists() => {
                Err(error)
            }
            _ => self.disk.sync_folder(&self.path),
        }
    }
}
