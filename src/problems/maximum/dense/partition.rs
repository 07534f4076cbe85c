//! A colouring with few classes, made by removing a largest independent set again and again.
//!
//! It is the first order of MoMC (Li, Jiang and Manyà, 2017). It costs far more than greedy colouring,
//! but finds the classes of a graph that encodes constraints, however its vertices are numbered.

use crate::bits::{Bits, set};
use crate::random::Random;
use crate::subproblem::Subgraph;

/// A planted class stands out, and is found in far fewer word operations than this. After them, the
/// largest independent set so far is taken as the class.
fn work_for_a_class(matrix: &Subgraph) -> usize {
    (matrix.side() * matrix.rows.len() / 4).clamp(1 << 16, 1 << 23)
}

pub(super) struct ColourClasses {
    /// A row for each class.
    pub classes: Vec<u64>,
    uncoloured: Vec<u64>,
    /// The size of the newest class, which no later one exceeds.
    newest: usize,
    random: Random,
}

impl ColourClasses {
    pub fn new<B: Bits>(matrix: &Subgraph) -> Self {
        let uncoloured = matrix.first_places::<B>(matrix.side()).words().to_vec();
        Self { classes: Vec::new(), uncoloured, newest: matrix.side(), random: Random::new(1) }
    }

    pub fn is_whole(&self) -> bool {
        set::is_empty(&self.uncoloured)
    }

    /// It will not end with fewer classes than this.
    pub fn least_classes(&self) -> usize {
        let uncoloured = set::len(&self.uncoloured) as usize;
        self.classes.len() / self.uncoloured.len() + uncoloured.div_ceil(self.newest)
    }

    /// Gives the work that it took.
    pub fn add_class<B: Bits>(&mut self, matrix: &Subgraph) -> usize {
        let mut uncoloured = B::from_words(&self.uncoloured);
        let mut search =
            LargestClass { matrix, most: self.newest, held: Vec::new(), best: Vec::new(), work: 0 };
        search.extend(uncoloured.clone());
        let mut class = uncoloured.emptied();
        search.best.iter().for_each(|&vertex| class.insert(vertex));
        self.uncoloured.copy_from_slice(uncoloured.subtract(class.words()).words());
        self.classes.extend(class.words());
        self.newest = search.best.len();
        // Its branches are short, so each word costs several times what it does elsewhere.
        4 * search.work
    }

    /// Colours greedily, a class after another in a new order. That never adds a class, and may save
    /// one (Culberson's iterated greedy). Gives the work that it took.
    #[inline(always)]
    pub fn recolour<B: Bits>(&mut self, matrix: &Subgraph) -> usize {
        let mut old: Vec<B> = self.classes.chunks(matrix.width).map(B::from_words).collect();
        old.sort_by_cached_key(|_| self.random.word());
        let mut new: Vec<B> = Vec::new();
        for vertex in old.iter().flat_map(Bits::places) {
            let row = old[0].row(&matrix.rows, vertex);
            let colour = new.iter().position(|class| !class.meets(row)).unwrap_or_else(|| {
                new.push(old[0].emptied());
                new.len() - 1
            });
            new[colour].insert(vertex);
        }
        self.classes = new.iter().flat_map(Bits::words).copied().collect();
        matrix.side() * self.classes.len() / 2
    }
}

/// Branch and bound for a largest independent set, which takes at most one vertex of each clique.
struct LargestClass<'a> {
    matrix: &'a Subgraph,
    most: usize,
    held: Vec<usize>,
    best: Vec<usize>,
    work: usize,
}

impl LargestClass<'_> {
    fn extend<B: Bits>(&mut self, mut candidates: B) {
        if self.held.len() > self.best.len() {
            self.best.clone_from(&self.held);
        }
        let rows = &self.matrix.rows[..];
        let mut left = candidates.clone();
        let mut open = candidates.clone();
        let mut cliques = 0;
        let mut covered = Vec::new();
        while !open.assign(left.words()).is_empty() {
            cliques += 1;
            while let Some(vertex) = open.last() {
                open.keep(left.row(rows, vertex));
                left.remove(vertex);
                covered.push((vertex, cliques));
            }
        }
        self.work += (covered.len() + 8) * self.matrix.width;
        for (vertex, cliques) in covered.into_iter().rev() {
            let is_spent = self.work > work_for_a_class(self.matrix) && self.held.len() < self.best.len();
            if self.held.len() + cliques <= self.best.len() || self.best.len() >= self.most || is_spent {
                return;
            }
            candidates.remove(vertex);
            self.held.push(vertex);
            let mut rest = candidates.clone();
            rest.subtract(candidates.row(rows, vertex));
            self.extend(rest);
            self.held.pop();
        }
    }
}
