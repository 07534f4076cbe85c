//! One thread's scratch, and the choice of kernel for each subproblem.

use super::bit_rows::{Wide, solve_leaf_root};
use super::papers::{Degen, TooLarge, greedy};
use crate::bits::{Isa, LEAF, Portable, set};
use crate::graph::{Rank, Side};
use crate::problems::Report;
use crate::problems::maximal::algorithm::Algorithm;
use crate::problems::maximal::tree::Node;
use crate::subproblem::{Excluded, RowSource, Rows, Task};

/// What the search makes of a row's bytes at most: its copy in a squeezed node, sorted, and in the stack.
const SCRATCH_PER_ROW_BYTE: usize = 6;

#[derive(Default)]
pub(crate) struct RootSolver {
    algorithm: Algorithm,
    scratch_bytes: usize,
    rows: Rows,
    /// The root whose rows are loaded, kept because its tasks come one after another.
    loaded: Option<(Rank, Excluded)>,
    wide: Wide,
    degen: Degen,
}

impl RootSolver {
    /// Where a count allows it, nodes of at least `candidates` are factorised.
    pub fn factorising_from(mut self, candidates: usize) -> Self {
        self.wide.least_factorised = Some(candidates);
        self
    }

    /// Uses about `scratch_bytes` beside the square of the candidates' own rows.
    pub fn new(algorithm: Algorithm, scratch_bytes: usize) -> Self {
        Self { algorithm, scratch_bytes, ..Self::default() }
    }

    #[inline(always)]
    pub fn solve_root<I: Isa, S: RowSource>(
        &mut self,
        isa: I,
        root: Rank,
        source: &mut S,
        report: &mut Report<'_>,
    ) -> Result<(), TooLarge> {
        if source.later().len() + 1 < report.sizes.min as usize {
            Ok(())
        } else if source.later().len() <= LEAF as usize && self.algorithm == Algorithm::Auto {
            solve_leaf_root(isa, root, source, report);
            Ok(())
        } else {
            self.solve(isa, &Task::whole(root), source, report)
        }
    }

    /// `source` holds the whole subproblem of the task's root.
    #[inline(never)]
    pub fn solve<I: Isa, S: RowSource>(
        &mut self,
        isa: I,
        task: &Task,
        source: &mut S,
        report: &mut Report<'_>,
    ) -> Result<(), TooLarge> {
        isa.run(
            #[inline(always)]
            || {
                report.begin(task.root, source.later());
                if self.algorithm != Algorithm::Degen {
                    let excluded = match self.loaded {
                        Some((root, excluded)) if root == task.root => excluded,
                        _ => self.load(isa, source, &[], report.needed()),
                    };
                    self.loaded = (!source.has_failed()).then_some((task.root, excluded));
                    if excluded != Excluded::Partial {
                        self.search(isa, task, excluded, report);
                        return Ok(());
                    }
                }
                if task.product.is_some() {
                    return Err(TooLarge);
                }
                let excluded = source.earlier_count();
                let fill = &mut |side: Side, at: usize, row: &mut [u64]| {
                    isa.run(
                        #[inline(always)]
                        || source.fill(side, at, row),
                    );
                    !source.has_failed()
                };
                self.degen.solve(task, excluded, fill, self.scratch_bytes / 2, report)
            },
        )
    }

    /// For a task that was [`TooLarge`]: solves it if the rows that concern it fit, and otherwise
    /// hands back its branches, each of which concerns fewer rows. `source` need only have, as P,
    /// the chosen vertices and their common neighbours.
    pub fn solve_or_split(&mut self, task: &Task, source: &mut impl RowSource, report: &mut Report<'_>) {
        report.begin(task.root, source.later());
        let Some(chosen) = task.chosen_places(source.later()) else { return };
        let isa = Portable;
        self.loaded = None;
        let required =
            set::of(source.later().len(), chosen.into_iter().chain(task.settled_places(source.later())));
        match self.load(isa, source, &required, 0) {
            Excluded::Partial => {
                let Some(mut node) = Node::start(&self.rows, source.later(), task) else { return };
                let branches = node.branches(&self.rows);
                let child = |at: usize| Task {
                    product: task.product.clone(),
                    ..node.child(&self.rows, &branches, at).task(task.root, source.later())
                };
                report.deferred.extend((0..branches.len()).map(child));
            }
            excluded => self.search(isa, task, excluded, report),
        }
    }

    /// Counts a subproblem without a clique of `needed` candidates, or that cannot be read, as covered.
    #[inline(always)]
    fn load(
        &mut self,
        isa: impl Isa,
        source: &mut impl RowSource,
        required: &[u64],
        needed: u32,
    ) -> Excluded {
        let size = source.later().len();
        self.rows.reset(size);
        // Whichever of P and X is likelier to settle the root goes first.
        let candidates_first = needed as usize > size / 4 && needed > 2;
        if candidates_first {
            self.rows.load_candidates(isa, source);
            if !self.rows.may_hold_clique(needed) {
                return Excluded::Covering;
            }
        }
        let bytes = Rows::square_bytes(size) + self.scratch_bytes / 2 / SCRATCH_PER_ROW_BYTE;
        let excluded = self.rows.load_excluded(source, required, bytes);
        if !candidates_first && excluded != Excluded::Covering {
            self.rows.load_candidates(isa, source);
        }
        if source.has_failed() { Excluded::Covering } else { excluded }
    }

    #[inline(always)]
    fn search(&mut self, isa: impl Isa, task: &Task, excluded: Excluded, report: &mut Report<'_>) {
        let rows = &self.rows;
        let is_greedy = self.algorithm == Algorithm::Greedy;
        let is_narrow_root = task.is_whole() && (1..=64).contains(&rows.candidates()) && !is_greedy;
        if excluded == Excluded::Covering
            || (is_narrow_root && self.wide.solve_narrow_root(isa, rows, report))
        {
            return;
        }
        let Some(node) = Node::start(rows, report.later(), task) else { return };
        if let Some(product) = &task.product {
            self.wide.solve_product(isa, rows, node, product, report);
        } else if is_greedy {
            greedy::solve(isa, rows, node, report);
        } else {
            let stack_rows = (2 * rows.count()).max(self.scratch_bytes / 2 / SCRATCH_PER_ROW_BYTE / 4);
            self.wide.solve(isa, rows, node, stack_rows, report);
        }
    }
}
