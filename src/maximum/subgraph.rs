//! Builds the bit matrix of a list of candidates from their later lists alone.

use super::dense::Matrix;
use super::lists::Reader;
use crate::error::Result;
use crate::graph::Rank;

/// Few enough to stay in the first-level cache.
const BUCKETS: usize = 1 << 13;
const NONE: u16 = u16::MAX;

/// A chained hash table from rank to place. Its size does not depend on the graph.
pub(super) struct Subgraphs {
    heads: Box<[u16; BUCKETS]>,
    next: Vec<u16>,
    /// The neighbours of one vertex whose bucket is in use.
    suspects: Vec<Rank>,
}

impl Subgraphs {
    pub fn new() -> Self {
        Self { heads: Box::new([NONE; BUCKETS]), next: Vec::new(), suspects: Vec::new() }
    }

    /// The subgraph on `candidates`, less some that are in no clique of more than `slack` of them.
    /// `None` when that leaves nothing.
    pub fn build(&mut self, later: &mut Reader, candidates: &[Rank], slack: usize) -> Result<Option<Matrix>> {
        later.prefetch(candidates);
        self.next.clear();
        for (place, rank) in candidates.iter().enumerate() {
            self.next.push(std::mem::replace(&mut self.heads[rank.index() % BUCKETS], place as u16));
        }
        let matrix = self.fill(later, candidates, slack);
        candidates.iter().for_each(|rank| self.heads[rank.index() % BUCKETS] = NONE);
        matrix
    }

    fn fill(&mut self, later: &mut Reader, candidates: &[Rank], slack: usize) -> Result<Option<Matrix>> {
        // The first vertex of a clique has the others in its list. Most roots of a sparse graph
        // have no such candidate, and end here after reading a few lists.
        let mut first = 0;
        loop {
            if candidates.len() - first <= slack {
                return Ok(None);
            }
            if self.sift(later.of(candidates[first])?) >= slack {
                break;
            }
            first += 1;
        }
        let mut matrix = Matrix::without_edges(candidates[first..].to_vec());
        for (place, &vertex) in candidates.iter().enumerate().skip(first) {
            let count = self.sift(later.of(vertex)?);
            for &suspect in &self.suspects[..count] {
                let mut other = usize::from(self.heads[suspect.index() % BUCKETS]);
                while candidates.get(other).is_some_and(|&rank| rank != suspect) {
                    other = self.next[other].into();
                }
                if place < other && other < candidates.len() {
                    matrix.join(place - first, other - first);
                }
            }
        }
        Ok(Some(matrix))
    }

    /// Collects the suspects of `list` without a branch, since about half of those would be mispredicted.
    fn sift(&mut self, list: &[Rank]) -> usize {
        if self.suspects.len() < list.len() {
            self.suspects.resize(list.len(), Rank(0));
        }
        let mut count = 0;
        for &rank in list {
            self.suspects[count] = rank;
            count += usize::from(self.heads[rank.index() % BUCKETS] != NONE);
        }
        count
    }
}
