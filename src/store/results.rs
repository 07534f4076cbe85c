//! Reading a result folder.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

use super::record::{Chain, Shard};
use super::{Contents, Folder, Manifest, damaged, part_owner, shard_owner};
use crate::count::BigCount;
use crate::disk::{self, Disk};
use crate::error::{Error, ErrorKind, IoContext, Result, Setting, message};
use crate::graph::LabelType;
use crate::problems::Tally;

/// A result folder, as far as it had got when it was opened.
///
/// `C` is the type of its counts: `u64` from [`Self::open`], or [`BigCount`] from [`Self::open_big`].
pub struct Results<C = u64> {
    folder: Folder,
    /// Each with its part.
    shards: Vec<(u32, Shard)>,
    /// Each part that has records, with their number.
    records: Vec<(u32, u64)>,
    tally: Tally,
    /// The tally, as `C`.
    cliques: C,
    histogram: BTreeMap<u64, C>,
    missing_parts: Vec<u32>,
    seconds: f64,
}

impl Folder {
    /// Where a committed shard is, and whether that is in view. Its length is checked.
    pub(super) fn locate(&self, part: u32, shard: &Shard) -> Result<(PathBuf, bool)> {
        // In this order, a shard that is being moved is not missed.
        let places =
            [(self.part_path(part).join(&shard.staged_name), false), (self.path.join(&shard.name), true)];
        for (path, is_visible) in places {
            match std::fs::metadata(&path) {
                Err(cause) if cause.kind() == std::io::ErrorKind::NotFound => {}
                found => {
                    let length = found.context(&path, "read the shard")?.len();
                    let expected = shard.sum.bytes;
                    let cut =
                        || damaged(&path, format_args!("it has {length} bytes and should have {expected}"));
                    return if length == expected { Ok((path, is_visible)) } else { Err(cut()) };
                }
            }
        }
        Err(damaged(&self.path.join(&shard.name), format_args!("this shard of part {part} is missing")))
    }
}

impl Results {
    /// Reads the folder's records, and checks that its shards are exactly those, at their full lengths.
    /// A count past 64 bits is an error.
    pub fn open(folder: impl AsRef<Path>) -> Result<Self> {
        let results = Results::read(folder.as_ref())?;
        let (cliques, histogram) = results.tally.narrowed("Results::open_big")?;
        Ok(results.with_counts(cliques, histogram))
    }
}

impl Results<BigCount> {
    /// As [`Results::open`], for counts of any size.
    pub fn open_big(folder: impl AsRef<Path>) -> Result<Self> {
        let results = Results::read(folder.as_ref())?;
        let Tally { cliques, histogram } = results.tally.clone();
        Ok(results.with_counts(cliques, histogram))
    }
}

impl Results<()> {
    fn with_counts<C>(self, cliques: C, histogram: BTreeMap<u64, C>) -> Results<C> {
        let Self { folder, shards, records, tally, missing_parts, seconds, .. } = self;
        Results { folder, shards, records, tally, cliques, histogram, missing_parts, seconds }
    }

    fn read(path: &Path) -> Result<Self> {
        std::fs::read_dir(path).context(path, "open the result folder")?;
        let no_result = || {
            Error::at(
                ErrorKind::Input,
                path,
                "this folder holds no mce result; name the folder that `mce run` wrote",
            )
        };
        let folder = Folder::new(path, Manifest::read(path)?.ok_or_else(no_result)?, Disk::default());
        // Listed before the chains are read, a shard cannot be newer than its chain.
        let visible = disk::names_in(path)?;
        let started = disk::names_in(&folder.progress(folder.manifest.prefix()))?;
        let started: HashSet<u32> = started.iter().filter_map(|name| Some(part_owner(name)?.1)).collect();
        let mut results = Self::empty(folder);
        let mut plans = HashSet::new();
        for part in 1..=results.parts() {
            let chain =
                if started.contains(&part) { Chain::read(&results.folder, part)? } else { Chain::default() };
            plans.extend(chain.last.as_ref().map(|last| last.plan.clone()));
            results.add_part(part, chain)?;
        }
        let known: HashSet<&String> = results.shards.iter().map(|(_, shard)| &shard.name).collect();
        if let Some(name) =
            visible.iter().find(|name| results.folder.looks_like_shard(name) && !known.contains(name))
        {
            let message = match shard_owner(name) {
                Some((id, _)) if id == results.folder.id => {
                    "the record of this shard is missing; a copy of a result needs its mce-progress folder too"
                }
                _ => {
                    "this is not one of the run's shards, so its cliques may be doubled or another run's; move it away"
                }
            };
            return Err(Error::at(ErrorKind::Damaged, &path.join(name), message));
        }
        if plans.len() > 1 {
            let message = "the parts divided the work in different ways; run them all with one release of mce, in a new folder";
            return Err(Error::at(ErrorKind::Damaged, path, message));
        }
        Ok(results)
    }

