//! Tells the observer how far a long run has come and how long it has left, by sampling the work
//! that is left now and then, while the threads pause.

mod warning;

use std::path::Path;
use std::time::{Duration, Instant};

use super::enumerator::Enumerator;
use super::outcome::Outcome;
use super::question::{Question, writer};
use crate::count::BigCount;
use crate::engine::{Checkpoints, Frontier, Gate, Needs};
use crate::error::{Error, MIB, Result};
use crate::graph::Labels;
use crate::problems::maximal::{Algorithm, Allowance, Forecast};
use crate::problems::{Block, BoxedWriter, NewWriter, SizeRange, Tally, Writer};
use crate::store::Contents;

const FIRST_REVIEW: Duration = Duration::from_secs(4);
const LONGEST_INTERVAL: Duration = Duration::from_secs(900);
/// The time between reviews is at least this many times what one takes.
const RUN_PER_REVIEW: u32 = 50;
const SHORTEST_SAMPLING: Duration = Duration::from_millis(60);
const LONGEST_SAMPLING: Duration = Duration::from_secs(2);
/// A stop must stay prompt, and one so early is not worth a review.
const SAMPLING_AT_STOP: Duration = Duration::from_millis(100);
const LONGEST_AT_STOP: Duration = Duration::from_millis(350);
const SHORTEST_REVIEWED_RUN: Duration = Duration::from_millis(300);

/// What a run does with its cliques.
#[derive(Clone, Copy)]
pub(super) enum Destination<'a> {
    /// It only adds them up, in a `Count` or a `Histogram`.
    Totals(Contents),
    /// It hands each to a consumer, whose speed only the run itself can show.
    Consumer,
    /// It counts them for communities, which need them all.
    Communities,
    /// It keeps the largest and prunes by them, so no sample shows what is left.
    Ranking,
    Shards {
        contents: Contents,
        labels: &'a Labels,
        folder: &'a Path,
    },
}

/// Where a run starts from.
pub(super) struct Start {
    pub frontier: Frontier,
    /// The cliques and the time of earlier runs.
    pub found: Tally,
    pub seconds: f64,
}

impl Question<'_> {
    /// Counts the cliques, as `contents` asks.
    pub(super) fn totals(&self, contents: Contents) -> Result<Outcome<BigCount>> {
        let writer = || Ok((contents == Contents::Histogram).then(|| Box::new(()) as _));
        self.run_to(
            Destination::Totals(contents),
            &self.enumerator(Needs::default())?,
            &self.gate(0),
            writer,
            None,
        )
    }

    /// For a ranking of `count` cliques that does not fit in memory: there may be far fewer than that.
    pub(super) fn at_most_all(&self, count: u64) -> Result<u64> {
        let all = self.totals(Contents::Count).map_err(Error::at_least)?;
        Ok(all.cliques.to_u64().filter(|_| all.complete).map_or(count, |all| all.clamp(1, count.max(1))))
    }

    /// Runs `engine` from the start.
    pub(super) fn run_to<'w>(
        &self,
        destination: Destination<'_>,
        engine: &Enumerator<'_>,
        gate: &'w Gate,
        writer: impl Fn() -> Result<BoxedWriter<'w>> + Sync,
        pauses: Option<&mut dyn Checkpoints<Tally>>,
    ) -> Result<Outcome<BigCount>> {
        self.graph.unless_changed(|| {
            let Some(plan) = engine.plan()? else { return Ok(Outcome::new(Tally::default(), false)) };
            let start = Start { frontier: plan.frontier, found: Tally::default(), seconds: 0.0 };
            self.run_with_forecast(engine, start, gate, &writer, destination, pauses)
        })
    }

    /// Runs `engine`, with reviews if anybody watches.
    pub(super) fn run_with_forecast<'w>(
        &self,
        engine: &Enumerator<'_>,
        start: Start,
        gate: &'w Gate,
        writer: &NewWriter<'_, 'w>,
        destination: Destination<'_>,
        saved: Option<&mut dyn Checkpoints<Tally>>,
    ) -> Result<Outcome<BigCount>> {
        let started = Instant::now();
        let can_be_sampled = engine.maximal().is_ok() && !matches!(destination, Destination::Ranking);
        let mut forecaster = Forecaster {
            question: self,
            engine,
            gate,
            destination,
            saved,
            started,
            earlier_seconds: start.seconds,
            last: (started, start.found.cliques.to_f64()),
            due: (self.runtime.is_observed() && can_be_sampled).then(|| started + FIRST_REVIEW),
            seconds_told: 0.0,
            warnings: warning::Warnings::default(),
        };
        let ending = engine.run(start.frontier, start.found, gate, writer, Some(&mut forecaster))?;
        let is_stopped = !ending.is_complete && self.runtime.should_stop();
        if is_stopped && forecaster.due.is_some() && started.elapsed() >= SHORTEST_REVIEWED_RUN {
            // The result is safe by now, so a review that fails only goes missing.
            let stopped = Instant::now();
            let is_late = || stopped.elapsed() > LONGEST_AT_STOP;
            if let Ok(left) = forecaster.forecast(&ending.left, SAMPLING_AT_STOP, &is_late) {
                forecaster.tell(&ending.summary, left, stopped);
            }
        }
        Ok(Outcome::new(ending.summary, ending.is_complete))
    }
}

