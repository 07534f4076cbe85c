//! Divides the memory cap between the graph, the threads and the output. `docs/memory.md` has the formulas.

use super::selection::Selection;
use crate::error::{Error, Result, Setting, message};
use crate::graph::{Graph, Side};
use crate::runtime::{MIB, PROCESS_OVERHEAD, Runtime};
use crate::search::{Algorithm, Rows, WholeGraph};

/// The memory that the output takes.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Needs {
    pub shared: u64,
    pub each_thread: u64,
}

/// Where the rows of a subproblem come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Access {
    /// The lists from this rank on are mapped.
    Mapped { first: u32 },
    /// Two batches take turns, each filled by a pass over windows of the later lists.
    Batches { batch_bytes: u64, window_bytes: u64 },
    /// Lists are read one at a time, because a query needs few of them.
    Scattered,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Budget {
    pub threads: usize,
    pub scratch_bytes: u64,
    pub access: Access,
}

const LEAST_SCRATCH: u64 = 3 * MIB / 2;
const MOST_SCRATCH: u64 = 1024 * MIB;
/// Two batches, a window, and the windows of the roots' own lists.
const LEAST_BATCH_SPACE: u64 = 12 * MIB;
pub(super) const ROOT_WINDOW_BYTES: u64 = MIB;

impl Budget {
    pub fn new(
        graph: &Graph,
        runtime: &Runtime,
        algorithm: Algorithm,
        selection: &Selection,
        needs: Needs,
    ) -> Result<Self> {
        let shape = graph.shape();
        let degeneracy = u64::from(shape.degeneracy);
        let square = Rows::square_bytes(shape.degeneracy as usize) as u64;
        let least_scratch = LEAST_SCRATCH + (4 * square).min(8 * MIB);
        let (matrix, arrays) =
            if algorithm.needs_whole_graph() { WholeGraph::bytes(algorithm, shape) } else { (0, 0) };
        let squares = if algorithm == Algorithm::Greedy { 6 } else { 1 };
        // Beside the scratch: P's own rows, the stack, the place table and the queue.
        let each_thread =
            squares * square + 512 * degeneracy + MIB / 2 + least_scratch + arrays + needs.each_thread;
        // The estimate behind the progress bar samples as one more thread would.
        let sampler = square + 3 * MIB;
        let listed = 12 * selection.listed_roots().unwrap_or(0) as u64;
        let fixed = PROCESS_OVERHEAD + needs.shared + matrix + listed + sampler;

        let first = if algorithm.needs_whole_graph() { 0 } else { selection.ranks.start };
        let lists = |side: Side| graph.lists_bytes(side, first..shape.vertices);
        let mapped = lists(Side::Later)?.saturating_add(lists(Side::Earlier)?);
        let is_scattered = !algorithm.needs_whole_graph()
            && selection
                .listed_roots()
                .is_some_and(|roots| roots as u64 * (degeneracy + 8) <= shape.edges / 256);
        let least_graph = match is_scattered {
            true => 0,
            false if algorithm.needs_whole_graph() => mapped,
            false => mapped.min(LEAST_BATCH_SPACE),
        };
        let floor = fixed.saturating_add(least_graph).saturating_add(each_thread);
        if runtime.memory < floor {
            let what = match algorithm {
                Algorithm::Tomita => message!["the adjacency matrix of ", Setting::Algorithm.to("tomita")],
                Algorithm::Hybrid | Algorithm::MaxDegree => {
                    message!["the whole graph, which this ", Setting::Algorithm, " needs,"]
                }
                _ => "this search".into(),
            };
            return Err(Error::memory(message![graph.path().display(), ": ", what], floor, runtime.memory));
        }

        let free = runtime.memory - fixed;
        let threads_in = |bytes: u64| (bytes / each_thread).min(runtime.threads as u64);
        let in_memory = |graph_bytes: u64, access: Access| {
            let threads = threads_in(free - graph_bytes);
            let spare = (free - graph_bytes) / threads - each_thread;
            Self {
                threads: threads as usize,
                scratch_bytes: (least_scratch + spare).min(MOST_SCRATCH),
                access,
            }
        };
        let batch_threads = threads_in((free / 3).min(free.saturating_sub(LEAST_BATCH_SPACE))).max(1);
        Ok(if is_scattered {
            in_memory(0, Access::Scattered)
        } else if mapped == least_graph
            || threads_in(free.saturating_sub(mapped)) >= batch_threads.div_ceil(2)
        {
            in_memory(mapped, Access::Mapped { first })
        } else {
            let space = free - batch_threads * each_thread - 4 * ROOT_WINDOW_BYTES;
            let spare = space / 16;
            let window_bytes = (space / 4).min(lists(Side::Later)?);
            let access = Access::Batches { batch_bytes: (space - spare - window_bytes) / 2, window_bytes };
            Self {
                threads: batch_threads as usize,
                scratch_bytes: least_scratch + spare / batch_threads,
                access,
            }
        })
    }
}
