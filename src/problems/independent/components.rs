//! The connected components of a graph, found in one pass over its later lists.

use crate::error::Result;
use crate::graph::{Graph, Rank, Side};
use crate::runtime::Runtime;

const END: u32 = u32::MAX;
const VERTICES_BETWEEN_CHECKS: u32 = 1 << 12;

/// A component belongs to one root: its first vertex.
pub(crate) struct Components {
    /// The next vertex of the same component.
    next: Vec<u32>,
    /// How many vertices of the same component come before.
    places: Vec<u32>,
}

impl Components {
    /// The most that finding them takes.
    pub const VERTEX_BYTES: u64 = 12;

    /// Tells `measure` the vertices and the edges of each. `None` after a stop.
    pub fn find(graph: &Graph, runtime: &Runtime, mut measure: impl FnMut(u64, u64)) -> Result<Option<Self>> {
        let vertices = graph.shape().vertices;
        let mut parents = Vec::from_iter(0..vertices);
        let mut lists = graph.list_reader();
        let mut later_counts = Vec::with_capacity(vertices as usize);
        for vertex in 0..vertices {
            if vertex % VERTICES_BETWEEN_CHECKS == 0 {
                runtime.progress("finding components", "vertices", vertex.into(), Some(vertices.into()));
                if runtime.should_stop() {
                    return Ok(None);
                }
            }
            let later = lists.of(Side::Later, Rank(vertex))?;
            later_counts.push(later.len() as u32);
            let mut own = first_of(&mut parents, vertex);
            for other in later {
                let other = first_of(&mut parents, other.0);
                parents[own.max(other) as usize] = own.min(other);
                own = own.min(other);
            }
        }
        let mut next = vec![END; vertices as usize];
        let mut places = later_counts;
        for vertex in (0..vertices).rev() {
            let first = first_of(&mut parents, vertex);
            if first != vertex {
                next[vertex as usize] = std::mem::replace(&mut next[first as usize], vertex);
                continue;
            }
            let mut size = 0;
            let mut edges = 0;
            for member in chain(&next, first) {
                edges += u64::from(std::mem::replace(&mut places[member.index()], size));
                size += 1;
            }
            measure(size.into(), edges);
        }
        Ok(Some(Self { next, places }))
    }

    /// The vertices of the component that `root` is the first of, if there is one, ascending.
    pub fn members(&self, root: Rank) -> Option<Vec<Rank>> {
        (self.places[root.index()] == 0).then(|| chain(&self.next, root.0).collect())
    }

    /// The edges from `member` to its `later` neighbours, between places in their component.
    pub fn edges_from(&self, member: Rank, later: &[Rank]) -> impl Iterator<Item = [u32; 2]> {
        later.iter().map(move |other| [self.places[member.index()], self.places[other.index()]])
    }
}

fn chain(next: &[u32], first: u32) -> impl Iterator<Item = Rank> {
    std::iter::successors(Some(first), |&vertex| Some(next[vertex as usize]).filter(|&next| next != END))
        .map(Rank)
}

/// Union-find, with path halving.
fn first_of(parents: &mut [u32], mut vertex: u32) -> u32 {
    while parents[vertex as usize] != vertex {
        parents[vertex as usize] = parents[parents[vertex as usize] as usize];
        vertex = parents[vertex as usize];
    }
    vertex
}
