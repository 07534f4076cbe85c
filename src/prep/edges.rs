//! The edges as they were listed: packed, and in memory until they are told to spill.

use std::sync::Mutex;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use super::Pair;
use super::storage::{Record, Store, StoreWriter, TempFolder};
use super::workers::{lock, unlocked};
use crate::bits::Level;
use crate::error::Result;

/// The most edges in a record.
pub(super) const RECORD_EDGES: usize = 1 << 14;

/// Takes edges from any thread, as columns: one for each end, or two where ends take 64 bits.
pub(super) struct EdgeWriter<'a> {
    store: StoreWriter<'a>,
    /// Each record, after the start of its first two columns.
    records: Mutex<Vec<(Pair, Record)>>,
    len: AtomicU64,
    level: Level,
}

impl<'a> EdgeWriter<'a> {
    pub fn new(temp: &'a TempFolder<'a>, threads: usize, budget: u64, level: Level) -> Self {
        Self {
            store: StoreWriter::new(temp, threads, budget),
            records: Mutex::default(),
            len: 0.into(),
            level,
        }
    }

    pub fn len(&self) -> u64 {
        self.len.load(Relaxed)
    }

    pub fn resident_bytes(&self) -> u64 {
        self.store.resident_bytes()
    }

    pub fn is_spilled(&self) -> bool {
        self.store.is_spilled()
    }

    pub fn spill(&self) -> Result<()> {
        self.store.spill()
    }

    /// There must be at least one edge.
    pub fn put<const N: usize>(&self, columns: [&[u32]; N]) -> Result<Record> {
        let record = self.store.put_columns(columns, self.level)?;
        lock(&self.records).push(([columns[0][0], columns[1][0]], record));
        self.len.fetch_add(columns[0].len() as u64, Relaxed);
        Ok(record)
    }

    pub fn put_pairs(&self, pairs: &[Pair]) -> Result<()> {
        let [from, to]: [Vec<u32>; 2] = [0, 1].map(|end| pairs.iter().map(|pair| pair[end]).collect());
        self.put([&from, &to]).map(drop)
    }

    /// Published graphs tend to come sorted, which spares sorting their lists. The threads store the
    /// records in any order, and this brings the input's order back.
    pub fn finish(self) -> Result<Edges<'a>> {
        let mut records = unlocked(self.records);
        records.sort_unstable_by_key(|&(first, _)| first);
        let records = records.into_iter().map(|(_, record)| record).collect();
        Ok(Edges {
            is_spilled: self.store.is_spilled(),
            store: self.store.finish()?,
            records,
            len: self.len.into_inner(),
        })
    }
}

/// Loops and repeats included.
pub(super) struct Edges<'a> {
    pub store: Store<'a>,
    pub records: Vec<Record>,
    pub len: u64,
    pub is_spilled: bool,
}

impl Edges<'_> {
    pub fn spill(&mut self) -> Result<()> {
        self.is_spilled = true;
        self.store.spill()
    }
}
