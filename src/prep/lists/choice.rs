//! Chooses the lists that a pass brings into memory.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use crate::bits::bits;
use crate::error::Result;
use crate::prep::peel::PeelState;
use crate::prep::storage::RankedSet;
use crate::prep::workers::Pool;

/// A vertex whose remaining degree is this far above the core number is not chosen.
const LEVELS: usize = 1 << 12;
/// How many ids one task looks at.
const TASK_IDS: usize = 1 << 14;

/// Makes `chosen` the vertices of later rounds that have the least degrees, and fit in `room` words.
/// A list takes a word more than its degree.
pub(super) fn choose(chosen: &mut RankedSet, state: &PeelState, mut room: u64, workers: Pool) -> Result<()> {
    let level = |degree: u32| (degree.saturating_sub(state.core) as usize).min(LEVELS);
    let tasks = (0..state.cells.len()).step_by(TASK_IDS);
    let needs = workers.for_each_with(
        tasks,
        || Ok(vec![0; LEVELS + 1]),
        |needs, first| {
            for_each_waiting(state, first, |_, degree| needs[level(degree)] += u64::from(degree) + 1);
            Ok(())
        },
    )?;
    // The last level is taken in part: each task gets a share of what room is left.
    let mut last_level = 0;
    let need_of = |level: usize| needs.iter().map(|needs| needs[level]).sum::<u64>();
    while last_level < LEVELS && need_of(last_level) <= room {
        room -= need_of(last_level);
        last_level += 1;
    }
    let room = AtomicU64::new(if last_level < LEVELS { room } else { 0 });
    workers.for_each(chosen.parts(TASK_IDS), |mut part| {
        let mut need = 0;
        part.clear();
        for_each_waiting(state, part.first, |id, degree| {
            part.insert_if(id, level(degree) < last_level);
            need += if level(degree) == last_level { u64::from(degree) + 1 } else { 0 };
        });
        let before = room.fetch_update(Relaxed, Relaxed, |room| Some(room.saturating_sub(need)));
        let mut share = need.min(before.unwrap_or(0));
        if share > 0 {
            for_each_waiting(state, part.first, |id, degree| {
                let fits = level(degree) == last_level && u64::from(degree) < share;
                part.insert_if(id, fits);
                share -= if fits { u64::from(degree) + 1 } else { 0 };
            });
        }
    })
}

/// Shows the vertices of later rounds among one task's ids, each with its remaining degree.
#[inline]
fn for_each_waiting(state: &PeelState, first: usize, mut see: impl FnMut(usize, u32)) {
    let cells = &*state.cells;
    let words = state.live[first / 64..].iter().zip(&state.current[first / 64..]).take(TASK_IDS / 64);
    for ((live, current), first) in words.zip((first..).step_by(64)) {
        bits(live & !current).for_each(|bit| see(first + bit, cells[first + bit]));
    }
}
