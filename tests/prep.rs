//! What `prepare` does to the files around it, and what it tells its observer.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Instant;

use mce_cliques::{ErrorKind, Event, Graph, ReadOptions, Result, Runtime, prepare};
use tempfile::TempDir;

const TRIANGLE: &str = "1 2\n2 3\n3 1\n";

struct Folder(TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| fs::write(folder.path(name), text).unwrap());
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(&self.0).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    fn prepare(&self, input: &str, output: &str) -> Result<Graph> {
        prepare(&[self.path(input)], &self.path(output), &ReadOptions::default(), &Runtime::default())
    }
}

/// Too many edges for 32 MiB, between few vertices.
fn spill(runtime: Runtime) -> Result<Graph> {
    Graph::from_edges((0..300_000).map(|edge| (edge % 1000, edge % 997)), &runtime.memory(32 << 20))
}

#[test]
fn every_way_to_build_gives_the_same_graph() {
    let folder = Folder::with(&[("all.txt", TRIANGLE), ("a.txt", "2 1\n"), ("b.txt", "3 2\n1 3\n1 2\n")]);
    let fingerprint = folder.prepare("all.txt", "graph.mce").unwrap().fingerprint();
    let parts = [folder.path("a.txt"), folder.path("b.txt")];
    let runtime = Runtime::default();
    for graph in [
        Graph::open(folder.path("graph.mce")),
        Graph::from_inputs(&parts, &ReadOptions::default(), &runtime),
        Graph::from_edges([(3, 1), (1, 2), (3, 2)], &runtime),
    ] {
        assert_eq!(graph.unwrap().fingerprint(), fingerprint);
    }
}

#[test]
fn graph_file_has_the_mode_of_any_new_file_and_no_litter_beside_it() {
    let folder = Folder::with(&[("edges.txt", TRIANGLE)]);
    folder.prepare("edges.txt", "graph.mce").unwrap();
    let mode = |name| fs::metadata(folder.path(name)).unwrap().permissions().mode();
    assert_eq!(mode("graph.mce"), mode("edges.txt"));
    assert_eq!(folder.names(), ["edges.txt", "graph.mce"]);
}

#[test]
fn older_graph_is_replaced_only_on_success_and_stays_readable_while_open() {
    let folder = Folder::with(&[("old.txt", "1 2\n"), ("new.txt", TRIANGLE)]);
    let old = folder.prepare("old.txt", "graph.mce").unwrap();
    let edges = || Graph::open(folder.path("graph.mce")).unwrap().edges();
    folder.prepare("missing.txt", "graph.mce").unwrap_err();
    assert_eq!(edges(), 1);
    folder.prepare("new.txt", "graph.mce").unwrap();
    assert_eq!(edges(), 3);
    old.verify().unwrap();
    assert_eq!(folder.names(), ["graph.mce", "new.txt", "old.txt"]);
}

#[test]
fn inputs_and_files_of_other_kinds_are_never_replaced() {
    let folder = Folder::with(&[("edges.txt", TRIANGLE), ("thesis.mce", "Chapter 1"), ("empty.txt", "")]);
    symlink("edges.txt", folder.path("link")).unwrap();
    fs::hard_link(folder.path("empty.txt"), folder.path("twin")).unwrap();
    for output in ["edges.txt", "link", "thesis.mce", ".", "new/", "/dev/null"] {
        assert_eq!(folder.prepare("edges.txt", output).unwrap_err().kind(), ErrorKind::Conflict, "{output}");
    }
    assert_eq!(folder.prepare("empty.txt", "twin").unwrap_err().kind(), ErrorKind::Conflict);
    assert_eq!(fs::read_to_string(folder.path("edges.txt")).unwrap(), TRIANGLE);
    assert_eq!(fs::read_to_string(folder.path("thesis.mce")).unwrap(), "Chapter 1");
}

#[test]
fn link_to_a_graph_file_stays_a_link() {
    let folder = Folder::with(&[("edges.txt", TRIANGLE), ("target.mce", "")]);
    symlink("target.mce", folder.path("link.mce")).unwrap();
    folder.prepare("edges.txt", "link.mce").unwrap();
    assert!(folder.path("link.mce").is_symlink());
    assert_eq!(Graph::open(folder.path("target.mce")).unwrap().edges(), 3);
}

#[test]
fn unwritable_output_fails_before_the_input_is_opened() {
    let message = Folder::with(&[]).prepare("missing.txt", "nowhere/graph.mce").unwrap_err().to_string();
    assert!(message.contains("nowhere/graph.mce: cannot create the graph file"), "{message}");
}

