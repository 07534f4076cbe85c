//! One thread's passes down the strata, each piece run for one time slice.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::NewCountingWriter;
use super::interval::GREATEST_AMOUNT;
use super::passes::{Amounts, Coverage, Pass};
use super::strata::{Slice, Strata};
use crate::engine::{Context, Gate, Problem, Work};
use crate::error::Result;
use crate::problems::Collector;
use crate::problems::maximal::enumeration::Enumeration;
use crate::problems::maximal::search::MaximalSearch;
use crate::problems::maximal::sweep::Sweep;
use crate::random::Random;
use crate::subproblem::Task;

/// Long enough that starting a task, and a frame, costs little beside it.
const SLICE: Duration = Duration::from_micros(125);
/// What a run out of core takes at most for a neighbour and for a clique, beside the disk's time. A sample
/// cannot show it, since it reads each list by itself.
const NEIGHBOUR_SECONDS: f64 = 30e-9;
const CLIQUE_SECONDS: f64 = 60e-9;

pub(super) struct Sampler<'a> {
    search: &'a MaximalSearch<'a>,
    problem: Enumeration<'a, 'a>,
    gate: &'a Gate,
    /// Otherwise it only counts, perhaps past the 64 bits of the gate.
    is_visiting: bool,
    scratch: (Sweep, Collector<'a>),
    written: Arc<AtomicU64>,
    random: Random,
}

impl<'a> Sampler<'a> {
    pub fn new<'w: 'a>(
        search: &'a MaximalSearch<'a>,
        gate: &'a Gate,
        writer: &NewCountingWriter<'_, 'w>,
        bytes: u64,
        seed: u64,
    ) -> Result<Self> {
        let written = Arc::default();
        let writer = writer(Arc::clone(&written))?;
        let is_visiting = writer.as_ref().is_some_and(|writer| writer.detail().is_none());
        let collector =
            Collector::new(gate, search.engine.level, search.sizes, writer.map(|writer| writer as _));
        let scratch = (
            Sweep::new(Default::default(), bytes / 2, search.engine.runtime.tuning.least_factorised),
            collector,
        );
        let problem = Enumeration::for_sampling(search, gate);
        Ok(Self { search, problem, gate, is_visiting, scratch, written, random: Random::new(seed) })
    }

    /// Runs at most `width` pieces of a stratum at a time, until none is left.
    pub fn pass(&mut self, mut strata: Strata, width: usize, is_overdue: &dyn Fn() -> bool) -> Result<Pass> {
        strata.random = Random::new(self.random.word());
        let mut amounts = Amounts::default();
        while let Some(mut pieces) = strata.take_highest(width) {
            pieces.sort_by_key(|piece| match &piece.work {
                Work::Roots(ranks) => ranks.start,
                Work::Task(task) => task.root.0,
            });
            let mut cliques = 0.0;
            let mut weighted_cliques = 0.0;
            let mut is_cut_short = false;
            for piece in pieces {
                is_cut_short |= is_overdue() || piece.weight > GREATEST_AMOUNT;
                if is_cut_short {
                    break;
                }
                let (weight, (found, seconds)) = (piece.weight, self.run(piece, &mut strata)?);
                (cliques, weighted_cliques) =
                    (cliques + found, weighted_cliques + (weight * found).min(GREATEST_AMOUNT));
                is_cut_short = weighted_cliques >= GREATEST_AMOUNT;
                amounts.seconds += weight * seconds;
            }
            // The pieces share their frames, as in a real run, and have much the same weight.
            let started = Instant::now();
            let weight = weighted_cliques / cliques.max(1.0);
            self.problem.take_summary(&mut self.scratch)?;
            amounts.cliques += weighted_cliques;
            amounts.seconds += weight * started.elapsed().as_secs_f64();
            amounts.bytes += weight * self.written.swap(0, Relaxed) as f64;
            if is_cut_short || self.gate.is_abandoned() {
                return Ok(Pass { width, amounts, coverage: Coverage::CutShort });
            }
        }
        Ok(Pass {
            width,
            amounts,
            coverage: if strata.is_thinned { Coverage::Sample } else { Coverage::Whole },
        })
    }

    /// Gives the cliques and the seconds of one slice, and adds the rest of the piece to `strata`.
    fn run(&mut self, Slice { work, candidates, weight }: Slice, strata: &mut Strata) -> Result<(f64, f64)> {
        let engine = &self.search.engine;
        let context: Context<'_, Task> = engine.context(&self.problem, self.gate);
        if let Work::Task(task) = &work {
            // A real run has the root's rows already. A task without candidates loads them, and finds nothing.
            let empty = Task { candidates: Some(Vec::new()), ..Task::whole(task.root) };
            context.execute(&self.problem, &mut self.scratch, Work::Task(empty))?;
        }
        let ranks = |work: &Work<Task>| if let Work::Roots(ranks) = work { ranks.len() } else { 0 };
        let taken = ranks(&work);
        let before = self.gate.found();
        let started = Instant::now();
        self.gate.pause.raise_at(started + SLICE);
        let left = context.execute(&self.problem, &mut self.scratch, work)?;
        let mut seconds = started.elapsed().as_secs_f64();
        let found = match self.is_visiting {
            true => (self.gate.found() - before) as f64,
            false => self.problem.take_summary(&mut self.scratch)?.cliques.to_f64(),
        };
        self.gate.check()?;
        if taken > 0 && engine.is_out_of_core() {
            let roots = taken - left.iter().map(ranks).sum::<usize>();
            let neighbours =
                2.0 * engine.graph.edges() as f64 * roots as f64 / engine.graph.vertices() as f64;
            seconds = seconds.min(NEIGHBOUR_SECONDS * neighbours + CLIQUE_SECONDS * found);
        }
        for work in left {
            let candidates = match &work {
                Work::Task(Task { candidates: Some(listed), .. }) => listed.len() as u32,
                _ => candidates,
            };
            strata.add(work, candidates, weight);
        }
        Ok((found, seconds))
    }
}
