//! A graph file that changes while it is open.

use std::fs::{self, File};
use std::os::unix::fs::{FileExt, MetadataExt};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::folders::{batched_runtime, saving_often, stored};
use super::*;
use crate::disk::doubles::{Interrupted, unsynced};
use crate::{MaximumClique, ReadOptions, prepare};

/// A graph file that was last written long ago, so that a write shows however coarse the clock.
fn graph_file(naive: &NaiveGraph, folder: &Path) -> PathBuf {
    let (input, path) = (folder.join("g.txt"), folder.join("g.mce"));
    let edges = naive
        .neighbours
        .iter()
        .enumerate()
        .flat_map(|(a, all)| all.iter().map(move |b| format!("{a} {b}\n")));
    fs::write(&input, edges.collect::<String>()).unwrap();
    prepare(&[input], &path, &ReadOptions::default(), &runtime(1)).unwrap();
    writable(&path).set_modified(SystemTime::UNIX_EPOCH).unwrap();
    path
}

fn writable(path: &Path) -> File {
    File::options().write(true).open(path).unwrap()
}

fn scribble(path: &Path) {
    writable(path).write_all_at(&[0; 2000], 1000).unwrap();
}

const CHANGES: [fn(&Path); 4] = [
    |path| writable(path).set_len(0).unwrap(),
    scribble,
    |path| {
        let bytes = fs::read(path).unwrap();
        scribble(path);
        fs::write(path, bytes).unwrap();
    },
    |path| {
        let status = || path.metadata().map(|file| (file.ctime(), file.ctime_nsec())).unwrap();
        let before = status();
        while status() == before {
            scribble(path);
        }
        writable(path).set_modified(SystemTime::UNIX_EPOCH).unwrap();
    },
];

#[track_caller]
fn assert_noticed<T: std::fmt::Debug>(outcome: Result<T>) {
    let error = outcome.unwrap_err();
    assert!(error.to_string().contains("was changed"), "{error}");
}

#[test]
fn no_question_is_answered_from_a_changed_file() {
    let (naive, runtime, folder) = (NaiveGraph::random(60, 0.4, 3), runtime(1), tempfile::tempdir().unwrap());
    for change in CHANGES {
        let path = graph_file(&naive, folder.path());
        let (graph, once) = (Graph::open(&path).unwrap(), std::sync::Once::new());
        let search = Search::new(&graph, &runtime);
        assert_noticed(search.for_each(|_| {
            once.call_once(|| change(&path));
            ControlFlow::Continue(())
        }));
        assert!(search.count().is_err() && search.estimate(Contents::Count).is_err());
        assert!(search.per_vertex(|_, _, _| ControlFlow::Continue(())).is_err());
        assert_noticed(MaximumClique::new(&graph, &runtime).find());
        assert_noticed(graph.verify());
    }
}

#[test]
fn what_was_saved_before_a_change_resumes_on_the_right_graph() {
    let (naive, runtime) = (NaiveGraph::random(60, 0.4, 3), batched_runtime(1));
    for (step, change) in (0..24).zip(CHANGES.into_iter().cycle()) {
        let root = tempfile::tempdir().unwrap();
        let (path, folder) = (graph_file(&naive, root.path()), root.path().join("out"));
        let graph = Graph::open(&path).unwrap();
        let paused = Interrupted::paused(step, move || change(&path));
        let search = saving_often(&graph, &runtime);
        assert_noticed(graph.unless_changed(|| search.save_on(paused.disk(), &folder, Contents::Tsv)));
        let graph = Graph::open(graph_file(&naive, root.path())).unwrap();
        Search::new(&graph, &runtime).save_on(unsynced(), &folder, Contents::Tsv).unwrap();
        assert!(stored(&folder) == naive.maximal_cliques(), "changed at step {step}");
    }
}

#[test]
fn a_new_name_or_mode_or_another_graph_under_its_name_is_no_change() {
    let (naive, runtime, folder) = (NaiveGraph::random(60, 0.4, 3), runtime(1), tempfile::tempdir().unwrap());
    let (path, link) = (graph_file(&naive, folder.path()), folder.path().join("link.mce"));
    let graph = Graph::open(&path).unwrap();
    let assert_stands = || assert_finds(&Search::new(&graph, &runtime), &naive.maximal_cliques());
    assert_stands();
    fs::hard_link(&path, &link).unwrap();
    fs::set_permissions(&link, std::os::unix::fs::PermissionsExt::from_mode(0o400)).unwrap();
    assert_stands();
    fs::remove_file(link).unwrap();
    graph_file(&NaiveGraph::random(50, 0.5, 4), folder.path());
    assert_stands();
}
