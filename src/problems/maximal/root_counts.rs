//! Counts the cliques of each of some ranges of roots, with the ordinary search.

use std::ops::Range;

use super::enumeration::Enumeration;
use super::search::MaximalSearch;
use crate::count::BigCount;
use crate::engine::{Context, Frontier, Gate, Measure, Problem, Work};
use crate::error::Result;
use crate::graph::Rank;
use crate::subproblem::Task;

impl MaximalSearch<'_> {
    /// `ranges` ascend. `None` after a stop.
    pub(super) fn count_by_range(&self, ranges: &[Range<u32>]) -> Result<Option<Vec<BigCount>>> {
        let gate = Gate::new(self.engine.runtime, None);
        let problem = RangeCounts { search: Enumeration::new(self, &gate, &|| Ok(None), 0), ranges };
        let ending =
            self.engine.run(&problem, Frontier::of(ranges.iter().cloned().map(Work::Roots)), &gate)?;
        let mut counts = vec![BigCount::ZERO; ranges.len()];
        ending.summary.iter().for_each(|(range, count)| counts[*range] += count);
        Ok(ending.is_complete.then_some(counts))
    }
}

struct RangeCounts<'a> {
    search: Enumeration<'a, 'a>,
    ranges: &'a [Range<u32>],
}

/// Counts, each with the number of its range.
type Counts = Vec<(usize, BigCount)>;

impl RangeCounts<'_> {
    fn range_of(&self, root: u32) -> usize {
        self.ranges.partition_point(|range| range.end <= root)
    }

    /// Gives `range` all that has been found since the last call.
    fn credit(&self, (scratch, counts): &mut <Self as Problem>::Scratch, range: usize) -> Result<()> {
        let found = self.search.take_summary(scratch)?.cliques;
        match counts.last_mut().filter(|(last, _)| *last == range) {
            Some((_, count)) => *count += &found,
            None => counts.push((range, found)),
        }
        Ok(())
    }
}

impl<'a> Problem for RangeCounts<'a> {
    type Scratch = (<Enumeration<'a, 'a> as Problem>::Scratch, Counts);
    type Task = Task;
    type Summary = Counts;

    fn scratch(&self) -> Result<Self::Scratch> {
        Ok((self.search.scratch()?, Vec::new()))
    }

    fn solve_roots(
        &self,
        scratch: &mut Self::Scratch,
        mut roots: Range<u32>,
        context: &Context<'_, Task>,
        deferred: &mut Vec<Task>,
    ) -> Result<Range<u32>> {
        loop {
            let range = self.range_of(roots.start);
            let within = roots.start..roots.end.min(self.ranges[range].end);
            let left = self.search.solve_roots(&mut scratch.0, within.clone(), context, deferred)?;
            self.credit(scratch, range)?;
            roots.start = if left.is_empty() { within.end } else { left.start };
            if roots.is_empty() || !deferred.is_empty() || context.gate.pause.is_raised() {
                return Ok(roots);
            }
        }
    }

    fn solve_task(
        &self,
        scratch: &mut Self::Scratch,
        task: Task,
        context: &Context<'_, Task>,
        deferred: &mut Vec<Task>,
    ) -> Result<()> {
        let range = self.range_of(task.root.0);
        self.search.solve_task(&mut scratch.0, task, context, deferred)?;
        self.credit(scratch, range)
    }

    fn root_of(task: &Task) -> Option<Rank> {
        Some(task.root)
    }

    fn take_summary(&self, (_, counts): &mut Self::Scratch) -> Result<Counts> {
        Ok(std::mem::take(counts))
    }

    fn merge(mut first: Counts, second: Counts) -> Counts {
        first.extend(second);
        first
    }

    fn progress(&self) -> Option<Measure> {
        self.search.progress()
    }
}
