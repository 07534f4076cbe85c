//! Units of work, and the record of all that is left to do.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::graph::Graph;
use crate::subproblem::Task;

#[derive(Clone, Debug)]
pub(crate) enum Work<T> {
    /// The selected roots among these ranks.
    Roots(Range<u32>),
    Task(T),
}

/// The work that is left. It does not depend on how the rest was done, so any machine can go on from it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Frontier<T = Task> {
    /// Ascending and disjoint.
    pub roots: Vec<Range<u32>>,
    pub tasks: Vec<T>,
}

impl<T> Default for Frontier<T> {
    fn default() -> Self {
        Self { roots: Vec::new(), tasks: Vec::new() }
    }
}

impl<T> Frontier<T> {
    pub fn is_empty(&self) -> bool {
        self.roots.is_empty() && self.tasks.is_empty()
    }

    pub fn of(all: impl IntoIterator<Item = Work<T>>) -> Self {
        let mut frontier = Self::default();
        for work in all {
            match work {
                Work::Roots(ranks) if ranks.is_empty() => {}
                Work::Roots(ranks) => frontier.roots.push(ranks),
                Work::Task(task) => frontier.tasks.push(task),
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

impl Frontier {
    /// Whether `graph` could have left this work, for a frontier that was read from a file.
    pub fn fits(&self, graph: &Graph) -> bool {
        let vertices = graph.shape().vertices;
        let ends = self.roots.iter().flat_map(|ranks| [ranks.start, ranks.end]);
        let is_in_reach = |task: &Task| {
            task.product.iter().all(|product| product.factor.most() as usize <= graph.core_bound())
        };
        ends.chain([vertices]).is_sorted()
            && self.tasks.iter().all(|task| task.root.0 < vertices && is_in_reach(task))
    }
}

/// Which of `ranges`, which ascend, meet `bounds`.
pub(super) fn overlapping(ranges: &[Range<u32>], bounds: Range<u32>) -> Range<usize> {
    let first = ranges.partition_point(|ranks| ranks.end <= bounds.start);
    first..first + ranges[first..].partition_point(|ranks| ranks.start < bounds.end)
}

/// The parts of `ranges` that lie within `bounds`.
pub(super) fn clip(ranges: &[Range<u32>], bounds: Range<u32>) -> Vec<Range<u32>> {
    let met = ranges[overlapping(ranges, bounds.clone())].iter();
    let clipped = met.map(|ranks| ranks.start.max(bounds.start)..ranks.end.min(bounds.end));
    clipped.filter(|ranks| !ranks.is_empty()).collect()
}

/// Cuts ranges into about `count` pieces, none of them so short that queueing it costs much.
pub(super) fn even_pieces<T>(ranges: &[Range<u32>], count: usize) -> Vec<Work<T>> {
    const SHORTEST: usize = 1024;
    let length = ranges.iter().map(Range::len).sum::<usize>().div_ceil(count).max(SHORTEST);
    let piece = |start: u32, end: u32| Work::Roots(start..end.min(start.saturating_add(length as u32)));
    ranges
        .iter()
        .flat_map(|ranks| ranks.clone().step_by(length).map(|start| piece(start, ranks.end)))
        .collect()
}

/// The order in which roots are taken. One thread follows it exactly, and several roughly.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Order {
    /// The top ranks are the dense cores, so they go first, and the cheap roots fill the gaps at the
    /// end. Each piece ascends, which keeps reads sequential.
    DensestFirst,
    Ascending,
    Descending,
}

impl Order {
    /// Cuts ranges into pieces that start small and grow.
    pub fn pieces<T>(self, ranges: &[Range<u32>], threads: usize) -> Vec<Work<T>> {
        const LONGEST: u32 = 1 << 15;
        let mut ranges = ranges.to_vec();
        let mut pieces = Vec::new();
        let mut taken = 0;
        if self != Self::Ascending {
            ranges.reverse();
        }
        for Range { mut start, mut end } in ranges {
            while start < end {
                let length = (taken / (4 * threads as u32)).clamp(1, LONGEST).min(end - start);
                pieces.push(Work::Roots(if self == Self::Ascending {
                    start += length;
                    start - length..start
                } else {
                    end -= length;
                    end..end + length
                }));
                taken += length;
            }
        }
        // The lowest ranks have the least X, so they give their answers soonest. That matters to a
        // limit and to `head` on a graph too dense ever to finish.
        if self == Self::DensestFirst && !pieces.is_empty() {
            pieces.rotate_right(1);
        }
        pieces
    }

    /// The halves of `ranks`, with the one to do next last.
    pub(super) fn halves<T>(self, ranks: Range<u32>) -> impl Iterator<Item = Work<T>> {
        let middle = ranks.start.midpoint(ranks.end);
        let lower = ranks.start..middle;
        let upper = middle..ranks.end;
        let halves = if self == Self::Descending { [lower, upper] } else { [upper, lower] };
        halves.into_iter().filter(|half| !half.is_empty()).map(Work::Roots)
    }
}
