//! Each thread's sink: keeps the cliques of the wanted sizes, up to the limit, counts them and passes them on.

use super::report::{Block, Detail, Report, Sink, SizeRange};
use super::tally::Tally;
use crate::bits::Level;
use crate::count::{BigCount, SizeCounts};
use crate::engine::{Gate, Pause};
use crate::error::Result;
use crate::graph::Rank;
use crate::subproblem::Task;

/// Does something with one thread's cliques.
pub(crate) trait Writer: Send {
    fn write(&mut self, block: Block<'_>) -> Result<()>;

    /// Passes on whatever is buffered.
    fn flush(&mut self) -> Result<()> {
        Ok(())
    }

    /// As [`Sink::expect`].
    fn expect(&self, _vertices: &[Rank]) {}

    /// `None` when it must be given every clique.
    fn detail(&self) -> Option<Detail> {
        None
    }

    /// As [`Sink::least_size`].
    fn least_size(&self) -> Option<u32> {
        None
    }

    /// As [`Sink::credit`].
    fn credit(&mut self, _vertex: Rank, _cliques: &BigCount, _largest: u32) {}
}

/// `None` when only the number of cliques is wanted.
pub(crate) type BoxedWriter<'a> = Option<Box<dyn Writer + 'a>>;

/// Makes the writer of each thread.
pub(crate) type NewWriter<'f, 'a> = dyn Fn() -> Result<BoxedWriter<'a>> + Sync + 'f;

/// Only the histogram is wanted.
impl Writer for () {
    fn write(&mut self, _block: Block<'_>) -> Result<()> {
        Ok(())
    }

    fn detail(&self) -> Option<Detail> {
        Some(Detail::Sizes)
    }
}

pub(crate) struct Collector<'a> {
    gate: &'a Gate,
    level: Level,
    sizes: SizeRange,
    writer: BoxedWriter<'a>,
    /// How many the writer has been shown.
    subproblems: u64,
    cliques: u64,
    /// How many of `cliques` the gate has been told of.
    announced: u64,
    by_size: Vec<u64>,
    unvisited: SizeCounts,
    wanted: Vec<u64>,
}

impl<'a> Collector<'a> {
    pub fn new(gate: &'a Gate, level: Level, sizes: SizeRange, writer: BoxedWriter<'a>) -> Self {
        Self {
            gate,
            level,
            sizes,
            writer,
            subproblems: 0,
            cliques: 0,
            announced: 0,
            by_size: Vec::new(),
            unvisited: SizeCounts::default(),
            wanted: Vec::new(),
        }
    }

    /// Runs a search that reports here, and adds what it hands back to `deferred`.
    pub(super) fn collect<R>(
        &mut self,
        deferred: &mut Vec<Task>,
        search: impl FnOnce(&mut Report<'_>) -> R,
    ) -> R {
        self.collect_until(&self.gate.pause, deferred, search)
    }

    /// As [`Self::collect`], for a search that heeds a pause of its own.
    pub(super) fn collect_until<R>(
        &mut self,
        pause: &Pause,
        deferred: &mut Vec<Task>,
        search: impl FnOnce(&mut Report<'_>) -> R,
    ) -> R {
        let sizes = self.sizes;
        let mut subproblems = self.subproblems;
        // Without a sink the search does the counting itself, which is faster.
        let is_plain_count = self.writer.is_none() && sizes == SizeRange::ALL && self.gate.quota().is_none();
        // A limit is met clique by clique.
        let detail = self
            .writer
            .as_ref()
            .map_or(Some(Detail::Total), |writer| writer.detail())
            .filter(|_| self.gate.quota().is_none());
        let is_limited = self.gate.quota().is_some() && sizes != SizeRange::ALL;
        let sink = (!is_plain_count).then_some(&mut *self as &mut dyn Sink);
        let mut report = Report::new(sink, sizes, pause, &mut subproblems);
        report.detail = detail;
        report.wants_few = report.is_ranking || is_limited;
        let outcome = search(&mut report);
        deferred.append(&mut report.deferred);
        let Report { counted, unvisited, .. } = report;
        self.cliques += counted;
        if !unvisited.is_zero() {
            let wanted: BigCount =
                unvisited.iter().filter(|&(size, _)| sizes.contains(size)).map(|(_, count)| count).sum();
            self.gate.announce(wanted.to_u64().unwrap_or(u64::MAX));
            self.unvisited = std::mem::take(&mut self.unvisited).plus(unvisited);
        }
        self.subproblems = subproblems;
        if self.cliques > self.announced {
            self.gate.announce(self.cliques - std::mem::replace(&mut self.announced, self.cliques));
        }
        outcome
    }

    /// Flushes the writer, and gives the cliques since the last flush.
    pub fn flush(&mut self) -> Result<Tally> {
        self.with_writer(|writer| writer.flush())?;
        self.announced = 0;
        let mut tally = Tally { cliques: std::mem::take(&mut self.cliques).into(), ..Tally::default() };
        let visited = SizeCounts::of_words(&std::mem::take(&mut self.by_size));
        let unvisited = std::mem::take(&mut self.unvisited);
        unvisited
            .iter()
            .filter(|&(size, _)| self.sizes.contains(size))
            .for_each(|(_, count)| tally.cliques += count);
        if self.writer.is_some() {
            let all = visited.plus(unvisited);
            let wanted = all.iter().filter(|&(size, _)| self.sizes.contains(size));
            tally.histogram = wanted.map(|(size, count)| (size.into(), count.clone())).collect();
        }
        Ok(tally)
    }

    #[inline(always)]
    fn with_writer(&mut self, work: impl FnOnce(&mut dyn Writer) -> Result<()>) -> Result<()> {
        self.writer.as_mut().map_or(Ok(()), |writer| work(writer.as_mut()))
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
                let mut wanted = std::mem::take(&mut self.wanted);
                let sizes = self.sizes.min..=self.sizes.max;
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

    fn least_size(&self) -> Option<u32> {
        self.writer.as_ref()?.least_size()
    }

    fn credit(&mut self, vertex: Rank, cliques: &BigCount, largest: u32) {
        self.writer.iter_mut().for_each(|writer| writer.credit(vertex, cliques, largest));
    }

    fn expect(&self, vertices: &[Rank]) {
        if let Some(writer) = &self.writer {
            writer.expect(vertices);
        }
    }
}
