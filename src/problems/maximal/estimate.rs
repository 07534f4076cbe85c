//! Predicts a search by stratified sampling.
//!
//! Roots are grouped by their number of candidates. A sampled root is searched whole when it is
//! small, and otherwise by random walks that each end in a real search of a small subtree. Each
//! next sample goes to the group where it narrows the range most for its cost.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::sample::walk;
use super::search::MaximalSearch;
use crate::bits::{LEAF, with_isa};
use crate::engine::Gate;
use crate::error::Result;
use crate::graph::Rank;
use crate::problems::maximal::algorithm::Algorithm;
use crate::problems::maximal::solver::RootSolver;
use crate::problems::{BoxedWriter, Collector};
use crate::random::Random;
use crate::subproblem::PlaceTable;

/// What a search is expected to come to.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The number of cliques.
    pub cliques: f64,
    /// The low end of a range that is likely to hold the true number.
    pub cliques_low: f64,
    /// The high end of that range.
    pub cliques_high: f64,
    /// The time on this machine and these threads.
    pub seconds: f64,
    /// The size of the output.
    pub bytes: f64,
}

impl Estimate {
    /// The same search, stopped after `limit` cliques.
    pub(crate) fn limited(self, limit: f64) -> Self {
        let share = (limit / self.cliques.max(1.0)).min(1.0);
        Self {
            cliques: self.cliques.min(limit),
            cliques_low: self.cliques_low.min(limit),
            cliques_high: self.cliques_high.min(limit),
            seconds: share * self.seconds,
            bytes: share * self.bytes,
        }
    }
}

/// A subtree with at most this many candidates is searched, not sampled.
const SEARCHED: u32 = 31;
const ROOTS_A_STRATUM: usize = 512;
const LEAST_WALKS: u32 = 4;
const SHORTEST: Duration = Duration::from_millis(250);
const LONGEST: Duration = Duration::from_secs(30);
/// The share of the predicted time that predicting may take.
const TIME_SHARE: f64 = 1.0 / 50.0;
/// Sampling ends early at this relative standard error.
const PRECISE: f64 = 0.01;

/// What building a root's rows takes for each neighbour. Samples cannot tell, as they lack the
/// prefetching of a real sweep. Real runs measure from a third of this to twice it.
const ROW_SECONDS: f64 = 30e-9;

#[derive(Clone, Copy, Default)]
struct Amounts {
    cliques: f64,
    /// The cliques' sizes, summed, for each of the two outputs.
    members: [f64; 2],
    /// Searching only, on one thread.
    seconds: f64,
}

impl Amounts {
    fn add(&mut self, other: Self, weight: f64) {
        self.cliques += weight * other.cliques;
        self.members = [0, 1].map(|output| self.members[output] + weight * other.members[output]);
        self.seconds += weight * other.seconds;
    }
}

#[derive(Default)]
struct Stratum {
    population: u64,
    /// A uniform sample of the roots, in random order.
    roots: Vec<Rank>,
    /// Whether each sample is a root's exact count, so that none is worth repeating.
    is_exact: bool,
    samples: usize,
    sum: Amounts,
    sum_of_squares: f64,
    spent: f64,
}

impl Stratum {
    fn offer(&mut self, root: Rank, random: &mut Random) {
        self.population += 1;
        let place = random.below(self.population) as usize;
        if self.roots.len() < ROOTS_A_STRATUM {
            self.roots.push(root);
            let last = self.roots.len() - 1;
            self.roots.swap(place, last);
        } else if place < ROOTS_A_STRATUM {
            self.roots[place] = root;
        }
    }

    /// The variance of the stratum's total. A few samples can agree by chance, so some spread is assumed.
    fn variance(&self) -> f64 {
        let (samples, population) = (self.samples as f64, self.population as f64);
        let mean = self.sum.cliques / samples;
        let spread = (self.sum_of_squares / samples - mean * mean).max(0.0) + (mean * mean + 1.0) / samples;
        let unsampled = if self.is_exact { 1.0 - samples / population } else { 1.0 };
        population * population * spread / samples * unsampled
    }

