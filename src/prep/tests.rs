//! Both paths against a naive reading of `docs/internals/graph-file.md`, and against each other byte for byte.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::{Arc, Mutex};

use rayon::prelude::*;

use super::job::PrepJob;
use super::memory::{MemoryPlan, VERTEX_BYTES};
use super::output::Output;
use crate::error::Result;
use crate::graph::{Graph, Label, Rank, Side};
use crate::input::EdgeBatch;
use crate::random::{Random, mix};
use crate::runtime::{Event, Runtime};

/// Edges as listed, and vertices listed alone.
#[derive(Clone, Default)]
struct Listing {
    edges: Vec<[String; 2]>,
    lone: Vec<String>,
    mutual: bool,
}

type Naming = fn(u64) -> String;

const NAMINGS: [Naming; 7] = [
    |vertex| vertex.to_string(),
    |vertex| (3 * vertex + 100).to_string(),
    |vertex| (u32::MAX - (mix(vertex) >> 32) as u32).to_string(),
    |vertex| if vertex % 500 == 1 { u64::MAX - vertex } else { vertex }.to_string(),
    |vertex| (!mix(vertex)).to_string(),
    |vertex| format!("{}{}", "é".repeat(vertex as usize % 90), mix(vertex) % 100_000),
    |vertex| match vertex % 200 {
        0 => format!("0{vertex}"),
        1 => "-".repeat(vertex as usize / 200),
        2 => (vertex << 40).to_string(),
        _ => vertex.to_string(),
    },
];

impl Listing {
    fn new(edges: impl IntoIterator<Item = [u64; 2]>, name: Naming) -> Self {
        Self { edges: edges.into_iter().map(|edge| edge.map(name)).collect(), ..Self::default() }
    }

    /// Skewed degrees, a hub, loops, repeats in both directions and lone vertices.
    fn random(random: &mut Random, vertices: u64, name: Naming) -> Self {
        let mut edges = Vec::new();
        for _ in 0..vertices * (1 + random.below(8)) {
            let busy = 1 + random.below(vertices);
            let [from, to] =
                [random.below(vertices), if random.below(8) == 0 { 0 } else { random.below(busy) }];
            edges.extend([[from, to], [to, from], [from, to]].into_iter().take(1 + random.below(3) as usize));
        }
        let lone = (0..random.below(20)).map(|_| name(random.below(2 * vertices))).collect();
        Self { lone, mutual: random.below(3) == 0, ..Self::new(edges, name) }
    }

    fn shuffle(&mut self, random: &mut Random) {
        (1..self.edges.len()).for_each(|at| self.edges.swap(at, random.below(at as u64 + 1) as usize));
    }

    /// In id order.
    fn labels(&self) -> Vec<&str> {
        let labels: BTreeSet<&str> =
            self.edges.iter().flatten().chain(&self.lone).map(String::as_str).collect();
        let mut labels = Vec::from_iter(labels);
        if labels.iter().all(|label| matches!(Label::parse(label.as_bytes()), Label::Number(_))) {
            labels.sort_by_key(|label| label.parse::<u64>().unwrap());
        }
        labels
    }

    fn neighbours(&self) -> Vec<BTreeSet<usize>> {
        let ids: BTreeMap<&str, usize> = self.labels().into_iter().zip(0..).collect();
        let arcs: BTreeSet<[usize; 2]> = self.edges.iter().map(|[a, b]| [ids[&**a], ids[&**b]]).collect();
        let mut neighbours = vec![BTreeSet::new(); ids.len()];
        for &[a, b] in arcs.iter().filter(|&&[a, b]| a != b && (!self.mutual || arcs.contains(&[b, a]))) {
            neighbours[a].insert(b);
            neighbours[b].insert(a);
        }
        neighbours
    }

    /// The vertices' floor, and `work` bytes more.
    fn tight_memory(&self, threads: usize, work: u64) -> MemoryPlan {
        let labels = self.labels();
        let is_text = labels.iter().any(|label| matches!(Label::parse(label.as_bytes()), Label::Text(_)));
        let bytes: u64 =
            labels.iter().map(|label| VERTEX_BYTES + u64::from(is_text) * label.len() as u64).sum();
        let vertices = bytes + bytes / 64 + 1;
        MemoryPlan { data: vertices + work, vertices, lent: 0, ..ample_memory(threads) }
    }