#[test]
fn missing_temp_folder_is_named_with_its_setting() {
    let folder = Folder::with(&[]);
    let message = spill(Runtime::default().temp_dir(folder.path("nowhere"))).unwrap_err().to_string();
    assert!(message.contains("nowhere: cannot create") && message.contains("`temp_dir`"), "{message}");
}

#[cfg(target_os = "linux")]
#[test]
fn spilling_into_memory_gives_one_warning() {
    let warnings = Arc::new(Mutex::new(Vec::new()));
    let heard = warnings.clone();
    let runtime = Runtime::default().temp_dir("/dev/shm").observer(move |event| {
        if let Event::Warning(warning) = event {
            heard.lock().unwrap().push(warning.to_owned());
        }
    });
    spill(runtime).unwrap();
    let warnings = warnings.lock().unwrap();
    assert!(matches!(&warnings[..], [only] if only.contains("itself in memory")), "{warnings:?}");
}

#[test]
fn stop_ends_any_stage_before_the_next_and_leaves_no_file() {
    let edges: String = (0..250_000).map(|edge| format!("v{} v{}\n", edge % 4001, edge % 3001)).collect();
    let folder = Folder::with(&[("edges.txt", &edges)]);
    let resident = ["reading", "numbering", "sorting", "ordering", "writing"].map(|stage| (1 << 30, stage));
    let spilled = ["reading", "numbering", "sorting", "ordering", "writing"].map(|stage| (32 << 20, stage));
    for (cap, stopped_in) in resident.into_iter().chain(spilled) {
        let flag = Arc::new(AtomicBool::new(false));
        let last = Arc::new(Mutex::new(None));
        let stop = flag.clone();
        let heard = last.clone();
        let runtime =
            Runtime::default().memory(cap).temp_dir(&folder.0).stop_flag(flag).observer(move |event| {
                if let Event::Progress { stage, done, total, .. } = event {
                    stop.fetch_or(stage == stopped_in, Ordering::Relaxed);
                    *heard.lock().unwrap() = Some((stage, Some(done) == total));
                }
            });
        let graph =
            prepare(&[folder.path("edges.txt")], &folder.path("g.mce"), &ReadOptions::default(), &runtime);
        assert_eq!(graph.unwrap_err().kind(), ErrorKind::Incomplete, "{stopped_in} under {cap}");
        assert_eq!(*last.lock().unwrap(), Some((stopped_in, false)), "under {cap}");
        assert_eq!(folder.names(), ["edges.txt"]);
    }
}

#[test]
fn deadline_ends_every_way_to_build_even_from_endless_edges() {
    let folder = Folder::with(&[("edges.txt", TRIANGLE)]);
    let runtime = Runtime::default().deadline(Instant::now());
    for graph in [
        Graph::from_inputs(&[folder.path("edges.txt")], &ReadOptions::default(), &runtime),
        Graph::from_edges(std::iter::repeat((1, 2)), &runtime),
        Graph::from_numbered_edges(2, &[[0, 1]], &runtime),
    ] {
        assert_eq!(graph.unwrap_err().kind(), ErrorKind::Incomplete);
    }
}

#[test]
fn tiny_graph_is_built_on_the_thread_that_asks() {
    let folder = Folder::with(&[("edges.txt", TRIANGLE)]);
    let caller = std::thread::current().id();
    let runtime = Runtime::default().observer(move |_| assert_eq!(std::thread::current().id(), caller));
    Graph::from_inputs(&[folder.path("edges.txt")], &ReadOptions::default(), &runtime).unwrap();
    Graph::from_edges([("a", "b")], &runtime).unwrap();
    Graph::from_numbered_edges(2, &[[0, 1]], &runtime).unwrap();
}

#[test]
fn numbered_edges_must_end_at_vertices_that_fit() {
    let build =
        |vertices, edges| Graph::from_numbered_edges(vertices, edges, &Runtime::default().memory(64 << 20));
    assert_eq!([0, 7].map(|vertices| build(vertices, &[]).unwrap().vertices()), [0, 7]);
    let error = build(3, &[[0, 1], [3, 2]]).unwrap_err();
    assert!(error.kind() == ErrorKind::Input && error.to_string().contains("vertex 3"), "{error}");
    assert_eq!(build(0, &[[0, 0]]).unwrap_err().kind(), ErrorKind::Input);
    assert_eq!(build(1 << 30, &[]).unwrap_err().kind(), ErrorKind::Memory);
    assert_eq!(build(u32::MAX, &[]).unwrap_err().kind(), ErrorKind::Input);
}
