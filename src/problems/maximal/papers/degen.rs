//! `degen`: each vertex of P ∪ X has an array of its neighbours in the root's P, reordered so that
//! those still in P come first. One set of arrays serves every call, so the space is linear in the
//! subproblem, and the time is O(d n 3^(d/3)). Section 3.1 of Eppstein and Strash.

use super::driver::{self, Numbering, Variant};
use super::sets::{Sets, Vertex, Window};
use crate::bits::set;
use crate::graph::Side;
use crate::problems::Report;
use crate::subproblem::Task;

/// The subproblem does not fit the scratch, and nothing was reported.
#[derive(Debug)]
pub(crate) struct TooLarge;

/// The bytes that an entry of a later list and a vertex take, at most, in all the arrays.
const ENTRY_BYTES: usize = 12;
const VERTEX_BYTES: usize = 40;

#[derive(Default)]
pub(crate) struct Degen {
    /// Candidates are numbered by their place, and the excluded vertices follow.
    arrays: Arrays,
    later_only: Arrays,
    sets: Sets,
}

#[derive(Default)]
struct Arrays {
    starts: Vec<usize>,
    items: Vec<Vertex>,
}

impl Degen {
    /// `fill` writes a row, as [`RowSource::fill`](crate::subproblem::RowSource::fill) does, or gives false.
    pub fn solve(
        &mut self,
        task: &Task,
        excluded: usize,
        fill: &mut dyn FnMut(Side, usize, &mut [u64]) -> bool,
        bytes: usize,
        report: &mut Report<'_>,
    ) -> Result<(), TooLarge> {
        let size = report.later().len();
        let arrays = &mut self.later_only;
        arrays.starts.clear();
        arrays.items.clear();
        arrays.starts.push(0);
        let mut row = vec![0; set::words_for(size)];
        for (side, count) in [(Side::Earlier, excluded), (Side::Later, size)] {
            for at in 0..count {
                if !fill(side, at, &mut row) || set::len(&row) as usize == size {
                    return Ok(());
                }
                if side == Side::Later || !set::is_empty(&row) {
                    arrays.items.extend(set::members(&row).map(|place| place.0));
                    arrays.starts.push(arrays.items.len());
                }
                if ENTRY_BYTES * arrays.items.len() + VERTEX_BYTES * arrays.starts.len() > bytes {
                    return Err(TooLarge);
                }
            }
        }
        let vertices = arrays.starts.len() - 1;
        self.arrays.set_symmetric(arrays, size);
        let window = self.sets.reset(vertices, size as Vertex..vertices as Vertex, 0..size as Vertex);
        driver::solve(&mut self.arrays, &mut self.sets, window, Numbering::Places, task, report);
        Ok(())
    }
}

impl Arrays {
    fn of(&self, v: Vertex) -> &[Vertex] {
        &self.items[self.starts[v as usize]..self.starts[v as usize + 1]]
    }

    /// The part of an array that can hold the neighbours in a P of `size` vertices.
    fn front(&self, v: Vertex, size: usize) -> &[Vertex] {
        let array = self.of(v);
        &array[..size.min(array.len())]
    }

    /// `later` has the excluded vertices' arrays and then those of the `size` candidates.
    fn set_symmetric(&mut self, later: &Self, size: usize) {
        let vertices = later.starts.len() - 1;
        let for_each_entry = |visit: &mut dyn FnMut(usize, Vertex)| {
            for from in 0..vertices {
                let u = (from + size) % vertices;
                for &v in later.of(from as Vertex) {
                    visit(u, v);
                    if u < size {
                        visit(v as usize, u as Vertex);
                    }
                }
            }
        };
        self.starts.clear();
        self.starts.resize(vertices + 1, 0);
        for_each_entry(&mut |u, _| self.starts[u] += 1);
        (1..=vertices).for_each(|u| self.starts[u] += self.starts[u - 1]);
        self.items.resize(self.starts[vertices], 0);
        for_each_entry(&mut |u, v| {
            self.starts[u] -= 1;
            self.items[self.starts[u]] = v;
        });
    }
}

impl Variant for Arrays {
    fn pivot(&mut self, sets: &Sets, window: Window) -> Option<Vertex> {
        let degree = |u: Vertex| self.of(u).iter().take_while(|&&v| sets.in_p(window, v)).count();
        sets.x_and_p(window).iter().copied().max_by_key(|&u| degree(u))
    }

    fn neighbours(&mut self, sets: &Sets, window: Window, prefix: usize, v: Vertex, out: &mut Vec<Vertex>) {
        out.extend(self.front(v, prefix).iter().filter(|&&u| sets.in_p(window, u)));
        if sets.in_p(window, v) {
            out.extend(sets.x(window).iter().filter(|&&u| self.front(u, prefix).contains(&v)));
        }
    }

    fn narrowed(&mut self, sets: &Sets, window: Window, prefix: usize) {
        for &u in sets.x_and_p(window) {
            let start = self.starts[u as usize];
            let mut kept = start;
            for at in start..start + self.front(u, prefix).len() {
                if sets.in_p(window, self.items[at]) {
                    self.items.swap(kept, at);
                    kept += 1;
                }
            }
        }
    }
}
