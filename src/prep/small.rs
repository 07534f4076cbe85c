//! A small numbered graph, from one bit matrix. The stages of a large one would take longer to set up than this
//! takes in all, and would give the same bytes.

use std::path::Path;

use super::Pair;
use super::build::note_dropped;
use super::peel::smallest_last;
use crate::bits::{Place, set};
use crate::error::Result;
use crate::graph::{Graph, LabelKind, Section, Shape, Side};
use crate::runtime::Runtime;

pub(super) fn suits(vertices: u32, edges: &[Pair]) -> bool {
    (1..=1024).contains(&vertices) && edges.len() <= 16_000
}

/// The ends of `edges` are below `vertices`, and `loops` of them are loops.
pub(super) fn build(
    name: &Path,
    vertices: u32,
    edges: &[Pair],
    loops: u64,
    runtime: &Runtime,
) -> Result<Graph> {
    let width = set::words_for(vertices as usize);
    let mut ranks = vec![0; vertices as usize];
    let mut labels = Vec::with_capacity(ranks.len());
    let mut core_starts = Vec::new();
    let by_id = matrix(vertices, edges.iter().copied());
    for ((id, degree), rank) in smallest_last(&by_id, width).zip(0..) {
        ranks[id] = rank;
        labels.push(id as u64);
        core_starts.resize(core_starts.len().max(degree as usize + 1), rank);
    }
    let degeneracy = core_starts.len() as u32 - 1;
    core_starts.push(vertices);

    let by_rank = matrix(vertices, edges.iter().map(|ends| ends.map(|id| ranks[id as usize])));
    // The later lists and the earlier, each with its offsets.
    let mut items = [(); 2].map(|()| Vec::with_capacity(edges.len()));
    let mut offsets = [(); 2].map(|()| vec![0; ranks.len() + 1]);
    for (rank, row) in by_rank.chunks(width).enumerate() {
        set::members(row).for_each(|other| items[usize::from(other.index() < rank)].push(other.0));
        for side in 0..2 {
            offsets[side][rank + 1] = items[side].len() as u64;
        }
    }
    let kept = items[0].len() as u64;
    note_dropped(runtime, loops, edges.len() as u64 - loops - kept, 0);
    let max_degree = by_rank.chunks(width).map(set::len).fold(0, u32::max);
    let shape = Shape {
        vertices,
        edges: kept,
        degeneracy,
        max_degree,
        labels: LabelKind::Numbers,
        has_weights: false,
    };
    Graph::in_memory(name, shape, runtime, |writer| {
        for (at, side) in [Side::Later, Side::Earlier].into_iter().enumerate() {
            writer.write(side.offsets(), 0, &offsets[at])?;
            writer.write(side.items(), 0, &items[at])?;
        }
        writer.write(Section::CoreStarts, 0, &core_starts)?;
        writer.write(Section::Labels, 0, &labels)
    })
}

fn matrix(vertices: u32, edges: impl Iterator<Item = Pair>) -> Vec<u64> {
    let width = set::words_for(vertices as usize);
    let mut rows = vec![0; width * vertices as usize];
    for [from, to] in edges.filter(|[from, to]| from != to) {
        set::insert(&mut rows[width * from as usize..], Place(to));
        set::insert(&mut rows[width * to as usize..], Place(from));
    }
    rows
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    #[test]
    fn it_gives_the_bytes_of_the_stages_and_needs_no_folder() {
        let runtime = Runtime::default().temp_dir("/no/such/folder");
        for seed in 0..200 {
            let random = &mut Random::new(seed);
            let vertices = 1 + random.below([5, 70, 1024][seed as usize % 3]);
            let count = random.below(8 * vertices);
            let edges = Vec::from_iter((0..count).map(|_| [(); 2].map(|()| random.below(vertices) as u32)));
            let small = Graph::from_numbered_edges(vertices as u32, &edges, &runtime).unwrap();
            let loops = (0..vertices as u32).map(|vertex| (vertex, vertex));
            let staged =
                Graph::from_edges(edges.iter().map(|&ends| ends.into()).chain(loops), &runtime).unwrap();
            small.verify().unwrap();
            assert_eq!(small.fingerprint(), staged.fingerprint(), "seed {seed}");
        }
    }
}
