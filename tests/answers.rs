//! Counts, weights and communities of real graphs, against the tables of the folder `MCE_ANSWERS`.
//! The graphs are in `graphs` and `hard` beside that folder.
//!
//! Run it with `MCE_ANSWERS=FOLDER cargo test --test answers -- --ignored`.

use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

fn answers() -> PathBuf {
    std::env::var_os("MCE_ANSWERS").expect("MCE_ANSWERS should name a folder of answers").into()
}

fn graph(file: &str) -> PathBuf {
    answers().join("../graphs").join(file)
}

/// The rows of a table, without its header.
fn rows(table: &str) -> Vec<Vec<String>> {
    let text = std::fs::read_to_string(answers().join(table)).unwrap();
    let rows: Vec<_> =
        text.lines().skip(1).map(|line| line.split('\t').map(str::to_owned).collect()).collect();
    assert!(!rows.is_empty(), "{table} has no rows");
    rows
}

fn mce(arguments: &[&str], input: &Path) -> String {
    let output = Command::new(env!("CARGO_BIN_EXE_mce")).args(arguments).arg(input).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
#[ignore = "needs answers in MCE_ANSWERS"]
fn k_cliques_of_every_size() {
    for rows in rows("k-cliques.tsv").chunk_by(|left, right| left[0] == right[0]) {
        let expected: String = rows.iter().map(|row| row[1..].join("\t") + "\n").collect();
        assert_eq!(mce(&["kcliques"], &graph(&rows[0][0])), expected, "{}", rows[0][0]);
    }
}

#[test]
#[ignore = "needs answers in MCE_ANSWERS"]
fn sizes_of_the_maximal_cliques_of_reactome() {
    let expected: String = rows("reactome-sizes.tsv").iter().map(|row| row.join("\t") + "\n").collect();
    assert_eq!(mce(&["run", "--histogram"], &answers().join("../hard/reactome.txt.gz")), expected);
}

#[test]
#[ignore = "needs answers in MCE_ANSWERS"]
fn communities() {
    for row in rows("communities.tsv") {
        let report = mce(&["communities", "--json", "-k", &row[1]], &graph(&row[0]));
        let report: Value = serde_json::from_str(&report).unwrap();
        assert_eq!([report["communities"].to_string(), report["largest"].to_string()], row[2..], "{row:?}");
    }
}

#[test]
#[ignore = "needs answers in MCE_ANSWERS"]
fn heaviest_cliques() {
    const BEYOND_EVERY_LABEL: u32 = 400_000;
    let weights = tempfile::NamedTempFile::new().unwrap();
    let table: String =
        (0..BEYOND_EVERY_LABEL).map(|label| format!("{label}\t{}\n", label % 200 + 1)).collect();
    std::fs::write(&weights, table).unwrap();
    for row in rows("weighted.tsv") {
        let report = mce(&["max", "--json", "--weights", weights.path().to_str().unwrap()], &graph(&row[0]));
        let report: Value = serde_json::from_str(&report).unwrap();
        assert_eq!(report["weight"].to_string(), row[1], "{row:?}");
    }
}
