//! The bound: which candidates can be set aside because they hold no clique of more than k vertices.
//!
//! Greedy colouring fills k classes, a row operation a vertex. A clique takes at most one vertex
//! from each. A vertex that is left over is then assumed to be in a clique that uses every class:
//! a class with one compatible vertex forces that vertex, and a class with none refutes the
//! assumption. The classes in a refutation and the vertex together lose one from the bound, so the
//! vertex can be set aside as well, provided that those classes serve in no other refutation.
//! Vertices that are not adjacent count as one class, and may share theirs.

use crate::bits::{Bits, Place, set};
use crate::subproblem::Subgraph;

/// With fewer classes, branching on a vertex costs less than refuting it.
const FEWEST_CLASSES: usize = 4;
/// The classes only run out, so after this many vertices that cannot be refuted the rest are not tried.
const MOST_FAILURES: usize = 4;

/// Scratch, reused by every call.
#[derive(Default)]
pub(super) struct Colouring {
    /// A row for each class.
    classes: Vec<u64>,
    class_of: Vec<u16>,
    /// The vertices that the current assumption forces, in order.
    forced: Vec<u16>,
    /// A row for each forced vertex: the vertices that it ruled out.
    ruled_out: Vec<u64>,
}

impl Colouring {
    #[inline(always)]
    fn reserve(&mut self, matrix: &Subgraph, classes: usize) {
        if self.classes.len() < classes * matrix.width {
            self.classes.resize(classes * matrix.width, 0);
            self.ruled_out.resize(classes * matrix.width, 0);
        }
        if self.class_of.len() < matrix.side() {
            self.class_of.resize(matrix.side(), 0);
            self.forced.resize(matrix.side(), 0);
        }
    }

    /// The number of colours that greedy colouring gives `candidates`.
    #[inline(always)]
    pub fn count<B: Bits>(matrix: &Subgraph, candidates: &B) -> usize {
        let mut left = candidates.clone();
        let mut open = candidates.clone();
        let mut colours = 0;
        while !open.assign(left.words()).is_empty() {
            colours += 1;
            while let Some(vertex) = open.first() {
                left.remove(vertex);
                open.subtract(left.row(&matrix.rows, vertex)).remove(vertex);
            }
        }
        colours
    }

    /// A part of `candidates` that meets each of their cliques of more than `limit` vertices.
    #[inline(always)]
    pub fn branches<B: Bits>(&mut self, matrix: &Subgraph, candidates: &B, limit: usize) -> B {
        self.reserve(matrix, limit);
        let rows = &matrix.rows[..];
        let mut left = candidates.clone();
        let mut open = candidates.clone();
        let mut lone = candidates.emptied();
        for colour in 0..limit {
            open.assign(left.words());
            // Going word by word keeps the search for the next vertex out of the dependency chain.
            for at in 0..open.words().len() {
                let mut word = open.words()[at];
                while word != 0 {
                    let vertex = 64 * at + word.trailing_zeros() as usize;
                    let row = open.row(rows, vertex);
                    self.class_of[vertex] = colour as u16;
                    word &= (word - 1) & !row[at];
                    open.subtract(row);
                }
            }
            left.subtract(open.words());
            if left.is_empty() {
                return left;
            }
            open.row_mut(&mut self.classes, colour).copy_from_slice(open.words());
            if open.count() == 1 {
                lone.add(open.words());
            }
        }
        if limit < FEWEST_CLASSES {
            return left;
        }
        open.assign(candidates.words()).subtract(left.words());
        self.set_aside(rows, left, open, &lone)
    }

    /// What remains of `left` after refuting its vertices with the classes that make up `usable`.
    #[inline(always)]
    fn set_aside<B: Bits>(&mut self, rows: &[u64], mut left: B, mut usable: B, lone: &B) -> B {
        let mut branches = left.emptied();
        let mut open = left.clone();
        while !left.is_empty() && !usable.is_empty() {
            let mut spent = left.emptied();
            open.assign(left.words());
            while let Some(vertex) = open.first() {
                open.remove(vertex);
                left.remove(vertex);
                match self.refute(rows, vertex, &usable, lone) {
                    None if branches.count() == MOST_FAILURES => {
                        branches.add(left.words()).insert(vertex);
                        return branches;
                    }
                    None => branches.insert(vertex),
                    Some((emptied, steps)) => {
                        let reason = self.reason(emptied, steps, &usable);
                        if !reason.meets(spent.words()) && self.recolour(rows, vertex, emptied, &reason) {
                            usable.insert(vertex);
                        } else {
                            spent.add(reason.words());
                            open.subtract(left.row(rows, vertex));
                        }
                    }
                }
            }
            usable.subtract(spent.words());
        }
        branches.add(left.words());
        branches
    }

    /// The class that assuming `vertex` empties, if any, and how many forced vertices that took.
    #[inline(always)]
    fn refute<B: Bits>(
        &mut self,
        rows: &[u64],
        vertex: usize,
        usable: &B,
        lone: &B,
    ) -> Option<(usize, usize)> {
        let mut alive = usable.clone();
        let mut changed = usable.clone();
        alive.keep(usable.row(rows, vertex));
        changed.subtract(alive.words()).add(lone.words()).keep(usable.words());
        let mut steps = 0;
        let mut queued = 0;
        loop {
            while let Some(member) = changed.first() {
                let colour = usize::from(self.class_of[member]);
                let class = alive.row(&self.classes, colour);
                changed.subtract(class);
                match alive.count_in(class) {
                    0 => return Some((colour, steps)),
                    1 => {
                        self.forced[queued] = alive.first_in(class)? as u16;
                        queued += 1;
                    }
                    _ => {}
                }
            }
            if steps == queued {
                return None;
            }
            let forced = usize::from(self.forced[steps]);
            let row = alive.row(rows, forced);
            alive.remove(forced);
            changed.assign(alive.words()).subtract(row);
            alive.keep(row);
            alive.row_mut(&mut self.ruled_out, steps).copy_from_slice(changed.words());
            steps += 1;
        }
    }

    /// The vertices of the classes that the last refutation really depends on.
    #[inline(always)]
    fn reason<B: Bits>(&self, emptied: usize, steps: usize, shape: &B) -> B {
        let mut reason = B::from_words(shape.row(&self.classes, emptied));
        for step in (0..steps).rev() {
            if reason.meets(shape.row(&self.ruled_out, step)) {
                let colour = self.class_of[usize::from(self.forced[step])];
                reason.add(shape.row(&self.classes, colour.into()));
            }
        }
        reason
    }

    /// Puts `vertex` in a class, moving at most one other vertex to `emptied`. This spends no class.
    #[inline(always)]
    fn recolour<B: Bits>(&mut self, rows: &[u64], vertex: usize, emptied: usize, reason: &B) -> bool {
        let target = B::from_words(reason.row(&self.classes, emptied));
        let mut rest = reason.clone();
        rest.subtract(target.words());
        let mut colour = emptied;
        if let Some(blocker) = rest.first_in(rest.row(rows, vertex)) {
            if rest.count_in(rest.row(rows, vertex)) > 1 || target.meets(rest.row(rows, blocker)) {
                return false;
            }
            colour = self.class_of[blocker].into();
            set::remove(rest.row_mut(&mut self.classes, colour), Place::at(blocker));
            set::insert(rest.row_mut(&mut self.classes, emptied), Place::at(blocker));
            self.class_of[blocker] = emptied as u16;
        }
        set::insert(rest.row_mut(&mut self.classes, colour), Place::at(vertex));
        self.class_of[vertex] = colour as u16;
        true
    }
}
