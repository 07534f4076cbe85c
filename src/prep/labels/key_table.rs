//! One lock's worth of the interner: a compact hash table from keys to their order of arrival.

use std::sync::Mutex;

use twox_hash::XxHash3_64;

use crate::bits::prefetch;
use crate::error::Result;
use crate::prep::memory::too_many_vertices;
use crate::prep::storage::{Array, Growing};
use crate::prep::workers::lock;

const SHARD_BITS: u32 = 6;
const INDEX_BITS: u32 = u32::BITS - SHARD_BITS;
const INDEX_MASK: u32 = (1 << INDEX_BITS) - 1;
pub(super) const SHARDS: usize = 1 << SHARD_BITS;

/// A ticket is a key's index in its shard, above the shard's number.
pub(super) fn ticket(shard: usize, index: usize) -> u32 {
    (index << SHARD_BITS | shard) as u32
}

pub(super) fn shard_and_index(ticket: u32) -> (usize, usize) {
    (ticket as usize % SHARDS, ticket as usize / SHARDS)
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum KeyKind {
    /// Eight bytes, big-endian, so that numbers sort as their bytes do.
    Number,
    Text,
}

/// The lowest bits choose the shard, the next are a tag, and the highest choose the slot.
pub(super) fn hash(key: &[u8]) -> u64 {
    XxHash3_64::oneshot(key)
}

fn tag(hash: u64) -> u32 {
    ((hash >> SHARD_BITS) as u32) << INDEX_BITS
}

/// Keys end to end: eight bytes each, beside any text.
pub(super) struct KeyList {
    kind: KeyKind,
    bytes: Growing<u8>,
    /// Only for text: where each key starts, and the last one ends.
    bounds: Growing<u64>,
    len: usize,
}

impl KeyList {
    pub fn len(&self) -> usize {
        self.len
    }

    pub fn bytes(&self) -> u64 {
        self.bytes.len() as u64
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u8]> {
        (0..self.len).map(|index| self.get(index))
    }

    #[inline]
    pub fn get(&self, index: usize) -> &[u8] {
        match self.kind {
            KeyKind::Number => &self.bytes[8 * index..][..8],
            KeyKind::Text => &self.bytes[self.bounds[index] as usize..self.bounds[index + 1] as usize],
        }
    }

    /// Fetches what [`Self::get`] reads first.
    #[inline]
    pub fn prefetch(&self, index: usize) {
        match self.kind {
            KeyKind::Number => prefetch(self.bytes.as_ptr().wrapping_add(8 * index)),
            KeyKind::Text => prefetch(self.bounds.as_ptr().wrapping_add(index)),
        }
    }

    fn push(&mut self, key: &[u8], growth: &Mutex<()>) -> Result<()> {
        let is_text = self.kind == KeyKind::Text;
        let must_grow = !self.bytes.has_room(key.len()) || (is_text && !self.bounds.has_room(1));
        let _one_copy_at_a_time = must_grow.then(|| lock(growth));
        self.bytes.extend(key)?;
        if is_text {
            if self.len == 0 {
                self.bounds.extend(&[0])?;
            }
            self.bounds.extend(&[self.bytes.len() as u64])?;
        }
        self.len += 1;
        Ok(())
    }
}

pub(super) struct KeyTable {
    pub keys: KeyList,
    /// Linear probing, between 60% and 80% full. A slot is zero, or a tag and one more than an index.
    slots: Array<u32>,
}

impl KeyTable {
    pub fn new(kind: KeyKind) -> Result<Self> {
        let keys = KeyList { kind, bytes: Growing::new()?, bounds: Growing::new()?, len: 0 };
        Ok(Self { keys, slots: Array::zeroed(16)? })
    }

    #[inline]
    fn home(&self, hash: u64) -> usize {
        (((hash >> 32) * self.slots.len() as u64) >> 32) as usize
    }

    /// From `start`, the first slot that is empty or has the tag of `hash`, and the index in it.
    #[inline]
    fn probe(&self, start: usize, hash: u64) -> (usize, Option<usize>) {
        let slots = &*self.slots;
        let mut at = start;
        loop {
            match slots.get(at) {
                None => at = 0,
                Some(0) => return (at, None),
                Some(slot) if slot & !INDEX_MASK == tag(hash) => {
                    return (at, Some((slot & INDEX_MASK) as usize - 1));
                }
                Some(_) => at += 1,
            }
        }
    }

    /// A look-up misses the cache up to three times in a row, so each step is taken for many at once.
    pub fn prefetch(&self, hashes: impl Iterator<Item = u64> + Clone, likely: &mut Vec<usize>) {
        hashes.clone().for_each(|hash| prefetch(&self.slots[self.home(hash)]));
        likely.clear();
        let indices = hashes.filter_map(|hash| self.probe(self.home(hash), hash).1);
        likely.extend(indices.inspect(|&index| self.keys.prefetch(index)));
        if self.keys.kind == KeyKind::Text {
            likely.iter().for_each(|&index| prefetch(self.keys.get(index).as_ptr()));
        }
    }

    /// The index of `key`, which is added if it is new.
    #[inline]
    pub fn intern(&mut self, key: &[u8], hash: u64, growth: &Mutex<()>) -> Result<usize> {
        let mut start = self.home(hash);
        let empty = loop {
            match self.probe(start, hash) {
                (_, Some(index)) if self.keys.get(index) == key => return Ok(index),
                (at, Some(_)) => start = at + 1,
                (at, None) => break at,
            }
        };
        let index = self.keys.len;
        if index == INDEX_MASK as usize {
            return Err(too_many_vertices());
        }
        self.keys.push(key, growth)?;
        self.slots[empty] = tag(hash) | (index as u32 + 1);
        if 5 * self.keys.len > 4 * self.slots.len() {
            self.grow()?;
        }
        Ok(index)
    }

    fn grow(&mut self) -> Result<()> {
        self.slots = Array::zeroed(self.slots.len() / 3 * 4)?;
        for index in 0..self.keys.len {
            let hash = hash(self.keys.get(index));
            let mut at = self.home(hash);
            let slots = &mut *self.slots;
            while slots[at] != 0 {
                at = if at + 1 == slots.len() { 0 } else { at + 1 };
            }
            slots[at] = tag(hash) | (index as u32 + 1);
        }
        Ok(())
    }
}
