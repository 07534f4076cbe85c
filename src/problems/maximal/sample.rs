//! Knuth's estimate of a search tree: follow one random path, and weigh each node by the inverse
//! of its chance ("Estimating the efficiency of backtrack programs", 1975).
//!
//! Only exactly rounded arithmetic is used, so the same seed gives the same figures on any machine.

use super::search::MaximalSearch;
use crate::bits::{Isa, with_isa};
use crate::error::{ErrorKind, Result};
use crate::graph::Rank;
use crate::problems::SizeRange;
use crate::problems::maximal::tree::Node;
use crate::random::Random;
use crate::subproblem::{PlaceTable, RowSource, Rows, with_rows};

/// One root's rows, and the top of its tree.
pub(super) struct SampledRoot {
    pub later: Vec<Rank>,
    pub rows: Rows,
    pub top: Node,
}

impl MaximalSearch<'_> {
    /// `None` when the root plainly has no wanted clique. Also gives the number of the root's neighbours.
    pub(super) fn sample(&self, root: Rank, table: &mut PlaceTable) -> Result<(Option<SampledRoot>, u64)> {
        match with_isa!(self.engine.level, isa => self.sample_with(isa, root, table)) {
            // After a stop, whatever was sampled is thrown away.
            Err(error) if error.kind() == ErrorKind::Incomplete => Ok((None, 0)),
            outcome => outcome,
        }
    }

    /// Builds the rows of `root` and drops them, for whoever times that.
    pub fn load_rows(&self, root: Rank, table: &mut PlaceTable) -> Result<()> {
        self.sample(root, table).map(drop)
    }

    fn sample_with(
        &self,
        isa: impl Isa,
        root: Rank,
        table: &mut PlaceTable,
    ) -> Result<(Option<SampledRoot>, u64)> {
        with_rows!(self.engine.loader(), isa, root, table, source => {
            let rows = isa.run(#[inline(always)] || Rows::sketch(isa, source));
            let sample = rows.and_then(|rows| {
                let top = Node::start(&rows, source.later(), &self.engine.selection.task(root))?;
                Some(SampledRoot { later: source.later().to_vec(), rows, top })
            });
            (sample, (source.later().len() + source.earlier_count()) as u64)
        })
    }
}

/// The end of one random path.
pub(super) struct RandomPath {
    /// The estimated number of nodes with more than a few candidates, and of their branches.
    pub nodes: f64,
    pub branches: f64,
    /// The rows that the walk itself read.
    pub effort: u64,
}

/// How much likelier a branch is taken for each further candidate, up to `LONGEST_LEAD` of them.
const GROWTH: f64 = 1.2;
const LONGEST_LEAD: u32 = 24;

#[inline(always)]
pub(super) fn walk(
    rows: &Rows,
    mut node: Node,
    small: u32,
    sizes: SizeRange,
    random: &mut Random,
) -> RandomPath {
    let mut walk = RandomPath { nodes: 0.0, branches: 0.0, effort: 0 };
    let mut weight = 1.0;
    while node.candidates() > small {
        walk.effort += node.rows();
        let branches = node.branches(rows);
        walk.nodes += weight;
        walk.branches += weight * branches.len() as f64;
        let most = branches.iter().map(|&(_, size)| size).max().unwrap_or(0);
        let chance = |size: u32| match node.depth() < sizes.max && node.depth() + 1 + size >= sizes.min {
            true => (0..LONGEST_LEAD.saturating_sub(most - size)).fold(1.0, |chance, _| chance * GROWTH),
            false => 0.0,
        };
        let chances: Vec<f64> = branches.iter().map(|&(_, size)| chance(size)).collect();
        let total: f64 = chances.iter().sum();
        let mut drawn = random.unit() * total;
        let is_drawn = |&chance: &f64| {
            drawn -= chance;
            drawn < 0.0
        };
        let Some(taken) = chances.iter().position(is_drawn) else { return walk };
        weight *= total / chances[taken];
        node = node.child(rows, &branches, taken);
    }
    walk
}