    /// The variance that another sample would remove, for each second that it would take.
    fn promise(&self) -> Option<f64> {
        match self.samples {
            0 => Some(f64::INFINITY),
            samples if self.is_exact && samples == self.roots.len() => None,
            _ => Some(self.variance() / self.spent),
        }
    }
}

fn totals(strata: &[Stratum]) -> (Amounts, f64) {
    let (mut total, mut variance) = (Amounts::default(), 0.0);
    for stratum in strata.iter().filter(|stratum| stratum.samples > 0) {
        total.add(stratum.sum, stratum.population as f64 / stratum.samples as f64);
        variance += stratum.variance();
    }
    (total, variance.sqrt())
}

impl MaximalSearch<'_> {
    /// Samples one part's share of the search. `writer` makes an output that only counts its bytes.
    /// The lines of small and of large roots compress very differently, so each kind gets its own.
    pub fn estimate<'o>(
        &self,
        written: &'o [AtomicU64; 2],
        writer: impl Fn(&'o AtomicU64) -> Result<BoxedWriter<'o>>,
    ) -> Result<Estimate> {
        let (started, gate) = (Instant::now(), Gate::default());
        let share = 1.0 / f64::from(self.engine.selection.part().count);
        let time_scale = share / self.engine.threads() as f64;
        let mut sampler = Sampler::new(self, &gate, [writer(&written[0])?, writer(&written[1])?]);
        let (total, error) = sampler.sample_until(|total, error, sampler| {
            let allowed = TIME_SHARE * time_scale * sampler.seconds_with_output(total);
            let allowed = Duration::from_secs_f64(allowed.min(LONGEST.as_secs_f64())).max(SHORTEST);
            started.elapsed() >= allowed
                || (error <= PRECISE * total.cliques && started.elapsed() >= SHORTEST / 4)
        })?;
        sampler.collectors.iter_mut().try_for_each(|collector| collector.flush().map(drop))?;
        Ok(Estimate {
            cliques: share * total.cliques,
            // Counts are skewed, so the low end is a factor rather than a difference.
            cliques_low: share * total.cliques / (1.0 + 3.0 * error / total.cliques.max(1.0)),
            cliques_high: share * (total.cliques + 3.0 * error),
            seconds: time_scale * sampler.seconds_with_output(total),
            bytes: share * sampler.scaled(total, |output| written[output].load(Relaxed) as f64),
        })
    }

    /// A rough count for a progress bar.
    pub(super) fn expected_cliques(&self, allowance: Duration) -> Result<u64> {
        let (started, gate) = (Instant::now(), Gate::default());
        let (total, _) =
            Sampler::new(self, &gate, [None, None]).sample_until(|_, _, _| started.elapsed() >= allowance)?;
        Ok((total.cliques / f64::from(self.engine.selection.part().count)) as u64)
    }
}

struct Sampler<'a> {
    search: &'a MaximalSearch<'a>,
    /// For the roots that are leaves, and for the others.
    collectors: [Collector<'a>; 2],
    /// The summed sizes of the cliques that each has really been given.
    members: [f64; 2],
    solver: RootSolver,
    table: PlaceTable,
    random: Random,
}

