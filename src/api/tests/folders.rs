use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::queries::random_query;
use super::*;
use crate::disk::Disk;
use crate::disk::doubles::{Fault, Interrupted};
use crate::runtime::Event;
use crate::store::Results;
use crate::testing::files_in as files;

pub(super) fn stored(folder: &Path) -> Cliques {
    let mut text = Vec::new();
    Results::open(folder).unwrap().write_lines(&mut text).unwrap();
    parse_lines(text)
}

fn shards(folder: &Path) -> Vec<PathBuf> {
    files(folder).into_iter().filter(|path| path.to_string_lossy().ends_with(".tsv.zst")).collect()
}

/// What `zstdcat DIR/*.tsv.zst` shows.
pub(super) fn visible(folder: &Path) -> Cliques {
    parse_lines(
        shards(folder)
            .iter()
            .flat_map(|path| zstd::decode_all(fs::File::open(path).unwrap()).unwrap())
            .collect(),
    )
}

/// Small batches give many chances to save, however fast the search is.
pub(super) fn batched_runtime(threads: usize) -> Runtime {
    runtime(threads).tuned(Tuning { graph_bytes: Some(16 << 10), ..Tuning::DEFAULT })
}

/// Saves at every chance.
pub(super) fn saving_often<'a>(graph: &'a Graph, runtime: &'a Runtime) -> Search<'a> {
    assert!(runtime.tuning.graph_bytes.is_some(), "it needs a batched runtime");
    Search::new(graph, runtime).checkpoint_interval(Duration::ZERO)
}

#[test]
fn both_formats_keep_what_a_query_finds_and_pass_their_check() {
    for seed in 0..40 {
        let random = &mut Random::new(seed);
        let naive = random_graph(random);
        let graph = naive.to_graph();
        let mut expected = naive.maximal_cliques();
        let runtime = runtime(3).tuned(random_tuning(random));
        let search = Search::new(&graph, &runtime);
        let search = random_query(search, &mut expected, random);
        let folder = tempfile::tempdir().unwrap();
        let contents = pick(
            random,
            &[Contents::Tsv, Contents::Packed, Contents::Parquet, Contents::Count, Contents::Histogram],
        );
        let parts = pick(random, &[1, 3]);
        for part in 1..=parts {
            assert_eq!(
                search.clone().part(1, parts).claim(&folder, contents).unwrap(),
                Vec::from_iter(part..=parts)
            );
            assert!(search.clone().part(part, parts).save(&folder, contents).unwrap().complete);
        }
        let results = Results::open(&folder).unwrap();
        results.verify_against(&graph, &runtime).unwrap();
        assert_eq!(results.cliques(), expected.len() as u64);
        assert!(!contents.has_shards() || stored(folder.path()) == expected);
        assert!(contents != Contents::Tsv || visible(folder.path()) == expected);
    }
}

#[test]
fn awkward_labels_come_back_escaped_from_both_formats() {
    let runtime = runtime(1);
    let long = "é".repeat(300);
    let labels = ["a\tb", "c\\d\r\n", &long, "007", "7", "18446744073709551615"];
    let graph = Graph::from_edges(labels.iter().flat_map(|a| labels.map(|b| (*a, b))), &runtime).unwrap();
    for contents in [Contents::Tsv, Contents::Packed, Contents::Parquet] {
        let folder = tempfile::tempdir().unwrap();
        let mut text = Vec::new();
        Search::new(&graph, &runtime).save(&folder, contents).unwrap();
        Results::open(&folder).unwrap().write_lines(&mut text).unwrap();
        let mut found: Vec<&str> =
            str::from_utf8(&text).unwrap().strip_suffix('\n').unwrap().split('\t').collect();
        found.sort_unstable();
        assert_eq!(found, ["007", "18446744073709551615", "7", "a\\tb", "c\\\\d\\r\\n", &long]);
    }
}

#[test]
fn a_run_stopped_again_and_again_lists_each_clique_once() {
    // A fast machine may finish between two reports of progress, and then gets a larger graph.
    assert!((11..=14).any(|triples| stops_of_a_checked_run(triples) >= 3), "no run was stopped often enough");
}

