//! Saves a part's progress while it runs. A commit is: sync the shard, create the next record,
//! which only one process can, and move the shard into view. It happens beside the search.

use std::collections::HashSet;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::time::{Duration, Instant};

use crossbeam::channel::{self, Receiver, RecvTimeoutError, Sender};

use super::record::{Chain, Record};
use super::shard::{self, OpenShard, Staged};
use super::{Folder, damaged, shard_owner, staged_name, staged_sequence};
use crate::disk;
use crate::engine::{Checkpoints, Frontier, Plan};
use crate::error::{Error, ErrorKind, IoContext, Result};
use crate::output::{Compressor, Drain};
use crate::problems::Tally;

/// A kill loses one interval and one commit, so these keep that to a twentieth of a run, or a minute.
const INTERVAL_SHARE: f64 = 1.0 / 25.0;
const SHORTEST_INTERVAL: Duration = Duration::from_millis(80);
const LONGEST_INTERVAL: Duration = Duration::from_secs(45);
/// The open shard is synced this often, so that a commit after a signal has little to wait for.
const SYNC_INTERVAL: Duration = Duration::from_millis(250);

type Commit = (Record, Frontier, Staged);

pub(crate) struct Journal<'a> {
    folder: &'a Folder,
    part: u32,
    nonce: String,
    last: Option<Record>,
}

impl<'a> Journal<'a> {
    /// Reads a part's chain, and finishes a commit that was cut short. With `overwrite`, a part
    /// that is damaged starts again.
    pub fn open(folder: &'a Folder, part: u32, overwrite: bool) -> Result<Self> {
        let chain = match Self::recover(folder, part, overwrite) {
            Err(error) if overwrite && error.kind() == ErrorKind::Damaged => {
                folder.remove_parts(|id, number| id == folder.id && number == part)?;
                Chain::default()
            }
            chain => chain?,
        };
        let journal = Self { folder, part, nonce: disk::nonce(), last: chain.last };
        if journal.is_finished() {
            journal.sweep(u64::MAX);
        }
        Ok(journal)
    }

    fn recover(folder: &Folder, part: u32, is_thorough: bool) -> Result<Chain> {
        // Listed before the chain is read, a shard cannot be newer than the chain.
        let visible = disk::names_in(&folder.path)?;
        let chain = Chain::read(folder, part)?;
        let known: HashSet<&String> = chain.shards.iter().map(|shard| &shard.name).collect();
        let is_stray =
            |name: &&String| shard_owner(name) == Some((&folder.id, part)) && !known.contains(name);
        if let Some(name) = visible.iter().find(is_stray) {
            return Err(damaged(&folder.path.join(name), "the record of this shard is missing"));
        }
        if is_thorough {
            chain.last.iter().try_for_each(|last| folder.check_records(part, last.sequence))?;
        }
        for shard in &chain.shards {
            if !folder.locate(part, shard)?.1 {
                folder.publish(part, &shard.staged_name, &shard.name)?;
            }
            if is_thorough {
                shard::read_frames(&folder.path.join(&shard.name), &shard.sum, |_| Ok(()))?;
            }
        }
        Ok(chain)
    }

    pub fn is_finished(&self) -> bool {
        self.last.as_ref().is_some_and(|last| last.finished)
    }

    pub fn found(&self) -> Tally {
        self.last.as_ref().map(|last| last.found.clone()).unwrap_or_default()
    }

    /// What earlier runs left to do, if there were any.
    pub fn resumed_plan(&self) -> Result<Option<Plan>> {
        let Some(last) = &self.last else { return Ok(None) };
        let frontier = Record::read_left(&self.folder.record_path(self.part, last.sequence))?;
        Ok(Some(Plan { frontier, digest: last.plan.clone() }))
    }

    pub fn open_shard(&self) -> Result<OpenShard> {
        self.folder.disk.create_folder(&self.folder.part_path(self.part))?;
        Ok(OpenShard::new(self.folder.disk.clone(), self.staged_path(self.next_sequence(), "shard")))
    }

