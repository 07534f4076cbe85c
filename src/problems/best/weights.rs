//! The weights among one root's candidates, as a square.

use super::score::larger;
use crate::bits::set;
use crate::error::Result;
use crate::graph::{Rank, WeightReader};
use crate::subproblem::WholeRoot;

/// Rows are padded to whole vectors of this many.
pub(super) const LANES: usize = 8;

#[derive(Default)]
pub(super) struct WeightSquare {
    /// The length of a row.
    pub stride: usize,
    /// A row for each candidate, and then the root's. Where there is no edge, it has minus infinity.
    cells: Vec<f64>,
    pub heaviest: f64,
    /// The largest absolute value.
    pub magnitude: f64,
}

impl WeightSquare {
    pub fn bytes(candidates: u64) -> u64 {
        8 * (candidates + LANES as u64).pow(2)
    }

    #[inline(always)]
    pub fn row(&self, place: usize) -> &[f64] {
        &self.cells[place * self.stride..][..self.stride]
    }

    /// Each weight is multiplied by `sign`.
    pub fn load(
        &mut self,
        root: Rank,
        whole: &WholeRoot,
        sign: f64,
        reader: &mut WeightReader<'_>,
    ) -> Result<()> {
        let size = whole.later.len();
        let stride = size.next_multiple_of(LANES);
        let mut heaviest = f64::NEG_INFINITY;
        let mut magnitude = 0.0;
        let mut signed = |weight: f64| {
            heaviest = larger(heaviest, sign * weight);
            magnitude = larger(magnitude, weight.abs());
            sign * weight
        };
        self.cells.clear();
        self.cells.resize((size + 1) * stride, f64::NEG_INFINITY);
        self.cells[size * stride..]
            .iter_mut()
            .zip(reader.of(root)?.1)
            .for_each(|(cell, &weight)| *cell = signed(weight));
        for (place, &vertex) in whole.later.iter().enumerate() {
            let row = whole.rows.row(place);
            if set::last(row).is_none_or(|last| last.index() < place) {
                continue;
            }
            let (list, weights) = reader.of(vertex)?;
            let mut at = 0;
            for other in set::members(row).map(|other| other.index()).skip_while(|&other| other < place) {
                at += list[at..].iter().take_while(|&&rank| rank < whole.later[other]).count();
                let weight = signed(weights.get(at).copied().unwrap_or_default());
                self.cells[place * stride + other] = weight;
                self.cells[other * stride + place] = weight;
            }
        }
        self.stride = stride;
        self.heaviest = heaviest;
        self.magnitude = magnitude;
        Ok(())
    }
}
