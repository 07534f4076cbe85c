//! Predicts a search: by running it where that is quick, and otherwise by sampling it.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::enumerator::Enumerator;
use super::question::{Question, writer};
use super::search::Search;
use crate::engine::{Frontier, Traffic, Work};
use crate::error::{Error, ErrorKind, Result};
use crate::graph::Labels;
use crate::output::Drain;
use crate::problems::Tally;
use crate::problems::maximal::{Algorithm, Allowance, Forecast, Interval};
use crate::store::Contents;

/// What a search is expected to come to. Each figure has a range that is likely to hold the true
/// one. An upper end that is not known is infinite.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The number of cliques. It is exact when both ends of its range equal it.
    pub cliques: f64,
    /// The low end of the range of `cliques`.
    pub cliques_low: f64,
    /// The high end of the range of `cliques`.
    pub cliques_high: f64,
    /// The time on this machine and these threads.
    pub seconds: f64,
    /// The low end of the range of `seconds`.
    pub seconds_low: f64,
    /// The high end of the range of `seconds`.
    pub seconds_high: f64,
    /// The size of the shards.
    pub bytes: f64,
    /// The low end of the range of `bytes`.
    pub bytes_low: f64,
    /// The high end of the range of `bytes`.
    pub bytes_high: f64,
    /// The time to count the cliques without listing them, which can be far less. Infinite when it is not known.
    pub count_seconds: f64,
    /// What is read from the graph and from temporary files, if the system caches none of it.
    pub read_bytes: f64,
    /// The most that temporary files hold at a time. It is zero when the search needs none.
    pub temp_bytes: f64,
}

/// How long a real count, and then a real listing, may take.
const COUNT_TRIAL: Duration = Duration::from_millis(1400);
const LISTING_TRIAL: Duration = Duration::from_millis(900);
/// A listing is tried only if it would end in time at this many cliques a second on each thread.
const FASTEST_LISTING: f64 = 30e6;
const SAMPLING: Duration = Duration::from_millis(1000);
const OVERRUN: Duration = Duration::from_millis(300);

/// Starting threads, and for a listing also syncing a folder and its records.
const START_SECONDS: Interval = Interval { low: 0.0, likely: 0.001, high: 0.03 };
const FOLDER_SECONDS: Interval = Interval { low: 0.0, likely: 0.03, high: 0.2 };
/// Handing a byte to the file system, which no trial or sample does.
const BYTE_SECONDS: Interval = Interval { low: 0.2e-9, likely: 0.7e-9, high: 2.5e-9 };

impl Search<'_> {
    /// Predicts what [`Self::save`] would come to with the default algorithm, in a few seconds at
    /// most once the graph is read. For a part, that is an even share of the whole.
    pub fn estimate(&self, contents: Contents) -> Result<Estimate> {
        self.question()?.estimate(contents)
    }
}

impl Question<'_> {
    fn estimate(&self, contents: Contents) -> Result<Estimate> {
        let started = Instant::now();
        let part = self.checked_part()?;
        let share = 1.0 / f64::from(part.count);
        let whole = Question { algorithm: Algorithm::Auto, part: (1, 1), ..self.clone() };
        let (engine, labels) = whole.enumerator_for(contents)?;
        engine.maximal()?;
        let opening = Interval::exact(started.elapsed().as_secs_f64()).widened(2.0, 2.0);
        let traffic = self.graph.unless_changed(|| engine.engine().traffic(part))?;
        let disk_seconds = self.disk_seconds(traffic)?.times(1.0 / share);
        let rehearsal =
            Rehearsal { question: &whole, engine: &engine, labels: labels.as_ref(), disk_seconds };
        let (count, Forecast { cliques, bytes, seconds, .. }) =
            self.graph.unless_changed(|| rehearsal.count_and(contents))?;
        if self.runtime.should_stop() {
            return Err(Error::new(ErrorKind::Incomplete, "stopped before the estimate was ready"));
        }
        // Parts are even in work, and only roughly so in cliques.
        let of_part =
            |whole: Interval| if share < 1.0 { whole.times(share).widened(1.5, 1.5) } else { whole };
        let cliques = of_part(cliques);
        let bytes = of_part(bytes);
        let writing = BYTE_SECONDS.times(bytes.likely / engine.engine().cores() as f64);
        let fixed = if contents.has_shards() { FOLDER_SECONDS } else { START_SECONDS };
        let seconds = of_part(seconds).plus(opening).plus(writing).plus(fixed);
        Ok(Estimate {
            cliques: cliques.likely,
            cliques_low: cliques.low,
            cliques_high: cliques.high,
            seconds: seconds.likely,
            seconds_low: seconds.low,
            seconds_high: seconds.high,
            bytes: bytes.likely,
            bytes_low: bytes.low,
            bytes_high: bytes.high,
            count_seconds: if count.is_cut_short {
                f64::INFINITY
            } else {
                opening.likely + share * count.seconds.likely
            },
            read_bytes: traffic.read_first + traffic.read,
            temp_bytes: traffic.temporary,
        })
    }

    /// The time that the search itself waits for the disk. It is none where the system caches the files.
    fn disk_seconds(&self, traffic: Traffic) -> Result<Interval> {
        let moved = traffic.read + traffic.written;
        let likely = if moved > 0.0 { moved / self.graph.uncached_read_speed()? } else { 0.0 };
        Ok(Interval { low: 0.0, likely, high: 3.0 * likely })
    }
}

