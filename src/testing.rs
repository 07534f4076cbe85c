//! Small graphs with naive answers, for the tests of every module.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use crate::bits::Level;
use crate::graph::{Graph, GraphWriter, LabelKind, Section, Shape};
use crate::random::Random;
use crate::runtime::{Runtime, Tuning};

/// Cliques as sorted lists of labels, sorted.
pub(crate) type Cliques = Vec<Vec<u64>>;

/// A graph on the vertices `0..n`, which are also its labels.
#[derive(Clone, Debug)]
pub(crate) struct NaiveGraph {
    pub neighbours: Vec<BTreeSet<usize>>,
}

impl NaiveGraph {
    pub fn from_rule(vertices: usize, mut adjacent: impl FnMut(usize, usize) -> bool) -> Self {
        let mut neighbours = vec![BTreeSet::new(); vertices];
        for a in 0..vertices {
            for b in (a + 1..vertices).filter(|&b| adjacent(a, b)) {
                neighbours[a].insert(b);
                neighbours[b].insert(a);
            }
        }
        Self { neighbours }
    }

    pub fn random(vertices: usize, density: f64, seed: u64) -> Self {
        let mut random = Random::new(seed);
        Self::from_rule(vertices, |_, _| random.unit() < density)
    }

    pub fn complement(&self) -> Self {
        Self::from_rule(self.neighbours.len(), |a, b| !self.neighbours[a].contains(&b))
    }

    /// Bron and Kerbosch's algorithm on ordinary sets.
    pub fn maximal_cliques(&self) -> Cliques {
        let mut found = Vec::new();
        if !self.neighbours.is_empty() {
            self.extend(&mut Vec::new(), (0..self.neighbours.len()).collect(), BTreeSet::new(), &mut found);
        }
        sorted(found)
    }

    fn extend(&self, r: &mut Vec<u64>, mut p: BTreeSet<usize>, mut x: BTreeSet<usize>, found: &mut Cliques) {
        let Some(&pivot) = p.union(&x).max_by_key(|&&u| self.neighbours[u].intersection(&p).count()) else {
            return found.push(r.clone());
        };
        for v in &p - &self.neighbours[pivot] {
            r.push(v as u64);
            self.extend(r, &p & &self.neighbours[v], &x & &self.neighbours[v], found);
            r.pop();
            p.remove(&v);
            x.insert(v);
        }
    }

    /// A graph file in smallest-last order, made without `prep`.
    pub fn to_graph(&self) -> Graph {
        let n = self.neighbours.len();
        let mut degrees: Vec<usize> = self.neighbours.iter().map(BTreeSet::len).collect();
        let mut order = Vec::new();
        let mut rank = vec![u32::MAX; n];
        let mut core_starts = vec![0u32];
        while let Some(v) = (0..n).filter(|&v| rank[v] == u32::MAX).min_by_key(|&v| degrees[v]) {
            rank[v] = order.len() as u32;
            core_starts.resize(core_starts.len().max(degrees[v] + 1), rank[v]);
            order.push(v as u64);
            self.neighbours[v].iter().for_each(|&u| degrees[u] -= 1);
        }
        self.write(&order, core_starts)
    }

    /// A graph file ranked by label, so that a test decides what each root's candidates are.
    pub fn to_graph_in_label_order(&self) -> Graph {
        let later = |(v, neighbours): (usize, &BTreeSet<usize>)| neighbours.range(v..).count();
        let most_later = self.neighbours.iter().enumerate().map(later).max().unwrap_or(0);
        self.write(&(0..self.neighbours.len() as u64).collect::<Vec<_>>(), vec![0; most_later + 1])
    }

    fn write(&self, order: &[u64], mut core_starts: Vec<u32>) -> Graph {
        let n = order.len();
        let mut rank = vec![0; n];
        (0..).zip(order).for_each(|(place, &v)| rank[v as usize] = place);
        let max_degree = self.neighbours.iter().map(BTreeSet::len).max().unwrap_or(0) as u32;
        let degeneracy = core_starts.len() as u32 - 1;
        core_starts.push(n as u32);
        let edges = self.neighbours.iter().map(BTreeSet::len).sum::<usize>() as u64 / 2;
        let shape = Shape {
            vertices: n as u32,
            edges,
            degeneracy,
            max_degree,
            labels: LabelKind::Numbers,
            has_weights: false,
        };
        let file = tempfile::tempfile().unwrap();
        let path = Path::new("test graph");
        let runtime = Runtime::default();
        let writer = GraphWriter::new(&file, path, shape, &runtime).unwrap();
        for side in [crate::graph::Side::Later, crate::graph::Side::Earlier] {
            let mut offsets = vec![0u64];
            let mut items = Vec::<u32>::new();
            for &v in order {
                let ranks: BTreeSet<u32> = self.neighbours[v as usize].iter().map(|&u| rank[u]).collect();
                items.extend(
                    ranks.iter().filter(|&&u| (u > rank[v as usize]) == (side == crate::graph::Side::Later)),
                );
                offsets.push(items.len() as u64);
            }
            writer.write(side.offsets(), 0, &offsets).unwrap();
            writer.write(side.items(), 0, &items).unwrap();
        }
        writer.write(Section::CoreStarts, 0, &core_starts).unwrap();
        writer.write(Section::Labels, 0, order).unwrap();
        writer.finish().unwrap();
        Graph::from_file(file, path).unwrap()
    }
}

impl Runtime {
    pub(crate) fn tuned(mut self, tuning: Tuning) -> Self {
        self.tuning = tuning;
        self
    }
}

/// Any instruction set, in memory or out of core, splitting everywhere, and too little scratch.
pub(crate) fn random_tuning(random: &mut Random) -> Tuning {
    Tuning {
        level: Some(pick(random, &Level::available())),
        scratch_bytes: pick(random, &[u64::MAX, u64::MAX, 0, 4000]),
        graph_bytes: pick(random, &[None, None, Some(4096), Some(16_384)]),
        maps_later_lists: random.below(3) == 0,
        spill_bytes: pick(random, &[u64::MAX, u64::MAX, 5000, 0]),
        least_deferred: pick(random, &[10, 10, Tuning::DEFAULT.least_deferred]),
        least_factorised: pick(random, &[4, 12, Tuning::DEFAULT.least_factorised]),
        splits_eagerly: random.below(3) == 0,
        most_uncounted: pick(random, &[0, 20, Tuning::DEFAULT.most_uncounted]),
    }
}

pub(crate) fn pick<T: Clone>(random: &mut Random, choices: &[T]) -> T {
    choices[random.below(choices.len() as u64) as usize].clone()
}

pub(crate) fn sorted(mut cliques: Cliques) -> Cliques {
    cliques.iter_mut().for_each(|clique| clique.sort_unstable());
    cliques.sort_unstable();
    cliques
}

/// Every file below `folder`, in order.
pub(crate) fn files_in(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path());
    let mut files: Vec<PathBuf> =
        entries.flat_map(|path| if path.is_dir() { files_in(&path) } else { vec![path] }).collect();
    files.sort();
    files
}
