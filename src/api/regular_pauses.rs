//! Pauses a run that saves nothing, a few times a second.

use std::time::{Duration, Instant};

use crate::engine::{Checkpoints, Frontier};
use crate::error::Result;
use crate::problems::Tally;

const INTERVAL: Duration = Duration::from_millis(250);

/// At each pause the writers pass on what they hold, and `look` sees the tally. Its error ends the run.
pub(super) struct RegularPauses<F> {
    due: Instant,
    look: F,
}

impl<F: FnMut(&Tally) -> Result<()>> RegularPauses<F> {
    pub fn new(look: F) -> Self {
        Self { due: Instant::now() + INTERVAL, look }
    }
}

impl<F: FnMut(&Tally) -> Result<()>> Checkpoints<Tally> for RegularPauses<F> {
    fn is_due(&self) -> bool {
        Instant::now() >= self.due
    }

    fn is_durable(&self) -> bool {
        false
    }

    fn save(&mut self, found: &Tally, _left: Frontier) -> Result<()> {
        self.due = Instant::now() + INTERVAL;
        (self.look)(found)
    }
}
