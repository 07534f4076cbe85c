//! Files that a release wrote must open in every later one. Never regenerate `tests/stored`:
//! add a folder for each new format version.

use std::fs;

use super::*;

fn copy_tree(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        match entry.path() {
            path if path.is_dir() => copy_tree(&path, &to.join(entry.file_name())),
            path => drop(fs::copy(path, to.join(entry.file_name())).unwrap()),
        }
    }
}

fn stored(name: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    copy_tree(&source_path("tests/stored").join(name), sandbox.0.path());
    sandbox
}

fn version_1() -> Sandbox {
    stored("v1")
}

#[test]
fn version_1_graphs_and_results_open_whole() {
    let sandbox = version_1();
    let expected = cliques(
        &sandbox
            .command("run -o -")
            .arg(source_path("docs/borders.csv"))
            .output()
            .map(|output| String::from_utf8(output.stdout).unwrap())
            .unwrap(),
    );
    assert_eq!(expected.len(), 11);
    sandbox.ok("verify borders.mce");
    assert_eq!(cliques(&sandbox.ok("run borders.mce -o -")), expected);
    for folder in ["borders-tsv", "borders-packed"] {
        assert_eq!(cliques(&sandbox.ok(&format!("cat {folder}"))), expected);
        sandbox.ok(&format!("verify {folder} --graph borders.mce"));
    }
    sandbox.ok("verify dense-packed --graph dense.mce");
}

#[test]
fn preparing_an_input_again_gives_the_graph_that_its_version_1_results_name() {
    let sandbox = version_1();
    let output =
        sandbox.command("verify borders-tsv --graph").arg(source_path("docs/borders.csv")).output().unwrap();
    assert!(output.status.success());
}

/// Part 1 is finished, part 2 was stopped below a root, and part 3 must make the same plan as they did.
#[test]
fn an_unfinished_version_1_run_continues() {
    let sandbox = version_1();
    assert_eq!(sandbox.json("info dense-unfinished")["missing_parts"], serde_json::json!([2, 3]));
    for part in 1..=3 {
        sandbox.ok(&format!("run dense.mce --histogram -o dense-unfinished --part {part}/3"));
    }
    sandbox.ok("verify dense-unfinished --graph dense.mce");
}

/// The graph is a join of two, and the count is the product of theirs. It was stopped inside a product.
#[test]
fn an_unfinished_factorised_count_continues() {
    let report = stored("v1-questions").json("run join.mce --histogram -o join-unfinished");
    assert_eq!(report["cliques"], 106_388_199_878_u64);
}

#[test]
fn a_listing_of_k_cliques_takes_its_missing_part() {
    let sandbox = stored("v1-questions");
    sandbox.ok("kcliques k.mce -k 11 -o k-unfinished --part 2/2");
    sandbox.ok("verify k-unfinished --graph k.mce");
    assert_eq!(cliques(&sandbox.ok("cat k-unfinished")).len(), 4777);
}

#[test]
fn parquet_shards_open_whole_and_take_their_missing_part() {
    let sandbox = stored("v1-parquet");
    let graphs = source_path("tests/stored/v1");
    for graph in ["borders.mce", "dense.mce"] {
        fs::copy(graphs.join(graph), sandbox.path(graph)).unwrap();
    }
    assert_eq!(cliques(&sandbox.ok("cat borders")), cliques(&sandbox.ok("run borders.mce -o -")));
    sandbox.exits(75, "verify dense-unfinished");
    sandbox.ok("run dense.mce --format parquet --max-size 8 -o dense-unfinished --part 2/2");
    sandbox.ok("verify dense-unfinished --graph dense.mce");
}

#[test]
fn only_a_parquet_result_minds_other_parquet_files() {
    let sandbox = version_1();
    let shard = sandbox.files("borders-tsv", ".tsv.zst").remove(0);
    let converted = shard.to_string_lossy().replace(".tsv.zst", ".parquet");
    fs::write(&converted, "the user's own").unwrap();
    sandbox.ok("verify borders-tsv");
    sandbox.ok("run borders.mce -o borders-tsv --overwrite --min-size 3");
    let refusal = sandbox.exits(1, "run borders.mce -o borders-tsv --overwrite --format parquet").1;
    assert!(refusal.contains("would pass for a shard") && Path::new(&converted).exists());
    fs::remove_file(converted).unwrap();
    for (format, prefix) in [("parquet", "_"), ("tsv", "")] {
        sandbox.ok(&format!("run borders.mce -o borders-tsv --overwrite --format {format}"));
        sandbox.ok("verify borders-tsv --graph borders.mce");
        assert!(sandbox.path(&format!("borders-tsv/{prefix}mce-result.json")).exists());
        assert_eq!(sandbox.files("borders-tsv", "").len(), 3, "a shard, a manifest and the progress");
    }
}

#[test]
fn a_result_from_a_newer_release_is_refused_by_name() {
    let sandbox = version_1();
    let manifest = sandbox.path("borders-tsv/mce-result.json");
    fs::write(
        &manifest,
        fs::read_to_string(&manifest).unwrap().replace("\"version\": 1", "\"version\": 900"),
    )
    .unwrap();
    assert!(sandbox.exits(1, "cat borders-tsv").1.contains("upgrade mce"));
}

#[test]
fn a_version_2_graph_keeps_its_weights_and_is_what_its_input_gives() {
    let sandbox = stored("v2");
    sandbox.ok("verify weighted.mce");
    fs::copy(source_path("tests/agreement/graph.tsv"), sandbox.path("g.tsv")).unwrap();
    sandbox.ok("prep g.tsv --keep-weights");
    assert!(fs::read(sandbox.path("g.mce")).unwrap() == fs::read(sandbox.path("weighted.mce")).unwrap());
    assert_eq!(sandbox.json("best weighted.mce --score sum")["best"][0]["score"], 5.39);
}
