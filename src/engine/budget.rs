//! Divides the memory cap between the graph, the threads and the output. `docs/memory.md` has the formulas.

use super::selection::Selection;
use crate::error::{Error, MIB, Message, Result, message};
use crate::graph::{Graph, Side};
use crate::runtime::{PROCESS_OVERHEAD, Runtime};
use crate::subproblem::Rows;

/// Bytes of memory.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Needs {
    pub shared: u64,
    pub each_thread: u64,
}

/// How a problem reads the graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reads {
    /// The rows of each root, which can be read ahead.
    Rows,
    /// Any list, in any order. Those that do not fit are read one at a time.
    Lists,
    /// Any list, and they must all be mapped.
    WholeGraph,
}

/// What a problem needs. It is a value, and no part of [`Problem`](super::Problem), because the budget
/// must be settled before any output or scratch is made.
pub(crate) struct Requirements {
    /// Completes "... does not fit in memory".
    pub what: Message,
    pub reads: Reads,
    /// Whether it reads earlier neighbours: X.
    pub needs_excluded: bool,
    /// What it takes beside its scratch.
    pub memory: Needs,
    /// A thread's scratch is at least this, and more where the cap allows.
    pub least_scratch: u64,
    /// With [`Reads::Lists`], threads are given up before their scratch falls below this.
    pub wanted_scratch: u64,
}

impl Requirements {
    /// For a problem that loads each root as [`Rows`], and takes `more` besides.
    pub fn for_rows(graph: &Graph, needs_excluded: bool, more: Needs) -> Self {
        let square = Rows::square_bytes(graph.degeneracy() as usize) as u64;
        let least_scratch = LEAST_SCRATCH + (4 * square).min(8 * MIB);
        // P's own rows, the stack, the place table and the queue.
        let each_thread = square + 512 * graph.degeneracy() + MIB / 2 + more.each_thread;
        Self {
            what: "this search".into(),
            reads: Reads::Rows,
            needs_excluded,
            memory: Needs { each_thread, ..more },
            least_scratch,
            wanted_scratch: least_scratch,
        }
    }
}

/// Where the rows of a subproblem come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Access {
    /// The lists from this rank on are mapped.
    Mapped { first: u32 },
    /// As many of the last lists are mapped as fit, and the others are read one at a time.
    HighestRanks { bytes: u64 },
    /// The later lists from this rank on are mapped, and the earlier lists stream through `window_space`.
    LaterMapped { first: u32, window_space: u64 },
    /// The later lists are held a slice at a time, and the rows that they give are spilled.
    Slices { space: u64 },
    /// Lists are read one at a time, because a query needs few of them.
    Scattered,
}

