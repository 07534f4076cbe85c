//! Predicts any frontier of a search by doing a random sample of its work, with the real kernels and writers.
//!
//! This is Chen's stratified form of Knuth's estimator ("Heuristic sampling", 1992). A pass sorts
//! the work into [strata](strata) by its number of candidates, and runs a few pieces of each for a
//! short time slice. What they hand back joins the lower strata, with the weight of the piece that
//! it came from. Every pass is unbiased, and their spread gives the range.

mod interval;
mod pass;
mod passes;
mod strata;

use std::sync::atomic::AtomicU64;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

pub(crate) use interval::Interval;
pub(crate) use passes::Forecast;

use super::search::MaximalSearch;
use crate::engine::{Frontier, Gate, Work};
use crate::error::Result;
use crate::problems::BoxedWriter;
use crate::random::Random;
use pass::Sampler;
use passes::Passes;
use strata::Strata;

/// Makes a writer like those of the real run, which only adds up its bytes.
pub(crate) type NewCountingWriter<'f, 'w> = dyn Fn(Arc<AtomicU64>) -> Result<BoxedWriter<'w>> + Sync + 'f;

/// What a forecast may take.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Allowance {
    pub threads: usize,
    /// The memory of each thread, beside its writer.
    pub bytes: u64,
    /// No pass starts after this long.
    pub time: Duration,
    /// A pass that is this much later is cut short.
    pub overrun: Duration,
}

/// The pieces that the first pass takes from each stratum.
const FIRST_WIDTH: usize = 2;
/// Passes widen until this many of them would fill the time.
const PASSES: f64 = 10.0;
/// Roots with fewer candidates are run in ranges, as a sweep runs them, for they share cache lines and frames.
const LONE_ROOT: u32 = 30;
/// The candidates in such a range: about a time slice of work.
const RANGE_CANDIDATES: u32 = 2048;

impl MaximalSearch<'_> {
    /// What `frontier` will come to on the engine's threads. `is_cancelled` cuts it short.
    pub fn forecast(
        &self,
        frontier: &Frontier,
        writer: &NewCountingWriter<'_, '_>,
        effort: Allowance,
        is_cancelled: &(dyn Fn() -> bool + Sync),
    ) -> Result<Forecast> {
        let started = Instant::now();
        let whole = self.stratify(frontier, effort.bytes / 4, &|| !is_cancelled())?;
        // The census of a huge graph must not take the sampling's time.
        let census = started.elapsed();
        let end = Instant::now() + effort.time;
        let is_overdue = || is_cancelled() || Instant::now() >= end + effort.overrun;
        let cores = self.engine.cores();
        let passes = Mutex::new(Passes::default());
        let lock = || passes.lock().unwrap_or_else(PoisonError::into_inner);
        let sample = |thread: usize| -> Result<()> {
            let gate = Gate::for_sampling();
            let mut sampler = Sampler::new(self, &gate, writer, effort.bytes, thread as u64)?;
            let mut width = FIRST_WIDTH;
            let sample_passes = || loop {
                let started = Instant::now();
                let pass = sampler.pass(whole.clone(), width, &is_overdue)?;
                let now = Instant::now();
                let mut passes = lock();
                passes.add(pass);
                if now >= end || is_cancelled() || passes.is_exact() {
                    return Ok(());
                }
                let growth = effort.time.div_duration_f64(now - started) / PASSES;
                width = ((width as f64 * growth.min(4.0)).round() as usize)
                    .clamp(FIRST_WIDTH, strata::MOST_PIECES);
            };
            // The small groups of a product heed no time slice.
            gate.abandoned_when(is_overdue, sample_passes)
        };
        self.engine.on_threads(effort.threads.min(cores), sample)?;
        let forecast = lock().forecast(cores as f64);
        Ok(Forecast { census, ..forecast })
    }

    /// All of `frontier`, or a weighted sample that fits in about `bytes`.
    fn stratify(&self, frontier: &Frontier, bytes: u64, go_on: &dyn Fn() -> bool) -> Result<Strata> {
        let mut strata = Strata::new(bytes, Random::new(u64::MAX));
        for task in &frontier.tasks {
            let size = match &task.candidates {
                Some(candidates) => candidates.len(),
                None => self.engine.graph.list_reader().of(crate::graph::Side::Later, task.root)?.len(),
            };
            strata.add(Work::Task(task.clone()), size as u32, 1.0);
        }
        for ranks in &frontier.roots {
            let mut selection = self.engine.selection.clone();
            selection.ranks = ranks.start.max(selection.ranks.start)..ranks.end.min(selection.ranks.end);
            let mut range = 0..0;
            let mut most = 0;
            let mut sum = 0;
            let is_whole = selection.census(self.engine.graph, go_on, |root, candidates| {
                if !range.is_empty() && (most.max(candidates) >= LONE_ROOT || sum >= RANGE_CANDIDATES) {
                    strata.add(Work::Roots(std::mem::take(&mut range)), most, 1.0);
                }
                if range.is_empty() {
                    (range.start, most, sum) = (root.0, 0, 0);
                }
                (range.end, most) = (root.0 + 1, most.max(candidates));
                sum = sum.saturating_add(candidates).saturating_add(1);
            })?;
            if !is_whole {
                return Ok(Strata::new(bytes, Random::new(0)));
            } else if !range.is_empty() {
                strata.add(Work::Roots(range), most, 1.0);
            }
        }
        Ok(strata)
    }
}
