//! Several paths as the graph, in every command that takes one.

use super::{folder_with, mce};

/// Two triangles that share an edge, so that neither file holds one.
const PARTS: [(&str, &str); 2] = [("a.txt", "1 2\n2 3\n3 4\n"), ("b.txt", "1 3\n2 4\n")];

#[test]
fn every_command_takes_several_paths() {
    let folder = folder_with(&PARTS);
    let output = |arguments: &str| {
        let outcome = mce(folder.path(), arguments, b"");
        assert_eq!(outcome.code, Some(0), "{arguments}: {}", outcome.stderr);
        outcome.stdout
    };
    let graph = "a.txt b.txt";
    assert_eq!(output(&format!("run {graph} --count")), "2\n");
    assert_eq!(output(&format!("kcliques {graph} -k 3")), "2\n");
    assert_eq!(output(&format!("max {graph}")).split('\t').count(), 3);
    assert_eq!(output(&format!("communities {graph} -k 3")).split('\t').count(), 4);
    assert!(output(&format!("info {graph}")).contains("edges\t5\n"));
    assert_eq!(output(&format!("gen copies {graph} --no-shuffle 2")).lines().count(), 10);
    assert!(output(&format!("submit {graph} -o later --parts 2 --dry-run -- --time 5")).contains("sbatch"));
    output(&format!("run {graph} -o out --overwrite"));
    assert!(output(&format!("verify out --graph {graph}")).contains("exactly the 2 cliques"));
    assert!(output(&format!("verify --graph {graph} out")).contains("exactly the 2 cliques"));
}

#[test]
fn graph_file_is_not_joined_with_other_inputs() {
    let folder = folder_with(&PARTS);
    assert_eq!(mce(folder.path(), "prep a.txt", b"").code, Some(0));
    let outcome = mce(folder.path(), "run b.txt a.mce --count", b"");
    assert!(outcome.code == Some(2) && outcome.stderr.contains("a.mce is prepared"), "{}", outcome.stderr);
}
