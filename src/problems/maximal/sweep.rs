//! One thread: takes roots and tasks to their cliques, by the cheapest way to their rows.

use std::ops::Range;

use super::algorithm::Algorithm;
use super::bit_rows::Sparse;
use super::papers::{WholeGraph, WholeGraphSolver};
use super::solver::RootSolver;
use crate::bits::{Isa, LEAF, Rank};
use crate::engine::{Context, Pause};
use crate::error::{ErrorKind, Result};
use crate::problems::Report;
use crate::subproblem::{Loader, Narrowed, PlaceTable, Task, with_rows};

pub(crate) struct Sweep {
    solver: RootSolver,
    whole: WholeGraphSolver,
    table: PlaceTable,
    /// Only for the default algorithm.
    sparse: Option<Box<Sparse>>,
}

impl Sweep {
    pub fn new(algorithm: Algorithm, scratch_bytes: u64, least_factorised: usize) -> Self {
        Self {
            solver: RootSolver::new(algorithm, scratch_bytes as usize).factorising_from(least_factorised),
            whole: WholeGraphSolver::default(),
            table: PlaceTable::default(),
            sparse: (algorithm == Algorithm::Auto).then(Box::default),
        }
    }

    /// Searches roots until a pause, and gives those that it did not reach.
    pub(super) fn roots<I: Isa>(
        &mut self,
        isa: I,
        mut roots: Range<u32>,
        context: &Context<'_, Task>,
        whole: Option<&WholeGraph<'_>>,
        report: &mut Report<'_>,
    ) -> Result<Range<u32>> {
        let is_plain = whole.is_none() && context.selection.listed_roots().is_none();
        isa.run(
            #[inline(always)]
            || {
                while !roots.is_empty() {
                    let next = if is_plain {
                        self.first_roots(isa, roots.clone(), &context.loader, report)
                    } else {
                        None
                    };
                    if next.is_none() {
                        self.task(isa, &context.selection.task(Rank(roots.start)), context, whole, report)?;
                    }
                    roots.start = next.unwrap_or(roots.start + 1);
                    if report.is_paused() || !report.deferred.is_empty() {
                        break;
                    }
                }
                Ok(roots)
            },
        )
    }

    /// Solves at least the first of `roots`, and gives the next, unless that one needs [`Self::task`].
    #[inline(always)]
    fn first_roots<I: Isa>(
        &mut self,
        isa: I,
        roots: Range<u32>,
        loader: &Loader<'_>,
        report: &mut Report<'_>,
    ) -> Option<u32> {
        /// How many roots ahead the sink hears which labels it will need.
        const LABEL_LEAD: u32 = 2;
        let root = Rank(roots.start);
        if let Some(mapped) = loader.mapped() {
            let is_small = |root: u32| mapped.later.span(Rank(root)).len() <= LEAF as usize;
            if let Some(sparse) = self
                .sparse
                .as_mut()
                .filter(|_| report.sizes.min <= LEAF + 1 && roots.clone().take(4).all(is_small))
            {
                let next = sparse.solve(isa, mapped.later, mapped.earlier, roots, report);
                if next > root.0 {
                    return Some(next);
                }
            }
            report.expect(|| mapped.later.of(Rank(root.0.wrapping_add(LABEL_LEAD))));
            let source = &mut mapped.source(isa, root, loader.least_excluded, &mut self.table);
            self.solver.solve_root(isa, root, source, report).ok()?;
        } else {
            self.solver.solve_root(isa, root, &mut loader.batch?.rows(root)?, report).ok()?;
        }
        Some(root.0 + 1)
    }

    #[inline(never)]
    pub(super) fn task<I: Isa>(
        &mut self,
        isa: I,
        task: &Task,
        context: &Context<'_, Task>,
        whole: Option<&WholeGraph<'_>>,
        report: &mut Report<'_>,
    ) -> Result<()> {
        if let Some(whole) = whole.filter(|_| task.product.is_none()) {
            self.whole.solve(whole, task, report);
            return Ok(());
        }
        match self.load_and_solve(isa, task, &context.loader, report) {
            // Nothing is reported until the rows are whole, so the task can simply wait for the next run.
            Err(error) if error.kind() == ErrorKind::Incomplete => {
                context.gate.pause.raise(Pause::STOP);
                report.deferred.push(task.clone());
                Ok(())
            }
            outcome => outcome,
        }
    }

    fn load_and_solve<I: Isa>(
        &mut self,
        isa: I,
        task: &Task,
        loader: &Loader<'_>,
        report: &mut Report<'_>,
    ) -> Result<()> {
        with_rows!(*loader, isa, task.root, &mut self.table, rows => {
            if self.solver.solve(isa, task, rows, report).is_err() {
                self.solver.solve_or_split(task, &mut Narrowed::around(rows, &task.chosen), report);
            }
        })
    }
}
