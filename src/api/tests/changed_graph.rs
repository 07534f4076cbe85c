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
    let input = folder.join("g.txt");
    let path = folder.join("g.mce");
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
    let naive = NaiveGraph::random(60, 0.4, 3);
    let runtime = runtime(1);
    let folder = tempfile::tempdir().unwrap();
    for change in CHANGES {
        let path = graph_file(&naive, folder.path());
        let graph = Graph::open(&path).unwrap();
        let once = std::sync::Once::new();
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

type See<'a> = &'a (dyn Fn(Vec<String>) -> ControlFlow<()> + Sync);
/// Shows each set that a question gives, as labels.
type Route = fn(&Graph, &Runtime, See<'_>) -> Result<()>;

struct Lines<'a>(See<'a>);

impl Write for Lines<'_> {
    fn write(&mut self, lines: &[u8]) -> std::io::Result<usize> {
        for line in String::from_utf8_lossy(lines).lines() {
            let _ = self.0(line.split('\t').map(Into::into).collect());
        }
        Ok(lines.len())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

const ROUTES: [Route; 9] = [
    |graph, runtime, see| {
        Search::new(graph, runtime)
            .for_each(|clique| see(clique.iter().map(|&label| label.into()).collect()))
            .map(drop)
    },
    |graph, runtime, see| {
        Search::new(graph, runtime).list().iter().try_for_each(|clique| clique.map(see).map(drop))
    },
    |graph, runtime, see| Search::new(graph, runtime).write_lines(Lines(see)).map(drop),
    |graph, runtime, see| Search::new(graph, runtime).top(u64::MAX, |clique| see(clique.into())).map(drop),
    |graph, runtime, see| {
        Search::new(graph, runtime).per_vertex(|label, _, _| see(vec![label.into()])).map(drop)
    },
    |graph, runtime, see| communities(graph, 3, runtime, |members| see(members.collect())),
    |graph, runtime, see| MaximumClique::new(graph, runtime).for_each(|clique| see(clique.into())).map(drop),
    |graph, runtime, see| MaximumClique::new(graph, runtime).write_lines(Lines(see)).map(drop),
    |graph, runtime, see| {
        MaximumClique::new(graph, runtime).per_vertex(|_, clique| see(clique.into())).map(drop)
    },
];

#[test]
fn nothing_from_a_changed_file_leaves_by_any_route() {
    const TRIANGLES: u64 = 40_000;
    let folder = tempfile::tempdir().unwrap();
    let [input, original, path] = ["g.txt", "original.mce", "g.mce"].map(|name| folder.path().join(name));
    let triangle = |first: u64| format!("{0} {1}\n{1} {2}\n{0} {2}\n", first, first + 1, first + 2);
    fs::write(&input, (1..=TRIANGLES).map(|number| triangle(3 * number)).collect::<String>()).unwrap();
    prepare(&[input], &original, &ReadOptions::default(), &runtime(1)).unwrap();
    for (number, route) in ROUTES.into_iter().enumerate() {
        fs::copy(&original, &path).unwrap();
        writable(&path).set_modified(SystemTime::UNIX_EPOCH).unwrap();
        let once = std::sync::Once::new();
        let wrong = Mutex::new(None);
        let outcome = route(&Graph::open(&path).unwrap(), &runtime(1), &|labels| {
            let triangle_of = |label: &String| label.parse::<u64>().map_or(0, |vertex| vertex / 3);
            if labels
                .iter()
                .any(|label| triangle_of(label) == 0 || triangle_of(label) != triangle_of(&labels[0]))
            {
                *wrong.lock().unwrap() = Some(labels);
            }
            // The labels lie at the end of the file, and now read as zeros.
            once.call_once(|| writable(&path).set_len(4 * TRIANGLES).unwrap());
            ControlFlow::Continue(())
        });
        assert_eq!(wrong.into_inner().unwrap(), None, "route {number}");
        assert_noticed(outcome);
    }
}

#[test]
fn what_was_saved_before_a_change_resumes_on_the_right_graph() {
    let naive = NaiveGraph::random(60, 0.4, 3);
    let runtime = batched_runtime(1);
    for (step, change) in (0..24).zip(CHANGES.into_iter().cycle()) {
        let root = tempfile::tempdir().unwrap();
        let path = graph_file(&naive, root.path());
        let folder = root.path().join("out");
        let graph = Graph::open(&path).unwrap();
        let paused = Interrupted::paused(step, move || change(&path));
        let search = saving_often(&graph, &runtime);
        assert_noticed(graph.unless_changed(|| search.asked.save_on(paused.disk(), &folder, Contents::Tsv)));
        let graph = Graph::open(graph_file(&naive, root.path())).unwrap();
        Search::new(&graph, &runtime).asked.save_on(unsynced(), &folder, Contents::Tsv).unwrap();
        assert!(stored(&folder) == naive.maximal_cliques(), "changed at step {step}");
    }
}

#[test]
fn a_new_name_or_mode_or_another_graph_under_its_name_is_no_change() {
    let naive = NaiveGraph::random(60, 0.4, 3);
    let runtime = runtime(1);
    let folder = tempfile::tempdir().unwrap();
    let path = graph_file(&naive, folder.path());
    let link = folder.path().join("link.mce");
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
