//! Each thread's sink: keeps the cliques of the wanted sizes, up to the limit, counts them and passes them on.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::graph::Rank;
use crate::search::{Block, Pause, Sink, SizeRange};
use crate::simd::Level;

/// How many cliques there are.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Tally {
    pub cliques: u64,
    /// The number of each size, where sizes were kept.
    pub histogram: BTreeMap<u64, u64>,
}

impl Tally {
    pub fn plus(mut self, other: &Self) -> Self {
        self.cliques += other.cliques;
        other.histogram.iter().for_each(|(&size, &count)| *self.histogram.entry(size).or_default() += count);
        self
    }
}

/// Does something with one thread's cliques.
pub(crate) trait Writer: Send {
    fn write(&mut self, block: Block<'_>) -> Result<()>;

    /// Passes on whatever is buffered.
    fn flush(&mut self) -> Result<()> {
        Ok(())
    }

    /// As [`Sink::expect`].
    fn expect(&self, _vertices: &[Rank]) {}
}

/// `None` when only the number of cliques is wanted.
pub(crate) type BoxedWriter<'a> = Option<Box<dyn Writer + 'a>>;

/// Only the histogram is wanted.
impl Writer for () {
    fn write(&mut self, _block: Block<'_>) -> Result<()> {
        Ok(())
    }
}

/// What the collectors of a run share. When it closes, the search stops.
#[derive(Default)]
pub(crate) struct Gate {
    pub pause: Pause,
    found: AtomicU64,
    /// How many more cliques are wanted.
    quota: Option<AtomicU64>,
    abandoned: AtomicBool,
    failure: Mutex<Option<Error>>,
}

impl Gate {
    pub fn new(quota: Option<u64>) -> Self {
        Self { quota: quota.map(AtomicU64::new), ..Self::default() }
    }

    /// The cliques of the jobs that have ended.
    pub fn found(&self) -> u64 {
        self.found.load(Relaxed)
    }

    /// The limit is reached.
    pub fn is_satisfied(&self) -> bool {
        self.quota.as_ref().is_some_and(|quota| quota.load(Relaxed) == 0)
    }

    /// A writer failed or wants no more, so some cliques have been dropped.
    pub fn is_abandoned(&self) -> bool {
        self.abandoned.load(Relaxed)
    }

    pub fn is_closed(&self) -> bool {
        self.is_satisfied() || self.is_abandoned()
    }

    pub fn abandon(&self) {
        self.abandoned.store(true, Relaxed);
        self.pause.raise(Pause::STOP);
    }

    /// Gives the first writer's error.
    pub fn check(&self) -> Result<()> {
        self.failure.lock().unwrap_or_else(PoisonError::into_inner).take().map_or(Ok(()), Err)
    }

    fn fail(&self, error: Error) {
        self.failure.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(error);
        self.abandon();
    }

    /// How many of `offered` cliques are still wanted.
    #[inline(always)]
    fn admit(&self, offered: usize) -> usize {
        let Some(quota) = &self.quota else { return offered };
        let (Ok(left) | Err(left)) =
            quota.fetch_update(Relaxed, Relaxed, |left| Some(left.saturating_sub(offered as u64)));
        if left <= offered as u64 {
            self.pause.raise(Pause::STOP);
        }
        left.min(offered as u64) as usize
    }
}

pub(crate) struct Collector<'a> {
    gate: &'a Gate,
    level: Level,
    sizes: SizeRange,
    writer: BoxedWriter<'a>,
    cliques: u64,
    /// How many of `cliques` the gate has been told of.
    announced: u64,
    by_size: Vec<u64>,
    wanted: Vec<u64>,
    writing_time: Option<Duration>,
}

impl<'a> Collector<'a> {
    pub fn new(gate: &'a Gate, level: Level, sizes: SizeRange, writer: BoxedWriter<'a>) -> Self {
        let (cliques, announced, by_size, wanted, writing_time) = Default::default();
        Self { gate, level, sizes, writer, cliques, announced, by_size, wanted, writing_time }
    }

    /// Also measures the time spent in the writer.
    pub fn timed(self) -> Self {
        Self { writing_time: Some(Duration::ZERO), ..self }
    }

    pub fn writing_time(&self) -> Duration {
        self.writing_time.unwrap_or_default()
    }

    /// No sink when the search can do the counting itself, which is faster.
    pub fn sink(&mut self) -> (Option<&mut dyn Sink>, SizeRange) {
        let sizes = self.sizes;
        let is_plain_count = self.writer.is_none() && sizes == SizeRange::ALL && self.gate.quota.is_none();
        (if is_plain_count { None } else { Some(self) }, sizes)
    }

    /// Ends a job, in which the search itself counted `cliques`.
    pub fn add_counted(&mut self, cliques: u64) {
        self.cliques += cliques;
        if self.cliques > self.announced {
            self.gate
                .found
                .fetch_add(self.cliques - std::mem::replace(&mut self.announced, self.cliques), Relaxed);
        }
    }

    /// The cliques since the last flush, and their sizes summed.
    pub fn totals(&self) -> (u64, u64) {
        (self.cliques, (0..).zip(&self.by_size).map(|(size, count)| size * count).sum())
    }

    /// Flushes the writer, and gives the cliques since the last flush.
    pub fn flush(&mut self) -> Result<Tally> {
        self.with_writer(|writer| writer.flush())?;
        self.announced = 0;
        let sizes_are_kept = self.writer.is_some();
        let histogram =
            (0..).zip(self.by_size.drain(..)).filter(|&(_, count)| count > 0 && sizes_are_kept).collect();
        Ok(Tally { cliques: std::mem::take(&mut self.cliques), histogram })
    }

    #[inline(always)]
    fn with_writer(&mut self, work: impl FnOnce(&mut dyn Writer) -> Result<()>) -> Result<()> {
        let Some(writer) = &mut self.writer else { return Ok(()) };
        let started = self.writing_time.map(|_| Instant::now());
        let outcome = work(writer.as_mut());
        self.writing_time = self.writing_time.zip(started).map(|(time, started)| time + started.elapsed());
        outcome
    }

    #[inline(always)]
    fn pass_on(&mut self, block: Block<'_>) {
        let masks = &block.masks[..self.gate.admit(block.masks.len())];
        if masks.is_empty() || self.gate.is_abandoned() {
            return;
        }
        let shared = 1 + block.base.len();
        if self.by_size.len() < shared + 65 {
            self.by_size.resize(shared + 65, 0);
        }
        let by_size = &mut self.by_size[shared..shared + 65];
        masks.iter().for_each(|mask| by_size[mask.count_ones() as usize] += 1);
        self.cliques += masks.len() as u64;
        if let Err(error) = self.with_writer(|writer| writer.write(Block { masks, ..block })) {
            self.gate.fail(error);
        }
    }
}

impl Sink for Collector<'_> {
    fn take(&mut self, block: Block<'_>) {
        self.level.run(
            #[inline(always)]
            || {
                if self.sizes == SizeRange::ALL {
                    return self.pass_on(block);
                }
                let (mut wanted, sizes) = (std::mem::take(&mut self.wanted), self.sizes.min..=self.sizes.max);
                wanted.clear();
                for &mask in block.masks {
                    if sizes.contains(&(1 + block.base.len() as u32 + mask.count_ones())) {
                        wanted.push(mask);
                    }
                }
                self.pass_on(Block { masks: &wanted, ..block });
                self.wanted = wanted;
            },
        );
    }

    fn expect(&self, vertices: &[Rank]) {
        if let Some(writer) = &self.writer {
            writer.expect(vertices);
        }
    }
}