/// Only counts the bytes, for a sampler that owns both its writer and the count.
impl Drain for Arc<AtomicU64> {
    fn pour(&mut self, chunk: &[u8]) -> Result<()> {
        self.as_ref().pour(chunk)
    }
}

/// Runs of a whole search whose output is only measured.
struct Rehearsal<'a> {
    question: &'a Question<'a>,
    engine: &'a Enumerator<'a>,
    labels: Option<&'a Labels>,
    /// What a sample leaves out, and a trial does not.
    disk_seconds: Interval,
}

impl Rehearsal<'_> {
    /// The forecasts of a count, and of `contents`.
    fn count_and(&self, contents: Contents) -> Result<(Forecast, Forecast)> {
        let counted = if contents.has_shards() { Contents::Count } else { contents };
        let count = match self.trial(counted, COUNT_TRIAL)? {
            Some(count) => count,
            None => {
                let count =
                    self.sample(counted, if contents.has_shards() { SAMPLING } else { 2 * SAMPLING })?;
                let seconds = self.with_disk(count).seconds;
                Forecast { seconds: seconds.map(|seconds| seconds.max(COUNT_TRIAL.as_secs_f64())), ..count }
            }
        };
        if !contents.has_shards() {
            let count = Forecast { bytes: Interval::exact(0.0), ..self.limited(count) };
            return Ok((count, count));
        }
        let fastest = count.cliques.high / FASTEST_LISTING / self.engine.engine().cores() as f64;
        let is_quick = count.seconds.likely + fastest < LISTING_TRIAL.as_secs_f64();
        let listing = match is_quick.then(|| self.trial(contents, LISTING_TRIAL)).transpose()?.flatten() {
            Some(listing) => listing,
            None if count.cliques.low == self.limit() => {
                self.limited(self.with_disk(self.sample(contents, SAMPLING)?))
            }
            None => self.limited(self.with_disk(self.sample(contents, SAMPLING)?.given(count.cliques))),
        };
        Ok((self.limited(count), listing))
    }

    fn with_disk(&self, sampled: Forecast) -> Forecast {
        Forecast { seconds: sampled.seconds.plus(self.disk_seconds), ..sampled }
    }

    fn limit(&self) -> f64 {
        self.question.query.limit.map_or(f64::INFINITY, |limit| limit as f64)
    }

    fn limited(&self, forecast: Forecast) -> Forecast {
        forecast.limited(self.limit())
    }

    fn frontier(&self) -> Frontier {
        Frontier::of([Work::Roots(self.engine.engine().selection.ranks.clone())])
    }

    /// The figures of a real run, if it ends within `allowance`.
    fn trial(&self, contents: Contents, allowance: Duration) -> Result<Option<Forecast>> {
        let started = Instant::now();
        let gate = self.question.gate(0);
        let written = Arc::new(AtomicU64::new(0));
        let writer = || writer(self.engine, contents, self.labels, Arc::clone(&written));
        let run = || self.engine.run(self.frontier(), Tally::default(), &gate, &writer, None);
        let ending = gate.abandoned_when(|| started.elapsed() >= allowance, run)?;
        // Threads and checkpoints cut the output into other frames each time, which shows in a small one.
        let bytes = written.load(Relaxed) as f64;
        let smallness = 1.0 / (1.0 + bytes / 8192.0);
        Ok(ending.is_complete.then(|| Forecast {
            cliques: Interval::of_count(ending.summary.cliques.to_f64()),
            bytes: Interval::exact(bytes).widened(1.1 + 0.8 * smallness, 1.15 + 0.9 * smallness),
            seconds: Interval::exact(started.elapsed().as_secs_f64()).widened(1.5, 1.7),
            ..Forecast::default()
        }))
    }

    fn sample(&self, contents: Contents, time: Duration) -> Result<Forecast> {
        let Self { question, engine, labels, .. } = *self;
        let threads = engine.engine().threads();
        let bytes = engine.engine().scratch_bytes();
        engine.maximal()?.forecast(
            &self.frontier(),
            &|written| writer(engine, contents, labels, written),
            Allowance { threads, bytes, time, overrun: OVERRUN },
            &|| question.runtime.should_stop(),
        )
    }
}