    /// Runs `search`, which pours into `shard`, and commits each of its checkpoints.
    /// `interval` overrides the usual time between them.
    pub fn keep<R>(
        &self,
        shard: &OpenShard,
        plan: String,
        interval: Option<Duration>,
        search: impl FnOnce(&mut dyn Checkpoints<Tally>) -> Result<R>,
    ) -> Result<R> {
        // One commit is under way and at most one waits, so a slow disk only makes them rarer.
        let (sender, commits) = channel::bounded(1);
        let now = Instant::now();
        let (sequence, has_ended) = (self.next_sequence(), &AtomicBool::new(false));
        let mut saver = Saver {
            journal: self,
            shard,
            sender,
            has_ended,
            plan,
            interval,
            sequence,
            started: now,
            saved: now,
        };
        std::thread::scope(|scope| {
            let committer = scope.spawn(|| {
                let outcome = self.commit_all(commits, shard);
                has_ended.store(true, SeqCst);
                outcome
            });
            let outcome = search(&mut saver);
            drop(saver);
            committer.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)).and(outcome)
        })
    }

    fn next_sequence(&self) -> u64 {
        self.last.as_ref().map_or(1, |last| last.sequence + 1)
    }

    fn staged_path(&self, sequence: u64, kind: &str) -> std::path::PathBuf {
        self.folder.part_path(self.part).join(staged_name(sequence, &self.nonce, kind))
    }

    /// Ends at the first error: after a failed sync, a later one may succeed with the data lost.
    fn commit_all(&self, commits: Receiver<Commit>, shard: &OpenShard) -> Result<()> {
        loop {
            match commits.recv_timeout(SYNC_INTERVAL) {
                Ok((record, left, staged)) => {
                    self.commit(&record, &left, &staged).map_err(|error| self.explain(&record, error))?
                }
                Err(RecvTimeoutError::Timeout) => shard.sync()?,
                Err(RecvTimeoutError::Disconnected) => return Ok(()),
            }
        }
    }

    fn commit(&self, record: &Record, left: &Frontier, staged: &Staged) -> Result<()> {
        let (Folder { disk, .. }, sequence) = (self.folder, record.sequence);
        let (folder, draft) = (self.folder.part_path(self.part), self.staged_path(sequence, "record"));
        if let Some(file) = &staged.file {
            disk.sync(file, &staged.path)?;
            disk.sync_folder(&folder)?;
        }
        disk.write_whole(&draft, &record.to_bytes(left).context(&draft, "compress the record")?)?;
        disk.rename_new(&draft, &self.folder.record_path(self.part, sequence))?;
        disk.sync_folder(&folder)?;
        if staged.file.is_some() {
            let name = self.folder.shard_name(self.part, sequence);
            self.folder.publish(self.part, &staged_name(sequence, &self.nonce, "shard"), &name)?;
        }
        self.sweep(if record.finished { u64::MAX } else { sequence });
        Ok(())
    }

    /// A commit also fails when another process has taken its place in the chain.
    fn explain(&self, record: &Record, error: Error) -> Error {
        match Record::read(&self.folder.record_path(self.part, record.sequence)) {
            Ok(winner) if winner.nonce != self.nonce => {
                let staged = [(0, "record"), (0, "shard"), (1, "shard")];
                for (ahead, kind) in staged {
                    let _ = self.folder.disk.remove(&self.staged_path(record.sequence + ahead, kind));
                }
                let message =
                    "another process is running the same work here and is ahead, so this one has stopped";
                Error::at(ErrorKind::Incomplete, &self.folder.path, message)
            }
            _ => error,
        }
    }

    /// Removes what others staged for the commits up to `sequence`, which they can no longer make.
    /// It is only litter, so failing to is no error.
    fn sweep(&self, sequence: u64) {
        let folder = self.folder.part_path(self.part);
        for name in disk::names_in(&folder).unwrap_or_default() {
            if staged_sequence(&name).is_some_and(|staged| staged <= sequence) {
                let _ = self.folder.disk.remove(&folder.join(name));
            }
        }
    }
}

struct Saver<'a> {
    journal: &'a Journal<'a>,
    shard: &'a OpenShard,
    sender: Sender<Commit>,
    /// The committer has failed. The next save finds that out, so it is due at once.
    has_ended: &'a AtomicBool,
    plan: String,
    interval: Option<Duration>,
    sequence: u64,
    started: Instant,
    saved: Instant,
}

impl Saver<'_> {
    fn seconds(&self) -> f64 {
        self.journal.last.as_ref().map_or(0.0, |last| last.seconds) + self.started.elapsed().as_secs_f64()
    }
}

impl Checkpoints<Tally> for Saver<'_> {
    fn is_due(&self) -> bool {
        let share = Duration::try_from_secs_f64(INTERVAL_SHARE * self.seconds()).unwrap_or(LONGEST_INTERVAL);
        let interval = self.interval.unwrap_or(share.clamp(SHORTEST_INTERVAL, LONGEST_INTERVAL));
        (self.saved.elapsed() >= interval && self.sender.is_empty()) || self.has_ended.load(SeqCst)
    }

    fn save(&mut self, tally: &Tally, left: Frontier) -> Result<()> {
        let Journal { folder, part, ref nonce, .. } = *self.journal;
        // An empty shard keeps `zstdcat DIR/*.tsv.zst` working when there is no clique.
        if left.is_empty() && tally.cliques == 0 && folder.manifest.contents.has_shards() {
            Compressor::new(self.shard)?.pour(&[])?;
        }
        let staged = self.shard.rotate(self.journal.staged_path(self.sequence + 1, "shard"));
        let (sequence, nonce, plan, seconds) =
            (self.sequence, nonce.clone(), self.plan.clone(), self.seconds());
        let record = Record {
            part,
            sequence,
            nonce,
            plan,
            seconds,
            found: tally.clone(),
            shard: staged.sum(),
            finished: left.is_empty(),
        };
        (self.sequence, self.saved) = (sequence + 1, Instant::now());
        // The committer's own error takes the place of this one.
        self.sender
            .send((record, left, staged))
            .map_err(|_| Error::at(ErrorKind::Incomplete, &folder.path, "progress was not saved"))
    }
}
