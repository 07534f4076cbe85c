//! How the memory cap is divided between mapped lists, threads and their matrices.

use super::dense::Matrix;
use crate::error::{Error, Result};
use crate::graph::{BLOCK_BYTES, Graph, Section};
use crate::runtime::{MIB, PROCESS_OVERHEAD, Runtime};

/// A thread's stack, checksum buffer and lookup table.
const THREAD_BYTES: u64 = MIB;
/// What a thread holds for each candidate of a root: lists, a trail, and a level of recursion.
const CANDIDATE_BYTES: u64 = 768;
/// Beside its forks, a thread may hold this many matrices: the one that it built, a folded copy, a
/// reordered copy, another thread's fork, two for colouring and three as sets on its stack.
const WORKING_MATRICES: u64 = 9;
const FORK_MATRICES: u64 = 3;
/// No budget makes matrices smaller than this.
const LEAST_SIDE: usize = 256;

/// What a search holds beside its matrices.
#[derive(Clone, Copy, Debug)]
pub(super) struct Needs {
    /// Whether it keeps a word for each vertex.
    pub vertex_array: bool,
    /// Whether it reads all the neighbours of a vertex, and not only the later ones.
    pub neighbourhoods: bool,
    pub matrices: bool,
    /// Whether it names many cliques, and not only one.
    pub labels: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Plan {
    pub threads: usize,
    /// The most vertices in one matrix.
    pub matrix_side: usize,
    /// What the forks on one thread's path may take.
    pub fork_bytes: u64,
    /// What may be mapped of the neighbour lists.
    pub mapped_bytes: u64,
    /// Whether the labels are mapped too, or read one by one.
    pub maps_labels: bool,
}

impl Plan {
    pub fn new(graph: &Graph, runtime: &Runtime, needs: Needs) -> Result<Self> {
        let matrices = |side| match needs.matrices {
            true => (WORKING_MATRICES + FORK_MATRICES) * Matrix::bytes_for(side),
            false => 0,
        };
        let shared = PROCESS_OVERHEAD + if needs.vertex_array { 4 * graph.vertices() } else { 0 };
        let neighbourhood = if needs.neighbourhoods { 8 * graph.max_degree() } else { 0 };
        let lists = THREAD_BYTES + CANDIDATE_BYTES * graph.degeneracy() + neighbourhood;
        let least = lists + matrices(LEAST_SIDE);
        let Some(spare) = runtime.memory.checked_sub(shared + least) else {
            return Err(Error::memory("the search for a maximum clique", shared + least, runtime.memory));
        };
        let section = |section| graph.shape().section_bytes(section) + 2 * BLOCK_BYTES;
        let label_bytes = section(Section::Labels) + section(Section::LabelText);
        let maps_labels = needs.labels && label_bytes <= spare / 4;
        let spare = spare - if maps_labels { label_bytes } else { 0 };
        let sides = if needs.neighbourhoods { 2 } else { 1 };
        let mapped_bytes =
            (sides * (section(Section::LaterOffsets) + section(Section::Later))).min(spare / 4 * 3);
        let scratch = least + spare - mapped_bytes;
        // A root that gets no matrix is far slower, so threads are given up first.
        let root_side = (graph.degeneracy() as usize).clamp(LEAST_SIDE, Matrix::MAX_SIDE);
        let threads = (scratch / (lists + matrices(root_side))).clamp(1, runtime.threads as u64);
        let share = scratch / threads - lists;
        let mut sides = (LEAST_SIDE..=Matrix::MAX_SIDE).rev();
        let matrix_side = sides.find(|&side| matrices(side) <= share).unwrap_or(LEAST_SIDE);
        let fork_bytes = share / (WORKING_MATRICES + FORK_MATRICES) * FORK_MATRICES;
        Ok(Self { threads: threads as usize, matrix_side, fork_bytes, mapped_bytes, maps_labels })
    }
}
