//! Results that are wrong behind right checksums.

use std::fs;

use serde_json::{Value, json};

use super::*;

impl Sandbox {
    fn edit_last_record(&self, folder: &str, edit: impl FnOnce(&mut Value)) {
        let path = self.records(folder).pop().unwrap();
        let text = String::from_utf8(zstd::decode_all(fs::File::open(&path).unwrap()).unwrap()).unwrap();
        let (commit, left) = text.split_once('\n').unwrap();
        let mut commit: Value = serde_json::from_str(commit).unwrap();
        edit(&mut commit);
        let frames = [&format!("{commit}\n"), left].map(|line| zstd::encode_all(line.as_bytes(), 1).unwrap());
        fs::write(path, frames.concat()).unwrap();
    }
}

#[test]
fn overwriting_redoes_a_wrong_result_of_the_same_query_and_keeps_a_right_one() {
    let sandbox = Sandbox::with_graph("gnp 40 0.4");
    for (flag, folder) in [
        ("--count", "count"),
        ("--format=tsv", "tsv"),
        ("--format=packed", "packed"),
        ("--format=parquet", "parquet"),
    ] {
        let run = format!("run g.mce {flag} -o {folder} --overwrite");
        let right = sandbox.json(&run)["cliques"].as_u64().unwrap();
        let record = || fs::read(&sandbox.records(folder)[0]).unwrap();
        let before = record();
        sandbox.ok(&run);
        assert_eq!(record(), before);

        sandbox.edit_last_record(folder, |commit| commit["found"]["cliques"] = json!(right + 1));
        sandbox.exits(1, &format!("verify {folder} --graph g.mce"));
        assert_eq!(sandbox.json(&run)["cliques"], right);
        sandbox.ok(&format!("verify {folder} --graph g.mce"));
    }
}

#[test]
fn verify_names_a_listed_set_that_fails_the_definition() {
    let sandbox = Sandbox::new();
    fs::write(sandbox.path("g.txt"), "1 2\n2 3\n1 3\n3 4\n4 5\n").unwrap();
    sandbox.ok("run g.txt -o out --min-size 2 --checkpoint-interval 1h");
    let verdicts = [
        ("2\t4", "\"2\\t4\" is not a clique"),
        ("1\t2", "\"1\\t2\" is not maximal"),
        ("4\t3", "\"4\\t3\" is listed twice"),
        ("4\t5\t5", "is not a clique"),
        ("4\t6", "has a label that the graph has not"),
    ];
    for (line, verdict) in verdicts {
        let shard = zstd::encode_all(format!("1\t2\t3\n3\t4\n{line}\n").as_bytes(), 1).unwrap();
        let hash = format!("{:016x}", twox_hash::XxHash3_64::oneshot(&shard));
        sandbox.edit_last_record("out", |commit| {
            commit["shard"] = json!({ "bytes": shard.len(), "xxh3": hash })
        });
        fs::write(&sandbox.files("out", ".tsv.zst")[0], shard).unwrap();
        sandbox.ok("verify out");
        let message = sandbox.exits(1, "verify out --graph g.txt").1;
        assert!(message.contains(verdict), "{message}");
    }
}

#[test]
fn a_folder_named_like_a_file_is_warned_of_once() {
    let sandbox = Sandbox::with_graph("gnp 10 0.5");
    let warns =
        |output: &str| sandbox.exits(0, &format!("run g.mce -q -o {output}")).1.contains("will be a folder");
    assert_eq!(
        ["out.tsv", "out.tsv", "out.TXT.gz", "meant.tsv/", "v1.2"].map(warns),
        [true, false, true, false, false]
    );
}
