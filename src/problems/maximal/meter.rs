//! Progress, as the cliques found: roots differ too much to count those.

use std::time::Instant;

use crate::engine::{Gate, Measure, Pause, TICK};

pub(super) struct Meter<'a> {
    gate: &'a Gate,
    /// The cliques of earlier runs.
    before: u64,
    started: Instant,
}

impl<'a> Meter<'a> {
    pub fn new(gate: &'a Gate, before: u64) -> Self {
        Self { gate, before, started: Instant::now() }
    }

    pub fn measure(&self) -> Measure {
        // Workers add to the count when a piece of work ends, so twice a second they are made to end one.
        if self.started.elapsed().as_millis() % 500 >= 500 - TICK.as_millis() {
            self.gate.pause.raise(Pause::HUNGRY);
        }
        Measure {
            unit: "cliques",
            done: self.before.saturating_add(self.gate.found()),
            total: self.gate.expected(),
        }
    }
}