/// Lists a Moon-Moser graph, and gives how many runs saved more cliques without finishing.
fn stops_of_a_checked_run(triples: u32) -> usize {
    let naive = NaiveGraph::from_rule(3 * triples as usize, |a, b| a / 3 != b / 3);
    let graph = naive.to_graph();
    let folder = tempfile::tempdir().unwrap();
    let random = &mut Random::new(1);
    let mut runs = 0;
    let mut saved = std::collections::BTreeSet::from([0]);
    loop {
        let stop = Arc::new(AtomicBool::new(false));
        let raise = Arc::clone(&stop);
        // The second report of progress comes after some work, however slow the machine.
        let reports = AtomicU64::new(0);
        let runtime = runtime(pick(random, &[1, 2, 5])).stop_flag(stop).observer(move |event| {
            raise.fetch_or(
                matches!(event, Event::Progress { .. }) && reports.fetch_add(1, Relaxed) > 0,
                Relaxed,
            );
        });
        let runtime = runtime.tuned(Tuning {
            level: Some(pick(random, &Level::available())),
            least_deferred: 10,
            ..Tuning::DEFAULT
        });
        let search = Search::new(&graph, &runtime).algorithm(ALGORITHMS[(3 + runs) % 6]);
        runs += 1;
        let outcome = search.save(&folder, Contents::Tsv).unwrap();
        if outcome.complete {
            break;
        }
        saved.insert(outcome.cliques);
        assert_eq!(
            Results::open(&folder).unwrap().write_lines(Vec::new()).unwrap_err().kind(),
            ErrorKind::Incomplete
        );
    }
    let cliques = visible(folder.path());
    assert!(cliques.len() == 3usize.pow(triples) && cliques.is_sorted_by(|a, b| a < b), "after {runs} runs");
    Results::open(&folder).unwrap().verify_against(&graph, &runtime(2)).unwrap();
    saved.len() - 1
}

#[test]
fn nothing_is_lost_or_repeated_when_each_write_sync_and_rename_fails_in_turn() {
    let naive = NaiveGraph::random(70, 0.4, 3);
    let runtime = batched_runtime(2);
    let graph = naive.to_graph();
    let expected = naive.maximal_cliques();
    for fault in [Fault::Refusal, Fault::LostAnswer, Fault::Crash] {
        for failing in 0.. {
            let scratch = tempfile::tempdir().unwrap();
            let folder = scratch.path().join("out");
            let interrupted = Interrupted::at(failing, fault);
            let outcome =
                saving_often(&graph, &runtime).asked.save_on(interrupted.disk(), &folder, Contents::Tsv);
            let so_far = visible(&folder);
            assert!(
                so_far.is_sorted_by(|a, b| a < b)
                    && so_far.iter().all(|clique| expected.binary_search(clique).is_ok())
            );
            let looks_whole = outcome.is_ok_and(|outcome| outcome.complete)
                || Results::open(&folder).is_ok_and(|results| results.is_complete());
            assert!(!looks_whole || so_far == expected);

            assert!(Search::new(&graph, &runtime).save(&folder, Contents::Tsv).unwrap().complete);
            assert!(
                visible(&folder) == expected && stored(&folder) == expected,
                "after change {failing} failed"
            );
            assert!(!files(&folder).iter().any(|path| path.to_string_lossy().ends_with("shard.staged")));
            if !interrupted.has_struck() {
                assert!(failing > 20, "the run should have made several commits");
                break;
            }
        }
    }
}

