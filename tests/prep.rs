//! What `prepare` does to the files around it, and what it tells its observer.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::PathBuf;

use mce_cliques::{ErrorKind, Graph, ReadOptions, Result, Runtime, prepare};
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
    let (parts, runtime) = ([folder.path("a.txt"), folder.path("b.txt")], Runtime::default());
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
fn missing_temp_folder_is_named_with_its_flag() {
    let folder = Folder::with(&[]);
    let message = spill(Runtime::default().temp_dir(folder.path("nowhere"))).unwrap_err().to_string();
    assert!(message.contains("nowhere: cannot create") && message.contains("--temp-dir"), "{message}");
}

#[cfg(target_os = "linux")]
#[test]
fn spilling_into_memory_gives_one_warning() {
    let warnings = std::sync::Arc::new(std::sync::Mutex::new(Vec::new()));
    let heard = warnings.clone();
    let runtime = Runtime::default().temp_dir("/dev/shm").observer(move |event| {
        if let mce_cliques::Event::Warning(warning) = event {
            heard.lock().unwrap().push(warning.to_owned());
        }
    });
    spill(runtime).unwrap();
    let warnings = warnings.lock().unwrap();
    assert!(matches!(&warnings[..], [only] if only.contains("itself in memory")), "{warnings:?}");
}
