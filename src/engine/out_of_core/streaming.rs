//! With the later lists mapped, the roots' earlier lists are read once, a window at a time.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use super::feed::search_while_reading;
use crate::engine::problem::Problem;
use crate::engine::rounds::Rounds;
use crate::error::{MIB, Result};
use crate::graph::{BLOCK_BYTES, Side};
use crate::subproblem::Loaded;

/// One waits for the disk while the others check what they have read.
const READERS: usize = 3;
/// How many windows share the space: some being read, and the others searched.
const WINDOWS: u64 = 8;
const MOST_WINDOW_BYTES: u64 = 8 * MIB;
/// A mapping of offsets and one of lists each reach into a block at either end.
const EDGE_BYTES: u64 = 4 * BLOCK_BYTES;

/// Leaves in the backlog any root whose earlier list alone is larger than `space`.
pub(in crate::engine) fn stream_earlier_lists<P: Problem>(
    rounds: &mut Rounds<'_, '_, '_, P>,
    space: u64,
) -> Result<()> {
    let graph = rounds.watch.engine.graph;
    let roots = rounds.workers.queues.backlog().root_set();
    let window_bytes = (space / WINDOWS).min(MOST_WINDOW_BYTES);
    let next_rank = Mutex::new(0);
    let next_window = || -> Result<Option<Range<u32>>> {
        let mut next_rank = next_rank.lock().unwrap_or_else(PoisonError::into_inner);
        let Some(rest) = roots.extent(*next_rank..u32::MAX) else { return Ok(None) };
        let window = graph.window(Side::Earlier, rest, window_bytes)?;
        *next_rank = window.end;
        Ok(roots.extent(window))
    };
    search_while_reading(rounds, &mut [(); READERS], space, |(), feed| {
        let Some(span) = next_window()? else { return Ok(false) };
        let bytes = graph.lists_bytes(Side::Earlier, span.clone())?.saturating_add(EDGE_BYTES.min(space / 2));
        let load = || graph.map_lists(Side::Earlier, span.clone()).map(Loaded::Earlier);
        if bytes > space { Ok(true) } else { feed.deliver(span.clone(), bytes, load) }
    })
}
