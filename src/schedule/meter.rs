//! Progress, as the cliques found against an estimate of them all: roots differ too much to count those.

use std::time::{Duration, Instant};

use super::crew::TICK;
use super::engine::Engine;
use crate::output::Gate;
use crate::search::Pause;

pub(super) struct Meter<'a> {
    engine: &'a Engine<'a>,
    gate: &'a Gate,
    /// The cliques of earlier runs.
    before: u64,
    started: Instant,
    expected: Option<u64>,
    estimates: usize,
}

impl<'a> Meter<'a> {
    pub fn new(engine: &'a Engine<'a>, gate: &'a Gate, before: u64) -> Self {
        Self { engine, gate, before, started: Instant::now(), expected: None, estimates: 0 }
    }

    pub fn tick(&mut self) {
        /// When to estimate, and for how long: about a hundredth of the time so far.
        const ESTIMATES: [(Duration, Duration); 2] = [
            (Duration::from_secs(3), Duration::from_millis(25)),
            (Duration::from_secs(60), Duration::from_millis(500)),
        ];
        let (engine, elapsed) = (self.engine, self.started.elapsed());
        if !engine.runtime.is_observed() {
            return;
        }
        if let Some(&(_, allowance)) = ESTIMATES.get(self.estimates).filter(|&&(due, _)| elapsed >= due) {
            self.estimates += 1;
            // A damaged file stops the search itself, so here it only costs the estimate.
            let cliques = engine.expected_cliques(allowance).ok();
            self.expected = cliques.map(|cliques| cliques.min(engine.limit.unwrap_or(u64::MAX)));
        }
        // Workers add to the count when a job ends, so twice a second they are made to end one.
        if elapsed.as_millis() % 500 >= 500 - TICK.as_millis() {
            self.gate.pause.raise(Pause::HUNGRY);
        }
        engine.runtime.progress("searching", "cliques", self.before + self.gate.found(), self.expected);
    }
}
