//! `mce run`, `cat`, `info` and `verify`, as processes.

mod agreement;
mod damage;
mod estimates;
mod labels;
mod limits;
mod listing;
mod manual;
mod meddling;
#[cfg(target_os = "linux")]
#[path = "../common/peak.rs"]
mod peak;
mod picking;
mod questions;
mod resuming;
mod stored;
mod ulimits;

use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};

/// A folder to run commands in.
struct Sandbox(tempfile::TempDir);

impl Sandbox {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A sandbox whose `g.mce` is what `mce gen` makes of `kind`.
    fn with_graph(kind: &str) -> Self {
        let sandbox = Self::new();
        sandbox.ok(&format!("gen {kind} -o g.txt"));
        sandbox.ok("prep g.txt");
        sandbox
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_mce"));
        command.args(arguments.split(' ')).current_dir(&self.0).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn start(&self, arguments: &str) -> Child {
        self.command(arguments).spawn().unwrap()
    }

    /// Gives standard output and standard error.
    #[track_caller]
    fn exits(&self, code: i32, arguments: &str) -> (String, String) {
        let Output { status, stdout, stderr } = self.command(arguments).output().unwrap();
        let [stdout, stderr] = [stdout, stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(status.code(), Some(code), "mce {arguments}: {stderr}");
        (stdout, stderr)
    }

    #[track_caller]
    fn ok(&self, arguments: &str) -> String {
        self.exits(0, arguments).0
    }

    #[track_caller]
    fn json(&self, arguments: &str) -> serde_json::Value {
        serde_json::from_str(&self.ok(&format!("{arguments} --json"))).unwrap()
    }

    /// The files in a folder whose names end so, in order.
    fn files(&self, folder: impl AsRef<Path>, ending: &str) -> Vec<PathBuf> {
        let entries = std::fs::read_dir(self.0.path().join(folder)).into_iter().flatten();
        let mut paths: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
        paths.retain(|path| path.to_string_lossy().ends_with(ending));
        paths.sort();
        paths
    }

    /// The commit records of a result's first part.
    fn records(&self, folder: &str) -> Vec<PathBuf> {
        let parts: Vec<_> =
            self.files(folder, "mce-progress").iter().flat_map(|all| self.files(all, "part0001")).collect();
        parts.iter().flat_map(|part| self.files(part, ".json.zst")).collect()
    }

    /// What `zstdcat FOLDER/*.tsv.zst` prints.
    fn zstdcat(&self, folder: &str) -> String {
        let shards = self.files(folder, ".tsv.zst").into_iter();
        let decode = |path: PathBuf| zstd::decode_all(std::fs::File::open(path).unwrap()).unwrap();
        String::from_utf8(shards.flat_map(decode).collect()).unwrap()
    }
}

/// The lines, each with its labels sorted, sorted.
fn cliques(text: &str) -> Vec<String> {
    let sorted = |line: &str| {
        let mut labels: Vec<&str> = line.split('\t').collect();
        labels.sort_unstable();
        labels.join("\t")
    };
    let mut lines: Vec<String> = text.lines().map(sorted).collect();
    lines.sort_unstable();
    lines
}

fn source_path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(name)
}

fn signal(child: &Child, signal: rustix::process::Signal) {
    rustix::process::kill_process(rustix::process::Pid::from_child(child), signal).unwrap();
}
