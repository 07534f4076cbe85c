//! Progress, as the cliques found against an estimate of them all: roots differ too much to count those.

use std::time::{Duration, Instant};

use super::search::MaximalSearch;
use crate::engine::{Gate, Measure, Pause, TICK};

pub(super) struct Meter<'a> {
    search: &'a MaximalSearch<'a>,
    gate: &'a Gate,
    /// The cliques of earlier runs.
    before: u64,
    limit: u64,
    started: Instant,
    expected: Option<u64>,
    estimates: usize,
}

impl<'a> Meter<'a> {
    pub fn new(search: &'a MaximalSearch<'a>, gate: &'a Gate, before: u64) -> Self {
        let limit = gate.quota().map_or(u64::MAX, |quota| before.saturating_add(quota));
        Self { search, gate, before, limit, started: Instant::now(), expected: None, estimates: 0 }
    }

    pub fn measure(&mut self) -> Measure {
        /// When to estimate, and for how long: about a hundredth of the time so far.
        const ESTIMATES: [(Duration, Duration); 2] = [
            (Duration::from_secs(3), Duration::from_millis(25)),
            (Duration::from_secs(60), Duration::from_millis(500)),
        ];
        let elapsed = self.started.elapsed();
        if let Some(&(_, allowance)) = ESTIMATES.get(self.estimates).filter(|&&(due, _)| elapsed >= due) {
            self.estimates += 1;
            // A damaged file stops the search itself, so here it only costs the estimate.
            self.expected =
                self.search.expected_cliques(allowance).ok().map(|cliques| cliques.min(self.limit));
        }
        // Workers add to the count when a piece of work ends, so twice a second they are made to end one.
        if elapsed.as_millis() % 500 >= 500 - TICK.as_millis() {
            self.gate.pause.raise(Pause::HUNGRY);
        }
        Measure { unit: "cliques", done: self.before.saturating_add(self.gate.found()), total: self.expected }
    }
}
