//! Seeks a clique with a vertex in all, or nearly all, of the classes of a colouring.
//!
//! That is constraint satisfaction, with a class as a variable. So it branches as such solvers do: in
//! the class with the fewest vertices left for the failures that it has had a part in (after
//! Boussemart and others, 2004). The stack is explicit, so that the search can run in slices.

use crate::bits::{Bits, set};
use crate::subproblem::Subgraph;

pub(super) struct TransversalSearch {
    /// A row for each class.
    classes: Vec<u64>,
    failures: Vec<u64>,
    clique: Vec<usize>,
    /// A row for each length of the clique: the vertices that can still join it.
    candidates: Vec<u64>,
    /// No clique is larger, and one of this size is sought.
    pub ceiling: usize,
}

impl TransversalSearch {
    pub fn new(classes: Vec<u64>, width: usize) -> Self {
        let ceiling = classes.len() / width;
        let mut search =
            Self { failures: vec![1; ceiling], clique: Vec::new(), candidates: Vec::new(), classes, ceiling };
        search.restart(width);
        search
    }

    pub fn classes(&self) -> usize {
        self.failures.len()
    }

    fn restart(&mut self, width: usize) {
        self.candidates = vec![0; (self.ceiling + 1) * width];
        self.classes.chunks(width).for_each(|class| set::add(&mut self.candidates, class));
    }

    /// Spends about `work` word operations, or stops after it has lowered the ceiling. A clique that it
    /// gives is a maximum one.
    #[inline(always)]
    pub fn advance<B: Bits>(&mut self, matrix: &Subgraph, work: usize) -> Option<Vec<usize>> {
        let mut candidates: B = matrix.first_places(0);
        for _ in 0..work.div_ceil(self.classes.len()) {
            let depth = self.clique.len();
            if depth == self.ceiling {
                return Some(self.clique.clone());
            }
            candidates.assign(candidates.row(&self.candidates, depth));
            let (open_classes, tightest) = self.tightest_class(&candidates);
            if depth + open_classes >= self.ceiling {
                let vertex = candidates.first_in(candidates.row(&self.classes, tightest))?;
                candidates.remove(vertex);
                candidates.row_mut(&mut self.candidates, depth).copy_from_slice(candidates.words());
                candidates.keep(candidates.row(&matrix.rows, vertex));
                candidates.row_mut(&mut self.candidates, depth + 1).copy_from_slice(candidates.words());
                self.clique.push(vertex);
            } else if self.clique.pop().is_some() {
                self.blame(&candidates);
            } else {
                self.ceiling -= 1;
                self.restart(matrix.width);
                break;
            }
        }
        None
    }

    /// How many classes have a candidate, and which of them to branch in.
    #[inline(always)]
    fn tightest_class<B: Bits>(&self, candidates: &B) -> (usize, usize) {
        let mut open = 0;
        let mut tightest = 0;
        let mut least = (1, 0);
        for (class, &failures) in self.failures.iter().enumerate() {
            let count = candidates.count_in(candidates.row(&self.classes, class)) as u64;
            open += usize::from(count > 0);
            // A class of one vertex forces it, and so comes first.
            let choices = count.wrapping_sub(1);
            if count > 0 && choices * least.1 < least.0 * failures {
                (tightest, least) = (class, (choices, failures));
            }
        }
        (open, tightest)
    }

    /// Counts a failure for each class that has run out since the last vertex was taken.
    #[inline(always)]
    fn blame<B: Bits>(&mut self, left: &B) {
        let before = left.row(&self.candidates, self.clique.len());
        for (class, failures) in self.failures.iter_mut().enumerate() {
            let row = left.row(&self.classes, class);
            *failures += u64::from(set::meet(before, row) && !left.meets(row));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bits::{Place, Rank};
    use crate::problems::maximum::dense::partition::ColourClasses;
    use crate::testing::NaiveGraph;

    #[test]
    fn ceiling_falls_from_a_colouring_to_the_clique_number() {
        type Word = [u64; 1];
        for seed in 0..60 {
            let naive = NaiveGraph::random(10 + seed as usize % 23, 0.3 + 0.01 * seed as f64, seed);
            let mut matrix = Subgraph::without_edges((0..naive.neighbours.len() as u32).map(Rank).collect());
            for (row, neighbours) in matrix.rows.chunks_mut(1).zip(&naive.neighbours) {
                neighbours.iter().for_each(|&other| set::insert(row, Place::at(other)));
            }
            let mut partition = ColourClasses::new::<Word>(&matrix);
            while !partition.is_whole() {
                partition.add_class::<Word>(&matrix);
            }
            (0..seed % 3).for_each(|_| _ = partition.recolour::<Word>(&matrix));
            let mut search = TransversalSearch::new(partition.classes, 1);
            let found =
                std::iter::repeat_with(|| search.advance::<Word>(&matrix, 50)).flatten().next().unwrap();
            let cliques = naive.maximal_cliques();
            assert_eq!(Some(found.len()), cliques.iter().map(Vec::len).max());
            assert!(
                cliques.iter().any(|clique| found.iter().all(|&vertex| clique.contains(&(vertex as u64))))
            );
        }
    }
}
