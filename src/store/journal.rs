//! Saves a part's progress while it runs. The commits happen beside the search.

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::time::{Duration, Instant};

use crossbeam::channel::{self, Receiver, RecvTimeoutError, Sender};

use super::commit::Commit;
use super::record::{Chain, Record};
use super::shard::OpenShard;
use super::{Contents, Folder, Results};
use crate::disk;
use crate::engine::{Checkpoints, Frontier, Plan};
use crate::error::{Error, ErrorKind, Result};
use crate::graph::Graph;
use crate::output::ParquetFooter;
use crate::problems::Tally;
use crate::store::damaged;

/// A kill loses one interval and one commit, so these keep that to a twentieth of a run, or a minute.
const INTERVAL_SHARE: f64 = 1.0 / 25.0;
const SHORTEST_INTERVAL: Duration = Duration::from_millis(80);
const LONGEST_INTERVAL: Duration = Duration::from_secs(45);
/// Query engines dislike small files, so Parquet's intervals double until they reach this.
const PARQUET_INTERVAL: Duration = Duration::from_secs(1);
/// The open shard is synced this often, so that a commit after a signal has little to wait for.
const SYNC_INTERVAL: Duration = Duration::from_millis(250);

pub(crate) struct Journal<'a> {
    folder: &'a Folder,
    /// The graph whose cliques are saved.
    graph: &'a Graph,
    part: u32,
    nonce: String,
    last: Option<Record>,
}

impl<'a> Journal<'a> {
    /// Takes up a part where it was left.
    pub fn open(folder: &'a Folder, graph: &'a Graph, part: u32) -> Result<Self> {
        let Chain { last, .. } = folder.recover(part)?;
        if let Some(last) = last.as_ref().filter(|last| last.finished) {
            folder.sweep(last);
        }
        Ok(Self { folder, graph, part, nonce: disk::nonce(), last })
    }

    /// Starts a part again, without what it had saved.
    pub fn restart(folder: &'a Folder, graph: &'a Graph, part: u32) -> Result<Self> {
        folder.remove_parts(|id, number| id == folder.id && number == part)?;
        Self::open(folder, graph, part)
    }

    /// What this part alone has saved.
    pub fn results(&self) -> Result<Results<()>> {
        Results::of_part(self.folder, self.part)
    }

    pub fn is_finished(&self) -> bool {
        self.last.as_ref().is_some_and(|last| last.finished)
    }

    pub fn found(&self) -> Tally {
        self.last.as_ref().map(|last| last.found.clone()).unwrap_or_default()
    }

    /// How long earlier runs took.
    pub fn seconds(&self) -> f64 {
        self.last.as_ref().map_or(0.0, |last| last.seconds)
    }

    /// What earlier runs left to do, if there were any.
    pub fn resumed_plan(&self) -> Result<Option<Plan>> {
        let Some(last) = &self.last else { return Ok(None) };
        let path = self.folder.record_path(self.part, last.sequence);
        let frontier: Frontier = Record::read_left(&path)?;
        if !frontier.fits(self.graph) {
            return Err(damaged(&path, "the work that it lists is not that of this graph"));
        }
        Ok(Some(Plan { frontier, digest: last.plan.clone() }))
    }

    pub fn open_shard(&self) -> Result<OpenShard> {
        self.folder.disk.create_folder(&self.folder.part_path(self.part))?;
        let footer =
            self.is_parquet().then(|| self.graph.label_type().map(ParquetFooter::new)).transpose()?;
        Ok(OpenShard::new(self.folder.disk.clone(), self.staged_path(self.next_sequence(), "shard"), footer))
    }

    fn is_parquet(&self) -> bool {
        self.folder.manifest.contents == Contents::Parquet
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
        let sequence = self.next_sequence();
        let has_ended = &AtomicBool::new(false);
        let mut saver = Saver {
            journal: self,
            shard,
            sender,
            has_ended,
            plan,
            interval,
            sequence,
            previous: self.last.as_ref().map(|last| last.hash.clone()),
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
        self.folder.staged_path(self.part, sequence, &self.nonce, kind)
    }

    /// Ends at the first error: after a failed sync, a later one may succeed with the data lost.
    fn commit_all(&self, commits: Receiver<Commit>, shard: &OpenShard) -> Result<()> {
        loop {
            match commits.recv_timeout(SYNC_INTERVAL) {
                Ok(commit) => self.folder.commit(&commit, self.graph)?,
                Err(RecvTimeoutError::Timeout) => self.graph.check_unchanged().and_then(|()| shard.sync())?,
                Err(RecvTimeoutError::Disconnected) => return Ok(()),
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
    /// The hash of the record that the next one follows.
    previous: Option<String>,
    started: Instant,
    saved: Instant,
}

impl Saver<'_> {
    fn seconds(&self) -> f64 {
        self.journal.seconds() + self.started.elapsed().as_secs_f64()
    }
}

impl Checkpoints<Tally> for Saver<'_> {
    fn is_due(&self) -> bool {
        let share = Duration::try_from_secs_f64(INTERVAL_SHARE * self.seconds()).unwrap_or(LONGEST_INTERVAL);
        let doubled = (self.saved - self.started).min(PARQUET_INTERVAL);
        let wanted = if self.journal.is_parquet() { share.max(doubled) } else { share };
        let interval = self.interval.unwrap_or(wanted.clamp(SHORTEST_INTERVAL, LONGEST_INTERVAL));
        let is_time = self.saved.elapsed() >= interval || self.shard.is_full();
        (is_time && self.sender.is_empty()) || self.has_ended.load(SeqCst)
    }

    fn save(&mut self, tally: &Tally, left: Frontier) -> Result<()> {
        let Journal { folder, part, ref nonce, .. } = *self.journal;
        // An empty shard keeps `zstdcat DIR/*.tsv.zst` working when there is no clique.
        if left.is_empty() && tally.cliques.is_zero() && folder.manifest.contents.has_shards() {
            self.shard.create_empty()?;
        }
        let staged = self.shard.rotate(self.journal.staged_path(self.sequence + 1, "shard"))?;
        let sequence = self.sequence;
        let nonce = nonce.clone();
        let plan = self.plan.clone();
        let seconds = self.seconds();
        let record = Record {
            part,
            sequence,
            nonce,
            previous: self.previous.take(),
            plan,
            seconds,
            found: tally.clone(),
            shard: staged.sum(),
            finished: left.is_empty(),
            hash: String::new(),
        }
        .with_hash();
        (self.sequence, self.previous, self.saved) =
            (sequence + 1, Some(record.hash.clone()), Instant::now());
        // The committer's own error takes the place of this one.
        self.sender
            .send(Commit { record, left, shard: staged })
            .map_err(|_| Error::at(ErrorKind::Incomplete, &folder.path, "progress was not saved"))
    }
}
