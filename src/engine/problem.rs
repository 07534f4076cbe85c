//! What a question tells the engine, and what the engine gives each of its threads.

use std::ops::Range;

use super::gate::Gate;
use super::selection::Selection;
use super::work::{Order, Work};
use crate::bits::{Level, Rank};
use crate::error::Result;
use crate::subproblem::Loader;

/// A question that is answered root by root.
///
/// While [`Gate::pause`] is raised, a search should soon return, and put what it has not done in
/// `deferred`. Stealing, checkpoints and stopping all rest on that.
pub(crate) trait Problem: Sync {
    /// What one thread works with, and what it has found.
    type Scratch: Send;
    /// A piece of a root that another thread can take over.
    type Task: Clone + Send;
    /// The answer for some of the roots.
    type Summary: Default + Send;

    fn scratch(&self) -> Result<Self::Scratch>;

    /// Solves at least one of `roots`, and gives those that it did not reach.
    fn solve_roots(
        &self,
        scratch: &mut Self::Scratch,
        roots: Range<u32>,
        context: &Context<'_, Self::Task>,
        deferred: &mut Vec<Self::Task>,
    ) -> Result<Range<u32>>;

    fn solve_task(
        &self,
        scratch: &mut Self::Scratch,
        task: Self::Task,
        context: &Context<'_, Self::Task>,
        deferred: &mut Vec<Self::Task>,
    ) -> Result<()>;

    /// The root whose rows `task` loads. Out of core, the task then waits until they have been read.
    fn root_of(_task: &Self::Task) -> Option<Rank> {
        None
    }

    /// What a thread has found since the last call. Anything that it buffers is passed on.
    fn take_summary(&self, scratch: &mut Self::Scratch) -> Result<Self::Summary>;

    fn merge(first: Self::Summary, second: Self::Summary) -> Self::Summary;

    fn order(&self) -> Order {
        Order::DensestFirst
    }

    /// Called often while someone watches. `None` measures progress in roots.
    fn progress(&self) -> Option<Measure> {
        None
    }
}

/// How far a search has come.
pub(crate) struct Measure {
    pub unit: &'static str,
    pub done: u64,
    pub total: Option<u64>,
}

/// What a thread may use while it solves one piece of work.
pub(crate) struct Context<'a, T> {
    pub loader: Loader<'a>,
    pub level: Level,
    pub selection: &'a Selection,
    pub gate: &'a Gate,
    pub order: Order,
    /// Queues a task at once, for a search that shares its work without returning.
    pub share: &'a dyn Fn(T),
}

impl<T> Context<'_, T> {
    /// Solves `roots` one at a time until a pause, and gives those that are left.
    pub fn each_root(
        &self,
        mut roots: Range<u32>,
        mut solve: impl FnMut(Rank) -> Result<()>,
    ) -> Result<Range<u32>> {
        while let Some(root) = if self.order == Order::Descending { roots.next_back() } else { roots.next() }
        {
            solve(Rank(root))?;
            if self.gate.pause.is_raised() {
                break;
            }
        }
        Ok(roots)
    }

    /// Gives what is left of `work`, the largest pieces first.
    pub fn execute<P>(&self, problem: &P, scratch: &mut P::Scratch, work: Work<T>) -> Result<Vec<Work<T>>>
    where
        P: Problem<Task = T>,
    {
        let mut left = Vec::new();
        let mut deferred = Vec::new();
        match work {
            Work::Task(task) => problem.solve_task(scratch, task, self, &mut deferred)?,
            Work::Roots(ranks) => {
                for run in self.selection.runs(ranks.clone()) {
                    let rest = run.end..ranks.end;
                    let unsolved = problem.solve_roots(scratch, run, self, &mut deferred)?;
                    if !unsolved.is_empty() || !deferred.is_empty() || self.gate.pause.is_raised() {
                        left.extend([rest, unsolved].into_iter().flat_map(|ranks| self.order.halves(ranks)));
                        break;
                    }
                }
            }
        }
        left.extend(deferred.into_iter().rev().map(Work::Task));
        Ok(left)
    }
}