    fn build(&self, memory: MemoryPlan) -> Result<Built> {
        Built::by(memory, |job| {
            job.build_labelled(self.mutual, |sink| {
                let mut batch = EdgeBatch::default();
                self.lone.iter().for_each(|label| batch.push_vertex(label.as_bytes()));
                sink.accept(&batch)?;
                let send = |edges: &[[String; 2]]| {
                    let mut batch = EdgeBatch::default();
                    edges.iter().for_each(|[from, to]| batch.push_edge(from.as_bytes(), to.as_bytes()));
                    sink.accept(&batch)
                };
                job.on_threads(u64::MAX, |_| {
                    self.edges.par_chunks(1 + self.edges.len() / 7).try_for_each(send)
                })
            })
        })
    }

    /// Checks the path in memory against the rule, and the one out of core against that.
    fn check(&mut self, random: &mut Random) -> Built {
        let resident = self.build(ample_memory(1 + random.below(3) as usize)).unwrap();
        assert!(!resident.spilled);
        self.assert_follows_the_rule(&resident.graph());
        self.shuffle(random);
        let memory = self.tight_memory(1 + random.below(4) as usize, 16 << (2 * random.below(7)));
        let tight = self.build(memory).unwrap();
        assert!(tight.bytes() == resident.bytes(), "the files differ under {memory:?}");
        assert_eq!(tight.dropped, resident.dropped);
        tight
    }

    fn assert_follows_the_rule(&self, graph: &Graph) {
        graph.verify().unwrap();
        let labels = self.labels();
        let neighbours = self.neighbours();
        let order = naive_order(&neighbours);
        assert_eq!(graph.vertices(), order.len() as u64);
        assert_eq!(graph.degeneracy(), order.last().map_or(0, |&(_, core)| core as u64));
        assert_eq!(graph.max_degree(), neighbours.iter().map(BTreeSet::len).max().unwrap_or(0) as u64);
        let mut reader = graph.list_reader();
        for (&(id, core), rank) in order.iter().zip((0..).map(Rank)) {
            assert_eq!(graph.read_label(rank).unwrap(), labels[id]);
            assert!(
                (graph.core_start(core as u32).unwrap()..graph.core_start(core as u32 + 1).unwrap())
                    .contains(&rank)
            );
            let mut found = BTreeSet::new();
            for side in [Side::Earlier, Side::Later] {
                found.extend(reader.of(side, rank).unwrap().iter().map(|other| order[other.index()].0));
            }
            assert_eq!(found, neighbours[id]);
        }
    }
}

/// Each rank's id and core number.
fn naive_order(neighbours: &[BTreeSet<usize>]) -> Vec<(usize, usize)> {
    let mut degrees: Vec<usize> = neighbours.iter().map(BTreeSet::len).collect();
    let mut left: BTreeSet<(usize, usize)> = degrees.iter().copied().zip(0..).collect();
    let mut order = Vec::new();
    let mut core = 0;
    while let Some(&(least, _)) = left.first() {
        core = core.max(least);
        let most = if left.len() <= 2048 { 1 } else { usize::MAX };
        let round: Vec<_> =
            left.iter().copied().take_while(|&(degree, _)| degree <= core).take(most).collect();
        for (_, id) in round {
            left.remove(&(degrees[id], id));
            order.push((id, core));
            for &other in &neighbours[id] {
                if left.remove(&(degrees[other], other)) {
                    degrees[other] -= 1;
                    left.insert((degrees[other], other));
                }
            }
        }
    }
    order
}

fn ample_memory(threads: usize) -> MemoryPlan {
    MemoryPlan { threads, ..MemoryPlan::new(&Runtime::default().memory(1 << 30)) }
}

struct Built {
    file: File,
    spilled: bool,
    dropped: Vec<String>,
}

impl Built {
    fn by(memory: MemoryPlan, build: impl FnOnce(&PrepJob) -> Result<Graph>) -> Result<Self> {
        let notes = Arc::new(Mutex::new(Vec::new()));
        let heard = notes.clone();
        let runtime = Runtime::default().observer(move |event| {
            if let Event::Note(note) = event {
                heard.lock().unwrap().push(note.to_owned());
            }
        });
        let file = tempfile::tempfile().unwrap();
        let path = Path::new("graph");
        build(&PrepJob::new(&runtime, memory, Output::Kept(&file, path)))?;
        let (spills, dropped) =
            notes.lock().unwrap().drain(..).partition::<Vec<_>, _>(|note| note.contains("spill"));
        Ok(Self { file, spilled: !spills.is_empty(), dropped })
    }

