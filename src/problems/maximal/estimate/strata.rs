//! Weighted pieces of work, grouped by their number of candidates, in bounded memory.

use std::collections::BTreeMap;

use crate::engine::Work;
use crate::random::Random;
use crate::subproblem::Task;

/// The most that a stratum keeps.
pub(super) const MOST_PIECES: usize = 1024;
const FEWEST_PIECES: usize = 4;
/// About how many strata are full at a time.
const FULL_STRATA: u64 = 32;
/// Strata for each doubling of the candidates. Roots get fewer, as their pieces are sorted again.
const TASK_STRATA: f64 = 12.0;
const ROOT_STRATA: f64 = 6.0;

#[derive(Clone)]
pub(super) struct Slice {
    pub work: Work<Task>,
    /// The most that any of its roots has.
    pub candidates: u32,
    /// How many like it it stands for.
    pub weight: f64,
}

#[derive(Clone)]
pub(super) struct Strata {
    /// By whether they hold roots, and then by size: work only ever moves to the same or a lower key.
    strata: BTreeMap<(bool, u32), Vec<Slice>>,
    stratum_bytes: usize,
    pub random: Random,
    /// Whether any work was left out.
    pub is_thinned: bool,
}

impl Strata {
    pub fn new(bytes: u64, random: Random) -> Self {
        let stratum_bytes = (bytes / FULL_STRATA) as usize;
        Self { strata: BTreeMap::new(), stratum_bytes, random, is_thinned: false }
    }

    pub fn add(&mut self, work: Work<Task>, candidates: u32, weight: f64) {
        let (is_roots, fineness, listed) = match &work {
            Work::Roots(_) => (true, ROOT_STRATA, 0),
            Work::Task(task) => (false, TASK_STRATA, task.chosen.len() + candidates as usize),
        };
        let key = (is_roots, (fineness * f64::from(candidates.max(1)).log2()) as u32);
        let room =
            (self.stratum_bytes / (size_of::<Slice>() + 4 * listed) / 2).clamp(FEWEST_PIECES, MOST_PIECES);
        let stratum = self.strata.entry(key).or_default();
        stratum.push(Slice { work, candidates, weight });
        if stratum.len() >= 2 * room {
            self.is_thinned |= thin(stratum, room, &mut self.random);
        }
    }

    /// Takes the highest stratum, as at most `width` pieces.
    pub fn take_highest(&mut self, width: usize) -> Option<Vec<Slice>> {
        let (_, mut stratum) = self.strata.pop_last()?;
        self.is_thinned |= thin(&mut stratum, width, &mut self.random);
        Some(stratum)
    }
}

/// Keeps `kept` pieces, with the same total weight and each one's expected weight unchanged, and
/// tells whether any was dropped. Those heavier than an even share stay as they are, and the others
/// are drawn systematically, so that every size has its share (Fearnhead and Clifford, 2003).
fn thin(pieces: &mut Vec<Slice>, kept: usize, random: &mut Random) -> bool {
    if pieces.len() <= kept {
        return false;
    }
    pieces.sort_by(|a, b| b.weight.total_cmp(&a.weight));
    // Summed from the lightest, as subtracting the heavy ones from the total could leave nothing.
    let mut heavy = kept - 1;
    let mut light = pieces[kept - 1..].iter().map(|piece| piece.weight).sum::<f64>();
    while heavy > 0 && pieces[heavy - 1].weight < light / (kept - heavy) as f64 {
        heavy -= 1;
        light += pieces[heavy].weight;
    }
    let share = light / (kept - heavy) as f64;
    let mut drawn = pieces.split_off(heavy);
    // The shuffle keeps the draws from falling in step with the order in which branches come.
    for at in 1..drawn.len() {
        drawn.swap(at, random.below(at as u64 + 1) as usize);
    }
    drawn.sort_by_key(|piece| piece.candidates);
    let mut until_next = random.unit() * share;
    for piece in drawn {
        until_next -= piece.weight;
        if until_next < 0.0 {
            until_next += share;
            pieces.push(Slice { weight: share, ..piece });
        }
    }
    true
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thinning_keeps_the_total_weight_and_each_expected_weight() {
        const ROUNDS: usize = 20_000;
        let weights = [1.0, 1e30, 2.0, 40.0, 1.0, 3.0, 5.0, 1.0];
        let piece = |(candidates, weight)| Slice { work: Work::Roots(0..1), candidates, weight };
        let mut random = Random::new(1);
        let mut means = [0.0; 8];
        for _ in 0..ROUNDS {
            let mut pieces: Vec<Slice> = (0..).zip(weights).map(piece).collect();
            assert!(thin(&mut pieces, 4, &mut random));
            assert_eq!(pieces.iter().map(|piece| piece.weight).collect::<Vec<_>>(), [1e30, 40.0, 6.5, 6.5]);
            pieces.iter().for_each(|piece| means[piece.candidates as usize] += piece.weight / ROUNDS as f64);
        }
        assert!(
            means.iter().zip(weights).all(|(mean, weight)| (mean / weight - 1.0).abs() < 0.05),
            "{means:?}"
        );
    }
}
