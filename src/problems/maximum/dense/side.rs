//! The searches that run in slices beside a long branch and bound. Tabu search raises the best clique.
//! Where a colouring has hardly more classes than that has vertices, a search over those closes the gap.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::partition::ColourClasses;
use super::tabu::TabuSearch;
use super::trail::Step;
use super::transversal::TransversalSearch;
use crate::bits::{Bits, Level, set};
use crate::problems::maximum::solver::Fork;
use crate::subproblem::Subgraph;

pub(crate) type SizeFork = Fork<Subgraph, Step, Arc<AtomicUsize>>;

/// The word operations in a slice of each search.
const TABU_WORK: usize = 1 << 13;
const COLOURING_WORK: usize = 1 << 15;
const TRANSVERSAL_WORK: usize = 1 << 20;
/// For so many slices tabu search is alone, and gets more.
const FIRST_SLICES: u32 = 32;
/// Each class that a clique may miss multiplies the work of the search over the classes.
const WIDEST_GAP: usize = 4;
const RECOLOURINGS: u32 = 4000;

pub(super) struct SideSearches {
    pub top: Arc<SizeFork>,
    slices: u32,
    tabu: Option<TabuSearch>,
    /// Stays `None` for a matrix with fewer edges than gaps, whose independent sets are too hard to find.
    partition: Option<ColourClasses>,
    /// The work that colouring has done beyond its share.
    debt: usize,
    recolourings: u32,
    transversal: Option<TransversalSearch>,
}

impl SideSearches {
    pub fn new(top: Arc<SizeFork>) -> Self {
        Self { top, slices: 0, tabu: None, partition: None, debt: 0, recolourings: 0, transversal: None }
    }

    /// May lower the ceiling of the fork, and give a clique of its matrix.
    pub fn advance<B: Bits>(&mut self, level: Level, to_beat: usize) -> Option<Vec<usize>> {
        let top = Arc::clone(&self.top);
        let matrix = &top.matrix;
        let to_beat = to_beat.saturating_sub(top.trail.len());
        self.slices = self.slices.saturating_add(1);
        if self.slices == FIRST_SLICES && 2 * set::len(&matrix.rows) as usize >= matrix.side().pow(2) {
            self.partition = Some(ColourClasses::new::<B>(matrix));
        }
        level.run(
            #[inline(always)]
            || {
                self.colour::<B>(to_beat);
                if let Some(search) = &mut self.transversal {
                    let is_near = (to_beat + 1..=to_beat + WIDEST_GAP).contains(&search.ceiling);
                    let found = if is_near { search.advance::<B>(matrix, TRANSVERSAL_WORK) } else { None };
                    top.ceiling.fetch_min(top.trail.len() + search.ceiling, Relaxed);
                    if found.is_some() {
                        return found;
                    }
                }
                let work = if self.slices <= FIRST_SLICES { 8 * TABU_WORK } else { TABU_WORK };
                self.tabu.get_or_insert_with(|| TabuSearch::new(matrix)).advance::<B>(matrix, work, to_beat)
            },
        )
    }

    /// Works on the colouring for as long as it may come near `to_beat`. In most graphs, its first
    /// class shows that it will not.
    #[inline(always)]
    fn colour<B: Bits>(&mut self, to_beat: usize) {
        let (Some(partition), matrix) = (&mut self.partition, &self.top.matrix) else { return };
        let most_classes = to_beat + WIDEST_GAP + to_beat / 8;
        self.debt = self.debt.saturating_sub(COLOURING_WORK);
        while self.debt < COLOURING_WORK && partition.least_classes() <= most_classes {
            if !partition.is_whole() {
                self.debt += partition.add_class::<B>(matrix);
            } else if self.recolourings < RECOLOURINGS && partition.least_classes() > to_beat {
                self.recolourings += 1;
                self.debt += partition.recolour::<B>(matrix);
            } else {
                return;
            }
            let is_tighter = |search: &TransversalSearch| {
                partition.least_classes() <= search.ceiling && partition.least_classes() < search.classes()
            };
            if partition.is_whole() && self.transversal.as_ref().is_none_or(is_tighter) {
                self.transversal = Some(TransversalSearch::new(partition.classes.clone(), matrix.width));
            }
        }
    }
}