/// Stands between the engine and the run's own checkpoints, since that is where the work left is known.
struct Forecaster<'a, 'c, 'd> {
    question: &'a Question<'a>,
    engine: &'a Enumerator<'a>,
    gate: &'a Gate,
    destination: Destination<'a>,
    saved: Option<&'c mut (dyn Checkpoints<Tally> + 'd)>,
    started: Instant,
    earlier_seconds: f64,
    /// When the threads went on after the last review, and the cliques by then.
    last: (Instant, f64),
    /// `None` when nobody watches, or the question cannot be sampled.
    due: Option<Instant>,
    /// The time left that the observer last heard.
    seconds_told: f64,
    warnings: warning::Warnings,
}

impl Checkpoints<Tally> for Forecaster<'_, '_, '_> {
    fn is_due(&self) -> bool {
        self.is_review_due() || self.saved.as_ref().is_some_and(|saved| saved.is_due())
    }

    fn is_durable(&self) -> bool {
        self.saved.as_ref().is_some_and(|saved| saved.is_durable())
    }

    fn save(&mut self, found: &Tally, left: Frontier) -> Result<()> {
        let is_reviewed = self.is_review_due() && !left.is_empty() && !self.question.runtime.should_stop();
        let reviewed = is_reviewed.then(|| left.clone());
        self.saved.as_mut().map_or(Ok(()), |saved| saved.save(found, left))?;
        reviewed.map_or(Ok(()), |left| self.review(found, &left))
    }
}

