//! Real graphs, read with no flag, against the `EXPECTED.tsv` of each folder in `MCE_CORPUS`.
//! Several folders are separated by `:`.
//! `corpus-fingerprints.tsv` has the fingerprint that release 1ae7cac gave each graph that it knew.
//!
//! Run it with `MCE_CORPUS=FOLDER cargo test --test corpus -- --ignored`.

use std::collections::HashMap;
use std::path::Path;
use std::process::Command;

use serde_json::Value;

/// The JSON that a command prints, or else its exit code and its message.
fn run(command: &mut Command) -> Result<Value, (Option<i32>, String)> {
    let output = command.arg("--json").output().unwrap();
    if !output.status.success() {
        return Err((output.status.code(), String::from_utf8_lossy(&output.stderr).into_owned()));
    }
    Ok(serde_json::from_slice(&output.stdout).unwrap())
}

/// How the product differs from one row of the table.
fn check(input: &Path, row: &HashMap<&str, &str>) -> Result<(), String> {
    let folder = tempfile::tempdir().unwrap();
    let graph = folder.path().join("graph.mce");
    let prepared = run(Command::new(env!("CARGO_BIN_EXE_mce-prep")).arg(input).arg("-o").arg(&graph));
    if row["vertices"] == "refuse" {
        return match prepared {
            Err((Some(1), message)) if message.contains(row["file"]) && !graph.exists() => Ok(()),
            other => Err(format!("expected a refusal, found {other:?}")),
        };
    }
    let compare = |report: &Result<Value, _>, key: &str, column: &str| match report {
        Ok(report) if report[key].as_u64() == Some(row[column].parse().unwrap()) => Ok(()),
        _ => Err(format!("expected {column} {}, found {report:?}", row[column])),
    };
    ["vertices", "edges", "degeneracy"].into_iter().try_for_each(|key| compare(&prepared, key, key))?;
    let fingerprint = mce_cliques::Graph::open(&graph).unwrap().fingerprint();
    let mut stored = include_str!("corpus-fingerprints.tsv").lines().filter_map(|line| line.split_once('\t'));
    if let Some((_, expected)) = stored.find(|&(file, stored)| file == row["file"] && stored != fingerprint) {
        return Err(format!("expected the fingerprint {expected}, found {fingerprint}"));
    }
    if row["maximal_cliques"] != "-" {
        let counted = run(Command::new(env!("CARGO_BIN_EXE_mce-run")).arg("--count").arg(&graph));
        compare(&counted, "cliques", "maximal_cliques")?;
    }
    let largest = run(Command::new(env!("CARGO_BIN_EXE_mce")).arg("max").arg(&graph));
    compare(&largest, "size", "maximum_clique")?;
    compare(&largest, "upper_bound", "maximum_clique")
}

#[test]
#[ignore = "needs a corpus in MCE_CORPUS"]
fn real_graphs_give_their_published_figures() {
    let corpus = std::env::var_os("MCE_CORPUS").expect("MCE_CORPUS should name the folders of a corpus");
    let mut failures = Vec::new();
    for folder in std::env::split_paths(&corpus) {
        let path = folder.join("EXPECTED.tsv");
        let table =
            std::fs::read_to_string(&path).unwrap_or_else(|cause| panic!("{}: {cause}", path.display()));
        let lines: Vec<&str> = table.lines().filter(|line| !line.is_empty()).collect();
        assert!(lines.len() > 1, "{} has no rows", path.display());
        for line in &lines[1..] {
            let row: HashMap<&str, &str> = lines[0].split('\t').zip(line.split('\t')).collect();
            let input = folder.join(row["file"]);
            failures.extend(check(&input, &row).err().map(|fault| format!("{}: {fault}", input.display())));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}
