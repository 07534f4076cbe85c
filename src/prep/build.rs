//! Builds the graph file in memory.

use std::collections::HashMap;
use std::fs::File;
use std::path::Path;
use std::sync::Mutex;

use rayon::ThreadPool;
use rayon::prelude::*;

use crate::error::Result;
use crate::graph::{GraphWriter, Label, LabelKind, Section, Shape, Side};
use crate::input::{EdgeBatch, EdgeSink};
use crate::runtime::Runtime;

const EXACT_TAIL: usize = 2048;

pub(super) struct Job<'a> {
    pub runtime: &'a Runtime,
    pub mutual: bool,
    pub file: &'a File,
    pub path: &'a Path,
}

#[derive(Default)]
struct Collected {
    edges: Vec<[u64; 2]>,
    vertices: Vec<u64>,
    text_ends: Vec<Vec<u8>>,
    text_vertices: Vec<Vec<u8>>,
}

impl EdgeSink for Mutex<Collected> {
    fn accept(&self, batch: &EdgeBatch) -> Result<()> {
        let mut all = self.lock().unwrap();
        all.edges.extend(&batch.number_edges);
        all.vertices.extend(&batch.number_vertices);
        all.text_ends.extend(batch.text_edges.iter().map(Vec::from));
        all.text_vertices.extend(batch.text_vertices.iter().map(Vec::from));
        Ok(())
    }
}

impl Job<'_> {
    pub fn run(&self, pool: &ThreadPool, read: impl FnOnce(&dyn EdgeSink) -> Result<()>) -> Result<()> {
        let collected = Mutex::<Collected>::default();
        read(&collected)?;
        pool.install(|| self.build(collected.into_inner().unwrap()))
    }

    fn build(&self, all: Collected) -> Result<()> {
        let mut numbers = [all.edges.as_flattened(), &all.vertices].concat();
        numbers.par_sort_unstable();
        numbers.dedup();
        let mut texts = [&all.text_ends[..], &all.text_vertices].concat();
        let is_text = texts.iter().any(|text| matches!(Label::parse(text), Label::Text(_)));
        let mut arcs: Vec<[u32; 2]> = if is_text {
            texts.extend(numbers.iter().map(|number| number.to_string().into_bytes()));
            texts.par_sort_unstable();
            texts.dedup();
            let ids: HashMap<&[u8], u32> = texts.iter().map(Vec::as_slice).zip(0..).collect();
            let numbered = all.edges.iter().map(|edge| edge.map(|end| ids[end.to_string().as_bytes()]));
            numbered.chain(all.text_ends.chunks(2).map(|ends| [ids[&*ends[0]], ids[&*ends[1]]])).collect()
        } else {
            all.edges
                .par_iter()
                .map(|edge| edge.map(|end| numbers.partition_point(|&n| n < end) as u32))
                .collect()
        };
        let vertices = if is_text { texts.len() } else { numbers.len() };
        arcs.retain(|[from, to]| from != to);
        if self.mutual {
            arcs.par_sort_unstable();
            arcs =
                arcs.iter().copied().filter(|&[from, to]| arcs.binary_search(&[to, from]).is_ok()).collect();
        }
        let mut lists = vec![Vec::new(); vertices];
        for &[from, to] in &arcs {
            lists[from as usize].push(to);
            lists[to as usize].push(from);
        }
        lists.par_iter_mut().for_each(|list| {
            list.sort_unstable();
            list.dedup();
        });
        let (order, core_starts) = peel(&lists);
        let mut ranks = vec![0; vertices];
        order.iter().zip(0u32..).for_each(|(&id, rank)| ranks[id as usize] = rank);
        let text_bytes = texts.iter().map(|text| text.len() as u64).sum();
        let shape = Shape {
            vertices: vertices as u32,
            edges: lists.iter().map(|list| list.len() as u64).sum::<u64>() / 2,
            degeneracy: core_starts.len() as u32 - 2,
            max_degree: lists.iter().map(|list| list.len() as u32).max().unwrap_or(0),
            labels: if is_text { LabelKind::Text { bytes: text_bytes } } else { LabelKind::Numbers },
        };
        self.runtime.progress("writing", "edges", 0, Some(shape.edges));
        let writer = GraphWriter::new(self.file, self.path, shape)?;
        for side in [Side::Later, Side::Earlier] {
            let (mut offsets, mut items) = (vec![0u64], Vec::<u32>::new());
            for (&id, rank) in order.iter().zip(0..) {
                let start = items.len();
                let neighbours = lists[id as usize].iter().map(|&other| ranks[other as usize]);
                items.extend(neighbours.filter(|&other| (other > rank) == (side == Side::Later)));
                items[start..].sort_unstable();
                offsets.push(items.len() as u64);
            }
            writer.write(side.offsets(), 0, &offsets)?;
            writer.write(side.items(), 0, &items)?;
        }
        writer.write(Section::CoreStarts, 0, &core_starts)?;
        let (mut words, mut text) = (vec![0; usize::from(is_text)], Vec::<u8>::new());
        for &id in &order {
            if is_text {
                text.extend(&texts[id as usize]);
            }
            words.push(if is_text { text.len() as u64 } else { numbers[id as usize] });
        }
        writer.write(Section::Labels, 0, &words)?;
        writer.write(Section::LabelText, 0, &text)?;
        writer.finish()
    }
}

/// The ids in rank order, and the first rank of each core.
fn peel(lists: &[Vec<u32>]) -> (Vec<u32>, Vec<u32>) {
    let mut degrees: Vec<usize> = lists.iter().map(Vec::len).collect();
    let (mut order, mut core_starts) = (Vec::new(), vec![0]);
    let mut live: Vec<u32> = (0..lists.len() as u32).collect();
    let (mut removed, mut round) = (vec![false; lists.len()], Vec::new());
    while order.len() < lists.len() {
        let exact = lists.len() - order.len() <= EXACT_TAIL;
        if exact || round.is_empty() {
            live.retain(|&id| !removed[id as usize]);
            let least = live.iter().map(|&id| degrees[id as usize]).min().unwrap_or(0);
            core_starts.resize(core_starts.len().max(least + 1), order.len() as u32);
            round = live.iter().copied().filter(|&id| degrees[id as usize] == least).collect();
            round.truncate(if exact { 1 } else { usize::MAX });
        }
        round.sort_unstable_by_key(|&id| (degrees[id as usize], id));
        for id in std::mem::take(&mut round) {
            removed[id as usize] = true;
            order.push(id);
            for &other in &lists[id as usize] {
                if degrees[other as usize] == core_starts.len() {
                    round.push(other);
                }
                degrees[other as usize] -= 1;
            }
        }
    }
    core_starts.push(lists.len() as u32);
    (order, core_starts)
}
