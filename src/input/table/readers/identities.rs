//! Checks, over a whole table, that no label is used for two things: one id in two families, say.

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};
use std::sync::{Mutex, PoisonError};

use crate::error::Result;
use crate::input::job::ReadJob;

/// Enough that threads seldom wait for each other.
const SHARDS: usize = 64;
/// An entry, its control byte, and its share of the old table while that grows.
const ENTRY_BYTES: usize = 24;

/// The hash of each label's owner, by the hash of the label.
pub struct Identities {
    shards: [Mutex<HashMap<u64, u64>>; SHARDS],
    hasher: RandomState,
}

impl Identities {
    pub fn new() -> Self {
        Self { shards: std::array::from_fn(|_| Mutex::default()), hasher: RandomState::new() }
    }

    /// Whether `label` has had no other owner.
    pub fn agree(&self, label: &[u8], owner: &[u8], job: &ReadJob<'_>) -> Result<bool> {
        let [label, owner] = [label, owner].map(|text| self.hasher.hash_one(text));
        let mut shard = self.shards[label as usize % SHARDS].lock().unwrap_or_else(PoisonError::into_inner);
        let agree = *shard.entry(label).or_insert(owner) == owner;
        job.check_held("the check of its labels", SHARDS * ENTRY_BYTES * shard.capacity()).map(|()| agree)
    }
}
