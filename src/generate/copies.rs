//! Disjoint copies of a graph, which have exactly that many times its maximal cliques.
//!
//! Shuffling computes each line from its place in the output, so only one copy is ever in memory.

use std::io::{self, Write};
use std::ops::Range;

use rayon::prelude::*;

use super::permutation::Permutation;
use super::{LONGEST_LINE, Written, push_line};
use crate::error::{Error, ErrorKind, Result};
use crate::graph::{Graph, Label, MAX_VERTICES, Rank, Side};
use crate::random::{Random, mix};
use crate::runtime::{PROCESS_OVERHEAD, Runtime, thread_pool};

const CHUNK_LINES: u64 = 1 << 13;
/// How many chunks are formatted while as many are being written.
const BATCH_CHUNKS: u64 = 32;

/// Copies of a graph, ready to write.
pub struct Copies {
    /// One copy: its edges, and a loop for each vertex without any.
    lines: Vec<[u32; 2]>,
    vertices: u32,
    edges: u64,
    count: u32,
    shuffle: Option<Shuffle>,
    pool: rayon::ThreadPool,
    runtime: Runtime,
}

struct Shuffle {
    lines: Permutation,
    labels: Permutation,
}

impl Copies {
    /// `seed` shuffles the labels, the lines and each line's two ends. Without one, the vertices are
    /// numbered in the order of their labels, copy after copy, and the lines are sorted.
    pub fn new(graph: &Graph, count: u32, seed: Option<u64>, runtime: &Runtime) -> Result<Self> {
        let vertices = graph.shape().vertices;
        let all_vertices = u64::from(vertices) * u64::from(count);
        if all_vertices > MAX_VERTICES {
            let most = MAX_VERTICES / u64::from(vertices);
            let message = format_args!("{all_vertices} vertices are too many; ask for at most {most} copies");
            return Err(Error::new(ErrorKind::Usage, message));
        }
        let buffers = 2 * BATCH_CHUNKS * CHUNK_LINES * LONGEST_LINE as u64;
        let needed = PROCESS_OVERHEAD
            + buffers
            + graph.shape().file_bytes()
            + 8 * graph.edges()
            + 16 * graph.vertices();
        if needed > runtime.memory {
            return Err(Error::memory("one copy of the graph", needed, runtime.memory));
        }
        let lines = graph.unless_changed(|| sorted_lines(graph))?;
        let shuffle = seed.map(Random::new).map(|mut random| Shuffle {
            lines: Permutation::new(lines.len() as u64 * u64::from(count), &mut random),
            labels: Permutation::new(all_vertices, &mut random),
        });
        let pool = thread_pool(runtime.threads)?;
        let runtime = runtime.clone();
        Ok(Self { lines, vertices, edges: graph.edges(), count, shuffle, pool, runtime })
    }

    /// Writes the same bytes at any thread count.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<Written> {
        let count = u64::from(self.count);
        let total = self.lines.len() as u64 * count;
        let [mut ready, mut next] = [(); 2].map(|()| vec![Vec::new(); BATCH_CHUNKS as usize]);
        let mut write_all = |chunks: &[Vec<u8>]| chunks.iter().try_for_each(|text| out.write_all(text));
        for first in (0..total).step_by((BATCH_CHUNKS * CHUNK_LINES) as usize) {
            self.pool.in_place_scope(|scope| {
                scope.spawn(|_| {
                    next.par_iter_mut().enumerate().for_each(|(chunk, text)| {
                        let start = first + chunk as u64 * CHUNK_LINES;
                        self.format(start..total.min(start + CHUNK_LINES), text);
                    });
                });
                write_all(&ready)
            })?;
            std::mem::swap(&mut ready, &mut next);
            self.runtime.progress("generating", "lines", first, Some(total));
        }
        write_all(&ready)?;
        Ok(Written { vertices: u64::from(self.vertices) * count, edges: self.edges * count })
    }

    /// Each step is a loop of its own, so that the processor overlaps the lines' multiplications and misses.
    fn format(&self, places: Range<u64>, text: &mut Vec<u8>) {
        let per_copy = self.lines.len() as u64;
        let sources: Vec<u64> = match &self.shuffle {
            Some(shuffle) => places.map(|place| shuffle.lines.of(place)).collect(),
            None => places.collect(),
        };
        let line = |&source: &u64| {
            let first_vertex = (source / per_copy) as u32 * self.vertices;
            self.lines[(source % per_copy) as usize].map(|vertex| first_vertex + vertex)
        };
        let mut lines: Vec<[u32; 2]> = sources.iter().map(line).collect();
        if let Some(shuffle) = &self.shuffle {
            for (ends, &source) in lines.iter_mut().zip(&sources) {
                let flip = (mix(source) & 1) as usize;
                *ends = [ends[flip], ends[1 - flip]].map(|vertex| shuffle.labels.of(vertex.into()) as u32);
            }
        }
        text.clear();
        text.reserve(lines.len() * LONGEST_LINE);
        lines.into_iter().for_each(|ends| push_line(text, ends));
    }
}

fn sorted_lines(graph: &Graph) -> Result<Vec<[u32; 2]>> {
    let ranks = 0..graph.shape().vertices;
    let labels = graph.map_labels(ranks.clone())?;
    let mut by_label: Vec<Rank> = ranks.clone().map(Rank).collect();
    by_label.sort_unstable_by_key(|&rank| match labels.of(rank) {
        Label::Number(number) => Ok(number),
        Label::Text(text) => Err(text),
    });
    let mut numbers = vec![0; by_label.len()];
    by_label.into_iter().zip(0..).for_each(|(rank, number)| numbers[rank.index()] = number);

    let later = graph.map_lists(Side::Later, ranks.clone())?;
    let earlier = graph.map_lists(Side::Earlier, ranks.clone())?;
    let later = later.view();
    let earlier = earlier.view();
    let mut lines = Vec::with_capacity((graph.edges() + graph.vertices()) as usize);
    for (rank, &number) in ranks.map(Rank).zip(&numbers) {
        let neighbours = later.of(rank).iter().filter_map(|other| numbers.get(other.index()));
        lines.extend(neighbours.map(|&other| [number.min(other), number.max(other)]));
        if later.of(rank).is_empty() && earlier.of(rank).is_empty() {
            lines.push([number, number]);
        }
    }
    lines.sort_unstable();
    Ok(lines)
}
