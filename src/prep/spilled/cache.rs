//! Serves the peeling from a file, mostly in sequential passes.
//!
//! The vertices of least remaining degree are the likeliest to go next, so a pass fills memory with
//! their lists, less the neighbours that are already gone. Other lists are read when they are needed.
//! A new pass is made once those reads have cost as much as one, so neither kind of I/O can dominate.

use super::list_file::ListFile;
use crate::error::Result;
use crate::prep::lists::Gather;
use crate::prep::peel::{NeighbourSource, Remaining};
use crate::prep::storage::{Array, RankedSet, piece_len};
use crate::prep::workers::Pool;

/// A separate read is taken to cost as much as this many items in a pass.
const READ_COST: u64 = 1 << 12;
/// Remaining degrees more than this far above the core are not told apart.
const LEVELS: usize = 1 << 12;
/// The most by which passes are put off when they do not help, as on a long path.
const MOST_PATIENCE: u64 = 64;

pub(super) struct ListCache<'a> {
    file: &'a ListFile<'a>,
    cached: RankedSet,
    /// Where each cached list starts in this same array, where the last ends, and then the lists.
    words: Array<u32>,
    /// Since the last pass.
    hits: u64,
    misses: u64,
    /// How many passes' worth of misses bring on the next one.
    patience: u64,
    missing: Vec<u32>,
    buffer: Vec<u32>,
    gather: Gather,
    workers: Pool<'a>,
}

impl<'a> ListCache<'a> {
    pub fn new(file: &'a ListFile<'a>, bytes: u64, workers: Pool<'a>) -> Result<Self> {
        let vertices = u64::from(file.offsets.vertices());
        let words =
            (bytes.saturating_sub(RankedSet::bytes(vertices)) / 4).min(file.offsets.arcs() + vertices);
        Ok(Self {
            file,
            cached: RankedSet::new(vertices)?,
            words: Array::zeroed(words.min(u64::from(u32::MAX) - 2) as usize + 2)?,
            hits: 0,
            misses: 0,
            patience: 0,
            missing: Vec::new(),
            buffer: vec![0; piece_len::<u32>()],
            gather: Gather::new(),
            workers,
        })
    }

    /// Chooses `round`, and the vertices of least degree above `core` that fit in `room` more words.
    fn choose(&mut self, round: &[u32], degrees: &[u32], core: u32, mut room: u64) -> Result<()> {
        let level = |degree: u32| (degree.saturating_sub(core) as usize).min(LEVELS);
        let mut needs = vec![0; LEVELS + 1];
        self.workers.serially(degrees.iter(), |&degree| needs[level(degree)] += u64::from(degree) + 1)?;
        let mut last_level = 1;
        while last_level < LEVELS && needs[last_level] <= room {
            room -= needs[last_level];
            last_level += 1;
        }
        self.cached.select(degrees, |degree| {
            if level(degree) == last_level && u64::from(degree) < room {
                room -= u64::from(degree) + 1;
                return true;
            }
            (1..last_level).contains(&level(degree))
        });
        self.cached.extend(round.iter().copied());
        Ok(())
    }

    fn load(&mut self, remaining: &Remaining) -> Result<()> {
        let lists = self.cached.count() as usize;
        let (words, cached, remains) = (&mut *self.words, &self.cached, remaining.tester());
        let mut end = lists + 1;
        words[..end].fill(0);
        words[0] = end as u32;
        self.file.read(cached.iter(), &mut self.buffer, |vertex, neighbours| {
            end = neighbours.iter().fold(end, |end, &other| {
                words[end] = other;
                end + usize::from(remains(other))
            });
            words[cached.rank(vertex) as usize + 1] = end as u32;
        })?;
        // An empty list ends where the one before it does.
        (0..lists).for_each(|list| words[list + 1] = words[list + 1].max(words[list]));
        Ok(())
    }

    fn read_missing(&mut self, see: &mut impl FnMut(&mut [u32])) -> Result<()> {
        let gather = |_, neighbours: &[u32]| self.gather.push(neighbours, 0..neighbours.len(), see);
        self.file.read(self.missing.iter().copied(), &mut self.buffer, gather)?;
        self.misses += self.missing.len() as u64;
        self.missing.clear();
        Ok(())
    }
}

impl NeighbourSource for ListCache<'_> {
    fn look_ahead(
        &mut self,
        round: &mut [u32],
        degrees: &[u32],
        core: u32,
        remaining: &Remaining,
    ) -> Result<()> {
        // The lists lie in this order, both in the cache and in the file.
        self.workers.sort_by(round, u32::cmp)?;
        let misses = self.misses + round.iter().filter(|&&id| !self.cached.contains(id)).count() as u64;
        let pass_cost = self.file.offsets.arcs() + 4 * degrees.len() as u64;
        if misses * READ_COST < self.patience.saturating_mul(pass_cost) {
            return Ok(());
        }
        let room = self.words.len() as u64 - 2;
        let needed: u64 = round.iter().map(|&id| u64::from(degrees[id as usize]) + 1).sum();
        // A round that fills the cache by itself is a pass of its own.
        if needed > room / 2 {
            return Ok(());
        }
        self.patience = if self.hits < self.misses { (2 * self.patience).clamp(1, MOST_PATIENCE) } else { 1 };
        (self.hits, self.misses) = (0, 0);
        self.choose(round, degrees, core, room - needed)?;
        self.load(remaining)
    }

    fn visit(&mut self, vertices: &[u32], mut see: impl FnMut(&mut [u32])) -> Result<()> {
        for (at, &id) in vertices.iter().enumerate() {
            if at % 1024 == 0 {
                self.workers.check_stop()?;
            }
            if self.cached.contains(id) {
                let bounds = &self.words[self.cached.rank(id) as usize..];
                self.gather.push(&self.words, bounds[0] as usize..bounds[1] as usize, &mut see);
                self.hits += 1;
            } else {
                self.missing.push(id);
                if self.missing.len() == piece_len::<u32>() {
                    self.read_missing(&mut see)?;
                }
            }
        }
        self.read_missing(&mut see)?;
        self.gather.flush(&mut see);
        Ok(())
    }
}