impl<'a> Sampler<'a> {
    fn new<'o: 'a>(search: &'a MaximalSearch<'a>, gate: &'a Gate, writers: [BoxedWriter<'o>; 2]) -> Self {
        let collectors = writers.map(|writer| {
            Collector::new(gate, search.engine.level, search.sizes, writer.map(|writer| writer as _)).timed()
        });
        let (solver, table, random) =
            (RootSolver::new(Algorithm::Auto, 0), PlaceTable::default(), Random::new(0));
        Self { search, collectors, members: [0.0; 2], solver, table, random }
    }

    /// Scales what each output has cost so far to the whole search.
    fn scaled(&self, total: Amounts, cost: impl Fn(usize) -> f64) -> f64 {
        (0..2).map(|output| total.members[output] * cost(output) / self.members[output].max(1.0)).sum()
    }

    fn seconds_with_output(&self, total: Amounts) -> f64 {
        total.seconds + self.scaled(total, |output| self.collectors[output].writing_time().as_secs_f64())
    }

    /// Gives the totals and the standard error of the count.
    fn sample_until(&mut self, is_enough: impl Fn(Amounts, f64, &Self) -> bool) -> Result<(Amounts, f64)> {
        let mut strata = self.stratify()?;
        loop {
            let promises =
                strata.iter().enumerate().filter_map(|(at, stratum)| Some((stratum.promise()?, at)));
            let best = promises.max_by(|a, b| a.0.total_cmp(&b.0));
            let (total, error) = totals(&strata);
            let is_over = |promise: f64| promise.is_finite() && is_enough(total, error, self);
            let Some((_, at)) =
                best.filter(|best| !is_over(best.0) && !self.search.engine.runtime.should_stop())
            else {
                return Ok((total, error));
            };
            // Cheap samples go a few at a time, so that choosing does not cost more than they do.
            let (stratum, started) = (&mut strata[at], Instant::now());
            while stratum.promise().is_some() {
                let amounts = self.sample(stratum.roots[stratum.samples % stratum.roots.len()])?;
                stratum.samples += 1;
                stratum.sum.add(amounts, 1.0);
                stratum.sum_of_squares += amounts.cliques * amounts.cliques;
                if started.elapsed() > Duration::from_micros(100) {
                    break;
                }
            }
            stratum.spent += started.elapsed().as_secs_f64();
        }
    }

    fn stratify(&mut self) -> Result<Vec<Stratum>> {
        let (engine, mut strata) = (&self.search.engine, Vec::<Stratum>::new());
        engine.selection.whole().census(
            engine.graph,
            || !engine.runtime.should_stop(),
            |root, candidates| {
                // One stratum for each small number, and then about twelve for each doubling.
                let at = match candidates {
                    ..=SEARCHED => candidates as usize,
                    _ => {
                        SEARCHED as usize
                            + 1
                            + (12.0 * (f64::from(candidates) / f64::from(SEARCHED)).log2()) as usize
                    }
                };
                if at >= strata.len() {
                    strata.resize_with(at + 1, Stratum::default);
                }
                strata[at].is_exact = candidates <= SEARCHED;
                strata[at].offer(root, &mut self.random);
            },
        )?;
        strata.retain(|stratum| stratum.population > 0);
        Ok(strata)
    }

    fn sample(&mut self, root: Rank) -> Result<Amounts> {
        let (engine, started) = (&self.search.engine, Instant::now());
        let (sample, neighbours) = self.search.sample(root, &mut self.table)?;
        let mut amounts = Amounts { seconds: ROW_SECONDS * neighbours as f64, ..Amounts::default() };
        let Some(sample) = sample else { return Ok(amounts) };
        // Walks go on for as long as the rows took to build.
        let (until, is_whole) = (2 * started.elapsed(), sample.top.candidates() <= SEARCHED);
        let (mut ends, mut walks) = (Vec::new(), 0);
        while walks == 0 || (!is_whole && (walks < LEAST_WALKS || started.elapsed() < until)) {
            let top = sample.top.clone();
            ends.extend(
                engine
                    .level
                    .run(
                        #[inline(always)]
                        || walk(&sample.rows, top, SEARCHED, self.search.sizes, &mut self.random),
                    )
                    .end,
            );
            walks += 1;
        }
        let output = usize::from(sample.later.len() > LEAF as usize);
        let collector = &mut self.collectors[output];
        for (node, weight) in ends {
            let (before, writing) = (collector.totals(), collector.writing_time());
            let elapsed = collector.collect(&mut Vec::new(), |report| {
                report.expect(|| &sample.later);
                report.begin(root, &sample.later);
                let started = Instant::now();
                with_isa!(engine.level, isa => self.solver.solve_node(isa, &sample.rows, node, report));
                started.elapsed()
            });
            let (after, searching) =
                (collector.totals(), elapsed.saturating_sub(collector.writing_time() - writing));
            let mut found = Amounts { cliques: (after.0 - before.0) as f64, ..Amounts::default() };
            found.members[output] = (after.1 - before.1) as f64;
            // A leaf's search is lost in the cost of its rows.
            found.seconds = searching.as_secs_f64() * output as f64;
            self.members[output] += found.members[output];
            amounts.add(found, weight / f64::from(walks));
        }
        Ok(amounts)
    }
}
