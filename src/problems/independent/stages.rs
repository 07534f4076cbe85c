//! The search as a [`Problem`]. A root reduces its component and solves the easy pieces. The hard ones
//! are put aside for a second run, so that none of them keeps any component from a first answer.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::AtomicU8;
use std::sync::atomic::Ordering::Relaxed;

use super::components::Components;
use super::piece::{PieceLimits, PieceSearch, PieceTask};
use super::reduce::reduce;
use super::sparse::SparseGraph;
use super::unfolding::Unfolding;
use crate::engine::{Context, Gate, Measure, Problem};
use crate::error::Result;
use crate::graph::{Rank, Side};
use crate::problems::maximum::Units;

/// The flags of a vertex: its component has an answer, and it is in the set.
pub(super) const ANSWERED: u8 = 1;
pub(super) const CHOSEN: u8 = 2;

pub(super) struct IndependentSets<'a> {
    pub components: &'a Components,
    pub weight_of: &'a (dyn Fn(Rank) -> Units + Sync),
    pub flags: &'a [AtomicU8],
    pub limits: PieceLimits,
    /// Set for the second run, whose progress is told in steps.
    pub steps: Option<&'a Gate>,
}

#[derive(Default)]
pub(super) struct Findings {
    /// A bound for all that is not in `open`.
    pub upper_bound: Units,
    pub open: Vec<OpenComponent>,
}

/// A component with its hard pieces.
pub(super) struct OpenComponent {
    members: Vec<Rank>,
    is_chosen: Vec<bool>,
    unfolding: Unfolding,
    pub pieces: Vec<Arc<PieceSearch>>,
}

impl OpenComponent {
    /// Writes the best set so far to `flags`, and gives a bound for the hard pieces.
    pub fn close(mut self, flags: &[AtomicU8]) -> Units {
        self.pieces.iter().for_each(|piece| piece.choose(&mut self.is_chosen));
        self.unfolding.apply(&mut self.is_chosen);
        for (member, is_chosen) in self.members.iter().zip(self.is_chosen) {
            flags[member.index()].store(if is_chosen { ANSWERED | CHOSEN } else { ANSWERED }, Relaxed);
        }
        self.pieces.iter().map(|piece| piece.upper_bound()).sum()
    }
}

impl Problem for IndependentSets<'_> {
    type Scratch = Findings;
    type Task = PieceTask;
    type Summary = Findings;

    fn scratch(&self) -> Result<Findings> {
        Ok(Findings::default())
    }

    fn solve_roots(
        &self,
        findings: &mut Findings,
        roots: Range<u32>,
        context: &Context<'_, PieceTask>,
        _deferred: &mut Vec<PieceTask>,
    ) -> Result<Range<u32>> {
        let mut later = context.loader.reader(Side::Later);
        context.each_root(roots, |root| {
            let Some(members) = self.components.members(root) else { return Ok(()) };
            let weights = members.iter().copied().map(self.weight_of).collect();
            let mut edges = Vec::new();
            for &member in &members {
                edges.extend(self.components.edges_from(member, later.of(member)?));
            }
            let graph = SparseGraph::new(weights, edges);
            let kernel = reduce(&graph, &[], context.gate);
            drop(graph);
            findings.upper_bound += kernel.unfolding.gain;
            let is_chosen = vec![false; members.len()];
            let mut component =
                OpenComponent { members, is_chosen, unfolding: kernel.unfolding, pieces: Vec::new() };
            for piece in kernel.pieces {
                let search = PieceSearch::begin(piece, context, self.limits);
                if search.is_proved() {
                    findings.upper_bound += search.upper_bound();
                    search.choose(&mut component.is_chosen);
                } else {
                    component.pieces.push(Arc::new(search));
                }
            }
            if component.pieces.is_empty() {
                component.close(self.flags);
            } else {
                findings.open.push(component);
            }
            Ok(())
        })
    }

    fn solve_task(
        &self,
        _: &mut Findings,
        task: PieceTask,
        context: &Context<'_, PieceTask>,
        _deferred: &mut Vec<PieceTask>,
    ) -> Result<()> {
        task.execute(context, self.limits);
        Ok(())
    }

    fn take_summary(&self, findings: &mut Findings) -> Result<Findings> {
        Ok(std::mem::take(findings))
    }

    fn merge(mut first: Findings, second: Findings) -> Findings {
        first.upper_bound += second.upper_bound;
        first.open.extend(second.open);
        first
    }

    fn progress(&self) -> Option<Measure> {
        self.steps.map(|gate| Measure { unit: "steps", done: gate.found(), total: None })
    }
}
