//! One commit: sync the shard, create the next record, which only one process can, and move the
//! shard into view.
//!
//! Any time may pass between two steps, in which the folder may be removed, replaced or taken over.
//! So the checks come after the record's draft is written: whatever clears the folder later takes
//! the draft with it, and the commit fails. Should even that miss, the record names the one that it
//! follows, and no reader accepts it after another.

use std::path::PathBuf;

use super::record::Record;
use super::shard::Staged;
use super::{Folder, shard_owner, staged_name, staged_sequence};
use crate::disk;
use crate::engine::Frontier;
use crate::error::{Error, ErrorKind, IoContext, Result};
use crate::graph::Graph;

pub(super) struct Commit {
    pub record: Record,
    pub left: Frontier,
    pub shard: Staged,
}

impl Folder {
    /// `graph` is what was searched. Nothing is committed if it has changed.
    pub(super) fn commit(&self, commit: &Commit, graph: &Graph) -> Result<()> {
        let record @ Record { part, sequence, .. } = &commit.record;
        self.add_record(commit, graph).map_err(|error| self.withdraw(record, error))?;
        self.disk.sync_folder(&self.part_path(*part))?;
        if record.shard.is_some() {
            self.publish(
                *part,
                &staged_name(*sequence, &record.nonce, "shard"),
                &self.shard_name(*part, *sequence),
            )?;
        }
        self.sweep(record);
        if record.finished { self.confirm_finished(record) } else { Ok(()) }
    }

    pub(super) fn staged_path(&self, part: u32, sequence: u64, nonce: &str, kind: &str) -> PathBuf {
        self.part_path(part).join(staged_name(sequence, nonce, kind))
    }

    fn add_record(&self, Commit { record, left, shard }: &Commit, graph: &Graph) -> Result<()> {
        let Record { part, sequence, .. } = *record;
        if let Some(file) = &shard.file {
            self.disk.sync(file, &shard.path)?;
            self.disk.sync_folder(&self.part_path(part))?;
        }
        let draft = self.staged_path(part, sequence, &record.nonce, "record");
        self.disk.write_whole(&draft, &record.to_bytes(left).context(&draft, "compress the record")?)?;
        graph.check_unchanged()?;
        let follows = match &record.previous {
            Some(previous) => self.stored_hash(part, sequence - 1)?.as_ref() == Some(previous),
            None => true,
        };
        let has_shard = record.shard.as_ref().is_none_or(|sum| disk::has_length(&shard.path, sum.bytes));
        self.require_ours(follows && has_shard)?;
        self.disk.rename_new(&draft, &self.record_path(part, sequence))
    }

    /// Clears up after a record that could not be added, and gives the reason.
    fn withdraw(&self, record: &Record, error: Error) -> Error {
        let Record { part, sequence, .. } = *record;
        // A rename may take effect and still fail. If that cannot be told, the shard must stay.
        let Ok(winner) = self.stored_hash(part, sequence) else { return error };
        let is_behind = winner.is_some_and(|winner| winner != record.hash);
        if is_behind || matches!(error.kind(), ErrorKind::Conflict | ErrorKind::Damaged) {
            for (ahead, kind) in [(0, "record"), (0, "shard"), (1, "shard")] {
                let _ = self.disk.remove(&self.staged_path(part, sequence + ahead, &record.nonce, kind));
            }
        }
        let message = "another process is running the same work here and is ahead, so this one has stopped";
        if is_behind { Error::at(ErrorKind::Incomplete, &self.path, message) } else { error }
    }

    /// Removes what others staged for the commits up to `last`, which they can no longer make.
    /// These files only waste room, so a failure to remove them is no error.
    pub(super) fn sweep(&self, last: &Record) {
        let folder = self.part_path(last.part);
        let mut leftovers = disk::names_in(&folder).unwrap_or_default();
        leftovers.retain(|name| {
            staged_sequence(name).is_some_and(|staged| last.finished || staged <= last.sequence)
        });
        // Asked after the listing, this shows that the names are not those of a run that has taken the folder over.
        if !leftovers.is_empty()
            && self.stored_hash(last.part, last.sequence).is_ok_and(|hash| hash.as_ref() == Some(&last.hash))
        {
            leftovers.iter().for_each(|name| drop(self.disk.remove(&folder.join(name))));
        }
    }

    /// A run says that it is complete only if the folder still holds all of it, and no other run's shards.
    fn confirm_finished(&self, last: &Record) -> Result<()> {
        let is_last = self.recover(last.part)?.last.is_some_and(|stored| stored.hash == last.hash);
        let is_stranger =
            |name: &String| shard_owner(name).is_some_and(|(id, part)| self.is_stranger(id, part));
        self.require_ours(is_last && !disk::names_in(&self.path)?.iter().any(is_stranger))
    }

    fn stored_hash(&self, part: u32, sequence: u64) -> Result<Option<String>> {
        match Record::read(&self.record_path(part, sequence)) {
            Err(error) if error.kind() == ErrorKind::Io(std::io::ErrorKind::NotFound) => Ok(None),
            record => Ok(Some(record?.hash)),
        }
    }

    fn require_ours(&self, is_as_left: bool) -> Result<()> {
        if is_as_left && super::Manifest::read(&self.path)?.as_ref() == Some(&self.manifest) {
            return Ok(());
        }
        let message = "the folder was emptied, replaced or taken by another run while this one was writing to it, \
            so this one has stopped";
        Err(Error::at(ErrorKind::Conflict, &self.path, message))
    }
}
