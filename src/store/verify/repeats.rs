//! Finds the hashes that occur twice, among more than fit in memory. They are dealt into buckets by their
//! top bits, and each bucket is sorted alone.

use std::fs::File;
use std::io::{self, Write};
use std::os::unix::fs::FileExt;
use std::path::Path;

use rayon::prelude::*;

use crate::error::{Error, Result, Setting, message};

const BUCKETS: usize = 256;

#[derive(Default)]
struct Bucket {
    held: Vec<u64>,
    /// How many full blocks are in the file, and the number of the last. Each starts with that of the one before.
    blocks: u64,
    last_block: u64,
}

pub(super) struct Hashes<'a> {
    buckets: Vec<Bucket>,
    /// How many hashes a bucket holds before they go to the file as a block.
    room: usize,
    temp_dir: &'a Path,
    file: Option<File>,
    blocks: u64,
}

impl<'a> Hashes<'a> {
    pub const LEAST_BYTES: u64 = 4 << 20;

    /// With this much beyond [`Self::LEAST_BYTES`], they do not spill, though buckets fill a little unevenly.
    pub fn bytes_for(hashes: u64) -> u64 {
        hashes.saturating_mul(9)
    }

    pub fn new(bytes: u64, temp_dir: &'a Path) -> Self {
        let room = (bytes as usize / 8 / BUCKETS).max(1);
        let buckets = (0..BUCKETS).map(|_| Bucket { held: Vec::with_capacity(room), ..Bucket::default() });
        Self { buckets: buckets.collect(), room, temp_dir, file: None, blocks: 0 }
    }

    pub fn extend(&mut self, hashes: &[u64]) -> Result<()> {
        for &hash in hashes {
            let number = (hash >> 56) as usize;
            if self.buckets[number].held.len() == self.room {
                self.spill(number).map_err(|cause| self.spill_error(&cause))?;
            }
            self.buckets[number].held.push(hash);
        }
        Ok(())
    }

    fn spill(&mut self, number: usize) -> io::Result<()> {
        let bucket = &mut self.buckets[number];
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(tempfile::tempfile_in(self.temp_dir)?),
        };
        file.write_all(&bucket.last_block.to_ne_bytes())?;
        file.write_all(bytemuck::cast_slice(&bucket.held))?;
        bucket.held.clear();
        bucket.blocks += 1;
        bucket.last_block = self.blocks;
        self.blocks += 1;
        Ok(())
    }

    fn spill_error(&self, cause: &io::Error) -> Error {
        Error::io(
            self.temp_dir,
            message!["keep 8 bytes a clique in this folder (", Setting::TempDir, ")"],
            cause,
        )
    }

    /// The hashes that occur more than once, ascending. Of a bucket that has far more than chance would give it,
    /// only some are named. It works on the current thread pool, and in `bytes` in all.
    pub fn into_repeated(mut self, bytes: u64) -> Result<Vec<u64>> {
        let mut buckets = std::mem::take(&mut self.buckets);
        let repeated: io::Result<Vec<Vec<u64>>> = match &self.file {
            None => Ok(buckets.par_iter_mut().map(|bucket| repeated_among(&mut bucket.held)).collect()),
            Some(file) => {
                let most = (bytes as usize / 8).saturating_sub(self.room * BUCKETS).max(self.room);
                buckets.iter().map(|bucket| self.repeated_in(bucket, file, most)).collect()
            }
        };
        let mut repeated = repeated.map_err(|cause| self.spill_error(&cause))?.concat();
        repeated.sort_unstable();
        Ok(repeated)
    }

    /// A bucket of more than `most` hashes is read several times, for a share of them each time.
    fn repeated_in(&self, bucket: &Bucket, file: &File, most: usize) -> io::Result<Vec<u64>> {
        let shares = ((bucket.blocks + 1) * self.room as u64).div_ceil(most as u64);
        let mut block = vec![0u64; 1 + self.room];
        let mut repeated = Vec::new();
        for share in 0..shares {
            let is_wanted = |hash: &&u64| *hash % shares == share;
            let mut hashes: Vec<u64> = bucket.held.iter().filter(is_wanted).copied().collect();
            block[0] = bucket.last_block;
            for _ in 0..bucket.blocks {
                let start = block[0].saturating_mul(8 * block.len() as u64);
                file.read_exact_at(bytemuck::cast_slice_mut(&mut block), start)?;
                hashes.extend(block[1..].iter().filter(is_wanted));
            }
            repeated.extend(repeated_among(&mut hashes));
        }
        Ok(repeated)
    }
}

fn repeated_among(hashes: &mut [u64]) -> Vec<u64> {
    // By chance, n hashes of 56 bits have n^2 / 2^57 pairs. Past this many, nearly all are true repeats.
    let most = 256 + (hashes.len() >> 26).pow(2);
    hashes.par_sort_unstable();
    hashes.chunk_by(|a, b| a == b).filter(|equal| equal.len() > 1).map(|equal| equal[0]).take(most).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::{Random, mix};

    #[test]
    fn each_repeated_value_is_found_once_in_any_amount_of_memory() {
        let mut random = Random::new(1);
        let temp_dir = std::env::temp_dir();
        for (count, bytes) in [(0, 0), (9, 8), (5000, 808), (5000, 8000), (5000, 40_000), (5000, 1 << 20)] {
            let mut values = Vec::from_iter((0..count).map(|_| mix(random.below(count / 2))));
            let mut hashes = Hashes::new(bytes, &temp_dir);
            hashes.extend(&values).unwrap();
            values.sort_unstable();
            let expected =
                values.chunk_by(|a, b| a == b).filter(|equal| equal.len() > 1).map(|equal| equal[0]);
            assert_eq!(
                hashes.into_repeated(2 * bytes).unwrap(),
                Vec::from_iter(expected),
                "{count} in {bytes} bytes"
            );
        }
    }
}
