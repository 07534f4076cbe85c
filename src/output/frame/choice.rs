//! Chooses between the known matches and zstd's search for more.
//!
//! Where neighbours are numbered in turn, as in road maps and crawls, lines repeat in ways that only
//! a search finds. So now and then a frame is made both ways, and the outcome holds until the next.

use super::{FrameEncoder, Parsed, StockEncoder};
use crate::bits::Level;
use crate::error::Result;

/// A search takes several times as long, so trials must be rare.
const FRAMES_A_TRIAL: usize = 64;
/// The search is worth its time if the known matches give a frame this much larger.
const TOLERATED_GROWTH: f64 = 1.2;

pub(in crate::output) struct AdaptiveEncoder {
    direct: FrameEncoder,
    frames: usize,
    is_searching: bool,
}

impl AdaptiveEncoder {
    pub fn new(level: Level) -> Result<Self> {
        Ok(Self { direct: FrameEncoder::new(level)?, frames: 0, is_searching: false })
    }

    pub fn stock(&mut self) -> &mut StockEncoder {
        &mut self.direct.stock
    }

    /// Appends one frame to `out`.
    pub fn encode(&mut self, parsed: &Parsed<'_>, out: &mut Vec<u8>) -> Result<()> {
        // The start of a run is often unlike the rest, so the first trials come sooner.
        let is_trial = self.frames.is_multiple_of(FRAMES_A_TRIAL) || [4, 16].contains(&self.frames);
        self.frames += 1;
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
        out.drain(if self.is_searching { start..middle } else { middle..out.len() });
        Ok(())
    }
}
