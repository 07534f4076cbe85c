//! Numbers text and sparse labels: a ticket for each as it arrives, and ids in sorted order at the end.
//!
//! A thread that finds a shard locked does not wait. It leaves that part of its request for later, and reads on.

use std::collections::VecDeque;
use std::sync::Mutex;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use crossbeam::utils::CachePadded;

use super::key_sort::SortedKeys;
use super::key_table::{KeyKind, KeyList, KeyTable, SHARDS, hash, ticket};
use super::request::Request;
use super::sketch::Sketch;
use crate::bits::bits;
use crate::error::Result;
use crate::prep::memory::{MemoryPlan, VERTEX_BYTES};
use crate::prep::workers::{PerThread, Pool, lock, unlocked};

/// About what a waiting request takes, and how many of them a thread may have.
const REQUEST_BYTES: u64 = 1 << 19;
const MOST_WAITING: u64 = 16;

pub(super) struct Interner {
    kind: KeyKind,
    memory: MemoryPlan,
    shards: Vec<CachePadded<Mutex<KeyTable>>>,
    waiting: PerThread<VecDeque<Request>>,
    most_waiting: usize,
    growth: Mutex<()>,
    /// What the vertices so far take from the budget.
    bytes: AtomicU64,
    /// Takes the keys once the budget is spent, so that the refusal can name a cap that would do.
    overflow: Mutex<Sketch>,
}

impl Interner {
    pub fn new(kind: KeyKind, memory: MemoryPlan) -> Result<Self> {
        let shards =
            (0..SHARDS).map(|_| Ok(Mutex::new(KeyTable::new(kind)?).into())).collect::<Result<_>>()?;
        Ok(Self {
            kind,
            memory,
            shards,
            waiting: PerThread::new(memory.threads),
            most_waiting: (memory.lent / 8 / memory.threads as u64 / REQUEST_BYTES).min(MOST_WAITING)
                as usize,
            growth: Mutex::default(),
            bytes: 0.into(),
            overflow: Mutex::default(),
        })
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

    /// Gives `take` a ticket for each key, now or in a later call. It gives none at all once it is sure that
    /// [`Self::sort`] will refuse.
    pub fn intern(&self, keys: &[&[u8]], take: impl Fn(&[u32]) -> Result<()>) -> Result<()> {
        if self.has_overflowed() {
            let hashes: Vec<u64> = keys.iter().map(|key| hash(key)).collect();
            let mut sketch = lock(&self.overflow);
            keys.iter().zip(hashes).for_each(|(key, hash)| sketch.add(hash, self.weight(key)));
            return Ok(());
        }
        let waiting = &mut *self.waiting.own();
        waiting.push_back(Request::new(keys));
        // Requests wait in memory that is lent, which the labels may need back.
        let has_room = self.memory.holds_vertices(self.bytes() + self.memory.lent);
        self.serve(waiting, if has_room { self.most_waiting } else { 0 }, &take)
    }

    /// Gives `take` the tickets that are still owed.
    pub fn flush(&self, workers: Pool, take: impl Fn(&[u32]) -> Result<()> + Sync) -> Result<()> {
        workers.try_for_each(self.waiting.iter(), |waiting| self.serve(&mut lock(waiting), 0, &take))
    }

    /// Asks every shard that is free, and waits for the others until at most `most` requests are left.
    fn serve(
        &self,
        waiting: &mut VecDeque<Request>,
        most: usize,
        take: &impl Fn(&[u32]) -> Result<()>,
    ) -> Result<()> {
        let mut likely = Vec::new();
        let open = waiting.iter().fold(0, |open, request| open | request.open_shards);
        // Threads that start at different shards do not follow each other around.
        let first = self.waiting.own_index() * 37 % SHARDS;
        for shard in bits(open.rotate_right(first as u32)).map(|shard| (first + shard) % SHARDS) {
            if let Ok(mut table) = self.shards[shard].try_lock() {
                self.answer(waiting, shard, &mut table, &mut likely)?;
            }
        }
        while let Some(oldest) = waiting.front() {
            match bits(oldest.open_shards).next() {
                None => take(&waiting.pop_front().expect("it was just seen").into_tickets())?,
                Some(_) if waiting.len() <= most => break,
                Some(shard) => self.answer(waiting, shard, &mut lock(&self.shards[shard]), &mut likely)?,
            }
        }
        Ok(())
    }

    fn answer(
        &self,
        requests: &mut VecDeque<Request>,
        shard: usize,
        table: &mut KeyTable,
        likely: &mut Vec<usize>,
    ) -> Result<()> {
        let mut added = 0;
        for request in requests.iter_mut().filter(|request| request.open_shards >> shard & 1 == 1) {
            table.prefetch(request.hashes(shard), likely);
            request.answer(shard, |key, hash| {
                let known = table.keys.len();
                let index = table.intern(key, hash, &self.growth)?;
                added += if index == known { self.weight(key) } else { 0 };
                Result::Ok(ticket(shard, index))
            })?;
        }
        if added > 0 {
            self.bytes.fetch_add(added, Relaxed);
        }
        Ok(())
    }

    pub fn sort(mut self, workers: Pool) -> Result<SortedKeys> {
        let shards: Vec<KeyList> =
            self.shards.drain(..).map(|shard| unlocked(shard.into_inner()).keys).collect();
        if self.has_overflowed() {
            let mut sketch = lock(&self.overflow);
            workers.serially(shards.iter().flat_map(KeyList::iter), |key| {
                sketch.add(hash(key), self.weight(key))
            })?;
            let vertices = format_args!("about {}", sketch.labels());
            return Err(self.memory.refusal(vertices, sketch.weight_at_most().max(self.bytes())));
        }
        // Edges in memory take under half of the budget, and the faster sort at most doubles the labels' part.
        SortedKeys::new(self.kind, shards, self.memory.holds_vertices(4 * self.bytes()), workers)
    }
}
