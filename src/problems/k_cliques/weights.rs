//! Weighs and splits roots for parts. Stored results depend on every figure here.
//!
//! A branch is weighed as a random graph of its density would be. Only exactly rounded arithmetic is
//! used, so the figures are the same on any machine.

use crate::bits::{Place, Portable, Rank, set};
use crate::engine::{Divisible, Engine, LEAST_WEIGHED, WeighedTask};
use crate::error::Result;
use crate::subproblem::{PlaceTable, RowSource, Rows, Task, with_rows};

pub(super) struct CliqueWeights<'a> {
    pub engine: &'a Engine<'a>,
    /// The most vertices in a wanted clique.
    pub largest: u32,
}

impl CliqueWeights<'_> {
    /// The rows, the candidates and the task of `root`.
    fn load(&self, root: Rank, table: &mut PlaceTable) -> Result<(Rows, Vec<Rank>, Task)> {
        let mut rows = Rows::default();
        let later = with_rows!(self.engine.loader(), Portable, root, table, source => {
            rows.reset(source.later().len());
            rows.load_candidates(Portable, source);
            source.later().to_vec()
        })?;
        Ok((rows, later, self.engine.selection.task(root)))
    }

    /// The pieces of `task`: itself with no candidate, and one for each candidate as the next vertex.
    fn branches(&self, rows: &Rows, later: &[Rank], task: &Task) -> Vec<WeighedTask> {
        let alone = Task { candidates: Some(Vec::new()), ..task.clone() };
        let mut pieces = vec![WeighedTask { task: alone.clone(), weight: 1.0 }];
        let Some(room) = self.largest.checked_sub(2 + task.chosen.len() as u32) else { return pieces };
        let Some((_, mut p)) = task.chosen_and_common(rows, later) else { return pieces };
        set::keep(&mut p, &task.allowed_places(later));
        while let Some(vertex) = set::members(&p).next() {
            set::remove(&mut p, vertex);
            let mut child = p.clone();
            let mut task = alone.clone();
            set::keep(&mut child, rows.row(vertex.index()));
            task.chosen.push(later[vertex.index()]);
            task.candidates = Some(set::members(&child).map(|place: Place| later[place.index()]).collect());
            pieces.push(WeighedTask { task, weight: expected_cliques(rows, &child, room) });
        }
        pieces
    }
}

/// Those of at most `room` vertices.
fn expected_cliques(rows: &Rows, p: &[u64], room: u32) -> f64 {
    let ends: u64 = set::members(p).map(|vertex| u64::from(set::common(rows.row(vertex.index()), p))).sum();
    let size = f64::from(set::len(p));
    let density = ends as f64 / (size * (size - 1.0)).max(1.0);
    let mut sum = 1.0;
    let mut of_size = 1.0;
    let mut all_adjacent = 1.0;
    for held in (0..room.min(set::len(p))).map(f64::from) {
        of_size = f64::min(of_size * (size - held) / (held + 1.0) * all_adjacent, 1e200);
        (sum, all_adjacent) = (sum + of_size, all_adjacent * density);
    }
    sum
}

impl Divisible for CliqueWeights<'_> {
    fn weigh_root(&self, root: Rank, table: &mut PlaceTable) -> Result<(f64, u64)> {
        let (rows, later, task) = self.load(root, table)?;
        let weight = self.branches(&rows, &later, &task).iter().map(|piece| piece.weight).sum();
        Ok((weight, (later.len() * (16 + later.len() / 4)) as u64))
    }

    fn split_root(
        &self,
        root: Rank,
        weight: f64,
        heaviest: f64,
        table: &mut PlaceTable,
    ) -> Result<Vec<WeighedTask>> {
        let (rows, later, task) = self.load(root, table)?;
        // Should the weights prove far too low, this bounds the plan's size.
        let most_pieces = (16.0 * weight / heaviest) as usize + later.len();
        let mut open = std::collections::VecDeque::from(self.branches(&rows, &later, &task));
        let mut pieces = Vec::new();
        while let Some(piece) = open.pop_front() {
            let is_wide =
                piece.task.candidates.as_ref().is_some_and(|all| all.len() >= LEAST_WEIGHED as usize);
            match piece.weight > heaviest && is_wide && pieces.len() + open.len() < most_pieces {
                true => open.extend(self.branches(&rows, &later, &piece.task)),
                false => pieces.push(piece),
            }
        }
        Ok(pieces)
    }
}