    /// One part, as if the others had found nothing.
    pub(super) fn of_part(folder: &Folder, part: u32) -> Result<Self> {
        let mut results = Self::empty(folder.clone());
        results.add_part(part, Chain::read(folder, part)?).map(|()| results)
    }

    fn empty(folder: Folder) -> Self {
        let tally = Tally::default();
        Self {
            folder,
            shards: Vec::new(),
            records: Vec::new(),
            tally,
            cliques: (),
            histogram: BTreeMap::new(),
            missing_parts: Vec::new(),
            seconds: 0.0,
        }
    }

    fn add_part(&mut self, part: u32, chain: Chain) -> Result<()> {
        let mut is_whole = chain.is_searched();
        for shard in chain.shards {
            is_whole &= self.folder.locate(part, &shard)?.1;
            self.shards.push((part, shard));
        }
        self.missing_parts.extend((!is_whole).then_some(part));
        if let Some(last) = chain.last {
            self.tally = last.found.plus(&self.tally);
            self.seconds += last.seconds;
            self.records.push((part, last.sequence));
        }
        Ok(())
    }
}

impl<C: Clone + Sync> Results<C> {
    /// What the folder keeps of each clique.
    pub fn contents(&self) -> Contents {
        self.folder.manifest.contents
    }

    /// The number of cliques so far, over all the parts.
    pub fn cliques(&self) -> C {
        self.cliques.clone()
    }

    /// The number of cliques of each size so far. It is empty for [`Contents::Count`].
    pub fn histogram(&self) -> &BTreeMap<u64, C> {
        &self.histogram
    }

    /// The number of parts that the run is divided into.
    pub fn parts(&self) -> u32 {
        self.folder.manifest.parts
    }

    /// The parts that are not finished, counted from 1.
    pub fn missing_parts(&self) -> &[u32] {
        &self.missing_parts
    }

    /// Whether every part is finished.
    pub fn is_complete(&self) -> bool {
        self.missing_parts.is_empty()
    }

    /// The size of the shards.
    pub fn bytes(&self) -> u64 {
        self.shards.iter().map(|(_, shard)| shard.sum.bytes).sum()
    }

    /// The time that the parts have searched for, summed.
    pub fn seconds(&self) -> f64 {
        self.seconds
    }

    /// The [fingerprint](crate::Graph::fingerprint) of the graph that was searched.
    pub fn fingerprint(&self) -> &str {
        &self.folder.manifest.graph
    }

    pub(crate) fn tally(&self) -> &Tally {
        &self.tally
    }

    pub(crate) fn manifest(&self) -> &Manifest {
        &self.folder.manifest
    }

    pub(crate) fn label_type(&self) -> Option<LabelType> {
        self.manifest().read_label_type(self.path())
    }

    pub(crate) fn path(&self) -> &Path {
        &self.folder.path
    }

    /// Fails with [`ErrorKind::Incomplete`], naming the missing parts, unless there are none.
    pub fn require_complete(&self) -> Result<()> {
        let message = match (self.parts(), &self.missing_parts[..]) {
            (_, []) => return Ok(()),
            (1, _) => "the result is not complete; run the same `mce run` command again to finish it".into(),
            (parts, missing) => {
                let named: Vec<String> =
                    missing.iter().take(20).map(|part| format!("{part}/{parts}")).collect();
                let more = if missing.len() > named.len() {
                    format!(" and {} more", missing.len() - named.len())
                } else {
                    String::new()
                };
                message![
                    "the result is not complete: missing part ",
                    named.join(", "),
                    "{more}; run each again with ",
                    Setting::Part
                ]
            }
        };
        Err(Error::at(ErrorKind::Incomplete, self.path(), message))
    }

    pub(crate) fn require_shards(&self) -> Result<()> {
        let message =
            "this folder holds only totals, which `mce info` prints; run it again for the cliques themselves";
        if self.contents().has_shards() {
            Ok(())
        } else {
            Err(Error::at(ErrorKind::Input, self.path(), message))
        }
    }

    pub(crate) fn check_records(&self) -> Result<()> {
        self.records.iter().try_for_each(|&(part, count)| self.folder.check_records(part, count))
    }

    pub(super) fn located_shards(&self) -> impl Iterator<Item = Result<(PathBuf, &Shard)>> {
        self.shards.iter().map(|(part, shard)| Ok((self.folder.locate(*part, shard)?.0, shard)))
    }

    /// The same result, for a thread that may outlive this borrow.
    pub(crate) fn share(&self) -> Results<()> {
        Results {
            shards: self.shards.clone(),
            tally: self.tally.clone(),
            ..Results::empty(self.folder.clone())
        }
    }
}

impl<C> std::fmt::Debug for Results<C> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Results")
            .field("path", &self.folder.path)
            .field("cliques", &self.tally.cliques)
            .finish_non_exhaustive()
    }
}
