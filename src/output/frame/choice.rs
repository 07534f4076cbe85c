//! Chooses between the known matches and zstd's search for more.
//!
//! Where neighbours are numbered in turn, as in road maps and crawls, lines repeat in ways that only
//! a search finds. So now and then a frame is made both ways, and the outcome holds until the next.

use super::{FrameEncoder, Parsed, StockEncoder};
use crate::bits::Level;
use crate::error::Result;

/// The frames between two trials. A search takes several times as long, so trials soon grow rare while it
/// loses. While it wins they cost little, and the start of a run is often unlike the rest.
const SHORTEST_GAP: usize = 4;
const LONGEST_SEARCHING_GAP: usize = 8;
const LONGEST_GAP: usize = 256;
/// The search is worth its time if the known matches give a frame this much larger.
const TOLERATED_GROWTH: f64 = 1.2;

pub(in crate::output) struct AdaptiveEncoder {
    direct: FrameEncoder,
    gap: usize,
    until_trial: usize,
    is_searching: bool,
}

impl AdaptiveEncoder {
    pub fn new(level: Level) -> Result<Self> {
        Ok(Self { direct: FrameEncoder::new(level)?, gap: SHORTEST_GAP, until_trial: 0, is_searching: false })
    }

    /// Leaves zstd only what cannot be written directly.
    pub fn forgo_trials(&mut self) {
        self.until_trial = usize::MAX;
    }

    pub fn stock(&mut self) -> &mut StockEncoder {
        &mut self.direct.stock
    }

    /// Appends one frame to `out`.
    pub fn encode(&mut self, parsed: &Parsed<'_>, out: &mut Vec<u8>) -> Result<()> {
        let is_trial = self.until_trial == 0;
        self.until_trial = self.until_trial.saturating_sub(1);
        match (is_trial, self.is_searching) {
            (true, _) => self.try_both(parsed, out),
            (false, true) => self.stock().encode(parsed.content, out),
            (false, false) => self.direct.encode(parsed, out),
        }
    }

    fn try_both(&mut self, parsed: &Parsed<'_>, out: &mut Vec<u8>) -> Result<()> {
        let start = out.len();
        self.direct.encode(parsed, out)?;
        let middle = out.len();
        self.stock().encode(parsed.content, out)?;
        self.is_searching = (middle - start) as f64 > TOLERATED_GROWTH * (out.len() - middle) as f64;
        self.until_trial = self.gap.min(if self.is_searching { LONGEST_SEARCHING_GAP } else { LONGEST_GAP });
        self.gap = 2 * self.until_trial;
        out.drain(if self.is_searching { start..middle } else { middle..out.len() });
        Ok(())
    }
}
