//! Keys that wait for their tickets, grouped by shard.

use super::key_table::{SHARDS, hash};

/// In place of the ticket of a key that repeats the same end of the edge before, as in a sorted list.
const AS_BEFORE: u32 = u32::MAX;

#[derive(Clone, Copy, Default)]
pub(super) struct Wanted {
    pub hash: u64,
    /// Its number in the request.
    pub at: usize,
}

pub(super) struct Request {
    text: Vec<u8>,
    /// Where each key starts, and the last one ends.
    bounds: Vec<usize>,
    wanted: Vec<Wanted>,
    /// Where each shard's part of `wanted` starts, and the last one ends.
    groups: [usize; SHARDS + 1],
    /// A bit for each shard that has not answered yet.
    pub open_shards: u64,
    tickets: Vec<u32>,
}

impl Request {
    /// `keys` are the ends of edges, two by two.
    pub fn new(keys: &[&[u8]]) -> Self {
        let mut text = Vec::with_capacity(keys.iter().map(|key| key.len()).sum());
        let mut bounds = Vec::with_capacity(keys.len() + 1);
        let mut unsorted = Vec::with_capacity(keys.len());
        let mut groups = [0; SHARDS + 1];
        bounds.push(0);
        for (at, &key) in keys.iter().enumerate() {
            if at < 2 || at % 2 == 1 || key != keys[at - 2] {
                let hash = hash(key);
                groups[hash as usize % SHARDS] += 1;
                unsorted.push(Wanted { hash, at });
                text.extend_from_slice(key);
            }
            bounds.push(text.len());
        }
        let open_shards = (0..SHARDS).map(|shard| u64::from(groups[shard] > 0) << shard).sum();
        (1..=SHARDS).for_each(|shard| groups[shard] += groups[shard - 1]);
        let mut wanted = vec![Wanted::default(); unsorted.len()];
        for key in unsorted {
            let end = &mut groups[key.hash as usize % SHARDS];
            *end -= 1;
            wanted[*end] = key;
        }
        Self { text, bounds, wanted, groups, open_shards, tickets: vec![AS_BEFORE; keys.len()] }
    }

    pub fn hashes(&self, shard: usize) -> impl Iterator<Item = u64> + Clone {
        self.wanted[self.groups[shard]..self.groups[shard + 1]].iter().map(|key| key.hash)
    }

    /// `ticket_of` gets each of the shard's keys, and its hash.
    #[inline]
    pub fn answer<E>(
        &mut self,
        shard: usize,
        mut ticket_of: impl FnMut(&[u8], u64) -> Result<u32, E>,
    ) -> Result<(), E> {
        for &Wanted { hash, at } in &self.wanted[self.groups[shard]..self.groups[shard + 1]] {
            self.tickets[at] = ticket_of(&self.text[self.bounds[at]..self.bounds[at + 1]], hash)?;
        }
        self.open_shards &= !(1 << shard);
        Ok(())
    }

    pub fn into_tickets(mut self) -> Vec<u32> {
        for at in (2..self.tickets.len()).step_by(2) {
            self.tickets[at] =
                if self.tickets[at] == AS_BEFORE { self.tickets[at - 2] } else { self.tickets[at] };
        }
        self.tickets
    }
}
