//! The heaviest clique of a matrix that another question has made, by whichever solver suits its weights.

use std::sync::Arc;

use super::best::{Best, Incumbent};
use super::dense::{BySize, SizeFork};
use super::solver::{Solver, SubgraphLimits};
use super::weighted::{ByWeight, Heaviest, Units, Weighed, WeightedFork};
use crate::engine::Context;
use crate::subproblem::Subgraph;

/// What the threads that search one matrix share.
pub(crate) enum MatrixSearch {
    /// Every vertex has this weight.
    Uniform(Units, Incumbent),
    Weighted(Heaviest),
}

/// Branches of a [`MatrixSearch`] that an idle thread can take.
#[derive(Clone)]
pub(crate) enum MatrixFork {
    Uniform(Arc<SizeFork>),
    Weighted(Arc<WeightedFork>),
}

impl MatrixSearch {
    /// Seeks a clique heavier than `to_beat`, among vertices with these weights, none of them zero.
    pub fn new(weights: &[Units], to_beat: Units) -> Self {
        match weights.first().filter(|&first| weights.iter().all(|weight| weight == first)) {
            Some(&each) => {
                let too_few = (to_beat / each).min(weights.len() as Units) as usize;
                Self::Uniform(each, Incumbent::at_least(too_few + 1))
            }
            None => Self::Weighted(Heaviest::above(to_beat)),
        }
    }

    /// The names of `matrix` index `weights`.
    pub fn solve<T>(
        &self,
        context: &Context<'_, T>,
        limits: SubgraphLimits,
        (matrix, weights): (Subgraph, &[Units]),
        share: Option<&dyn Fn(MatrixFork)>,
    ) {
        match self {
            Self::Uniform(_, best) => {
                let share = share.map(|share| move |fork| share(MatrixFork::Uniform(fork)));
                let share = share.as_ref().map(|share| share as _);
                Solver::new(context, BySize::new(Best::new(best, None)), limits, share).solve(&[], &matrix);
            }
            Self::Weighted(best) => {
                let share = share.map(|share| move |fork| share(MatrixFork::Weighted(fork)));
                let share = share.as_ref().map(|share| share as _);
                Solver::new(context, ByWeight::new(best), limits, share).solve(&[], matrix, weights);
            }
        }
    }

    pub fn help<T>(
        &self,
        context: &Context<'_, T>,
        limits: SubgraphLimits,
        fork: &MatrixFork,
        share: &dyn Fn(MatrixFork),
    ) {
        match (self, fork) {
            (Self::Uniform(_, best), MatrixFork::Uniform(fork)) => {
                let share = |fork| share(MatrixFork::Uniform(fork));
                Solver::new(context, BySize::new(Best::new(best, None)), limits, Some(&share)).help(fork);
            }
            (Self::Weighted(best), MatrixFork::Weighted(fork)) => {
                let share = |fork| share(MatrixFork::Weighted(fork));
                Solver::new(context, ByWeight::new(best), limits, Some(&share)).help(fork);
            }
            _ => unreachable!("a fork comes from its own search"),
        }
    }

    /// Its bound holds once every thread has returned. It has no vertices if nothing beat `to_beat`.
    pub fn outcome(&self) -> Weighed {
        match self {
            Self::Uniform(each, best) => {
                Weighed { vertices: best.clique(), upper_bound: each * best.upper_bound() as Units }
            }
            Self::Weighted(best) => best.outcome(),
        }
    }
}
