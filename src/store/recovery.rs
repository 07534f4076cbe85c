//! Taking up a part where another process left it, and clearing one away.

use std::collections::HashSet;

use super::manifest::PREFIXES;
use super::record::{self, Chain};
use super::{Folder, damaged, part_owner, shard_owner, staged_sequence};
use crate::disk;
use crate::error::Result;

impl Folder {
    /// Reads a part's chain, checks that its shards are exactly those, and finishes a commit that was cut short.
    pub(super) fn recover(&self, part: u32) -> Result<Chain> {
        // Listed before the chain is read, a shard cannot be newer than the chain.
        let visible = disk::names_in(&self.path)?;
        let chain = Chain::read(self, part)?;
        let known: HashSet<&String> = chain.shards.iter().map(|shard| &shard.name).collect();
        let is_stray = |name: &&String| shard_owner(name) == Some((&self.id, part)) && !known.contains(name);
        if let Some(name) = visible.iter().find(is_stray) {
            return Err(damaged(&self.path.join(name), "the record of this shard is missing"));
        }
        // The last record's writer may have been killed before this sync, and nothing may outlast what it rests on.
        if chain.last.is_some() {
            self.disk.sync_folder(&self.part_path(part))?;
        }
        for shard in &chain.shards {
            if !self.locate(part, shard)?.1 {
                self.publish(part, &shard.staged_name, &shard.name)?;
            }
        }
        Ok(chain)
    }

    /// Removes, durably, the records and shards of the parts that `is_removed` picks by run id and number.
    pub(super) fn remove_parts(&self, is_removed: impl Fn(&str, u32) -> bool) -> Result<()> {
        let picked = |owner: Option<(&str, u32)>| owner.is_some_and(|(id, part)| is_removed(id, part));
        let mut parts = Vec::new();
        for progress in PREFIXES.map(|prefix| self.progress(prefix)) {
            let names = disk::names_in(&progress)?.into_iter().filter(|name| picked(part_owner(name)));
            parts.extend(names.map(|name| progress.join(name)));
        }
        for part in parts {
            let (mut records, others): (Vec<_>, Vec<_>) =
                disk::names_in(&part)?.into_iter().partition(|file| file.ends_with(record::SUFFIX));
            records.sort_unstable();
            let staged = others.iter().filter(|file| staged_sequence(file).is_some());
            // Without its first record, what a removal that is cut short leaves cannot pass for an earlier state.
            let (first, rest) = records.split_at(records.len().min(1));
            for files in [Vec::from_iter(staged.chain(first)), Vec::from_iter(rest)] {
                files.into_iter().try_for_each(|file| self.disk.remove(&part.join(file)))?;
                self.disk.sync_folder(&part)?;
            }
            // It stays if it holds something else.
            let _ = self.disk.remove_folder(&part);
        }
        let mut shards = disk::names_in(&self.path)?;
        shards.retain(|name| picked(shard_owner(name)));
        shards.iter().try_for_each(|name| self.disk.remove(&self.path.join(name)))?;
        if shards.is_empty() { Ok(()) } else { self.disk.sync_folder(&self.path) }
    }
}
