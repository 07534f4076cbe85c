//! Algorithm 2 of Pattabiraman, Patwary, Gebremedhin, Liao and Choudhary, "Fast Algorithms for the
//! Maximum Clique Problem on Massive Sparse Graphs" (2012): from each vertex, follow only the
//! candidate of the largest degree.

use std::ops::Range;

use super::best::Incumbent;
use super::degrees::Degrees;
use super::search::MaximumSearch;
use super::solver::SubgraphLimits;
use super::stage::{DenseTask, Effort, Goal, Stage, Turn};
use crate::bits::{Level, Place, set};
use crate::engine::{Context, Frontier, Order, Work};
use crate::error::Result;
use crate::graph::{Rank, Side};
use crate::subproblem::{Cursor, NeighbourReader, PlaceTable, Subgraph};

/// From this many candidates on, a dense neighbourhood is followed on bits.
const LEAST_MATRIX: usize = 128;

/// The paper's MaxCliqueHeu.
pub(super) fn search(search: &mut MaximumSearch<'_>, goal: Goal<'_, '_>) -> Result<Effort> {
    let graph = search.engine.graph;
    let degrees = Degrees::read(search.engine.graph)?;
    search.engine.map_lists(0)?;
    let limits = search.limits;
    let solve = &|turn: Turn<'_>, roots: Range<u32>| {
        let mut heuristic = Heuristic::new(turn.context, &degrees, limits);
        turn.context.each_root(roots, |root| heuristic.around(root, goal.incumbent))
    };
    goal.incumbent.leave_open(graph.core_bound());
    // The deepest core comes first, since a large `max` prunes the rest.
    let stage = Stage { search, goal, order: Order::Descending, counts_steps: false, solve };
    stage.run(Frontier::of([Work::Roots(0..graph.shape().vertices)]))
}

pub(super) struct Heuristic<'a> {
    later: NeighbourReader<'a>,
    earlier: NeighbourReader<'a>,
    degrees: &'a Degrees,
    clique: Vec<Rank>,
    /// U in the paper, ascending.
    candidates: Vec<Rank>,
    level: Level,
    most_side: usize,
    /// The last dense neighbourhood, which the next vertices are likely to share.
    matrix: Option<Subgraph>,
}

impl<'a> Heuristic<'a> {
    pub fn new(context: &Context<'a, DenseTask>, degrees: &'a Degrees, limits: SubgraphLimits) -> Self {
        Self {
            later: context.loader.reader(Side::Later),
            earlier: context.loader.reader(Side::Earlier),
            degrees,
            clique: Vec::new(),
            candidates: Vec::new(),
            level: context.level,
            most_side: limits.side,
            matrix: None,
        }
    }

    /// Offers one clique that holds `root`: the paper's CliqueHeu, as a loop.
    pub fn around(&mut self, root: Rank, best: &Incumbent) -> Result<()> {
        let degrees = self.degrees;
        let max = best.to_beat();
        // Pruning 1.
        if degrees.of(root) < max {
            return Ok(());
        }
        self.candidates.clear();
        for side in [&mut self.earlier, &mut self.later] {
            // Pruning 3. As `max` is fixed until the clique is offered, this is also pruning 5.
            self.candidates.extend(side.of(root)?.iter().filter(|&&other| degrees.of(other) >= max));
        }
        self.clique.clear();
        self.clique.push(root);
        while let Some(&next) = self.candidates.iter().max_by_key(|&&other| degrees.of(other)) {
            if self.clique.len() + self.candidates.len() <= max {
                break;
            }
            self.clique.push(next);
            let before = self.candidates.len();
            self.keep_neighbours_of(next)?;
            // Lists that lose so little at each step would take time in the square of their length.
            let kept = self.candidates.len();
            if (LEAST_MATRIX..=self.most_side).contains(&kept) && 16 * kept > 15 * before {
                self.finish_on_matrix()?;
            }
        }
        best.raise(&self.clique);
        Ok(())
    }

    /// Takes the same vertices as the lists would give, and leaves no candidate.
    fn finish_on_matrix(&mut self) -> Result<()> {
        let known = self.matrix.as_ref().map_or(&[][..], |matrix| &matrix.names);
        let mut names = Cursor(known);
        if !self.candidates.iter().all(|&vertex| names.finds(vertex)) {
            let mut names = [known, &self.candidates, &self.clique].concat();
            names.sort_unstable();
            names.dedup();
            if names.len() > self.most_side.min(2 * self.candidates.len()) {
                names.clone_from(&self.candidates);
            }
            self.matrix = None;
            self.matrix = Subgraph::load(self.level, &mut self.later, &mut PlaceTable::default(), &names, 0)?;
        }
        let Some(matrix) = &self.matrix else { return Ok(()) };
        let mut names = matrix.names.iter().zip(0..);
        let place_of = |vertex| {
            names.find(|&(&name, _)| name == vertex).map(|(_, place)| (self.degrees.of(vertex), Place(place)))
        };
        let mut places: Vec<(usize, Place)> = self.candidates.drain(..).filter_map(place_of).collect();
        places.sort_unstable();
        let mut common = vec![u64::MAX; matrix.width];
        for &(_, place) in places.iter().rev() {
            if set::contains(&common, place) {
                self.clique.push(matrix.names[place.index()]);
                set::keep(&mut common, &matrix.rows[place.index() * matrix.width..][..matrix.width]);
            }
        }
        Ok(())
    }

    fn keep_neighbours_of(&mut self, vertex: Rank) -> Result<()> {
        let before = self.candidates.partition_point(|&other| other < vertex);
        let mut kept = 0;
        // A hub's list may be far too long to read for each of its neighbours.
        let reads_hub = self.earlier.is_mapped(vertex) || self.degrees.of(vertex) <= 256 * before;
        let mut earlier = Cursor(if reads_hub { self.earlier.of(vertex)? } else { &[] });
        for at in 0..before {
            let other = self.candidates[at];
            self.candidates[kept] = other;
            kept += usize::from(match reads_hub {
                true => earlier.finds(other),
                false => self.later.of(other)?.binary_search(&vertex).is_ok(),
            });
        }
        let mut later = Cursor(self.later.of(vertex)?);
        for at in before..self.candidates.len() {
            self.candidates[kept] = self.candidates[at];
            kept += usize::from(later.finds(self.candidates[kept]));
        }
        self.candidates.truncate(kept);
        Ok(())
    }
}