    fn graph(&self) -> Graph {
        Graph::from_file(self.file.try_clone().unwrap(), Path::new("graph")).unwrap()
    }

    fn bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        (&self.file).read_to_end(&mut bytes).unwrap();
        bytes
    }
}

#[test]
fn small_graphs_follow_the_rule_at_any_budget_thread_count_and_edge_order() {
    for seed in 0..70 {
        let mut random = Random::new(seed);
        let vertices = 1 + random.below(60);
        Listing::random(&mut random, vertices, NAMINGS[seed as usize % NAMINGS.len()]).check(&mut random);
    }
}

#[test]
fn graphs_peeled_in_rounds_follow_the_rule_when_spilled_many_times() {
    for seed in 0..21 {
        let mut random = Random::new(seed);
        let vertices = 2100 + random.below(7000);
        let mut listing = Listing::random(&mut random, vertices, NAMINGS[seed as usize % NAMINGS.len()]);
        assert!(listing.check(&mut random).spilled);
    }
}

#[test]
fn paths_stars_and_towers_of_cliques_follow_the_rule() {
    let path = (0..40_000).map(|vertex| [vertex, vertex + 1]).collect();
    let star = (1..70_000).map(|leaf| [0, leaf]).collect();
    let clique =
        |size: u64| (0..size).flat_map(move |a| (0..a).map(move |b| [100 * size + a, 100 * size + b]));
    let tower = (2..90).filter(|size| size % 7 > 1).flat_map(clique).collect();
    // So few outlive the first core that they are listed rather than searched for.
    let both = [&star, &tower].into_iter().flatten().copied().collect();
    for (edges, seed) in <[Vec<[u64; 2]>; 4]>::into_iter([path, star, tower, both]).zip(0..) {
        assert!(Listing::new(edges, NAMINGS[0]).check(&mut Random::new(seed)).spilled);
    }
}

#[test]
fn numbered_edges_give_the_file_of_the_same_labels_in_memory_and_spilled() {
    for (seed, vertices) in (0..).zip([1, 40, 3000, 30_000]) {
        let mut random = Random::new(seed);
        // The first and the last quarter of the vertices have no edge.
        let mut end = || vertices / 4 + random.below(u64::from(vertices).div_ceil(2)) as u32;
        let edges = Vec::from_iter((0..2 * vertices).map(|_| [end(), end()]));
        let mut listing = Listing::new(edges.iter().map(|edge| edge.map(u64::from)), NAMINGS[0]);
        listing.lone = (0..vertices.into()).map(NAMINGS[0]).collect();
        let labelled = listing.build(ample_memory(1)).unwrap();
        let bytes = labelled.bytes();
        for (memory, spills) in [(ample_memory(3), false), (listing.tight_memory(2, 32), true)] {
            let numbered = Built::by(memory, |job| job.build_numbered(vertices, &edges)).unwrap();
            assert!(numbered.bytes() == bytes, "{vertices} vertices under {memory:?}");
            assert_eq!((numbered.spilled, &numbered.dropped), (spills, &labelled.dropped));
        }
    }
}

#[test]
fn empty_graph_has_no_vertices() {
    assert_eq!(Listing::default().check(&mut Random::new(0)).graph().vertices(), 0);
}

#[test]
fn dropped_edges_are_counted_by_kind_and_their_ends_stay() {
    let mut listing = Listing::new([[1, 2], [2, 1], [1, 2], [2, 3], [4, 4]], NAMINGS[0]);
    listing.lone.push("9".into());
    let mut outcome = |mutual| {
        listing.mutual = mutual;
        let built = listing.check(&mut Random::new(0));
        (built.graph().vertices(), built.graph().edges(), built.dropped.concat())
    };
    assert_eq!(outcome(false), (5, 2, "dropped 1 loop and 2 repeated edges".into()));
    assert_eq!(outcome(true), (5, 1, "dropped 1 loop and 1 repeated edge and 1 one-way edge".into()));
}

#[test]
fn refusal_names_a_cap_that_does() {
    for name in [NAMINGS[0], NAMINGS[4], NAMINGS[5]] {
        let listing = Listing::new((0..100_000).map(|edge| [2 * edge, 2 * edge + 1]), name);
        let under = |cap| listing.build(MemoryPlan::new(&Runtime::default().memory(cap)));
        for cap in [1 << 20, 32 << 20] {
            let enough = under(cap).err().unwrap().memory_needed().unwrap();
            assert_eq!(under(enough).unwrap().graph().edges(), 100_000);
        }
    }
}
