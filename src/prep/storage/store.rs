//! Records of words that are written once and read by any thread, in memory or in temporary files.

use twox_hash::XxHash3_64;

use super::temp::{FilePlace, SpillFiles};
use super::{Array, Buffer, piece_len};
use crate::bits::prefetch;
use crate::error::Result;

/// Each record starts with its length, and then with the checksum that it gets if it spills.
pub(super) const HEADER_WORDS: usize = 3;
/// How far the disk is asked to run ahead of a reader.
const READ_AHEAD_WORDS: usize = 2 * piece_len::<u32>();
/// More threads keep the disk busy by themselves, and what is read ahead may be evicted before its turn.
const MOST_THREADS_TO_READ_AHEAD: usize = 4;
/// How much of the next record in memory is fetched ahead. The processor keeps up with the rest.
const PREFETCH_WORDS: usize = 512;

/// Where a record is.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Record {
    pub(super) stripe: u32,
    pub(super) block: u32,
    pub(super) start: u32,
    /// The header included.
    pub(super) words: u32,
}

impl Record {
    pub fn bytes(self) -> u64 {
        4 * u64::from(self.words)
    }

    fn is_followed_by(self, next: Self) -> bool {
        (self.stripe, self.block, self.start + self.words) == (next.stripe, next.block, next.start)
    }
}

/// Whole records, end to end.
pub(super) enum Block {
    Resident(Array<u32>),
    Spilled(FilePlace),
}

impl Block {
    /// Adds the checksums to `records`, and writes them out.
    pub fn spilled(records: &mut [u32], files: &SpillFiles, stripe: usize) -> Result<Self> {
        let place = files.reserve(stripe, records.len());
        let mut start = 0;
        while let Some(&words) = records.get(start) {
            let (header, content) = records[start..][..words as usize].split_at_mut(HEADER_WORDS);
            header[1..].copy_from_slice(&checksum(place.after(start), content));
            start += words as usize;
        }
        files.write(place, records)?;
        Ok(Self::Spilled(place))
    }

    pub fn spill(&mut self, files: &SpillFiles, stripe: usize) -> Result<()> {
        if let Self::Resident(records) = self {
            *self = Self::spilled(records, files, stripe)?;
        }
        Ok(())
    }
}

/// Seeded by the place, so that a record which turns up elsewhere fails too.
fn checksum(place: FilePlace, content: &[u32]) -> [u32; 2] {
    bytemuck::cast(XxHash3_64::oneshot_with_seed(place.as_number(), bytemuck::cast_slice(content)))
}

pub(crate) struct Store<'a> {
    /// The blocks that each thread wrote.
    pub(super) stripes: Vec<Vec<Block>>,
    pub(super) files: SpillFiles<'a>,
    pub(super) resident_bytes: u64,
}

impl Store<'_> {
    pub fn resident_bytes(&self) -> u64 {
        self.resident_bytes
    }

    pub fn spill(&mut self) -> Result<()> {
        for (stripe, blocks) in self.stripes.iter_mut().enumerate() {
            blocks.iter_mut().try_for_each(|block| block.spill(&self.files, stripe))?;
        }
        self.resident_bytes = 0;
        Ok(())
    }

    /// Shows each of `records` in turn, with its index among them. Adjacent ones share a read.
    pub fn read(
        &self,
        records: &[Record],
        buffer: &mut Buffer<u32>,
        mut see: impl FnMut(usize, &[u32]) -> Result<()>,
    ) -> Result<()> {
        let mut at = 0;
        let reads_ahead = self.stripes.len() <= MOST_THREADS_TO_READ_AHEAD;
        let mut announced = 0;
        while let Some(&record) = records.get(at) {
            match self.block(record) {
                Block::Resident(block) => {
                    records.get(at + 1).into_iter().for_each(|&next| self.prefetch(next));
                    see(at, &block[record.start as usize..][..record.words as usize][HEADER_WORDS..])?;
                    at += 1;
                }
                Block::Spilled(block) => {
                    let (count, words) = adjacent(&records[at..]);
                    if reads_ahead {
                        announced = announced.max(at + count);
                        let ahead =
                            records[at + count..announced].iter().map(|next| next.words as usize).sum();
                        announced += self.announce(&records[announced..], ahead);
                    }
                    let mut run = buffer.sized(words)?;
                    self.files.read(block.after(record.start as usize), run)?;
                    for record in &records[at..at + count] {
                        let whole = run.split_off_mut(..record.words as usize).expect("the lengths add up");
                        let (header, content) = whole.split_at(HEADER_WORDS);
                        if header[1..] != checksum(block.after(record.start as usize), content) {
                            return Err(self.files.changed());
                        }
                        see(at, content)?;
                        at += 1;
                    }
                }
            }
        }
        Ok(())
    }

    fn block(&self, record: Record) -> &Block {
        &self.stripes[record.stripe as usize][record.block as usize]
    }

    #[inline]
    fn prefetch(&self, record: Record) {
        if let Block::Resident(block) = self.block(record) {
            let words = &block[record.start as usize..][..PREFETCH_WORDS.min(record.words as usize)];
            words.iter().step_by(16).for_each(|word| prefetch(word));
        }
    }

    /// Asks the disk for the first of `records`, beyond `ahead` words already asked for. Returns how many.
    fn announce(&self, records: &[Record], mut ahead: usize) -> usize {
        let mut at = 0;
        while ahead < READ_AHEAD_WORDS && at < records.len() {
            let (count, words) = adjacent(&records[at..]);
            if let Block::Spilled(block) = self.block(records[at]) {
                self.files.will_read(block.after(records[at].start as usize), words);
            }
            at += count;
            ahead += words;
        }
        at
    }
}

/// How many of the first `records` one read takes, and their words.
fn adjacent(records: &[Record]) -> (usize, usize) {
    let mut count = 1;
    let mut words = records[0].words as usize;
    while let Some(&next) = records.get(count)
        && records[count - 1].is_followed_by(next)
        && words + next.words as usize <= piece_len::<u32>()
    {
        count += 1;
        words += next.words as usize;
    }
    (count, words)
}
