//! `mce prep` as a user runs it: names, pipes, flags, messages and exit codes.

mod advice;
mod cases;
mod parts;
mod vertices;

use std::fs;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

struct Outcome {
    code: Option<i32>,
    stdout: String,
    stderr: String,
}

impl Outcome {
    fn vertices_and_edges(&self) -> [u64; 2] {
        let report: serde_json::Value = serde_json::from_str(&self.stdout).expect(&self.stderr);
        ["vertices", "edges"].map(|key| report[key].as_u64().unwrap())
    }
}

fn mce(folder: &Path, arguments: &str, input: &[u8]) -> Outcome {
    mce_with(folder, arguments.split(' '), input)
}

fn mce_with<'a>(folder: &Path, arguments: impl IntoIterator<Item = &'a str>, input: &[u8]) -> Outcome {
    let mut command = Command::new(env!("CARGO_BIN_EXE_mce"));
    command.current_dir(folder).args(arguments);
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(input).unwrap();
    let output = child.wait_with_output().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Outcome { code: output.status.code(), stdout, stderr }
}

fn folder_with(files: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    folder
}

#[test]
fn several_inputs_are_one_graph_named_after_the_first() {
    let folder =
        folder_with(&[("club.v2.csv", "Source,Target\n1,ann\n"), ("more.clq", "p edge 3 1\ne 1 2\n")]);
    let outcome = mce(folder.path(), "prep club.v2.csv - more.clq --json", b"ann 2\n");
    assert_eq!(outcome.vertices_and_edges(), [4, 3]);
    assert!(folder.path().join("club.v2.mce").is_file());
    for said in [
        "club.v2.csv: read as an edge list separated by commas",
        "standard input: ",
        "more.clq: read as DIMACS",
    ] {
        assert!(outcome.stderr.contains(said), "{}", outcome.stderr);
    }
}

#[test]
fn compressed_pipe_is_read() {
    let folder = folder_with(&[]);
    let compressed = zstd::encode_all(&b"1 2\n2 3\n"[..], 1).unwrap();
    for input in ["-", "/dev/stdin"] {
        let outcome = mce(folder.path(), &format!("prep {input} --json --quiet"), &compressed);
        assert_eq!((outcome.vertices_and_edges(), &*outcome.stderr), ([3, 2], ""));
    }
    assert!(folder.path().join("graph.mce").is_file());
}

#[test]
fn flags_choose_columns_weights_and_mutual_edges() {
    let folder = folder_with(&[("g.txt", "p:who:whom\n0.9:a:b\n0.8:b:a\n0.9:b:c\n-1:c:b\n")]);
    let edges = |flags: &str| {
        let arguments = format!("prep g.txt --json --delimiter : --columns who,3 {flags}");
        mce(folder.path(), &arguments, b"").vertices_and_edges()[1]
    };
    assert_eq!(edges("--mutual --min-weight -2 --weight-column p"), 2);
    assert_eq!(edges("--mutual --min-weight 0.5 --weight-column 1"), 1);
}

#[test]
fn graph_has_exactly_the_listed_vertices() {
    let edges = "ann,bob,0.9\nbob,cy,-0.8\ncy,7,0.1\n7,8,0.9\n8,9,0.9\ndi,ann,0.9\n";
    let list = "# the cohort\r\nann\r\n\"bob\"\r\n\r\ncy\r\n7\r\n8\r\nlone one\r\nann\r\n";
    let folder = folder_with(&[("g.csv", edges), ("ids", list), ("table", "ann\t1\n")]);
    let outcome = mce(folder.path(), "prep g.csv --json --vertices ids", b"");
    assert_eq!(outcome.vertices_and_edges(), [6, 4]);
    assert!(
        outcome.stderr.contains("dropped 2 of 6 edges for an end that is not in ids"),
        "{}",
        outcome.stderr
    );
    let piped = zstd::encode_all(list.as_bytes(), 1).unwrap();
    let outcome = mce(folder.path(), "prep g.csv --json --vertices - --abs-weight --min-weight 0.5", &piped);
    assert_eq!(outcome.vertices_and_edges(), [6, 3]);
    let outcome = mce(folder.path(), "prep g.csv --vertices table", b"");
    assert!(outcome.code == Some(1) && outcome.stderr.contains("table:1: expected one label"));
}

#[test]
fn refused_input_exits_1_and_leaves_no_file() {
    let folder = folder_with(&[("cut.clq", "p edge 3 3\ne 1 2\n")]);
    for (input, cause) in [("cut.clq", "cut short"), ("absent.txt", "check the path")] {
        let outcome = mce(folder.path(), &format!("prep {input} -o g.mce"), b"");
        assert_eq!(outcome.code, Some(1));
        assert!(
            outcome.stderr.starts_with(&format!("mce: {input}: ")) && outcome.stderr.contains(cause),
            "{}",
            outcome.stderr
        );
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}

#[test]
fn wrong_flags_exit_2() {
    let folder = folder_with(&[("g.txt", "1 2\n")]);
    for flags in [
        "--columns 1",
        "--columns 0,1",
        "--encoding klingon",
        "--header --no-header",
        "--delimiter ab",
        "-o -",
        "--abs-weight",
        "--weight-column 3",
        "--min-weight 2 --max-weight 1",
    ] {
        assert_eq!(mce(folder.path(), &format!("prep g.txt {flags}"), b"").code, Some(2), "{flags}");
    }
}

#[test]
fn completions_and_man_pages_cover_the_flags() {
    let folder = folder_with(&[]);
    for shell in ["bash", "zsh", "fish"] {
        let script = mce(folder.path(), &format!("completions {shell}"), b"").stdout;
        assert!(script.contains("input-format") && script.contains("mce-run"), "{shell}");
    }
    assert_eq!(mce(folder.path(), "man -o pages", b"").code, Some(0));
    assert!(fs::read_to_string(folder.path().join("pages/mce-prep.1")).unwrap().contains("min\\-weight"));
}
