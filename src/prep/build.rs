//! The stages after numbering: sort, peel and write. They are the same in memory and out of core.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU32, AtomicU64};

use super::arcs::ListedArcs;
use super::labels::{Listed, Numbered, SortedLabels};
use super::lists::{ListCache, PageWriter, ResidentLists};
use super::memory::VERTEX_BYTES;
use super::output::Output;
use super::peel::{DegeneracyOrder, LaterLists, peel, peeling_bytes};
use super::sort::{Arcs, Lists, Repeats, Sorter};
use super::storage::{Array, StoreWriter, TempFolder, as_atomics};
use super::workers::Pool;
use super::write::write_lists;
use crate::error::Result;
use crate::graph::{Graph, GraphWriter, Section, Shape};
use crate::runtime::{Runtime, release_freed_memory};

/// The most of the graph file that waits in memory for its turn to be written.
const MOST_BACKLOG: u64 = 48 << 20;

#[derive(Clone, Copy)]
pub(super) struct Builder<'a> {
    pub runtime: &'a Runtime,
    pub temp: &'a TempFolder<'a>,
    pub output: Output<'a>,
    /// For vertices and edges.
    pub bytes: u64,
    pub workers: Pool<'a>,
}

/// What the sort finds.
struct Degrees {
    each: Array<u32>,
    sum: u64,
    largest: u32,
}

impl<'a> Builder<'a> {
    pub fn build(self, numbered: Numbered<'a>, mutual: bool, listed: Listed) -> Result<Graph> {
        let Self { temp, workers, .. } = self;
        let Numbered { vertices, edges, ids, labels } = numbered;
        let is_spilled = edges.is_spilled;
        let bytes = self.bytes.saturating_sub(labels.resident_bytes());
        let stage =
            &workers.stage("sorting", "steps", (edges.len + u64::from(vertices)) << u32::from(mutual));
        let mut sorter = self.sorter(vertices, bytes.saturating_sub(ids.bytes()));
        let mut arcs = ListedArcs { edges, ids, is_both_ways: true, stage, level: workers.level };
        let mut directed = None;
        if mutual {
            arcs = arcs.without_directed_repeats(sorter)?;
            sorter.repeats = Repeats::Require;
            directed = Some(arcs.edges.len);
        }
        let tell_dropped = |edges: u64| {
            let repeats = listed.edges - listed.loops - directed.unwrap_or(edges);
            note_dropped(
                self.runtime,
                listed.loops,
                repeats,
                directed.map_or(0, |directed| directed - 2 * edges),
            );
        };

        let most_arcs = arcs.len();
        let (max_degree, (order, later)) = if is_spilled {
            let pages = PageWriter::new(vertices, most_arcs, temp, workers);
            let degrees = sort(arcs, sorter, u64::from(vertices), |lists| pages.add(lists))?;
            tell_dropped(degrees.sum / 2);
            // The cache takes all that is left, the sort's many small allocations included.
            release_freed_memory();
            let spare = bytes.saturating_sub(peeling_bytes(vertices.into()));
            let lists = ListCache::new(pages.finish()?, vertices, degrees.sum, spare, workers)?;
            (
                degrees.largest,
                peel(degrees.each, lists, StoreWriter::on_disk(temp, workers.threads), workers)?,
            )
        } else {
            let mut lists = ResidentLists::new(vertices, most_arcs, workers.level)?;
            let degrees = sort(arcs, sorter, ResidentLists::bytes(vertices.into(), most_arcs), lists.sink())?;
            tell_dropped(degrees.sum / 2);
            let log = StoreWriter::new(temp, workers.threads, bytes).expecting(2 * degrees.sum)?;
            (degrees.largest, peel(degrees.each, lists, log, workers)?)
        };
        let degeneracy = order.degeneracy();
        let shape = Shape {
            vertices,
            edges: later.edges,
            degeneracy,
            max_degree,
            labels: labels.kind(),
            has_weights: false,
        };
        self.write(shape, order, later, labels)
    }

    fn sorter(self, vertices: u32, bytes: u64) -> Sorter<'a> {
        Sorter { temp: self.temp, vertices, repeats: Repeats::Merge, bytes, workers: self.workers }
    }

    fn write(
        self,
        shape: Shape,
        order: DegeneracyOrder,
        later: LaterLists,
        labels: SortedLabels,
    ) -> Result<Graph> {
        let stage = self.workers.stage("writing", "steps", 2 * shape.edges);
        // The writer holds a checksum for each block of the file.
        let held = size_of_val(&*order.ranks) as u64 + shape.file_bytes() / 8192;
        let backlog =
            (self.bytes.saturating_sub(VERTEX_BYTES * u64::from(shape.vertices) + shape.label_bytes()) / 16)
                .min(MOST_BACKLOG);
        let sorter = self.sorter(shape.vertices, self.bytes.saturating_sub(held + backlog));
        let fill = |writer: &GraphWriter| {
            writer.allow_backlog(backlog);
            writer.write(Section::CoreStarts, 0, &order.core_starts)?;
            // The labels go first, which gives the disk work while the lists are renamed.
            labels.write(order.ids, &order.ranks, writer, self.workers)?;
            write_lists(later, order.ranks, sorter, writer, &stage)
        };
        self.output.write(shape, self.workers, fill)
    }
}

pub(super) fn note_dropped(runtime: &Runtime, loops: u64, repeats: u64, one_way: u64) {
    let kinds = [(loops, "loop"), (repeats, "repeated edge"), (one_way, "one-way edge")];
    let phrase = |(count, kind)| format!("{count} {kind}{}", if count == 1 { "" } else { "s" });
    let dropped: Vec<String> = kinds.into_iter().filter(|&(count, _)| count > 0).map(phrase).collect();
    if !dropped.is_empty() {
        runtime.note(format_args!("dropped {}", dropped.join(" and ")));
    }
}

/// Gives `keep` the lists, for which it may take `kept_bytes`.
fn sort(
    arcs: ListedArcs,
    sorter: Sorter,
    kept_bytes: u64,
    keep: impl Fn(Lists) -> Result<()> + Sync,
) -> Result<Degrees> {
    let stage = arcs.stage;
    let mut each = Array::<u32>::zeroed(sorter.vertices as usize)?;
    let degrees = as_atomics(&mut each);
    let sum = AtomicU64::new(0);
    let largest = AtomicU32::new(0);
    sorter.sort(arcs, kept_bytes + size_of_val(degrees) as u64, &|lists: Lists| {
        let mut longest = 0;
        for (id, list) in lists.spans() {
            degrees[id as usize].store(list.len() as u32, Relaxed);
            longest = longest.max(list.len());
        }
        sum.fetch_add(lists.items.len() as u64, Relaxed);
        largest.fetch_max(longest as u32, Relaxed);
        stage.advance(lists.vertices.len() as u64);
        keep(lists)
    })?;
    Ok(Degrees { each, sum: sum.into_inner(), largest: largest.into_inner() })
}
