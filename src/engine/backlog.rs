//! The work that the threads have not been given yet, because what it reads is not in memory.

use std::ops::Range;

use super::selection::Selection;
use super::work::{Frontier, Work, clip, overlapping};
use crate::graph::Rank;

pub(super) struct Backlog<T> {
    /// Ascending and disjoint.
    roots: Vec<Range<u32>>,
    /// Each with its root, ascending.
    tasks: Vec<(Rank, T)>,
}

impl<T: Clone> Backlog<T> {
    pub fn new(roots: Vec<Range<u32>>, mut tasks: Vec<(Rank, T)>) -> Self {
        tasks.sort_by_key(|&(root, _)| root);
        Self { roots, tasks }
    }

    /// Removes the work whose roots lie in `span`.
    pub fn take(&mut self, span: Range<u32>) -> Frontier<T> {
        let roots = clip(&self.roots, span.clone());
        let met = overlapping(&self.roots, span.clone());
        let outside = [0..span.start, span.end..u32::MAX].map(|side| clip(&self.roots[met.clone()], side));
        self.roots.splice(met, outside.concat());
        let before = |rank: u32| self.tasks.partition_point(|(root, _)| root.0 < rank);
        let tasks = before(span.start)..before(span.end);
        Frontier { roots, tasks: self.tasks.drain(tasks).map(|(_, task)| task).collect() }
    }

    pub fn work(&self) -> impl Iterator<Item = Work<T>> {
        let tasks = self.tasks.iter().map(|(_, task)| Work::Task(task.clone()));
        self.roots.iter().cloned().map(Work::Roots).chain(tasks)
    }

    pub fn root_set(&self) -> RootSet {
        let of_tasks = self.tasks.iter().map(|(root, _)| root.0..root.0 + 1);
        RootSet { ranges: self.roots.clone(), of_tasks: united(of_tasks.collect()) }
    }
}

/// The roots that some work will load.
pub(super) struct RootSet {
    /// Only the selected ranks among these are roots.
    ranges: Vec<Range<u32>>,
    of_tasks: Vec<Range<u32>>,
}

impl RootSet {
    pub fn of(selection: &Selection) -> Self {
        Self { ranges: vec![selection.ranks.clone()], of_tasks: Vec::new() }
    }

    /// From the first to the last that lies in `span`, selected or not.
    pub fn extent(&self, span: Range<u32>) -> Option<Range<u32>> {
        let extent = |ranges: &[Range<u32>]| {
            let met = &ranges[overlapping(ranges, span.clone())];
            Some(met.first()?.start.max(span.start)..met.last()?.end.min(span.end))
        };
        let extents = extent(&self.ranges).into_iter().chain(extent(&self.of_tasks));
        extents.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).filter(|ranks| !ranks.is_empty())
    }

    /// Those in `span`, in ascending runs.
    pub fn runs(&self, selection: &Selection, span: Range<u32>) -> Vec<Range<u32>> {
        let selected = clip(&self.ranges, span.clone()).into_iter().flat_map(|ranks| selection.runs(ranks));
        united(selected.chain(clip(&self.of_tasks, span)).collect())
    }
}

/// Ascending, with those that touch or overlap joined.
fn united(mut ranges: Vec<Range<u32>>) -> Vec<Range<u32>> {
    ranges.sort_by_key(|ranks| ranks.start);
    ranges.dedup_by(|next, last| {
        let touches = next.start <= last.end;
        if touches {
            last.end = last.end.max(next.end);
        }
        touches
    });
    ranges
}
