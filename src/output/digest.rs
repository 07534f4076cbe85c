//! A hash of a collection of cliques that ignores the order of the cliques and of their labels.
//! It compares a result with a fresh search in constant memory: a lost, doubled or wrong clique
//! goes unnoticed with a chance of about 2^-64.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use twox_hash::XxHash3_64;

use super::names::{Names, prefetch_labels};
use crate::bits::bits;
use crate::error::Result;
use crate::graph::{Labels, Rank};
use crate::problems::{Block, Writer};
use crate::random::mix;

#[derive(Default)]
pub(crate) struct Digest(AtomicU64);

impl Digest {
    /// Adds the sum of some cliques' hashes.
    pub fn add(&self, hashes: u64) {
        self.0.fetch_add(hashes, Relaxed);
    }

    pub fn value(&self) -> u64 {
        self.0.load(Relaxed)
    }
}

pub(crate) fn hash_label(escaped: &[u8]) -> u64 {
    XxHash3_64::oneshot(escaped)
}

/// `line` has no line ending.
pub(crate) fn hash_line(line: &[u8]) -> u64 {
    mix(line.split(|&byte| byte == b'\t').map(hash_label).fold(0, u64::wrapping_add))
}

pub(crate) struct DigestWriter<'a> {
    labels: &'a Labels,
    digest: &'a Digest,
    sum: u64,
    names: Names,
    /// The root's, and then each place's.
    hashes: Vec<u64>,
}

impl<'a> DigestWriter<'a> {
    pub fn new(labels: &'a Labels, digest: &'a Digest) -> Self {
        Self { labels, digest, sum: 0, names: Names::default(), hashes: Vec::new() }
    }
}

impl Writer for DigestWriter<'_> {
    fn write(&mut self, block: Block<'_>) -> Result<()> {
        if self.names.load(self.labels, &block) {
            self.hashes.clear();
            self.hashes.extend(self.names.iter().map(hash_label));
        }
        let of_places = &self.hashes[1..];
        let shared =
            block.base.iter().map(|place| of_places[place.index()]).fold(self.hashes[0], u64::wrapping_add);
        for &mask in block.masks {
            let clique =
                bits(mask).map(|bit| of_places[block.table[bit].index()]).fold(shared, u64::wrapping_add);
            self.sum = self.sum.wrapping_add(mix(clique));
        }
        Ok(())
    }

    fn flush(&mut self) -> Result<()> {
        self.digest.add(std::mem::take(&mut self.sum));
        Ok(())
    }

    fn expect(&self, vertices: &[Rank]) {
        prefetch_labels(self.labels, vertices);
    }
}
