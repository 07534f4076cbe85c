//! A simulated power cut after every step of a `prep` and of a run.

use std::fs;
use std::path::Path;

use super::folders::{batched_runtime, saving_often, stored, visible};
use super::*;
use crate::disk::doubles::{Fault, Image, Interrupted, PowerCuts, unsynced};
use crate::input::ReadOptions;
use crate::prep::prepare_on;
use crate::store::Results;

/// Not at the top, since the folders above a result must last too.
const OUT: &str = "results/out";

/// What is in view is right, and the same search finishes it.
#[track_caller]
fn assert_resumes(image: &Image, search: &Search<'_>, contents: Contents, expected: &Cliques) {
    let root = image.restore();
    let folder = root.path().join(OUT);
    let so_far = visible(&folder);
    assert!(
        so_far.is_sorted_by(|a, b| a < b)
            && so_far.iter().all(|clique| expected.binary_search(clique).is_ok())
    );
    let outcome = search.asked.save_on(unsynced(), &folder, contents).unwrap();
    assert_eq!((outcome.cliques, outcome.complete), ((expected.len() as u64).into(), true));
    assert!(!contents.has_shards() || stored(&folder) == *expected);
    assert!(contents != Contents::Tsv || visible(&folder) == *expected);
}

fn is_complete(image: &Image) -> bool {
    Results::open(image.restore().path().join(OUT)).is_ok_and(|results| results.is_complete())
}

#[test]
fn a_run_cut_at_any_step_resumes_to_each_clique_once() {
    let naive = NaiveGraph::random(60, 0.4, 3);
    let runtime = batched_runtime(1);
    let graph = naive.to_graph();
    let expected = naive.maximal_cliques();
    for contents in [Contents::Tsv, Contents::Packed, Contents::Parquet, Contents::Count] {
        let root = tempfile::tempdir().unwrap();
        let cuts = PowerCuts::in_folder(root.path(), 1);
        saving_often(&graph, &runtime).asked.save_on(cuts.disk(), &root.path().join(OUT), contents).unwrap();
        assert!(is_complete(&cuts.synced()), "a run that has ended must have synced everything");
        let images = cuts.take_images();
        assert!(images.len() > 20, "the run should have made several commits");
        for image in images {
            assert_resumes(&image, &Search::new(&graph, &runtime), contents, &expected);
        }
    }
}

#[test]
fn a_run_does_not_build_on_what_a_killed_one_left_unsynced() {
    let naive = NaiveGraph::random(12, 0.5, 3);
    let runtime = runtime(1);
    let graph = naive.to_graph();
    let expected = naive.maximal_cliques();
    let search = Search::new(&graph, &runtime);
    for step in 0.. {
        let root = tempfile::tempdir().unwrap();
        let folder = root.path().join(OUT);
        let cuts = PowerCuts::in_folder(root.path(), step);
        // The folders above are not the run's own to sync, once they are there.
        cuts.disk().create_folder(folder.parent().unwrap()).unwrap();
        let killed = Interrupted::over(cuts.disk(), step, Fault::Crash);
        let _ = search.asked.save_on(killed.disk(), &folder, Contents::Tsv);
        cuts.take_images();
        search.asked.save_on(cuts.disk(), &folder, Contents::Tsv).unwrap();
        cuts.take_images().iter().for_each(|image| assert_resumes(image, &search, Contents::Tsv, &expected));
        if !killed.has_struck() {
            break;
        }
    }
}

#[test]
fn overwriting_cut_at_any_step_never_passes_a_mixture_as_whole() {
    let naive = NaiveGraph::random(60, 0.4, 3);
    let runtime = batched_runtime(1);
    let root = tempfile::tempdir().unwrap();
    let graph = naive.to_graph();
    let old = naive.maximal_cliques();
    let folder = root.path().join(OUT);
    let new: Cliques = old.iter().filter(|clique| clique.len() >= 5).cloned().collect();
    saving_often(&graph, &runtime).asked.save_on(unsynced(), &folder, Contents::Tsv).unwrap();
    let search = Search::new(&graph, &runtime).min_size(5).overwrite(true);
    let cuts = PowerCuts::in_folder(root.path(), 1);
    search.asked.save_on(cuts.disk(), &folder, Contents::Tsv).unwrap();
    assert!(is_complete(&cuts.synced()));
    for image in cuts.take_images() {
        let root = image.restore();
        let folder = root.path().join(OUT);
        assert!(!is_complete(&image) || [&old, &new].contains(&&visible(&folder)));
        search.asked.save_on(unsynced(), &folder, Contents::Tsv).unwrap();
        assert!(visible(&folder) == new && stored(&folder) == new);
    }
}

#[test]
fn a_prep_cut_at_any_step_leaves_the_old_graph_or_the_whole_new_one() {
    let inputs = tempfile::tempdir().unwrap();
    let runtime = runtime(1);
    let prepare = |disk, edges: &str, output: &Path| {
        let input = inputs.path().join("edges.txt");
        fs::write(&input, edges).unwrap();
        prepare_on(disk, &[input], output, &ReadOptions::default(), &runtime).unwrap();
        fs::read(output).ok()
    };
    for (has_nameless_files, is_replacing) in [(true, false), (true, true), (false, false), (false, true)] {
        let root = tempfile::tempdir().unwrap();
        let output = root.path().join("g.mce");
        let old = is_replacing.then(|| prepare(unsynced(), "1 2\n", &output)).flatten();
        let cuts = PowerCuts::in_folder(root.path(), 1);
        let disk = if has_nameless_files {
            cuts.disk()
        } else {
            Interrupted::over(cuts.disk(), u64::MAX, Fault::Crash).disk()
        };
        let new = prepare(disk, "1 2\n2 3\n1 3\n3 4\n", &output);
        let graph_in = |image: &Image| fs::read(image.restore().path().join("g.mce")).ok();
        assert_eq!(graph_in(&cuts.synced()), new);
        let left: std::collections::BTreeSet<_> = cuts.take_images().iter().map(graph_in).collect();
        assert_eq!(left, [old, new].into());
        assert_eq!(
            listed(&Search::new(&Graph::open(&output).unwrap(), &runtime)),
            [vec![1, 2, 3], vec![3, 4]]
        );
    }
}
