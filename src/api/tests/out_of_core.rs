//! Small graphs down each way of searching one that does not fit.

use std::path::Path;
use std::sync::Arc;

use super::folders::stored;
use super::queries::random_query;
use super::*;
use crate::disk::doubles::{Fault, Interrupted};
use crate::runtime::Event;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Tier {
    Mapped,
    EarlierStreamed,
    SpilledToDisk,
    /// The disk takes only a few windows at a time.
    LittleDisk,
    NoDisk,
}

const TIERS: [Tier; 5] =
    [Tier::Mapped, Tier::EarlierStreamed, Tier::SpilledToDisk, Tier::LittleDisk, Tier::NoDisk];

fn runtime_in(tier: Tier, random: &mut Random) -> Runtime {
    let bytes = pick(random, &[3000, 6000, 12_000]);
    let tuning = Tuning {
        graph_bytes: (tier != Tier::Mapped).then_some(bytes),
        maps_later_lists: tier == Tier::EarlierStreamed,
        spill_bytes: if tier == Tier::LittleDisk { bytes / 2 } else { u64::MAX },
        ..random_tuning(random)
    };
    let runtime = runtime(pick(random, &[1, 2, 16])).tuned(tuning);
    if tier == Tier::NoDisk { runtime.temp_dir("/no such folder") } else { runtime }
}

/// Sparse, with a dense patch, a root of several words, and hubs whose X outgrows a window or a batch.
fn uneven_graph(random: &mut Random) -> NaiveGraph {
    let vertices = 120 + random.below(140) as usize;
    let hubs = [vertices - 12, vertices - 40];
    let wide_root = random.below(40) as usize;
    NaiveGraph::from_rule(vertices, |a, b| {
        let density = match () {
            () if hubs.contains(&b) || hubs.contains(&a) => 0.9,
            () if a == wide_root => 0.5,
            () if a > vertices - 30 => 0.6,
            () => 0.02,
        };
        random.unit() < density
    })
}

fn any_graph(random: &mut Random) -> (Graph, Cliques) {
    let naive = if random.below(3) == 0 { random_graph(random) } else { uneven_graph(random) };
    let graph = if random.below(2) == 0 { naive.to_graph_in_label_order() } else { naive.to_graph() };
    (graph, naive.maximal_cliques())
}

/// Keeps the notes and the warnings, and calls `react` after each.
fn overheard(
    runtime: Runtime,
    react: impl Fn() + Send + Sync + 'static,
) -> (Runtime, Arc<Mutex<Vec<String>>>) {
    let heard = Arc::<Mutex<Vec<String>>>::default();
    let kept = Arc::clone(&heard);
    let runtime = runtime.observer(move |event| {
        if let Event::Note(text) | Event::Warning(text) = event {
            kept.lock().unwrap().push(text.to_owned());
            react();
        }
    });
    (runtime, heard)
}

#[test]
fn every_tier_answers_every_query_as_the_oracle_does() {
    for seed in 0..12 {
        let random = &mut Random::new(seed);
        let (graph, all) = any_graph(random);
        for tier in TIERS {
            let runtime = runtime_in(tier, random);
            let mut expected = all.clone();
            let search = Search::new(&graph, &runtime);
            let search = if seed % 2 == 0 { search } else { random_query(search, &mut expected, random) };
            assert_finds(&search, &expected);
        }
    }
}

#[test]
fn parts_that_are_killed_and_resumed_in_other_tiers_list_each_clique_once() {
    let mut kills = 0;
    for seed in 0..12 {
        let random = &mut Random::new(seed);
        let (graph, expected) = any_graph(random);
        let folder = tempfile::tempdir().unwrap();
        let parts = pick(random, &[1, 2, 5]);
        for part in 1..=parts {
            for attempt in 0.. {
                let runtime = runtime_in(pick(random, &TIERS), random);
                let search =
                    Search::new(&graph, &runtime).part(part, parts).checkpoint_interval(Duration::ZERO);
                let disk = Interrupted::at(4 * attempt + random.below(20), Fault::Crash).disk();
                if search
                    .asked
                    .save_on(disk, folder.path(), Contents::Tsv)
                    .is_ok_and(|outcome| outcome.complete)
                {
                    break;
                }
                assert!(attempt < 1000, "seed {seed} never ends");
                kills += 1;
            }
        }
        assert!(stored(folder.path()) == expected, "seed {seed}");
    }
    assert!(kills > 30, "only {kills} runs were killed");
}

#[test]
fn a_temp_folder_that_is_missing_or_vanishes_costs_one_warning_and_no_clique() {
    let naive = uneven_graph(&mut Random::new(1));
    let graph = naive.to_graph();
    let scratch = tempfile::tempdir().unwrap();
    let warnings_of = |folder: &Path| {
        let doomed = folder.to_owned();
        let tuning = Tuning { graph_bytes: Some(4000), ..Tuning::DEFAULT };
        // The first note says that the search will spill.
        let (runtime, heard) =
            overheard(runtime(2).tuned(tuning).temp_dir(folder), move || drop(std::fs::remove_dir(&doomed)));
        assert!(listed(&Search::new(&graph, &runtime)) == naive.maximal_cliques());
        let heard = heard.lock().unwrap();
        let is_warning =
            |text: &String| text.starts_with(folder.to_str().unwrap()) && text.contains("`temp_dir`");
        heard.iter().map(is_warning).collect::<Vec<_>>()
    };
    assert_eq!(warnings_of(&scratch.path().join("missing")), [true]);
    // Where the default temp folder is in memory, nothing is spilled to it anyway.
    let usable = crate::runtime::spill_room(scratch.path()).is_ok();
    assert_eq!(warnings_of(scratch.path()), if usable { &[false, true][..] } else { &[true] });
}

#[test]
fn an_estimate_says_what_each_tier_reads_and_spills() {
    let graph = NaiveGraph::random(300, 0.2, 1).to_graph();
    let lists = (8 * graph.edges() + 16 * graph.vertices()) as f64;
    let estimate = |graph_bytes, maps_later_lists, spill_bytes| {
        let runtime =
            runtime(2).tuned(Tuning { graph_bytes, maps_later_lists, spill_bytes, ..Tuning::DEFAULT });
        let estimate = Search::new(&graph, &runtime).estimate(Contents::Count).unwrap();
        (estimate.read_bytes / lists, estimate.temp_bytes / graph.shape().file_bytes() as f64)
    };
    assert_eq!(estimate(None, false, u64::MAX), (1.0, 0.0));
    assert_eq!(estimate(Some(20_000), true, u64::MAX), (1.0, 0.0));
    let (without_disk, no_temp) = estimate(Some(20_000), false, 0);
    assert!(without_disk > 8.0 && no_temp == 0.0, "{without_disk}");
    if crate::runtime::spill_room(&std::env::temp_dir()).is_ok() {
        let (read, temp) = estimate(Some(20_000), false, u64::MAX);
        assert!((3.0..8.0).contains(&read) && (0.2..1.0).contains(&temp), "{read} {temp}");
    }
}
