//! The choices that never change an answer. Small values take a small graph down a large one's paths.

use crate::bits::Level;
use crate::error::Result;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Tuning {
    /// `None` takes the best that the processor has.
    pub level: Option<Level>,
    /// The most scratch that a thread gets, whatever the memory cap allows.
    pub scratch_bytes: u64,
    /// The most of the graph that is held at a time. `None` leaves that to the memory cap.
    pub graph_bytes: Option<u64>,
    /// With `graph_bytes`, whether the later lists are mapped all the same, so that only the earlier stream.
    pub maps_later_lists: bool,
    /// The most that a search spills to disk at a time.
    pub spill_bytes: u64,
    /// With fewer candidates, a branch is over sooner than it could be handed back.
    pub least_deferred: u32,
    /// With fewer candidates, a node is counted sooner than it could be factorised.
    pub least_factorised: usize,
    /// Communities record up to this many cliques without counting them first.
    pub most_uncounted: u64,
    /// Whether branches are handed back even while no thread waits for one.
    pub splits_eagerly: bool,
}

impl Tuning {
    pub const DEFAULT: Self = Self {
        level: None,
        scratch_bytes: u64::MAX,
        graph_bytes: None,
        maps_later_lists: false,
        spill_bytes: u64::MAX,
        least_deferred: 30,
        least_factorised: 36,
        most_uncounted: 1 << 22,
        splits_eagerly: false,
    };

    pub fn level(&self) -> Result<Level> {
        self.level.map_or_else(Level::detect, Ok)
    }
}
