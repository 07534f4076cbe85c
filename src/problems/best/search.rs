//! Bron–Kerbosch with pivoting below one root, carrying each candidate's weights to R, and cutting by a [`Bound`].

use super::bound::{Bound, NodeView, rounding_error};
use super::leaders::Leaders;
use super::score::{Score, pairs};
use super::weights::WeightSquare;
use crate::bits::{Bits, Level, Place, Rank, set};
use crate::engine::Pause;
use crate::problems::SizeRange;
use crate::problems::maximal::{Node, exceeds_room};
use crate::subproblem::{Task, WholeRoot};

/// One thread's scratch.
#[derive(Default)]
pub(super) struct Stacks {
    /// R, without the root.
    chosen: Vec<usize>,
    /// The X of each open node, one after another.
    excluded: Vec<u32>,
    /// For each open node, a row with each candidate's total of weights to R.
    gains: Vec<f64>,
    /// What a clique must beat to be of use to each candidate, and then to the root. It may lag behind.
    to_beat: Vec<f64>,
    clique: Vec<Rank>,
    bound: Bound,
}

pub(super) struct ScoredSearch<'a> {
    pub root: Rank,
    pub whole: &'a WholeRoot,
    pub square: &'a WeightSquare,
    pub score: Score,
    pub sizes: SizeRange,
    pub leaders: &'a Leaders,
    pub level: Level,
    pub pause: &'a Pause,
    pub stacks: &'a mut Stacks,
    pub deferred: &'a mut Vec<Task>,
}

impl<'a> ScoredSearch<'a> {
    pub fn solve(&mut self, node: Node) {
        let stacks = &mut *self.stacks;
        stacks.chosen.clear();
        stacks.excluded.clone_from(&node.x);
        self.square.row(self.whole.later.len()).clone_into(&mut stacks.gains);
        stacks.to_beat.clear();
        stacks
            .to_beat
            .extend(self.whole.later.iter().chain([&self.root]).map(|&vertex| self.leaders.to_beat(vertex)));
        let total =
            node.chosen.iter().fold(self.score.empty(), |total, place| self.take(place.index(), total));
        match node.p.len() {
            1 => self.node(<[u64; 1]>::from_words(&node.p), 0, total),
            2 => self.node(<[u64; 2]>::from_words(&node.p), 0, total),
            3 => self.node(<[u64; 3]>::from_words(&node.p), 0, total),
            _ => self.node(Box::<[u64]>::from_words(&node.p), 0, total),
        }
    }

    /// Adds `place` to R and its weights to the last row of gains, and gives the new total.
    #[inline(always)]
    fn take(&mut self, place: usize, total: f64) -> f64 {
        let score = self.score;
        let last = self.stacks.gains.len() - self.square.stride;
        let gains = &mut self.stacks.gains[last..];
        let total = score.combine(total, gains[place]);
        gains
            .iter_mut()
            .zip(self.square.row(place))
            .for_each(|(gain, &weight)| *gain = score.combine(*gain, weight));
        self.stacks.chosen.push(place);
        total
    }

    /// X is the top of its stack, from `x` on.
    fn node<B: Bits>(&mut self, p: B, x: usize, total: f64) {
        self.level.run(
            #[inline(always)]
            || self.search(p, x, total),
        );
    }

    #[inline(always)]
    fn search<B: Bits>(&mut self, mut p: B, x: usize, mut total: f64) {
        let bits = self.whole.rows.bits();
        let gains_start = self.stacks.gains.len() - self.square.stride;
        if self.score == Score::Min && !p.is_empty() {
            // A candidate whose lightest edge to R is too light cannot help. In X it still tests maximality.
            let bar = self.chosen_bar().min(self.candidate_bar(&p));
            for place in p.clone().places() {
                if self.stacks.gains[gains_start + place] <= bar {
                    p.remove(place);
                    self.stacks.excluded.push(place as u32);
                }
            }
        }
        let Some((universal, pivot)) = self.prune_x_and_pivot(&p, x) else { return };
        universal.places().for_each(|place| total = self.take(place, total));
        p.subtract(universal.words());
        let size = 1 + self.stacks.chosen.len();
        let room = self.sizes.max.saturating_sub(size as u32);
        if p.is_empty() {
            return self.offer(total, size);
        } else if size + p.count() < self.sizes.min as usize
            || exceeds_room(bits, &p, &self.stacks.excluded[x..], room)
            || !set::needs_colours(&p, self.sizes.min.saturating_sub(size as u32), |place| {
                p.row(bits, place.index())
            })
        {
            return;
        }

        let mut branches = p.clone();
        branches.subtract(pivot);
        let chosen_bar = self.chosen_bar();
        let bar = chosen_bar.min(self.candidate_bar(&p));
        if bar > f64::NEG_INFINITY {
            let Stacks { excluded, gains, bound, to_beat, .. } = &mut *self.stacks;
            let node = NodeView { p: &p, x: &excluded[x..], bits, size, total, gains: &gains[gains_start..] };
            let ceiling = bound.of(self.score, &node, self.square, bar);
            if ceiling <= bar {
                return;
            } else if ceiling <= chosen_bar {
                // No member of R can improve, so it is enough to branch on the candidates that can.
                let mut hopeful = p.emptied();
                p.places()
                    .filter(|&place| ceiling > self.score.bar(to_beat[place]))
                    .for_each(|place| hopeful.insert(place));
                branches = std::cmp::min_by_key(branches, hopeful, Bits::count);
            }
        }

        let depth = self.stacks.chosen.len();
        for place in branches.places() {
            let mut next = p.clone();
            next.keep(p.row(bits, place));
            if self.pause.should_defer(next.count() as u32) {
                self.defer(place, &next);
            } else {
                let top = self.stacks.excluded.len();
                for at in x..top {
                    let row = self.stacks.excluded[at];
                    if set::contains(p.row(bits, row as usize), Place::at(place)) {
                        self.stacks.excluded.push(row);
                    }
                }
                self.stacks.gains.extend_from_within(gains_start..);
                let total = self.take(place, total);
                self.node(next, top, total);
                self.stacks.chosen.truncate(depth);
                self.stacks.excluded.truncate(top);
                self.stacks.gains.truncate(gains_start + self.square.stride);
            }
            p.remove(place);
            self.stacks.excluded.push(place as u32);
        }
    }

