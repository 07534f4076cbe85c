//! Sorts the interner's keys, which gives each ticket its id.

use std::ops::Range;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use super::key_table::{KeyKind, KeyList, SHARDS, shard_and_index, ticket};
use crate::bits::prefetch;
use crate::error::Result;
use crate::prep::storage::{Array, as_atomics, piece_len};
use crate::prep::workers::Pool;

pub(super) struct SortedKeys {
    pub kind: KeyKind,
    pub text_bytes: u64,
    shards: Vec<KeyList>,
    /// The ticket of each id.
    tickets: Array<u32>,
}

impl SortedKeys {
    /// With room to spare, the sort takes twelve more bytes a key and is much faster.
    pub fn new(kind: KeyKind, shards: Vec<KeyList>, has_room: bool, workers: Pool) -> Result<Self> {
        let tickets = if has_room {
            sort_by_heads(&shards, workers)?
        } else {
            let mut tickets = map_keys(&shards, workers, |ticket, _| ticket)?;
            workers.sort_by(&mut tickets, |&a, &b| key_of(&shards, a).cmp(key_of(&shards, b)))?;
            tickets
        };
        let text_bytes = if kind == KeyKind::Text { shards.iter().map(KeyList::bytes).sum() } else { 0 };
        Ok(Self { kind, text_bytes, shards, tickets })
    }

    pub fn len(&self) -> usize {
        self.tickets.len()
    }

    /// The keys of these ids, on their way to the cache.
    pub fn range(&self, ids: Range<usize>) -> Vec<&[u8]> {
        for (shard, index) in self.tickets[ids.clone()].iter().copied().map(shard_and_index) {
            self.shards[shard].prefetch(index);
        }
        let keys = self.tickets[ids].iter().map(|&ticket| key_of(&self.shards, ticket));
        keys.inspect(|key| prefetch(key.as_ptr())).collect()
    }

    /// The id of each ticket.
    pub fn into_ids(self, workers: Pool) -> Result<Array<u32>> {
        let longest = self.shards.iter().map(KeyList::len).max().unwrap_or(0);
        drop(self.shards);
        // The shards are nearly even, so few tickets below the largest are unused.
        let mut ids = Array::<u32>::zeroed(SHARDS * longest)?;
        workers.for_each(ids.huge_pages(), |page| page[0] = 0)?;
        let places = as_atomics(&mut ids);
        let step = piece_len::<u32>();
        workers.for_each(self.tickets.chunks(step).enumerate(), |(piece, tickets)| {
            let ids = (piece * step) as u32..;
            tickets.iter().zip(ids).for_each(|(&ticket, id)| places[ticket as usize].store(id, Relaxed));
        })?;
        Ok(ids)
    }
}

/// Keeps beside each ticket the first eight bytes in which keys can differ, so that few comparisons
/// have to fetch a key.
fn sort_by_heads(shards: &[KeyList], workers: Pool) -> Result<Array<u32>> {
    let any_key = shards.iter().flat_map(KeyList::iter).next().unwrap_or_default();
    let shared = AtomicUsize::new(any_key.len());
    workers.for_each(shards.iter(), |shard| {
        let shorten =
            |shared: usize, key: &[u8]| any_key[..shared].iter().zip(key).take_while(|(a, b)| a == b).count();
        shared.fetch_min(shard.iter().fold(any_key.len(), shorten), Relaxed);
    })?;
    let shared = shared.into_inner();
    let mut entries = map_keys(shards, workers, |ticket, key| {
        let head = u64::from_be_bytes(std::array::from_fn(|at| key.get(shared + at).copied().unwrap_or(0)));
        [(head >> 32) as u32, head as u32, ticket]
    })?;
    let head = |&[high, low, _]: &[u32; 3]| u64::from(high) << 32 | u64::from(low);
    let key = |&[.., ticket]: &[u32; 3]| key_of(shards, ticket);
    workers.sort_by(&mut entries, |a, b| head(a).cmp(&head(b)).then_with(|| key(a).cmp(key(b))))?;
    let mut tickets = Array::zeroed(entries.len())?;
    let step = piece_len::<u32>();
    workers.for_each(tickets.chunks_mut(step).zip(entries.chunks(step)), |(tickets, entries)| {
        tickets.iter_mut().zip(entries).for_each(|(place, &[.., ticket])| *place = ticket);
    })?;
    Ok(tickets)
}

/// What `map` makes of each ticket and its key.
fn map_keys<T: bytemuck::Pod + Send>(
    shards: &[KeyList],
    workers: Pool,
    map: impl Fn(u32, &[u8]) -> T + Sync,
) -> Result<Array<T>> {
    let mut all = Array::zeroed(shards.iter().map(KeyList::len).sum())?;
    let mut free = &mut *all;
    let places = shards.iter().map(|shard| free.split_off_mut(..shard.len()).expect("the lengths add up"));
    workers.for_each(places.enumerate(), |(shard, places)| {
        for (index, (place, key)) in places.iter_mut().zip(shards[shard].iter()).enumerate() {
            *place = map(ticket(shard, index), key);
        }
    })?;
    Ok(all)
}

#[inline]
fn key_of(shards: &[KeyList], ticket: u32) -> &[u8] {
    let (shard, index) = shard_and_index(ticket);
    shards[shard].get(index)
}