impl Access {
    pub fn is_out_of_core(self) -> bool {
        matches!(self, Self::LaterMapped { .. } | Self::Slices { .. })
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Budget {
    pub threads: usize,
    pub scratch_bytes: u64,
    pub access: Access,
}

const LEAST_SCRATCH: u64 = 3 * MIB / 2;
const MOST_ROW_SCRATCH: u64 = 1024 * MIB;
/// A slice, and the windows that stream past it.
const LEAST_SLICE_SPACE: u64 = 12 * MIB;
/// Nothing is streamed through less.
pub(super) const LEAST_WINDOW_SPACE: u64 = 4 * MIB;
const MOST_WINDOW_SPACE: u64 = 256 * MIB;

impl Budget {
    pub fn new(graph: &Graph, runtime: &Runtime, selection: &Selection, needs: Requirements) -> Result<Self> {
        let reads = needs.reads;
        let tuning = &runtime.tuning;
        let budget = Self::within_cap(graph, runtime, selection, needs)?;
        let access = match (tuning.graph_bytes, reads) {
            (Some(window_space), Reads::Rows) if tuning.maps_later_lists => {
                Access::LaterMapped { first: selection.ranks.start, window_space }
            }
            (Some(space), Reads::Rows) => Access::Slices { space },
            (Some(bytes), Reads::Lists) => Access::HighestRanks { bytes },
            _ => budget.access,
        };
        Ok(Self { access, scratch_bytes: budget.scratch_bytes.min(tuning.scratch_bytes), ..budget })
    }

    fn within_cap(
        graph: &Graph,
        runtime: &Runtime,
        selection: &Selection,
        needs: Requirements,
    ) -> Result<Self> {
        let Requirements { what, reads, needs_excluded, memory, least_scratch, wanted_scratch } = needs;
        let each_thread = memory.each_thread + least_scratch;
        let fixed = PROCESS_OVERHEAD + memory.shared + 12 * selection.listed_roots().unwrap_or(0) as u64;
        let first = if reads == Reads::WholeGraph { 0 } else { selection.ranks.start };
        let lists = |side: Side| match reads {
            Reads::Lists => graph.mapped_bytes(side, first),
            _ => graph.lists_bytes(side, first..graph.shape().vertices),
        };
        let later = lists(Side::Later)?;
        let mapped = later.saturating_add(if needs_excluded { lists(Side::Earlier)? } else { 0 });
        let is_few = |roots: usize| roots as u64 * (graph.degeneracy() + 8) <= graph.edges() / 256;
        let is_scattered = reads == Reads::Rows && selection.listed_roots().is_some_and(is_few);
        let least_graph = match reads {
            Reads::WholeGraph => mapped,
            Reads::Rows if !is_scattered => mapped.min(LEAST_SLICE_SPACE),
            _ => 0,
        };
        let floor = fixed.saturating_add(least_graph).saturating_add(each_thread);
        if runtime.memory < floor {
            return Err(Error::memory(message![graph.path().display(), ": ", what], floor, runtime.memory));
        }

        let free = runtime.memory - fixed;
        let threads_in = |bytes: u64| (bytes / each_thread).min(runtime.threads as u64);
        let in_memory = |graph_bytes: u64, access: Access| {
            let threads = threads_in(free - graph_bytes);
            let scratch_bytes = ((free - graph_bytes) / threads - memory.each_thread).min(MOST_ROW_SCRATCH);
            Self { threads: threads as usize, scratch_bytes, access }
        };
        let slice_threads = threads_in((free / 3).min(free.saturating_sub(LEAST_SLICE_SPACE))).max(1);
        let streaming_threads = threads_in(free.saturating_sub(later).saturating_sub(LEAST_WINDOW_SPACE));
        // Slices cost about as much as half of the threads do.
        let fewest_threads = slice_threads.div_ceil(2);
        Ok(if reads == Reads::Lists {
            let bytes = mapped.min((free - each_thread) / 4 * 3);
            let threads =
                ((free - bytes) / (memory.each_thread + wanted_scratch)).clamp(1, runtime.threads as u64);
            let scratch_bytes = (free - bytes) / threads - memory.each_thread;
            Self { threads: threads as usize, scratch_bytes, access: Access::HighestRanks { bytes } }
        } else if is_scattered {
            in_memory(0, Access::Scattered)
        } else if mapped == least_graph
            || threads_in(free.saturating_sub(mapped)) >= fewest_threads.max(streaming_threads)
        {
            in_memory(mapped, Access::Mapped { first })
        } else if streaming_threads >= fewest_threads {
            let spare = free - later - streaming_threads * each_thread;
            let window_space = (spare / 2).clamp(LEAST_WINDOW_SPACE, MOST_WINDOW_SPACE);
            in_memory(later + window_space, Access::LaterMapped { first, window_space })
        } else {
            let space = (free - slice_threads * each_thread) / 16 * 15;
            let scratch_bytes = (free - space) / slice_threads - memory.each_thread;
            Self { threads: slice_threads as usize, scratch_bytes, access: Access::Slices { space } }
        })
    }
}
