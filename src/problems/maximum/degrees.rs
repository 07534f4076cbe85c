//! The degree of every vertex, which Pattabiraman and others prune by.

use crate::error::Result;
use crate::graph::{Graph, Rank, Side};

const VERTICES_AT_A_TIME: usize = 1 << 16;

pub(super) struct Degrees(Vec<u32>);

impl Degrees {
    pub fn read(graph: &Graph) -> Result<Self> {
        let mut degrees = vec![0u32; graph.vertices() as usize];
        let mut offsets: Vec<u64> = Vec::new();
        for side in [Side::Later, Side::Earlier] {
            for (index, degrees) in degrees.chunks_mut(VERTICES_AT_A_TIME).enumerate() {
                let first = (index * VERTICES_AT_A_TIME) as u64;
                graph.read(side.offsets(), first..first + degrees.len() as u64 + 1, &mut offsets)?;
                for (degree, ends) in degrees.iter_mut().zip(offsets.windows(2)) {
                    *degree = degree.wrapping_add(ends[1].wrapping_sub(ends[0]) as u32);
                }
            }
        }
        Ok(Self(degrees))
    }

    #[inline]
    pub fn of(&self, vertex: Rank) -> usize {
        self.0.get(vertex.index()).map_or(0, |&degree| degree as usize)
    }
}