    /// The candidates that are adjacent to all the others, and the row with the most candidates. It drops the
    /// rows of X that can extend no clique any more, and gives `None` if one extends them all.
    #[inline(always)]
    fn prune_x_and_pivot<B: Bits>(&mut self, p: &B, x: usize) -> Option<(B, &'a [u64])> {
        let bits = self.whole.rows.bits();
        let size = p.count();
        let mut universal = p.emptied();
        let mut most = 0;
        let mut pivot: &[u64] = &[];
        for place in p.places() {
            let degree = p.count_in(p.row(bits, place));
            if degree + 1 == size {
                universal.insert(place);
            } else if degree >= most {
                most = degree;
                pivot = p.row(bits, place);
            }
        }
        let mut kept = x;
        for at in x..self.stacks.excluded.len() {
            let row = p.row(bits, self.stacks.excluded[at] as usize);
            let degree = p.count_in(row);
            if degree == size {
                return None;
            } else if degree > 0 && set::is_subset(universal.words(), row) {
                self.stacks.excluded[kept] = self.stacks.excluded[at];
                kept += 1;
                if degree > most {
                    most = degree;
                    pivot = row;
                }
            }
        }
        self.stacks.excluded.truncate(kept);
        Some((universal, pivot))
    }

    /// What a clique must be above to improve on the best of some member of R.
    #[inline(always)]
    fn chosen_bar(&self) -> f64 {
        match self.leaders {
            Leaders::Few { .. } => self.score.bar(self.leaders.to_beat(self.root)),
            Leaders::PerVertex(_) => {
                let root = self.stacks.to_beat.len() - 1;
                self.least_bar(self.stacks.chosen.iter().copied().chain([root]))
            }
        }
    }

    /// The same for some candidate.
    #[inline(always)]
    fn candidate_bar<B: Bits>(&self, p: &B) -> f64 {
        match self.leaders {
            Leaders::Few { .. } => f64::MAX,
            Leaders::PerVertex(_) => self.least_bar(p.places()),
        }
    }

    #[inline(always)]
    fn least_bar(&self, places: impl Iterator<Item = usize>) -> f64 {
        let least = |least: f64, place: usize| Score::Min.combine(least, self.stacks.to_beat[place]);
        self.score.bar(places.fold(f64::MAX, least))
    }

    /// R is a maximal clique.
    #[inline(always)]
    fn offer(&mut self, total: f64, size: usize) {
        let at_most = match self.score {
            Score::Sum => total + rounding_error(size, self.square.magnitude),
            Score::Mean => (total + rounding_error(size, self.square.magnitude)) / pairs(size),
            Score::Min | Score::Max => total,
        };
        if self.sizes.contains(size as u32) && at_most > self.chosen_bar() {
            self.offer_exactly();
        }
    }

    #[inline(never)]
    fn offer_exactly(&mut self) {
        let later = &self.whole.later;
        let mut places = self.stacks.chosen.clone();
        places.sort_unstable();
        let mut total = self.score.empty();
        for (at, &place) in places.iter().enumerate() {
            let row = self.square.row(place);
            let to_root = self.square.row(later.len())[place];
            total = self.score.combine(
                total,
                places[..at].iter().fold(to_root, |gain, &other| self.score.combine(gain, row[other])),
            );
        }
        let Stacks { clique, to_beat, .. } = &mut *self.stacks;
        clique.clear();
        clique.push(self.root);
        clique.extend(places.iter().map(|&place| later[place]));
        self.leaders.offer(self.score.of(total, clique.len()), clique);
        for (place, &vertex) in [later.len()].into_iter().chain(places).zip(&*clique) {
            to_beat[place] = self.leaders.to_beat(vertex);
        }
    }

    #[cold]
    fn defer<B: Bits>(&mut self, added: usize, p: &B) {
        let rank = |place: usize| self.whole.later[place];
        let chosen = self.stacks.chosen.iter().copied().chain([added]).map(rank).collect();
        self.deferred.push(Task {
            chosen,
            candidates: Some(p.places().map(rank).collect()),
            ..Task::whole(self.root)
        });
    }
}
