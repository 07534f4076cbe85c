//! Interleaved runs, and their medians.

use anyhow::Context;
use serde_json::Value;

use crate::process::{Cost, TimedOut};

/// One run: what it cost, and what it said.
#[derive(Clone, Debug)]
pub struct Run {
    pub cost: Cost,
    /// The time to compare: the whole process, unless a rival reports a part of it.
    pub seconds: f64,
    pub report: Value,
}

impl Run {
    pub fn cliques(&self) -> anyhow::Result<u64> {
        self.report["cliques"].as_u64().with_context(|| format!("no count of cliques in {}", self.report))
    }

    /// A number in the report, by its JSON pointer.
    pub fn figure(&self, pointer: &str) -> f64 {
        self.report.pointer(pointer).and_then(Value::as_f64).unwrap_or(f64::NAN)
    }
}

/// The runs of one command. Every figure of an empty series is NaN, which tables show as a dash.
#[derive(Default)]
pub struct Series(pub Vec<Run>);

impl Series {
    pub fn median(&self, figure: impl Fn(&Run) -> f64) -> f64 {
        median(self.0.iter().map(figure))
    }

    pub fn seconds(&self) -> f64 {
        self.median(|run| run.seconds)
    }

    pub fn peak_bytes(&self) -> f64 {
        self.0.iter().map(|run| run.cost.peak_bytes).fold(f64::NAN, f64::max)
    }

    /// The median, over the rounds, of this time divided by that of `other`.
    pub fn over(&self, other: &Self) -> f64 {
        ratio(&[self], &[other])
    }

    /// The time of the fastest of `peers` that finished, over this one.
    pub fn lead_over(&self, peers: &[Self]) -> f64 {
        peers.iter().map(|peer| peer.over(self)).fold(f64::NAN, f64::min)
    }
}

/// The median, over the rounds, of the summed times `above` divided by those `below`.
pub fn ratio(above: &[&Series], below: &[&Series]) -> f64 {
    let rounds = above.iter().chain(below).map(|series| series.0.len()).min().unwrap_or(0);
    let sum = |all: &[&Series], round: usize| all.iter().map(|series| series.0[round].seconds).sum::<f64>();
    median((0..rounds).map(|round| sum(above, round) / sum(below, round)))
}

pub fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut sorted: Vec<f64> = values.collect();
    sorted.sort_by(f64::total_cmp);
    if sorted.is_empty() {
        f64::NAN
    } else {
        (sorted[(sorted.len() - 1) / 2] + sorted[sorted.len() / 2]) / 2.0
    }
}

pub fn geometric_mean(values: &[f64]) -> f64 {
    (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp()
}

/// Runs commands `0..count` by turns, so that a drift in the machine's speed meets them all alike.
/// One that gives `None` or reaches its time limit is not tried again, and its series is empty.
pub fn interleave(
    rounds: usize,
    count: usize,
    mut run: impl FnMut(usize) -> anyhow::Result<Option<Run>>,
) -> anyhow::Result<Vec<Series>> {
    let mut all: Vec<Series> = (0..count).map(|_| Series::default()).collect();
    for round in 0..rounds {
        for (command, series) in all.iter_mut().enumerate().filter(|(_, series)| series.0.len() == round) {
            match run(command) {
                Ok(Some(run)) => series.0.push(run),
                Err(error) if !error.is::<TimedOut>() => return Err(error),
                _ => series.0.clear(),
            }
        }
    }
    Ok(all)
}
