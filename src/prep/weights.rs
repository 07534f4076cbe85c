//! Gives a graph its weights. They wait in a log while the graph is built without them, so that no stage of
//! that carries any. Each is then dealt to the window of ranks that has its edge, and a window at a time is filled.

use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::Ordering::Relaxed;

use super::memory::MemoryPlan;
use super::output::Output;
use super::storage::{Array, Record, Store, StoreWriter, TempFolder, as_atomics};
use super::workers::{Pool, lock, unlocked};
use crate::error::{Error, ErrorKind, MIB, Result};
use crate::graph::{Graph, GraphWriter, Rank, SECTIONS, Section, Shape, Side};
use crate::input::{EdgeBatch, EdgeSink, WeighedEdge};

/// An edge's earlier end and its later, and the halves of its weight.
type RankedEdge = [u32; 4];

/// A label's key, and one more than its rank. An empty slot has zero there.
type Slot = [u32; 4];

/// The edges in a record of the log.
const RECORD_EDGES: usize = 1 << 12;
/// A thread deals this many records of the log together.
const RECORDS_DEALT_AT_ONCE: usize = 4;
const LEAST_WINDOW_BYTES: u64 = 6 * MIB;

pub(super) struct WeightLog<'a> {
    temp: &'a TempFolder<'a>,
    memory: MemoryPlan,
    /// Past this many bytes, a store spills.
    budget: u64,
    store: StoreWriter<'a>,
    records: Mutex<Vec<Record>>,
}

struct Logging<'a>(&'a WeightLog<'a>, &'a dyn EdgeSink);

impl EdgeSink for Logging<'_> {
    fn accept(&self, batch: &EdgeBatch) -> Result<()> {
        let Self(log, sink) = self;
        for edges in batch.weights.chunks(RECORD_EDGES) {
            let record = put(&log.store, bytemuck::cast_slice(edges), log.budget)?;
            lock(&log.records).push(record);
        }
        sink.accept(batch)
    }

    fn needs_memory(&self) -> bool {
        self.1.needs_memory()
    }
}

impl<'a> WeightLog<'a> {
    pub fn new(temp: &'a TempFolder<'a>, memory: MemoryPlan) -> Self {
        let budget = memory.with_weights().weights;
        Self {
            temp,
            memory,
            budget,
            store: StoreWriter::new(temp, memory.threads, budget),
            records: Mutex::default(),
        }
    }

    /// A sink that logs the weights, and passes the edges on.
    pub fn before<'s>(&'s self, sink: &'s dyn EdgeSink) -> impl EdgeSink + 's {
        Logging(self, sink)
    }

    /// Writes `graph` again, with the weights. A logged edge that it lacks was dropped, as by `mutual`.
    pub fn attach(self, graph: &Graph, output: Output<'_>, workers: Pool) -> Result<Graph> {
        let slots = graph.vertices() + graph.vertices() / 4 + 1;
        // Beside the table of ranks, or later a window, there are two stores.
        let needed = (slots * size_of::<Slot>() as u64 + LEAST_WINDOW_BYTES).div_ceil(3) * 4;
        if !self.memory.holds_vertices(needed) {
            return Err(self.memory.refusal(graph.vertices(), needed));
        }
        let vertices = graph.shape().vertices;
        // A list takes a third of a window, and its weights the rest.
        let window_at =
            |start: u32| graph.window(Side::Later, start..vertices, self.memory.data / 4 - MIB / 2);
        let mut windows: Vec<Range<u32>> = Vec::new();
        let mut start = 0;
        while start < vertices {
            windows.push(window_at(start)?);
            start = windows[windows.len() - 1].end;
        }
        let (store, records) = self.deal(&RankTable::of(graph, slots as usize)?, &windows, workers)?;
        output.write(Shape { has_weights: true, ..*graph.shape() }, workers, |writer| {
            copy_sections(graph, writer)?;
            let stage = workers.stage("weighing", "vertices", vertices.into());
            windows.into_iter().zip(records).try_for_each(|(window, records)| {
                stage.advance(window.len() as u64);
                fill_window(graph, window, (&store, &records), writer, workers)
            })
        })
    }

