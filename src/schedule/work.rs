//! Units of work, and the record of all that is left to do.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::search::Task;

#[derive(Clone, Debug)]
pub(super) enum Job {
    /// The selected roots among these ranks.
    Roots(Range<u32>),
    Task(Task),
}

/// The work that is left. It does not depend on how the rest was done, so any machine can go on from it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Frontier {
    /// Ascending and disjoint.
    pub roots: Vec<Range<u32>>,
    pub tasks: Vec<Task>,
}

impl Frontier {
    pub fn is_empty(&self) -> bool {
        self.roots.is_empty() && self.tasks.is_empty()
    }

    pub(super) fn of(jobs: impl IntoIterator<Item = Job>) -> Self {
        let mut frontier = Self::default();
        for job in jobs {
            match job {
                Job::Roots(ranks) if ranks.is_empty() => {}
                Job::Roots(ranks) => frontier.roots.push(ranks),
                Job::Task(task) => frontier.tasks.push(task),
            }
        }
        frontier.roots.sort_unstable_by_key(|ranks| ranks.start);
        frontier.roots.dedup_by(|next, last| {
            let touches = last.end == next.start;
            last.end = if touches { next.end } else { last.end };
            touches
        });
        frontier
    }
}

/// The parts of `ranges` that lie within `bounds`.
pub(super) fn clip(ranges: &[Range<u32>], bounds: Range<u32>) -> Vec<Range<u32>> {
    let clipped = ranges.iter().map(|ranks| ranks.start.max(bounds.start)..ranks.end.min(bounds.end));
    clipped.filter(|ranks| !ranks.is_empty()).collect()
}

/// Cuts ranges into jobs. The top ranks are the dense cores, so they go first and in the smallest
/// pieces, and the cheap roots fill the gaps at the end.
pub(super) fn pieces(ranges: &[Range<u32>], threads: usize) -> Vec<Job> {
    const LONGEST: u32 = 1 << 15;
    let (mut jobs, mut taken) = (Vec::new(), 0);
    for mut ranks in ranges.iter().cloned().rev() {
        while !ranks.is_empty() {
            let length = (taken / (4 * threads as u32)).clamp(1, LONGEST).min(ranks.end - ranks.start);
            jobs.push(Job::Roots(ranks.end - length..ranks.end));
            ranks.end -= length;
            taken += length;
        }
    }
    // The lowest ranks have the least X, so their cliques are soonest maximal. That matters to
    // `--limit` and to `head` on a graph too dense ever to finish.
    let lowest = jobs.len().min(1);
    jobs.rotate_right(lowest);
    jobs
}