#[test]
fn the_same_part_started_several_times_at_once_corrupts_nothing() {
    let naive = NaiveGraph::random(80, 0.45, 4);
    let runtime = batched_runtime(1);
    let graph = naive.to_graph();
    let expected = naive.maximal_cliques();
    for _ in 0..15 {
        let folder = tempfile::tempdir().unwrap();
        let run = || {
            saving_often(&graph, &runtime)
                .save(&folder, Contents::Tsv)
                .map_err(|error| (error.kind(), error.to_string()))
        };
        let outcomes =
            std::thread::scope(|scope| [(); 3].map(|()| scope.spawn(run)).map(|twin| twin.join().unwrap()));
        assert!(
            outcomes.iter().all(|outcome| matches!(outcome, Ok(_) | Err((ErrorKind::Incomplete, _)))),
            "{outcomes:?}"
        );
        assert!(outcomes.iter().any(Result::is_ok));
        assert!(visible(folder.path()) == expected && stored(folder.path()) == expected);
    }
}

#[test]
fn another_runs_folder_is_refused_untouched_and_overwriting_spares_other_files() {
    let graph = NaiveGraph::random(30, 0.5, 1).to_graph();
    let other = NaiveGraph::random(30, 0.5, 2);
    let runtime = runtime(1);
    let folder = tempfile::tempdir().unwrap();
    let other_graph = other.to_graph();
    let search = Search::new(&graph, &runtime);
    search.save(&folder, Contents::Tsv).unwrap();
    fs::write(folder.path().join("notes.txt"), "mine").unwrap();
    let before = files(folder.path());
    let rivals = [
        search.save(&folder, Contents::Packed),
        search.clone().min_size(3).save(&folder, Contents::Tsv),
        search.clone().part(1, 2).save(&folder, Contents::Tsv),
        Search::new(&other_graph, &runtime).save(&folder, Contents::Tsv),
    ];
    assert!(
        rivals.iter().all(|rival| rival.as_ref().is_err_and(|error| error.kind() == ErrorKind::Conflict))
    );
    assert!(search.containing("nobody").overwrite(true).save(&folder, Contents::Tsv).is_err());
    assert_eq!(files(folder.path()), before);
    assert!(Results::open(&folder).unwrap().verify_against(&other_graph, &runtime).is_err());

    Search::new(&other_graph, &runtime).overwrite(true).save(&folder, Contents::Tsv).unwrap();
    assert_eq!(visible(folder.path()), other.maximal_cliques());
    assert_eq!(fs::read_to_string(folder.path().join("notes.txt")).unwrap(), "mine");
}

#[test]
fn a_changed_cut_missing_or_doubled_file_never_passes_and_overwriting_mends_it() {
    let naive = NaiveGraph::random(70, 0.4, 3);
    let runtime = batched_runtime(1);
    let random = &mut Random::new(0);
    let graph = naive.to_graph();
    let expected = naive.maximal_cliques();
    for (round, contents) in
        (0..80).zip([Contents::Tsv, Contents::Packed, Contents::Parquet].into_iter().cycle())
    {
        let folder = tempfile::tempdir().unwrap();
        saving_often(&graph, &runtime).save(&folder, contents).unwrap();
        let victim = pick(random, &files(folder.path()));
        let mut bytes = fs::read(&victim).unwrap();
        let at = random.below(bytes.len() as u64 - 1) as usize;
        match round / 3 % 3 {
            0 => fs::remove_file(&victim).unwrap(),
            1 => fs::write(&victim, &bytes[..at]).unwrap(),
            _ => {
                bytes[at] ^= 1 << random.below(8);
                fs::write(&victim, bytes).unwrap();
            }
        }
        // A record's zstd frame has a few bits that mean nothing.
        let passes = Results::open(&folder).and_then(|results| results.verify(&runtime)).is_ok();
        assert!(
            !passes || (round / 3 % 3 == 2 && victim.to_string_lossy().ends_with(".json.zst")),
            "{victim:?} in round {round}"
        );
        Search::new(&graph, &runtime).overwrite(true).save(&folder, contents).unwrap();
        assert!(stored(folder.path()) == expected);
    }
    let folder = tempfile::tempdir().unwrap();
    Search::new(&graph, &runtime).save(&folder, Contents::Tsv).unwrap();
    fs::copy(&shards(folder.path())[0], folder.path().join("copy.tsv.zst")).unwrap();
    assert_eq!(Results::open(&folder).unwrap_err().kind(), ErrorKind::Damaged);
}