impl Forecaster<'_, '_, '_> {
    fn is_review_due(&self) -> bool {
        self.due.is_some_and(|due| Instant::now() >= due)
    }

    fn review(&mut self, found: &Tally, left: &Frontier) -> Result<()> {
        let paused = Instant::now();
        let runtime = self.question.runtime;
        let affordable = |seconds: f64| {
            let time = Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX);
            (time / (2 * RUN_PER_REVIEW)).clamp(SHORTEST_SAMPLING, LONGEST_SAMPLING)
        };
        let sample = |time: Duration| self.forecast(left, time, &|| runtime.should_stop());
        let time = affordable((paused - self.last.0).as_secs_f64());
        let mut forecast = sample(time)?;
        // Where much is left, a better look costs nothing in proportion.
        let longer = affordable(forecast.seconds.low / 4.0).min(paused - self.last.0) / 2;
        if longer > 2 * time {
            forecast = sample(longer)?;
        }
        let seconds_left = if runtime.should_stop() { 0.0 } else { self.tell(found, forecast, paused) };
        let wanted = Duration::try_from_secs_f64(seconds_left / 2.0).unwrap_or(Duration::MAX);
        let interval = wanted.min(self.started.elapsed()).min(LONGEST_INTERVAL);
        let now = Instant::now();
        self.due = Some(now + interval.max(RUN_PER_REVIEW * (time + forecast.census)));
        self.last = (now, found.cliques.to_f64());
        Ok(())
    }

    fn forecast(
        &self,
        left: &Frontier,
        time: Duration,
        is_cancelled: &(dyn Fn() -> bool + Sync),
    ) -> Result<Forecast> {
        let (contents, labels) = match self.destination {
            Destination::Totals(contents) => (contents, None),
            Destination::Consumer | Destination::Ranking => (Contents::Histogram, None),
            Destination::Communities => (Contents::Count, None),
            Destination::Shards { contents, labels, .. } => (contents, Some(labels)),
        };
        // The threads keep their scratch meanwhile, so this has only the room that the budget sets aside for it.
        let effort = Allowance { threads: 1, bytes: 2 * MIB, time, overrun: LONGEST_SAMPLING };
        // A count and the run's pace give a consumer's time, unless a filter hides most of what is visited.
        let visits =
            matches!(self.destination, Destination::Consumer) && self.question.query.sizes != SizeRange::ALL;
        let writer = |written| match visits {
            true => Ok(Some(Box::new(Unseen) as _)),
            false => writer(self.engine, contents, labels, written),
        };
        self.engine.maximal()?.forecast(left, &writer, effort, is_cancelled)
    }

    /// Gives the seconds left. The threads have been paused since `paused`.
    fn tell(&mut self, found: &Tally, left: Forecast, paused: Instant) -> f64 {
        let question = self.question;
        let found = found.cliques.to_f64();
        // Where each clique takes its time, the run's own pace shows what a sample cannot: a slow
        // consumer or disk, another algorithm, or threads that share cores.
        let is_visiting = !matches!(self.destination, Destination::Totals(_) | Destination::Communities)
            || question.algorithm != Algorithm::Auto
            || question.query.limit.is_some();
        let has_found_more = found > self.last.1;
        // Wanted cliques are not spread evenly, so a sample cannot tell when the next few will come.
        let quota = self.gate.quota().map(|quota| quota as f64).filter(|&quota| quota < left.cliques.high);
        if quota.is_some() && !has_found_more {
            return 0.0;
        }
        let left = quota.map_or(left, |quota| left.limited(quota));
        let is_paced =
            is_visiting && has_found_more && (question.query.sizes == SizeRange::ALL || quota.is_some());
        // The sample runs the default algorithm, which may skip nearly all that another visits.
        if question.algorithm != Algorithm::Auto && !is_paced {
            return 0.0;
        }
        let pace = if is_paced { (paused - self.last.0).as_secs_f64() / (found - self.last.1) } else { 0.0 };
        let seconds = left.seconds.likely.max(pace * left.cliques.likely);
        let (done, to_do) = match is_paced {
            true => (found, left.cliques.likely),
            false => (self.earlier_seconds + (paused - self.started).as_secs_f64(), seconds),
        };
        if is_worth_telling(seconds, left.is_cut_short, self.seconds_told) {
            self.seconds_told = seconds;
            self.gate.expect(found + left.cliques.likely);
            question.runtime.forecast(done / (done + to_do), seconds);
            self.warnings.give(question.runtime, self.destination, seconds, left.bytes.likely);
        }
        seconds
    }
}

/// Has every clique visited, and keeps none.
struct Unseen;

impl Writer for Unseen {
    fn write(&mut self, _block: Block<'_>) -> Result<()> {
        Ok(())
    }
}

/// A look that was cut short gives only a floor, which matters if it is too much already and above what was told.
fn is_worth_telling(seconds: f64, is_cut_short: bool, seconds_told: f64) -> bool {
    seconds > if is_cut_short { seconds_told.max(warning::TOO_LONG) } else { 0.0 }
}

#[cfg(test)]
mod tests {
    use super::warning::TOO_LONG;
    use super::*;

    #[test]
    fn only_a_whole_look_lowers_the_time_left() {
        let long = 2.0 * TOO_LONG;
        let longer = 1e9 * TOO_LONG;
        assert!(is_worth_telling(long, false, longer) && !is_worth_telling(long, true, longer));
        assert!(is_worth_telling(longer, true, long) && !is_worth_telling(TOO_LONG / 2.0, true, 0.0));
    }
}
