//! Numbers text and sparse labels: a ticket for each as it arrives, and ids in sorted order at the end.

use std::sync::Mutex;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use super::key_table::{KeyKind, KeyList, KeyTable, SHARD_BITS, hash};
use super::sketch::Sketch;
use crate::error::Result;
use crate::prep::memory::{MemoryPlan, VERTEX_BYTES};
use crate::prep::storage::Array;
use crate::prep::workers::{Pool, lock, unlocked};

const SHARDS: usize = 1 << SHARD_BITS;

/// A ticket is a key's index in its shard, above the shard's number.
fn ticket(shard: usize, index: usize) -> u32 {
    (index << SHARD_BITS | shard) as u32
}

fn shard_and_index(ticket: u32) -> (usize, usize) {
    (ticket as usize % SHARDS, ticket as usize / SHARDS)
}

pub(super) struct Interner {
    kind: KeyKind,
    memory: MemoryPlan,
    shards: Vec<Mutex<KeyTable>>,
    growth: Mutex<()>,
    /// What the vertices so far take from the budget.
    bytes: AtomicU64,
    /// Takes the keys once the budget is spent, so that the refusal can name a cap that would do.
    overflow: Mutex<Sketch>,
}

impl Interner {
    pub fn new(kind: KeyKind, memory: MemoryPlan) -> Result<Self> {
        let shards = (0..SHARDS).map(|_| KeyTable::new(kind).map(Mutex::new)).collect::<Result<_>>()?;
        Ok(Self {
            kind,
            memory,
            shards,
            growth: Mutex::default(),
            bytes: 0.into(),
            overflow: Mutex::default(),
        })
    }

    pub fn kind(&self) -> KeyKind {
        self.kind
    }

    pub fn bytes(&self) -> u64 {
        self.bytes.load(Relaxed)
    }

    fn has_overflowed(&self) -> bool {
        !self.memory.holds_vertices(self.bytes())
    }

    fn weight(&self, key: &[u8]) -> u64 {
        VERTEX_BYTES + if self.kind == KeyKind::Text { key.len() as u64 } else { 0 }
    }

    /// A ticket for each key, or none at all once it is sure that [`Self::sort`] will refuse.
    pub fn intern(&self, keys: &[&[u8]]) -> Result<Vec<u32>> {
        let hashes: Vec<u64> = keys.iter().map(|key| hash(key)).collect();
        if self.has_overflowed() {
            let mut sketch = lock(&self.overflow);
            keys.iter().zip(hashes).for_each(|(key, hash)| sketch.add(hash, self.weight(key)));
            return Ok(Vec::new());
        }
        let mut groups: [Vec<u32>; SHARDS] =
            std::array::from_fn(|_| Vec::with_capacity(2 * keys.len() / SHARDS));
        hashes.iter().zip(0..).for_each(|(&hash, at)| groups[hash as usize % SHARDS].push(at));
        let (mut tickets, mut likely) = (vec![0; keys.len()], Vec::new());
        // Threads that start at different shards do not queue behind each other.
        let first = hashes.first().map_or(0, |&hash| hash as usize % SHARDS);
        for number in (first..SHARDS).chain(0..first) {
            let (mut shard, mut added) = (lock(&self.shards[number]), 0);
            let group = groups[number].iter().map(|&at| at as usize);
            shard.prefetch(group.clone().map(|at| hashes[at]), &mut likely);
            for at in group {
                let known = shard.keys.len();
                let index = shard.intern(keys[at], hashes[at], &self.growth)?;
                added += if index == known { self.weight(keys[at]) } else { 0 };
                tickets[at] = ticket(number, index);
            }
            self.bytes.fetch_add(added, Relaxed);
        }
        Ok(tickets)
    }

    pub fn sort(mut self, workers: Pool) -> Result<SortedKeys> {
        let shards: Vec<KeyList> = self.shards.drain(..).map(|shard| unlocked(shard).keys).collect();
        let all = || (0..SHARDS).flat_map(|shard| (0..shards[shard].len()).map(move |index| (shard, index)));
        if self.has_overflowed() {
            let mut sketch = lock(&self.overflow);
            let keys = all().map(|(shard, index)| shards[shard].get(index));
            workers.serially(keys, |key| sketch.add(hash(key), self.weight(key)))?;
            let vertices = format_args!("about {}", sketch.labels());
            return Err(self.memory.refusal(vertices, sketch.weight_at_most().max(self.bytes())));
        }
        let mut tickets = Array::zeroed(shards.iter().map(KeyList::len).sum())?;
        workers.serially(tickets.iter_mut().zip(all()), |(place, (shard, index))| {
            *place = ticket(shard, index)
        })?;
        // Edges in memory take under half of the budget, and the heads at most double the labels' part.
        if self.memory.holds_vertices(4 * self.bytes()) {
            sort_by_heads(&mut tickets, &shards, workers)?;
        } else {
            workers.sort_by(&mut tickets, |&a, &b| key_of(&shards, a).cmp(key_of(&shards, b)))?;
        }
        Ok(SortedKeys { shards, tickets })
    }
}

/// Keeps beside each ticket the first eight bytes in which keys can differ, so that few comparisons
/// have to fetch a key.
fn sort_by_heads(tickets: &mut [u32], shards: &[KeyList], workers: Pool) -> Result<()> {
    let keys = || tickets.iter().map(|&ticket| key_of(shards, ticket));
    let mut shared = keys().next().unwrap_or_default();
    workers.serially(keys(), |key| {
        shared = &shared[..shared.iter().zip(key).take_while(|(a, b)| a == b).count()]
    })?;
    let mut entries = Array::<[u32; 3]>::zeroed(tickets.len())?;
    workers.serially(entries.iter_mut().zip(keys()).zip(&*tickets), |((entry, key), &ticket)| {
        let head =
            u64::from_be_bytes(std::array::from_fn(|at| key.get(shared.len() + at).copied().unwrap_or(0)));
        *entry = [(head >> 32) as u32, head as u32, ticket];
    })?;
    let head = |&[high, low, _]: &[u32; 3]| u64::from(high) << 32 | u64::from(low);
    let key = |&[.., ticket]: &[u32; 3]| key_of(shards, ticket);
    workers.sort_by(&mut entries, |a, b| head(a).cmp(&head(b)).then_with(|| key(a).cmp(key(b))))?;
    workers.serially(tickets.iter_mut().zip(&*entries), |(place, &[.., ticket])| *place = ticket)
}

#[inline]
fn key_of(shards: &[KeyList], ticket: u32) -> &[u8] {
    let (shard, index) = shard_and_index(ticket);
    shards[shard].get(index)
}

pub(super) struct SortedKeys {
    shards: Vec<KeyList>,
    /// The ticket of each id.
    tickets: Array<u32>,
}

impl SortedKeys {
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[u8]> {
        self.tickets.iter().map(|&ticket| key_of(&self.shards, ticket))
    }

    pub fn into_ids(self, workers: Pool) -> Result<TicketIds> {
        let longest = self.shards.iter().map(KeyList::len).max().unwrap_or(0);
        drop(self.shards);
        // The shards are nearly even, so few tickets below the largest are unused.
        let mut ids = Array::zeroed(SHARDS * longest)?;
        workers.serially(self.tickets.iter().zip(0..), |(&ticket, id)| ids[ticket as usize] = id)?;
        Ok(ids)
    }
}

/// The id of each ticket.
pub(crate) type TicketIds = Array<u32>;