    /// Gives the records of each window.
    fn deal(
        self,
        ranks: &RankTable,
        windows: &[Range<u32>],
        workers: Pool,
    ) -> Result<(Store<'a>, Vec<Vec<Record>>)> {
        let log = self.store.finish()?;
        let dealt = StoreWriter::new(self.temp, workers.threads, self.budget);
        let by_window = Mutex::new(vec![Vec::new(); windows.len()]);
        let deal_some = |(buffer, edges): &mut (_, Vec<RankedEdge>), records: &[Record]| {
            edges.clear();
            log.read(records, buffer, |_, words| {
                edges.extend(bytemuck::cast_slice(words).iter().filter_map(|edge| ranks.of_ends(edge)));
                Ok(())
            })?;
            let window_of = |edge: &RankedEdge| windows.partition_point(|window| window.end <= edge[0]);
            edges.sort_unstable_by_key(window_of);
            for edges in edges.chunk_by(|a, b| window_of(a) == window_of(b)) {
                let record = put(&dealt, edges.as_flattened(), self.budget)?;
                lock(&by_window)[window_of(&edges[0])].push(record);
            }
            Ok(())
        };
        let records = unlocked(self.records);
        workers.for_each_with(records.chunks(RECORDS_DEALT_AT_ONCE), || Ok(Default::default()), deal_some)?;
        Ok((dealt.finish()?, unlocked(by_window)))
    }
}

fn put(store: &StoreWriter<'_>, words: &[u32], budget: u64) -> Result<Record> {
    if store.resident_bytes() + size_of_val(words) as u64 > budget {
        store.spill()?;
    }
    store.put(words.len(), |room| {
        room.copy_from_slice(words);
        words.len()
    })
}

fn copy_sections(graph: &Graph, writer: &GraphWriter) -> Result<()> {
    let mut bytes = Vec::<u8>::new();
    for section in SECTIONS {
        let end = graph.shape().section_bytes(section);
        for start in (0..end).step_by(MIB as usize) {
            graph.read(section, start..end.min(start + MIB), &mut bytes)?;
            writer.write(section, start, &bytes)?;
        }
    }
    Ok(())
}

fn fill_window(
    graph: &Graph,
    window: Range<u32>,
    (store, records): (&Store, &[Record]),
    writer: &GraphWriter,
    workers: Pool,
) -> Result<()> {
    let mapped = graph.map_lists(Side::Later, window.clone())?;
    let lists = mapped.view();
    let mut weights = Array::<u64>::zeroed(lists.items().len())?;
    let largest = as_atomics(&mut weights);
    workers.for_each_with(
        records.chunks(1),
        || Ok(Default::default()),
        |buffer, record| {
            store.read(record, buffer, |_, words| {
                for &[earlier, later, low, high] in words.as_chunks().0 {
                    if let Ok(at) = lists.of(Rank(earlier)).binary_search(&Rank(later)) {
                        largest[lists.span(Rank(earlier)).start + at]
                            .fetch_max(in_order(bytemuck::cast([low, high])), Relaxed);
                    }
                }
                Ok(())
            })
        },
    )?;
    weights.iter_mut().for_each(|weight| *weight = from_order(*weight).to_bits());
    writer.write(Section::Weights, graph.list_span(Side::Later, Rank(window.start))?.start, &weights)
}

/// An integer that is larger for a larger weight, and above zero. Minus zero becomes zero.
fn in_order(weight: f64) -> u64 {
    if weight < 0.0 { !weight.to_bits() } else { weight.to_bits() | 1 << 63 }
}

fn from_order(order: u64) -> f64 {
    f64::from_bits(if order >> 63 == 1 { order ^ 1 << 63 } else { !order })
}

/// The rank of each label, by open addressing.
struct RankTable(Array<Slot>);

impl RankTable {
    fn of(graph: &Graph, slots: usize) -> Result<Self> {
        let mut table = Self(Array::zeroed(slots)?);
        for window in graph.label_windows() {
            let (ranks, labels) = window?;
            for rank in ranks {
                let key = labels.of(Rank(rank)).key();
                let at = table.find(key);
                if std::mem::replace(&mut table.0[at], [key[0], key[1], key[2], rank + 1])[3] != 0 {
                    let label = labels.of(Rank(rank)).to_string();
                    return Err(Error::new(
                        ErrorKind::Input,
                        format_args!("the label {label:?} has another's hash; rename it"),
                    ));
                }
            }
        }
        Ok(table)
    }

    /// The slot of `key`, or the empty one where it would be.
    fn find(&self, key: [u32; 3]) -> usize {
        let slots = &*self.0;
        let hash: u64 = bytemuck::cast([key[0], key[1]]);
        let mut at = ((u128::from(hash) * slots.len() as u128) >> 64) as usize;
        while slots[at][3] != 0 && slots[at][..3] != key {
            at = if at + 1 == slots.len() { 0 } else { at + 1 };
        }
        at
    }

    fn of_ends(&self, &WeighedEdge { ends, weight }: &WeighedEdge) -> Option<RankedEdge> {
        let [from, to] = ends.map(|key| self.0[self.find(key)][3].checked_sub(1));
        let [low, high]: [u32; 2] = bytemuck::cast(weight);
        Some([from?.min(to?), from?.max(to?), low, high])
    }
}