/// Saves `lines` as if a search of `graph` had found them, with every checksum right.
fn forge(search: &Search<'_>, lines: &[Vec<u64>]) -> tempfile::TempDir {
    use crate::store::{Folder, Journal, Manifest};
    let scratch = tempfile::tempdir().unwrap();
    let manifest = Manifest::new(search.asked.graph, Contents::Tsv, search.asked.query.clone(), 1);
    let folder = Folder::claim(scratch.path(), search.asked.graph, manifest, false, Disk::default()).unwrap();
    let journal = Journal::open(&folder, search.asked.graph, 1).unwrap();
    let shard = journal.open_shard().unwrap();
    let mut tally = Tally::default();
    for clique in lines {
        let line = crate::tsv_line(&clique.iter().map(u64::to_string).collect::<Vec<_>>()) + "\n";
        Compressor::new(&shard).unwrap().pour(line.as_bytes()).unwrap();
        tally = tally.plus(&Tally { cliques: 1.into(), histogram: [(clique.len() as u64, 1.into())].into() });
    }
    journal
        .keep(&shard, String::new(), None, |checkpoints| checkpoints.save(&tally, Default::default()))
        .unwrap();
    scratch
}

#[test]
fn the_check_against_the_graph_catches_wrong_cliques_behind_right_checksums_and_overwriting_mends_them() {
    let naive = NaiveGraph::random(20, 0.4, 1);
    let runtime = runtime(1);
    let graph = naive.to_graph();
    let all = naive.maximal_cliques();
    for search in [Search::new(&graph, &runtime), Search::new(&graph, &runtime).limit(12)] {
        let right = all[..search.asked.query.limit.map_or(all.len(), |limit| limit as usize)].to_vec();
        let passes = |lines: &Cliques| {
            let folder = forge(&search, lines);
            let check = || Results::open(&folder).unwrap().verify_against(&graph, &runtime);
            let passes = check().is_ok();
            search.clone().overwrite(true).save(&folder, Contents::Tsv).unwrap();
            assert!(check().is_ok() && passes == (stored(folder.path()) == sorted(lines.clone())));
            passes
        };
        assert!(passes(&right));
        let twin = (1..right.len()).find(|&at| right[at].len() == right[0].len()).unwrap();
        let stranger = (0..20)
            .find(|v| {
                !right[0].contains(v) && !naive.neighbours[right[0][1] as usize].contains(&(*v as usize))
            })
            .unwrap();
        let with_first = |first: Vec<u64>| [&[first], &right[1..]].concat();
        assert!(!passes(&right[1..].to_vec()));
        assert!(!passes(&with_first(right[twin].clone())));
        assert!(!passes(&with_first(right[0][1..].to_vec())));
        assert!(!passes(&with_first([&[stranger], &right[0][1..]].concat())));
    }
}

#[test]
fn a_failed_commit_ends_the_search_even_when_another_waits_behind_it() {
    use crate::store::{Folder, Journal, Manifest};
    let graph = NaiveGraph::random(5, 0.5, 1).to_graph();
    let runtime = runtime(1);
    let manifest = Manifest::new(&graph, Contents::Count, Search::new(&graph, &runtime).asked.query, 1);
    let scratch = tempfile::tempdir().unwrap();
    let folder = Folder::claim(scratch.path(), &graph, manifest, false, Disk::default()).unwrap();
    let journal = Journal::open(&folder, &graph, 1).unwrap();
    let shard = journal.open_shard().unwrap();
    fs::remove_dir_all(scratch.path()).unwrap();
    let never = Some(Duration::from_secs(1 << 30));
    let outcome = journal.keep(&shard, String::new(), never, |checkpoints| {
        let _ = [(); 2].map(|()| checkpoints.save(&Tally::default(), Default::default()));
        while !checkpoints.is_due() {
            std::thread::yield_now();
        }
        checkpoints.save(&Tally::default(), Default::default())
    });
    assert!(matches!(outcome.unwrap_err().kind(), ErrorKind::Io(_)));
}
