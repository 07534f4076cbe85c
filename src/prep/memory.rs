//! How the memory cap is divided. `docs/memory.md` gives the same figures as formulas.

use crate::error::{Error, ErrorKind, Result};
use crate::graph::MAX_VERTICES;
use crate::runtime::{MIB, PROCESS_OVERHEAD, Runtime};

/// The most that any stage out of core holds for a vertex, beside its label's text.
pub(super) const VERTEX_BYTES: u64 = 15;
/// What building in memory takes for each listed edge, and for each vertex.
const RESIDENT_EDGE_BYTES: u64 = 21;
const RESIDENT_VERTEX_BYTES: u64 = 17;
const LEAST_INPUT: u64 = 16 * MIB;
const LEAST_WORK: u64 = MIB;
/// A thread's stack, its buffers, and what the allocator keeps of them.
const THREAD_BYTES: u64 = 3 * MIB / 2;

#[derive(Clone, Copy, Debug)]
pub(super) struct MemoryPlan {
    pub cap: u64,
    pub threads: usize,
    /// The most that the readers may take.
    pub input: u64,
    /// The part of `input` that is lent from `data`, for a decompressor's window or a very long line.
    /// Of the rest, the allocator may keep a quarter, and the threads get the remainder once reading ends.
    pub lent: u64,
    /// For vertices and edges.
    pub data: u64,
    /// The vertices must stay below this part of `data`, so that the edges have room to be sorted in.
    pub vertices: u64,
    /// What the log of weights holds, beside `data`.
    pub weights: u64,
}

impl MemoryPlan {
    pub fn new(runtime: &Runtime) -> Self {
        Self::divide(runtime.memory, runtime.threads)
    }

    /// `data` does not depend on `threads`, so a cap that does for one thread count does for all.
    fn divide(cap: u64, threads: usize) -> Self {
        let buffers = LEAST_INPUT + cap / 64;
        let input = buffers.max(cap / 4);
        let scratch = cap / 64 + (cap / 32).min(4 * THREAD_BYTES);
        let data = cap.saturating_sub(PROCESS_OVERHEAD + buffers + scratch.max(THREAD_BYTES));
        Self {
            cap,
            threads: ((scratch + buffers / 4 * 3) / THREAD_BYTES).clamp(1, threads as u64) as usize,
            input,
            lent: input - buffers,
            data,
            vertices: data.saturating_sub(LEAST_WORK),
            weights: 0,
        }
    }

    /// The same where something else holds `bytes` of the data.
    pub fn less(self, bytes: u64) -> Self {
        Self { data: self.data.saturating_sub(bytes), vertices: self.vertices.saturating_sub(bytes), ..self }
    }

    /// The same while weights are logged.
    pub fn with_weights(self) -> Self {
        let weights = self.data / 8 + 1;
        Self { weights, ..self.less(weights) }
    }

    /// Whether there is room for vertices that take `bytes`, labels included.
    pub fn holds_vertices(&self, bytes: u64) -> bool {
        // The sixty-fourth is for the one shard of labels that may be growing.
        bytes + bytes / 64 < self.vertices
    }

    /// Refuses more vertices with dense numbers for labels than a file or the cap holds.
    pub fn check_vertices(&self, vertices: u64) -> Result<()> {
        match VERTEX_BYTES * vertices {
            _ if vertices > MAX_VERTICES => Err(too_many_vertices()),
            bytes if !self.holds_vertices(bytes) => Err(self.refusal(vertices, bytes)),
            _ => Ok(()),
        }
    }

    /// Whether the graph can be built without spilling.
    pub fn holds_graph(&self, listed_edges: u64, vertices: u64, label_bytes: u64) -> bool {
        RESIDENT_EDGE_BYTES * listed_edges + RESIDENT_VERTEX_BYTES * vertices + label_bytes <= self.data
    }

    /// Names the least cap that holds vertices that take `bytes`.
    pub fn refusal(&self, vertices: impl std::fmt::Display, bytes: u64) -> Error {
        let what = format_args!("preparing a graph of {vertices} vertices");
        Error::memory(what, Self::least_cap(bytes, self.weights > 0), self.cap)
    }

    fn least_cap(vertex_bytes: u64, has_weights: bool) -> u64 {
        let plan = |cap| if has_weights { Self::divide(cap, 1).with_weights() } else { Self::divide(cap, 1) };
        let mut cap = vertex_bytes.next_multiple_of(MIB);
        while !plan(cap).holds_vertices(vertex_bytes) {
            cap += MIB;
        }
        cap
    }
}

pub(super) fn too_many_vertices() -> Error {
    let message = format_args!("the graph has too many vertices: a graph file holds at most {MAX_VERTICES}");
    Error::new(ErrorKind::Input, message)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn floor_is_within_64_mib_and_16_bytes_a_vertex() {
        for vertices in [0, 1000, 6_000_000, 65_600_000, u64::from(u32::MAX)] {
            let floor = MemoryPlan::least_cap(VERTEX_BYTES * vertices, false);
            assert!(floor <= 64 * MIB + 16 * vertices, "{vertices} vertices need {floor}");
        }
    }

    #[test]
    fn shares_add_up_to_no_more_than_the_cap() {
        for cap in [32 * MIB, 64 * MIB, 192 * MIB, 1 << 40, u64::MAX] {
            let memory = MemoryPlan::divide(cap, 1000);
            assert!(memory.holds_vertices(0));
            let threads = memory.threads as u64 * THREAD_BYTES;
            let buffers = memory.input - memory.lent;
            assert!(PROCESS_OVERHEAD + buffers.max(buffers / 4 + threads) <= cap - memory.data);
        }
    }
}
