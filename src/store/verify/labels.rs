//! Finds a vertex by its label as a line spells it, without holding the labels.

use rayon::prelude::*;
use twox_hash::XxHash3_64;

use crate::error::{Error, ErrorKind, Result};
use crate::graph::{Graph, Rank};
use crate::output::escape_label;

const VERTICES_A_BUCKET: usize = 4;

/// A label's hash in two halves, so that an entry has no padding.
type Key = [u32; 2];

pub(super) struct LabelIndex {
    /// One under which no two labels have the same hash.
    seed: u64,
    /// Ascending.
    entries: Vec<(Key, Rank)>,
    /// Where each equal share of the hashes starts among the entries.
    buckets: Vec<u32>,
}

fn key(label: &[u8], seed: u64) -> Key {
    let hash = XxHash3_64::oneshot_with_seed(seed, label);
    [(hash >> 32) as u32, hash as u32]
}

#[inline]
fn whole([high, low]: Key) -> u64 {
    u64::from(high) << 32 | u64::from(low)
}

fn bucket_of(key: Key, buckets: usize) -> usize {
    ((u64::from(key[0]) * buckets as u64) >> 32) as usize
}

impl LabelIndex {
    pub fn bytes(graph: &Graph) -> u64 {
        graph.vertices() * (size_of::<(Key, Rank)>() + 4 / VERTICES_A_BUCKET) as u64
    }

    pub fn new(graph: &Graph) -> Result<Self> {
        /// With four billion labels, two seeds in five fail.
        const SEEDS: u64 = 32;
        for seed in 0..SEEDS {
            let entries = sorted_entries(graph, seed)?;
            if entries.is_sorted_by(|a, b| a.0 < b.0) {
                let count = entries.len() / VERTICES_A_BUCKET + 1;
                let mut buckets = vec![0; count + 1];
                entries.iter().for_each(|&(key, _)| buckets[bucket_of(key, count) + 1] += 1);
                (0..count).for_each(|bucket| buckets[bucket + 1] += buckets[bucket]);
                return Ok(Self { seed, entries, buckets });
            }
        }
        Err(Error::at(ErrorKind::Damaged, graph.path(), "two vertices have the same label"))
    }

    /// A label that no vertex has passes for one with a chance of 2^-64 a vertex.
    #[inline]
    pub fn find(&self, label: &[u8]) -> Option<Rank> {
        let key = key(label, self.seed);
        let bucket = bucket_of(key, self.buckets.len() - 1);
        let entries = &self.entries[self.buckets[bucket] as usize..self.buckets[bucket + 1] as usize];
        // Counting has no branch that depends on where the entry is.
        let at = entries.iter().filter(|entry| whole(entry.0) < whole(key)).count();
        entries.get(at).filter(|entry| entry.0 == key).map(|entry| entry.1)
    }
}

fn sorted_entries(graph: &Graph, seed: u64) -> Result<Vec<(Key, Rank)>> {
    let mut entries = Vec::with_capacity(graph.vertices() as usize);
    let mut escaped = Vec::new();
    for window in graph.label_windows() {
        let (ranks, labels) = window?;
        for vertex in ranks.map(Rank) {
            escaped.clear();
            escape_label(labels.of(vertex).text(&mut itoa::Buffer::new()), &mut escaped);
            entries.push((key(&escaped, seed), vertex));
        }
    }
    entries.par_sort_unstable_by_key(|entry| whole(entry.0));
    Ok(entries)
}
